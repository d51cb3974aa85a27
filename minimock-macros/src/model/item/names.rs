//! Names that would clash.

use std::collections::HashMap;

use syn::Ident;
use syn::ext::IdentExt;

use crate::model::inherit::Source;
use crate::model::member::Method;
use crate::parse::Findings;
use crate::text::snake_case;

/// Gives the later of two members with the same name its trait's name as a prefix.
pub fn settle(methods: &mut [Method], sources: &[Source], findings: &mut Findings) {
    let (mut stems, mut fields): (HashMap<String, usize>, Vec<String>) = Default::default();
    for at in 0..methods.len() {
        let method = &methods[at];
        if let Some(earlier) = stems.get(&method.stem).map(|at| &methods[*at]).filter(|it| it.part == method.part) {
            if let Some(name) = method.function.options.name.as_ref().or(earlier.function.options.name.as_ref()) {
                findings.error(name, format!("another member's set-ups start with `{name}` too: choose another name"));
            }
        }
        let method = &mut methods[at];
        while stems.contains_key(&method.stem) {
            method.stem = format!("{}_{}", snake_case(&sources[method.part].owner), method.stem);
        }
        let mut field = method.field.unraw().to_string();
        if fields.contains(&field) {
            field.clone_from(&method.stem);
            while fields.contains(&field) {
                field.push('_');
            }
            method.field = Ident::new_raw(&field, method.field.span());
        }
        fields.push(field);
        stems.insert(method.stem.clone(), at);
    }
}
