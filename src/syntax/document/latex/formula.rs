//! The text that some LaTeX prints.

use std::sync::Arc;

use super::macros;
use super::symbols::{accent, character, is_among};
use super::tokens::{Cursor, Kind, Token, characters, tokens};
use crate::base::source::{Flaw, Span};
use crate::syntax::Definition;
use crate::syntax::document::text::Text;

/// Commands that leave a space.
const SPACES: &str = ", ; : > quad qquad enspace enskip thinspace medspace thickspace space nobreakspace newline \
    xspace hfill hfil par fCenter cr";
/// Commands that print nothing.
const SILENT: &str = "! / - @ relax strut mathstrut displaystyle textstyle scriptstyle scriptscriptstyle tiny scriptsize \
    footnotesize small normalsize large Large LARGE huge Huge rm sf tt bf it sc sl em cal rmfamily sffamily ttfamily \
    bfseries mdseries itshape scshape slshape upshape normalfont boldmath limits nolimits allowbreak nobreak protect \
    noindent centering negthinspace begingroup endgroup nonumber notag smallskip medskip bigskip ( ) [ ]";
/// Commands that set the size of the bracket after them.
const SIZES: &str = "left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr bigm Bigm";
/// Commands that print their argument as a word of its own, and those that just print it.
const WORDS: &str = "text textrm textsf texttt textbf textsc textup textnormal mathrm mathsf mathtt mathbf mbox hbox \
    operatorname textit textsl emph";
const WRAPPERS: &str = "mathit mathcal mathscr mathfrak boldsymbol bm pmb ensuremath mathbin mathrel mathop \
    mathord mathopen mathclose mathpunct mathinner underline boxed fbox smash textmd mathclap mathllap mathrlap rlap llap \
    TirName RightTirName LeftTirName LabTirName DefTirName tag";
/// Commands whose first argument is not printed.
const SETTINGS: &str = "color textcolor colorbox label vspace vphantom adjustbox scalebox raisebox";
const GAPS: &str = "hspace mspace phantom hphantom";
/// Commands that a length follows.
const KERNS: &str = "kern mkern hskip mskip";
/// Commands that print their own names.
const OPERATORS: &str = "min max gcd mod log exp det dim";
/// Environments that only break a formula into lines.
pub const LINES: &str = "array aligned gathered matrix split tabular multlined";

/// Reads formulas as one language spells them.
#[derive(Clone, Default)]
pub struct Printer {
    pub language: Option<Arc<Definition>>,
}

impl Printer {
    pub fn is_rule(&self, name: &str) -> bool {
        self.language.as_ref().is_some_and(|language| !language.rules_named(name).is_empty())
    }

    /// What the tokens print, on one line, without spaces around it.
    pub fn text(&self, formula: &[Token]) -> Result<Text, Flaw> {
        let own = self.language.iter().flat_map(|language| &language.grammar.tokens);
        let spelling = |latex| tokens(latex).iter().map(|own| own.kind).filter(|&kind| kind != Kind::Space).collect();
        let mut spellings: Vec<(Vec<Kind>, &str)> =
            own.filter_map(|token| Some((spelling(token.latex.as_deref()?), token.text()))).collect();
        // A tilde is typeset as `∼`, which is read as itself only in a language that has it.
        let has = |language: &Definition, sign: char| {
            language.grammar.tokens.iter().flat_map(|token| &token.spellings).any(|own| own.contains(sign))
        };
        if self.language.as_deref().is_some_and(|language| has(language, '~') && !has(language, '∼')) {
            spellings.push((vec![Kind::Command("sim")], "~"));
        }
        spellings.retain(|(latex, _)| !latex.is_empty());
        spellings.sort_by_key(|(latex, _)| std::cmp::Reverse(latex.len()));
        let mut line = Line::new(&spellings);
        line.add(formula)?;
        Ok(line.out)
    }
}

/// What comes between the text so far and the next character.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    /// A space if the two would otherwise be one word.
    WordEnd,
    Space,
}

struct Line<'s> {
    /// The definition's own LaTeX for its tokens.
    spellings: &'s [(Vec<Kind<'s>>, &'s str)],
    out: Text,
    gap: Gap,
}

