//! Why a text is not a phrase, and what was probably meant.

mod repairs;
mod runs;

pub use self::repairs::caret_for_and;
use self::repairs::{Repair, may_retry, repair, starts_with_substitution, token_at};
pub use self::runs::run_of_letters;
use crate::base::diagnostic::{Code, Fault, listed, nearest, quoted};
use crate::base::source::Span;
use crate::kernel::language::{Alternative, Class, Grammar, Part, Token, TokenId};
use crate::kernel::term::{NameKind, Sort, Term};
use crate::syntax::definition::library;
use crate::syntax::phrase::{MAX_DEPTH, MAX_DIGITS, Misreading, Printer, Reader, Terminal, Terminals};
use crate::syntax::{digits, is_word, words};

/// The most alternatives that a message lists.
const LISTED: usize = 8;
/// The longest text that is read again to try out a repair.
const RETRIED: usize = 20_000;

/// The message for a misreading of `text`, which starts at `offset` in its file.
pub fn misread(reader: &mut Reader, misreading: Misreading, text: &str, offset: u32) -> Fault {
    let placed = |span: Span| Span { start: offset + span.start, end: offset + span.end };
    let whole = placed(Span::new(0, text.len()));
    let printer = Printer::new(reader.grammar, reader.terms).naming(reader.vocabulary).ascii(text.is_ascii());
    match misreading {
        Misreading::Unexpected { at, expected, sort } => unexpected(reader, text, offset, at, expected, sort),
        Misreading::Ambiguous { first, second, span } => {
            let [one, other] = [first, second].map(|reading| printer.grouped().quote(reading));
            let described = |shown: &str, reading: Term| match printer.widest_sort(reading) {
                sort if one == other => format!("{shown} as {}", reader.grammar.describe(sort)),
                _ => shown.to_owned(),
            };
            Fault::error(Code::Ambiguous, placed(span), "this can be read in two ways")
                .help(format!("it may be {} or {}", described(&one, first), described(&other, second)))
                .hints((one != other).then(|| "add brackets to say which".to_owned()))
        }
        Misreading::RepeatedKey { key, span } => {
            Fault::error(Code::Duplicate, placed(span), format!("{} is listed twice here", printer.quote(key)))
                .help("each has one entry: keep the one that you mean")
        }
        Misreading::Taken(span) => taken(placed(span), &text[span.range()]),
        Misreading::Unworkable(span) => {
            Fault::error(Code::Arbitrary, placed(span), "the result of this depends on an arbitrary phrase")
                .help("a substitution leaves alone a phrase that is declared closed, as in `given P : Exp where fv(P) = {}`")
        }
        Misreading::TooDeep => {
            Fault::error(Code::Limit, whole, format!("this phrase nests deeper than the limit of {MAX_DEPTH}"))
        }
        Misreading::TooCostly => Fault::error(Code::Limit, whole, "reading this phrase goes beyond the limit on work and memory")
            .help("make it smaller: each update of a large map, unless it is in a run such as `s[x = 1][y = 2]`, copies the map"),
        Misreading::TooTangled => {
            Fault::error(Code::Limit, whole, "this phrase has more possible readings than the parser's limit")
                .help("add brackets, or name its parts with `def`")
        }
    }
}

