use std::future::Future;
use std::pin::Pin;
use std::sync::{Arc, mpsc};

use {mockall::{automock, predicate::*}, std::fmt::Debug};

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

#[automock]
trait Gate {
    fn open(&self, lane: u8, weight: u32);
    fn token(&self) -> Token;
    fn events(&self) -> mpsc::Sender<u8>;
    fn label(&self) -> &Arc<dyn Debug + Send + Sync>;
    fn close(&self) -> Pin<Box<dyn Future<Output = Result<String, ()>> + Send>>;
    fn build(lanes: u8) -> u8;
}

#[automock]
trait Scale<T: Send> {
    fn weigh(&self, load: T) -> u8;
}

struct Cart;

#[automock]
impl Cart {
    pub fn wheel(&self) -> impl Wheel {
        8
    }
}

mockall::mock! {
    Spare {}
    impl Wheel for Spare {
        fn spokes(&self) -> u8 { 36 }
    }
}

struct Booth<G> {
    gate: G,
}

fn weighs_one<T: Send>(scale: &mut MockScale<T>) {
    scale.expect_weigh().returning(|_| 1);
}

#[test]
#[should_panic]
fn an_expectation_keeps_its_cfg() {
    let mut gate = MockGate::new();
    #[cfg(any())]
    gate.expect_open().return_const(());
    gate.expect_token().never();
    gate.open(1, 1);
}

#[test]
#[should_panic]
fn a_comment_hides_no_use() {
    let mut gate = MockGate::new();
    gate.expect_open().return_const(());
    gate.open(1, 1);
    let mut gate = MockGate::new();
    gate.expect_open().never();
    // The second gate is shut.
    gate.open(1, 1);
}

#[test]
fn a_value_is_converted_and_cloned_at_each_call() {
    let (sender, receiver) = mpsc::channel();
    let mut gate = MockGate::new();
    gate.expect_token().return_const(4u8);
    gate.expect_events().once().return_const(sender);
    gate.expect_label().return_const(Arc::new('x'));
    assert_eq!(gate.token().0 * gate.token().0, 16);
    drop(gate.events());
    assert_eq!(receiver.try_recv(), Err(mpsc::TryRecvError::Empty));
    assert_eq!(format!("{:?}", gate.label()), "'x'");
}

#[test]
#[should_panic(expected = "overweight")]
fn every_predicate_sees_the_call() {
    let mut gate = MockGate::new();
    let check = |weight: &u32| {
        assert!(*weight < 100, "overweight");
        true
    };
    gate.expect_open().with(eq(1), function(check)).return_const(());
    gate.expect_open().return_const(());
    gate.open(2, 500);
}

#[test]
fn a_future_that_only_makes_a_value_is_unwrapped() {
    let reason = String::from("night");
    let mut gate = MockGate::new();
    gate.expect_close().once().return_once(|| Box::pin(async move { Ok(reason) }));
    gate.expect_close().once().return_once(|| Box::pin(async { unreachable!("never polled") }));
    assert_eq!(futures::executor::block_on(gate.close()).unwrap(), "night");
    drop(gate.close());
}

#[test]
fn types_are_followed_through_generic_fields_and_helpers() {
    let mut booth = Booth { gate: MockGate::new() };
    booth.gate.checkpoint();
    let mut scale = MockScale::new();
    weighs_one(&mut scale);
    assert_eq!(scale.weigh('x'), 1);
    let mut cart = MockCart::new();
    cart.expect_wheel().returning(|| Box::new(3));
    assert_eq!(cart.wheel().spokes() + Cart.wheel().spokes(), 11);
}

#[test]
#[should_panic]
fn a_body_in_the_macro_is_ignored() {
    MockSpare::new().spokes();
}

#[test]
fn a_context_stays_where_it_was_made() {
    struct Guard;
    impl Drop for Guard {
        fn drop(&mut self) {
            assert_eq!(MockGate::build(2), 4);
        }
    }
    let context = MockGate::build_context();
    let _guard = Guard;
    context.expect().once().returning(|lanes| lanes * 2);
}
