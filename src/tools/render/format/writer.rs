//! Writes a file's items in their new layout, with the comments and blank lines between them.

use super::comments::Comments;
use super::{FormatOptions, theorem};
use crate::base::source::{Source, Span};
use crate::check::{Checked, Mark, Scope, Trace, Written};
use crate::kernel::term::Sort;
use crate::syntax::proof::{self, Item, ItemKind};
use crate::tools::render::layout::{self, INDENT};
use crate::tools::render::spelling::{self, Edit};
use crate::tools::render::{Diagram, Step, Style, Symbols, formulas};

pub struct Writer<'a> {
    source: &'a Source,
    options: FormatOptions,
    comments: Comments<'a>,
    /// How much of the source has been written.
    done: u32,
    /// Its last line is not yet ended.
    out: String,
}

impl<'a> Writer<'a> {
    pub fn new(source: &'a Source, options: FormatOptions) -> Writer<'a> {
        Writer { source, options, comments: Comments::new(source), done: 0, out: String::new() }
    }

    pub fn item(&mut self, scope: &mut Scope, item: Item, claims: &[Checked]) {
        let trees: Vec<&Written> = claims.iter().flat_map(|claim| &claim.written).collect();
        match (item.kind, claims.first().and_then(|claim| claim.trace())) {
            // A step with a `?` to fill in has no judgement to lay out.
            _ if trees.iter().any(|written| written.judgements.contains(&None)) => self.statement(scope, item),
            (ItemKind::Bare, _) if trees.len() == 1 || trees.iter().all(|written| !written.tree.is_drawn) => {
                self.bare(scope, item, &trees);
            }
            (ItemKind::Proof, _) if !trees.is_empty() => {
                self.heading(item);
                let text = self.derivation(scope, trees[0], item.body, self.options.style, INDENT);
                self.lines(&text);
            }
            (ItemKind::Trace, Some(trace)) => {
                self.heading(item);
                self.trace(scope, trace, &trees, item.body.end);
            }
            _ if scope.is_theorem(item) => self.theorem(scope, item),
            _ => self.statement(scope, item),
        }
    }

    /// The whole text, with the line ends that the source's first line has.
    pub fn finish(mut self) -> String {
        self.comments_before(u32::MAX);
        if !self.out.is_empty() {
            self.out.push('\n');
        }
        let is_crlf = self.source.written().split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        if is_crlf { self.out.replace('\n', "\r\n") } else { self.out }
    }

    fn between(&self, end: u32) -> &'a str {
        self.source.text().get(self.done as usize..end as usize).unwrap_or_default()
    }

    /// Starts a line for what is at `place`, after a blank one if the source has any there.
    fn new_line(&mut self, place: u32) {
        let count = self.between(place).matches('\n').take(2).count().max(1);
        self.out.extend(std::iter::repeat_n('\n', if self.out.is_empty() { 0 } else { count }));
    }

    fn lines(&mut self, text: &str) {
        self.out.extend(["\n", text.trim_end()]);
    }

    fn comments_before(&mut self, end: u32) {
        while let Some((span, comment)) = self.comments.before(end) {
            if self.out.is_empty() || self.between(span.start).contains('\n') {
                let is_indented = self.indentation(span.start).len() > self.indentation(self.first_place()).len();
                self.new_line(span.start);
                self.out.push_str(if is_indented && !self.out.is_empty() { "  " } else { "" });
            } else {
                self.out.push_str("  ");
            }
            self.out.push_str(&comment);
            self.done = span.end;
        }
    }

    /// Where the file's first text or comment is.
    fn first_place(&self) -> u32 {
        let end = self.source.comments().first().map_or(self.source.text().len(), |comment| comment.start as usize);
        (end - self.source.text()[..end].trim_start().len()) as u32
    }

