//! Judgements that a proof file states, for the forms that its language marks `declared`.

use crate::base::diagnostic::{Code, Fault, listed};
use crate::base::source::{Source, Span};
use crate::check::scope::Scope;
use crate::kernel::Theorem;
use crate::kernel::language::Declared;
use crate::kernel::term::{Sort, Term};
use crate::prove::search::{Outcome, Search};
use crate::syntax::proof::Item;

impl Scope {
    /// Adds a declaration to the facts. It is returned to be checked, unless it repeats one.
    pub(in crate::check) fn declare(&mut self, source: &Source, item: Item) -> Result<Option<(Span, Term)>, Fault> {
        let (declaration, language) = (self.read(source, item.body, Sort::JUDGEMENT)?, self.language.clone());
        let Some(form) = language.form(&self.terms, declaration).filter(|form| form.declared.is_some()) else {
            let forms = language.forms.iter().filter(|form| form.declared.is_some());
            let shapes: Vec<String> =
                forms.map(|form| format!("`{}`", form.text.split("  ").next().unwrap_or_default())).collect();
            let message = format!("only a judgement of the form {} can be declared", listed(&shapes, "or"));
            return Err(Fault::error(Code::Declaration, item.body, message));
        };
        let terms = &mut self.terms;
        for fact in self
            .facts
            .stated()
            .iter()
            .map(|fact| fact.judgement())
            .filter(|&fact| self.facts.assumption(fact).is_none())
        {
            let mut inputs = (0..form.arguments.len()).filter(|&at| !form.arguments[at].1);
            if terms.same(fact, declaration) == Ok(true) {
                return Ok(None);
            } else if terms.head(fact) == terms.head(declaration)
                && inputs.all(|at| terms.same(terms.args(fact)[at], terms.args(declaration)[at]) != Ok(false))
            {
                let message = format!("this contradicts the earlier declaration {}", self.printer().quote(fact));
                return Err(Fault::error(Code::Duplicate, item.body, message));
            }
        }
        self.facts.declare(declaration);
        Ok(Some((item.body, declaration)))
    }

    /// Withdraws the declarations whose requirement cannot be derived, and then any that needed them.
    pub(in crate::check) fn check_declarations(
        &mut self,
        source: &Source,
        mut pending: Vec<(Span, Term)>,
    ) -> Vec<Fault> {
        let (mut faults, mut checked) = (Vec::new(), usize::MAX);
        while std::mem::replace(&mut checked, pending.len()) > pending.len() {
            pending.retain(|&(span, declaration)| {
                let Some(fault) = self.unmet_requirement(source, span, declaration) else { return true };
                self.facts.withdraw(declaration);
                faults.push(fault);
                false
            });
        }
        faults
    }

    fn unmet_requirement(&mut self, source: &Source, span: Span, declaration: Term) -> Option<Fault> {
        let Declared { requires } = self.language.form(&self.terms, declaration)?.declared?;
        let goal = self.terms.fill(requires?, &mut |terms, hole, _| terms.args(declaration)[hole as usize]);
        let refusal = Fault::error(Code::Declaration, span, "this declaration is not allowed");
        // An assumption may not help, since the proofs that use the declaration would not name it.
        let is_declared =
            |fact: &Theorem| self.facts.assumption(fact.judgement()).is_none() || fact.judgement() == declaration;
        let declared: Vec<Theorem> = self.facts.stated().iter().copied().filter(is_declared).collect();
        match self.searching(|search| Search::new(search.kernel, &declared, search.budget).derive(goal)) {
            Outcome::Found(derivation) => self.kernel().check(&derivation).is_err().then_some(refusal),
            Outcome::Impossible(stuck) => {
                let mut explainer = self.explainer(source, span);
                let subgoal = stuck.rule.is_none().then(|| format!("it needs {}", explainer.quote(stuck.goal)));
                Some(refusal.hints(subgoal).help(explainer.obstruction(&stuck)))
            }
            Outcome::Arbitrary(phrase) => {
                Some(self.explainer(source, span).arbitrary(span, "whether this is allowed", phrase))
            }
            Outcome::Undecided(gap) => Some(self.explainer(source, span).undecided(span, "this declaration", &gap)),
        }
    }
}
