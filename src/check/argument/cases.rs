//! The cases of an analysis. The logic gives the possibilities, and each must be covered or be impossible.

use super::reading::Reading;
use super::{Argument, Case};
use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::Span;
use crate::check::verdict::Verdict;
use crate::explain::logic::{case_lines, missing_cases, renaming};
use crate::kernel::language::RuleId;
use crate::kernel::logic::{Kinds, Law, Node, Order, Split, Symbol};
use crate::kernel::term::Ctor;
use crate::prove::reason::{Means, Outcome, conjuncts, sort_kept_apart};
use crate::syntax::proof::theorem::{Kind, Step};
use crate::syntax::unbracketed;

/// A `case` line.
struct Written<'s> {
    step: &'s Step,
    /// The rules that it names, if any.
    rules: Vec<RuleId>,
    /// None if it has no formula.
    readings: Vec<Reading>,
    is_used: bool,
}

/// One way in which the subject may be.
#[derive(Clone, Copy)]
struct Possibility {
    formula: Node,
    rule: Option<RuleId>,
}

/// An analysis that is being checked.
struct Analysis<'s> {
    subject: Option<(Order, Node)>,
    goal: Node,
    written: Vec<Written<'s>>,
    otherwise: Option<&'s Step>,
    /// Whether it is the theorem's own, which grading looks at.
    is_root: bool,
    /// The cases that nothing covers, and those that `otherwise by ?` does, as they would be written.
    missing: Vec<String>,
}

