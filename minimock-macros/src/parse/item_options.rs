//! The options on a trait, an `impl`, a module or a declaration in `mocks!`.

use proc_macro2::TokenStream;

use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Generics, Ident, Path, Result, Token, Type, WherePredicate};

use super::cfg;
use super::diagnostics::Diagnostics;
use super::listed_impl::ListedImpl;
use super::options::{ITEM_OPTIONS, MEMBER_OPTIONS, OptionParser, each_option, is_at_end};
use crate::runtime::{self, crate_path};

/// Each flag is stored as its token, so that an error can point at it.
#[derive(Clone, Debug, Default)]
pub struct ItemOptions {
    pub name: Option<Ident>,
    pub krate: Option<Path>,
    pub local: Option<Ident>,
    pub spy: Option<Ident>,
    pub in_place: Option<Ident>,
    pub loose: Option<Ident>,
    pub oldest_first: Option<Ident>,
    pub plain: Option<Ident>,
    pub json: Option<Ident>,
    pub types: Vec<TypeBinding>,
    pub consts: Vec<(Ident, Expr)>,
    pub impls: Vec<ListedImpl>,
    /// The traits that the user implements for the mock.
    pub manual: Vec<Ident>,
    pub predicates: Vec<WherePredicate>,
}

/// `type Iter<'a> = ..`
#[derive(Clone, Debug)]
pub struct TypeBinding {
    pub name: Ident,
    pub generics: Generics,
    pub ty: Type,
}

impl Parse for TypeBinding {
    fn parse(input: ParseStream) -> Result<Self> {
        let (name, generics) = (input.parse()?, input.parse()?);
        input.parse::<Token![=]>()?;
        Ok(TypeBinding {
            name,
            generics,
            ty: input.parse()?,
        })
    }
}

/// `name = value`
pub(super) fn assignment<T: Parse>(input: ParseStream) -> Result<(Ident, T)> {
    let name = input.parse()?;
    input.parse::<Token![=]>()?;
    Ok((name, input.parse()?))
}

impl OptionParser<'_> {
    pub(super) fn type_binding(&self, bindings: &mut Vec<TypeBinding>) -> Result<()> {
        let binding = self.parse_rest(TypeBinding::parse)?;
        check_is_new(&binding.name, bindings.iter().map(|it| &it.name))?;
        bindings.push(binding);
        Ok(())
    }

    pub(super) fn const_binding(&self, bindings: &mut Vec<(Ident, Expr)>) -> Result<()> {
        let (name, value) = self.parse_rest(assignment)?;
        check_is_new(&name, bindings.iter().map(|(name, _)| name))?;
        bindings.push((name, value));
        Ok(())
    }
}

fn names_in_parentheses(input: ParseStream) -> Result<Vec<Ident>> {
    let content;
    syn::parenthesized!(content in input);
    Ok(content
        .parse_terminated(Ident::parse, Token![,])?
        .into_iter()
        .collect())
}

fn check_is_new<'a>(name: &Ident, mut earlier: impl Iterator<Item = &'a Ident>) -> Result<()> {
    if earlier.any(|it| it == name) {
        return Err(Error::new(
            name.span(),
            format!("`{name}` is given twice: remove one"),
        ));
    }
    Ok(())
}

impl ItemOptions {
    pub fn read(tokens: TokenStream, diagnostics: &mut Diagnostics) -> Self {
        let mut options = Self::default();
        let read = each_option(tokens, ITEM_OPTIONS, |option| {
            match option.key.to_string().as_str() {
                "name" => option.value(&mut options.name, Ident::parse),
                "crate" => option.value(&mut options.krate, Path::parse_mod_style),
                "local" => option.flag(&mut options.local),
                "spy" => option.flag(&mut options.spy),
                "in_place" => option.flag(&mut options.in_place),
                "loose" => option.flag(&mut options.loose),
                "oldest_first" => option.flag(&mut options.oldest_first),
                "plain" => option.flag(&mut options.plain),
                "json" => option.json(&mut options.json),
                "type" => option.type_binding(&mut options.types),
                "const" => option.const_binding(&mut options.consts),
                "impl" => {
                    let block = ListedImpl::parse(option.input, diagnostics)?;
                    if cfg::is_enabled(&block.attrs, diagnostics) {
                        options.impls.push(block);
                    }
                    Ok(())
                }
                "manual" => option
                    .parse_rest(names_in_parentheses)
                    .map(|names| options.manual.extend(names)),
                "where" => predicates(&option, &mut options.predicates),
                _ => Err(option.unknown(MEMBER_OPTIONS, "on a method, not on the whole item")),
            }
        });
        diagnostics.errors.extend(read.err());
        options
    }

    pub fn krate(&self) -> TokenStream {
        crate_path(self.krate.as_ref())
    }

    /// The path of the module through which generated code reaches everything.
    pub fn runtime(&self) -> TokenStream {
        runtime::module_path(&self.krate())
    }
}

fn predicates(option: &OptionParser<'_>, found: &mut Vec<WherePredicate>) -> Result<()> {
    let input = option.input;
    found.push(option.parse_rest(WherePredicate::parse)?);
    while input.parse::<Option<Token![,]>>()?.is_some() && !is_at_end(input) {
        let start = input.span();
        let message = "`where` takes all that follows it: put other options before it, and write \
            bounds as `T: Clone`";
        found.push(input.parse().map_err(|_| Error::new(start, message))?);
    }
    Ok(())
}
