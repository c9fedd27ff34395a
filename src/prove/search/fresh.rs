//! New names, for a rule that says only which names will not do, as `l ∉ dom(s)` does.
//!
//! Rules cannot tell apart two names that they have not met: swapping them all through a derivation gives
//! another. So it is enough to try each name that is *known*, because the goal, a fact or a rule has it,
//! each that the attempt holds, and one more. That one stands for all the others, and a table then has its
//! answers up to a swap of names that are neither known nor in its goal. This is all that an attempt needs
//! of the table, unless it holds such a name itself: see [`NewNames::may_clash`].

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::attempt::Attempt;
use super::invent;
use crate::kernel::language::{Class, Expr, Op, Test};
use crate::kernel::term::{Head, NameKind, Term, Terms, deeper};
use crate::kernel::{Kernel, Theorem};

/// An unknown name that a side condition wants to be new.
pub struct Request {
    pub unknown: u32,
    kind: NameKind,
    /// Names that the condition certainly refuses.
    taken: FxHashSet<Term>,
}

impl Request {
    /// The first that an attempt's rule makes. A condition that holds of every name, as `l ∉ dom([])` does,
    /// makes one too, or no later name could be seen to differ from this one.
    pub fn of(kernel: &mut Kernel, attempt: &Attempt) -> Option<Request> {
        let (language, rule) = (kernel.language, kernel.language.rule(attempt.rule));
        let tests = rule.conditions.iter().rev().map(|condition| &condition.test);
        let mut pending: Vec<&Expr> =
            tests.filter_map(|test| if let Test::Holds(expr) = test { Some(expr) } else { None }).collect();
        while let Some(expr) = pending.pop() {
            match expr {
                Expr::Op(Op::And, operands) => pending.extend(operands),
                Expr::Op(Op::Not, operands) => {
                    let [Expr::Op(op @ (Op::Member | Op::IsFree), operands)] = &operands[..] else { continue };
                    let [Expr::Phrase(name), whole] = &operands[..] else { continue };
                    let name = attempt.unifier.resolve(kernel.terms, *name);
                    let Head::Var(unknown, sort) = kernel.terms.head(name) else { continue };
                    let info = language.grammar.sort(sort);
                    let (&[Class::Name(kind)], []) = (&info.classes[..], &info.alternatives[..]) else { continue };
                    let taken = match kernel.evaluate(whole, &attempt.bindings(rule)) {
                        Ok(set) if *op == Op::Member && kernel.terms.head(set) == Head::Set => kernel.terms.args(set),
                        _ => &[],
                    };
                    return Some(Request { unknown, kind, taken: taken.iter().copied().collect() });
                }
                _ => {}
            }
        }
        None
    }
}

/// What one search knows of names, once it has had to pick one.
pub struct NewNames {
    known: IndexSet<Term>,
    /// The names that only the goal's results have, in the order in which a program would count them.
    wanted: Vec<Term>,
    /// The kinds that have been picked.
    kinds: Vec<NameKind>,
    /// Whether the goal or a fact has an arbitrary phrase, which may hold any name.
    pub is_unsure: bool,
}

impl NewNames {
    pub fn new(kernel: &mut Kernel, facts: &[Theorem], goal: Term) -> NewNames {
        let (language, terms) = (kernel.language, &mut *kernel.terms);
        let mut phrases: Vec<Term> = facts.iter().map(|fact| fact.judgement()).chain([goal]).collect();
        let is_unsure =
            phrases.iter().flat_map(|&own| terms.parts(own)).any(|part| matches!(terms.head(part), Head::Given(..)));
        for rule in &language.rules {
            phrases.extend(rule.premises.iter().chain([&rule.conclusion]));
            for condition in &rule.conditions {
                match &condition.test {
                    Test::Holds(expr) => phrases.extend(expr.phrases()),
                    Test::Matches(pattern, expr) => phrases.extend(expr.phrases().into_iter().chain([*pattern])),
                    Test::Valid(phrase) => phrases.push(*phrase),
                    Test::Instance(a, b) => phrases.extend([a, b]),
                    Test::Generalises(a, b, c) => phrases.extend([a, b, c]),
                }
            }
        }
        for equation in language.functions.iter().flat_map(|function| &function.equations) {
            phrases.extend(equation.result.iter().flat_map(Expr::phrases).chain(equation.patterns.iter().copied()));
        }
        let roles = language.form(terms, goal).map_or(&[][..], |form| &form.arguments);
        let inputs: Vec<Term> =
            terms.args(goal).iter().zip(roles).filter(|(_, role)| !role.1).map(|(&input, _)| input).collect();
        let given = names_in(terms, &inputs);
        let mut wanted: Vec<Term> = names_in(terms, &[goal]).difference(&given).copied().collect();
        wanted.sort_by_key(|&name| match terms.head(name) {
            Head::Name(_, symbol) => (terms.spelling(symbol).len(), terms.spelling(symbol)),
            _ => (0, ""),
        });
        NewNames { known: names_in(terms, &phrases), wanted, kinds: Vec::new(), is_unsure }
    }

