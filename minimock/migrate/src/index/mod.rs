//! The project's mocks with their signatures, and the types through which tests reach them.

mod collect;
mod conditions;
pub mod declaration;
mod mock;
mod project_index;
mod signature;
mod types;
mod value_types;

pub use self::conditions::Conditions;
pub use self::mock::MethodId;
pub use self::project_index::Index;
pub use self::signature::{Output, OutputKind, Param, ParamKind, Receiver, Signature};
pub use self::types::{Callee, Ty, TypeArguments};
