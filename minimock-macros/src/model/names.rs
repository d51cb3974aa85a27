//! Names that would clash.

use syn::Ident;
use syn::ext::IdentExt;

use super::{Method, Part};
use crate::parse::Findings;
use crate::tokens::snake_case;

/// Gives the later of two members with the same name its trait's name as a prefix.
pub fn settle(methods: &mut [Method], parts: &[Part], findings: &mut Findings) {
    let (mut stems, mut fields) = (Vec::<String>::new(), Vec::<String>::new());
    for at in 0..methods.len() {
        if let Some(earlier) = stems.iter().position(|stem| *stem == methods[at].stem) {
            let given = methods[at].function.options.name.as_ref().or(methods[earlier].function.options.name.as_ref());
            if let Some(name) = given.filter(|_| methods[earlier].part == methods[at].part) {
                findings.error(name, format!("another member's set-ups start with `{name}` too: choose another name"));
            }
            let method = &mut methods[at];
            while stems.contains(&method.stem) {
                method.stem = format!("{}_{}", snake_case(&parts[method.part].owner), method.stem);
            }
        }
        let method = &mut methods[at];
        let mut field = method.field.unraw().to_string();
        if fields.contains(&field) {
            field.clone_from(&method.stem);
            while fields.contains(&field) {
                field.push('_');
            }
            method.field = Ident::new_raw(&field, method.field.span());
        }
        fields.push(field);
        stems.push(method.stem.clone());
    }
}