impl Argument<'_> {
    /// Makes the goal known by the cases in a step's block.
    pub(super) fn cases(&mut self, step: &Step, subject: Option<(Order, Node)>, goal: Node) {
        // Steps with no cases are a proof of every case at once.
        if step.block.last().is_some_and(|own| own.kind == Kind::Formula) {
            let outcome = self.prove(goal, &Means::default());
            if outcome != Outcome::Proved {
                self.blame(step, goal, &Means::default(), outcome, true);
                self.reasoner.logic.admit(goal);
            }
            return;
        }
        let lines = step.block.iter().filter(|own| own.kind == Kind::Case);
        let written: Vec<Result<Written, Fault>> = lines.map(|own| self.case(own, subject)).collect();
        let is_complete = written.iter().all(Result::is_ok);
        let written = written.into_iter().filter_map(|own| own.map_err(|fault| self.fault(fault)).ok()).collect();
        let is_root = self.members.get(self.current).is_some_and(|own| std::ptr::eq(own.root, step));
        let otherwise = step.block.last().filter(|own| own.kind == Kind::Otherwise);
        let mut analysis = Analysis { subject, goal, written, otherwise, is_root, missing: Vec::new() };
        let possibilities = match self.possibilities(step, &analysis) {
            Ok(possibilities) => possibilities,
            Err(fault) => return self.give_up(fault),
        };
        for possibility in possibilities {
            let outer = std::mem::replace(&mut self.worst, Verdict::Valid);
            let line = self.scoped(|this| this.possibility(&mut analysis, possibility));
            let case = Case { rule: possibility.rule, ctor: self.constructor(possibility), line, verdict: self.worst };
            self.results[self.current].cases.extend(is_root.then_some(case));
            self.worst = self.worst.min(outer);
        }
        for unused in analysis.written.iter().filter(|own| !own.is_used) {
            self.unused(unused, goal);
        }
        if !analysis.missing.is_empty() && is_complete {
            self.report_missing(step, &analysis);
        }
        if !self.follows(goal, &Means::default()) {
            self.reasoner.logic.admit(goal);
        }
    }

    fn report_missing(&mut self, step: &Step, analysis: &Analysis) {
        let last = step.all().last().map_or(step.text, |own| own.text);
        let margin = |own: &Step| {
            let before = &self.source.text()[..own.text.start as usize];
            let line = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
            line[..line.len() - line.trim_start().len()].to_owned()
        };
        let indentation = step.block.last().map_or_else(|| margin(step) + "  ", margin);
        let lines = case_lines(&analysis.missing, &indentation);
        let end_of_line = self.source.text()[last.end as usize..]
            .find(['\r', '\n'])
            .map_or(self.source.text().len(), |at| last.end as usize + at);
        let fault = match analysis.otherwise {
            Some(otherwise) => {
                missing_cases(otherwise.text, &analysis.missing, true).fix(otherwise.text, lines.trim_start())
            }
            None => missing_cases(
                step.analysis(self.source).map_or(step.text, |own| own.span()),
                &analysis.missing,
                step.block.is_empty(),
            )
            .fix(Span::new(end_of_line, end_of_line), lines),
        };
        self.fault(fault);
    }

    fn case<'s>(&mut self, step: &'s Step, subject: Option<(Order, Node)>) -> Result<Written<'s>, Fault> {
        let (language, text) = (self.reasoner.cx.language, self.source.slice(step.formula));
        let (names, formula) =
            text.split_once(':').map_or((text, None), |(names, formula)| (names, Some(formula.trim())));
        let names: Vec<&str> = names.split(',').map(|own| unbracketed(own.trim())).collect();
        let form = subject.filter(|own| own.0 == Order::Derivations).and_then(|own| self.reasoner.form_of(own.1));
        let own_rules = form.map_or(&[][..], |form| &form.rules);
        let are_rules = names.iter().all(|name| !language.rules_named(name).is_empty());
        // A rule may conclude the judgement for only some of the operators that the proof is checked for.
        let is_general = form.is_some() && !self.setting.operators.is_empty();
        if are_rules
            && (is_general
                || names.iter().all(|name| language.rules_named(name).iter().any(|rule| own_rules.contains(rule))))
        {
            let readings = formula.map(|own| self.read(self.source.span(own))).transpose()?.unwrap_or_default();
            return Ok(Written {
                step,
                rules: names.iter().flat_map(|name| language.rules_named(name)).copied().collect(),
                readings,
                is_used: false,
            });
        }
        let fault = match self.read(step.formula) {
            Ok(readings) => return Ok(Written { step, rules: Vec::new(), readings, is_used: false }),
            Err(fault)
                if !are_rules && (form.is_none() || names.iter().any(|name| name.contains(char::is_whitespace))) =>
            {
                return Err(fault);
            }
            Err(fault) => fault,
        };
        let Some(name) =
            names.iter().find(|name| language.rules_named(name).iter().all(|rule| !own_rules.contains(rule)))
        else {
            return Err(fault);
        };
        let (span, own_names) = (
            self.source.span(name),
            own_rules.iter().map(|&rule| language.figure(rule).name.as_str()).collect::<indexmap::IndexSet<_>>(),
        );
        Err(match form {
            None => Fault::error(Code::Induction, span, "a rule is a case only when the analysis is on a judgement")
                .help("write the case as a formula, such as an equation for the variable"),
            Some(_) => {
                Fault::error(Code::UnknownRule, span, format!("no rule {} concludes this judgement", quoted(name)))
                    .suggest(span, name, own_names.iter().copied())
                    .help(format!(
                        "its rules are {}",
                        listed(&own_names.iter().take(20).copied().collect::<Vec<_>>(), "and")
                    ))
            }
        })
    }

    fn possibilities(&mut self, step: &Step, analysis: &Analysis) -> Result<Vec<Possibility>, Fault> {
        let only = vec![Possibility { formula: Node::TRUE, rule: None }];
        let (language, n) = (self.reasoner.cx.language, self.reasoner.nodes());
        let (law, rules) = match analysis.subject {
            Some((Order::Derivations, judgement)) => {
                let split = self.split(judgement, analysis);
                let (law, rules) = (
                    self.reasoner.inversion(judgement, split),
                    self.reasoner.form_of(judgement).map_or(&[][..], |form| &form.rules),
                );
                let (law, mut rules) = (self.with_new_name(law, analysis), rules.to_vec());
                if matches!(law, Law::Run(..)) {
                    rules.dedup_by_key(|rule| &language.rule(*rule).name);
                    rules.retain(|_| split == Split::Anywhere);
                }
                self.reasoner.set_inverted(judgement);
                (law, rules)
            }
            Some((Order::Phrases, term)) if !n.kinds(term).meets(Kinds::NAME | Kinds::MAP | Kinds::SET) => {
                let declared = self.setting.names.iter().rfind(|own| own.node == term).map(|own| own.sort);
                let Some(sort) = declared.or(self.reasoner.narrowest_sort(term)) else { return Ok(only) };
                (Law::Forms(term, sort), Vec::new())
            }
            _ => return Ok(only),
        };
        let formula = self.reasoner.logic.apply(&law).ok_or_else(|| {
            let span = step.analysis(self.source).map_or(step.text, |own| own.span());
            Fault::error(
                Code::Induction,
                span,
                "this judgement cannot be taken apart, since a later declaration may add to it",
            )
        })?;
        self.reasoner.shelve();
        let cases = self.reasoner.nodes().args(self.reasoner.cases_of(formula));
        Ok(cases[..cases.len() - 1]
            .iter()
            .enumerate()
            .map(|(at, &formula)| Possibility { formula, rule: rules.get(at).copied() })
            .collect())
    }

    /// If a rule's case asks for a name that is new, the inversion binds one wherever it is free to.
    fn with_new_name(&mut self, law: Law, analysis: &Analysis) -> Law {
        let mut readings = analysis.written.iter().filter(|own| !own.rules.is_empty()).flat_map(|own| &own.readings);
        let sort = readings.find_map(|own| sort_kept_apart(self.reasoner.nodes(), &own.new, own.formula));
        let (Law::Inversion(judgement, None), Some(sort)) = (&law, sort) else { return law };
        let terms = self.setting.names.iter().map(|own| own.node).chain([*judgement]).collect();
        Law::Inversion(*judgement, self.reasoner.fresh(sort, terms))
    }

    /// A run is split where the cases split it.
    fn split(&mut self, judgement: Node, analysis: &Analysis) -> Split {
        if analysis.written.iter().any(|own| !own.rules.is_empty()) {
            return Split::Anywhere;
        }
        let fits = |split: &Split| {
            let Some(law) = self.reasoner.logic.laws().formula(&Law::Run(judgement, *split)) else { return false };
            let case = self.reasoner.nodes().arg(self.reasoner.cases_of(law), 1);
            self.reasoner.suppose(case);
            for witness in self.reasoner.nodes().witnesses(case).0 {
                self.reasoner.unpack(witness);
            }
            let fits = analysis
                .written
                .iter()
                .any(|own| self.scoped(|this| this.establish_directly(&own.readings, &Means::default(), true)));
            self.reasoner.abandon();
            fits
        };
        [Split::First, Split::Last].into_iter().find(fits).unwrap_or(Split::First)
    }

    fn constructor(&self, possibility: Possibility) -> Option<Ctor> {
        let n = self.reasoner.nodes();
        let body = n.witnesses(possibility.formula).1;
        let is_form = possibility.rule.is_none() && n.symbol(body) == Symbol::Same;
        if let Some(Symbol::App(ctor)) = is_form.then(|| n.symbol(n.arg(body, 1))) { Some(ctor) } else { None }
    }

    /// Supposes a formula, with the same goal. It gives what is then being proved.
    fn assume(&mut self, formula: Node, new: &[Node], goal: Node) -> Node {
        let claim = self.reasoner.nodes().implies(formula, goal);
        self.reasoner.open(claim);
        let (witnesses, body) = self.reasoner.nodes().witnesses(formula);
        self.bind(new, &witnesses);
        self.label(&witnesses[new.len().min(witnesses.len())..]);
        self.remember(body);
        claim
    }

    /// That a case gives the goal is of no use in the other cases.
    fn close_case(&mut self, claim: Node) {
        self.close(claim);
        self.reasoner.shelve();
    }

    /// Proves the goal in one possibility, and gives the line that covers it.
    fn possibility(&mut self, analysis: &mut Analysis, possibility: Possibility) -> Option<Span> {
        let claim = self.assume(possibility.formula, &[], analysis.goal);
        let is_routine = analysis.is_root
            && self.policy.is_routine(self.members[self.current].name, possibility.rule, self.constructor(possibility));
        let line = if self.reasoner.is_absurd() { None } else { self.cover(analysis, possibility, is_routine) };
        self.close_case(claim);
        line
    }

    fn run_case(&mut self, step: &Step, goal: Node, is_routine: bool) {
        let outer = std::mem::replace(&mut self.routine, is_routine.then_some(step.text));
        self.argue(step, goal);
        self.routine = outer;
    }

    fn cover(&mut self, analysis: &mut Analysis, possibility: Possibility, is_routine: bool) -> Option<Span> {
        let (goal, evident) = (analysis.goal, Means::default());
        let is_named = |own: &Written| possibility.rule.is_some_and(|rule| own.rules.contains(&rule));
        let named: Vec<usize> = (0..analysis.written.len()).filter(|&at| is_named(&analysis.written[at])).collect();
        let formulas: Vec<usize> =
            (0..analysis.written.len()).filter(|&at| analysis.written[at].rules.is_empty()).collect();
        let holds = |&at: &usize| {
            analysis.written[at].readings.is_empty()
                || self.establish_directly(&analysis.written[at].readings, &evident, true)
        };
        let whole = if named.is_empty() { &formulas } else { &named }.iter().copied().find(holds);
        if let Some(at) = whole.or(named.first().copied()) {
            let case = &mut analysis.written[at];
            case.is_used = true;
            if whole.is_none() && self.establish(&case.readings, &evident) != Outcome::Proved {
                let fault = Fault::error(
                    Code::DoesNotFollow,
                    case.step.formula,
                    "this does not hold in every derivation that ends in this rule",
                );
                let help =
                    format!("all that the rule gives is `case {}`", self.written_out(possibility, analysis.subject));
                let (n, reading) = (self.reasoner.nodes(), &case.readings[0]);
                let subject = analysis.subject.filter(|_| sort_kept_apart(n, &reading.new, reading.formula).is_some());
                let mut forms = subject
                    .into_iter()
                    .flat_map(|own| n.args(own.1))
                    .filter_map(|own| self.reasoner.classes().form(own));
                let spelling = forms.find(|&own| self.reasoner.logic.laws().binder(own).is_some());
                let lemma = spelling.and_then(|own| self.renaming_lemma(own));
                self.fault(fault.help(help).hints(lemma.map(|own| renaming(&own))));
                self.admit(&case.readings[0]);
                // The goal was to follow from what the case says, so it is not blamed as well.
                if case.step.block.is_empty() {
                    self.reasoner.logic.admit(goal);
                }
            }
            self.run_case(case.step, goal, is_routine);
            return Some(case.step.text);
        }
        let (mut line, mut denials) = (None, Vec::new());
        for at in formulas {
            let case = &mut analysis.written[at];
            for Reading { operators, new, formula } in &case.readings {
                let formula = self.reasoner.nodes().exists(new, *formula);
                self.scoped(|this| {
                    this.setting.operators = operators.clone();
                    let claim = this.assume(formula, new, goal);
                    if !this.reasoner.is_absurd() {
                        (case.is_used, line) = (true, line.or(Some(case.step.text)));
                        this.run_case(case.step, goal, is_routine);
                        denials.push(!formula);
                    }
                    this.close_case(claim);
                });
            }
        }
        let rest = self.reasoner.nodes().and(denials);
        let claim = self.scoped(|this| {
            let claim = this.reasoner.nodes().implies(rest, goal);
            this.reasoner.open(claim);
            this.remember(rest);
            line = this.remainder(analysis, possibility, rest, is_routine).or(line);
            claim
        });
        self.close_case(claim);
        if !self.follows(goal, &evident) {
            self.reasoner.logic.admit(goal);
        }
        line
    }

    /// Deals with what the written cases leave of a possibility, which is where `rest` holds.
    fn remainder(
        &mut self,
        analysis: &mut Analysis,
        possibility: Possibility,
        rest: Node,
        is_routine: bool,
    ) -> Option<Span> {
        let otherwise = analysis.otherwise.filter(|own| {
            own.reasons.is_empty()
                || !own.is_open(self.source)
                || analysis.subject.is_none_or(|own| own.0 == Order::Naturals)
        });
        let is_asked = otherwise.is_none() || rest != Node::TRUE || !is_routine && self.policy.limits_auto();
        if is_asked && self.follows(Node::FALSE, &Means::default()) {
            return None;
        } else if let Some(otherwise) = otherwise {
            self.run_case(otherwise, analysis.goal, is_routine);
            return Some(otherwise.text);
        }
        let (mut text, others) = (self.written_out(possibility, analysis.subject), self.writer().formula(rest));
        if rest != Node::TRUE {
            text = if text.is_empty() {
                others
            } else {
                format!("{text}{} {others}", if text.contains(' ') { " and" } else { " :" })
            };
        }
        analysis.missing.push(if text.is_empty() { "true".to_owned() } else { text });
        self.worst = self.worst.min(if analysis.otherwise.is_some() { Verdict::Incomplete } else { Verdict::Invalid });
        self.reasoner.logic.admit(analysis.goal);
        analysis.otherwise.map(|own| own.text)
    }

    /// What follows `case` for the possibility that is being supposed.
    fn written_out(&mut self, possibility: Possibility, subject: Option<(Order, Node)>) -> String {
        let (language, n) = (self.reasoner.cx.language, self.reasoner.nodes());
        let body = n.witnesses(possibility.formula).1;
        if let (Symbol::Is(kinds), Some((_, term))) = (n.symbol(body), subject) {
            // A number or a name has no parts, so its case gives it a variable of its own sort.
            let sorts = language
                .grammar
                .phrase_sorts()
                .filter(|&sort| n.table.sort(sort).has(kinds) && !language.grammar.sort(sort).stems.is_empty());
            let Some(sort) = sorts.min_by_key(|&sort| {
                n.table.sort(sort).sorts().count()
                    + usize::from(!self.reasoner.classes().kinds(term).has(Kinds::sort(sort))) * 64
            }) else {
                return String::new();
            };
            let word = self.unused_word(&language.grammar.sort(sort).stems[0]);
            return format!("{} = {word}", self.writer().term(term));
        }
        let facts = conjuncts(n, body);
        let formula = self.writer().facts(&facts).join(" and ");
        match possibility.rule.map(|rule| &language.figure(rule).name) {
            Some(name) if formula.is_empty() => name.clone(),
            Some(name) => format!("{name} : {formula}"),
            None => formula,
        }
    }

    /// A case that no possibility needs is still read, so that its holes and its misspellings are found.
    fn unused(&mut self, case: &Written, goal: Node) {
        self.scoped(|this| {
            this.reasoner.suppose(Node::FALSE);
            if let Some(Reading { operators, new, formula }) = case.readings.first() {
                this.setting.operators = operators.clone();
                let claim = this.reasoner.nodes().exists(new, *formula);
                this.reasoner.prove(claim, &Means::default(), 1);
                this.name_witnesses(new, claim);
            }
            this.run_case(case.step, goal, true);
            this.reasoner.abandon();
        });
    }
}
