//! The sorts of evaluation contexts, and what each alternative becomes when its hole is filled.

use super::Flaw;

use super::draft::{Draft, Hole};
use crate::kernel::language::{Class, Grammar, Meaning, Part, Production};
use crate::kernel::term::{Ctor, Signature, Sort};

/// One sort of contexts.
#[derive(Clone)]
pub struct ContextSort {
    pub sort: Sort,
    /// The sort of what fills the hole, and of the filled context.
    pub filling: Sort,

    pub hole: Ctor,
    pub frames: Vec<Frame>,
    /// Its hidden judgement, once a rule has needed that.
    pub plug: Option<Ctor>,
}

/// An alternative other than the hole.
#[derive(Clone)]
pub struct Frame {
    pub ctor: Ctor,
    pub holes: Vec<Sort>,
    /// Which of them is the inner context.
    pub inner: usize,
    /// The constructor of the phrase that it becomes when that is filled.
    pub filled: Ctor,
    /// Set if the inner context stands between two lists, to the sort of the one list that they become.
    pub list: Option<Sort>,
}

/// Makes contexts group as the phrases that they become do. An alternative with no level takes that phrase's.
pub fn relate(draft: &mut Draft) {
    let Draft { holes, own, grammar, signature, .. } = draft;
    for hole in holes {
        signature.contexts.push((hole.context, hole.filling));
        for &(frame, _) in &own[hole.context.index()].productions {
            let tokens = |at: usize| {
                grammar.productions[at]
                    .parts
                    .iter()
                    .map(|&part| Some(part).filter(|part| matches!(part, Part::Token(_))))
            };
            let whole =
                own[hole.filling.index()].productions.iter().find(|&&(whole, _)| tokens(whole).eq(tokens(frame)));
            let level = whole.and_then(|&(whole, _)| grammar.productions[whole].precedence);
            grammar.productions[frame].precedence = grammar.productions[frame].precedence.or(level);
        }
    }
}

pub fn context_sort<'a>(grammar: &Grammar, signature: &Signature, hole: &Hole<'a>) -> Result<ContextSort, Flaw<'a>> {
    let nodes = |sort: Sort| {
        let productions = grammar.sort(sort).alternatives.iter().map(|own| &grammar.productions[own.production]);
        productions.filter_map(|own| if let Meaning::Node(ctor) = own.meaning { Some((ctor, own)) } else { None })
    };
    let frames: Vec<(Ctor, &Production)> = nodes(hole.context).filter(|&(ctor, _)| ctor != hole.ctor).collect();
    let shown = |production: &Production| {
        let parts = production.parts.iter().map(|&part| match part {
            Part::Token(token) => grammar.token(token).text(),
            Part::Hole(sort) => grammar.sort(sort).stems.first().map_or("_", String::as_str),
        });
        parts.collect::<Vec<_>>().join(" ")
    };
    // The context's alternative, with a phrase of `result` for the inner context, is one of that sort's.
    let becomes = |frame: &[Part], whole: &Production| {
        frame.len() == whole.parts.len()
            && frame.iter().zip(&whole.parts).all(|pair| match pair {
                (&Part::Hole(own), &Part::Hole(wide)) => {
                    signature.includes(wide, if own == hole.context { hole.filling } else { own })
                }
                (own, other) => own == other,
            })
    };
    // The same for `vs, E, es`, which becomes one list.
    let joins = |frame: &Production, whole: &Production| {
        let at = frame.parts.iter().position(|&part| part == Part::Hole(hole.context))?.checked_sub(2)?;
        let &[Part::Hole(before), Part::Token(first), _, Part::Token(second), Part::Hole(after)] =
            frame.parts.get(at..at + 5)?
        else {
            return None;
        };
        let &Part::Hole(list) = whole.parts.get(at)? else { return None };
        let [Class::List { element, separator, .. }] = grammar.sort(list).classes[..] else { return None };
        let fits = [first, second].map(Some) == [separator; 2]
            && signature.includes(element, hole.filling)
            && signature.includes(list, before);
        (fits && becomes(&[&frame.parts[..at], &[Part::Hole(after)], &frame.parts[at + 5..]].concat(), whole))
            .then_some(list)
    };
    let mut context =
        ContextSort { sort: hole.context, filling: hole.filling, hole: hole.ctor, frames: Vec::new(), plug: None };
    for (ctor, frame) in frames {
        let holes: Vec<Sort> = frame.holes().collect();
        let refusal = |why: String| Flaw::grammar(hole.text, format!("the context `{}` {why}", shown(frame)));
        let [inner] = (0..holes.len()).filter(|&at| holes[at] == hole.context).collect::<Vec<_>>()[..] else {
            return Err(refusal("must have exactly one context inside it".to_owned()));
        };
        if signature.ctor(ctor).binder.is_some_and(|binder| binder.covers(inner)) {
            return Err(refusal("binds a name over its hole".to_owned())
                .help("leave out `binds` here: filling a hole captures, so the name matters"));
        }
        let plain =
            nodes(hole.filling).find(|(_, whole)| becomes(&frame.parts, whole)).map(|(filled, _)| (filled, None));
        let joined = || nodes(hole.filling).find_map(|(filled, whole)| Some((filled, Some(joins(frame, whole)?))));
        let Some((filled, list)) = plain.or_else(joined) else {
            return Err(refusal(format!("is not {} once its hole is filled", grammar.describe(hole.filling))));
        };
        context.frames.push(Frame { ctor, holes, inner, filled, list });
    }
    Ok(context)
}
