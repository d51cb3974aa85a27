//! The table of recognised names, with flags that describe each.

use std::collections::HashMap;
use std::sync::LazyLock;

use syn::Path;

use crate::tokens::ident;

/// An auto trait.
pub const AUTO: u32 = 1;
/// A trait that every mock implements.
pub const BUILT_IN: u32 = 1 << 1;
/// A trait that a mock can implement without any set-up.
pub const DERIVED: u32 = 1 << 2;
/// A supertrait whose bare name is assumed to be std's, without a check for `#[mock]`.
pub const ASSUMED_STD: u32 = 1 << 3;
/// A trait that is not dyn-compatible.
pub const NOT_DYN: u32 = 1 << 4;
pub const ITERATOR: u32 = 1 << 5;
/// A trait that the runtime's `Either` implements.
pub const IMPL_EITHER: u32 = 1 << 6;
/// A trait that the runtime's `Uninhabited` implements.
pub const IMPL_UNINHABITED: u32 = 1 << 7;
/// A trait that `String` implements.
pub const IMPL_STRING: u32 = 1 << 8;
/// A trait that `Cursor<Vec<u8>>` implements.
pub const IMPL_CURSOR: u32 = 1 << 9;
/// A trait that `Pin<Box<dyn Trait>>` implements, and `Box<dyn Trait>` does not.
pub const NEEDS_PIN: u32 = 1 << 10;
/// A trait that `()` implements.
pub const IMPL_UNIT: u32 = 1 << 11;
/// A name that needs no import.
pub const PRELUDE: u32 = 1 << 12;
/// A type that is not an alias, and puts no bounds on its arguments.
pub const NOT_ALIAS: u32 = 1 << 13;
/// A type that is invariant in its argument.
pub const INVARIANT: u32 = 1 << 14;
/// A type that is `Send`.
pub const SEND: u32 = 1 << 15;
/// A trait that `Box<dyn Trait>` does not implement.
pub const NO_BOX_IMPL: u32 = 1 << 16;
/// A trait that `File` implements.
pub const IMPL_FILE: u32 = 1 << 17;
/// A name that is more likely the user's, unless it has a module or generic arguments.
const RARELY_BARE: u32 = 1 << 18;

/// A trait or a derive macro in std's prelude. An import cannot choose between such a name and one
/// that a macro has declared.
pub const PRELUDE_TRAIT: u32 = 1 << 19;

const MARKER: u32 = AUTO | BUILT_IN | ASSUMED_STD | IMPL_UNIT;
const ITERATION: u32 = ITERATOR | IMPL_EITHER | IMPL_UNINHABITED;
const OPERATION: u32 = IMPL_UNINHABITED | NO_BOX_IMPL | RARELY_BARE;
const COMPARISON: u32 = DERIVED | NOT_DYN | IMPL_UNINHABITED | IMPL_UNIT | PRELUDE_TRAIT;

