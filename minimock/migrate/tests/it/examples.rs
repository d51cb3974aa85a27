//! Each `before` file in `cases/` migrates to its `after` file. Both are also compiled here, and
//! their tests run.
//!
//! To rewrite the `after` files, run these tests with `MINIMOCK_UPDATE=1`.

use std::fs;

use pretty_assertions::assert_eq;

use crate::support::*;

#[track_caller]
fn assert_migrates(case: &str, extension: &str, place: &str) {
    let path = |name: &str| {
        format!(
            "{}/tests/cases/{case}/{name}.{extension}",
            env!("CARGO_MANIFEST_DIR")
        )
    };
    let project = Project::with_source("");
    project.write(place, fs::read(path("before")).unwrap());
    let run = project.migrate();
    if std::env::var_os("MINIMOCK_UPDATE").is_some() {
        fs::write(path("after"), project.read(place)).unwrap();
    }
    assert_eq!(
        project.read(place),
        fs::read_to_string(path("after")).unwrap()
    );
    assert_eq!(run.status, 0, "{}", run.output);
    assert_has(&project.migrate().output, &["in 0 files, with 0 notes"]);
}

macro_rules! cases {
    ($($name:ident)*) => {$(
        #[allow(clippy::all, unused_qualifications, reason = "the cases have to show awkward \
            code too")]
        mod $name {
            #[test]
            fn migrates() {
                super::assert_migrates(stringify!($name), "rs", "src/lib.rs");
            }

            mod before {
                include!(concat!("../cases/", stringify!($name), "/before.rs"));
            }

            mod after {
                include!(concat!("../cases/", stringify!($name), "/after.rs"));
            }
        }
    )*};
}

cases!(answers building checks declarations exactness matching resolution statics);

#[test]
fn manifests() {
    assert_migrates("manifests", "toml", "Cargo.toml");
}

/// These forms exist only in mockall 0.11, so they are not compiled here.
#[test]
fn old_forms() {
    assert_migrates("old_forms", "rs", "src/lib.rs");
}
