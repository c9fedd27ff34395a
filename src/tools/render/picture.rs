//! What a picture shows of a file, whatever the medium: Unicode text on single lines, of bounded size.

use std::path::Path;
use std::sync::Arc;

use super::diagram::{Diagram, Part, Step, shown_premises};
use super::layout::{INDENT, flat};
use super::outline::{Names, Outline, Row};
use super::prose::{self, Paragraph};
use super::prune::{MOST_STEPS, lowest};
use super::split::{Page, split};
use super::{Symbols, formulas, phrase, spelling};
use crate::base::diagnostic::{Code, Diagnostic, Fault, Severity, listed, one_line};
use crate::base::source::{Source, Span};
use crate::check::{Checked, Checker, Mark, Report, Scope, Session, Trace, Verdict, Written};
use crate::kernel::term::Sort;
use crate::kernel::{Derivation, Reason, Theorem};
use crate::syntax::definition::Definition;
use crate::syntax::proof::trace::Ending;
use crate::syntax::proof::{Item, ItemKind, outline, theorem};

/// The most characters that are shown of a judgement, a line or a caption, and of a name.
const LONGEST: usize = 1000;
const LONGEST_NAME: usize = 60;
/// The most steps and lines that are drawn of a file.
const MOST_IN_A_FILE: usize = 10 * MOST_STEPS;

/// The pictures of a file.
pub struct Gallery {
    pub title: String,
    /// What is wrong outside the proofs.
    pub notes: Vec<String>,
    pub pictures: Vec<Picture>,
}

/// All that is shown of one item.
#[derive(Clone)]
pub struct Picture {
    pub language: Arc<Definition>,
    /// There is none for an item that claims nothing, such as a `def`.
    pub heading: Option<Heading>,
    /// The comments right above it.
    pub caption: String,
    /// The lines of a trace, a program or a statement, each with its indentation.
    pub lines: Vec<(usize, Step)>,
    pub trees: Vec<Part>,
    /// A theorem and its proof.
    pub prose: Vec<Paragraph>,
    /// A program with its assertions and obligations, in place of its lines.
    pub outline: Vec<Row>,
    /// Its messages, each after its number, and what is left out.
    pub notes: Vec<String>,
}

#[derive(Clone)]
pub struct Heading {
    pub keyword: String,
    pub name: String,
    pub verdict: Verdict,
    /// The verdict, and what it assumes.
    pub standing: String,
}

impl Gallery {
    /// Checks a file that is in `folder`. With `only`, it shows just the items of those names.
    pub fn of(checker: &Checker, source: &Source, folder: Option<&Path>, only: &[String]) -> (Gallery, Report) {
        Gallery::drawn_by(Picture::of, checker, source, folder, only)
    }

    /// [`Gallery::of`], with programs as outlines. Only HTML draws those.
    pub fn on_screen(checker: &Checker, source: &Source, folder: Option<&Path>, only: &[String]) -> (Gallery, Report) {
        Gallery::drawn_by(Picture::on_screen, checker, source, folder, only)
    }

    fn drawn_by(
        draw: fn(&mut Scope, &Source, &Checked) -> Picture,
        checker: &Checker,
        source: &Source,
        folder: Option<&Path>,
        only: &[String],
    ) -> (Gallery, Report) {
        let (mut session, mut pictures) = (Session::new(checker, source, folder), Vec::new());
        let (mut room, mut done, mut unshown) = (MOST_IN_A_FILE, 0, 0);
        for item in outline(source) {
            let (claims, mut caption) = (session.item(item), caption(source, done, item.keyword.start));
            let is_statement = claims.is_empty() && item.kind != ItemKind::Language && only.is_empty();
            let wanted = claims.iter().filter(|claim| only.is_empty() || only.contains(&claim.name));
            for claim in wanted.map(Some).chain(is_statement.then_some(None)) {
                let Some(scope) = session.scope.as_mut().filter(|_| room > 0) else {
                    unshown += usize::from(room == 0);
                    continue;
                };
                let picture = match claim {
                    Some(claim) => draw(scope, source, claim),
                    None => Picture::listing(scope, source, item),
                };
                room = room.saturating_sub(1 + picture.steps().count());
                pictures.push(Picture { caption: std::mem::take(&mut caption), ..picture });
            }
            for claim in claims {
                session.record(claim);
            }
            done = item.body.end;
        }
        let report = session.finish();
        let mut notes: Vec<String> = report.diagnostics.iter().take(20).map(|found| message(found, "from")).collect();
        if unshown > 0 {
            notes.push(format!("The file is too long to draw: {unshown} items are left out."));
        }
        let title = Path::new(source.name()).file_name().map_or("".into(), |name| name.to_string_lossy());
        (Gallery { title: shown(&title, LONGEST_NAME), notes, pictures }, report)
    }
}

