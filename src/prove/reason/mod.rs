//! Finds the inferences that a step of a theorem's proof stands for.
//!
//! It supposes that the step is false, and looks for a contradiction. `laws` adds what the operations in sight mean,
//! `instances` uses universal formulas where `matching` finds values for them, `analyses` inverts judgements, and when
//! nothing else is left it splits a disjunction. All of it only proposes to the kernel's [`Logic`].

mod analyses;
mod equalities;
mod fresh;
mod ground;
mod instances;
mod laws;
mod matching;
mod runs;
mod totality;
mod witnesses;

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub use self::fresh::sort_kept_apart;
pub use self::ground::phrase_of;
use super::Context;
use crate::kernel::Theorem;
use crate::kernel::language::RuleId;
use crate::kernel::logic::{
    Classes, Constraint, Established, Kinds, Law, Lemma, List, Logic, Node, Nodes, Opening, Symbol, View,
};
use crate::kernel::term::deeper;

/// How far a term is from those that the proof wrote. Each inference adds its own cost to the terms that it makes.
type Age = u32;

/// The ages at which inferences stop, for each try in turn.
const LIMITS: [Age; 4] = [350, 700, 1200, 2400];
/// For a step with named reasons, whose first try lets each be used only on what was known before.
const STEP_LIMITS: [Age; 3] = [230, 700, 1200];
/// The most work for one condition of an instance. One that takes more is left to a split.
const CONDITION: u64 = 60_000;
/// How many conditions deep a search may go.
const NESTING: u8 = 2;
/// The most nodes that one proof may make, which bounds its memory.
const MOST_NODES: usize = 400_000;

/// What a step may use, beyond what is evident.
#[derive(Clone, Default)]
pub struct Means {
    pub rules: Vec<RuleId>,
    pub lemmas: Vec<Lemma>,
    pub theorems: Vec<Theorem>,
    /// Induction hypotheses, which are known but are used only when they are cited.
    pub hypotheses: Vec<Node>,
    pub inversion: Inversion,
    /// How many reasons may be chained.
    pub depth: u8,
    pub is_auto: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Inversion {
    #[default]
    None,
    /// Of this judgement, and of the parts of its derivation.
    On(Node),
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Proved,
    /// There was nothing more to try.
    Failed,
    Undecided(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Budget,
    Arithmetic,
}

/// Where a disjunction comes from. Those of an earlier rank are split first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// It has settled another branch.
    Decisive,
    #[default]
    Stated,
    Inversion,
    Conclusion,
    Law,
    Call,
    /// An instance with a condition that is open.
    Instance,
    Forms,
    /// A law about terms that nothing denied mentions.
    RemoteLaw,
    /// An inversion that the form of the phrase does not narrow.
    Blind,
    Never,
}

/// What has been done under the present suppositions.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Done {
    Law(Node),
    /// The judgement has been inverted, or was derived from premises that are known anyway.
    Inverted(Node),
    Joined(Node),
    /// The cases of a disjunction have been tried, while its subject had this fingerprint.
    Probed(Node, u64),
    Instance(Node, List),
    Tried(Node),
}

/// What goes with the logic's knowledge, and is taken back with it.
#[derive(Default)]
struct Notes {
    /// For each term that is present.
    ages: Vec<Age>,
    /// For each disjunction.
    ranks: Vec<Rank>,
    done: IndexSet<Done, FxBuildHasher>,
    analyses: Vec<analyses::Analysis>,
    marks: Vec<[usize; 2]>,
}

/// The settings of the search that is going on.
#[derive(Clone, Default)]
struct Attempt {
    means: Rc<Means>,
    limit: Age,
    /// Whether only the calls that were there at the start are unfolded.
    is_shallow: bool,
    /// Whether it makes no guesses, and analyses no phrase.
    is_hasty: bool,
    /// The places of the universal formulas that have been cited.
    cited: Range<usize>,
    /// How many conditions of instances it is inside. Only the disjunctions from `floor` on are split there.
    nesting: u8,
    floor: usize,
    /// How many atoms and universal formulas were known when it began.
    atoms: usize,
    universals: usize,
}

