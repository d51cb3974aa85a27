//! What the project's types, functions and constants are declared as.

use std::collections::HashMap;

use syn::{Signature, Type};

/// An index into [`Declarations::types`].
pub type TypeId = usize;

/// Each entry has the index of the scope in which its types are written.
#[derive(Default)]
pub struct Declarations {
    pub types: Vec<TypeDeclaration>,
    pub functions: Vec<Function>,
    /// The type of each `const` and each `static`.
    pub constants: Vec<(usize, Type)>,
    pub impls: Vec<Impl>,
    /// For the name of each method, of a trait or a type, whether any of them may take `&mut self`.
    pub methods: HashMap<String, bool>,
}

pub struct TypeDeclaration {
    pub scope: usize,
    pub params: Vec<String>,
    pub shape: Shape,
    /// The last name of each trait that it derives, and of each of its other attributes.
    pub attributes: Vec<String>,
}

pub enum Shape {
    /// The name or the position of each field, and its type.
    Struct(Vec<(String, Type)>),
    /// The types of the fields of all variants.
    Enum(Vec<Type>),
    Alias(Box<Type>),
}

pub struct Function {
    pub scope: usize,
    pub signature: Signature,
}

pub struct Impl {
    pub scope: usize,
    pub params: Vec<String>,
    pub self_type: Type,
    pub trait_name: Option<String>,
    pub functions: Vec<Function>,
    /// The `Target` of an `impl Deref`.
    pub deref_target: Option<Type>,
}