impl Picture {
    fn empty(scope: &Scope) -> Picture {
        let (caption, lines, trees, prose, outline, notes) = Default::default();
        Picture { language: scope.language.clone(), heading: None, caption, lines, trees, prose, outline, notes }
    }

    /// An item as it is laid out.
    pub fn listing(scope: &mut Scope, source: &Source, item: Item) -> Picture {
        Picture { lines: listing(scope, source, item, true), ..Picture::empty(scope) }
    }

    /// A goal, on the lines that it is written on.
    pub fn goal(scope: &mut Scope, text: &str) -> Picture {
        let line = |line: &str| {
            let margin = line.len() - line.trim_start().len();
            (margin.min(40), Step::new(shown(line.trim(), usize::MAX), "", Mark::Searched))
        };
        let set = phrase::goal(scope, text);
        Picture {
            lines: set.lines().filter(|line| !line.trim().is_empty()).map(line).collect(),
            ..Picture::empty(scope)
        }
    }

    /// Forgets where its steps are written, for a page that stands apart from their file.
    pub fn unplaced(mut self) -> Picture {
        self.steps_mut().for_each(|step| step.place = None);
        self
    }

    /// [`Picture::of`], but a program is an outline, whose names for assertions its tree uses too.
    pub fn on_screen(scope: &mut Scope, source: &Source, claim: &Checked) -> Picture {
        let Some(Outline { mut rows, names }) = Outline::of(scope, source, claim) else {
            return Picture::of(scope, source, claim);
        };
        for row in &mut rows {
            let texts = [&mut row.step.judgement, &mut row.formula].into_iter().chain(&mut row.remarks);
            texts.for_each(|text| *text = shown(text, LONGEST));
        }
        let tree = claim.generated().map(|found| found_tree(scope, found, claim.verdict(), &names).0);
        let trees = tree.into_iter().map(|diagram| Part { name: String::new(), diagram }).collect();
        let heading = Some(Heading::of(source, claim));
        let mut picture = Picture { heading, outline: rows, trees, ..Picture::empty(scope) };
        picture.annotate(source, claim);
        picture
    }

    pub fn of(scope: &mut Scope, source: &Source, claim: &Checked) -> Picture {
        let (mut picture, mut is_cut) = (Picture::empty(scope), false);
        let mut add = |name: &str, (diagram, cut): (Diagram, bool)| {
            is_cut |= cut;
            picture.trees.push(Part { name: name.to_owned(), diagram });
        };
        let laid_out = scope.is_theorem(claim.item).then(|| theorem::layout(source, claim.item.body));
        let root =
            laid_out.filter(|(root, fault)| fault.is_none() && !root.formula.range().is_empty()).map(|own| own.0);
        let lines = match (claim.trace(), &claim.written[..]) {
            _ if root.is_some() => Vec::new(),
            (Some(trace), _) => {
                let mut room = MOST_STEPS;
                transitions(scope, source, trace, &claim.written, |name, scope, written, judgement| {
                    let (mut diagram, cut) = tree(scope, source, written, room);
                    room = room.saturating_sub(diagram.steps.len());
                    (diagram.steps[0].judgement, diagram.steps[0].place) = (judgement, None);
                    add(name, (diagram, cut));
                })
            }
            (None, [written]) if claim.item.kind != ItemKind::Theorem => {
                add("", tree(scope, source, written, MOST_STEPS));
                Vec::new()
            }
            (None, _) => {
                if let Some(found) = claim.generated() {
                    add("", found_tree(scope, found, claim.verdict(), &Names::default()));
                }
                let line = source.slice(Span { start: claim.heading.start, ..claim.item.body }).lines().next();
                let body = line
                    .filter(|_| claim.item.kind == ItemKind::Bare)
                    .map_or(claim.item.body, |line| source.span(line));
                listing(scope, source, Item { body, ..claim.item }, false)
            }
        };
        (is_cut, picture.lines) = (is_cut || lines.len() >= MOST_STEPS, lines);
        if let Some(root) = root {
            (picture.prose, is_cut) = (prose::paragraphs(scope, source, claim, &root), claim.steps > MOST_STEPS);
            let sentences = picture.prose.iter_mut().flat_map(|own| &mut own.sentences);
            sentences.flat_map(|own| &mut own.runs).for_each(|(_, text)| *text = cut_short(text, LONGEST));
        }
        picture.annotate(source, claim);
        if is_cut {
            picture.notes.push("This is too large to draw in full.".to_owned());
        }
        Picture { heading: Some(Heading::of(source, claim)), ..picture }
    }