pub struct Reasoner<'a> {
    pub cx: Context<'a>,
    pub logic: Logic<'a>,
    notes: Notes,
    attempt: Attempt,
    /// The work at which the present step must stop, and how much has been charged to the arena.
    deadline: u64,
    charged: u64,
    /// Universal formulas that are used only when they are cited.
    latent: FxHashSet<Node>,
    clauses: FxHashMap<Node, Rc<[instances::Clause]>>,
    /// For each function that has been looked at, that it always has a value, if that could be shown.
    totals: FxHashMap<usize, Option<Established>>,
    satisfiable: FxHashSet<Vec<Constraint>>,
    pass: matching::Pass,
    /// For each case that has led to a contradiction with no further split, how many splits there had been by then.
    /// Such cases are split first, so that one which makes no difference costs little.
    decisive: FxHashMap<Node, u64>,
    splits: u64,
    /// Whether an inference was left out for its age, and whether the solver could not tell.
    was_cut: bool,
    was_unsure: bool,
}

impl<'a> Reasoner<'a> {
    pub fn new(cx: Context<'a>) -> Reasoner<'a> {
        let (notes, attempt, latent, clauses, totals, satisfiable, pass, decisive, splits) = Default::default();
        let (logic, deadline, charged, was_cut, was_unsure) = (Logic::new(cx.language), 0, 0, false, false);
        Reasoner {
            cx,
            logic,
            notes,
            attempt,
            deadline,
            charged,
            latent,
            clauses,
            totals,
            satisfiable,
            pass,
            decisive,
            splits,
            was_cut,
            was_unsure,
        }
    }

    pub fn nodes(&self) -> &Nodes<'a> {
        self.logic.nodes()
    }

    pub fn classes(&self) -> &Classes {
        &self.logic.knowledge().classes
    }

    pub fn is_absurd(&self) -> bool {
        self.logic.knowledge().is_absurd()
    }

    fn truth(&self, formula: Node) -> Option<bool> {
        self.logic.knowledge().truth(self.nodes(), formula)
    }

    /// Keeps a universal formula from being used unless it is among the means.
    pub fn hide(&mut self, universal: Node) {
        self.latent.insert(universal);
    }

    /// Keeps the disjunctions that have just been added from being split.
    pub fn shelve(&mut self) {
        self.stamp(0, Rank::Never);
    }

    /// Gives an age to the terms that are new, and a rank to the disjunctions.
    fn stamp(&mut self, age: Age, rank: Rank) {
        self.notes.ages.resize(self.classes().present().len(), age);
        self.notes.ranks.resize(self.logic.knowledge().disjunctions().len(), rank);
    }

    /// The age of the oldest term that is equal to this one.
    fn age(&self, term: Node) -> Age {
        let ages =
            self.classes().members(term.positive()).filter_map(|own| self.notes.ages.get(self.classes().place(own)?));
        ages.min().copied().unwrap_or_default()
    }

    fn is_young(&mut self, age: Age) -> bool {
        self.was_cut |= age > self.attempt.limit;
        age <= self.attempt.limit
    }

    fn mark(&mut self) {
        self.stamp(0, Rank::Stated);
        self.notes.marks.push([self.notes.done.len(), self.notes.analyses.len()]);
    }

    pub fn open(&mut self, formula: Node) -> (Opening, Node) {
        self.mark();
        self.logic.open(formula)
    }

    pub fn suppose(&mut self, formula: Node) {
        self.mark();
        self.logic.suppose(formula);
    }

    fn unmark(&mut self) {
        let [done, analyses] = self.notes.marks.pop().unwrap_or_default();
        self.notes.done.truncate(done);
        self.notes.analyses.truncate(analyses);
    }

    /// Ends the latest supposition, and says whether its formula is now known.
    pub fn close(&mut self) -> bool {
        let (terms, disjunctions) = self.logic.sizes_outside();
        self.notes.ages.truncate(terms);
        self.notes.ranks.truncate(disjunctions);
        self.unmark();
        self.logic.close()
    }

    pub fn abandon(&mut self) {
        self.unmark();
        self.logic.abandon();
        self.stamp(0, Rank::Stated);
    }

