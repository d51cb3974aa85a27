//! `like!` matches a part of a value.

use std::rc::Rc;
use std::sync::Arc;

use minimock::{args, mock};

use crate::support::*;

const LIMIT: u8 = 3;

#[derive(Debug)]
struct Address {
    city: String,
    floor: Option<u8>,
}

/// It has neither `Debug` nor `PartialEq`.
struct Parcel<'a> {
    #[expect(clippy::redundant_allocation, reason = "patterns look through both")]
    to: Arc<Box<Address>>,
    weights: Vec<u8>,
    route: (&'a u8, Leg),
}

#[derive(Debug)]
enum Leg {
    Air,
    Road(#[expect(dead_code, reason = "patterns skip it")] u8, u8),
}

#[mock]
trait Post {
    fn send(&self, parcel: &Parcel<'_>) -> bool;
    fn weigh(&self, grams: Rc<u8>, leg: Option<Leg>);
}

fn parcel(city: &str, floor: Option<u8>, weights: Vec<u8>, leg: Leg) -> Parcel<'static> {
    Parcel {
        to: Arc::new(Box::new(Address {
            city: city.into(),
            floor,
        })),
        weights,
        route: (&1, leg),
    }
}

#[test]
fn a_mismatch_names_each_part_that_differs() {
    let city = String::from("Oslo");
    let post = MockPost::build(|c| {
        c.send_when(args!(like!(Parcel {
            to: Address {
                city,
                floor: Some(|floor| *floor > 0)
            },
            weights: [1, .., 2..=LIMIT],
            route: (1, Leg::Air | Leg::Road(_, 9)),
        })))
        .returns(true)
    });
    assert!(post.send(&parcel("Oslo", Some(1), vec![1, 5, 3], Leg::Air)));

    let message = panic_of(|| post.send(&parcel("Bern", Some(1), vec![1, 4], Leg::Road(0, 8))));
    let lines = [
        "parcel.to.city: wanted \"Oslo\", got \"Bern\"",
        "parcel.weights[last]: wanted 2..=3, got 4",
        "parcel.route.1.1: wanted 9, got 8",
    ];
    assert_has(&message, &lines);
    assert!(!message.contains("parcel.to.floor"), "{message}");

    let message = panic_of(|| post.send(&parcel("Oslo", None, vec![1], Leg::Air)));
    assert_has(
        &message,
        &[
            "parcel.to.floor: wanted Some(|floor| *floor > 0), got None",
            "parcel.weights: wanted [1, .., 2..=LIMIT], got [1]",
        ],
    );
}

#[test]
fn a_bitwise_or_needs_parentheses() {
    let post = MockPost::build(|c| {
        c.weigh_when(args!(
            like!((1 | 2) | LIMIT | 8..),
            like!(None | Some(Leg::Road(..)))
        ))
        .noop()
    });
    post.weigh(3.into(), None);
    post.weigh(9.into(), Some(Leg::Road(1, 1)));
    assert_has(
        &panic_of(|| post.weigh(1.into(), Some(Leg::Air))),
        &[
            "grams: wanted (1 | 2) | LIMIT | 8.., got 1",
            "leg.0: wanted Leg::Road(..), got Air",
        ],
    );
}
