//! Works out what a written type is, and the types of its fields and functions.

use std::collections::HashMap;

use syn::{FnArg, ReturnType, Type, visit::Visit};

use super::project_index::{Index, Owner};
use crate::names::{Function, MockId, Namespace, ScopeId, Shape, Target, TypeId};
use crate::source::syntax::{segments, type_arguments, type_name, type_param_names};

/// A type, as far as it can be known without compiling. References are left out.
#[derive(Clone, PartialEq)]
pub enum Ty {
    Unknown,
    /// It has several declarations if they are under different `cfg`s.
    Mock(Vec<MockId>),
    /// mockall's context for the function of this name.
    Context(MockId, String),
    /// A struct or an enum of the project, with its type arguments.
    Declared(TypeId, Vec<Ty>),
    Tuple(Vec<Ty>),
    /// Any other type, by its last name. It is taken to contain its type arguments, as `Box`,
    /// `Mutex` and `Vec` do.
    Foreign(String, Vec<Ty>),
}

/// What `Self` and each type parameter stand for. A later entry hides an earlier one.
pub type TypeArguments = Vec<(String, Ty)>;

/// A function, with what the types in its signature stand for.
pub struct Callee<'a> {
    pub function: &'a Function,
    arguments: TypeArguments,
}

/// The types that need no import.
const BUILT_IN: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize str u8 u16 u32 u64 u128 \
    usize Box Option Result String Vec";

/// An alias cannot contain itself, but under different `cfg`s it may seem to.
const MAX_ALIASES: usize = 8;

impl Ty {
    /// This type and all that it contains, outermost first.
    pub fn layers(&self) -> Vec<&Ty> {
        let mut layers = vec![self];
        if let Ty::Foreign(_, contents) = self {
            layers.extend(contents.iter().flat_map(Ty::layers));
        }
        layers
    }

    /// The mock that it is or contains.
    pub fn mocks(&self) -> &[MockId] {
        for layer in self.layers() {
            if let Ty::Mock(mocks) = layer {
                return mocks;
            }
        }
        &[]
    }

    pub fn context(&self) -> Option<(MockId, &str)> {
        self.layers().into_iter().find_map(|layer| match layer {
            Ty::Context(mock, function) => Some((*mock, function.as_str())),
            _ => None,
        })
    }

    /// Whether it is certain that no mock of the project is behind it.
    pub fn is_foreign(&self) -> bool {
        self.layers()
            .iter()
            .all(|layer| matches!(layer, Ty::Foreign(..)))
    }

    pub fn has_foreign_mock(&self) -> bool {
        self.layers()
            .iter()
            .any(|layer| matches!(layer, Ty::Foreign(name, _) if name.starts_with("Mock")))
    }

    fn owners(&self) -> Vec<Owner> {
        match self {
            Ty::Mock(mocks) => mocks.iter().copied().map(Owner::Mock).collect(),
            Ty::Declared(id, _) => vec![Owner::Type(*id)],
            _ => Vec::new(),
        }
    }
}

fn bind(params: &[String], arguments: Vec<Ty>) -> TypeArguments {
    let arguments = arguments.into_iter().chain(std::iter::repeat(Ty::Unknown));
    params.iter().cloned().zip(arguments).collect()
}

fn without_references(ty: &Type) -> &Type {
    match ty {
        Type::Reference(it) => without_references(&it.elem),
        Type::Paren(it) => without_references(&it.elem),
        _ => ty,
    }
}

/// Where `declared` is one of the type parameters, notes that it stands for `actual`.
fn infer(arguments: &mut TypeArguments, declared: &Type, actual: Ty) {
    let name = type_name(without_references(declared));
    if let Some((_, ty @ Ty::Unknown)) = arguments.iter_mut().rfind(|(param, _)| *param == name) {
        *ty = actual;
    }
}

impl Index {
    pub fn resolve_type(&self, ty: &Type, scope: ScopeId, arguments: &TypeArguments) -> Ty {
        self.type_within(ty, scope, arguments, MAX_ALIASES)
    }

    fn type_within(
        &self,
        ty: &Type,
        scope: ScopeId,
        arguments: &TypeArguments,
        aliases: usize,
    ) -> Ty {
        let inner = |ty: &Type| self.type_within(ty, scope, arguments, aliases);
        match without_references(ty) {
            Type::Slice(it) => Ty::Foreign("[]".to_owned(), vec![inner(&it.elem)]),
            Type::Array(it) => Ty::Foreign("[]".to_owned(), vec![inner(&it.elem)]),
            Type::Tuple(it) => Ty::Tuple(it.elems.iter().map(inner).collect()),
            ty @ Type::Path(it) if it.qself.is_none() => {
                let given = type_arguments(ty).into_iter().map(inner).collect();
                self.path_within(&segments(&it.path), given, scope, arguments, aliases)
            }
            _ => Ty::Unknown,
        }
    }

