//! Turns the text's tree into a [`Program`]: finds each command's rule, and gives the rule the annotations that it needs.

use rustc_hash::FxHashSet;

use super::assertions::PhraseKind;
use super::instance::{Unmet, Worked};
use super::program::{Command, Construct, LoopHead, Point, PointId, Program, Variant, VariantId};
use super::rejection::Rejection;
use super::verifier::Verifier;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::Bindings;
use crate::kernel::language::RuleId;
use crate::kernel::term::{Head, Term, deeper};
use crate::solver::Operator;
use crate::syntax::program::{self as text, Annotation, Block, Line, Measure, Written};

const MOST_NESTED: usize = 500;
const MOST_COMMANDS: usize = 100_000;

type Elaborated<T = ()> = Result<T, Rejection>;

pub(super) struct Elaborator<'r, 'a> {
    pub verifier: &'r mut Verifier<'a>,
    pub program: Program,
    remarks: &'r mut Vec<Fault>,
    /// Every name in the program, and those that have been made up for it.
    names: FxHashSet<Term>,
    depth: usize,
}

/// What is written in one command and has not been used yet. A notation, or a rule, may put it in several.
struct Parts<'t> {
    command: &'t text::Command,
    is_block_used: Vec<bool>,
    invariants: &'t [Annotation],
    variant: Option<&'t Measure>,
}

/// A rule, with values for all that it does not compute.
pub(super) struct Filled {
    pub bindings: Bindings,
    pub worked: Worked,
    pub variant: Option<Variant>,
}

impl<'r, 'a> Elaborator<'r, 'a> {
    /// `phrases` are all those of the program and its annotations.
    pub fn new(verifier: &'r mut Verifier<'a>, total: bool, phrases: &[Term], remarks: &'r mut Vec<Fault>) -> Self {
        let all = verifier.terms.list(phrases.iter().copied());
        let names =
            verifier.terms.parts(all).filter(|&part| matches!(verifier.terms.head(part), Head::Name(..))).collect();
        let program = Program { total, variables: verifier.variables(all), ..Program::default() };
        Elaborator { verifier, program, remarks, names, depth: 0 }
    }

    pub fn whole(mut self, triple: &text::Triple) -> Elaborated<Program> {
        self.point(&[triple.before], triple.before.span)?;
        self.program.body = self.block(&triple.body)?;
        self.point(&[triple.after], triple.after.span)?;
        Ok(self.program)
    }

    fn point(&mut self, clauses: &[Annotation], span: Span) -> Elaborated<PointId> {
        for written in clauses.iter().filter_map(|clause| clause.assertion) {
            self.verifier.annotation(written, PhraseKind::Assertion)?;
        }
        let conjuncts: Option<Vec<Term>> = clauses.iter().map(|clause| Some(clause.assertion?.term)).collect();
        let assertion = conjuncts.filter(|all| !all.is_empty()).map(|all| self.verifier.all(all));
        self.program.points.push(Point { assertion, span, clauses: clauses.to_vec(), carried: Vec::new(), head: None });
        Ok(self.program.points.len() - 1)
    }

    fn block(&mut self, block: &Block) -> Elaborated<Vec<Command>> {
        let mut commands = Vec::new();
        for line in &block.lines {
            match line {
                Line::Assertion(annotation) => {
                    commands.push(Command::Assert(self.point(&[*annotation], annotation.span)?))
                }
                Line::Command(command) => self.written(command, &mut commands)?,
            }
        }
        Ok(commands)
    }

    fn written(&mut self, command: &text::Command, commands: &mut Vec<Command>) -> Elaborated {
        let is_block_used = vec![false; command.blocks.len()];
        let mut parts =
            Parts { command, is_block_used, invariants: &command.invariants, variant: command.variant.as_ref() };
        self.verifier.check_phrases(&command.phrases)?;
        self.command(command.term, &mut parts, commands)?;
        if let Some(stray) = parts.invariants.first() {
            return Err(
                Fault::error(Code::Annotation, stray.span, "this command is no loop, so it has no invariant").into()
            );
        } else if let Some(measure) = parts.variant {
            self.unused(measure);
        }
        Ok(())
    }

    pub fn unused(&mut self, measure: &Measure) {
        let help = match self.program.total {
            true => "this ends without one",
            false => "to ask for termination, put the first and last assertions in `[ … ]`",
        };
        self.remarks.push(Fault::warning(Code::Annotation, measure.span, "this variant is not checked").help(help));
    }

