use std::rc::Rc;

use minimock::args;
use predicates::prelude::predicate::*;
use minimock::mock;
use predicates::prelude::{Predicate, PredicateBooleanExt};

#[mock(oldest_first)]
trait Router {
    fn route(&self, host: &str, port: u16) -> u8;
    #[mock(local)]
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
    let router = MockRouter::build(|c| {
        c.route_when(args!("a", _))
            .returns(1)
            .route_when(args!(|_| false, _))
            .returns(0)
            .route_when({
                let expected_port = gt(limit);
                let expected_port_2 = limit + 5;
                args!(|host| host.starts_with("b"), |port| predicates::Predicate::eval(&expected_port, port) && !(*port <= expected_port_2))
            })
            .returns(2)
            .route_when({
                let expected_host = ne(name.clone());
                args!(|host| predicates::Predicate::eval(&expected_host, host), |port| [1, 2].contains(port))
            })
            .returns(3)
            .route_when({
                let expected_host = in_hash([name]);
                let expected_port = in_iter(ports);
                args!(|host| predicates::Predicate::eval(&expected_host, host), |port| predicates::Predicate::eval(&expected_port, port))
            })
            .returns(4)
            .route_when({
                use predicates::prelude::PredicateStrExt as _;
                let expected_host = str::is_empty().trim();
                let expected_port = secure();
                args!(|host| predicates::Predicate::eval(&expected_host, host), |port| predicates::Predicate::eval(&expected_port, port))
            })
            .returns(5)
            .route_when({
                let expected_host = |host: &str| host.len() == 3;
                move |host2, port| expected_host(host2) & is_even(port)
            })
            .returns(6)
            .route_when(|host, port| host.len() == usize::from(*port))
            .returns(7)
    });
    let calls = [("a", 1), ("b", 1006), ("c", 2), ("ftp", 21), (" ", 443), ("abc", 8), ("abcde", 5)];
    assert_eq!(calls.map(|(host, port)| router.route(host, port)), [1, 2, 3, 4, 5, 6, 7]);
}

#[test]
fn owned_forms_and_closures_that_are_not_send() {
    let (body, length) = (vec![1, 2], Rc::new(3));
    let router = MockRouter::build(|c| {
        c.send_when(args!(body, "t".to_owned()))
            .returns(1)
            .send_when_local(move |body, _| body.len() == *length)
            .returns(2)
    });
    assert_eq!([router.send(&[1, 2], "t".into()), router.send(&[1, 2, 3], "u".into())], [1, 2]);
}
