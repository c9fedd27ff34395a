//! `theorem`: a claim about all phrases of a language.

use std::sync::Arc;

use indexmap::IndexSet;

use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::{Source, Span};
use crate::check::argument::{Argued, Argument, Member, read_formula};
use crate::check::checked::{Body, Checked};
use crate::check::properties;
use crate::check::scope::Scope;
use crate::check::verdict::Verdict;
use crate::explain;
use crate::kernel::language::Statement;
use crate::kernel::logic::Lemma;
use crate::prove::reason::Limit;
use crate::prove::refute::Conjecture;
use crate::syntax::definition::{Choice, operator_choices};
use crate::syntax::proof::theorem::{Step, layout};
use crate::syntax::proof::{Item, outline};

/// Testing a theorem may take this fraction of a search's budget.
const SHARE: u64 = 4;
/// The most theorems that are looked at for those that cite each other.
const MOST_MUTUAL: usize = 32;

impl Scope {
    pub(in crate::check) fn theorem(&mut self, source: &Source, checked: &mut Checked) {
        let (root, fault) = layout(source, checked.item.body);
        if root.formula.range().is_empty() {
            return checked.add(Fault::error(Code::Syntax, checked.heading, "this theorem has no formula"));
        }
        let copies = match self.copies(source, root.formula) {
            Ok(copies) => copies,
            Err(fault) => return checked.add(fault),
        };
        checked.steps = root.all().len();
        let is_open = root.is_open(source) && fault.is_none();
        let argued = match self.mutual.iter().position(|own| own.0 == checked.item.body) {
            Some(at) => self.mutual.swap_remove(at).1,
            None if is_open || fault.is_some() => Argued { faults: Vec::from_iter(fault), ..Argued::default() },
            None => {
                self.argue(source, checked.item, Member { name: &checked.name, root: &root, copies: copies.clone() })
            }
        };
        let is_proved = argued.lemmas.len() == copies.len();
        let lemmas =
            if is_proved { argued.lemmas } else { copies.iter().map(|own| Lemma::unproved(own.1.clone())).collect() };
        checked.theorems.extend(lemmas.iter().map(Lemma::support));
        checked.cites.extend(argued.cites);
        checked.assumes.extend(argued.axioms);
        checked.body = Body::Theorem { lemmas, cases: argued.cases };
        // A false statement is refuted before its proof is blamed.
        if is_open || argued.faults.iter().any(|own| Verdict::given(own) != Verdict::Valid) {
            self.test(source, &root, is_open, checked);
        }
        let mut faults = argued.faults;
        faults.sort_by_key(|own| (Verdict::given(own) != Verdict::Invalid, own.span.start));
        for fault in faults {
            checked.add(fault);
        }
        checked.lower(argued.shortfall.unwrap_or(Verdict::Valid));
        if !checked.falls_short() && self.facts.support(&checked.theorems, &self.terms).proved.is_none() {
            checked.add(explain::logic::undecided(root.text, Some(Limit::Budget)));
        }
    }

    fn test(&mut self, source: &Source, root: &Step, is_open: bool, checked: &mut Checked) {
        let conjecture = match self.conjecture(source, root.formula) {
            Ok(conjecture) => conjecture,
            Err(fault) => return checked.add(fault),
        };
        let mut context = self.context();
        context.limits.budget /= SHARE;
        match context.refute(&conjecture, &mut |_| {}) {
            Ok(found) => checked.add(self.explainer(source, root.formula).counterexample(root.formula, &found)),
            Err(coverage) if is_open => {
                let message = "this theorem has no proof, and no counterexample was found";
                checked.add(Fault::warning(Code::Hole, checked.heading, message).hints(explain::covered(coverage)));
            }
            Err(_) => {}
        }
    }