    /// Adds a command that is written, or that a notation, an abbreviation or a premise stands for.
    fn command(&mut self, term: Term, parts: &mut Parts, commands: &mut Vec<Command>) -> Elaborated {
        let limit = |message: String| Err(Fault::error(Code::Limit, parts.command.span, message).into());
        if self.depth > MOST_NESTED {
            return limit(format!("commands nest deeper than the limit of {MOST_NESTED}"));
        } else if self.program.constructs.len() >= MOST_COMMANDS {
            return limit(format!("this program has more than the limit of {MOST_COMMANDS} commands"));
        }
        if let Some(block) = self.take_block(term, parts) {
            commands.extend(deeper(|| self.block(block))?);
        } else if let Some((Operator::Sequence, sides)) = self.verifier.split(term) {
            for side in sides {
                deeper(|| self.command(side, parts, commands))?;
            }
        } else {
            self.depth += 1;
            commands.push(deeper(|| self.construct(term, parts))?);
            self.depth -= 1;
        }
        Ok(())
    }

    /// The first written block that is this command and has not been used. One with commands inside it may be used again.
    fn take_block<'t>(&self, term: Term, parts: &mut Parts<'t>) -> Option<&'t Block> {
        let blocks = &parts.command.blocks;
        let mut alike = (0..blocks.len()).filter(|&at| blocks[at].term == term);
        let is_compound = || {
            self.verifier.terms.parts(term).any(|part| part != term && self.verifier.is_of(PhraseKind::Command, part))
        };
        let at =
            alike.clone().find(|&at| !parts.is_block_used[at]).or_else(|| alike.next().filter(|_| is_compound()))?;
        parts.is_block_used[at] = true;
        Some(&blocks[at])
    }

    fn construct(&mut self, term: Term, parts: &mut Parts) -> Elaborated<Command> {
        let (language, span, id) = (self.verifier.language, parts.command.span, self.program.constructs.len());
        let (variables, mut unmet) = (self.own_variables(term), None);
        let triple = self.verifier.make(self.program.triple(), &[Term::TRUE, term, Term::TRUE]);
        for &rule in language.rules_for(self.verifier.terms, triple) {
            let pattern = self.verifier.terms.args(language.rule(rule).conclusion)[1];
            if self.verifier.terms.head(pattern) != self.verifier.terms.head(term) {
                continue;
            }
            let Some(bindings) = self.verifier.matched(language.rule(rule), pattern, term) else { continue };
            let Filled { bindings, worked, variant } = match self.fill(rule, bindings, &variables, parts.variant, span)
            {
                Ok(filled) => filled,
                Err(why) => {
                    unmet = unmet.or(why);
                    continue;
                }
            };
            let Some(graph) = self.verifier.graph(&worked, &variables, id) else { continue };
            let phrases = parts.command.phrases.clone();
            let (edges, commands): (Vec<_>, Vec<_>) = graph.edges.into_iter().unzip();
            let (entry, exit, chooses) = (graph.entry, graph.exit, !graph.chosen.is_empty());
            let mut construct = Construct {
                term,
                span,
                phrases,
                rule,
                bindings,
                entry,
                edges,
                exit,
                invariant: None,
                variant: None,
                chooses,
            };
            self.verifier.check_construct(&construct)?;
            if let Some(label) = graph.invariant {
                construct.invariant = Some((label, self.invariant(std::mem::take(&mut parts.invariants), span)?));
            }
            if let Some(variant) = variant {
                construct.variant = Some(self.variant(variant, parts.variant.take(), "this loop has no variant")?);
            }
            self.program.constructs.push(construct);
            for (at, command) in commands.into_iter().enumerate() {
                let mut body = Vec::new();
                if let Some(command) = command {
                    self.command(command, parts, &mut body)?;
                }
                self.program.constructs[id].edges[at].body = body;
            }
            return Ok(Command::Construct(id));
        }
        Err(Rejection::Inapplicable(Written { term, span }, unmet))
    }

    /// The variables of a command, without those that are only in the commands inside it.
    fn own_variables(&mut self, command: Term) -> Vec<Term> {
        let (mut pending, mut phrases) = (self.verifier.terms.args(command).to_vec(), Vec::new());
        while let Some(part) = pending.pop() {
            if self.verifier.is_of(PhraseKind::Assertion, part) || self.verifier.is_of(PhraseKind::Expression, part) {
                phrases.push(part);
            } else if !self.verifier.is_of(PhraseKind::Command, part) && self.verifier.terms.binder(part).is_none() {
                pending.extend(self.verifier.terms.args(part));
            }
        }
        let all = self.verifier.terms.list(phrases);
        let parts =
            self.verifier.terms.parts(all).filter(|&part| matches!(self.verifier.terms.head(part), Head::Name(..)));
        parts.filter(|&name| self.verifier.is_of(PhraseKind::Expression, name)).collect()
    }

    /// Gives a value to each metavariable that has none, by its sort. An assertion is a label, an expression is the
    /// variant and a variable is a new one, for the variant's old value. Any other is all these equations together.
    pub fn fill(
        &mut self,
        id: RuleId,
        mut bindings: Bindings,
        variables: &[Term],
        measure: Option<&Measure>,
        span: Span,
    ) -> Result<Filled, Option<Box<Unmet>>> {
        let (rule, mut variant) = (self.verifier.language.rule(id), None);
        for unknown in self.verifier.unknowns(rule, &bindings) {
            let sort = rule.variables[unknown].sort;
            let includes = |kind| self.verifier.terms.signature().includes(sort, self.verifier.sort(kind));
            let (is_assertion, is_expression) = (includes(PhraseKind::Assertion), includes(PhraseKind::Expression));
            let value = if is_assertion {
                self.verifier.placeholder(unknown, variables)
            } else {
                let Variant { components, .. } = variant.get_or_insert_with(|| self.new_variant(measure, span));
                match components[..] {
                    [(only, _)] if is_expression => only,
                    [(_, old)] if self.verifier.terms.sorts(old).contains(sort) => old,
                    _ => {
                        let equations: Vec<Term> = components
                            .iter()
                            .map(|&(new, old)| self.verifier.make(Operator::Equal, &[new, old]))
                            .collect();
                        self.verifier.all(equations)
                    }
                }
            };
            if !self.verifier.terms.sorts(value).contains(sort) {
                return Err(None);
            }
            bindings.values[unknown] = Some(value);
        }
        let worked = self.verifier.work_out(id, bindings.clone())?;
        Ok(Filled { bindings, worked, variant })
    }

    fn new_variant(&mut self, measure: Option<&Measure>, span: Span) -> Variant {
        let mut written: Vec<Term> = measure.iter().flat_map(|measure| &measure.components).map(|it| it.term).collect();
        let is_hole = written.is_empty();
        if is_hole {
            written.push(self.verifier.terms.int(0));
        }
        let components = written.into_iter().map(|component| (component, self.new_variable())).collect();
        Variant {
            components,
            span: measure.map_or_else(|| self.verifier.first_line(span), |measure| measure.span),
            is_hole,
        }
    }

    fn new_variable(&mut self) -> Term {
        let first = 1 + self.program.variants.len();
        let mut candidates = (first..).map(|number| self.verifier.variable(&format!("old{number}")));
        candidates.find(|&name| self.names.insert(name)).expect("there are more numbers than names")
    }

    /// Notes a variant that a rule has taken. `missing` is what to say if none is written.
    pub fn variant(&mut self, variant: Variant, measure: Option<&Measure>, missing: &str) -> Elaborated<VariantId> {
        for &component in measure.iter().flat_map(|measure| &measure.components) {
            self.verifier.annotation(component, PhraseKind::Expression)?;
        }
        if measure.is_none() {
            let help = match self.depth {
                0 => {
                    "write `decreases { … }` after the precondition: a number that falls at each call and is not negative"
                }
                _ => {
                    "write `variant { … }` after its invariant: a number that falls in every round and is not negative"
                }
            };
            self.remarks.push(Fault::warning(Code::Hole, variant.span, missing).help(help));
        }
        self.program.variants.push(variant);
        Ok(self.program.variants.len() - 1)
    }

    /// The point for the invariant of the construct that is added next.
    fn invariant(&mut self, clauses: &[Annotation], command: Span) -> Elaborated<PointId> {
        let span = clauses
            .iter()
            .map(|clause| clause.span)
            .reduce(Span::to)
            .unwrap_or_else(|| self.verifier.first_line(command));
        let point = self.point(clauses, span)?;
        self.program.points[point].head = Some(LoopHead { construct: self.program.constructs.len(), borrowed: None });
        Ok(point)
    }
}
