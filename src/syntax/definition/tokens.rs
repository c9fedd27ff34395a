//! A grammar's tokens, and the ways to spell each.

use rustc_hash::FxHashSet;

use super::merge::Merged;
use super::{Flaw, lexemes};
use crate::kernel::language::{Class, Grammar, Part, Token, TokenId};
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
        .push(Token { spellings: spellings.iter().map(|&spelling| spelling.to_owned()).collect(), ..Token::default() });
    Ok(TokenId(grammar.tokens.len() as u8 - 1))
}

/// Gives the tokens their other spellings.
pub fn spell<'a>(grammar: &mut Grammar, merged: &Merged<'a>) -> Result<(), Flaw<'a>> {
    for (number, item) in merged.tokens.iter().enumerate() {
        match grammar.find_token(item.text) {
            Some(id) => {
                let mut contractions = Vec::new();
                for (other, words) in &item.contractions {
                    match grammar.find_token(other) {
                        Some(other) => contractions.extend(words.iter().map(|&word| (word.to_owned(), other))),
                        None if number < merged.inherited_tokens => {}
                        None => return Err(Flaw::unknown(other, "token", grammar.tokens.iter().map(Token::text))),
                    }
                }
                let token = &mut grammar.tokens[usize::from(id.0)];
                let list = if item.is_optional { &mut token.optional } else { &mut token.spellings };
                list.extend(item.spellings.iter().map(|&spelling| spelling.to_owned()));
                token.closers.extend(item.closers.iter().map(|&closer| closer.to_owned()));
                token.contractions.extend(contractions);
                token.is_implied_by_braces |= item.is_implied_by_braces;
                token.is_implied_by_lines |= item.is_implied_by_lines;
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
        let mut add = |written: &[String]| {
            for spelling in written.iter().flat_map(|own| spellings(own, taken)) {
                if !all.contains(&spelling) {
                    all.push(spelling);
                }
            }
            all.len()
        };
        let plain = add(&grammar.tokens[at].spellings);
        add(&grammar.tokens[at].optional);
        grammar.tokens[at].optional = all[plain..].to_vec();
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

/// Makes every spelling optional of the tokens that only these productions have.
pub fn make_optional(grammar: &mut Grammar, optional: &FxHashSet<usize>) {
    let mut uses = vec![[false; 2]; grammar.tokens.len()];
    for (number, production) in grammar.productions.iter().enumerate() {
        for &part in production.parts.iter().chain(&production.several.flatten().map(Part::Token)) {
            if let Part::Token(id) = part {
                uses[usize::from(id.0)][usize::from(optional.contains(&number))] = true;
            }
        }
    }
    for class in grammar.sorts.iter().flat_map(|sort| &sort.classes) {
        if let Class::List { separator: Some(id), .. } = class {
            uses[usize::from(id.0)][0] = true;
        }
    }
    for (token, uses) in grammar.tokens.iter_mut().zip(uses).skip(TokenId::COMMON.len()) {
        if uses == [false, true] {
            token.optional = token.spellings.clone();
        }
    }
}