    fn steps(&self) -> impl Iterator<Item = &Step> {
        let sentences = self.prose.iter().flat_map(|own| &own.sentences).map(|own| &own.line);
        self.lines
            .iter()
            .map(|(_, step)| step)
            .chain(self.trees.iter().flat_map(|part| &part.diagram.steps))
            .chain(sentences)
            .chain(self.outline.iter().map(|row| &row.step))
    }

    fn steps_mut(&mut self) -> impl Iterator<Item = &mut Step> {
        let trees = self.trees.iter_mut().flat_map(|part| &mut part.diagram.steps);
        let sentences = self.prose.iter_mut().flat_map(|own| &mut own.sentences).map(|own| &mut own.line);
        let written = self.outline.iter_mut().filter(|row| row.is_written()).map(|row| &mut row.step);
        self.lines.iter_mut().map(|(_, step)| step).chain(trees).chain(sentences).chain(written)
    }

    /// Numbers the faults, and gives each number to the step or line that is blamed.
    fn annotate(&mut self, source: &Source, claim: &Checked) {
        let mut faults: Vec<&Fault> = claim.faults.iter().collect();
        faults.sort_by_key(|fault| fault.span.start);
        let link = if claim.item.kind == ItemKind::Theorem || !self.prose.is_empty() { "for" } else { "from" };
        for (number, fault) in (1..).zip(faults) {
            let is_here = |place: Span| place.start <= fault.span.start && fault.span.start <= place.end;
            if let Some(step) = self.steps_mut().find(|step| step.place.is_some_and(is_here)) {
                step.note.get_or_insert(number);
                step.mark = match (fault.severity, fault.code) {
                    _ if step.mark != Mark::Searched => step.mark,
                    (_, Code::Hole) => Mark::Hole,
                    (_, Code::Undecided) => Mark::Undecided,
                    (Severity::Error, _) => Mark::Wrong,
                    (Severity::Warning, _) => step.mark,
                };
            }
            self.notes.push(format!("({number}) {}", message(&fault.clone().place(source), link)));
        }
        if claim.omitted > 0 {
            self.notes.push(format!("There are {} more.", claim.omitted));
        }
    }

    /// Its trees, cut to fit a page. Each comes before the parts that it cites.
    pub fn parts(&self, page: &Page) -> Vec<Part> {
        let (mut prefix, mut count) = ("D".to_owned(), 0);
        let is_numbered = |rest: &str| rest.parse::<usize>().is_ok();
        while self.steps().any(|step| step.by.strip_prefix(&prefix).is_some_and(is_numbered)) {
            prefix.push('\'');
        }
        self.trees.iter().flat_map(|tree| split(tree, page, &prefix, &mut count)).collect()
    }
}

impl Heading {
    fn of(source: &Source, claim: &Checked) -> Heading {
        let keyword = if claim.item.kind == ItemKind::Bare { "proof" } else { source.slice(claim.item.keyword) };
        let assumes = [&claim.assumes[..], &claim.supposes].concat();
        let assuming = (claim.verdict() == Verdict::Valid && !assumes.is_empty())
            .then(|| format!(", assuming {}", listed(&assumes, "and")));
        let standing = shown(&format!("{}{}", claim.verdict(), assuming.unwrap_or_default()), LONGEST_NAME);
        let (keyword, name) = (shown(&keyword.to_lowercase(), LONGEST_NAME), shown(&claim.name, LONGEST_NAME));
        Heading { keyword, name, verdict: claim.verdict(), standing }
    }
}

/// Text that is safe to show, on one line, cut short after `limit` characters.
pub fn shown(text: &str, limit: usize) -> String {
    cut_short(&flat(text), limit)
}

