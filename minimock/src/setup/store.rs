//! What a getter and its setter share.

use std::any::Any;
use std::borrow::Borrow;
use std::mem::replace;
use std::sync::{Arc, Mutex};

use crate::home::lock;
use crate::value::Source;

/// The current value of a property.
pub struct Property(Arc<Mutex<Source>>);

impl Property {
    pub fn new(value: Source) -> Self {
        Property(Arc::new(Mutex::new(value)))
    }

    pub(crate) fn source(&self) -> Source {
        Source::variable(Arc::clone(&self.0))
    }

    /// `None` comes in, and goes out, where the setter's type turns out not to be the getter's.
    pub fn set(&self, value: Option<Source>) -> Option<()> {
        let value = value?;
        let _old = replace(&mut *lock(&self.0), value);
        Some(())
    }
}

/// The entries of an indexer.
pub struct Table<K>(Arc<Mutex<Vec<(K, Source)>>>);

/// Looks up a key of the type that the getter takes.
pub(crate) type Finder<Q> = Box<dyn Fn(&Q) -> Option<Source> + Send + Sync>;

impl<K: PartialEq + Send + 'static> Table<K> {
    pub fn new<V>(pairs: impl IntoIterator<Item = (K, V)>, keep: impl Fn(V) -> Source) -> Self {
        let table = Table(Arc::default());
        for (key, value) in pairs {
            table.insert(key, keep(value));
        }
        table
    }

    /// As [`Property::set`].
    pub fn set(&self, key: impl Any, value: Option<Source>) -> Option<()> {
        let key = (&mut Some(key) as &mut dyn Any).downcast_mut::<Option<K>>()?.take()?;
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

    pub(crate) fn finder<Q: ?Sized + PartialEq>(&self, missing: Option<Source>) -> Finder<Q>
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