    /// Checks a proof, with those of the next theorems if they cite each other. Their results are kept for their turn.
    fn argue(&mut self, source: &Source, item: Item, first: Member) -> Argued {
        let others = self.mutual_with(source, item, &first);
        let mut members = vec![first];
        for (item, root) in &others {
            let (name, copies) =
                (item.name.map_or("", |own| source.slice(own)), self.copies(source, root.formula).unwrap_or_default());
            members.push(Member { name, root, copies });
        }
        let (cx, facts, policy) = self.context_and_facts();
        let mut results = Argument::new(cx, source, facts, policy, &members).run();
        let worst = results.iter().zip(&members).filter_map(|(own, member)| Some((own.shortfall?, member.name))).min();
        let cites: IndexSet<String> = results.iter().flat_map(|own| own.cites.clone()).collect();
        let axioms: Vec<String> = self.prover.take_axioms_used().into_iter().collect();
        for (result, member) in results.iter_mut().zip(&members) {
            result.axioms.clone_from(&axioms);
            if let Some((verdict, name)) = worst.filter(|_| result.shortfall.is_none()) {
                let message = format!("this is proved together with {}, which is {verdict}", quoted(name));
                result.faults.push(Fault::warning(Code::Citation, member.root.formula, message));
                result.shortfall = Some(verdict);
            }
            result.cites.clone_from(&cites);
        }
        self.mutual.extend(others.iter().map(|own| own.0.body).zip(results.drain(1..)));
        results.pop().unwrap_or_default()
    }

    /// The theorems straight after this one that it cites and that cite it, however indirectly.
    fn mutual_with(&self, source: &Source, item: Item, first: &Member) -> Vec<(Item, Step)> {
        let cited = |root: &Step| -> Vec<&str> {
            root.all().iter().flat_map(|own| &own.reasons).map(|own| source.slice(own.word)).collect()
        };
        let is_known = |word: &&str| {
            let is_reserved = ["IH", "auto", "inversion", "induction", "cases", "?", "_"].contains(word);
            is_reserved || !self.language.rules_named(word).is_empty() || self.facts.earlier().contains_key(*word)
        };
        if cited(first.root).iter().all(is_known) {
            return Vec::new();
        }
        let later = outline(source)
            .into_iter()
            .skip_while(|own| own.body.start <= item.body.start)
            .take_while(|&own| self.is_theorem(own));
        let later = later.take(MOST_MUTUAL).map(|own| (own, layout(source, own.body))).filter(|own| own.1.1.is_none());
        let later: Vec<(Item, Step)> = later.map(|(item, (root, _))| (item, root)).collect();
        let names: Vec<&str> = [first.name]
            .into_iter()
            .chain(later.iter().map(|own| own.0.name.map_or("", |own| source.slice(own))))
            .collect();
        let roots = [first.root].into_iter().chain(later.iter().map(|own| &own.1));
        let edges: Vec<Vec<usize>> = roots
            .map(|root| {
                cited(root)
                    .into_iter()
                    .filter(|own| !is_known(own))
                    .filter_map(|own| names.iter().position(|&name| name == own))
                    .collect()
            })
            .collect();
        let reach = |start: usize| {
            let (mut found, mut pending) = (IndexSet::new(), edges[start].clone());
            while let Some(next) = pending.pop() {
                pending.extend(found.insert(next).then_some(&edges[next]).into_iter().flatten());
            }
            found
        };
        let from_first = reach(0);
        later
            .into_iter()
            .zip(1..)
            .filter(|&(_, at)| from_first.contains(&at) && reach(at).contains(&0))
            .map(|own| own.0)
            .collect()
    }

    /// The statement at `span`, for each way to choose its operator metavariables.
    pub fn copies(&mut self, source: &Source, span: Span) -> Result<Vec<(Choice, Arc<Statement>)>, Fault> {
        self.avoids_broken_words(source, span)?;
        let text = source.with_long_arrows(span);
        let choices = operator_choices(&self.language, &text, &Vec::new()).map_err(|fault| fault.moved_to(span))?;
        let read = |choice: Choice| {
            Ok((choice.clone(), Arc::new(read_formula(&mut self.context(), &text, span, &[], &choice)?)))
        };
        choices.into_iter().map(read).collect()
    }

    /// Reads the formula at `span`, and those of the properties that it needs.
    pub fn conjecture(&mut self, source: &Source, span: Span) -> Result<Conjecture, Fault> {
        self.avoids_broken_words(source, span)?;
        let language = self.language.clone();
        let statement = read_formula(&mut self.context(), &source.with_long_arrows(span), span, &[], &Vec::new())?;
        let properties = properties::needed(&language, self.reader(), &statement).map_err(|(form, fault)| {
            let message = format!("the property `{}` cannot be read in this language", form.name);
            Fault::error(Code::Syntax, span, message).help(fault.message.clone())
        })?;
        let names_matter = language.warnings.iter().any(|warning| warning.code == Code::DefinitionBinder.name());
        Ok(Conjecture { statement, properties, names_matter })
    }
}
