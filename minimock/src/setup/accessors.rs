//! The values that the getter and the setter of a property or an indexer share.

use std::any::Any;
use std::borrow::Borrow;
use std::mem::replace;
use std::sync::{Arc, Mutex};

use crate::thread::lock;
use crate::value::Source;

/// The current value of a property.
pub struct PropertyValue(Arc<Mutex<Source>>);

impl PropertyValue {
    pub fn new(value: Source) -> Self {
        PropertyValue(Arc::new(Mutex::new(value)))
    }

    pub(crate) fn source(&self) -> Source {
        Source::variable(Arc::clone(&self.0))
    }

    /// Replaces the value. `value` is `None` if the setter's argument did not convert, and then so
    /// is the result.
    pub fn set(&self, value: Option<Source>) -> Option<()> {
        let value = value?;
        let _old = replace(&mut *lock(&self.0), value);
        Some(())
    }
}

/// The entries of an indexer.
pub struct IndexerValues<K>(Arc<Mutex<Vec<(K, Source)>>>);

/// Looks up a key of the type that the getter takes.
pub(crate) type KeyLookup<Q> = Box<dyn Fn(&Q) -> Option<Source> + Send + Sync>;

impl<K: PartialEq + Send + 'static> IndexerValues<K> {
    pub fn new<V>(
        pairs: impl IntoIterator<Item = (K, V)>,
        to_source: impl Fn(V) -> Source,
    ) -> Self {
        let table = IndexerValues(Arc::default());
        for (key, value) in pairs {
            table.insert(key, to_source(value));
        }
        table
    }

    /// Inserts or replaces an entry. Returns `None` if the setter's key or value is not of the
    /// getter's type.
    pub fn set(&self, key: impl Any, value: Option<Source>) -> Option<()> {
        let key = (&mut Some(key) as &mut dyn Any)
            .downcast_mut::<Option<K>>()?
            .take()?;
        self.insert(key, value?);
        Some(())
    }

    fn insert(&self, key: K, mut value: Source) {
        let mut entries = lock(&self.0);
        match entries.iter_mut().find(|(known, _)| *known == key) {
            Some((_, old)) => std::mem::swap(old, &mut value),
            None => entries.push((key, value)),
        }
    }

    pub(crate) fn lookup<Q: ?Sized + PartialEq>(&self, missing: Option<Source>) -> KeyLookup<Q>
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
