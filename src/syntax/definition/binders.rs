//! The binders of an alternative.
//!
//! A constructor has one binder. So each further one, with the stretch of the alternative that holds its name
//! and its scope, becomes the one alternative of an implied sort, and a hole of that sort takes its place.

use std::ops::RangeInclusive;

use super::Flaw;
use super::draft::{Bystander, Draft, Shape, outline};
use super::items::AlternativeItem;
use crate::kernel::language::{Class, Meaning, Part};
use crate::kernel::term::{Binder, NameKind, Sort};

const IMPLIED: &str = "bound name with its scope";

impl<'a> Draft<'a> {
    pub fn binders(&self, item: &AlternativeItem<'a>, shape: &Shape<'a>) -> Result<Vec<Binder>, Flaw<'a>> {
        let mut binders: Vec<Binder> = Vec::new();
        for (names, scope) in &item.binds {
            let at = shape.hole(names)?;
            if self.name_kind(names).is_none() {
                return Err(Flaw::grammar(names, "only a name or a list of names can be bound"));
            } else if scope.contains(names) {
                return Err(Flaw::grammar(names, "a name cannot be bound in itself"));
            } else if binders.iter().any(|earlier| earlier.names == at) {
                return Err(Flaw::grammar(names, format!("`{names}` is bound twice"))
                    .help("list its holes together, as in `binds x in e1 e2`"));
            }
            let scope = scope.iter().try_fold(0, |bits, &hole| Ok::<u32, Flaw>(bits | 1 << shape.hole(hole)?))?;
            binders.push(Binder { names: at, scope });
        }
        Ok(binders)
    }

    /// The kind of name that a metavariable stands for, alone or in a list.
    fn name_kind(&self, metavariable: &str) -> Option<NameKind> {
        let class = |sort: Sort| self.own[sort.index()].class;
        let own = self.grammar.metavariable(metavariable).and_then(class);
        let element = if let Some(Class::List { element, .. }) = own { class(element) } else { own };
        if let Some(Class::Name(kind)) = element { Some(kind) } else { None }
    }

    /// Moves all binders but one out of the shape, and gives that one. A context has the stretches of the
    /// phrase that it becomes, whether or not it declares the binders.
    pub fn one_binder(
        &mut self,
        item: &AlternativeItem<'a>,
        shape: &mut Shape<'a>,
        is_context: bool,
    ) -> Result<Option<Binder>, Flaw<'a>> {
        let mut binders = self.binders(item, shape)?;
        if binders.len() > 1 && item.several.is_some() {
            return Err(Flaw::grammar(item.text, "`several` needs an alternative with one binder"));
        } else if is_context
            && binders.len() < 2
            && let Some(whole) = self.with_binders.get(&outline(&shape.parts))
        {
            binders.clone_from(whole);
        }
        // The order in which they are written must not change the tree.
        binders.sort_by_key(|binder| binder.names);
        while binders.len() > 1 {
            let Some(at) = binders.iter().position(|&binder| is_separable(shape, binder, &binders)) else {
                return Err(inseparable(item.text, "these binders cannot be taken one at a time".to_owned())
                    .help("all but one need a stretch with their name and scope, no other bound name, and no scope at either end of the alternative"));
            };
            let inner = binders.remove(at);
            self.separate(shape, inner, &mut binders)?;
        }
        Ok(binders.pop().filter(|_| !item.binds.is_empty()))
    }

    /// Puts a hole in the place of the binder's stretch, and renumbers the holes of the `others`.
    fn separate(&mut self, shape: &mut Shape<'a>, binder: Binder, others: &mut [Binder]) -> Result<(), Flaw<'a>> {
        let (holes, places) = (stretch(binder), places(shape));
        let (first, last) = (*holes.start(), *holes.end());
        for other in others {
            let name = shape.holes[other.names];
            if holes.clone().any(|at| other.covers(at)) {
                for at in holes.clone().filter(|&at| !other.covers(at) && at != binder.names) {
                    if let (Part::Hole(sort), Some(kind)) = (shape.parts[places[at]], self.name_kind(name)) {
                        self.bystanders.push(Bystander { hole: shape.holes[at], sort, name, kind });
                    }
                }
            }
            let renumbered = |at: usize| if at > last { at - (last - first) } else { at.min(first) };
            let covered = (0..places.len()).filter(|&at| other.covers(at));
            let scope = covered.fold(0, |bits, at| bits | 1 << renumbered(at));
            *other = Binder { names: renumbered(other.names), scope };
        }
        let parts = places[first]..=places[last];
        let mut inner = Shape {
            text: shape.text,
            parts: shape.parts[parts.clone()].to_vec(),
            spaced: shape.spaced[parts.clone()].to_vec(),
            holes: shape.holes[holes].to_vec(),
        };
        inner.spaced[0] = false;
        let sort = self.implied_sort(inner, Binder { names: binder.names - first, scope: binder.scope >> first })?;
        shape.parts.splice(parts, [Part::Hole(sort)]);
        shape.spaced.drain(places[first] + 1..=places[last]);
        shape.holes.drain(first + 1..=last);
        Ok(())
    }

    /// The sort whose one alternative is this. It is added if it is new.
    fn implied_sort(&mut self, shape: Shape<'a>, binder: Binder) -> Result<Sort, Flaw<'a>> {
        let meaning = Meaning::Node(self.shared_ctor(&shape.parts, Some(binder), false));
        for sort in self.grammar.phrase_sorts().filter(|&sort| self.grammar.sort(sort).name == IMPLIED) {
            let is_it = |&(at, _): &(usize, &str)| {
                self.grammar.productions[at].meaning == meaning && self.grammar.productions[at].parts == shape.parts
            };
            if self.own[sort.index()].productions.iter().any(is_it) {
                return Ok(sort);
            }
        }
        let sort = self.add_sort(IMPLIED, shape.text)?;
        self.add(sort, shape, meaning)?;
        Ok(sort)
    }

    /// Refuses a scope that has grown to take in a hole where its name could occur.
    pub fn check_bystanders(&self) -> Result<(), Flaw<'a>> {
        for &Bystander { hole, sort, name, kind } in &self.bystanders {
            if self.signature.holders[usize::from(kind.0)].contains(sort) {
                let message = format!("`{name}` cannot be bound in the scope of another binder but not in `{hole}`");
                return Err(inseparable(hole, message));
            }
        }
        Ok(())
    }
}

fn inseparable(text: &str, message: String) -> Flaw<'_> {
    Flaw::grammar(text, message).help(
        "give one binder a sort of its own, such as `c : Clause ::= x ⇒ e  (binds x in e, bare)`, and write `c` in its place",
    )
}

/// The holes from the first to the last of a binder's name and scope.
fn stretch(binder: Binder) -> RangeInclusive<usize> {
    let holes = binder.scope | 1 << binder.names;
    holes.trailing_zeros() as usize..=holes.ilog2() as usize
}

/// Where each hole is among the parts.
fn places(shape: &Shape) -> Vec<usize> {
    (0..shape.parts.len()).filter(|&at| matches!(shape.parts[at], Part::Hole(_))).collect()
}

/// A hole at either end must stay in the alternative, since precedence applies to it there.
fn is_separable(shape: &Shape, binder: Binder, all: &[Binder]) -> bool {
    let (holes, places) = (stretch(binder), places(shape));
    let is_at_end = |at: usize| places[at] == 0 || places[at] + 1 == shape.parts.len();
    !holes.clone().any(|at| binder.covers(at) && is_at_end(at))
        && all.iter().all(|other| other.names == binder.names || !holes.contains(&other.names))
}
