use std::future::Future;
use std::pin::Pin;
use std::sync::{Arc, mpsc};

use {minimock::mock, std::fmt::Debug};

struct Token(u8);

impl From<u8> for Token {
    fn from(value: u8) -> Self {
        Token(value)
    }
}

trait Wheel {
    fn spokes(&self) -> u8;
}

impl Wheel for u8 {
    fn spokes(&self) -> u8 {
        *self
    }
}

#[mock(oldest_first)]
trait Gate {
    fn open(&self, lane: u8, weight: u32);
    fn token(&self) -> Token;
    fn events(&self) -> mpsc::Sender<u8>;
    fn label(&self) -> &Arc<dyn Debug + Send + Sync>;
    fn close(&self) -> Pin<Box<dyn Future<Output = Result<String, ()>> + Send>>;
    fn build(lanes: u8) -> u8;
}

#[mock(oldest_first)]
trait Scale<T: Send> {
    fn weigh(&self, load: T) -> u8;
}

struct Cart;

#[mock]
impl Cart {
    #[mock(returns = Box<dyn Wheel>)]
    pub fn wheel(&self) -> impl Wheel {
        8
    }
}

minimock::mocks! {
    MockSpare;
    impl Wheel {
        fn spokes(&self) -> u8;
    }
}

struct Booth<G> {
    gate: G,
}

fn weighs_one<T: Send + 'static>(scale: &mut MockScale<T>) {
    scale.config().weigh_returns(1);
}

#[test]
#[should_panic]
fn an_expectation_keeps_its_cfg() {
    let gate = MockGate::default();
    #[cfg(any())]
    gate.config().open_noop();
    gate.config().token_never();
    gate.open(1, 1);
}

#[test]
#[should_panic]
fn a_comment_hides_no_use() {
    let gate = MockGate::build(|c| c.open_noop());
    gate.open(1, 1);
    let gate = MockGate::build(|c| c.open_never());
    // The second gate is shut.
    gate.open(1, 1);
}

#[test]
fn a_value_is_converted_and_cloned_at_each_call() {
    let (sender, receiver) = mpsc::channel();
    let gate = MockGate::build(|c| {
        c.token_call(|| 4u8.into())
            .events_call(move || sender.clone().into())
            .once()
            .label_returns(Arc::new('x') as Arc<dyn Debug + Send + Sync>)
    });
    assert_eq!(gate.token().0 * gate.token().0, 16);
    drop(gate.events());
    assert_eq!(receiver.try_recv(), Err(mpsc::TryRecvError::Empty));
    assert_eq!(format!("{:?}", gate.label()), "'x'");
}

#[test]
#[should_panic(expected = "overweight")]
fn every_predicate_sees_the_call() {
    let gate = MockGate::default();
    let check = |weight: &u32| {
        assert!(*weight < 100, "overweight");
        true
    };
    gate.config()
        .open_when(move |lane, weight| (*lane == 1) & check(weight))
        .noop()
        .open_noop();
    gate.open(2, 500);
}

#[test]
fn a_future_that_only_makes_a_value_is_unwrapped() {
    let reason = String::from("night");
    let gate = MockGate::build(|c| {
        c.close_call_once(move || Ok(reason))
            .once()
            .close_call_async(|| async { unreachable!("never polled") })
            .once()
    });
    assert_eq!(futures::executor::block_on(gate.close()).unwrap(), "night");
    drop(gate.close());
}

#[test]
fn types_are_followed_through_generic_fields_and_helpers() {
    let booth = Booth { gate: MockGate::default() };
    booth.gate.config().checkpoint();
    let mut scale = MockScale::default();
    weighs_one(&mut scale);
    assert_eq!(scale.weigh('x'), 1);
    let cart = MockCart::build(|c| c.wheel_call(|| Box::new(3)));
    assert_eq!(cart.wheel().spokes() + Cart.wheel().spokes(), 11);
}

#[test]
#[should_panic]
fn a_body_in_the_macro_is_ignored() {
    MockSpare::default().spokes();
}

#[test]
fn a_context_stays_where_it_was_made() {
    struct Guard;
    impl Drop for Guard {
        fn drop(&mut self) {
            assert_eq!(<MockGate as Gate>::build(2), 4);
        }
    }
    let context = MockGate::statics(|c| c).on_all_threads_unlocked();
    let _guard = Guard;
    context.config().build_call(|lanes| lanes * 2).once();
}
