use std::rc::Rc;

use mockall::predicate::{self, *};
use mockall::*;

#[automock]
trait Router {
    fn route(&self, host: &str, port: u16) -> u8;
    fn send(&self, body: &[u8], tag: String) -> u8;
}

fn is_even(port: &u16) -> bool {
    port % 2 == 0
}

fn secure() -> impl Predicate<u16> {
    eq(443).or(eq(8443))
}

#[test]
fn predicates() {
    let (limit, ports, name) = (1000, vec![20, 21], "ftp".to_owned());
    let mut router = MockRouter::new();
    router.expect_route().with(eq("a"), always()).return_const(1);
    router.expect_route().with(never(), always()).return_const(0);
    router.expect_route().with(predicate::str::starts_with("b"), gt(limit).and(le(limit + 5).not())).return_const(2);
    router.expect_route().with(ne(name.clone()), in_iter([1, 2])).return_const(3);
    router.expect_route().with(in_hash([name]), in_iter(ports)).return_const(4);
    router.expect_route().with(str::is_empty().trim(), secure()).return_const(5);
    router.expect_route().with(function(|host: &str| host.len() == 3), function(is_even)).return_const(6);
    router.expect_route().withf(|host, port| host.len() == usize::from(*port)).return_const(7);
    let calls = [("a", 1), ("b", 1006), ("c", 2), ("ftp", 21), (" ", 443), ("abc", 8), ("abcde", 5)];
    assert_eq!(calls.map(|(host, port)| router.route(host, port)), [1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn owned_forms_and_closures_that_are_not_send() {
    let (body, length) = (vec![1, 2], Rc::new(3));
    let mut router = MockRouter::new();
    router.expect_send().with(eq(body), eq("t".to_owned())).return_const(1);
    router.expect_send().withf_st(move |body, _| body.len() == *length).return_const(2);
    assert_eq!([router.send(&[1, 2], "t".into()), router.send(&[1, 2, 3], "u".into())], [1, 2]);
}