fn unexpected(reader: &mut Reader, text: &str, offset: u32, at: usize, expected: Terminals, sort: Sort) -> Fault {
    let placed = |start: usize, end: usize| Span::new(offset as usize + start, offset as usize + end);
    let found = token_at(reader, &text[at..]);
    if digits(text[at..].trim_start_matches(['-', ' '])) > MAX_DIGITS {
        let message = format!("this number is longer than the limit of {MAX_DIGITS} digits");
        return Fault::error(Code::Limit, placed(at, at + found.len()), message);
    }
    if let Some((start, arrow, choices)) = lacks_subscript(reader, text, at, sort) {
        let message = format!("`{arrow}` needs a subscript here");
        let help = format!("write {}", listed(&choices, "or"));
        return Fault::error(Code::Syntax, placed(start, start + arrow.len()), message).help(help);
    }
    let wanted = alternatives(reader, expected, text.is_ascii());
    let what = if sort == Sort::JUDGEMENT { "judgement" } else { "phrase" };
    let fault = if found.is_empty() {
        let end = text.trim_end().len();
        let last = text[..end].char_indices().next_back().map_or(0, |(start, _)| start);
        Fault::error(Code::Syntax, placed(last, end), format!("this {what} is not finished"))
    } else if let Some((start, arrow, choices)) = lost_subscript(reader, text, at) {
        let message = format!("`{arrow}` needs a subscript in this language");
        return Fault::error(Code::Syntax, placed(start, start + arrow.len()), message)
            .help(format!("write {choices}"));
    } else {
        Fault::error(Code::Syntax, placed(at, at + found.len()), format!("expected {wanted}, found {}", quoted(found)))
    };
    let advice = match repair(reader, text, at, sort).or_else(|| misspelling(reader, text, at, sort)) {
        Some(Repair { help, edit: Some((range, right)) }) => {
            return fault.help(help).fix(placed(range.start, range.end), right);
        }
        Some(Repair { help, edit: None }) => return fault.help(help),
        None if found.is_empty() => Some(format!("expected {wanted} next")),
        None if starts_with_substitution(&text[at..]) => Some(
            "a substitution goes straight after a word that a `def` defines, or after a phrase in round brackets"
                .to_owned(),
        ),
        None => stranger(reader, symbols_around(reader, text, at), expected).or_else(|| opener(reader, expected)),
    };
    fault.hints(advice).hints(unbalanced(text))
}

/// The token at `at`, or the comparison that it is the second half of.
fn symbols_around<'t>(reader: &Reader, text: &'t str, at: usize) -> &'t str {
    let is_second_half = text[at..].starts_with("= ") && text[..at].ends_with(['<', '>', '!']);
    token_at(reader, &text[at - usize::from(is_second_half)..])
}

/// An arrow at or around `at` that the language has only with subscripts, and those forms of it.
fn lost_subscript<'t>(reader: &Reader, text: &'t str, at: usize) -> Option<(usize, &'t str, String)> {
    let start = text[..at].trim_end_matches(['-', '=', '~']).len();
    let arrow = token_at(reader, &text[start..]).trim_end_matches(['*', '^']);
    let is_used = |id: usize| {
        let forms = reader.grammar.sort(Sort::JUDGEMENT).alternatives.iter();
        forms
            .map(|form| &reader.grammar.productions[form.production])
            .any(|form| form.parts.contains(&Part::Token(TokenId(id as u8))))
    };
    let tokens =
        || reader.grammar.tokens.iter().enumerate().filter(|&(id, _)| is_used(id)).map(|(_, token)| &token.spellings);
    let is_longer =
        |spelling: &&String| spelling.strip_prefix(arrow).is_some_and(|rest| rest.starts_with('_') && is_word(rest));
    let choices: Vec<String> =
        tokens().filter_map(|spellings| spellings.iter().find(is_longer)).map(|s| quoted(s)).collect();
    let is_lost = !arrow.is_empty() && !choices.is_empty() && !tokens().flatten().any(|spelling| spelling == arrow);
    is_lost.then(|| (start, arrow, listed(&choices, "or")))
}

/// A reminder of how some expected sort is written: as a map, or in braces, which are easily left out.
fn opener(reader: &Reader, expected: Terminals) -> Option<String> {
    reader.grammar.phrase_sorts().filter(|&sort| expected.contains(Terminal::phrase(sort))).find_map(|sort| {
        let info = reader.grammar.sort(sort);
        if let ([Class::Map { .. }], []) = (&info.classes[..], &info.alternatives[..]) {
            let name = reader.grammar.describe(sort);
            return Some(format!("{name} is written like `[x = 1, y = 2]`, or is named by `def` or `given`"));
        }
        let is_braced = |alternative: &Alternative| {
            reader.grammar.productions[alternative.production].parts[0] == Part::Token(TokenId::OPEN_SET)
        };
        (info.classes.is_empty() && !info.text.is_empty() && info.alternatives.iter().all(is_braced))
            .then(|| format!("{} is written in braces, `{{…}}`", reader.grammar.describe(sort)))
    })
}

