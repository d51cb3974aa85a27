//! The table of names, and what is known of each.

use syn::Path;

/// An auto trait.
pub const AUTO: u32 = 1;
/// A trait that every mock has.
pub const BUILT_IN: u32 = 1 << 1;
/// A trait that a mock can be given with nothing to set up.
pub const DERIVED: u32 = 1 << 2;
/// A supertrait whose bare name is taken for std's without asking whether it carries `#[mock]`.
pub const UNMISTAKABLE: u32 = 1 << 3;
/// A trait that rules out `dyn`.
pub const NOT_DYN: u32 = 1 << 4;
pub const ITERATOR: u32 = 1 << 5;
/// A trait that the runtime's `Either` has.
pub const EITHER: u32 = 1 << 6;
/// A trait that the runtime's `Nothing` has.
pub const NOTHING: u32 = 1 << 7;
/// A trait that `String` has.
pub const TEXT: u32 = 1 << 8;
/// A trait that `Cursor<Vec<u8>>` has.
pub const CURSOR: u32 = 1 << 9;
/// A trait that `Box<dyn Trait>` has once it is pinned.
pub const PINNED: u32 = 1 << 10;
/// A trait that `()` has.
pub const OF_UNIT: u32 = 1 << 11;
/// A name that needs no import.
pub const PRELUDE: u32 = 1 << 12;
/// A type that is no alias, and puts no bounds on its arguments.
pub const OWNED: u32 = 1 << 13;
/// A type that is invariant in its argument.
pub const CELL: u32 = 1 << 14;
/// A type that is `Send`.
pub const SEND: u32 = 1 << 15;
/// A trait that `Box<dyn Trait>` does not have.
pub const UNBOXED: u32 = 1 << 16;
/// A trait that `File` has.
pub const FILE: u32 = 1 << 17;
/// A name that is more likely the user's, unless it has a module or generic arguments.
const RARELY_BARE: u32 = 1 << 18;

const MARKER: u32 = AUTO | BUILT_IN | UNMISTAKABLE | OF_UNIT;
const OPERATION: u32 = NOTHING | UNBOXED | RARELY_BARE;
const COMPARISON: u32 = DERIVED | NOT_DYN | NOTHING | OF_UNIT;

macro_rules! table {
    ($($variant:ident = $($name:literal)|+ $(in $($module:literal)|+)?: $facts:expr;)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Known {
            $($variant,)*
        }

        impl Known {
            /// The entry with this name, and the modules that it may be in. None means any.
            fn named(name: &str) -> Option<(Known, &'static [&'static str])> {
                match name {
                    $($($name)|+ => Some((Known::$variant, &[$($($module),+)?])),)*
                    _ => None,
                }
            }

            /// Whether any of these facts holds.
            pub fn has(self, facts: u32) -> bool {
                facts & match self {
                    $(Known::$variant => $facts,)*
                } != 0
            }
        }
    };
}

