//! Trees whose premises are in an argument: `mathpartir`, `proof.sty`, `semantic` and fractions.

use super::commands::{FRACTIONS, NESTED};
use super::formula::{LINES, Printer, skip_distance, skip_layout};
use super::node::{Node, Reason};
use super::symbols::{character, is_among};
use super::tokens::{Cursor, Kind, Token, characters};
use crate::base::source::Flaw;

/// What a judgement has and a quantity does not.
const RELATIONS: &str = "⊢⊨⊩⇓⇑↓→⇒⇝⇐↠↪↦⟶⟹:=<>≤≥≡∈⟨⟦{✓";
/// Commands of arithmetic, which no judgement is written with.
const ARITHMETIC: &str = "sqrt sum prod int binom ln lg sin cos tan lim";
/// The options of `\inferrule*` that give a name.
const NAMING: &str = "right Right RIGHT left Left LEFT lab Lab LAB";

pub struct Nested<'p> {
    pub printer: &'p Printer,
    /// Whether `\infer` is that of `mathpartir`, which has its premises first.
    pub is_mathpartir: bool,
}

fn starts_tree(kind: Kind) -> bool {
    matches!(kind, Kind::Command(name) if is_among(name, NESTED) || is_among(name, FRACTIONS))
}

fn is_separator(kind: Kind) -> bool {
    match kind {
        Kind::Command(name) => is_among(name, "\\ and quad qquad hspace hfill"),
        Kind::Begin(name) | Kind::End(name) => is_among(name, LINES),
        _ => kind == Kind::Char('&'),
    }
}

/// Takes a separator with its arguments, if one comes next.
fn take_separator(rest: &mut Cursor) -> Result<bool, Flaw> {
    let Some(&token) = rest.0.first().filter(|token| is_separator(token.kind)) else { return Ok(false) };
    rest.next();
    match token.kind {
        Kind::Begin(name) => skip_layout(name, token, rest)?,
        Kind::Command("\\") => skip_distance(rest),
        Kind::Command("hspace") => {
            rest.take(Kind::Char('*'));
            rest.argument(token)?;
        }
        _ => {}
    }
    Ok(true)
}