macro_rules! table {
    ($($variant:ident = $($name:literal)|+ $(in $($module:literal)|+)?: $flags:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum KnownName {
            $($variant,)*
        }

        /// Each entry with its names, and the modules that it may be in. An empty list means any
        /// module.
        const ENTRIES: &[(KnownName, &[&str], &[&str])] =
            &[$((KnownName::$variant, &[$($name),+], &[$($($module),+)?]),)*];

        impl KnownName {
            /// Whether it has any of these flags.
            pub fn has(self, flags: u32) -> bool {
                flags & match self {
                    $(KnownName::$variant => $flags,)*
                } != 0
            }
        }
    };
}

table! {
    Send = "Send": MARKER | PRELUDE | PRELUDE_TRAIT;
    Sync = "Sync": MARKER | PRELUDE | PRELUDE_TRAIT;
    Unpin = "Unpin": MARKER | PRELUDE | PRELUDE_TRAIT;
    UnwindSafe = "UnwindSafe" | "RefUnwindSafe": MARKER;
    Sized = "Sized": BUILT_IN | ASSUMED_STD | NOT_DYN | IMPL_UNIT | PRELUDE_TRAIT;
    Any = "Any" in "any": BUILT_IN | ASSUMED_STD | IMPL_UNINHABITED;
    Clone = "Clone": BUILT_IN | ASSUMED_STD | NOT_DYN | PRELUDE_TRAIT
        | IMPL_EITHER | IMPL_UNINHABITED | IMPL_STRING | IMPL_CURSOR | IMPL_UNIT;
    Copy = "Copy": ASSUMED_STD | NOT_DYN | IMPL_UNINHABITED | IMPL_UNIT | PRELUDE_TRAIT;
    Default = "Default": BUILT_IN | ASSUMED_STD | NOT_DYN | PRELUDE_TRAIT
        | IMPL_UNINHABITED | IMPL_UNIT;
    Drop = "Drop" in "ops": PRELUDE_TRAIT | RARELY_BARE;
    Debug = "Debug" in "fmt": BUILT_IN | ASSUMED_STD
        | IMPL_EITHER | IMPL_UNINHABITED | IMPL_STRING | IMPL_CURSOR | IMPL_FILE | IMPL_UNIT;
    Display = "Display" in "fmt": DERIVED | IMPL_EITHER | IMPL_UNINHABITED | IMPL_STRING;
    Error = "Error" | "StdError" in "error": DERIVED | IMPL_UNINHABITED;
    PartialEq = "PartialEq" in "cmp": COMPARISON | ASSUMED_STD;
    Eq = "Eq" in "cmp": COMPARISON | ASSUMED_STD;
    PartialOrd = "PartialOrd" in "cmp": COMPARISON | ASSUMED_STD;
    Ord = "Ord" in "cmp": COMPARISON | ASSUMED_STD;
    Hash = "Hash" in "hash": COMPARISON;
    ToString = "ToString": IMPL_STRING | IMPL_UNINHABITED | PRELUDE_TRAIT;
    ToSocketAddrs = "ToSocketAddrs" in "net": IMPL_STRING;
    FromStr = "FromStr" in "str": IMPL_UNINHABITED | NO_BOX_IMPL;

    Into = "Into": PRELUDE_TRAIT;
    TryInto = "TryInto": PRELUDE_TRAIT;
    AsRef = "AsRef": IMPL_EITHER | IMPL_UNINHABITED | PRELUDE_TRAIT;
    AsMut = "AsMut": IMPL_UNINHABITED | PRELUDE_TRAIT;
    Borrow = "Borrow" | "BorrowMut" in "borrow": 0;
    Deref = "Deref" | "DerefMut" in "ops": IMPL_UNINHABITED;
    Operator = "Add" | "Sub" | "Mul" | "Div" | "Rem" | "BitAnd" | "BitOr" | "BitXor" | "Shl" | "Shr"
        | "Neg" | "Not" | "Index" | "IndexMut" | "RangeBounds" in "ops": OPERATION;
    Assignment = "AddAssign" | "SubAssign" | "MulAssign" | "DivAssign" | "RemAssign"
        | "BitAndAssign"
        | "BitOrAssign" | "BitXorAssign" | "ShlAssign" | "ShrAssign" in "ops": IMPL_UNINHABITED
            | NO_BOX_IMPL;
    Construction = "From" | "TryFrom" | "FromIterator" | "Extend" in "convert" | "iter":
        OPERATION | PRELUDE_TRAIT;
    Aggregation = "Sum" | "Product" in "iter": OPERATION;
    ToOwned = "ToOwned" in "borrow": IMPL_UNINHABITED | NO_BOX_IMPL | PRELUDE_TRAIT;
    BuildHasher = "BuildHasher" in "hash": IMPL_UNINHABITED | NO_BOX_IMPL;
    Hasher = "Hasher" in "hash": IMPL_UNINHABITED | RARELY_BARE;
    Termination = "Termination" in "process": OPERATION;
    Pointer = "Pointer" in "fmt": IMPL_UNINHABITED | RARELY_BARE;
    Notation = "LowerHex" | "UpperHex" | "LowerExp" | "UpperExp" | "Binary"
        | "Octal" in "fmt": IMPL_UNINHABITED | NO_BOX_IMPL;
    Descriptor = "AsFd" | "AsHandle" in "fd" | "io": IMPL_FILE;
    RawDescriptor = "AsRawFd" | "IntoRawFd" | "FromRawFd" | "AsRawHandle" | "IntoRawHandle"
        | "FromRawHandle"
        | "IsTerminal" in "fd" | "io": IMPL_FILE | NO_BOX_IMPL;
    AsyncFn = "AsyncFn" | "AsyncFnMut" | "AsyncFnOnce": PRELUDE | NOT_DYN;
    Fn = "Fn": PRELUDE;
    FnMut = "FnMut": PRELUDE;
    FnOnce = "FnOnce": PRELUDE;

    Iterator = "Iterator": ITERATION | PRELUDE | PRELUDE_TRAIT;
    IntoIterator = "IntoIterator": ITERATION | PRELUDE_TRAIT;
    RichIterator = "DoubleEndedIterator" | "ExactSizeIterator": ITERATION | PRELUDE_TRAIT;
    FusedIterator = "FusedIterator": ITERATION;
    Future = "Future": IMPL_UNINHABITED | NEEDS_PIN | PRELUDE | PRELUDE_TRAIT;
    IntoFuture = "IntoFuture": IMPL_UNINHABITED | NO_BOX_IMPL | PRELUDE_TRAIT;
    Read = "Read" in "io": IMPL_EITHER | IMPL_UNINHABITED | IMPL_CURSOR | IMPL_FILE;
    BufRead = "BufRead" in "io": IMPL_UNINHABITED | IMPL_CURSOR;
    Seek = "Seek" in "io": IMPL_UNINHABITED | IMPL_CURSOR | IMPL_FILE;
    Write = "Write" in "io" | "fmt": IMPL_UNINHABITED | IMPL_CURSOR | IMPL_FILE;

    Stream = "Stream": NEEDS_PIN;
    FusedStream = "FusedStream": NEEDS_PIN;
    TryStream = "TryStream": NEEDS_PIN;
    TryFuture = "TryFuture": NEEDS_PIN;
    FusedFuture = "FusedFuture": NEEDS_PIN;
    Sink = "Sink": NEEDS_PIN;
    AsyncRead = "AsyncRead": NEEDS_PIN;
    AsyncWrite = "AsyncWrite": NEEDS_PIN;
    AsyncBufRead = "AsyncBufRead": NEEDS_PIN;
    AsyncSeek = "AsyncSeek": NEEDS_PIN;
    Service = "Service": 0;
    Serialize = "Serialize": IMPL_STRING;
    Deserialize = "Deserialize": 0;
    DeserializeOwned = "DeserializeOwned": 0;

    Number = "u8" | "u16" | "u32" | "u64" | "u128" | "usize" | "i8" | "i16" | "i32" | "i64"
        | "i128" | "isize"
        | "f32" | "f64" | "bool" | "char" in "primitive": PRELUDE | NOT_ALIAS | SEND;
    Str = "str" in "primitive": PRELUDE | NOT_ALIAS | SEND;
    String = "String": PRELUDE | NOT_ALIAS | SEND;
    Vec = "Vec": PRELUDE | NOT_ALIAS;
    Box = "Box": PRELUDE | NOT_ALIAS;
    Option = "Option": PRELUDE | NOT_ALIAS;
    Result = "Result": NOT_ALIAS;
    Poll = "Poll": NOT_ALIAS;
    Arc = "Arc": NOT_ALIAS;
    Rc = "Rc": NOT_ALIAS;
    Pin = "Pin": NOT_ALIAS;
    Container = "HashMap" | "HashSet" | "BTreeMap" | "BTreeSet" | "VecDeque": NOT_ALIAS;
    Time = "Duration" | "Instant" | "SystemTime": NOT_ALIAS;
    Path = "Path": NOT_ALIAS;
    PathBuf = "PathBuf": NOT_ALIAS | SEND;
    OsStr = "OsStr": 0;
    CStr = "CStr": 0;
    PhantomData = "PhantomData": 0;
    Cow = "Cow": 0;
    Formatter = "Formatter": 0;
    Arguments = "Arguments": 0;
    Lock = "Mutex" | "RwLock" | "RefCell": INVARIANT;
    Cell = "Cell" | "UnsafeCell" | "OnceCell" | "OnceLock" | "RefMut" | "MutexGuard"
        | "RwLockWriteGuard"
        | "Sender" | "Receiver" | "IterMut" | "BoxStream" | "LocalBoxStream": INVARIANT;
    BoxFuture = "BoxFuture": INVARIANT;
    LocalBoxFuture = "LocalBoxFuture": INVARIANT;
}

static BY_NAME: LazyLock<HashMap<&str, (KnownName, &[&str])>> = LazyLock::new(|| {
    ENTRIES
        .iter()
        .flat_map(|&(known, names, modules)| {
            names.iter().map(move |name| (*name, (known, modules)))
        })
        .collect()
});

impl KnownName {
    /// Looks up a path by its last segment. If the table lists modules for that name, the path's
    /// module must be one of them.
    pub fn of(path: &Path) -> Option<KnownName> {
        let last = path.segments.last()?;
        let (known, modules) = *BY_NAME.get(last.ident.to_string().as_str())?;
        if known.has(RARELY_BARE) && path.get_ident().is_some() {
            return None;
        }
        let is_in_modules = |module: &syn::Ident| {
            module == crate::runtime::ALIAS || modules.iter().any(|listed| module == listed)
        };
        (modules.is_empty() || module_of(path).is_none_or(is_in_modules)).then_some(known)
    }

    /// The owned form of an unsized type of std's.
    pub fn owned(self) -> Option<&'static str> {
        match self {
            KnownName::Str => Some("String"),
            KnownName::Path => Some("PathBuf"),
            KnownName::OsStr => Some("OsString"),
            KnownName::CStr => Some("CString"),
            _ => None,
        }
    }
}

