//! A grammar's tokens, and the ways to spell each.

use super::merge::Merged;
use super::{Flaw, lexemes};
use crate::kernel::language::{Grammar, Token, TokenId};
use crate::syntax::is_word;

/// Each Unicode symbol, and its ASCII spellings.
const SYMBOLS: [(&str, &[&str]); 23] = [
    ("⇓", &["=>"]),
    ("⇒", &["=>"]),
    ("→", &["->"]),
    ("⇝", &["~>"]),
    ("↦", &["|->"]),
    ("⊢", &["|-"]),
    ("⊨", &["|="]),
    ("⟨", &["<"]),
    ("⟩", &[">"]),
    ("⟦", &["[["]),
    ("⟧", &["]]"]),
    ("λ", &["\\"]),
    ("×", &["*"]),
    ("¬", &["not", "!"]),
    ("∧", &["and", "&", "&&", "/\\"]),
    ("∨", &["or", "||", "\\/"]),
    ("≤", &["<="]),
    ("≥", &[">="]),
    ("≠", &["!="]),
    ("∀", &["forall"]),
    ("∃", &["exists"]),
    ("⊥", &["bot"]),
    ("⇐", &["<="]),
];

/// The symbols that get their ASCII spelling only if no other token has it.
const YIELDING: [(&str, &str); 2] = [("▷", "|>"), ("◁", "<|")];

/// A symbol, and its subscript with the `_`.
pub fn split_subscript(token: &str) -> (&str, &str) {
    token.split_at(token.find('_').filter(|&at| at > 0 && !is_word(token)).unwrap_or(token.len()))
}

/// `text` and its other standard spellings. A symbol's own ASCII spellings always count; the rest
/// count unless they are `taken` by another token. A symbol in ASCII reserves no words.
pub fn spellings(text: &str, taken: impl Fn(&str) -> bool) -> Vec<String> {
    let (base, subscript) = split_subscript(text);
    let mut all = vec![text.to_owned()];
    let full = |spelling: &str| format!("{spelling}{subscript}");
    for (symbol, ascii) in SYMBOLS {
        if symbol == base {
            all.extend(ascii.iter().copied().map(full));
        } else if ascii.contains(&base) {
            let others = [symbol].into_iter().chain(ascii.iter().copied().filter(|spelling| !is_word(spelling)));
            all.extend(others.map(full).filter(|spelling| !taken(spelling)));
        } else if matches!((base, symbol), ("⇓", "⇒") | ("⇒", "⇓")) && !taken(&full(symbol)) {
            all.push(full(symbol));
        }
    }
    all
}

/// The token with these spellings, of which the first is its own. It is added if it is new.
pub fn intern<'a>(grammar: &mut Grammar, spellings: &[&str], at: &'a str) -> Result<TokenId, Flaw<'a>> {
    if let Some(known) = grammar.find_token(spellings[0]) {
        return Ok(known);
    } else if grammar.tokens.len() == TokenId::LIMIT {
        let message = format!("a language may have at most {} tokens, counting the built-in ones", TokenId::LIMIT);
        return Err(Flaw::grammar(at, message)
            .help(format!("every language has these {}: {}", TokenId::COMMON.len(), TokenId::COMMON.join(" ")))
            .help("each transition's arrow adds two, `→*` and `→^`, and up to two more if it has a subscript"));
    }
    grammar
        .tokens
        .push(Token { spellings: spellings.iter().map(|&spelling| spelling.to_owned()).collect(), latex: None });
    Ok(TokenId(grammar.tokens.len() as u8 - 1))
}

/// Gives the tokens their other spellings.
pub fn spell<'a>(grammar: &mut Grammar, merged: &Merged<'a>) -> Result<(), Flaw<'a>> {
    for (number, item) in merged.tokens.iter().enumerate() {
        match grammar.find_token(item.text) {
            Some(id) => {
                let token = &mut grammar.tokens[usize::from(id.0)];
                token.spellings.extend(item.spellings.iter().map(|&spelling| spelling.to_owned()));
                token.latex = item.latex.map(str::to_owned).or(token.latex.take());
            }
            None if number < merged.inherited_tokens => {}
            None => return Err(Flaw::unknown(item.text, "token", grammar.tokens.iter().map(Token::text))),
        }
    }
    // A token that only optional parts have takes no spelling from another.
    let shapes = merged.shapes().into_iter().map(|(_, shape)| shape);
    let has_optional = merged.layers.0.iter().any(|layer| layer.is_optional);
    let (optional, fixed): (Vec<&str>, Vec<&str>) =
        shapes.partition(|shape| has_optional && merged.layers.is_optional(shape));
    for at in 0..grammar.tokens.len() {
        let has = |shapes: &[&str], text: &str| {
            shapes.iter().any(|shape| shape.contains(text) && lexemes::split(shape).iter().any(|own| own.text == text))
        };
        let taken = |spelling: &str| {
            grammar.find_token(spelling).is_some() && (!has(&optional, spelling) || has(&fixed, spelling))
        };
        let mut all: Vec<String> = Vec::new();
        for spelling in grammar.tokens[at].spellings.iter().flat_map(|own| spellings(own, taken)) {
            if !all.contains(&spelling) {
                all.push(spelling);
            }
        }
        grammar.tokens[at].spellings = all;
    }
    for at in 0..grammar.tokens.len() {
        let (base, subscript) = split_subscript(grammar.tokens[at].text());
        let Some((_, ascii)) = YIELDING.iter().find(|&&(symbol, _)| symbol == base) else { continue };
        let spelling = format!("{ascii}{subscript}");
        if !grammar.tokens.iter().any(|token| token.spellings.contains(&spelling)) {
            grammar.tokens[at].spellings.push(spelling);
        }
    }
    Ok(())
}