impl<'s> Line<'s> {
    fn new(spellings: &'s [(Vec<Kind<'s>>, &'s str)]) -> Line<'s> {
        Line { spellings, out: Text::default(), gap: Gap::None }
    }

    fn leave(&mut self, gap: Gap) {
        self.gap = self.gap.max(gap);
    }

    fn print(&mut self, text: &str, place: Span) {
        let (Some(first), last) = (text.chars().next(), self.out.text.chars().next_back()) else { return };
        let is_apart = last.is_some_and(|last| match self.gap {
            // What would start a comment is kept apart too.
            _ if matches!((last, first), ('/', '/') | ('(', '*')) => true,
            Gap::None => false,
            Gap::WordEnd => (last.is_alphanumeric() || last == '\'') && first.is_alphanumeric(),
            Gap::Space => last != '⟨' && first != '⟩',
        });
        if is_apart {
            self.out.pad(" ");
        }
        self.gap = Gap::None;
        self.out.push(text, place);
    }

    fn word(&mut self, word: &str, place: Span) {
        self.leave(Gap::WordEnd);
        self.print(word, place);
        self.leave(Gap::WordEnd);
    }

    /// What an argument prints on its own.
    fn apart(&self, argument: &[Token]) -> Result<Text, Flaw> {
        let mut line = Line::new(self.spellings);
        line.add(argument)?;
        Ok(line.out)
    }

    fn add(&mut self, formula: &[Token]) -> Result<(), Flaw> {
        let mut rest = Cursor(formula);
        while !rest.0.is_empty() {
            if self.own_spelling(&mut rest) {
                continue;
            }
            let Some(token) = rest.next() else { break };
            match token.kind {
                Kind::Open | Kind::Close | Kind::Char('$') | Kind::Directive(_) => {}
                Kind::Space | Kind::Paragraph | Kind::Char('~' | '&') => self.leave(Gap::Space),
                Kind::Char(sign @ ('_' | '^')) => self.script(sign, rest.argument(token)?, token.place)?,
                Kind::Char(c) if c.is_control() => self.leave(Gap::Space),
                Kind::Char(c) => self.print(c.encode_utf8(&mut [0; 4]), token.place),
                Kind::Command(name) => self.command(name, token, &mut rest)?,
                Kind::Begin(name) if is_among(name, LINES) => skip_layout(name, token, &mut rest)?,
                Kind::End(name) if is_among(name, LINES) => {}
                Kind::Failed(failure) => return Err(macros::flaw(failure, token.place)),
                _ => return Err(unknown(token)),
            }
        }
        Ok(())
    }

    /// Reads a token that is written as its definition says, if one comes next.
    fn own_spelling(&mut self, rest: &mut Cursor) -> bool {
        let is_letter = |kind: Option<Kind>| matches!(kind, Some(Kind::Char(c)) if c.is_alphanumeric());
        let is_in_word = self.gap == Gap::None && self.out.text.ends_with(char::is_alphanumeric);
        for (latex, text) in self.spellings {
            let mut ahead = *rest;
            if rest.peek() == Some(latex[0])
                && latex.iter().all(|&kind| ahead.take(kind))
                && !(is_in_word && is_letter(rest.peek()))
                && !(is_letter(latex.last().copied()) && is_letter(ahead.peek()))
            {
                self.word(text, rest.0[0].place);
                *rest = ahead;
                return true;
            }
        }
        false
    }

    /// `x_1` is the name `x1`. Any other script keeps its sign, and brackets unless it is one word.
    fn script(&mut self, sign: char, argument: &[Token], place: Span) -> Result<(), Flaw> {
        let inside = self.apart(argument)?;
        let (text, place) = (inside.text.as_str(), Span { end: inside.span().end.max(place.end), ..place });
        let stem = self.out.text.trim_end_matches('\'');
        let is_name = stem.bytes().rev().take(40).find(|byte| !byte.is_ascii_digit()).is_some()
            && stem.trim_end_matches(|c: char| c.is_ascii_digit()).ends_with(|c: char| c.is_alphabetic() || c == '_');
        self.gap = Gap::None;
        match sign {
            _ if text.is_empty() => {}
            '^' if text == "*" || text.chars().all(|c| c == '\'') => self.print(text, place),
            '_' if is_name && text.bytes().all(|byte| byte.is_ascii_digit()) => {
                let primes = self.out.text[stem.len()..].to_owned();
                self.out.truncate(self.out.text.len() - primes.len());
                self.print(&format!("{text}{primes}"), place);
            }
            _ if text.chars().all(char::is_alphanumeric) || text.chars().count() == 1 => {
                self.print(&format!("{sign}{text}"), place);
            }
            _ => self.print(&format!("{sign}({text})"), place),
        }
        self.leave(Gap::WordEnd);
        Ok(())
    }

    fn command(&mut self, name: &str, token: Token, rest: &mut Cursor) -> Result<(), Flaw> {
        let place = token.place;
        if let Some(symbol) = character(name) {
            self.print(symbol, place);
            return Ok(());
        }
        match name {
            " " => self.leave(Gap::Space),
            "\\" => {
                skip_distance(rest);
                self.leave(Gap::Space);
            }
            // A name, even if it looks like one of the language's tokens.
            "mathnormal" => {
                let mut plain = Line::new(&[]);
                plain.add(rest.argument(token)?)?;
                self.print(&plain.out.text, place);
            }
            "bmod" => self.word("mod", place),
            "not" => match self.apart(rest.argument(token)?)?.text.as_str() {
                "=" => self.print("≠", place),
                "∈" => self.print("∉", place),
                other => self.print(&format!("{other}\u{338}"), place),
            },
            "mathbb" | "dot" | "hat" => match (name, self.apart(rest.argument(token)?)?.text.as_str()) {
                ("mathbb", "N") => self.print("ℕ", place),
                ("mathbb", "Z") => self.print("ℤ", place),
                ("mathbb", "R") => self.print("ℝ", place),
                ("mathbb", other) => self.print(other, place),
                ("dot", "-") => self.print("∸", place),
                ("hat", "") => self.print("^", place),
                _ => return Err(unknown(token)),
            },
            "textsubscript" => self.script('_', rest.argument(token)?, place)?,
            "textsuperscript" => self.script('^', rest.argument(token)?, place)?,
            "xrightarrow" | "stackrel" | "overset" => {
                let label = self.apart(rest.argument(token)?)?.text;
                if name != "xrightarrow" && self.apart(rest.argument(token)?)?.text != "→" || label == "[" {
                    return Err(unknown(token));
                }
                self.print(&if label == "*" { "→*".to_owned() } else { format!("--{label}-->") }, place);
            }
            _ if is_among(name, SPACES) => self.leave(Gap::Space),
            _ if is_among(name, SILENT) => rest.skip_spaces(),
            _ if is_among(name, SIZES) => _ = rest.take(Kind::Char('.')),
            _ if is_among(name, OPERATORS) => self.word(name, place),
            _ if is_among(name, WRAPPERS) => self.add(rest.argument(token)?)?,
            _ if is_among(name, WORDS) => {
                self.leave(Gap::WordEnd);
                self.add(rest.argument(token)?)?;
                self.leave(Gap::WordEnd);
            }
            _ if is_among(name, SETTINGS) || is_among(name, GAPS) => {
                rest.take(Kind::Char('*'));
                rest.option();
                rest.argument(token)?;
                self.leave(if is_among(name, GAPS) { Gap::Space } else { Gap::None });
            }
            _ if is_among(name, KERNS) => {
                rest.before(|kind| !matches!(kind, Kind::Space | Kind::Char('0'..='9' | '.' | '-')));
                rest.0 = rest.0.get(2..).unwrap_or_default();
                self.leave(Gap::WordEnd);
            }
            _ => {
                let mark = accent(name).ok_or_else(|| unknown(token))?;
                self.add(rest.argument(token)?)?;
                self.print(mark, place);
            }
        }
        Ok(())
    }
}

/// Passes over what says how the lines of an environment are aligned.
pub fn skip_layout(name: &str, begin: Token, rest: &mut Cursor) -> Result<(), Flaw> {
    let mut ahead = *rest;
    if ahead.option().is_some_and(|inside| is_among(&characters(inside), "t b c")) {
        *rest = ahead;
    }
    if name == "array" || name == "tabular" {
        rest.argument(begin)?;
    }
    Ok(())
}

/// Passes over the `[2ex]` after a line's end. Anything else in square brackets starts the next line.
pub fn skip_distance(rest: &mut Cursor) {
    let is_length = |text: String| {
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '-');
        unit.len() < text.len() && is_among(unit, "pt em ex mm cm in")
    };
    let mut ahead = *rest;
    if ahead.option().is_some_and(|inside| is_length(characters(inside))) {
        *rest = ahead;
    }
}

pub fn unknown(token: Token) -> Flaw {
    match token.kind {
        Kind::Command(name) => Flaw::new(token.place, format!("`\\{name}` is not known here"))
            .help("define it in this file with `\\newcommand`: packages and other files are not read"),
        Kind::Unknown(name) => Flaw::new(token.place, format!("`\\{name}` cannot be expanded"))
            .help("define it once, with `\\newcommand` and no conditions"),
        Kind::Failed(failure) => macros::flaw(failure, token.place),
        _ => Flaw::new(token.place, "this cannot be read as a part of a tree"),
    }
}
