//! Typed values from a TOML table, each with its place.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::{Source, Span};
use crate::tools::grade::Points;

/// A string of the assignment file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    pub value: String,
    /// Where it is, with its quotes.
    pub span: Span,
}

impl Text {
    /// The string as a source to parse, whose faults are placed in `file`.
    pub fn source(&self, file: &Source) -> Source {
        let offsets = self.offsets(file.slice(self.span));
        Source::new(file.name(), &self.value).within(file, |offset| self.span.start as usize + offsets[offset])
    }

    /// For each byte of the value, and for its end, the offset in the quoted and escaped text.
    fn offsets(&self, raw: &str) -> Vec<usize> {
        let is_long = raw.starts_with("'''") || raw.starts_with(r#"""""#);
        let has_escapes = raw.starts_with('"');
        let mut rest = &raw[if is_long { 3 } else { 1 }..];
        rest = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix('\n')).unwrap_or(rest);
        let mut offsets = Vec::with_capacity(self.value.len() + 1);
        for c in self.value.chars() {
            while has_escapes && rest.strip_prefix('\\').is_some_and(|after| after.starts_with(char::is_whitespace)) {
                rest = rest[1..].trim_start_matches([' ', '\t', '\r', '\n']);
            }
            offsets.extend(std::iter::repeat_n(raw.len() - rest.len(), c.len_utf8()));
            let width = match rest.as_bytes() {
                [b'\\', b'x', ..] if has_escapes => 4,
                [b'\\', b'u', ..] if has_escapes => 6,
                [b'\\', b'U', ..] if has_escapes => 10,
                [b'\\', ..] if has_escapes => 2,
                [b'\r', ..] if c == '\n' => 2,
                _ => c.len_utf8(),
            };
            rest = rest.get(width..).unwrap_or_default();
        }
        offsets.push(raw.len() - rest.len());
        offsets
    }
}

/// What an answer that is not valid can earn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partial {
    Nothing,
    /// Its right steps that the goal's own derivation has.
    Steps,
    /// Also the steps that are right given an earlier slip.
    FollowThrough,
}

/// A value that is one of a few words.
pub trait Choice: Copy + 'static {
    const ALL: &[(&str, Self)];
}

pub(super) type Value<'a> = Spanned<DeValue<'a>>;

pub(super) fn span_of<T>(spanned: &Spanned<T>) -> Span {
    Span::new(spanned.span().start, spanned.span().end)
}

fn text_of(value: &Value) -> Option<Text> {
    Some(Text { value: value.get_ref().as_str()?.to_owned(), span: span_of(value) })
}

/// A table that is being read. It records the keys that are asked for, and any other is a mistake.
pub struct Fields<'a, 'f> {
    table: &'a DeTable<'a>,
    span: Span,
    known: Vec<&'static str>,
    faults: &'f mut Vec<Fault>,
}

impl<'a, 'f> Fields<'a, 'f> {
    pub fn new(table: &'a DeTable<'a>, span: Span, faults: &'f mut Vec<Fault>) -> Self {
        Fields { table, span, known: Vec::new(), faults }
    }

    pub fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// Where the value of a key is.
    pub fn place(&self, key: &str) -> Option<Span> {
        self.table.get(key).map(span_of)
    }

    /// Reports a key that has no meaning in this table, if it is there.
    pub fn forbid(&mut self, key: &'static str, message: &str) {
        if let Some(span) = self.place(key) {
            self.known.push(key);
            self.faults.push(Fault::error(Code::Assignment, span, format!("`{key}` {message}")));
        }
    }

    /// One or more strings.
    pub fn some_texts(&mut self, key: &'static str) -> Option<Vec<Text>> {
        let texts = self.texts(key)?;
        if texts.is_empty() { self.get(key, "a list that is not empty", |_| None) } else { Some(texts) }
    }

    pub fn report(&mut self, fault: Fault) {
        self.faults.push(fault);
    }

