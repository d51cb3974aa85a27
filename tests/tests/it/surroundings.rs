//! What may stand around a `#[mock]`. Whatever takes a crate of its own is in `tests/crates/`.

use minimock::mock;
use pretty_assertions::assert_eq;

use crate::support::*;

#[allow(dead_code, non_camel_case_types)]
mod shadowed {
    pub struct Box;
    pub struct Option;
    pub struct Vec;
    pub struct String;
    pub struct Some;
    pub struct None;
    pub struct Ok;
    pub struct Err;
    pub trait Send {}
    pub trait Clone {}
    pub trait Future {}
    pub trait Default {}
    pub trait Sized {}
    pub mod std {}
    pub mod core {}
    pub mod minimock {}

    #[derive(Debug, PartialEq)]
    pub struct Result(pub u8);

    #[::minimock::mock(spy, loose)]
    pub trait Names<T: ::std::fmt::Debug> {
        fn run(&self, f: u8, c: u8, value: u8, _: u8, _: u8, closure: T) -> Result;
        async fn wait(&self, arg1: u8, (_a, _b): (u8, u8), &[_c]: &[u8; 1]) -> Option {
            let _ = arg1;
            Option
        }
        fn size(&self) -> &str;
        fn set_size(&self, size: &str);
        fn on_size(&self, handler: impl Fn(u8) + 'static);
        fn all(&self) -> impl Iterator<Item = u8>;
    }
}

#[test]
fn users_names_do_not_matter() {
    use shadowed::Names;

    let names = shadowed::MockNames::build(|c| {
        c.run_call(|f, c, value, _, _, closure: u8| shadowed::Result(f + c + value + closure))
            .default_impls()
    });
    assert_eq!(names.run(1, 2, 3, 0, 0, 4), shadowed::Result(10));
    futures::executor::block_on(names.wait(1, (2, 3), &[4]));
    assert_eq!(names.history()[1], "wait(1, (2, 3), [4])");
}

#[mock]
trait Foo {
    fn build(&self) -> u8;
    fn clone(&self) -> u8;
    fn config(&self) -> u8;
    fn verify(&self) -> u8;
    fn default(&self) -> u8;
}

#[mock]
trait FooConfig {
    fn history(&self) -> u8;
    fn calls(&self) -> u8;
}

#[test]
fn members_keep_the_names_that_we_use_too() {
    let foo = MockFoo::build(|c| {
        c.build_returns(1)
            .clone_returns(2)
            .config_returns(3)
            .verify_returns(4)
    });
    foo.config_mock().default_returns(5);
    assert_eq!(
        [
            foo.build(),
            Foo::clone(&foo),
            foo.config(),
            foo.verify(),
            foo.default()
        ],
        [1, 2, 3, 4, 5]
    );
    foo.verify_mock();
    let config = MockFooConfig::build(|c| c.history_returns(1).calls_returns(2));
    assert_eq!(
        (
            config.history() + config.calls(),
            config.calls_mock().history,
            config.history_mock().len()
        ),
        (3, 1, 2)
    );
}

#[test]
fn a_trait_may_stand_in_a_function() {
    struct Local(u8);

    #[mock]
    pub trait Parent {
        fn base(&self) -> u8 {
            1
        }
    }

    #[mock]
    trait Child: Parent {
        fn get(&self) -> Local;
    }

    let child = MockChild::build(|c| c.get_returns(Local(2)).default_impls());
    assert_eq!(child.get().0 + child.base(), 3);
}

macro_rules! declare {
    (
        $(#[$attr:meta])* $vis:vis $name:ident: $parent:path,
        $method:ident($arg:ident: $ty:ty) -> $output:ty, $this:ident $body:block
    ) => {
        #[mock]
        $vis trait $name: $parent {
            $(#[$attr])*
            fn $method(&self, $arg: $ty) -> $output;
            fn provided(&$this) -> u8 $body
            fn own(&self) -> $crate::surroundings::Own;
        }
    };
}

macro_rules! mocked {
    ($item:item) => {
        #[mock]
        $item
    };
}

pub struct Own(u8);

mocked!(
    pub trait Passed {
        #[mock(name = other)]
        fn passed(&self) -> u8;
    }
);
declare!(#[mock(name = renamed)] pub Declared: Passed, get(text: &str) -> Result<&str, u8>, self { self.passed() + 1 });

#[test]
fn a_trait_may_come_out_of_a_macro() {
    let mock = MockDeclared::build(|c| {
        c.renamed_throws(1)
            .other_returns(2)
            .own_returns(Own(4))
            .default_impls()
    });
    assert_eq!(
        (mock.get("a"), mock.provided(), mock.own().0),
        (Err(1), 3, 4)
    );
}

mod derived {
    use serde::Serialize;

    #[minimock::mock]
    pub trait Debug {
        fn debug(&self) -> u8;
    }

    #[derive(Debug, Serialize)]
    pub struct UsesBothDerives;

    pub mod beside {
        pub use std::prelude::v1::Clone as Imported;

        #[minimock::mock]
        pub trait Hash {
            fn hash(&self) -> u8;
        }

        #[derive(Hash, Imported)]
        pub struct Hashed;
    }
}

#[test]
fn a_derive_macro_may_have_the_traits_name() {
    use derived::Debug;
    use derived::beside::Hash;

    assert_eq!(derived::MockDebug::build(|c| c.debug_returns(1)).debug(), 1);
    assert_eq!(
        derived::beside::MockHash::build(|c| c.hash_returns(2)).hash(),
        2
    );
    assert_eq!(
        format!(
            "{:?} {}",
            derived::UsesBothDerives,
            size_of_val(&derived::beside::Hashed.clone())
        ),
        "UsesBothDerives 0"
    );
}

#[mock]
#[must_use]
#[deprecated]
trait Attributed {
    #[cfg(test)]
    fn present(&self, #[cfg(not(test))] absent: Missing, #[cfg(test)] n: u8) -> u8;
    #[cfg(not(test))]
    fn present(&self) -> Missing;
    #[cfg(all(test, any()))]
    type Absent;
    #[cfg_attr(test, mock(name = renamed), must_use)]
    #[cfg_attr(not(test), mock(skip))]
    fn conditional(&self) -> u8;
    #[inline]
    #[deprecated = "use another"]
    #[expect(unused_variables)]
    fn old(&self, unused: u8) -> u8 {
        3
    }
}

#[test]
#[expect(deprecated)]
fn attributes_on_the_trait_and_its_members_are_respected() {
    let mock = MockAttributed::build(|c| c.present_call(|n| n).renamed_returns(2).default_impls());
    fn sum(it: &impl Attributed) -> u8 {
        it.present(1) + it.conditional() + it.old(0)
    }
    assert_eq!(sum(&mock), 6);
    assert_not_mocked("conditional", "Attributed", || {
        MockAttributed::default().conditional()
    });
}

#[mock]
#[auto_impl::auto_impl(&, Box)]
trait Forwarded {
    #[mock(name = below)]
    fn get(&self) -> u8;
}

#[auto_impl::auto_impl(Arc)]
#[mock]
trait AlsoForwarded {
    fn get(&self) -> u8;
}

#[test]
fn auto_impl_may_stand_above_or_below() {
    let (below, above) = (
        MockForwarded::build(|c| c.below_returns(1)),
        MockAlsoForwarded::build(|c| c.get_returns(2)),
    );
    assert_eq!(
        Forwarded::get(&Box::new(&below)) + AlsoForwarded::get(&std::sync::Arc::new(above)),
        3
    );
}

#[expect(private_interfaces)]
mod private_types {
    #[derive(Debug, PartialEq)]
    struct Secret;

    #[minimock::mock]
    pub trait Keeper {
        fn secret(&self) -> Secret;
    }

    #[minimock::mock]
    pub trait Heir: Keeper {}

    #[test]
    fn a_public_trait_may_mention_a_private_type() {
        assert_eq!(
            MockHeir::build(|c| c.secret_returns(Secret)).secret(),
            Secret
        );
    }
}
