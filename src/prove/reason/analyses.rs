//! Case analyses: the rules that may have concluded a judgement, the equations that may give a call its value, and the
//! forms that a phrase may have. Each case that is plainly impossible is ruled out at once, and the rest wait for a split.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::{Age, Done, Inversion, Rank, Reasoner};
use crate::kernel::language::Form;
use crate::kernel::logic::{Kinds, Law, List, Node, Order, Split, Symbol, View};
use crate::kernel::term::{Head, Sort};

const INVERSION: Age = 40;
/// For unfolding a call, if an argument has a form and if none has.
const CALL: Age = 10;
const BLIND_CALL: Age = 150;
/// For a case of an analysis that has several.
const SPLIT: Age = 150;

#[derive(Clone, Copy)]
pub(super) struct Analysis {
    subject: Node,
    /// The disjunction, and where it is among those that are known.
    cases: Node,
    place: usize,
    age: Age,
    /// Whether it was started by an earlier step.
    is_dormant: bool,
}

impl<'a> Reasoner<'a> {
    pub fn form_of(&self, judgement: Node) -> Option<&'a Form> {
        self.cx.language.forms.iter().find(|form| Symbol::App(form.ctor) == self.nodes().symbol(judgement))
    }

    /// Starts the analyses that are allowed, and narrows those whose subjects have changed. It says whether that was any.
    pub(super) fn analyse(&mut self) -> bool {
        let version = self.classes().version();
        for at in 0..self.notes.analyses.len() {
            self.narrow(self.notes.analyses[at]);
        }
        self.unfold(false);
        for judgement in self.judgements(true) {
            let age = self.age(judgement) + INVERSION;
            if !self.is_absurd() && self.may_invert(judgement) && self.is_young(age) {
                self.set_inverted(judgement);
                self.start(judgement, &self.inversion(judgement, Split::First), age);
            }
        }
        self.classes().version() > version
    }

    /// Starts to analyse the calls whose arguments say something of their equation, or all if it `is_thorough`.
    pub(super) fn unfold(&mut self, is_thorough: bool) -> bool {
        let version = self.classes().version();
        for at in 0..self.classes().present().len() {
            let (n, classes, call) = (self.nodes(), self.classes(), self.classes().present()[at]);
            let Symbol::Call(function) = n.symbol(call) else { continue };
            if self.is_absurd()
                || self.notes.done.contains(&Done::Law(call))
                || self.attempt.is_shallow && self.notes.ages[at] > 0
            {
                continue;
            }
            let (function, arguments) = (&self.cx.language.functions[function], n.args(call));
            let is_telling = |(place, &argument): (usize, &Node)| {
                let terms = &self.cx.language.terms;
                function.equations.iter().any(|own| match terms.head(own.patterns[place]) {
                    Head::Var(_, sort) => {
                        function.parameters[place] != Some(sort) && classes.kinds(argument).has(Kinds::sort(sort))
                    }
                    _ => classes.form(argument).is_some(),
                })
            };
            let is_shaped = arguments.iter().enumerate().any(is_telling)
                || arguments.iter().all(|&own| classes.form(own).is_some());
            let age = self.notes.ages[at] + if is_shaped || self.attempt.is_shallow { CALL } else { BLIND_CALL };
            let is_due = is_shaped || is_thorough || function.equations.len() == 1;
            if is_due && self.find(n.symbol(call), &arguments).is_none_or(|first| first == call) && self.is_young(age) {
                let (n, classes) = (self.nodes(), self.classes());
                let spelt = |own: &Node| classes.form(*own).filter(|&form| self.has_variants(form)).unwrap_or(*own);
                let law = Law::About(n.make(n.symbol(call), &arguments.iter().map(spelt).collect::<List>()));
                self.notes.done.insert(Done::Law(call));
                self.start(call, &law, age);
            }
        }
        self.classes().version() > version
    }

    /// Leaves the analyses from this place on to those later steps that ask for inversion.
    pub(super) fn forget_analyses(&mut self, first: usize) {
        for analysis in self.notes.analyses.iter_mut().skip(first) {
            analysis.is_dormant = true;
        }
    }

    /// Whether an analysis may go on with the present means.
    fn is_awake(&self, analysis: Analysis) -> bool {
        !analysis.is_dormant || self.form_of(analysis.subject).is_none() || self.is_inversion_allowed(analysis.subject)
    }

    /// Notes that the cases of a judgement's derivation have been taken already.
    pub fn set_inverted(&mut self, judgement: Node) {
        self.notes.done.insert(Done::Inverted(judgement));
    }

    fn may_invert(&self, judgement: Node) -> bool {
        self.is_inversion_allowed(judgement)
            && !self.classes().members(judgement).any(|own| self.notes.done.contains(&Done::Inverted(own)))
    }

    fn is_inversion_allowed(&self, judgement: Node) -> bool {
        let classes = self.classes();
        match self.attempt.means.inversion {
            _ if self.form_of(judgement).is_some_and(|form| form.hidden.is_some()) => true,
            Inversion::None => false,
            Inversion::Any => true,
            Inversion::On(own) => {
                classes.root(own) == classes.root(judgement)
                    || classes.before(self.nodes(), Order::Derivations, own).contains(&classes.root(judgement))
            }
        }
    }

    /// The law that takes a judgement's derivation apart. A binder in it keeps its name where it can.
    pub fn inversion(&self, judgement: Node, split: Split) -> Law {
        if self.logic.laws().leg(judgement).is_some_and(|leg| leg.is_run) {
            return Law::Run(judgement, split);
        }
        let (n, mut pending, mut seen) = (self.nodes(), vec![judgement], 0);
        while let Some(part) = pending.pop().filter(|_| seen < 32) {
            seen += 1;
            let Some(form) = self.classes().form(part) else { continue };
            if let Some(binder) = self.logic.laws().binder(form) {
                return Law::Inversion(judgement, Some(n.arg(form, binder.names)));
            }
            pending.extend(n.args(form).into_iter().rev());
        }
        Law::Inversion(judgement, None)
    }

    /// The disjunction that a law of analysis concludes.
    pub fn cases_of(&self, law: Node) -> Node {
        if self.nodes().symbol(law) == Symbol::Implies { self.nodes().arg(law, 1) } else { law }
    }

    pub(super) fn start(&mut self, subject: Node, law: &Law, age: Age) -> bool {
        let first = self.logic.knowledge().disjunctions().len();
        let Some(formula) = self.apply(law, age, Rank::Conclusion) else { return false };
        let cases = self.cases_of(formula);
        // That a case has been ruled out is nothing to prove, or to split.
        self.latent.extend(self.logic.nodes().args(cases).into_iter().map(|case| !case));
        if let Some(at) = self.logic.knowledge().disjunctions()[first..].iter().position(|own| own.0 == cases) {
            let analysis = Analysis { subject, cases, place: first + at, age, is_dormant: false };
            self.notes.analyses.push(analysis);
            self.narrow(analysis);
        }
        true
    }

    fn open_cases(&self, place: usize) -> List {
        let knowledge = self.logic.knowledge();
        let cases = knowledge.disjunctions()[place].1.iter().filter(|_| !knowledge.is_settled(place));
        cases.copied().filter(|&own| self.truth(own).is_none()).collect()
    }

    /// Rules out each case that is at odds with what is known.
    fn narrow(&mut self, analysis: Analysis) {
        if self.is_absurd() || self.logic.knowledge().is_settled(analysis.place) || !self.is_awake(analysis) {
            return;
        }
        let mut hasher = FxHasher::default();
        self.fingerprint(analysis.subject, 4, &mut hasher);
        if !self.notes.done.insert(Done::Probed(analysis.cases, hasher.finish())) {
            return;
        }
        for case in self.open_cases(analysis.place) {
            let (universals, terms) = (self.logic.knowledge().universals().len(), self.classes().present().len());
            if self.is_absurd() || self.truth(case).is_some() {
                continue;
            }
            self.suppose(case);
            self.stamp(analysis.age, Rank::Never);
            if !self.is_absurd() {
                self.try_quickly(universals, terms);
            }
            self.close();
            self.stamp(analysis.age, Rank::Conclusion);
        }
    }

    /// A hash of the form that a term is known to have.
    fn fingerprint(&self, term: Node, depth: u8, hasher: &mut FxHasher) {
        let (n, classes) = (self.nodes(), self.classes());
        n.spend(1);
        let own = if matches!(n.symbol(term), Symbol::Call(_)) { Some(term) } else { classes.form(term) };
        (own.map(|own| n.symbol(own)), classes.kinds(term)).hash(hasher);
        for part in own.filter(|_| depth > 0).map(|own| n.args(own)).unwrap_or_default() {
            self.fingerprint(part, depth - 1, hasher);
        }
    }

    /// The case to suppose next, with the rank of its disjunction and the age of what it brings.
    pub(super) fn next_split(&mut self) -> Option<(Rank, Node, Age)> {
        let mut best: Option<((Rank, Age, usize), Node, Age)> = None;
        let wanted = self.wanted_terms();
        for place in 0..self.notes.ranks.len() {
            let cases = self.open_cases(place);
            let Some(&first) =
                cases.first().filter(|_| !self.latent.contains(&self.logic.knowledge().disjunctions()[place].0))
            else {
                continue;
            };
            let analysis = self.notes.analyses.iter().find(|own| own.place == place).copied();
            let (key, age) = match analysis {
                _ if place < self.attempt.floor
                    && (analysis.is_some()
                        || self.notes.ranks[place] != Rank::Law
                        || !self.bears_on(&cases, &wanted)) =>
                {
                    continue;
                }
                Some(analysis) => {
                    let rank = self.rank(analysis, cases.len());
                    if rank == Rank::Never || !self.is_awake(analysis) || !self.is_young(analysis.age + SPLIT) {
                        continue;
                    }
                    ((rank, analysis.age, cases.len()), analysis.age + SPLIT)
                }
                None => {
                    let age = cases.iter().map(|&own| self.youngest(own)).max().unwrap_or_default();
                    let rank = match self.notes.ranks[place] {
                        Rank::Law if cases.iter().any(|&own| self.is_guard(own)) => continue,
                        Rank::Law if !self.bears_on(&cases, &wanted) => {
                            if self.attempt.nesting == 0 {
                                Rank::RemoteLaw
                            } else {
                                Rank::Never
                            }
                        }
                        rank => rank,
                    };
                    ((rank, if rank == Rank::Law || rank == Rank::RemoteLaw { age } else { 0 }, cases.len()), age)
                }
            };
            let latest = cases.iter().filter_map(|own| self.decisive.get(own)).max().filter(|_| key.0 != Rank::Never);
            let key = latest.map_or(key, |&latest| (Rank::Decisive, Age::MAX - latest as Age, 0));
            if key.0 != Rank::Never && best.is_none_or(|best| key < best.0) {
                best = Some((key, first, age));
            }
        }
        best.map(|(key, case, age)| (key.0, case, age))
    }

    /// Whether a case says only that a law does not apply, since a term may be of another kind.
    fn is_guard(&self, case: Node) -> bool {
        let is_open_kind = |own: Node| match self.nodes().symbol(own) {
            Symbol::Is(kinds) => kinds != Kinds::VALUE && !kinds.has(Kinds::LEGAL) && self.truth(own).is_none(),
            _ => false,
        };
        case.is_negated() && super::conjuncts(self.nodes(), !case).into_iter().any(is_open_kind)
    }

    /// The classes that the denials of the present search mention, with the parts of their forms.
    fn wanted_terms(&self) -> FxHashSet<Node> {
        let (n, classes, mut found) = (self.nodes(), self.classes(), FxHashSet::default());
        let recent = self.logic.knowledge().atoms()[self.attempt.atoms..].iter();
        let mut pending: Vec<Node> = recent.filter(|own| own.is_negated()).flat_map(|&atom| n.args(atom)).collect();
        while let Some(term) = pending.pop() {
            n.spend(1);
            if found.insert(classes.root(term)) {
                let is_compound = |&own: &Node| {
                    matches!(n.symbol(own), Symbol::App(_) | Symbol::Call(_))
                        || matches!(n.symbol(own), Symbol::Op(op) if op.takes_numbers())
                };
                pending.extend(classes.members(term).filter(is_compound).flat_map(|own| n.args(own)));
            }
        }
        found
    }

    /// Whether a law's cases are about one of these classes.
    fn bears_on(&self, cases: &[Node], wanted: &FxHashSet<Node>) -> bool {
        let mut pending = cases.to_vec();
        while let Some(part) = pending.pop() {
            match self.nodes().symbol(part) {
                Symbol::Op(_) | Symbol::Call(_) if wanted.contains(&self.classes().root(part)) => return true,
                symbol if symbol.is_term() || symbol.is_quantifier() => {}
                _ => pending.extend(self.nodes().args(part)),
            }
        }
        false
    }

    /// The greatest age among the terms of a formula.
    pub(super) fn youngest(&self, node: Node) -> Age {
        self.nodes().spend(1);
        match self.classes().place(node.positive()) {
            Some(_) => self.age(node),
            None if !self.nodes().has_fixed(node) => 0,
            None => self.nodes().args(node).into_iter().map(|part| self.youngest(part)).max().unwrap_or_default(),
        }
    }

    fn rank(&self, analysis: Analysis, open: usize) -> Rank {
        let (n, subject) = (self.nodes(), analysis.subject);
        let Some(form) = self.form_of(subject) else {
            return match n.symbol(subject) {
                _ if self.attempt.is_shallow && analysis.age <= CALL => Rank::Stated,
                Symbol::Call(_) => Rank::Call,
                _ => Rank::Forms,
            };
        };
        let all = n.args(analysis.cases).len() - 1;
        let mut inputs = n.args(subject).into_iter().zip(&form.arguments).filter(|own| !own.1.1);
        if inputs.any(|(input, _)| self.has_telling_form(input)) || open < all && (open <= 2 || 3 * open <= all) {
            Rank::Inversion
        } else if analysis.age <= INVERSION
            && self.logic.laws().leg(subject).is_some_and(|leg| leg.is_run && leg.count.is_some())
        {
            Rank::Conclusion
        } else if analysis.age <= INVERSION || form.hidden.is_some() {
            Rank::Blind
        } else {
            Rank::Never
        }
    }

    /// Whether a phrase is known to have a form that not every phrase in its place has.
    fn has_telling_form(&self, term: Node) -> bool {
        let Some(form) = self.classes().form(term) else { return false };
        let is_only_form = |sort: Sort| {
            let own = self.cx.language.grammar.sort(sort);
            own.classes.is_empty() && own.alternatives.len() == 1 || own.text.is_empty()
        };
        match self.classes().kinds(term) {
            kinds if kinds.has(Kinds::LIST) => false,
            kinds if kinds.sorts().all(is_only_form) => {
                self.nodes().args(form).into_iter().any(|part| self.has_telling_form(part))
            }
            _ => true,
        }
    }

    /// The sort of a term that has the fewest phrases, as far as can be told.
    pub fn narrowest_sort(&self, term: Node) -> Option<Sort> {
        let table = &self.nodes().table;
        let sorts = (self.classes().kinds(term) | self.nodes().kinds(term)).sorts();
        sorts.max_by_key(|&sort| {
            (table.sort(sort).sorts().count(), !self.cx.language.grammar.sort(sort).text.is_empty())
        })
    }

    /// Starts to analyse one phrase whose form would settle something. It says whether there was one.
    pub(super) fn ask_for_forms(&mut self) -> bool {
        let n = self.nodes();
        let mut wanted = self.pass.unformed.clone();
        for &atom in self.logic.knowledge().atoms().iter().filter(|own| own.is_negated()) {
            let is_constant = |own: Node| {
                self.classes()
                    .form(own)
                    .is_some_and(|form| matches!(n.symbol(form), Symbol::App(_)) && n.args(form).is_empty())
            };
            match (n.symbol(atom), &n.args(atom)[..]) {
                (Symbol::Is(_), &[term]) => wanted.push(term),
                (Symbol::Same, &[a, b]) => wanted.extend(
                    [(a, b), (b, a)]
                        .into_iter()
                        .filter(|own| is_constant(own.1) || self.is_enumerated(own.0))
                        .map(|own| own.0),
                ),
                _ => {}
            }
        }
        wanted.sort_by_key(|&own| (!self.is_enumerated(own), self.age(own)));
        for term in wanted {
            let (kinds, age) = (self.classes().kinds(term), self.age(term));
            let is_plain = self.classes().form(term).is_some()
                || kinds.meets(Kinds::INTEGER | Kinds::NAME | Kinds::MAP | Kinds::SET);
            let is_analysed = self.notes.analyses.iter().any(|own| {
                self.classes().root(own.subject) == self.classes().root(term)
                    && self.nodes().symbol(own.subject).is_variable()
            });
            if is_plain || !kinds.has(Kinds::VALUE) || is_analysed || !self.is_young(age + SPLIT) {
                continue;
            }
            let has_started = match self.narrowest_sort(term) {
                Some(sort) => {
                    self.start(term, &Law::Forms(term, sort), age + if self.is_enumerated(term) { 0 } else { SPLIT })
                }
                None => self
                    .apply(&Law::About(self.nodes().make(Symbol::Is(Kinds::TRUTH), &[term])), age, Rank::Forms)
                    .is_some(),
            };
            if has_started {
                return true;
            }
        }
        false
    }

    /// Whether it is of a sort whose phrases are a few constants.
    fn is_enumerated(&self, term: Node) -> bool {
        let forms = self.narrowest_sort(term).and_then(|sort| self.logic.laws().formula(&Law::Forms(term, sort)));
        forms.is_some_and(|law| match self.nodes().view(self.cases_of(law)) {
            View::Any(cases) => cases.iter().all(|&own| own == Node::FALSE || self.nodes().symbol(own) == Symbol::Same),
            _ => false,
        })
    }
}