/// The module of std in which a supertrait's bound, such as `Debug`, is assumed to be.
pub fn assumed_std_module(name: &syn::Ident) -> Option<syn::Ident> {
    match KnownName::of(&name.clone().into())? {
        KnownName::Debug => Some(ident("fmt")),
        KnownName::Future => Some(ident("future")),
        _ => None,
    }
}

/// Whether std's prelude has a trait or a derive macro of this name.
pub fn is_prelude_trait(name: &syn::Ident) -> bool {
    BY_NAME
        .get(name.to_string().as_str())
        .is_some_and(|(known, _)| known.has(PRELUDE_TRAIT))
}

/// `b` of `a::b::C`.
pub fn module_of(path: &Path) -> Option<&syn::Ident> {
    path.segments
        .iter()
        .rev()
        .nth(1)
        .map(|segment| &segment.ident)
}

/// Whether the path starts at one of the standard crates, so that nothing is guessed.
pub fn is_rooted_in_std(path: &Path) -> bool {
    path.segments.len() > 1
        && ["std", "core", "alloc", crate::runtime::ALIAS]
            .iter()
            .any(|root| path.segments[0].ident == root)
}

/// Whether the path's name ends in `Result`. A macro cannot see what an alias stands for.
pub fn is_result(path: &Path) -> bool {
    path.segments
        .last()
        .is_some_and(|last| last.ident.to_string().ends_with("Result"))
}

/// Whether a type of this name is far more likely to be std's than the user's own.
pub fn is_std_type(name: &syn::Ident) -> bool {
    const OTHERS: [&str; 16] = [
        "BinaryHeap",
        "CString",
        "Cell",
        "Cow",
        "CStr",
        "IpAddr",
        "Ipv4Addr",
        "Ipv6Addr",
        "Mutex",
        "OsStr",
        "OsString",
        "RefCell",
        "RwLock",
        "SocketAddr",
        "TcpStream",
        "UdpSocket",
    ];
    KnownName::of(&name.clone().into()).is_some_and(|known| known.has(NOT_ALIAS))
        || OTHERS.iter().any(|other| name == other)
}