    /// The type with this path, and the type arguments `given`.
    pub fn resolve_path(
        &self,
        path: &[String],
        given: Vec<Ty>,
        scope: ScopeId,
        arguments: &TypeArguments,
    ) -> Ty {
        self.path_within(path, given, scope, arguments, MAX_ALIASES)
    }

    fn path_within(
        &self,
        path: &[String],
        given: Vec<Ty>,
        scope: ScopeId,
        arguments: &TypeArguments,
        aliases: usize,
    ) -> Ty {
        let (Some(first), Some(last)) = (path.first(), path.last()) else {
            return Ty::Unknown;
        };
        if let Some((_, ty)) = arguments.iter().rfind(|(param, _)| param == first) {
            return if path.len() == 1 {
                ty.clone()
            } else {
                Ty::Unknown
            };
        }
        let targets = self.names.resolve(path, scope, Namespace::Type);
        if targets.is_empty() {
            let mocks = self.mocks_named(last, scope);
            if !mocks.is_empty() {
                return Ty::Mock(mocks);
            }
            let is_known = !given.is_empty()
                || last.starts_with("Mock")
                || BUILT_IN.split(' ').any(|it| it == last);
            return if is_known {
                Ty::Foreign(last.clone(), given)
            } else {
                Ty::Unknown
            };
        }
        let types: Vec<Ty> = targets
            .into_iter()
            .map(|target| self.type_of_target(target, given.clone(), aliases))
            .collect();
        // Expectations compile only under the conditions where the name stands for a mock.
        let mut mocks: Vec<MockId> = types
            .iter()
            .flat_map(Ty::owners)
            .filter_map(|owner| match owner {
                Owner::Mock(mock) => Some(mock),
                Owner::Type(_) => None,
            })
            .collect();
        mocks.sort_unstable();
        mocks.dedup();
        if !mocks.is_empty() {
            return Ty::Mock(mocks);
        }
        let preferred = types
            .iter()
            .find(|ty| !ty.mocks().is_empty() || ty.has_foreign_mock());
        preferred.unwrap_or(&types[0]).clone()
    }

    fn type_of_target(&self, target: Target, given: Vec<Ty>, aliases: usize) -> Ty {
        match target {
            Target::Mock(mock) => Ty::Mock(vec![mock]),
            Target::Context(mock, function) => Ty::Context(mock, function),
            Target::External(mut path) => Ty::Foreign(path.pop().unwrap_or_default(), given),
            Target::Type(id) => {
                let declaration = &self.names.declarations.types[id];
                match &declaration.shape {
                    Shape::Alias(_) if aliases == 0 => Ty::Unknown,
                    Shape::Alias(ty) => self.type_within(
                        ty,
                        declaration.scope,
                        &bind(&declaration.params, given),
                        aliases - 1,
                    ),
                    Shape::Struct(_) | Shape::Enum(_) => Ty::Declared(id, given),
                }
            }
            _ => Ty::Unknown,
        }
    }

    pub(super) fn impls_by_owner(&self) -> HashMap<Owner, Vec<usize>> {
        let mut impls: HashMap<Owner, Vec<usize>> = HashMap::new();
        for (id, block) in self.names.declarations.impls.iter().enumerate() {
            for owner in self
                .resolve_type(
                    &block.self_type,
                    block.scope,
                    &bind(&block.params, Vec::new()),
                )
                .owners()
            {
                impls.entry(owner).or_default().push(id);
            }
        }
        impls
    }

    /// The types of all fields, of all variants.
    pub(super) fn fields(&self, id: TypeId, given: &[Ty]) -> Vec<Ty> {
        let declaration = &self.names.declarations.types[id];
        let arguments = bind(&declaration.params, given.to_vec());
        let types = match &declaration.shape {
            Shape::Struct(fields) => fields.iter().map(|(_, ty)| ty).collect(),
            Shape::Enum(types) => types.iter().collect(),
            Shape::Alias(_) => Vec::new(),
        };
        types
            .into_iter()
            .map(|ty| self.resolve_type(ty, declaration.scope, &arguments))
            .collect()
    }

    fn declared_field(&self, id: TypeId, name: &str) -> Option<&Type> {
        let Shape::Struct(fields) = &self.names.declarations.types[id].shape else {
            return None;
        };
        fields
            .iter()
            .find(|(field, _)| field == name)
            .map(|(_, ty)| ty)
    }

