use minimock::args;
use minimock::{Order, mock};

#[mock(oldest_first)]
trait Door {
    fn open(&self, code: u8) -> bool;
    fn close(&self);
}

#[test]
fn never_is_skipped_beside_other_expectations() {
    let door = MockDoor::build(|c| {
        c.close_never()
            .open_when(args!(1))
            .never()
            .open_call(|code| code == 1)
    });
    assert!(door.open(1));
}

#[test]
fn a_computed_count_may_be_zero() {
    for failures in [0, 2] {
        let answers = vec![false; failures];
        let door = MockDoor::default();
        let calls = answers.len();
        door.config()
            .open_call(move |_| answers[0])
            .times(calls)
            .open_returns(true);
        assert_eq!((0..).position(|code| door.open(code)), Some(failures));
    }
}

#[test]
fn a_step_without_a_count_is_optional() {
    let sequence = Order::new();
    let door = MockDoor::build(|c| {
        c.open_returns(true)
            .times(..)
            .in_order(&sequence)
            .close_noop()
            .times(1)
            .in_order(&sequence)
    });
    door.close();
}

#[test]
fn the_oldest_expectation_answers_until_a_checkpoint() {
    let door = MockDoor::default();
    for answer in [true, false] {
        door.config().open_returns(answer);
    }
    assert!(door.open(1));
    door.config().checkpoint();
    door.config().open_returns(false).times(1..);
    assert!(!door.open(1));
}

fn closes(count: impl Into<minimock::Times>) -> MockDoor {
    MockDoor::build(|c| c.close_noop().times(count))
}

#[test]
#[should_panic(expected = "is not explicitly mocked")]
fn the_message_of_a_miss() {
    closes(..).open(1);
}

#[test]
#[should_panic = "was called too seldom"]
fn the_message_of_too_few_calls() {
    closes(1);
}

#[test]
#[should_panic(expected = "was called too often")]
fn the_message_of_too_many_calls() {
    let door = closes(1);
    door.close();
    door.close();
}

#[test]
#[should_panic(expected = "should not have been called")]
fn the_users_own_message_stays() {
    let door = MockDoor::build(|c| c.close_call(|| panic!("close should not have been called")));
    door.close();
}