table! {
    Send = "Send": MARKER | PRELUDE;
    Sync = "Sync": MARKER | PRELUDE;
    Unpin = "Unpin": MARKER | PRELUDE;
    UnwindSafe = "UnwindSafe" | "RefUnwindSafe": MARKER;
    Sized = "Sized": BUILT_IN | UNMISTAKABLE | NOT_DYN | OF_UNIT;
    Any = "Any" in "any": BUILT_IN | UNMISTAKABLE | NOTHING;
    Clone = "Clone": BUILT_IN | UNMISTAKABLE | NOT_DYN | EITHER | NOTHING | TEXT | CURSOR | OF_UNIT;
    Copy = "Copy": UNMISTAKABLE | NOT_DYN | NOTHING | OF_UNIT;
    Default = "Default": BUILT_IN | UNMISTAKABLE | NOT_DYN | NOTHING | OF_UNIT;
    Debug = "Debug" in "fmt": BUILT_IN | UNMISTAKABLE | EITHER | NOTHING | TEXT | CURSOR | FILE | OF_UNIT;
    Display = "Display" in "fmt": DERIVED | EITHER | NOTHING | TEXT;
    Error = "Error" | "StdError" in "error": DERIVED | NOTHING;
    PartialEq = "PartialEq" in "cmp": COMPARISON | UNMISTAKABLE;
    Eq = "Eq" in "cmp": COMPARISON | UNMISTAKABLE;
    PartialOrd = "PartialOrd" in "cmp": COMPARISON | UNMISTAKABLE;
    Ord = "Ord" in "cmp": COMPARISON | UNMISTAKABLE;
    Hash = "Hash" in "hash": COMPARISON;
    ToString = "ToString": TEXT | NOTHING;
    ToSocketAddrs = "ToSocketAddrs" in "net": TEXT;
    FromStr = "FromStr" in "str": NOTHING | UNBOXED;

    Into = "Into": 0;
    TryInto = "TryInto": 0;
    AsRef = "AsRef": EITHER | NOTHING;
    AsMut = "AsMut": NOTHING;
    Borrow = "Borrow" | "BorrowMut" in "borrow": 0;
    Deref = "Deref" | "DerefMut" in "ops": NOTHING;
    Operator = "Add" | "Sub" | "Mul" | "Div" | "Rem" | "BitAnd" | "BitOr" | "BitXor" | "Shl" | "Shr"
        | "Neg" | "Not" | "Index" | "IndexMut" | "RangeBounds" in "ops": OPERATION;
    Assignment = "AddAssign" | "SubAssign" | "MulAssign" | "DivAssign" | "RemAssign" | "BitAndAssign"
        | "BitOrAssign" | "BitXorAssign" | "ShlAssign" | "ShrAssign" in "ops": NOTHING | UNBOXED;
    Building = "From" | "TryFrom" | "FromIterator" | "Extend" | "Sum" | "Product" in "convert" | "iter": OPERATION;
    ToOwned = "ToOwned" in "borrow": NOTHING | UNBOXED;
    BuildHasher = "BuildHasher" in "hash": NOTHING | UNBOXED;
    Hasher = "Hasher" in "hash": NOTHING | RARELY_BARE;
    Termination = "Termination" in "process": OPERATION;
    Pointer = "Pointer" in "fmt": NOTHING | RARELY_BARE;
    Notation = "LowerHex" | "UpperHex" | "LowerExp" | "UpperExp" | "Binary" | "Octal" in "fmt": NOTHING | UNBOXED;
    Descriptor = "AsFd" | "AsHandle" in "fd" | "io": FILE;
    RawDescriptor = "AsRawFd" | "IntoRawFd" | "FromRawFd" | "AsRawHandle" | "IntoRawHandle" | "FromRawHandle"
        | "IsTerminal" in "fd" | "io": FILE | UNBOXED;
    AsyncFn = "AsyncFn" | "AsyncFnMut" | "AsyncFnOnce": PRELUDE | NOT_DYN;
    Fn = "Fn": PRELUDE;
    FnMut = "FnMut": PRELUDE;
    FnOnce = "FnOnce": PRELUDE;

    Iterator = "Iterator": ITERATOR | EITHER | NOTHING | PRELUDE;
    IntoIterator = "IntoIterator": ITERATOR | EITHER | NOTHING;
    RichIterator = "DoubleEndedIterator" | "ExactSizeIterator" | "FusedIterator": ITERATOR | EITHER | NOTHING;
    Future = "Future": NOTHING | PINNED | PRELUDE;
    IntoFuture = "IntoFuture": NOTHING | UNBOXED;
    Read = "Read" in "io": EITHER | NOTHING | CURSOR | FILE;
    BufRead = "BufRead" in "io": NOTHING | CURSOR;
    Seek = "Seek" in "io": NOTHING | CURSOR | FILE;
    Write = "Write" in "io" | "fmt": NOTHING | CURSOR | FILE;

    Stream = "Stream": PINNED;
    FusedStream = "FusedStream": PINNED;
    Sink = "Sink": PINNED;
    AsyncRead = "AsyncRead": PINNED;
    AsyncWrite = "AsyncWrite": PINNED;
    AsyncBufRead = "AsyncBufRead": PINNED;
    AsyncSeek = "AsyncSeek": PINNED;
    Service = "Service": 0;
    Serialize = "Serialize": TEXT;
    Deserialize = "Deserialize": 0;
    DeserializeOwned = "DeserializeOwned": 0;

    Number = "u8" | "u16" | "u32" | "u64" | "u128" | "usize" | "i8" | "i16" | "i32" | "i64" | "i128" | "isize"
        | "f32" | "f64" | "bool" | "char" in "primitive": PRELUDE | OWNED | SEND;
    Str = "str" in "primitive": PRELUDE | OWNED | SEND;
    String = "String": PRELUDE | OWNED | SEND;
    Vec = "Vec": PRELUDE | OWNED;
    Box = "Box": PRELUDE | OWNED;
    Option = "Option": PRELUDE | OWNED;
    Result = "Result": OWNED;
    Poll = "Poll": OWNED;
    Arc = "Arc": OWNED;
    Rc = "Rc": OWNED;
    Pin = "Pin": OWNED;
    Container = "HashMap" | "HashSet" | "BTreeMap" | "BTreeSet" | "VecDeque": OWNED;
    Time = "Duration" | "Instant" | "SystemTime": OWNED;
    Path = "Path": OWNED;
    PathBuf = "PathBuf": OWNED | SEND;
    OsStr = "OsStr": 0;
    CStr = "CStr": 0;
    PhantomData = "PhantomData": 0;
    Cow = "Cow": 0;
    Formatter = "Formatter": 0;
    Arguments = "Arguments": 0;
    Lock = "Mutex" | "RwLock" | "RefCell": CELL;
    Cell = "Cell" | "UnsafeCell" | "OnceCell" | "OnceLock" | "RefMut" | "MutexGuard" | "RwLockWriteGuard"
        | "Sender" | "Receiver" | "IterMut" | "BoxStream" | "LocalBoxStream": CELL;
    BoxFuture = "BoxFuture": CELL;
    LocalBoxFuture = "LocalBoxFuture": CELL;
}

