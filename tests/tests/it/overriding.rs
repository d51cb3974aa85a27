//! Set-ups that a helper has made, and a test's own on top of them.

use std::io;

use minimock::{Capture, Order, args, checked, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

#[mock]
trait Disk {
    fn write(&self, name: &str) -> io::Result<()>;
    fn show(&self) -> std::fmt::Result;
    fn size(&self) -> u8;
    fn set_size(&self, size: u8);
    fn limit(&self, user: &str) -> u8 {
        user.len() as u8
    }
    async fn sync(&self) -> io::Result<()>;
}

#[checked(deny_unused)]
#[test]
fn replacing_removes_earlier_set_ups_with_their_counts_and_steps() {
    let (order, names) = (Order::new(), Capture::new());
    let disk = MockDisk::build(|c| {
        c.write_when(args!("a")).noop().once().in_order(&order);
        c.write_capture(&names, |name| name.to_owned());
        c.show_noop().in_order(&order).size_value(1).times(3)
    });
    disk.config()
        .write_throws(io::Error::other("full"))
        .once()
        .replacing();
    disk.config().size_value(7).replacing();
    assert!(disk.show().is_ok() && disk.write("a").is_err());
    disk.set_size(disk.size() + 1);
    assert_eq!((disk.size(), names.take().len()), (8, 0));
}

#[test]
fn noop_repeats_although_the_error_is_not_clone() {
    let disk = MockDisk::build(|c| c.write_noop().times(2));
    assert!(disk.write("a").is_ok() && disk.write("b").is_ok());
    assert_has(&panic_of(|| disk.show()), &["add:     .show_noop()"]);
}

#[test]
fn a_value_that_cannot_meet_its_count_fails_where_it_is_set_up() {
    let message =
        panic_of(|| MockDisk::build(|c| c.write_throws(io::Error::other("full")).times(2..)));
    assert_has(
        &message,
        &[
            "'write' in 'Disk' is set up with a value that cannot repeat.",
            ".write_call(|name|",
        ],
    );

    let disk = MockDisk::build(|c| c.sync_throws(io::Error::other("full")).times(2));
    assert!(futures::executor::block_on(disk.sync()).is_err());
    assert_has(
        &panic_of(|| futures::executor::block_on(disk.sync())),
        &[".sync_call(||"],
    );
}

#[test]
fn too_seldom_shows_how_the_calls_that_a_helper_answered_differed() {
    let disk = MockDisk::build(|c| c.write_noop().size_returns(1));
    let name = String::from("report");
    disk.config().write_when(args!(&name)).noop().once();
    disk.size();
    disk.write("raport").unwrap();
    assert_has(
        &panic_of(|| drop(disk)),
        &[
            "args!(&name)",
            &format!("name: wanted {name:?}, got \"raport\""),
            "latest:  size()",
        ],
    );
}

#[test]
fn a_rule_can_run_the_default_body_and_a_miss_says_why_it_did_not_run() {
    let user = String::from("ann");
    let disk = MockDisk::build(|c| {
        c.default_impls()
            .limit_when(args!(user.as_str()))
            .default_impl()
    });
    assert_eq!(disk.limit(&user), 3);
    assert_has(
        &panic_of(|| disk.limit("bob")),
        &["it has a rule, so `default_impls()` does not answer it"],
    );
}
