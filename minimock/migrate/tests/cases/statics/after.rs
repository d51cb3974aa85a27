use std::sync::Mutex;

use minimock::mock;
use minimock::args;

static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

#[mock(oldest_first)]
trait Dice {
    fn new(sides: u8) -> Self;
    fn roll() -> u8;
}

fn rolls(value: u8) -> minimock::Scope<DiceMockConfig> {
    MockDice::statics(|c| c.roll_returns(value).times(1)).on_all_threads_unlocked()
}

#[test]
fn a_static_answers_on_every_thread() {
    let _lock = ONE_AT_A_TIME.lock();
    let _new = MockDice::statics(|c| c.new_when(args!(6)).call(|_| MockDice::default())).on_all_threads_unlocked();
    let roll = rolls(4);
    MockDice::new(6);
    assert_eq!(std::thread::spawn(MockDice::roll).join().unwrap(), 4);
    roll.config().checkpoint();
    roll.config().roll_returns(5);
    assert_eq!(MockDice::roll(), 5);
}

#[test]
fn two_contexts_share_one_list() {
    let _lock = ONE_AT_A_TIME.lock();
    let _first = MockDice::statics(|c| c.roll_returns(1).times(1)).on_all_threads_unlocked();
    let _second = MockDice::statics(|c| c.roll_returns(2)).on_all_threads_unlocked();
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
