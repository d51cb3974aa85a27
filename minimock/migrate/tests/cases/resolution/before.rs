use mockall::automock;
use mockall::predicate::gt;

#[cfg(not(test))]
#[automock]
trait Source {
    fn read(&self) -> futures::future::BoxFuture<'static, u8>;
}

#[cfg(test)]
#[automock]
trait Source {
    fn read(&self) -> u8;
}

#[cfg(test)]
#[test]
fn a_cfg_tells_two_mocks_of_one_name_apart() {
    let mut source = MockSource::new();
    source.expect_read().returning(|| 1 + 1);
    assert_eq!(source.read(), 2);
}

#[automock]
trait Port {
    #[cfg(not(test))]
    fn write(&self);
    #[cfg(test)]
    fn write(&self, byte: u8) -> *const u8;
}

impl MockPort {
    fn is_closed(&self) -> bool {
        self.write(2).is_null()
    }
}

fn accept_above(port: &mut MockPort, least: &'static u8) {
    port.expect_write().with(gt(least)).return_const_st(std::ptr::null());
}

#[test]
fn the_number_of_arguments_tells_two_methods_of_one_name_apart() {
    let mut port = MockPort::new();
    accept_above(&mut port, &1);
    assert!(port.is_closed());
}

#[test]
fn a_shadowed_variable_ends_at_the_next_let() {
    let mut port = MockPort::new();
    port.expect_write().returning(|_| std::ptr::null());
    assert!(port.is_closed());
    let mut port = vec![port];
    port.clear();
}

#[allow(dead_code)]
struct Meter;

#[allow(dead_code)]
#[automock]
impl Meter {
    fn level(&self) -> u8 {
        0
    }

    fn unused(&self) {}
}

#[test]
fn a_private_method_is_mocked() {
    let (mut left, mut right) = (MockMeter::new(), MockMeter::new());
    for meter in [&mut left, &mut right] {
        meter.expect_level().return_const(3);
    }
    assert_eq!(left.level() + right.level(), 6);
}

macro_rules! sensor {
    ($name:ident) => {
        #[automock]
        trait $name {
            fn sample(&self) -> u8;
        }
    };
}

sensor!(Probe);

#[test]
fn a_macro_may_name_the_trait() {
    let mut probe = MockProbe::new();
    probe.expect_sample().return_const(4);
    assert_eq!(probe.sample(), 4);
}

#[automock]
trait Gauge {
    fn level(&self, channel: u8) -> Option<u8>;
}

fn gauge(set_up: impl FnOnce(&mut MockGauge)) -> MockGauge {
    let mut gauge = MockGauge::new();
    set_up(&mut gauge);
    gauge
}

thread_local!(static GAUGE: std::cell::RefCell<MockGauge> = Default::default());

#[test]
fn a_closure_gets_its_mock_from_a_helper_or_a_static() {
    GAUGE.set(gauge(|mock| {
        mock.expect_level().return_const(1);
    }));
    assert_eq!(GAUGE.with_borrow(|mock| mock.level(0)), Some(1));
    GAUGE.with_borrow_mut(|mock| mock.checkpoint());
}