/// An arrow over `at` that would be read with a subscript: its start, its text, and the choices.
fn lacks_subscript<'t>(
    reader: &mut Reader,
    text: &'t str,
    at: usize,
    sort: Sort,
) -> Option<(usize, &'t str, Vec<String>)> {
    let start = text[..at].trim_end_matches(['-', '=', '~']).len();
    let arrow = token_at(reader, &text[start..]).trim_end_matches(['*', '^']);
    let (grammar, after) = (reader.grammar, &text[start + arrow.len()..]);
    let is_longer =
        |own: &&String| own.strip_prefix(arrow).is_some_and(|rest| rest.starts_with('_') && !rest.contains(['*', '^']));
    let longer = grammar.tokens.iter().filter_map(|token| token.spellings.iter().find(is_longer));
    let mends = |own: &&String| {
        may_retry(reader, text, RETRIED) && reader.read(&[&text[..start], own, after].concat(), sort).is_ok()
    };
    let choices: Vec<String> = longer.filter(mends).map(|own| quoted(own)).collect();
    (!choices.is_empty()).then_some((start, arrow, choices))
}

/// What may come next: the widest sorts, then the tokens that start none of them.
fn alternatives(reader: &Reader, expected: Terminals, ascii: bool) -> String {
    let signature = reader.terms.signature();
    let starts = |wide: Sort, narrow: Sort| {
        let is_first = reader.parser.firsts(wide).contains(Terminal::phrase(narrow));
        signature.includes(wide, narrow) || is_first && !reader.grammar.sort(wide).text.is_empty()
    };
    let is_expected = |sort: &Sort| expected.contains(Terminal::phrase(*sort));
    let sorts: Vec<Sort> = reader.grammar.phrase_sorts().filter(is_expected).collect();
    let (mut covered, mut shown) = (Terminals::default(), Vec::new());
    for &sort in &sorts {
        let is_within = |&other: &Sort| starts(other, sort) && !starts(sort, other);
        if !sorts.iter().any(is_within) && !reader.grammar.sort(sort).text.is_empty() {
            covered.extend(reader.parser.firsts(sort));
            shown.push(reader.grammar.describe(sort));
        }
    }
    for (at, token) in reader.grammar.tokens.iter().enumerate() {
        let terminal = Terminal::token(TokenId(at as u8));
        let spelling = format!("`{}`", if ascii { token.ascii() } else { token.text() });
        if expected.contains(terminal) && !covered.contains(terminal) && !shown.contains(&spelling) {
            shown.push(spelling);
        }
    }
    if expected.contains(Terminal::NATURAL) && !covered.contains(Terminal::NATURAL) {
        shown.push("a number".to_owned());
    }
    let end = expected.contains(Terminal::END).then(|| "the end".to_owned());
    if shown.len() > LISTED {
        shown.truncate(LISTED / 2);
        shown.extend(end.into_iter().chain(["another symbol".to_owned()]));
    } else {
        shown.extend(end);
    }
    listed(&shown, "or")
}

/// A word at or just before `at`, and the keyword or abbreviation with which reading gets further.
fn misspelling(reader: &mut Reader, text: &str, at: usize, sort: Sort) -> Option<Repair> {
    if !may_retry(reader, text, RETRIED) {
        return None;
    }
    let keywords = reader.grammar.tokens.iter().flat_map(|token| &token.spellings).filter(|word| is_word(word));
    let abbreviations = reader.vocabulary.symbols().take(200).map(|symbol| reader.terms.spelling(symbol).to_owned());
    let known: Vec<String> = keywords.cloned().chain(abbreviations).collect();
    let suspects: Vec<(usize, &str)> = words(text)
        .take_while(|&(start, _)| start <= at)
        .filter(|(_, word)| !known.iter().any(|other| other == word))
        .collect();
    suspects.into_iter().rev().take(3).find_map(|(start, wrong)| {
        // Any letter is one change away from any other.
        let is_alike = |right: &&str| wrong.chars().count() > 1 || right.to_lowercase().contains(&wrong.to_lowercase());
        let right = nearest(wrong, known.iter().map(String::as_str).filter(is_alike))?;
        let mended = format!("{}{right}{}", &text[..start], &text[start + wrong.len()..]);
        let length = wrong.chars().count();
        let is_likely = length > 3 || length > 1 && wrong.eq_ignore_ascii_case(right);
        let helps = match reader.read(&mended, sort) {
            Ok(_) => true,
            Err(Misreading::TooCostly) => false,
            Err(error) => {
                // The same word may be misspelt again further on.
                let is_repeated = mended.get(error.progress()..).is_some_and(|rest| token_at(reader, rest) == wrong);
                (is_likely || is_repeated) && error.progress() > at + right.len() + 1
            }
        };
        helps.then(|| Repair {
            help: format!("did you mean `{right}` for `{wrong}`?"),
            edit: Some((start..start + wrong.len(), right.to_owned())),
        })
    })
}