    /// The value of a key, which is a mistake unless `read` takes it for that `kind` of thing.
    pub(super) fn get<T>(
        &mut self,
        key: &'static str,
        kind: &str,
        read: impl FnOnce(&'a Value<'a>) -> Option<T>,
    ) -> Option<T> {
        self.known.push(key);
        let value = self.table.get(key)?;
        let read = read(value);
        if read.is_none() {
            self.faults.push(Fault::error(Code::Assignment, span_of(value), format!("`{key}` must be {kind}")));
        }
        read
    }

    pub fn text(&mut self, key: &'static str) -> Option<Text> {
        self.get(key, "text in quotes", text_of)
    }

    /// A list of strings, or one string.
    pub fn texts(&mut self, key: &'static str) -> Option<Vec<Text>> {
        self.get(key, r#"a list of names in quotes, such as ["a", "b"]"#, |value| match value.get_ref() {
            DeValue::Array(values) => values.iter().map(text_of).collect(),
            _ => Some(vec![text_of(value)?]),
        })
    }

    pub fn flag(&mut self, key: &'static str) -> Option<bool> {
        self.get(key, "`true` or `false`", |value| value.get_ref().as_bool())
    }

    pub fn partial(&mut self, key: &'static str) -> Option<Partial> {
        self.get(key, r#"`true`, `false` or "follow-through""#, |value| match value.get_ref() {
            DeValue::Boolean(true) => Some(Partial::Steps),
            DeValue::Boolean(false) => Some(Partial::Nothing),
            other => (other.as_str()? == "follow-through").then_some(Partial::FollowThrough),
        })
    }

    pub fn points(&mut self, key: &'static str) -> Option<Points> {
        self.get(key, "a number from 0 to 1000000", |value| match value.get_ref() {
            DeValue::Integer(n) => Points::new(u32::from_str_radix(n.as_str(), n.radix()).ok()?.into()).ok(),
            DeValue::Float(x) => x.as_str().parse().ok(),
            _ => None,
        })
    }

    pub fn choice<C: Choice>(&mut self, key: &'static str) -> Option<C> {
        let word = self.text(key)?;
        self.choose(key, &word)
    }

    /// One or more of the words of a [`Choice`].
    pub fn choices<C: Choice>(&mut self, key: &'static str) -> Option<Vec<C>> {
        self.some_texts(key)?.iter().map(|word| self.choose(key, word)).collect()
    }

    fn choose<C: Choice>(&mut self, key: &str, word: &Text) -> Option<C> {
        let found = C::ALL.iter().find(|(name, _)| *name == word.value);
        if found.is_none() {
            let names: Vec<String> = C::ALL.iter().map(|(name, _)| quoted(name)).collect();
            let message = format!("`{key}` is {}, not {}", listed(&names, "or"), quoted(&word.value));
            self.faults.push(Fault::error(Code::Assignment, word.span, message));
        }
        found.map(|&(_, choice)| choice)
    }

    pub fn tables(&mut self, key: &'static str) -> Vec<(&'a DeTable<'a>, Span)> {
        let tables = self.get(key, &format!("one or more tables, each headed `[[{key}]]`"), |value| {
            let values = value.get_ref().as_array().filter(|values| !values.is_empty())?;
            values.iter().map(|value| Some((value.get_ref().as_table()?, span_of(value)))).collect()
        });
        tables.unwrap_or_default()
    }

    /// Reports that `key` is missing, unless it is only misspelt, which [`Fields::finish`] reports.
    pub fn require(&mut self, key: &str, message: &str, help: &str) {
        let resembles = |name: &str| crate::base::diagnostic::nearest(name, self.known.iter().copied()) == Some(key);
        if !self.table.keys().any(|name| resembles(name.get_ref())) {
            self.faults.push(Fault::error(Code::Assignment, self.span, message).help(help));
        }
    }

    /// Reports the keys that nothing asked for.
    pub fn finish(self) {
        for key in self.table.keys().filter(|key| !self.known.contains(&key.get_ref().as_ref())) {
            let (name, span) = (key.get_ref(), span_of(key));
            let fault = Fault::error(Code::Assignment, span, format!("unknown key {}", quoted(name)));
            let fault = fault.suggest(span, name, self.known.iter().copied());
            let all = fault.help.is_empty().then(|| format!("the keys here are {}", listed(&self.known, "and")));
            self.faults.push(fault.hints(all));
        }
    }
}
