//! Trees that are written premises first: `bussproofs` and `ebproof`.

use super::commands::inference;
use super::formula::Printer;
use super::node::{Node, Reason};
use super::symbols::is_among;
use super::tokens::{Cursor, Kind, Token, characters};
use crate::base::diagnostic::counted;
use crate::base::source::{Flaw, Span};

/// Commands that only change how a tree looks.
const STYLES: &str = "singleLine doubleLine solidLine dashedLine dottedLine alwaysSingleLine alwaysDoubleLine \
    alwaysSolidLine alwaysDashedLine alwaysDottedLine rootAtTop rootAtBottom alwaysRootAtTop alwaysRootAtBottom \
    bottomAlignProof centerAlignProof normalAlignProof kernHyps insertBetweenHyps EnableBpAbbreviations set ebproofset";

/// The trees that are not yet premises, and what has been said of the next bar.
#[derive(Default)]
pub struct Stack<'t, 'a> {
    trees: Vec<Node>,
    labels: [&'t [Token<'a>]; 2],
    has_no_bar: bool,
}

impl<'t, 'a> Stack<'t, 'a> {
    /// Carries out a command, and says whether it is one of these packages'.
    pub fn command(&mut self, printer: &Printer, token: Token<'a>, rest: &mut Cursor<'t, 'a>) -> Result<bool, Flaw> {
        let Kind::Command(name) = token.kind else { return Ok(false) };
        match name {
            "RightLabel" | "RL" => self.labels[0] = rest.argument(token)?,
            "LeftLabel" | "LL" => self.labels[1] = rest.argument(token)?,
            "noLine" => self.has_no_bar = true,
            "hypo" | "Hypo" => {
                rest.option();
                self.assume(printer, rest.argument(token)?, token.place)?;
            }
            "infer" | "Infer" => {
                let options = rest.option().unwrap_or_default();
                self.has_no_bar = characters(options).contains("norule");
                let count = characters(rest.argument(token)?).parse();
                let count = count.map_err(|_| Flaw::new(token.place, "the number of premises should follow this"))?;
                self.labels = [rest.option().unwrap_or_default(), label_option(options)];
                self.infer(printer, count, rest.argument(token)?, token.place)?;
            }
            "ellipsis" | "Ellipsis" => {
                rest.argument(token)?;
                self.has_no_bar = true;
                self.infer(printer, 1, rest.argument(token)?, token.place)?;
            }
            _ if is_among(name, STYLES) => {
                if is_among(name, "kernHyps insertBetweenHyps set ebproofset") {
                    rest.argument(token)?;
                }
            }
            _ => {
                let Some((count, is_braced)) = inference(name) else { return Ok(false) };
                let conclusion = if is_braced { rest.argument(token)? } else { between_dollars(token, rest)? };
                if count == 0 {
                    self.assume(printer, conclusion, token.place)?;
                } else {
                    self.infer(printer, count, conclusion, token.place)?;
                }
            }
        }
        Ok(true)
    }

    fn assume(&mut self, printer: &Printer, judgement: &[Token], place: Span) -> Result<(), Flaw> {
        self.trees.push(Node::new(printer.text(judgement)?, Reason::Open, Vec::new(), place)?);
        Ok(())
    }

    fn infer(&mut self, printer: &Printer, count: usize, conclusion: &[Token], place: Span) -> Result<(), Flaw> {
        let Some(first) = self.trees.len().checked_sub(count) else {
            let (wanted, found) = (counted(count, "premise"), self.trees.len());
            return Err(Flaw::new(place, format!("this takes {wanted}, and has {found} before it")));
        };
        let (premises, labels) = (self.trees.split_off(first), std::mem::take(&mut self.labels));
        let (reason, judgement) = (printer.reason(&labels)?, printer.text(conclusion)?);
        self.trees.push(match std::mem::take(&mut self.has_no_bar) {
            true => Node::elided(judgement, premises, place)?,
            false => Node::new(judgement, reason, premises, place)?,
        });
        Ok(())
    }

    /// The one tree that is left at the end. `place` is that of its beginning.
    pub fn finish(mut self, place: Span) -> Result<Node, Flaw> {
        match (self.trees.pop(), self.trees.last()) {
            (Some(tree), None) if !tree.judgement.text.is_empty() => Ok(tree),
            (Some(_), Some(other)) => {
                let place = if other.judgement.text.is_empty() { place } else { other.judgement.span() };
                Err(Flaw::new(place, "this is not a premise of any step, and a tree has one conclusion")
                    .help("a later step may take too few premises"))
            }
            _ => Err(Flaw::new(place, "this tree has no steps")),
        }
    }
}

fn between_dollars<'t, 'a>(command: Token, rest: &mut Cursor<'t, 'a>) -> Result<&'t [Token<'a>], Flaw> {
    let inside = if rest.take(Kind::Char('$')) { rest.until(Kind::Char('$')) } else { None };
    inside.ok_or_else(|| Flaw::new(command.place, "a judgement between two `$` should follow this"))
}

/// The value of `left label` or `right label` among the options of an `\infer`.
fn label_option<'t, 'a>(options: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let mut rest = Cursor(options);
    while let Some(key) = rest.until(Kind::Char('=')) {
        let value = rest.before(|kind| kind == Kind::Char(','));
        if characters(key).ends_with("label") {
            return value;
        }
    }
    &[]
}
