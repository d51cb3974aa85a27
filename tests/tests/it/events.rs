use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use minimock::{Capture, Trigger, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Token(u32);

#[mock]
trait Feed {
    fn on_price(&self, handler: Box<dyn Fn(u32) + Send>);
    fn on_close(&self, handler: Box<dyn FnMut()>);
    fn on_trade(&self, handler: Arc<dyn Fn(String, u32) + Send + Sync>);
    fn on_line(&self, handler: Rc<dyn Fn(&str)>);
    fn on_pair(&self, handler: impl Fn(&str, u8) + Send + 'static);
    fn on_edit<F: FnMut(&mut String) + Send + 'static>(&mut self, handler: F);
    fn on_error(&self, handler: Box<dyn Fn(std::io::Error)>);
    fn watch(&self, topic: &str, handler: Box<dyn Fn(u32) + Send>) -> Result<Token, String>;
    #[mock(unsubscribes = watch)]
    fn unwatch(&self, token: Token);
    #[mock(event)]
    fn on_ready(&self, handler: Box<dyn Fn(&str) + Send>);
    async fn on_async(&self, handler: Box<dyn Fn(u32) + Send>);
    fn on_future(&self, handler: Box<dyn Fn(u32) + Send>) -> impl Future<Output = u8> + Send;
}

#[test]
fn subscribers_are_called_in_order() {
    let (prices, seen) = (Trigger::new(), Capture::new());
    let feed = MockFeed::build(|c| c.on_price_trigger(&prices));
    prices.raise(0);
    for factor in [1, 10] {
        let record = seen.callback();
        feed.on_price(Box::new(move |price| record(price * factor)));
    }
    prices.raise(2);
    assert_eq!((prices.subscribers(), seen.take()), (2, vec![2, 20]));
}

#[test]
fn a_payload_is_unit_a_tuple_or_a_reference() {
    let (closes, trades, lines, pairs, edits) = (
        Trigger::new(),
        Trigger::new(),
        Trigger::new(),
        Trigger::new(),
        Trigger::new(),
    );
    let mut feed = MockFeed::build(|c| {
        c.on_close_trigger(&closes)
            .on_trade_trigger(&trades)
            .on_line_trigger(&lines)
            .on_pair_trigger(&pairs)
            .on_edit_trigger(&edits)
    });
    let (seen, closed) = (Capture::new(), Rc::new(Cell::new(0)));
    let (count, [trade, line, pair]) = (closed.clone(), [(); 3].map(|()| seen.callback()));
    feed.on_close(Box::new(move || count.set(count.get() + 1)));
    feed.on_trade(Arc::new(move |name, n| trade(format!("{name}{n}"))));
    feed.on_line(Rc::new(move |text| line(text.to_owned())));
    feed.on_pair(move |text, n| pair(text.repeat(n.into())));
    feed.on_edit(|text| text.push('!'));

    let mut local = String::from("b");
    closes.raise(());
    trades.raise(("a".into(), 1));
    lines.raise(&local);
    pairs.raise((&local, 2));
    edits.raise(&mut local);
    assert_eq!(seen.take(), ["a1", "b", "bb"]);
    assert_eq!((closed.get(), local), (1, "b!".into()));
}

#[test]
fn a_payload_without_clone_reaches_one_subscriber() {
    let (errors, seen) = (Trigger::new(), Capture::new());
    let feed = MockFeed::build(|c| c.on_error_trigger(&errors));
    feed.on_error(Box::new(seen.callback()));
    errors.raise(std::io::Error::other("x"));
    assert_eq!(seen.take().len(), 1);
    feed.on_error(Box::new(drop));
    assert_has(
        &panic_of(|| errors.raise(std::io::Error::other("y"))),
        &["several subscribers", "Clone"],
    );
}

#[test]
fn a_token_removes_its_own_subscriber() {
    let (prices, first, second) = (Trigger::new(), Capture::new(), Capture::new());
    let feed = MockFeed::build(|c| {
        c.watch_trigger(&prices)
            .watch_returns_seq([Ok(Token(1)), Ok(Token(2)), Err("full".into())])
    });
    let token = feed.watch("a", Box::new(first.callback())).unwrap();
    feed.watch("b", Box::new(second.callback())).unwrap();
    feed.watch("c", Box::new(drop)).unwrap_err();
    feed.unwatch(token);
    prices.raise(5);
    assert_eq!(
        (first.take(), second.take(), prices.subscribers()),
        (vec![], vec![5], 1)
    );
}

#[test]
fn subscribing_is_strict_unless_the_method_is_marked() {
    let (feed, seen) = (MockFeed::default(), Capture::new());
    assert_not_mocked("on_price", "Feed", || feed.on_price(Box::new(drop)));
    assert_not_mocked("unwatch", "Feed", || feed.unwatch(Token(1)));
    let record = seen.callback();
    feed.on_ready(Box::new(move |text| record(text.len())));
    feed.config().on_ready_raise(&String::from("abc"));
    assert_eq!(seen.take(), [3]);
}

#[test]
fn a_later_set_up_replaces_a_trigger() {
    let prices = Trigger::new();
    let feed = MockFeed::build(|c| {
        c.on_price_trigger(&prices)
            .on_price_call(|handler| handler(9))
    });
    let seen = Capture::new();
    feed.on_price(Box::new(seen.callback()));
    feed.config().on_price_noop();
    feed.on_price(Box::new(seen.callback()));
    assert_eq!((prices.subscribers(), seen.take()), (0, vec![9]));
}

#[tokio::test]
async fn subscribing_may_be_async() {
    let (prices, seen) = (Trigger::new(), Capture::new());
    let feed = MockFeed::build(|c| {
        c.on_async_trigger(&prices)
            .on_future_trigger(&prices)
            .on_future_returns(1)
    });
    feed.on_async(Box::new(seen.callback())).await;
    assert_eq!(feed.on_future(Box::new(seen.callback())).await, 1);
    prices.raise(3);
    assert_eq!(seen.take(), [3, 3]);
}

#[test]
fn a_handler_may_subscribe_and_raise_again() {
    let (prices, seen) = (Trigger::new(), Capture::new());
    let feed = MockFeed::build(|c| c.on_price_trigger(&prices));
    let (again, inner, record) = (prices.clone(), feed.clone(), seen.callback());
    feed.on_price(Box::new(move |price| {
        record(price);
        if price == 2 {
            let record = record.clone();
            inner.on_price(Box::new(move |price| record(price + 100)));
            again.raise(1);
        }
    }));
    prices.raise(2);
    assert_eq!(seen.take(), [2, 1, 101]);
}

#[test]
fn an_fn_mut_handler_that_raises_again_panics_and_works_afterwards() {
    let (closes, count) = (Trigger::new(), Rc::new(Cell::new(0)));
    let feed = MockFeed::build(|c| c.on_close_trigger(&closes));
    let (again, counter) = (closes.clone(), count.clone());
    feed.on_close(Box::new(move || {
        if counter.replace(counter.get() + 1) == 0 {
            again.raise(());
        }
    }));
    assert_has(&panic_of(|| closes.raise(())), &["FnMut", "again"]);
    closes.raise(());
    assert_eq!(count.get(), 2);
}
