//! Shows, by induction, that a function has a value of its sort for all arguments.

use super::{Attempt, Done, Means, Rank, Reasoner};
use crate::kernel::language::{Expr, Language};
use crate::kernel::logic::{Claim, Established, Kinds, Law, List, Node, Order, Symbol, View};

/// The most work for showing that one function always has a value.
const TOTALITY: u64 = 1_000_000;

impl Reasoner<'_> {
    /// Adds that a call has a value of its function's sort, if every call has.
    pub(super) fn give_value(&mut self, function: usize, call: Node) {
        if !self.totals.contains_key(&function) {
            self.find_totals(function);
        }
        if let Some(total) = self.totals[&function]
            && self.notes.done.insert(Done::Tried(call))
        {
            let (universal, arguments) = (self.logic.recall(total), self.nodes().args(call));
            self.hide(universal);
            self.logic.instantiate(universal, &arguments);
            self.stamp(self.age(call), Rank::Never);
        }
    }

    /// Tries induction on each argument, for the function and all that are mutually recursive with it.
    fn find_totals(&mut self, function: usize) {
        let language = self.cx.language;
        let is_mutual = |&other: &usize| {
            other == function
                || calls(language, function).contains(&other) && calls(language, other).contains(&function)
        };
        let group: Vec<usize> = (0..language.functions.len()).filter(is_mutual).collect();
        self.totals.extend(group.iter().map(|&own| (own, None)));
        let outer =
            (std::mem::take(&mut self.notes), std::mem::take(&mut self.attempt), std::mem::take(&mut self.pass));
        let (deadline, was_cut, was_unsure, start) =
            (self.deadline, self.was_cut, self.was_unsure, self.nodes().work());
        for place in 0..language.functions[function].parameters.len().max(1) {
            self.deadline = self.nodes().work() + TOTALITY;
            let claims: Vec<Claim> = group.iter().map(|&own| self.totality(own, place)).collect();
            if let Some(totals) = self.prove_together(&claims) {
                self.totals.extend(group.iter().copied().zip(totals.into_iter().map(Some)));
                break;
            }
        }
        (self.notes, self.attempt, self.pass) = outer;
        (self.deadline, self.was_cut, self.was_unsure) =
            (deadline.saturating_add(self.nodes().work() - start), was_cut, was_unsure);
    }

    fn totality(&self, function: usize, place: usize) -> Claim {
        let (n, own) = (self.nodes(), &self.cx.language.functions[function]);
        let variables: List = own.parameters.iter().map(|&sort| n.bound("a", sort, Kinds::NONE)).collect();
        let body = n.is(n.make(Symbol::Call(function), &variables), own.result.map_or(Kinds::VALUE, Kinds::sort));
        let measure = variables.get(place).or(variables.last()).map(|&subject| {
            (if n.kinds(subject).has(Kinds::INTEGER) { Order::Naturals } else { Order::Phrases }, subject)
        });
        Claim { measure: measure.into_iter().collect(), variables, body }
    }

    fn prove_together(&mut self, claims: &[Claim]) -> Option<Vec<Established>> {
        let aside = self.logic.aside();
        self.notes = Default::default();
        self.attempt =
            Attempt { means: Means::default().into(), limit: super::LIMITS[2], is_shallow: true, ..Attempt::default() };
        let mut rest = self.logic.apply(&Law::Induction(claims.to_vec()));
        for claim in claims {
            let Some(View::Any(parts)) = rest.map(|own| self.nodes().view(own)) else { break };
            self.stamp(0, Rank::Never);
            self.suppose(parts[0]);
            self.stamp(0, Rank::Stated);
            let fixed = self.nodes().witnesses(parts[0]).0;
            for (&variable, subject) in claim.variables.iter().zip(fixed) {
                let sort = self.nodes().variable(variable).and_then(|own| own.sort);
                if let Some(sort) = sort.filter(|_| claim.measure.contains(&(Order::Phrases, variable))) {
                    self.start(subject, &Law::Forms(subject, sort), 0);
                }
            }
            self.refute();
            rest = self.close().then_some(parts[1]);
        }
        let all = claims
            .iter()
            .map(|claim| self.logic.establish(self.nodes().forall(&claim.variables, claim.body)))
            .collect();
        self.logic.resume(aside);
        all
    }
}

/// The functions that one calls, however indirectly.
fn calls(language: &Language, function: usize) -> Vec<usize> {
    let results = |own: usize| language.functions[own].equations.iter().flat_map(|equation| &equation.result);
    let (mut found, mut pending): (Vec<usize>, Vec<&Expr>) = (Vec::new(), results(function).collect());
    while let Some(expr) = pending.pop() {
        if let Expr::Op(_, operands) | Expr::Call(_, operands) = expr {
            pending.extend(operands);
        }
        if let Expr::Call(callee, _) = *expr
            && !found.contains(&callee)
        {
            found.push(callee);
            pending.extend(results(callee));
        }
    }
    found
}