    pub fn field(&self, ty: &Ty, name: &str) -> Ty {
        let found = ty.layers().into_iter().find_map(|layer| match layer {
            Ty::Tuple(elements) => elements.get(name.parse::<usize>().ok()?).cloned(),
            Ty::Declared(id, given) => {
                let declaration = &self.names.declarations.types[*id];
                Some(self.resolve_type(
                    self.declared_field(*id, name)?,
                    declaration.scope,
                    &bind(&declaration.params, given.clone()),
                ))
            }
            _ => None,
        });
        found.unwrap_or(Ty::Unknown)
    }

    /// The type of a struct whose fields are given values of these types.
    pub fn with_fields(&self, ty: Ty, fields: Vec<(String, Ty)>) -> Ty {
        let Ty::Declared(id, given) = ty else {
            return ty;
        };
        let mut arguments = bind(&self.names.declarations.types[id].params, given);
        for (name, actual) in fields {
            if let Some(declared) = self.declared_field(id, &name) {
                infer(&mut arguments, declared, actual);
            }
        }
        Ty::Declared(id, arguments.into_iter().map(|(_, ty)| ty).collect())
    }

    /// The function of this name that the user has written for the type, or for one that it
    /// contains.
    pub fn function_of(&self, ty: &Ty, name: &str) -> Option<Callee<'_>> {
        for layer in ty.layers() {
            for block in layer
                .owners()
                .into_iter()
                .flat_map(|owner| self.impls_of(owner))
            {
                let Some(function) = block.functions.iter().find(|it| it.signature.ident == name)
                else {
                    continue;
                };
                let mut arguments = bind(&block.params, Vec::new());
                if let Ty::Declared(_, given) = layer {
                    for (declared, actual) in
                        type_arguments(&block.self_type).into_iter().zip(given)
                    {
                        infer(&mut arguments, declared, actual.clone());
                    }
                }
                return Some(Callee::new(
                    function,
                    arguments,
                    Some(&block.self_type),
                    self,
                ));
            }
        }
        None
    }

    /// The mocks whose methods a value of this type has, also through a `Deref` of the user's.
    pub fn mocks_behind(&self, ty: &Ty) -> Vec<MockId> {
        let mut mocks = ty.mocks().to_vec();
        for block in ty
            .layers()
            .into_iter()
            .flat_map(Ty::owners)
            .flat_map(|owner| self.impls_of(owner))
        {
            if let Some(target) = &block.deref_target {
                mocks.extend(
                    self.resolve_type(target, block.scope, &bind(&block.params, Vec::new()))
                        .mocks(),
                );
            }
        }
        mocks
    }

    pub fn free_function(&self, id: usize) -> Callee<'_> {
        Callee::new(
            &self.names.declarations.functions[id],
            Vec::new(),
            None,
            self,
        )
    }
}

impl<'a> Callee<'a> {
    fn new(
        function: &'a Function,
        mut arguments: TypeArguments,
        self_type: Option<&Type>,
        index: &Index,
    ) -> Self {
        if let Some(ty) = self_type {
            arguments.push((
                "Self".to_owned(),
                index.resolve_type(ty, function.scope, &arguments),
            ));
        }
        arguments.extend(bind(
            &type_param_names(&function.signature.generics),
            Vec::new(),
        ));
        Callee {
            function,
            arguments,
        }
    }

    /// What it returns for arguments of these types, which do not include `self`.
    pub fn output(mut self, given: Vec<Ty>, index: &Index) -> Ty {
        let signature = &self.function.signature;
        let params = signature.inputs.iter().filter_map(|input| match input {
            FnArg::Typed(it) => Some(&*it.ty),
            FnArg::Receiver(_) => None,
        });
        for (declared, actual) in params.zip(given) {
            infer(&mut self.arguments, declared, actual);
        }
        match &signature.output {
            ReturnType::Type(_, ty) => index.resolve_type(ty, self.function.scope, &self.arguments),
            ReturnType::Default => Ty::Tuple(Vec::new()),
        }
    }

    /// The types that it passes to a closure, if it takes just one.
    pub fn closure_inputs(&self, index: &Index) -> Vec<Ty> {
        let mut closures = Closures(Vec::new());
        closures.visit_signature(&self.function.signature);
        let [closure] = closures.0[..] else {
            return Vec::new();
        };
        closure
            .inputs
            .iter()
            .map(|input| index.resolve_type(&input.ty, self.function.scope, &self.arguments))
            .collect()
    }
}

/// Finds each `Fn(A, B)`.
struct Closures<'a>(Vec<&'a syn::ParenthesizedGenericArguments>);

impl<'a> Visit<'a> for Closures<'a> {
    fn visit_parenthesized_generic_arguments(
        &mut self,
        arguments: &'a syn::ParenthesizedGenericArguments,
    ) {
        self.0.push(arguments);
    }
}
