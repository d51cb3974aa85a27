use minimock::{Order, args, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Db {
    fn save(&self, id: u8);
    fn now() -> u8;
}

#[mock]
trait Mail {
    fn send(&self) -> u8;
}

fn save_then_send(order: &Order) -> (MockDb, MockMail) {
    (
        MockDb::build(|c| c.save_noop().in_order(order)),
        MockMail::build(|c| c.send_returns(1).once().in_order(order)),
    )
}

#[test]
fn steps_span_mocks_and_scopes() {
    let order = Order::new();
    let _scope = MockDb::statics(|c| c.now_returns(3).in_order(&order));
    let (db, mail) = save_then_send(&order);
    assert_eq!(
        first_line(|| db.save(1)),
        "The method 'save' in 'Db' was called out of order."
    );
    db.save(MockDb::now());
    db.save(4);
    assert_eq!(mail.send(), 1);
}

#[test]
fn an_early_call_lists_the_steps() {
    let (db, mail) = save_then_send(&Order::new());
    let message = panic_of(|| mail.send());
    assert_has(
        &message,
        &[
            "The method 'send' in 'Mail' was called out of order.",
            "step 1 has not had its calls",
        ],
    );
    assert_has(
        &message,
        &[
            &format!("1. MockDb::save ({}:", file!()),
            "2. MockMail::send (",
            "<- this call",
        ],
    );
    db.save(1);
    assert_eq!(mail.send(), 1);
}

#[test]
fn a_step_cannot_be_gone_back_to() {
    let (db, mail) = save_then_send(&Order::new());
    db.save(1);
    mail.send();
    assert_has(
        &panic_of(|| db.save(2)),
        &["was called out of order.", "step 2 has begun"],
    );
}

#[test]
fn a_step_wants_one_call_unless_its_count_allows_none() {
    let order = Order::new();
    let db = MockDb::build(|c| {
        c.save_when(args!(1))
            .noop()
            .times(..)
            .in_order(&order)
            .save_when(args!(2))
            .noop()
            .in_order(&order)
    });
    let mail = MockMail::build(|c| c.send_returns(1).in_order(&order));
    db.save(2);
    drop(db);
    assert_eq!(
        first_line(|| drop(mail)),
        "The method 'send' in 'Mail' was called too seldom."
    );
}

#[test]
fn one_method_can_be_several_steps() {
    let order = Order::new();
    let db = MockDb::default();
    let mail = MockMail::build(|c| c.send_returns(1).in_order(&order));
    db.config().save_noop().once().in_order(&order);
    mail.config().send_returns(2).in_order(&order);
    assert_eq!([mail.send(), mail.send()], [1, 1]);
    db.save(1);
    assert_eq!(mail.send(), 2);
}
