use minimock::mock;
use minimock::args;
use predicates::prelude::predicate::gt;

#[cfg(not(test))]
#[mock]
trait Source {
    fn read(&self) -> futures::future::BoxFuture<'static, u8>;
}

#[cfg(test)]
#[mock]
trait Source {
    fn read(&self) -> u8;
}

#[cfg(test)]
#[test]
fn a_cfg_tells_two_mocks_of_one_name_apart() {
    let source = MockSource::build(|c| c.read_call(|| 1 + 1));
    assert_eq!(source.read(), 2);
}

#[mock(oldest_first)]
trait Port {
    #[cfg(not(test))]
    fn write(&self);
    #[cfg(test)]
    #[mock(local)]
    fn write(&self, byte: u8) -> *const u8;
}

impl MockPort {
    fn is_closed(&self) -> bool {
        self.write(2).is_null()
    }
}

fn accept_above(port: &mut MockPort, least: &'static u8) {
    port.config()
        .write_when({
            let expected_byte = gt(least);
            args!(|byte| predicates::Predicate::eval(&expected_byte, byte))
        })
        .returns(std::ptr::null());
}

#[test]
fn the_number_of_arguments_tells_two_methods_of_one_name_apart() {
    let mut port = MockPort::default();
    accept_above(&mut port, &1);
    assert!(port.is_closed());
}

#[test]
fn a_shadowed_variable_ends_at_the_next_let() {
    let port = MockPort::build(|c| c.write_call(|_| std::ptr::null()));
    assert!(port.is_closed());
    let mut port = vec![port];
    port.clear();
}

#[allow(dead_code)]
struct Meter;

#[allow(dead_code)]
#[mock(oldest_first)]
impl Meter {
    pub(crate) fn level(&self) -> u8 {
        0
    }

    fn unused(&self) {}
}

#[test]
fn a_private_method_is_mocked() {
    let (mut left, mut right) = (MockMeter::default(), MockMeter::default());
    for meter in [&mut left, &mut right] {
        meter.config().level_returns(3);
    }
    assert_eq!(left.level() + right.level(), 6);
}

macro_rules! sensor {
    ($name:ident) => {
        #[mock]
        trait $name {
            fn sample(&self) -> u8;
        }
    };
}

sensor!(Probe);

#[test]
fn a_macro_may_name_the_trait() {
    let probe = MockProbe::build(|c| c.sample_returns(4));
    assert_eq!(probe.sample(), 4);
}

#[mock(oldest_first)]
trait Gauge {
    fn level(&self, channel: u8) -> Option<u8>;
}

fn gauge(set_up: impl FnOnce(&mut MockGauge)) -> MockGauge {
    let mut gauge = MockGauge::default();
    set_up(&mut gauge);
    gauge
}

thread_local!(static GAUGE: std::cell::RefCell<MockGauge> = Default::default());

#[test]
fn a_closure_gets_its_mock_from_a_helper_or_a_static() {
    GAUGE.set(gauge(|mock| {
        mock.config().level_returns(1.into());
    }));
    assert_eq!(GAUGE.with_borrow(|mock| mock.level(0)), Some(1));
    GAUGE.with_borrow_mut(|mock| _ = mock.config().checkpoint());
}