    /// Takes in the closed terms of a formula, also those under its quantifiers.
    pub fn meet(&mut self, node: Node) {
        let (is_closed, symbol) = (self.nodes().is_closed(node), self.nodes().symbol(node));
        if is_closed && symbol.is_term() {
            return self.logic.meet(node);
        }
        for part in self.nodes().args(node) {
            self.meet(part);
        }
    }

    fn is_spent(&mut self) -> bool {
        let work = self.nodes().work();
        self.cx.terms.spend(work - std::mem::replace(&mut self.charged, work));
        work > self.deadline || self.nodes().size() > MOST_NODES || self.cx.terms.is_spent()
    }

    /// Starts the work for one step, which may take this much.
    fn begin(&mut self, means: &Means, budget: u64) {
        self.stamp(0, Rank::Stated);
        self.deadline = self.nodes().work().saturating_add(budget);
        self.attempt = Attempt { means: Rc::new(means.clone()), limit: LIMITS[1], ..Attempt::default() };
        (self.was_cut, self.was_unsure) = (false, false);
        self.decisive.clear();
    }

    fn cite(&mut self) {
        let (means, start) = (self.attempt.means.clone(), self.logic.knowledge().universals().len());
        self.stamp(0, Rank::Stated);
        for lemma in &means.lemmas {
            self.logic.cite(self.cx.terms, lemma);
        }
        for &theorem in &means.theorems {
            self.logic.import(self.cx.terms, theorem);
        }
        self.attempt.cited = start..self.logic.knowledge().universals().len();
        self.stamp(0, Rank::Conclusion);
    }

    /// Makes a formula known, if it follows by these means within the budget.
    pub fn prove(&mut self, goal: Node, means: &Means, budget: u64) -> Outcome {
        self.begin(means, budget);
        let is_search = means.is_auto || means.inversion != Inversion::None;
        let (limits, end) = (if is_search { &LIMITS[..] } else { &STEP_LIMITS[..] }, self.deadline);
        let mut is_spent = false;
        for (at, &limit) in limits.iter().enumerate() {
            // A try may wander where a higher limit would lead straight on, so it leaves work for the next.
            let (left, is_hasty) = (end.saturating_sub(self.nodes().work()), !is_search && at == 0);
            self.deadline = end
                - if is_hasty {
                    left / 8 * 7
                } else if at + 1 < limits.len() {
                    left / 2
                } else {
                    0
                };
            (self.attempt.limit, self.attempt.is_hasty, self.was_cut) = (limit, is_hasty, is_hasty);
            self.suppose(!goal);
            self.meet(goal);
            self.cite();
            self.refute();
            is_spent |= self.is_spent() && !is_hasty;
            if self.close() {
                return Outcome::Proved;
            } else if !self.was_cut && !self.is_spent() {
                is_spent = false;
                break;
            }
        }
        match (is_spent, self.was_unsure) {
            (true, _) => Outcome::Undecided(Limit::Budget),
            (_, true) => Outcome::Undecided(Limit::Arithmetic),
            _ => Outcome::Failed,
        }
    }

    /// Makes a condition known if it is evident, in the course of another search.
    fn show(&mut self, condition: Node, age: Age) -> bool {
        if let Some(truth) = self.truth(condition).or((self.attempt.nesting >= NESTING).then_some(false)) {
            return truth;
        }
        let (floor, nesting) = (self.logic.knowledge().disjunctions().len(), self.attempt.nesting + 1);
        let (atoms, universals) = (self.logic.knowledge().atoms().len(), self.logic.knowledge().universals().len());
        let inner = Attempt {
            means: Rc::default(),
            is_hasty: self.attempt.is_hasty || self.is_numeric(condition),
            nesting,
            floor,
            atoms,
            universals,
            ..self.attempt.clone()
        };
        let outer = (std::mem::replace(&mut self.attempt, inner), std::mem::take(&mut self.pass), self.splits);
        self.suppose(!condition);
        self.stamp(age.min(self.attempt.limit / 3), Rank::Stated);
        let deadline = self.deadline;
        self.deadline = deadline.min(self.nodes().work() + CONDITION);
        self.refute();
        self.deadline = deadline;
        let is_shown = self.close();
        self.stamp(age, Rank::Law);
        (self.attempt, self.pass, self.splits) = outer;
        is_shown
    }

