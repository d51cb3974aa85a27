//! Resolves clashes between the names of members from different traits.

use std::collections::HashMap;

use syn::Ident;
use syn::ext::IdentExt;

use crate::model::inherit::ImplSource;
use crate::model::member::Method;
use crate::parse::Diagnostics;
use crate::text::snake_case;

/// Gives the later of two members with the same name its trait's name as a prefix.
pub fn resolve_clashes(
    methods: &mut [Method],
    sources: &[ImplSource],
    diagnostics: &mut Diagnostics,
) {
    let (mut stems, mut fields): (HashMap<String, usize>, Vec<String>) = Default::default();
    for at in 0..methods.len() {
        let method = &methods[at];
        if let Some(earlier) = stems
            .get(&method.names.stem)
            .map(|at| &methods[*at])
            .filter(|it| it.block == method.block)
        {
            if let Some(name) = method.function.options.name.as_ref().or(earlier
                .function
                .options
                .name
                .as_ref())
            {
                diagnostics.error(
                    name,
                    format!(
                        "another member's set-ups start with `{name}` too: choose another name"
                    ),
                );
            }
        }
        let method = &mut methods[at];
        while stems.contains_key(&method.names.stem) {
            method.names.stem = format!(
                "{}_{}",
                snake_case(&sources[method.block].target.owner),
                method.names.stem
            );
        }
        let mut field = method.names.field.unraw().to_string();
        if fields.contains(&field) {
            field.clone_from(&method.names.stem);
            while fields.contains(&field) {
                field.push('_');
            }
            method.names.field = Ident::new_raw(&field, method.names.field.span());
        }
        fields.push(field);
        stems.insert(method.names.stem.clone(), at);
    }
}
