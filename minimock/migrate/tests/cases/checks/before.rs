use mockall::predicate::eq;
use mockall::{Sequence, automock};

#[automock]
trait Door {
    fn open(&self, code: u8) -> bool;
    fn close(&self);
}

#[test]
fn never_is_skipped_beside_other_expectations() {
    let mut door = MockDoor::new();
    door.expect_close().never();
    door.expect_open().with(eq(1)).never();
    door.expect_open().returning(|code| code == 1);
    assert!(door.open(1));
}

#[test]
fn a_computed_count_may_be_zero() {
    for failures in [0, 2] {
        let answers = vec![false; failures];
        let mut door = MockDoor::new();
        door.expect_open().times(answers.len()).returning(move |_| answers[0]);
        door.expect_open().return_const(true);
        assert_eq!((0..).position(|code| door.open(code)), Some(failures));
    }
}

#[test]
fn a_step_without_a_count_is_optional() {
    let mut sequence = Sequence::new();
    let mut door = MockDoor::new();
    door.expect_open().in_sequence(&mut sequence).return_const(true);
    door.expect_close().times(1).in_sequence(&mut sequence).return_const(());
    door.close();
}

#[test]
fn the_oldest_expectation_answers_until_a_checkpoint() {
    let mut door = MockDoor::new();
    for answer in [true, false] {
        door.expect_open().return_const(answer);
    }
    assert!(door.open(1));
    door.checkpoint();
    door.expect_open().times(1..).return_const(false);
    assert!(!door.open(1));
}

fn closes(count: impl Into<mockall::TimesRange>) -> MockDoor {
    let mut door = MockDoor::new();
    door.expect_close().times(count).return_const(());
    door
}

#[test]
#[should_panic(expected = "No matching expectation found")]
fn the_message_of_a_miss() {
    closes(..).open(1);
}

#[test]
#[should_panic = "fewer than expected"]
fn the_message_of_too_few_calls() {
    closes(1);
}

#[test]
#[should_panic(expected = "more than the expected")]
fn the_message_of_too_many_calls() {
    let door = closes(1);
    door.close();
    door.close();
}

#[test]
#[should_panic(expected = "should not have been called")]
fn the_users_own_message_stays() {
    let mut door = MockDoor::new();
    door.expect_close().returning(|| panic!("close should not have been called"));
    door.close();
}
