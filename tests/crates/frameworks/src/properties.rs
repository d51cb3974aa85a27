//! Each failing property is false from 50 on, and has to be shrunk to that input.

use proptest::prelude::*;
use quickcheck_macros::quickcheck;

use crate::support::*;

fn config() -> ProptestConfig {
    ProptestConfig {
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn send_if_small(n: u8) {
    send((n < 50).into());
}

in_both_places! {
    #[quickcheck]
    fn quickcheck_passes(n: u8) -> bool {
        send(1);
        n.checked_sub(n) == Some(0)
    }

    #[quickcheck]
    #[should_panic(expected = "Arguments: (50)")]
    fn quickcheck_shrinks(n: u8) {
        send_if_small(n);
    }

    #[proptest::property_test(config = config())]
    fn the_attribute_of_proptest_passes(n: u8) {
        send(1);
        prop_assert_eq!(n.checked_sub(n), Some(0));
    }

    #[proptest::property_test(config = config())]
    #[should_panic(expected = "n: 50")]
    fn the_attribute_of_proptest_shrinks(n: u8) {
        send_if_small(n);
    }

    #[test]
    #[should_panic(expected = "minimal failing input: n = 50")]
    fn a_closure_of_proptest_shrinks() {
        proptest!(config(), |(n in 0..100_u8)| { send_if_small(n) });
    }
}

macro_rules! proptests {
    ($(#[$checked:meta])?) => {
        proptest! {
            #![proptest_config(config())]

            $(#[$checked])?
            #[test]
            fn a_rejected_input_is_not_checked(n in 0..100_u8) {
                let mail = leaked();
                prop_assume!(n % 2 == 0);
                mail.send();
                prop_assert!(n < 100);
            }

            $(#[$checked])?
            #[test]
            #[should_panic(expected = "minimal failing input: n = 50")]
            fn an_early_return_is_checked_and_shrinks(n: u8) {
                send_if_small(n);
                return Ok(());
            }
        }
    };
}

#[allow(unreachable_code, reason = "a test returns early")]
mod proptest_on_top {
    use super::*;

    proptests!(#[minimock::checked]);
}

#[minimock::checked]
mod macros_on_the_module {
    use super::*;

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn proptest_passes(n in 0..100_u8) {
            send(1);
            prop_assert!(n < 100);
        }

        #[test]
        #[should_panic(expected = "minimal failing input: n = 50")]
        fn proptest_shrinks(n: u8) {
            send_if_small(n);
        }
    }

    ::quickcheck::quickcheck! {
        fn quickcheck_passes(n: u8) -> bool {
            send(1);
            n.checked_sub(n) == Some(0)
        }

        #[should_panic(expected = "Arguments: (50)")]
        fn quickcheck_shrinks(n: u8) -> () {
            send_if_small(n);
        }
    }
}
