//! A program as a proof outline: its text, with a command to a line, the assertions between the commands, and
//! each obligation under the assertion that it starts from, or else above the command that needs it.

mod assertions;

pub use self::assertions::Names;
use self::assertions::{Assertions, Shown};
use super::Symbols;
use super::diagram::Step;
use super::spelling::{self, Edit};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::check::{Annotated, Checked, Mark, Scope};
use crate::kernel::term::{Term, deeper};
use crate::prove::hoare::{Command, Construct, ConstructId, Duty, Obligation, Origin, PointId, Program};
use crate::syntax::program::{Annotation, CLAUSES};
use crate::syntax::proof::ItemKind;

/// A program with more commands, assertions or obligations than this is shown as it is written.
const MOST: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Command,
    /// An assertion, an invariant or a variant of the author's.
    Annotation,
    /// An assertion that is worked out.
    Derived,
    Obligation,
}

#[derive(Clone)]
pub struct Row {
    pub kind: Kind,
    pub depth: usize,
    /// Its text is a command, the keyword of an annotation, or the name of an obligation.
    pub step: Step,
    /// An assertion in its brackets, or an obligation's implication.
    pub formula: String,
    /// The name that the assertion is given here.
    pub name: Option<String>,
    /// Why an obligation fails, and the states that show it.
    pub remarks: Vec<String>,
}

pub struct Outline {
    pub rows: Vec<Row>,
    pub names: Names,
}

impl Row {
    fn new(kind: Kind, depth: usize, text: String, place: Option<Span>) -> Row {
        let step = Step { place, ..Step::new(text, "", Mark::Searched) };
        Row { kind, depth, step, formula: String::new(), name: None, remarks: Vec::new() }
    }

    pub fn is_written(&self) -> bool {
        matches!(self.kind, Kind::Command | Kind::Annotation)
    }
}

impl Outline {
    /// There is none for an item that is no program, cannot be read, or is too long.
    pub fn of(scope: &mut Scope, source: &Source, claim: &Checked) -> Option<Outline> {
        let annotated = claim.annotated.as_ref()?;
        let program = &annotated.program;
        let is_short = program.constructs.len().max(program.points.len()) <= MOST;
        let obligations = is_short.then(|| scope.context().obligations(program)).filter(|all| all.len() <= MOST)?;
        let edits = spelling::item_edits(scope, source, claim.item, Symbols::Unicode);
        let mut assertions = Assertions::of(scope.context(), program, source.text());
        let with_row = |(at, obligation): (usize, Obligation)| {
            let (mark, fault) = outcome(claim, annotated, at);
            let place = fault.map_or(obligation.place, |fault| fault.span);
            let mut row = Row::new(Kind::Obligation, 0, obligation.name(program).to_owned(), Some(place));
            (row.step.mark, row.formula) = (mark, assertions.implication(&obligation));
            row.remarks = fault.map(remarks).unwrap_or_default();
            (obligation, row)
        };
        let pending = obligations.into_iter().enumerate().map(with_row).collect();
        // A procedure's name goes with its parameters.
        let done = if claim.item.kind == ItemKind::Procedure { claim.heading.start } else { claim.item.body.start };
        let rows = Vec::new();
        let mut writer = Writer { source, edits, program, assertions, pending, rows, done, last: None };
        writer.whole();
        Some(Outline { rows: writer.rows, names: writer.assertions.names })
    }
}

/// What became of the obligation with this number.
fn outcome<'a>(claim: &Checked, annotated: &'a Annotated, at: usize) -> (Mark, Option<&'a Fault>) {
    // A quick check takes back the faults that it is not sure of.
    let stands = |fault: &Fault| {
        claim.omitted > 0 || claim.faults.iter().any(|own| (own.span, own.code) == (fault.span, fault.code))
    };
    match annotated.outcomes.get(at) {
        None if !annotated.is_derived => (Mark::Unchecked, None),
        None | Some(None) => (Mark::Searched, None),
        Some(Some(fault)) if !stands(fault) => (Mark::Undecided, None),
        Some(Some(fault)) if fault.code == Code::Undecided => (Mark::Undecided, Some(fault)),
        Some(Some(fault)) => (Mark::Wrong, Some(fault)),
    }
}

fn is_of_command(program: &Program, obligation: &Obligation) -> bool {
    matches!(obligation.duty, Duty::Condition(_)) || Some(obligation.duty) == program.measure.map(Duty::Falls)
}