fn cut_short(text: &str, limit: usize) -> String {
    let cut = text.char_indices().nth(limit).map(|(at, _)| format!("{}…", &text[..at]));
    one_line(cut.as_deref().unwrap_or(text)).replace(['\u{FFFE}', '\u{FFFF}'], "?")
}

/// A program fails "from" the values of its counterexample, and a theorem "for" them: that word is `link`.
fn message(diagnostic: &Diagnostic, link: &str) -> String {
    let file = diagnostic.file.iter().map(|file| format!("{file}, ")).collect::<String>();
    let values = diagnostic.counterexample.iter().flatten().map(|(name, value)| format!("{name} = {value}"));
    let state = Some(values.collect::<Vec<_>>().join(", ")).filter(|state| !state.is_empty());
    let state = state.map(|state| format!("; it fails {link} {state}")).unwrap_or_default();
    shown(&format!("{file}line {}: {}{state}", diagnostic.line, diagnostic.message), LONGEST)
}

/// The text of the comments that are on lines of their own right above `end`, and after `start`.
fn caption(source: &Source, start: u32, mut end: u32) -> String {
    let mut texts = Vec::new();
    for comment in source.comments()[..source.comments().partition_point(|own| own.start < end)].iter().rev() {
        let is_apart = source.slice(Span { start: comment.end, end }).matches('\n').count() > 1;
        let is_aside = || start > 0 && source.line(start) == source.line(comment.start);
        if comment.start < start || is_apart || is_aside() {
            break;
        }
        let text = &source.written()[source.written_offset(comment.start)..source.written_offset(comment.end)];
        let inside = text.strip_prefix("(*").and_then(|text| text.strip_suffix("*)"));
        texts.push(inside.unwrap_or(text.trim_start_matches(['/', '#'])));
        end = comment.start;
    }
    texts.reverse();
    shown(&texts.join(" "), LONGEST)
}

fn tree(scope: &mut Scope, source: &Source, written: &Written, room: usize) -> (Diagram, bool) {
    let (whole, language) = (Diagram::written(source, written, |_| String::new()), scope.language.clone());
    let verdicts = whole.verdicts();
    let step = |at: usize| {
        let (own, text) = (&whole.steps[at], source.slice(written.tree.steps[at].judgement));
        let by = match own.mark {
            Mark::Rule(rule) if own.by == "_" => &language.figure(rule).name,
            _ => &own.by,
        };
        let judgement = spelling::respell(scope, text, &[Sort::JUDGEMENT], Some(Symbols::Unicode));
        let judgement = spelling::with_separators(scope, &judgement);
        Step { judgement: shown(&judgement, LONGEST), by: shown(by, LONGEST_NAME), ..own.clone() }
    };
    // It has the place of the worst step that it hides.
    let rest = |premises: &[usize]| {
        let hidden = &whole.steps[premises[0]..whole.steps[premises[premises.len() - 1]].end];
        let checked = hidden.iter().filter(|step| step.mark != Mark::Unchecked);
        let worst = checked.min_by_key(|step| step.mark.verdict()).unwrap_or(&hidden[0]);
        Step { place: worst.place, ..left_out(hidden.len(), worst.mark.verdict()) }
    };
    lowest(0, room, |at| whole.premises(at).collect(), |at| verdicts[at] != Verdict::Valid, step, rest)
}

/// What stands for this many steps that are not drawn.
fn left_out(weight: usize, verdict: Verdict) -> Step {
    let mark = if verdict == Verdict::Valid { Mark::Searched } else { Mark::Cited(verdict) };
    Step { weight, ..Step::new("⋮".to_owned(), "", mark) }
}