impl Nested<'_> {
    /// Reads the tree that a command starts. `left` is what stands before a fraction.
    pub fn tree(&self, command: Token, left: &[Token], rest: &mut Cursor) -> Result<Node, Flaw> {
        let (Kind::Command(name), place) = (command.kind, command.place) else {
            unreachable!("a command starts a tree")
        };
        if is_among(name, FRACTIONS) {
            let (above, below) = (rest.argument(command)?, rest.argument(command)?);
            let reason = self.printer.reason(&[self.beside(rest), left])?;
            return Node::new(self.printer.text(below)?, reason, self.premises(above)?, place);
        }
        let is_starred = rest.take(Kind::Char('*'));
        rest.take(Kind::Char('='));
        let option = rest.option().unwrap_or_default();
        let (first, second) = (rest.argument(command)?, rest.argument(command)?);
        let named = named_options(option);
        if name == "inferrule" || name == "infer" && (self.is_mathpartir || !named.is_empty()) {
            let labels = if is_starred || !named.is_empty() { named } else { vec![option] };
            return Node::new(self.printer.text(second)?, self.printer.reason(&labels)?, self.premises(first)?, place);
        } else if name == "inference" {
            let reason = self.printer.reason(&[option, rest.option().unwrap_or_default()])?;
            return Node::new(self.printer.text(second)?, reason, self.premises(first)?, place);
        }
        let (judgement, premises) = (self.printer.text(first)?, self.premises(second)?);
        if name == "deduce" || is_starred {
            return Node::elided(judgement, premises, place);
        }
        Node::new(judgement, self.printer.reason(&[option])?, premises, place)
    }

    /// Takes the name after a fraction. After a wide space, a judgement is the next premise and not a name.
    fn beside<'t, 'a>(&self, rest: &mut Cursor<'t, 'a>) -> &'t [Token<'a>] {
        let is_end = |kind: Kind| {
            is_separator(kind)
                || starts_tree(kind)
                || matches!(kind, Kind::Char('$') | Kind::Command("]" | ")" | "par") | Kind::Paragraph)
                || matches!(kind, Kind::Begin(_) | Kind::End(_) | Kind::Directive(_))
        };
        let mut ahead = *rest;
        let mut is_near = true;
        loop {
            let label = ahead.before(is_end);
            let text = self.printer.text(label).map(|text| text.text);
            if label.iter().any(|token| starts_tree(token.kind)) {
                return &[];
            } else if !text.as_ref().is_ok_and(String::is_empty) {
                let is_name = |text: &String| {
                    let is_rule = self.printer.name(text).is_some_and(|name| self.printer.is_rule(&name));
                    // One word is a name, unless it is a tree's.
                    let is_word = !text.contains(|c| c == ' ' || RELATIONS.contains(c)) && text.chars().count() > 2;
                    is_rule || is_word
                };
                if !is_near && !text.as_ref().is_ok_and(is_name) {
                    return &[];
                }
                *rest = ahead;
                return label;
            } else if ahead.peek() == Some(Kind::Command("\\")) || !take_separator(&mut ahead).unwrap_or(false) {
                return &[];
            }
            is_near = false;
        }
    }

    fn premises(&self, above: &[Token]) -> Result<Vec<Node>, Flaw> {
        let (mut rest, mut premises) = (Cursor(above), Vec::new());
        while let Some(&first) = rest.0.first() {
            if take_separator(&mut rest)? {
                continue;
            }
            let plain = rest.before(|kind| is_separator(kind) || starts_tree(kind));
            if let Some(at) = plain.iter().position(|token| starts_tree(token.kind)) {
                // A tree in braces, perhaps in another colour or size.
                let mut around = Cursor(plain);
                let before = around.before(|kind| kind == Kind::Open);
                let inside = around.argument(first)?;
                if before.len() + inside.len() < at {
                    if !self.printer.text(&plain[..plain.len() - around.0.len()])?.text.is_empty() {
                        return Err(stray(first));
                    }
                } else {
                    premises.extend(self.plain(before.iter().filter(|own| !is_wrapper(own.kind)).copied().collect())?);
                    premises.extend(self.premises(inside)?);
                }
                rest.0 = &above[above.len() - rest.0.len() - around.0.len()..];
            } else if let Some(&command) = rest.0.first().filter(|token| starts_tree(token.kind)) {
                rest.next();
                let text = self.printer.text(plain)?.text;
                let is_name = matches!(command.kind, Kind::Command(name) if is_among(name, FRACTIONS))
                    && self.printer.name(&text).is_some_and(|name| self.printer.is_rule(&name));
                if !is_name {
                    premises.extend(self.plain(plain.to_vec())?);
                }
                premises.push(self.tree(command, if is_name { plain } else { &[] }, &mut rest)?);
            } else if plain.is_empty() {
                return Err(stray(first));
            } else {
                premises.extend(self.plain(plain.to_vec())?);
            }
        }
        Ok(premises)
    }

    /// A premise with no bar above it, unless it prints nothing.
    fn plain(&self, premise: Vec<Token>) -> Result<Option<Node>, Flaw> {
        let text = self.printer.text(&premise)?;
        let place = text.span();
        if text.text.is_empty() { Ok(None) } else { Node::new(text, Reason::Open, Vec::new(), place).map(Some) }
    }

    /// Whether the fraction whose arguments come next is a step, and not arithmetic.
    pub fn is_step(&self, command: Token, mut rest: Cursor) -> bool {
        let (Ok(above), Ok(below)) = (rest.argument(command), rest.argument(command)) else { return true };
        let is_sign = |token: &Token| match token.kind {
            Kind::Char(c) => RELATIONS.contains(c),
            Kind::Command(name) => character(name).is_some_and(|symbol| RELATIONS.contains(symbol)),
            _ => false,
        };
        if below.iter().any(|token| matches!(token.kind, Kind::Command(name) if is_among(name, ARITHMETIC))) {
            return false;
        }
        let is_keyword = |word: &str| {
            let mut tokens = self.printer.language.iter().flat_map(|language| &language.grammar.tokens);
            word.len() > 1 && tokens.any(|token| token.text() == word)
        };
        let has_axiom = above.windows(3).any(|own| starts_tree(own[0].kind) && own[2].kind == Kind::Close);
        let name = self.printer.text(self.beside(&mut rest)).ok().and_then(|label| self.printer.name(&label.text));
        let flat: Vec<Token> = below.iter().filter(|token| !starts_tree(token.kind)).copied().collect();
        below.iter().any(is_sign)
            || has_axiom
            || self.printer.text(above).is_ok_and(|text| text.text.is_empty())
            || name.is_some_and(|name| self.printer.is_rule(&name))
            || self
                .printer
                .text(&flat)
                .map_or(true, |text| crate::syntax::words(&text.text).any(|(_, word)| is_keyword(word)))
    }
}

fn is_wrapper(kind: Kind) -> bool {
    matches!(kind, Kind::Command("ensuremath" | "mbox" | "hbox" | "boxed" | "vcenter"))
}

fn stray(token: Token) -> Flaw {
    Flaw::new(token.place, "this cannot be read as a premise")
}

/// The values of the options that give a name, as in `[Right=B-Add, leftskip=1em]`.
fn named_options<'t, 'a>(options: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let (mut rest, mut names) = (Cursor(options), Vec::new());
    loop {
        let mut option = Cursor(rest.before(|kind| kind == Kind::Char(',')));
        if option.until(Kind::Char('=')).is_some_and(|key| is_among(&characters(key), NAMING)) {
            names.push(option.0);
        }
        if rest.next().is_none() {
            return names;
        }
    }
}
