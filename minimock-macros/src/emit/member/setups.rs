//! Adds all the set-ups of one method to the config.

use super::emitter::MethodEmitter;
use super::setup_kinds::kinds_of;
use super::writer::{ConfigItems, SetupWriter};

/// The usual set-ups of an ordinary method are left to the runtime's `usual_setups!`. This crate
/// writes all the others.
pub fn setups(member: &MethodEmitter<'_>, items: &mut ConfigItems) {
    let mut kinds = kinds_of(member.method).peekable();
    if kinds.peek().is_none() {
        return;
    }
    let writer = SetupWriter::new(member);
    let is_ordinary = member.is_ordinary();
    let (usual, others): (Vec<_>, Vec<_>) = kinds.partition(|kind| is_ordinary && kind.is_usual());
    if !usual.is_empty() {
        items.usual.push(writer.usual_setups(&usual));
    }
    for kind in others {
        let name = writer.name_of(kind.suffix);
        let setup = (kind.code)(&writer);
        writer.write(items, &name, &(kind.doc)(&writer.text), &setup);
        if let Some(ending) = &setup.rule_ending {
            writer.write_rule_ending(items, ending, &name, &setup);
        }
    }
}
