//! The runtime's macro writes the set-ups of an ordinary method, and the attribute writes those of
//! any other. Both have to behave alike.

use futures::executor::block_on;
use minimock::{Capture, args, mock};
use pretty_assertions::assert_eq;

use crate::support::*;

macro_rules! tests {
    ($module:ident, $($generics:tt)*) => {
        mod $module {
            use super::{Capture, args, assert_eq, assert_has, block_on, first_line, mock, panic_of};

            #[mock(name = Fake)]
            trait Store<$($generics)*> {
                async fn get(&self, key: &str, tries: u8) -> Result<usize, char>;
                fn log(&self, line: &str);
            }

            #[test]
            fn each_kind_answers_by_itself_and_in_a_rule() {
                let (seen, waits) = (Capture::new(), Capture::new());
                let wait = waits.callback();
                let store: Fake = Fake::build(|c| {
                    c.get_capture(&seen, |_, tries| *tries).get_awaits(move || std::future::ready(wait(())));
                    c.get_returns(Ok(0)).once().get_returns_seq([Ok(1)]).once().get_throws('e').once();
                    c.get_call(|key, _| Ok(key.len())).once().get_call_once(|_, tries| Ok(tries.into()));
                    c.get_call_async(|_, _| async { Ok(5) });
                    c.get_when(args!("rule", _)).call(|_, _| Ok(6)).once();
                    c.get_when(args!("rule", _)).call_once(|_, _| Ok(7));
                    c.get_when(args!("rule", _)).call_async(|_, _| async { Ok(8) })
                });
                let answers = (0..9).map(|n| block_on(store.get(if n < 6 { "key" } else { "rule" }, n)));
                assert_eq!(answers.collect::<Vec<_>>(), [Ok(0), Ok(1), Err('e'), Ok(3), Ok(4), Ok(5), Ok(6), Ok(7), Ok(8)]);
                assert_eq!((seen.take(), waits.take().len()), ((0..9).collect(), 9));
            }

            #[test]
            fn a_unit_method_returns_panics_or_refuses() {
                let store: Fake = Fake::build(|c| c.log_noop().once().log_throws("full").once().log_never());
                store.log("a");
                assert_eq!(panic_of(|| store.log("b")), "full");
                assert_has(&first_line(move || store.log("c")), &["too often"]);
            }
        }
    };
}

tests!(ordinary,);
tests!(generic, T = ());
