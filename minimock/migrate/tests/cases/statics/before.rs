use std::sync::Mutex;

use mockall::automock;
use mockall::predicate::eq;

static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

#[automock]
trait Dice {
    fn new(sides: u8) -> Self;
    fn roll() -> u8;
}

fn rolls(value: u8) -> __mock_MockDice_Dice::__roll::Context {
    let context = MockDice::roll_context();
    context.expect().times(1).return_const(value);
    context
}

#[test]
fn a_static_answers_on_every_thread() {
    let _lock = ONE_AT_A_TIME.lock();
    let new = MockDice::new_context();
    new.expect().with(eq(6)).returning(|_| MockDice::default());
    let roll = rolls(4);
    MockDice::new(6);
    assert_eq!(std::thread::spawn(MockDice::roll).join().unwrap(), 4);
    roll.checkpoint();
    roll.expect().return_const(5);
    assert_eq!(MockDice::roll(), 5);
}

#[test]
fn two_contexts_share_one_list() {
    let _lock = ONE_AT_A_TIME.lock();
    let first = MockDice::roll_context();
    first.expect().times(1).return_const(1);
    let second = MockDice::roll_context();
    second.expect().return_const(2);
    assert_eq!([MockDice::roll(), MockDice::roll()], [1, 2]);
}

#[test]
fn a_helper_may_hide_the_type_of_a_context() {
    fn loaded() -> impl Drop {
        rolls(6)
    }
    let _lock = ONE_AT_A_TIME.lock();
    let _dice = loaded();
    assert_eq!(MockDice::roll(), 6);
}
