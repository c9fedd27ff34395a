//! Finds the trees of a document, and the comments that name things.

use super::commands::{FOREIGN, FRACTIONS, NESTED, STACKED, inference};
use super::formula::{Printer, unknown};
use super::nested::Nested;
use super::node::{Node, Reason};
use super::stacked::Stack;
use super::symbols::is_among;
use super::tokens::{Cursor, Kind, Token, characters};
use crate::base::source::{Flaw, Span};
use crate::syntax::document::Languages;
use crate::syntax::document::text::{Text, first_item};

/// How many tokens before a tree are looked at for its name.
const LOOK_BACK: usize = 40;

/// The trees from one comment that names something to the next.
#[derive(Default)]
pub struct Section {
    /// Text of a proof file that comes first, such as a `language` line.
    pub preface: Option<Text>,
    /// The first line of an item.
    pub heading: Option<Text>,
    /// The item's other lines, if it is set line by line.
    pub lines: Option<Result<Vec<Line>, Flaw>>,
    pub trees: Vec<Tree>,
}

pub struct Line {
    pub indentation: usize,
    pub text: Text,
    pub reason: Option<Text>,
}

pub struct Tree {
    /// What stands before it with `:` or `=`, by which other trees may cite it.
    pub name: Option<String>,
    pub place: Span,
    pub root: Result<Node, Flaw>,
}

struct Scanner<'t, 'a> {
    document: &'a str,
    all: &'t [Token<'a>],
    rest: Cursor<'t, 'a>,
    languages: Languages<'t>,
    printer: Printer,
    packages: Vec<String>,
    is_in_body: bool,
    is_in_mathpar: bool,
    /// How many tokens had been read at the end of the last tree.
    last_end: usize,
    done: Vec<Section>,
    section: Section,
}

pub fn sections<'a>(document: &'a str, all: &[Token<'a>], languages: Languages) -> Vec<Section> {
    let mut scanner = Scanner {
        document,
        all,
        rest: Cursor(all),
        languages,
        printer: Printer { language: languages(None) },
        packages: Vec::new(),
        is_in_body: false,
        is_in_mathpar: false,
        last_end: 0,
        done: Vec::new(),
        section: Section::default(),
    };
    while let Some(token) = scanner.rest.next() {
        scanner.token(token);
    }
    scanner.done.push(scanner.section);
    scanner.done
}

impl<'t, 'a> Scanner<'t, 'a> {
    fn read(&self) -> usize {
        self.all.len() - self.rest.0.len()
    }

    fn token(&mut self, token: Token<'a>) {
        let start = self.read() - 1;
        let root = match token.kind {
            Kind::Directive(said) => return self.directive(said, token.place),
            Kind::Verbatim(block) if first_item(block).is_some() => {
                return self.open(Section { preface: Some(self.copied(block)), ..Section::default() });
            }
            Kind::Begin("document") => return self.is_in_body = true,
            Kind::Begin("mathpar") | Kind::End("mathpar") => {
                return self.is_in_mathpar = matches!(token.kind, Kind::Begin(_));
            }
            Kind::Command("usepackage" | "RequirePackage") => {
                self.rest.option();
                let names = self.rest.argument(token).map(characters).unwrap_or_default();
                return self.packages.extend(
                    names
                        .split(',')
                        .filter(|name| is_among(name, "proof mathpartir ebproof"))
                        .take(3)
                        .map(str::to_owned),
                );
            }
            Kind::Failed(_) => Err(unknown(token)),
            Kind::Command("input" | "include" | "subfile") if self.is_in_body => {
                Err(Flaw::new(token.place, "another file is not opened, so any trees in it are not checked")
                    .help("paste it in, or put this between the comments `% hence: off` and `% hence: on`"))
            }
            Kind::Begin("prooftree" | "prooftree*") => {
                self.rest.option();
                self.stacked(token, true)
            }
            Kind::Command(name) if inference(name).is_some() || is_among(name, STACKED) => {
                self.rest.0 = &self.all[start..];
                self.stacked(token, false)
            }
            Kind::Command(name) if is_among(name, NESTED) => self.nested(token, &[]),
            Kind::Command(name) if is_among(name, FRACTIONS) && self.reader().is_step(token, self.rest) => {
                self.nested(token, self.left_label(start))
            }
            Kind::Command(name) if is_among(name, FOREIGN) || self.is_drawn_by_hand(name, start) => {
                Err(Flaw::new(token.place, format!("a tree that is drawn with `\\{name}` cannot be read"))
                    .help("use bussproofs, ebproof, mathpartir, proof.sty or `\\frac`"))
            }
            _ => return,
        };
        let name = self.name_before(start);
        self.section.trees.push(Tree { name, place: token.place, root });
        self.last_end = self.read();
    }