    /// The names to try, the likeliest first: one that the goal's result has, or else one that is new.
    pub fn candidates(&mut self, kernel: &mut Kernel, attempt: &Attempt, request: &Request) -> IndexSet<Term> {
        if !self.kinds.contains(&request.kind) {
            self.kinds.push(request.kind);
        }
        let held = held(kernel.terms, attempt);
        let met: Vec<Term> = held.iter().chain(&self.known).copied().collect();
        let new = invent::name_outside(kernel, request.kind, &met);
        let unused = self.wanted.iter().filter(|name| !held.contains(*name));
        let may_do = |name: &Term| is_of(kernel.terms, *name, &[request.kind]) && !request.taken.contains(name);
        unused.chain([&new]).chain(&met).copied().filter(may_do).collect()
    }

    /// Whether the answer for a subgoal has a name that was picked with no regard to one that the waiting
    /// attempt holds. The two could be equal or not, and only one of these is tried.
    pub fn may_clash(&self, terms: &mut Terms, attempt: &Attempt, subgoal: Term, answer: Term) -> bool {
        let seen = names_in(terms, &[subgoal]);
        let has_unseen = |names: IndexSet<Term>, terms: &Terms| {
            names.iter().any(|name| self.is_picked(terms, *name) && !seen.contains(name))
        };
        has_unseen(names_in(terms, &[answer]), terms) && has_unseen(held(terms, attempt), terms)
    }

    fn is_picked(&self, terms: &Terms, part: Term) -> bool {
        is_of(terms, part, &self.kinds) && !self.known.contains(&part)
    }

    /// The judgement with its picked names numbered as they are met, so that two which differ only in
    /// those become one. Different names stay different.
    pub fn standardised(&self, terms: &mut Terms, judgement: Term) -> Term {
        let mut order = IndexSet::new();
        let (mut pending, mut entries, mut seen) = (vec![judgement], Vec::new(), FxHashSet::default());
        loop {
            while let Some(part) = pending.pop() {
                terms.spend(1);
                match terms.head(part) {
                    _ if !seen.insert(part) => {}
                    _ if self.is_picked(terms, part) => _ = order.insert(part),
                    Head::Map => entries.extend(terms.entries(part)),
                    Head::Set => entries.extend(terms.args(part).iter().map(|&element| (element, Term::NIL))),
                    _ => pending.extend(terms.args(part).iter().rev()),
                }
            }
            // The order of a map's entries depends on their keys' spellings. So those whose keys have been
            // met come first, and the others go by what their values look like.
            let mut rank = |&(key, value): &(Term, Term)| match order.get_index_of(&key) {
                None if self.is_picked(terms, key) => {
                    let number = |name| order.get_index_of(&name).map_or(0, |at| at + 1);
                    (usize::MAX, Some(self.renamed(terms, value, &number, &mut FxHashMap::default())))
                }
                None => (0, Some(key)),
                Some(at) => (at + 1, None),
            };
            let Some(next) = (0..entries.len()).min_by_key(|&at| rank(&entries[at])) else { break };
            let (key, value) = entries.swap_remove(next);
            pending.extend([value, key]);
        }
        let number = |name| order.get_index_of(&name).map_or(0, |at| at + 1);
        self.renamed(terms, judgement, &number, &mut FxHashMap::default())
    }

    /// The term with a name that nobody can write for each picked one that has a number, and one for the rest.
    fn renamed(
        &self,
        terms: &mut Terms,
        term: Term,
        number: &impl Fn(Term) -> usize,
        done: &mut FxHashMap<Term, Term>,
    ) -> Term {
        terms.spend(1);
        let new = match (done.get(&term), terms.head(term)) {
            (Some(&new), _) => new,
            (_, Head::Name(kind, _)) if self.is_picked(terms, term) => {
                Term::name(kind, terms.symbol(&format!(" {}", number(term))))
            }
            _ => {
                let mut arguments = terms.args_of(term);
                for argument in &mut arguments {
                    *argument = deeper(|| self.renamed(terms, *argument, number, done));
                }
                terms.rebuild(term, &arguments)
            }
        };
        done.insert(term, new);
        new
    }
}

fn is_of(terms: &Terms, part: Term, kinds: &[NameKind]) -> bool {
    matches!(terms.head(part), Head::Name(kind, _) if kinds.contains(&kind))
}

/// The names in what an attempt has worked out so far.
fn held(terms: &mut Terms, attempt: &Attempt) -> IndexSet<Term> {
    let postponed = attempt.unifier.postponed.iter().flat_map(|&(a, b)| [a, b]);
    names_in(terms, &attempt.unifier.values.iter().flatten().copied().chain(postponed).collect::<Vec<_>>())
}

fn names_in(terms: &mut Terms, phrases: &[Term]) -> IndexSet<Term> {
    let parts: Vec<Term> = phrases.iter().flat_map(|&phrase| terms.parts(phrase)).collect();
    terms.spend(parts.len() as u64);
    parts.into_iter().filter(|&part| matches!(terms.head(part), Head::Name(..))).collect()
}
