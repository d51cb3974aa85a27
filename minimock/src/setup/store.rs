//! What a getter and its setter share.

use std::borrow::Borrow;
use std::sync::{Arc, Mutex};

use super::Source;
use crate::held::lock;

/// The current value of a property.
pub struct Property {
    pub(super) value: Arc<Mutex<Source>>,
}

impl Property {
    pub fn set(&self, value: Source) {
        let _old = std::mem::replace(&mut *lock(&self.value), value);
    }
}

/// The entries of an indexer.
pub struct Table<K>(Arc<Mutex<Vec<(K, Source)>>>);

/// Looks up a key of the type that the getter takes.
pub(crate) type Finder<Q> = Box<dyn Fn(&Q) -> Option<Source> + Send + Sync>;

impl<K: PartialEq + Send + 'static> Table<K> {
    #[expect(clippy::new_without_default, reason = "only generated code makes one")]
    pub fn new() -> Self {
        Table(Arc::default())
    }

    pub fn set(&self, key: K, mut value: Source) {
        let mut entries = lock(&self.0);
        match entries.iter_mut().find(|(known, _)| *known == key) {
            Some((_, old)) => std::mem::swap(old, &mut value),
            None => entries.push((key, value)),
        }
    }

    pub(super) fn finder<Q: ?Sized + PartialEq>(&self, missing: Option<Source>) -> Finder<Q>
    where
        K: Borrow<Q>,
    {
        let entries = Arc::clone(&self.0);
        Box::new(move |key| {
            let entries = lock(&entries);
            let found = entries.iter().find(|(known, _)| known.borrow() == key);
            found.map(|(_, value)| value).or(missing.as_ref()).cloned()
        })
    }
}