/// The derivation that a program was turned into. If that failed, each step is tried on its own.
fn found_tree(scope: &mut Scope, derivation: &Derivation, verdict: Verdict, names: &Names) -> (Diagram, bool) {
    let mut premises = shown_premises(scope, derivation);
    // That an assertion implies itself goes without saying.
    let is_trivial = |at: u32| {
        let judgement = derivation.steps[at as usize].judgement;
        scope.language.is_auxiliary(&scope.terms, judgement)
            && matches!(scope.terms.args(judgement), &[only] if matches!(scope.terms.args(only), [a, b] if a == b))
    };
    premises.iter_mut().for_each(|own| own.retain(|at| !is_trivial(*at)));
    let step = |at: u32| {
        let own = &derivation.steps[at as usize];
        let text = scope.printer().calling(names).limit(LONGEST).text(own.judgement);
        let mut step = Step::found(scope, derivation, at, shown(&text, LONGEST));
        if let (Reason::Rule(rule), false) = (own.reason, verdict == Verdict::Valid) {
            let assumed = own.premises.iter().map(|&at| Theorem::assume(derivation.steps[at as usize].judgement));
            if let Err(failure) = scope.kernel().infer(rule, own.judgement, &assumed.collect::<Vec<_>>()) {
                step.mark = if failure.is_undecided() { Mark::Undecided } else { Mark::Wrong };
            }
        }
        step
    };
    let total =
        |sizes: &[usize], own: &[u32]| own.iter().fold(0usize, |sum, &at| sum.saturating_add(sizes[at as usize]));
    let mut sizes = Vec::new();
    for own in &premises {
        sizes.push(total(&sizes, own).saturating_add(1));
    }
    let rest = |hidden: &[u32]| left_out(total(&sizes, hidden), Verdict::Valid);
    lowest(derivation.root(), MOST_STEPS, |at| premises[at as usize].to_vec(), |_| false, step, rest)
}

/// The lines of a trace. `cite` is given each derivation that is more than a rule's name, with the
/// name that its line cites it by and its conclusion.
fn transitions(
    scope: &mut Scope,
    source: &Source,
    trace: &Trace,
    trees: &[Written],
    mut cite: impl FnMut(&str, &mut Scope, &Written, String),
) -> Vec<(usize, Step)> {
    let mut lines = Vec::new();
    for (number, line) in trace.lines.iter().enumerate().take(MOST_STEPS) {
        let text = spelling::transition(scope, source, trace, line.text, Some(Symbols::Unicode));
        let mut step = Step::new(shown(&text, LONGEST), "", line.mark);
        match line.written.map(|at| &trees[at]).zip(line.judgement) {
            Some((written, _)) if written.marks.len() == 1 => {
                step.by = tree(scope, source, written, 1).0.steps.swap_remove(0).by;
            }
            Some((written, judgement)) => {
                step.by = format!("step-{number}");
                let conclusion = shown(&scope.printer().limit(LONGEST).text(judgement), LONGEST);
                cite(&step.by, scope, written, conclusion);
            }
            None => {}
        }
        let place = Some(line.text.arrow.to(line.text.configuration));
        lines.push((INDENT * number.min(1), Step { place, ..step }));
    }
    let ending = trace.ending.filter(|_| lines.len() < MOST_STEPS);
    let step = |(ending, place, mark): (Ending, Span, Mark)| {
        (0, Step { place: Some(place), ..Step::new(ending.word().to_owned(), "", mark) })
    };
    lines.into_iter().chain(ending.map(step)).collect()
}

/// An item's lines as they are laid out, with its keyword or without.
fn listing(scope: &mut Scope, source: &Source, item: Item, with_keyword: bool) -> Vec<(usize, Step)> {
    let whole = if with_keyword { item.keyword.to(item.body) } else { item.body };
    let edits = match item.kind.is_extension() || scope.is_theorem(item) {
        true => formulas::long_arrows(source, item.body),
        false => spelling::item_edits(scope, source, item, Symbols::Unicode),
    };
    let places =
        source.slice(whole).lines().map(str::trim).filter(|line| !line.is_empty()).map(|line| source.span(line));
    let line = |place: Span| {
        let before = &source.text()[..place.start as usize];
        let earlier = before.trim_end_matches([' ', '\t']);
        let margin = if earlier.ends_with('\n') { before[earlier.len()..].replace('\t', "    ").len() } else { 0 };
        let from = |offset: u32| edits.partition_point(|(span, _)| span.start < offset);
        let text = spelling::apply(source.text(), place, &edits[from(place.start)..from(place.end)]);
        (margin, Step { place: Some(place), ..Step::new(shown(&text, LONGEST), "", Mark::Searched) })
    };
    let lines: Vec<(usize, Step)> = places.take(MOST_STEPS).map(line).collect();
    let least = lines.iter().map(|&(margin, _)| margin).min().unwrap_or(0);
    lines.into_iter().map(|(margin, step)| ((margin - least).min(40), step)).collect()
}
