//! What `return_const` can do with a return type. mockall clones and converts the value at each
//! call, and these questions decide whether doing it once is the same.

use super::project_index::{Index, Owner};
use super::types::Ty;
use crate::names::TypeId;

/// The types of std that are `Clone` if their contents are, and whose clones are independent.
const DATA: &str = "[] bool char f32 f64 i8 i16 i32 i64 i128 isize str u8 u16 u32 u64 u128 usize \
    BTreeMap BTreeSet Box HashMap HashSet Option OsString PathBuf Result String Vec VecDeque";

/// The endings of the names of types whose other owners can tell that a clone has been dropped.
const SHARED: [&str; 6] = ["Arc", "Rc", "Sender", "Receiver", "Guard", "Handle"];

impl Index {
    /// Whether `Into` gives this type only from the type itself.
    pub fn has_no_conversions(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Foreign(name, _) => ["bool", "Duration", "Result"].contains(&name.as_str()),
            Ty::Declared(id, _) => {
                let attributes = &self.names.declarations.types[*id].attributes;
                // A derive can implement `From`.
                let may_convert = attributes
                    .iter()
                    .any(|name| name.contains("From") || name.contains("Error"));
                !may_convert && !self.implements(*id, "From")
            }
            _ => false,
        }
    }

    /// Whether it is `Clone`, and a clone cannot be told from a value that is made anew.
    pub fn is_cloneable_data(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Foreign(name, contents) => {
                DATA.split(' ').any(|it| it == name)
                    && contents.iter().all(|it| self.is_cloneable_data(it))
            }
            Ty::Tuple(elements) => elements.iter().all(|it| self.is_cloneable_data(it)),
            Ty::Declared(id, _) => {
                self.names.declarations.types[*id]
                    .attributes
                    .iter()
                    .any(|it| it == "Clone")
                    && !self.has_shared_state(ty)
            }
            _ => false,
        }
    }

    /// Whether a test could notice when a value of this type is cloned or dropped.
    pub fn has_shared_state(&self, ty: &Ty) -> bool {
        let mut seen: Vec<TypeId> = Vec::new();
        let mut pending = vec![ty.clone()];
        while let Some(ty) = pending.pop() {
            match ty {
                Ty::Foreign(name, _) if SHARED.iter().any(|it| name.ends_with(it)) => return true,
                Ty::Declared(id, _)
                    if self.implements(id, "Drop") || self.implements(id, "Clone") =>
                {
                    return true;
                }
                Ty::Foreign(_, contents) | Ty::Tuple(contents) => pending.extend(contents),
                Ty::Declared(id, given) if !seen.contains(&id) => {
                    seen.push(id);
                    pending.extend(self.fields(id, &given));
                }
                _ => {}
            }
        }
        false
    }

    fn implements(&self, id: TypeId, name: &str) -> bool {
        self.impls_of(Owner::Type(id))
            .any(|block| block.trait_name.as_deref() == Some(name))
    }
}