/// What is known of a token that is out of place.
fn stranger(reader: &mut Reader, found: &str, expected: Terminals) -> Option<String> {
    let grammar = reader.grammar;
    let is_spelt =
        |part: &Part| matches!(part, Part::Token(id) if grammar.token(*id).spellings.iter().any(|s| s == found));
    let is_own = grammar.productions.iter().flat_map(|production| &production.parts).any(is_spelt);
    let has = |wanted: fn(&Class) -> bool| grammar.sorts.iter().flat_map(|sort| &sort.classes).any(wanted);
    let symbol = reader.terms.symbol(found);
    if let Some(readings) = reader.vocabulary.get(symbol) {
        let sort = Printer::new(grammar, reader.terms).widest_sort(readings.first()?.1);
        return Some(format!("`{found}` stands for {}, which does not fit here", reader.grammar.describe(sort)));
    } else if is_own && is_word(found) && has(|class| matches!(class, Class::Name(_))) {
        let wants_name =
            (0..grammar.name_prefixes.len()).any(|kind| expected.contains(Terminal::name(NameKind(kind as u8))));
        return wants_name.then(|| format!("`{found}` is a keyword, so it cannot be a name"));
    } else if is_own || TokenId::COMMON.contains(&found) && !["=", "/"].contains(&found) || digits(found) > 0 {
        return None;
    } else if found == "-" && expected.contains(Terminal::NATURAL) {
        return Some("the numbers here are natural: none is negative".to_owned());
    } else if found == "?" && !reader.unknowns {
        return Some(
            "`?` can stand for the rule of a step, or for a part of one in a derivation, but not here".to_owned(),
        );
    }
    let owners = library::having(found);
    if ["#", "|", ":", "/"].contains(&found) || owners.is_empty() && found.len() == 2 && found.ends_with('=') {
        // What other languages do with these is seldom what was meant.
        return Some(format!("this language has no operator `{found}`"));
    } else if owners.is_empty() {
        let is_unknown = is_word(found) && (found.starts_with('$') || !has(|class| matches!(class, Class::Name(_))));
        return is_unknown.then(|| format!("{} is not a keyword, and no `def` above defines it", quoted(found)));
    }
    let resembles =
        |name: &&str| matches!(library::language(name), Some(Ok(other)) if are_alike(grammar, &other.grammar));
    let others: Vec<&str> = owners.iter().copied().filter(resembles).take(3).collect();
    Some(match others[..] {
        [] => format!("this language has no `{found}`"),
        _ => format!("this language has no `{found}`; it belongs to {}", listed(&others, "and")),
    })
}

/// Whether `other` has most of the tokens of `own`, and not very many more.
fn are_alike(own: &Grammar, other: &Grammar) -> bool {
    let [own, other] = [own, other].map(|grammar| &grammar.tokens[TokenId::COMMON.len()..]);
    let is_shared =
        |token: &&Token| other.iter().any(|theirs| theirs.spellings.iter().any(|s| token.spellings.contains(s)));
    let shared = own.iter().filter(is_shared).count();
    3 * shared >= 2 * own.len() && 3 * shared >= other.len()
}

/// The fault for a variable whose word stands for something else.
fn taken(span: Span, word: &str) -> Fault {
    Fault::error(Code::Ambiguous, span, format!("`{word}` stands for a phrase, so it cannot be a variable too"))
        .help(format!("rename the variable, or the `{word}` of the `def` or `given` above"))
}

fn unbalanced(text: &str) -> Option<String> {
    [('(', ')'), ('[', ']'), ('{', '}'), ('⟨', '⟩')].into_iter().find_map(|(open, close)| {
        let (opened, closed) = (text.matches(open).count(), text.matches(close).count());
        let is_mixed = open == '⟨' && text.contains(['<', '>']);
        (opened != closed && !is_mixed)
            .then(|| format!("the brackets do not match: {opened} `{open}` and {closed} `{close}`"))
    })
}