impl Known {
    /// The one rule: the path ends in the name, and a module before that is one that the table lists.
    pub fn of(path: &Path) -> Option<Known> {
        let last = path.segments.last()?;
        let (known, modules) = Known::named(&last.ident.to_string())?;
        if known.has(RARELY_BARE) && path.get_ident().is_some() {
            return None;
        }
        let is_listed = |module: &syn::Ident| module == "__m" || modules.iter().any(|listed| module == listed);
        (modules.is_empty() || module_of(path).is_none_or(is_listed)).then_some(known)
    }

    /// The owned form of an unsized type of std's.
    pub fn owned(self) -> Option<&'static str> {
        match self {
            Known::Str => Some("String"),
            Known::Path => Some("PathBuf"),
            Known::OsStr => Some("OsString"),
            Known::CStr => Some("CString"),
            _ => None,
        }
    }
}

/// `b` of `a::b::C`.
pub fn module_of(path: &Path) -> Option<&syn::Ident> {
    path.segments.iter().rev().nth(1).map(|segment| &segment.ident)
}

/// Whether the path starts at one of the standard crates, so that nothing is guessed.
pub fn is_rooted_in_std(path: &Path) -> bool {
    path.segments.len() > 1 && ["std", "core", "alloc", "__m"].iter().any(|root| path.segments[0].ident == root)
}

/// Whether its name ends in `Result`, which is all that a macro can know of an alias.
pub fn is_result(path: &Path) -> bool {
    path.segments.last().is_some_and(|last| last.ident.to_string().ends_with("Result"))
}
