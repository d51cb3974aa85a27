//! What `#[mock]` generates for one trait. This module exists only in the documentation.
//!
//! Start at [`MockLibrary`], and see [`LibraryMockConfig`] for the set-up methods.

/// A trait with each kind of member.
#[crate::mock(crate = crate)]
pub trait Library {
    /// A method.
    fn download_exists(&self, version: &str) -> bool;

    /// An async method that can fail.
    fn download(&self, version: &str) -> impl Future<Output = Result<Vec<u8>, String>> + Send;

    /// The getter of a property.
    fn current_version(&self) -> &str;

    /// Its setter.
    fn set_current_version(&mut self, version: String);

    /// An indexer.
    #[mock(indexer)]
    fn size(&self, version: &str) -> Option<u64>;

    /// An event.
    fn on_new_version(&self, handler: Box<dyn Fn(String) + Send>);

    /// A provided method.
    fn is_current(&self, version: &str) -> bool {
        self.current_version() == version
    }
}
