//! Tests that are written inside a macro call or a macro definition.

/// Accepts no attribute before `#[test]`.
macro_rules! literal {
    (#[test] fn $name:ident() $body:block) => {
        #[test]
        #[should_panic(expected = "too seldom")]
        fn $name() $body
    };
}

#[minimock::checked]
mod on_the_module {
    use crate::support::*;

    macro_rules! cases {
        ($($(#[$attr:meta])* $name:ident: $calls:expr;)*) => {
            $(
                $(#[$attr])*
                #[test]
                fn $name() {
                    (0..$calls).for_each(|_| helper().send());
                    send($calls);
                }
            )*

            fn helper() -> &'static MockMail {
                leaked()
            }
        };
    }

    cases! {
        a_definition_passes: 1;
        #[should_panic(expected = "too seldom")]
        a_definition_fails: 0;
    }

    literal! {
        #[test]
        fn a_call_keeps_its_shape() {
            send(0);
        }
    }

    cfg_if::cfg_if! {
        if #[cfg(test)] {
            #[test]
            fn a_call_passes() {
                helper().send();
            }

            #[tokio::test]
            #[should_panic(expected = "too often")]
            async fn a_call_covers_the_shutdown() {
                send_at_shutdown(MockMail::build(|c| c.send_never()));
            }
        }
    }

    const TEXT: &str = stringify!(
        #[test]
        fn quoted() {}
    );

    #[test]
    fn an_expression_is_left_alone() {
        assert_eq!(TEXT.replace(char::is_whitespace, ""), "#[test]fnquoted(){}");
    }
}

#[minimock::checked(deny_unused)]
mod with_options {
    use crate::support::*;

    #[minimock::checked]
    #[test]
    #[should_panic(expected = "never used")]
    fn a_test_with_its_own_attribute_gets_those_of_the_module() {
        MockMail::build(|c| c.send_noop());
    }
}