    /// Adds what follows with no split. It says whether that was anything.
    fn advance(&mut self) -> bool {
        self.apply_laws(false) || self.analyse() || self.use_universals(false) || self.tell_apart(false)
    }

    /// Makes the inferences that come before a split of this rank. It says whether there was any.
    fn try_harder(&mut self, rank: Rank) -> bool {
        if rank > Rank::Stated && (self.calculate() || self.offer_fresh_names())
            || rank > Rank::Conclusion && self.equate()
        {
            return true;
        } else if self.attempt.is_hasty || rank <= Rank::Law {
            return false;
        }
        self.unfold(true)
            || self.apply_laws(true)
            || self.use_universals(true)
            || self.tell_apart(true)
            || rank > Rank::Forms && self.ask_for_forms()
    }

    fn is_numeric(&self, condition: Node) -> bool {
        let n = self.nodes();
        let is_number =
            |term: Node| self.classes().kinds(term).has(Kinds::INTEGER) && !matches!(n.symbol(term), Symbol::Call(_));
        conjuncts(n, condition).into_iter().all(|atom| n.args(atom).into_iter().all(is_number))
    }

    /// Looks for a contradiction, and says whether it has found one.
    fn refute(&mut self) -> bool {
        while !self.is_absurd() && !self.is_spent() {
            if self.advance() {
                continue;
            }
            let next = self.next_split();
            if self.try_harder(next.map_or(Rank::Never, |(rank, ..)| rank)) {
                continue;
            }
            let Some((_, case, age)) = next else { return self.is_absurd() };
            self.suppose(case);
            self.stamp(age, Rank::Conclusion);
            self.splits += 1;
            let splits = self.splits;
            deeper(|| self.refute());
            if !self.close() {
                return false;
            } else if self.splits == splits {
                self.decisive.insert(case, splits);
            }
            self.stamp(age, Rank::Conclusion);
        }
        self.is_absurd()
    }

    /// Whether what is known of numbers is absurd.
    fn calculate(&mut self) -> bool {
        let constraints = self.logic.knowledge().constraints(self.nodes());
        self.nodes().spend(constraints.len() * 4);
        let is_telling = |own: &Constraint| {
            matches!(own, Constraint::Result(..) | Constraint::Less(..) | Constraint::Natural(_, false))
        };
        if !constraints.iter().any(is_telling) || self.satisfiable.contains(&constraints) {
            return false;
        }
        self.nodes().spend(5000);
        let answer = self.logic.calculate(self.cx.prover.arithmetic());
        self.was_unsure |= answer.is_none();
        if answer == Some(false) {
            self.satisfiable.insert(constraints);
        }
        answer == Some(true)
    }

    /// Adds a law, unless it is known already.
    fn apply(&mut self, law: &Law, age: Age, rank: Rank) -> Option<Node> {
        self.logic.laws().formula(law).filter(|&own| own != Node::TRUE && self.classes().said(own) != Some(true))?;
        let formula = self.logic.apply(law);
        self.stamp(age, rank);
        formula
    }

    /// The judgements that are known, or else those that are denied, oldest first and each once.
    fn judgements(&self, are_known: bool) -> Vec<Node> {
        let (n, mut seen) = (self.nodes(), FxHashSet::default());
        let atoms = self
            .logic
            .knowledge()
            .atoms()
            .iter()
            .filter(|own| own.is_negated() != are_known && n.symbol(**own) == Symbol::Holds);
        n.spend(self.logic.knowledge().atoms().len() / 2);
        atoms.map(|&own| n.arg(own, 0)).filter(|&own| seen.insert(self.classes().root(own))).collect()
    }
}

/// The parts of a conjunction, however it is nested.
pub fn conjuncts(nodes: &Nodes, formula: Node) -> Vec<Node> {
    match nodes.view(formula) {
        View::All(parts) => parts.into_iter().flat_map(|part| conjuncts(nodes, part)).collect(),
        _ => vec![formula],
    }
}
