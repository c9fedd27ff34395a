//! A step of a tree, and the name beside its bar.

use super::formula::Printer;
use super::tokens::Token;
use crate::base::source::{Flaw, Span};
use crate::syntax::document::text::Text;
use crate::syntax::words;

/// How many steps high a tree may be.
pub const MAX_HEIGHT: usize = 1000;

pub struct Node {
    pub judgement: Text,
    pub reason: Reason,
    pub premises: Vec<Node>,
    height: usize,
}

pub enum Reason {
    /// There is no bar above it.
    Open,
    /// There are dots above it, or no bar, and perhaps the name of a tree.
    Elided(String),
    Unnamed,
    Named(Text),
}

impl Node {
    /// `place` is that of the command that draws it. Premises that print nothing are none.
    pub fn new(mut judgement: Text, reason: Reason, mut premises: Vec<Node>, place: Span) -> Result<Node, Flaw> {
        premises.retain(|premise| !premise.judgement.text.is_empty());
        let height = 1 + premises.iter().map(|premise| premise.height).max().unwrap_or(0);
        if height > MAX_HEIGHT {
            return Err(too_high(place));
        } else if judgement.text.is_empty() && !matches!(reason, Reason::Open) {
            return Err(Flaw::new(place, "this step has no conclusion"));
        }
        // A sentence may end with a displayed tree.
        if judgement.text.ends_with(['.', ',']) && !judgement.text.ends_with("..") {
            judgement.truncate(judgement.text[..judgement.text.len() - 1].trim_end().len());
        }
        // In a proof file these would be taken for layout.
        let text = &judgement.text;
        if text.starts_with([';', '}']) || words(text).any(|(_, word)| word.eq_ignore_ascii_case("by")) {
            return Err(
                Flaw::new(judgement.span(), "this is not a judgement").help("a rule's name goes beside the bar")
            );
        } else if matches!(&premises[..], [only] if only.is_bare() && ["⋮", "…", "⋯"].contains(&&*only.judgement.text))
        {
            return Ok(Node { judgement, reason: Reason::Elided(String::new()), premises: Vec::new(), height });
        }
        Ok(Node { judgement, reason, premises, height })
    }

    /// A step with no bar under its premises, of which there may be one: dots, or the name of a tree.
    pub fn elided(judgement: Text, mut premises: Vec<Node>, place: Span) -> Result<Node, Flaw> {
        let name = match premises.pop() {
            None => String::new(),
            Some(Node { reason: Reason::Elided(name), judgement, .. })
                if premises.is_empty() && judgement.text == "⋮" =>
            {
                name
            }
            Some(only) if premises.is_empty() && only.is_bare() && !only.judgement.text.contains(' ') => {
                only.judgement.text
            }
            Some(_) => {
                let flaw = Flaw::new(place, "a step with premises needs a bar");
                return Err(flaw.help("put the premises side by side, and draw every step"));
            }
        };
        Node::new(judgement, Reason::Elided(name), Vec::new(), place)
    }

    pub fn is_bare(&self) -> bool {
        matches!(self.reason, Reason::Open)
    }
}

pub fn too_high(place: Span) -> Flaw {
    Flaw::limit(place, format!("this tree is higher than the limit of {MAX_HEIGHT} steps"))
}

impl Printer {
    /// The reason that the labels of a bar give. Of several, it is the first that names a rule, or else the first.
    pub fn reason(&self, labels: &[&[Token]]) -> Result<Reason, Flaw> {
        let mut names = Vec::new();
        for label in labels {
            let text = self.text(label)?;
            names.extend(self.name(&text.text).map(|name| Text::new(&name, text.span())));
        }
        let best = names.iter().position(|name| self.is_rule(&name.text)).unwrap_or(0);
        Ok(names.into_iter().nth(best).map_or(Reason::Unnamed, Reason::Named))
    }

    /// The name in a label, without brackets, the marks of `hence render`, or a side condition after it.
    pub fn name(&self, label: &str) -> Option<String> {
        let mut label = label.trim_end_matches(['.', ',', ';', ' ']);
        if let Some((before, number)) = label.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("))
            && number.parse::<u32>().is_ok()
        {
            label = before;
        }
        label = label.strip_suffix(" ×").or(label.strip_suffix(" ?")).unwrap_or(label);
        label = unwrapped(label);
        label = label.strip_prefix("by ").unwrap_or(label);
        let whole = label.replace([' ', '"'], "").replace("--", "-");
        let (first, rest) = label.split_once([' ', ',']).unwrap_or((label, ""));
        let names_one = !rest.split([' ', ',']).any(|word| word != "if" && self.is_rule(unwrapped(word)));
        let others = [swapped(&whole), Some(unwrapped(first).to_owned()).filter(|_| names_one)];
        match others.into_iter().flatten().find(|other| self.is_rule(other)) {
            Some(other) if !self.is_rule(&whole) => Some(other),
            _ => Some(whole).filter(|whole| !whole.is_empty()),
        }
    }
}

fn unwrapped(label: &str) -> &str {
    let inside = |open, close| label.strip_prefix(open)?.strip_suffix(close);
    inside('(', ')').or(inside('[', ']')).unwrap_or(label).trim()
}

/// `if^tt_ns` for `if_ns^tt`, and the other way round, since they print alike.
fn swapped(name: &str) -> Option<String> {
    let (low, high) = (name.rfind('_')?, name.rfind('^')?);
    let (first, second) = (low.min(high), low.max(high));
    Some([&name[..first], &name[second..], &name[first..second]].concat())
}
