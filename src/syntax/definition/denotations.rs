//! `(denotes sum)`: what an alternative means in an assertion.

use super::draft::Draft;
use super::merge::Merged;
use super::{Flaw, Flaws, all};
use crate::base::diagnostic::{counted, quoted};
use crate::kernel::language::{Denotation, Meaning, Production};

/// Records what the alternatives say that they denote.
pub fn record<'a>(draft: &mut Draft<'a>, merged: &Merged<'a>) -> Result<(), Flaws<'a>> {
    let alternatives = merged.sorts.values().flat_map(|sort| &sort.alternatives).chain(&merged.notations);
    all(alternatives.filter_map(|item| Some(record_one(draft, item.shape, item.denotes?)))).map(drop)
}

fn record_one<'a>(draft: &mut Draft<'a>, shape: &str, name: &'a str) -> Result<(), Flaw<'a>> {
    let unknown = || Flaw::unknown(name, "meaning", Denotation::all().map(|own| own.name));
    let denotation = Denotation::all().find(|own| own.name == name).ok_or_else(unknown)?;
    let mut productions = draft.own.iter().flat_map(|own| &own.productions).filter(|own| std::ptr::eq(own.1, shape));
    let only = productions.next().filter(|_| productions.next().is_none());
    let Some(production @ &Production { meaning: Meaning::Node(ctor), .. }) =
        only.map(|&(at, _)| &draft.grammar.productions[at])
    else {
        let flaw = Flaw::grammar(name, "only an alternative that is one operator can say what it denotes");
        return Err(flaw.help("a notation denotes what its meaning does"));
    };
    let (holes, operands) = (production.holes().count(), denotation.operands());
    let binder = draft.signature.ctor(ctor).binder.map(|binder| (binder.names, binder.scope));
    // A token alone may be the `r` of `e r e`.
    let is_between = production.parts.len() == 1 && operands == 2 && !denotation.binds();
    if !denotation.shape.is_empty() {
        if holes != operands && !is_between {
            let message = format!("{} has {}, not {holes}", quoted(name), counted(operands, "operand"));
            return Err(Flaw::grammar(name, message));
        } else if binder != denotation.binds().then_some((0, 0b10)) {
            let binds = if denotation.binds() { "its first hole in its second" } else { "no name" };
            return Err(Flaw::grammar(name, format!("{} binds {binds}", quoted(name))));
        }
    }
    if let Some((_, other)) = draft.grammar.denotations.iter().find(|own| own.0 == ctor && own.1 != denotation) {
        let message = format!("an alternative with the same tokens denotes {}", quoted(other.name));
        return Err(Flaw::grammar(name, message).help("the two build the same tree, so they have one meaning"));
    }
    draft.grammar.denotations.push((ctor, denotation));
    Ok(())
}
