//! Tests an updater against a mock, and then shows what a forgotten set-up looks like.

use std::sync::{Arc, Mutex};

use minimock::{Trigger, mock};

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
struct Version(u32, u32);

#[mock]
trait VersionLibrary {
    fn download(&self, version: Version) -> Result<Vec<u8>, String>;
    fn current_version(&self) -> Version;
    fn set_current_version(&mut self, version: Version);
    fn on_new_version(&self, handler: Box<dyn Fn(Version) + Send>);
}

/// Notes the newest version that is announced, and installs it on request.
struct Updater<L> {
    library: L,
    announced: Arc<Mutex<Option<Version>>>,
}

impl<L: VersionLibrary> Updater<L> {
    fn new(library: L) -> Self {
        let announced = Arc::new(Mutex::new(None));
        let slot = Arc::clone(&announced);
        library.on_new_version(Box::new(move |version| {
            *slot.lock().unwrap() = Some(version)
        }));
        Updater { library, announced }
    }

    /// Tries a download three times. True if something was installed.
    fn update(&mut self) -> bool {
        let announced = self.announced.lock().unwrap().take();
        let Some(version) = announced.filter(|version| *version > self.library.current_version())
        else {
            return false;
        };
        let is_downloaded = (0..3).any(|_| self.library.download(version).is_ok());
        if is_downloaded {
            self.library.set_current_version(version);
        }
        is_downloaded
    }
}

fn main() {
    let announcements = Trigger::new();
    let library = MockVersionLibrary::build(|c| {
        c.download_returns_seq([Err("timeout".into()), Ok(vec![1, 2, 3])])
            .current_version_value(Version(2, 0))
            .on_new_version_trigger(&announcements)
    });
    let mut updater = Updater::new(library.clone());

    announcements.raise(Version(2, 1));
    assert!(updater.update());
    assert_eq!(library.current_version(), Version(2, 1));
    assert_eq!(library.calls().download, 2);
    library.verify();
    println!("The updater retried the download and installed 2.1. Its calls:");
    for call in library.history() {
        println!("  {call}");
    }

    println!("\nThe same test, with the download forgotten:\n");
    let forgetful = MockVersionLibrary::build(|c| {
        c.current_version_value(Version(2, 0))
            .on_new_version_trigger(&announcements)
    });
    let mut updater = Updater::new(forgetful);
    announcements.raise(Version(2, 1));
    std::panic::set_hook(Box::new(|panic| {
        println!("{}", panic.payload().downcast_ref::<String>().unwrap())
    }));
    assert!(std::panic::catch_unwind(move || updater.update()).is_err());
}