    /// Whether this is a bar in a formula with what looks like a judgement right under it.
    fn is_drawn_by_hand(&self, command: &str, start: usize) -> bool {
        let near = &self.all[start.saturating_sub(10 * LOOK_BACK)..start];
        let environment = || near.iter().rfind(|token| matches!(token.kind, Kind::Begin(_) | Kind::End(_)));
        let is_bar = is_among(command, "over genfrac")
            || command == "hline" && environment().is_some_and(|token| token.kind == Kind::Begin("array"));
        let mut below = self.rest.0.iter().take(2 * LOOK_BACK).take_while(|token| {
            !matches!(token.kind, Kind::Char('$' | '&') | Kind::Command("]" | "\\") | Kind::End(_) | Kind::Paragraph)
        });
        let signs = "vdash models Downarrow to rightarrow longrightarrow Rightarrow leadsto {";
        is_bar && below.any(|token| matches!(token.kind, Kind::Command(name) if is_among(name, signs)))
    }

    fn reader(&self) -> Nested<'_> {
        let has = |package: &str| self.packages.iter().any(|own| own == package);
        Nested { printer: &self.printer, is_mathpartir: !has("proof") && (has("mathpartir") || self.is_in_mathpar) }
    }

    fn nested(&mut self, command: Token<'a>, left: &[Token]) -> Result<Node, Flaw> {
        let mut rest = self.rest;
        let tree = self.reader().tree(command, left, &mut rest);
        self.rest = rest;
        tree
    }

    /// Reads a tree of `bussproofs` or `ebproof` to its end, even after a flaw.
    fn stacked(&mut self, first: Token<'a>, is_environment: bool) -> Result<Node, Flaw> {
        let (mut stack, mut flaw) = (Stack::default(), None);
        loop {
            let before = self.rest;
            let Some(token) = self.rest.next() else {
                flaw.get_or_insert(Flaw::new(first.place, "this tree never ends"));
                break;
            };
            match token.kind {
                Kind::End("prooftree" | "prooftree*") => break,
                Kind::Command("DisplayProof" | "DP") if !is_environment => break,
                Kind::Directive(said) if is_environment && said.starts_with("proof") && flaw.is_none() => {
                    self.directive(said, token.place);
                }
                Kind::Begin("prooftree" | "prooftree*") | Kind::Directive(_) => {
                    self.rest = before;
                    flaw.get_or_insert(Flaw::new(first.place, "this tree never ends"));
                    break;
                }
                _ if flaw.is_some() => {}
                _ => match stack.command(&self.printer, token, &mut self.rest) {
                    Ok(true) => {}
                    Ok(false) => flaw = self.between_steps(before).err(),
                    Err(own) => flaw = Some(own),
                },
            }
        }
        flaw.map_or_else(|| stack.finish(first.place), Err)
    }

    /// Passes over a token that is no step, with its argument, if it prints nothing.
    fn between_steps(&mut self, from: Cursor<'t, 'a>) -> Result<(), Flaw> {
        let token = from.0[0];
        if matches!(token.kind, Kind::Command("color" | "label" | "vspace" | "hspace")) {
            self.rest.take(Kind::Char('*'));
            return self.rest.argument(token).map(|_| ());
        }
        let printed = self.printer.text(&from.0[..1])?.text;
        if ["", ".", ","].contains(&printed.as_str()) { Ok(()) } else { Err(unknown(token)) }
    }

    /// The tokens just before a tree, back to the start of its group or to a boundary.
    fn before(&self, end: usize, is_boundary: impl Fn(Kind) -> bool) -> &'t [Token<'a>] {
        let (near, mut depth) = (&self.all[end.saturating_sub(LOOK_BACK).max(self.last_end).min(end)..end], 0);
        let boundary = near.iter().rposition(|token| {
            depth += i32::from(token.kind == Kind::Close) - i32::from(token.kind == Kind::Open);
            let is_break = matches!(token.kind, Kind::Command("[" | "(" | "\\" | "item" | "par") | Kind::Paragraph)
                || matches!(token.kind, Kind::Begin(_) | Kind::End(_) | Kind::Directive(_) | Kind::Char('&'));
            depth < 0 || depth == 0 && (is_break || is_boundary(token.kind))
        });
        &near[boundary.map_or(0, |at| at + 1)..]
    }

    /// What stands before a fraction in its formula, if that is one word and does not name the tree.
    fn left_label(&self, start: usize) -> &'t [Token<'a>] {
        let left = self.before(start, |kind| kind == Kind::Char('$'));
        let is_word = |text: Text| !text.text.contains([' ', ':', '=']);
        if self.printer.text(left).is_ok_and(is_word) { left } else { &[] }
    }

    /// The `D1` of `D1:` or `D1 =` before a tree.
    fn name_before(&self, start: usize) -> Option<String> {
        let is_filler = |token: &Token| match token.kind {
            Kind::Command(name) => is_among(name, "quad qquad , ; [ ( ) \\ displaystyle") || name == " ",
            kind => matches!(kind, Kind::Space | Kind::Paragraph | Kind::Char('$' | '~' | '&') | Kind::Begin(_)),
        };
        let last = |end: usize| (end.saturating_sub(LOOK_BACK)..end).rfind(|&at| !is_filler(&self.all[at]));
        let sign = last(start).filter(|&at| matches!(self.all[at].kind, Kind::Char(':' | '=')))?;
        let name = self.before(last(sign)? + 1, |kind| matches!(kind, Kind::Space | Kind::Char('$')));
        let name = self.printer.text(name).ok()?.text.replace(' ', "");
        Some(name).filter(|name| !name.is_empty() && !self.printer.is_rule(name))
    }

    fn copied(&self, part: &str) -> Text {
        Text::copied(part, Span::of(part, self.document).start as usize)
    }

    fn open(&mut self, section: Section) {
        self.done.push(std::mem::replace(&mut self.section, section));
    }

    fn directive(&mut self, said: &'a str, place: Span) {
        let Some(mode) = said.strip_prefix("hence:").map(str::trim) else {
            if let Some(name) = said.strip_prefix("language") {
                self.printer = Printer { language: (self.languages)(Some(name.trim())) };
            }
            let line = Some(self.copied(said));
            if said.starts_with("proof") {
                return self.open(Section { heading: line, ..Section::default() });
            }
            // A name that has no tree yet is for the one after this line.
            let is_waiting = self.section.trees.is_empty() && self.section.lines.is_none();
            let heading = self.section.heading.take_if(|_| is_waiting);
            return self.open(Section { preface: line, heading, ..Section::default() });
        };
        if mode == "on" {
            return;
        }
        let is_on = |token: &Token| matches!(token.kind, Kind::Directive(said) if said.starts_with("hence:"));
        let inside;
        (inside, self.rest.0) = self.rest.0.split_at(self.rest.0.iter().position(is_on).unwrap_or(self.rest.0.len()));
        if mode == "off" {
            // After some failures nothing more is read, so none is passed over.
            let failed = inside.last().filter(|token| matches!(token.kind, Kind::Failed(_)));
            self.section.trees.extend(failed.map(|&token| Tree { name: None, place, root: Err(unknown(token)) }));
        } else if mode == "lines" || first_item(mode).is_some_and(|kind| kind.is_claim()) {
            let heading = Some(self.copied(mode)).filter(|_| mode != "lines");
            self.open(Section { heading, lines: Some(self.lines(inside)), ..Section::default() });
        } else {
            let flaw = Flaw::new(place, "`off`, `on`, `lines` or a heading such as `trace q1` should follow `hence:`");
            self.section.trees.push(Tree { name: None, place, root: Err(flaw) });
        }
    }

    /// Reads lines that are each a formula, perhaps with a name after it. One that starts with `\qquad` goes on from the last.
    fn lines(&self, all: &[Token]) -> Result<Vec<Line>, Flaw> {
        let mut lines: Vec<Line> = Vec::new();
        for line in all.split(|token| matches!(token.kind, Kind::Paragraph | Kind::Command("par" | "\\"))) {
            let start = line.iter().position(|token| token.kind == Kind::Char('$')).unwrap_or(line.len());
            let (margin, mut rest) = (&line[..start], Cursor(&line[start..]));
            let stray = self.printer.text(margin)?;
            if !stray.text.is_empty() {
                return Err(Flaw::new(stray.span(), "each of these lines should be a formula between two `$`"));
            }
            let Some(dollar) = rest.next() else { continue };
            let formula =
                rest.until(Kind::Char('$')).ok_or_else(|| Flaw::new(dollar.place, "this `$` is never closed"))?;
            let text = self.printer.text(formula)?;
            let is_mark =
                |name: &Text| name.text.trim_matches(|c: char| c.is_ascii_digit() || "×()".contains(c)).is_empty();
            let reason = match self.printer.reason(&[rest.0])? {
                Reason::Named(name) if !is_mark(&name) => Some(name),
                _ => None,
            };
            match lines.last_mut() {
                Some(last) if last.reason.is_none() && Cursor(formula).take(Kind::Command("qquad")) => {
                    last.text.pad(" ");
                    last.text.append(&text);
                    last.reason = reason;
                }
                _ => lines.push(Line { indentation: indentation(margin), text, reason }),
            }
        }
        Ok(lines)
    }
}

/// The `2` of a `\hspace*{2ex}`.
fn indentation(margin: &[Token]) -> usize {
    let after =
        margin.iter().rposition(|token| token.kind == Kind::Command("hspace")).map_or(&[][..], |at| &margin[at..]);
    let digits: String = characters(after).chars().skip_while(|&c| c == '*').take_while(char::is_ascii_digit).collect();
    digits.parse().unwrap_or(0).min(80)
}