fn remarks(fault: &Fault) -> Vec<String> {
    let states = fault.states.iter().map(|(when, values)| {
        let values: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        format!("{when}: `{}`", values.join(", "))
    });
    [fault.message.to_string()].into_iter().chain(states).collect()
}

/// Goes once through the item's text, and cuts it where a command or an annotation starts.
struct Writer<'a> {
    source: &'a Source,
    edits: Vec<Edit>,
    program: &'a Program,
    assertions: Assertions<'a>,
    pending: Vec<(Obligation, Row)>,
    rows: Vec<Row>,
    /// How far the text has been written.
    done: u32,
    /// The last assertion, if no command has come since.
    last: Option<Term>,
}

impl Writer<'_> {
    fn whole(&mut self) {
        let program = self.program;
        program.points[0].clauses.iter().for_each(|clause| self.clause(clause, 0));
        if let Some(measure) = program.measure.filter(|&measure| !program.variants[measure].is_hole) {
            self.annotation(program.variants[measure].span, None, 0);
        }
        self.leave(0, 0);
        self.block(&program.body, 0);
        self.text(program.points[program.postcondition()].span.start, 0);
        self.settle(0, |_| true);
        self.point(program.postcondition(), 0);
        // An assertion may have got its name at a command that is not written here.
        for shown in std::mem::take(&mut self.assertions.defined) {
            if self.rows.iter().all(|row| row.name != shown.name) {
                self.derived(Some(shown), 0);
                self.rows.last_mut().into_iter().for_each(|row| row.step.judgement = "where".to_owned());
            }
        }
    }

    fn block(&mut self, block: &[Command], depth: usize) {
        for &command in block {
            match command {
                Command::Assert(point) => self.point(point, depth),
                Command::Construct(id) => deeper(|| self.construct(id, depth)),
            }
        }
    }

    fn point(&mut self, id: PointId, depth: usize) {
        self.program.points[id].clauses.iter().for_each(|clause| self.clause(clause, depth));
        self.leave(id, depth);
    }

    fn leave(&mut self, id: PointId, depth: usize) {
        self.last = self.program.points[id].assertion;
        self.obligations(depth, |own| own.flow.origin == Origin::At(id));
    }

    fn construct(&mut self, id: ConstructId, depth: usize) {
        let construct = &self.program.constructs[id];
        if construct.span.start < self.done {
            return;
        }
        self.text(construct.span.start, depth);
        self.derived(self.assertions.before.get(&id).cloned(), depth);
        let program = self.program;
        self.settle(depth, |own| is_of_command(program, own) && own.place == construct.span);
        let invariant = construct.invariant.map(|(_, point)| point);
        self.clauses(construct, depth);

        // The commands that a notation or an abbreviation stands for are not written here.
        let is_inside = |start: u32| construct.span.start < start && start < construct.span.end;
        let mut edges: Vec<(u32, usize)> = (construct.edges.iter().enumerate())
            .filter_map(|(at, edge)| Some((self.start(*edge.body.first()?), at)))
            .filter(|&(start, _)| is_inside(start))
            .collect();
        edges.sort_unstable();
        let known: Vec<Option<Shown>> =
            edges.iter().map(|&(_, at)| self.assertions.known(construct, &construct.edges[at].from)).collect();
        for (number, &(start, at)) in edges.iter().enumerate() {
            self.text(start, depth);
            self.derived(known[number].clone(), depth + 1);
            let is_later =
                |own: &Obligation| known[number + 1..].iter().flatten().any(|it| Some(it.term) == own.flow.known);
            self.obligations(depth + 1, |own| Some(own.flow.origin) == invariant.map(Origin::Round) && !is_later(own));
            self.block(&construct.edges[at].body, depth + 1);
            self.derived(self.assertions.at_end.get(&(id, at)).cloned(), depth + 1);
        }
        self.text(self.closed(construct.span), depth);
        let after = self.assertions.known(construct, &construct.exit);
        self.derived(after, depth);
        self.obligations(depth, |own| match own.flow.origin {
            Origin::Round(point) | Origin::Exit(point) => Some(point) == invariant,
            origin => origin == Origin::Within(id),
        });
    }

    /// A loop's invariants and variant, in the order of the text. One that it borrows is written elsewhere.
    fn clauses(&mut self, construct: &Construct, depth: usize) {
        let point = construct.invariant.map(|(_, point)| &self.program.points[point]);
        let own = point.filter(|point| point.head.is_some_and(|head| head.borrowed.is_none()));
        let mut clauses = own.map(|point| point.clauses.clone()).unwrap_or_default();
        let variant = construct.variant.map(|variant| self.program.variants[variant].span);
        clauses.extend(variant.map(|span| Annotation { assertion: None, span, justification: None }));
        clauses.retain(|clause| clause.span.start > construct.span.start);
        clauses.sort_by_key(|clause| clause.span.start);
        for clause in clauses {
            self.text(self.keyword(clause.span.start), depth);
            self.clause(&clause, depth + 1);
        }
    }

    fn clause(&mut self, clause: &Annotation, depth: usize) {
        let name = clause.assertion.and_then(|written| self.assertions.names.get(&written.term)).cloned();
        let span = clause.justification.map_or(clause.span, |words| clause.span.to(words));
        self.annotation(span, name.filter(|name| !name.contains('[')), depth);
    }

    fn annotation(&mut self, span: Span, name: Option<String>, depth: usize) {
        if span.start < self.done {
            return;
        }
        let start = self.keyword(span.start);
        self.text(start, depth);
        let keyword = self.spelt(Span { start, end: span.start });
        let row = Row::new(Kind::Annotation, depth, keyword, Some(Span { start, ..span }));
        self.rows.push(Row { formula: self.spelt(span), name, ..row });
        self.done = span.end;
    }

    fn derived(&mut self, shown: Option<Shown>, depth: usize) {
        let Some(Shown { term, name, text }) = shown.filter(|own| own.name.is_some() || Some(own.term) != self.last)
        else {
            return;
        };
        let formula = if self.program.total { format!("[ {text} ]") } else { format!("{{ {text} }}") };
        self.rows.push(Row { formula, name, ..Row::new(Kind::Derived, depth, String::new(), None) });
        self.last = Some(term);
    }

    /// Writes the obligations that start here, but for those that a command needs.
    fn obligations(&mut self, depth: usize, starts_here: impl Fn(&Obligation) -> bool) {
        let program = self.program;
        self.settle(depth, |own| starts_here(own) && !is_of_command(program, own));
    }

    fn settle(&mut self, depth: usize, is_due: impl Fn(&Obligation) -> bool) {
        let due = self.pending.extract_if(.., |(obligation, _)| is_due(obligation));
        self.rows.extend(due.map(|(_, row)| Row { depth, ..row }));
    }

    /// Writes the text up to `end`. A `;` at its start goes with the command before.
    fn text(&mut self, end: u32, depth: usize) {
        if end <= self.done {
            return;
        }
        let mut text = self.source.slice(Span { start: self.done, end }).trim();
        self.done = end;
        if let Some(rest) = text.strip_prefix(';') {
            let before = self.rows.iter_mut().rfind(|row| row.kind == Kind::Command);
            before.into_iter().for_each(|row| row.step.judgement.push(';'));
            text = rest.trim_start();
        }
        if !text.is_empty() {
            let place = self.source.span(text);
            self.rows.push(Row::new(Kind::Command, depth, self.spelt(place), Some(place)));
            self.last = None;
        }
    }

    fn spelt(&self, span: Span) -> String {
        let from = |offset: u32| self.edits.partition_point(|(own, _)| own.start < offset);
        spelling::apply(self.source.text(), span, &self.edits[from(span.start)..from(span.end)])
    }

    fn start(&self, command: Command) -> u32 {
        match command {
            Command::Assert(point) => self.program.points[point].span.start,
            Command::Construct(id) => self.program.constructs[id].span.start,
        }
    }

    /// Where the keyword starts, if one is right before the bracket at `offset`.
    fn keyword(&self, offset: u32) -> u32 {
        let before = self.source.slice(Span { start: self.done.min(offset), end: offset }).trim_end();
        let word = before.rsplit(|c: char| !c.is_alphanumeric()).next().filter(|word| CLAUSES.contains(word));
        word.map_or(offset, |word| self.source.span(word).start)
    }

    /// The end of a command, with the brackets that close its last part.
    fn closed(&self, span: Span) -> u32 {
        let (text, mut end) = (self.source.text(), span.end as usize);
        let count = |bracket: char| self.source.slice(span).matches(bracket).count();
        for _ in count(')')..count('(') {
            let Some(rest) = text[end..].trim_start().strip_prefix(')') else { break };
            end = text.len() - rest.len();
        }
        end as u32
    }
}
