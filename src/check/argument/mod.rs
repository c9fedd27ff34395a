//! Walks the proof of a theorem, and has each step proved in the kernel's logic.
//!
//! Nothing here is trusted but the reading of the statement: the logic gives a lemma only for what it has proved. A step
//! that fails is admitted, which leaves a gap in that lemma, so later steps are judged as if it had followed.

mod blame;
mod cases;
mod induction;
mod reading;
mod reasons;
mod renaming;
mod steps;
mod variables;

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::facts::Facts;
use super::policy::Policy;
use super::verdict::Verdict;
use crate::base::diagnostic::Fault;
use crate::base::source::{Source, Span};
use crate::explain::logic::{Writer, untranslatable};
use crate::kernel::language::{RuleId, Statement};
use crate::kernel::logic::{Lemma, Node, Order};
use crate::kernel::term::{Ctor, Sort, deeper};
use crate::prove::Context;
use crate::prove::reason::Reasoner;
use crate::syntax::definition::Choice;
use crate::syntax::proof::theorem::Step;
pub use reading::read_formula;

/// A theorem that is being proved, with one statement for each way to choose its operator metavariables.
pub struct Member<'t> {
    pub name: &'t str,
    pub root: &'t Step,
    pub copies: Vec<(Choice, Arc<Statement>)>,
}

/// What has become of one theorem's proof.
#[derive(Clone, Default)]
pub struct Argued {
    pub lemmas: Vec<Lemma>,
    pub faults: Vec<Fault>,
    /// The names of the items that it cites.
    pub cites: IndexSet<String>,
    /// The axioms that Z3 has been given for it, or for a theorem that it is proved together with.
    pub axioms: Vec<String>,
    /// The possibilities of the statement's own analysis.
    pub cases: Vec<Case>,
    /// The best verdict that its faults, and what it cites, leave it.
    pub shortfall: Option<Verdict>,
}

/// One possibility of an analysis, and how the proof deals with it.
#[derive(Clone, Copy, Debug)]
pub struct Case {
    /// The rule that ends the derivation, or the constructor of the phrase.
    pub rule: Option<RuleId>,
    pub ctor: Option<Ctor>,
    /// The `case` or `otherwise` that covers it, unless it is missing or impossible.
    pub line: Option<Span>,
    pub verdict: Verdict,
}

/// A word of the proof that stands for a term.
#[derive(Clone)]
struct Name {
    word: String,
    sort: Sort,
    node: Node,
    /// False for one that only messages use, for a part of a case that the proof has not named.
    is_written: bool,
}

/// An induction hypothesis.
#[derive(Clone)]
struct Hypothesis {
    /// Which of the theorems that are proved together it states, if it states one.
    member: Option<usize>,
    formula: Node,
    /// What the subject must be smaller than.
    measure: Vec<(Order, Node)>,
}

/// What is in scope at one point of a proof.
#[derive(Clone, Default)]
struct Setting {
    names: Vec<Name>,
    operators: Choice,
    /// What the proof has stated or supposed.
    known: Vec<Node>,
    hypotheses: Vec<Hypothesis>,
}

pub struct Argument<'a> {
    reasoner: Reasoner<'a>,
    source: &'a Source,
    facts: &'a Facts,
    policy: &'a Policy,
    members: &'a [Member<'a>],
    results: Vec<Argued>,
    /// The member whose proof is being walked.
    current: usize,
    setting: Setting,
    /// The line of the case that may be left to `auto`, where a policy allows only some to be.
    routine: Option<Span>,
    /// The worst verdict since the present case began.
    worst: Verdict,
    properties: FxHashSet<Ctor>,
    /// The work of the searches that have failed. They share one budget.
    wasted: u64,
}

impl<'a> Argument<'a> {
    pub fn new(
        cx: Context<'a>,
        source: &'a Source,
        facts: &'a Facts,
        policy: &'a Policy,
        members: &'a [Member<'a>],
    ) -> Argument<'a> {
        let (results, reasoner) = (vec![Argued::default(); members.len().max(1)], Reasoner::new(cx));
        let (current, setting, routine, properties, wasted) = Default::default();
        Argument {
            reasoner,
            source,
            facts,
            policy,
            members,
            results,
            current,
            setting,
            routine,
            worst: Verdict::Valid,
            properties,
            wasted,
        }
    }

    /// Checks the proofs. There are several only if the theorems cite each other.
    pub fn run(mut self) -> Vec<Argued> {
        let (mut stated, mut plans) = (Vec::new(), Vec::new());
        for (at, member) in self.members.iter().enumerate() {
            self.current = at;
            for (operators, statement) in &member.copies {
                self.setting = Setting { operators: operators.clone(), ..Setting::default() };
                self.define_properties(statement);
                let Some(own) = self.reasoner.logic.state(self.reasoner.cx.terms, statement) else {
                    self.fault(untranslatable(member.root.formula));
                    continue;
                };
                match self.members.len() {
                    1 => self.argue(member.root, own.formula()),
                    _ => plans.extend(self.plan_or_admit(member.root, own.formula())),
                }
                stated.push((at, own));
            }
        }
        self.setting = Setting::default();
        self.induct(plans);
        for (at, own) in &stated {
            self.results[*at].lemmas.extend(self.reasoner.logic.conclude(self.reasoner.cx.terms, own));
        }
        self.results
    }

    fn lower(&mut self, verdict: Verdict) {
        self.worst = self.worst.min(verdict);
        let shortfall = &mut self.results[self.current].shortfall;
        *shortfall = Some(shortfall.map_or(verdict, |own| own.min(verdict))).filter(|&own| own != Verdict::Valid);
    }

    /// Whether a fault has been placed here. A line may be checked once for each of several possibilities.
    fn is_blamed(&self, span: Span) -> bool {
        self.results[self.current].faults.iter().any(|own| own.span == span)
    }

    fn fault(&mut self, fault: Fault) {
        let verdict = Verdict::given(&fault);
        self.lower(verdict);
        let faults = &mut self.results[self.current].faults;
        match faults.iter().position(|own| own.span == fault.span) {
            Some(at) if verdict < Verdict::given(&faults[at]) => faults[at] = fault,
            Some(_) => {}
            None => faults.push(fault),
        }
    }

    /// Does some work in a scope of its own.
    fn scoped<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.setting.clone();
        let result = deeper(|| work(self));
        self.setting = outer;
        result
    }

    fn writer(&mut self) -> Writer<'_> {
        let ascii = self.members.get(self.current).is_some_and(|own| self.source.slice(own.root.text).is_ascii());
        let names = &self.setting.names;
        let (unwritten, written) =
            (names.iter().filter(|own| !own.is_written), names.iter().filter(|own| own.is_written));
        Writer::new(
            &mut self.reasoner,
            unwritten.chain(written).map(|own| (own.word.as_str(), own.node)).collect(),
            ascii,
        )
    }
}