    /// The spaces that the line of a place starts with.
    fn indentation(&self, place: u32) -> &'a str {
        let before = &self.source.text()[..place as usize];
        let line = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
        &line[..line.len() - line.trim_start().len()]
    }

    fn begin(&mut self, place: u32) {
        self.comments_before(place);
        self.new_line(place);
    }

    fn heading(&mut self, item: Item) {
        self.begin(item.keyword.start);
        let name = item.name.unwrap_or(item.keyword);
        self.out.extend([&self.source.slice(item.keyword).to_lowercase(), " ", self.source.slice(name)]);
        let colon = self.source.text()[name.end as usize..].trim_start_matches([' ', '\t']).strip_prefix(':');
        self.done = colon.map_or(name.end, |rest| self.source.span(rest).start);
        while let Some((span, comment)) = self.comments.beside(self.done) {
            self.out.extend(["  ", &comment]);
            self.done = span.end;
        }
    }

    /// One that has no proof is a statement like any other.
    fn theorem(&mut self, scope: &mut Scope, item: Item) {
        let (source, symbols) = (self.source, self.options.symbols);
        let root = proof::theorem::layout(source, item.body).0;
        if root.reasons.is_empty() && root.block.is_empty() {
            return self.statement(scope, item);
        }
        self.heading(item);
        let mut diagram = Diagram::unfold(&root, |step| {
            let head = self.realigned(&theorem::head(scope, source, step, symbols), step.text.start);
            (Step::new(head, theorem::reasons(scope, source, step, symbols), Mark::Searched), &step.block)
        });
        let anchors = root.all().into_iter().enumerate().map(|(at, step)| (step.text.start, at));
        self.done = self.comments.attach(&mut diagram, anchors.collect(), item.body.end, false);
        self.lines(&theorem::lines(&diagram));
    }

    /// An item whose lines stay as they are, since their layout may have a meaning.
    fn statement(&mut self, scope: &mut Scope, item: Item) {
        let (source, start) = (self.source, item.keyword.start);
        self.begin(start);
        let after = source.text()[item.body.end as usize..].trim_start().strip_prefix(';');
        let end = after.filter(|_| item.kind == ItemKind::Def).map_or(item.body.end, |rest| source.span(rest).start);
        let respelt = self.options.symbols.filter(|_| item.kind != ItemKind::Bare);
        let mut edits: Vec<Edit> =
            respelt.map(|symbols| spelling::item_edits(scope, source, item, symbols)).unwrap_or_default();
        if item.kind.is_extension() || scope.is_theorem(item) {
            edits.extend(formulas::long_arrows(source, item.body));
        }
        let comments: Vec<Edit> = std::iter::from_fn(|| self.comments.before(end)).collect();
        edits.extend(self.outdents(Span { start, end }, &comments).into_iter().chain(comments));
        edits.sort_by_key(|&(span, _)| span);
        let text = spelling::apply(source.text(), Span { start, end }, &edits);
        let margin = if item.kind == ItemKind::Bare { self.indentation(start) } else { "" };
        self.out.extend([margin, &text.lines().map(str::trim_end).collect::<Vec<_>>().join("\n")]);
        self.done = end;
    }

    /// The edits that take an item's own indentation from its later lines, if they all have it.
    fn outdents(&self, item: Span, comments: &[Edit]) -> Vec<Edit> {
        let (source, margin) = (self.source, self.indentation(item.start));
        let lines = || source.slice(item).split('\n').skip(1);
        let is_uniform = lines().all(|line| line.trim().is_empty() || line.starts_with(margin));
        let touches_comment = |span: &Span| {
            let next = comments.partition_point(|(comment, _)| comment.end <= span.start);
            comments.get(next).is_some_and(|(comment, _)| comment.start < span.end)
        };
        let margins = lines().filter(|line| is_uniform && line.starts_with(margin));
        let margins = margins.map(|line| source.span(&line[..margin.len()])).filter(|span| !touches_comment(span));
        margins.map(|span| (span, String::new())).collect()
    }

    /// Derivations with no heading. Only one that stands alone can be drawn, since a drawing takes
    /// in the line above it, and the indentation of its first line could join it to a `def`.
    fn bare(&mut self, scope: &mut Scope, item: Item, trees: &[&Written]) {
        let starts: Vec<u32> = trees.iter().skip(1).map(|written| written.tree.steps[0].judgement.start).collect();
        let follows_def = self.source.text()[..item.body.start as usize].trim_end().ends_with(|c| c != ';');
        let style = match self.options.style {
            Some(Style::Drawn) if trees.len() > 1 || follows_def => None,
            style => style,
        };
        let bounds = [item.body.start].into_iter().chain(starts.clone()).zip(starts.into_iter().chain([item.body.end]));
        for (written, (start, end)) in trees.iter().zip(bounds) {
            self.begin(start);
            let body = self.source.span(self.source.slice(Span { start, end }).trim_end());
            let text = self.derivation(scope, written, body, style, 0);
            self.out.push_str(text.trim_end());
        }
    }

    fn derivation(
        &mut self,
        scope: &mut Scope,
        written: &Written,
        body: Span,
        style: Option<Style>,
        margin: usize,
    ) -> String {
        let (source, tree) = (self.source, &written.tree);
        let is_drawn = tree.is_drawn || matches!(style, Some(Style::Drawn));
        let mut diagram = Diagram::written(source, written, |span| self.judgement(scope, span, is_drawn));
        self.done = self.comments.attach(&mut diagram, anchors(written), body.end, tree.is_drawn);
        let strokes = match self.options.symbols {
            None if source.slice(body).contains('─') => Symbols::Unicode,
            symbols => symbols.unwrap_or(Symbols::Ascii),
        };
        match style {
            None if !tree.is_drawn => layout::nested(&[&diagram], margin, self.has_braces(written)),
            style => layout::text(&diagram, style.unwrap_or(Style::Drawn), strokes, margin),
        }
    }

    /// Whether the root's premises are in braces.
    fn has_braces(&self, written: &Written) -> bool {
        let after = &self.source.text()[written.tree.steps[0].name.end as usize..];
        let first = written.tree.steps.get(1).map(|premise| premise.judgement.start);
        let brace = after.trim_start_matches(['"', ')', ']']).trim_start();
        brace.strip_prefix('{').is_some_and(|inside| match first {
            Some(first) => self.source.span(brace).start < first,
            None => inside.trim_start().starts_with('}'),
        })
    }

    fn judgement(&self, scope: &mut Scope, span: Span, is_drawn: bool) -> String {
        let text = spelling::respell(scope, self.source.slice(span), &[Sort::JUDGEMENT], self.options.symbols);
        if is_drawn {
            layout::flat(&spelling::with_separators(scope, &text))
        } else {
            self.realigned(&text, span.start)
        }
    }

    /// Text with single spaces, whose later lines keep their indentation relative to its first.
    fn realigned(&self, text: &str, start: u32) -> String {
        let columns = |spaces: &str| spaces.chars().map(|c| if c == '\t' { 4 } else { 1 }).sum::<usize>();
        let margin = if text.contains('\n') { columns(self.indentation(start)) } else { 0 };
        let lines = text.lines().filter(|line| !line.trim().is_empty()).map(|line| {
            let own = columns(&line[..line.len() - line.trim_start().len()]);
            " ".repeat(own.saturating_sub(margin)) + &layout::flat(line)
        });
        lines.collect::<Vec<_>>().join("\n")
    }

    /// A trace's own derivations are always nested.
    fn trace(&mut self, scope: &mut Scope, trace: &Trace, trees: &[&Written], end: u32) {
        let (source, mut diagrams) = (self.source, Vec::new());
        let alone =
            |text: String, by: &str| Diagram { steps: vec![Step { end: 1, ..Step::new(text, by, Mark::Searched) }] };
        for line in &trace.lines {
            let text = spelling::transition(scope, source, trace, line.text, self.options.symbols);
            let (start, last) = (line.text.arrow.start, line.text.derivation.unwrap_or(line.text.configuration));
            let text = self.realigned(&text, start);
            let (mut diagram, mut places) = match (line.written.map(|at| trees[at]), line.text.derivation) {
                (Some(written), _) => {
                    let diagram = Diagram::written(source, written, |span| self.judgement(scope, span, false));
                    (diagram, anchors(written))
                }
                (None, derivation) => {
                    let reason =
                        derivation.map(|span| &source.text()[line.text.configuration.end as usize..span.end as usize]);
                    let by =
                        reason.map(|text| layout::flat(text).trim_start_matches(['b', 'B', 'y', 'Y', ' ']).to_owned());
                    (alone(String::new(), &by.unwrap_or_default()), Vec::new())
                }
            };
            diagram.steps[0].judgement = text;
            places.push((start, 0));
            self.done = self.comments.attach(&mut diagram, places, last.end, false);
            diagrams.push(diagram);
        }
        let ending = trace.ending.map(|(ending, span, _)| {
            let mut diagram = alone(ending.word().to_owned(), "");
            self.done = self.comments.attach(&mut diagram, vec![(span.start, 0)], span.end, false);
            diagram
        });
        let diagrams: Vec<&Diagram> = diagrams.iter().collect();
        let (first, transitions) = diagrams.split_at(1);
        let ending = layout::nested(&ending.iter().collect::<Vec<_>>(), INDENT, false);
        self.lines(
            &[layout::nested(first, INDENT, false), layout::nested(transitions, 2 * INDENT, false), ending].concat(),
        );
        self.done = self.done.max(end);
    }
}

/// Where each step's judgement and name start.
fn anchors(written: &Written) -> Vec<(u32, usize)> {
    let steps = written.tree.steps.iter().enumerate();
    steps.flat_map(|(at, step)| [(step.judgement.start, at), (step.name.start, at)]).collect()
}
