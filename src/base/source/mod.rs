//! Text as people save it, made regular, with a way back to their own lines and columns.
//!
//! A [`Source`] keeps the decoded text as written, for quoting, and a cleaned copy for parsing:
//! one kind of line end and space, look-alike characters replaced, comments blanked. A [`Span`]
//! counts bytes of the cleaned text.

mod clean;
mod comments;
mod decode;
mod flaw;

use std::io::{self, Read};
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

pub use clean::is_symbol;
pub use decode::Unreadable;
pub use flaw::Flaw;

/// The largest file that is read.
pub const MAX_BYTES: u64 = 256 << 20;

const BLOCK: usize = 1024;

/// A range of bytes in a source's cleaned text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// Where `part`, a slice of `whole`, lies in it.
    pub fn of(part: &str, whole: &str) -> Span {
        let start = part.as_ptr().addr() - whole.as_ptr().addr();
        Span::new(start, start + part.len())
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of another.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// A place in the text as written. Both count from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// One file's text.
#[derive(Debug)]
pub struct Source {
    name: String,
    written: String,
    /// The cleaned text, where it differs from the written one.
    cleaned: Option<String>,
    /// Offsets in the cleaned and the written text from which the two run in step again.
    anchors: Vec<(u32, u32)>,
    /// For a part or a translation of the written text, the offset there of each byte, in no order.
    places: Vec<u32>,
    translation: Option<String>,
    flaws: Vec<Flaw>,
    comments: Vec<Span>,
    unclosed_comment: Option<Span>,
    /// The cleaned text with its comments, if it has a `#`. Only its languages can say whether that starts one.
    with_hashes: Option<String>,
    /// What takes the place of the text and its comments once they have said so.
    recommented: OnceLock<Recommented>,
    line_starts: OnceLock<Vec<u32>>,
    /// How many characters come before each [`BLOCK`] of the written text.
    counts: OnceLock<Vec<u32>>,
}

#[derive(Debug)]
struct Recommented {
    text: String,
    comments: Vec<Span>,
    unclosed_comment: Option<Span>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        let written = text.into();
        let (mut cleaned, anchors) = clean::clean(&written);
        let whole = cleaned.as_deref().unwrap_or(&written);
        let with_hashes = whole.contains('#').then(|| whole.to_owned());
        let (comments, unclosed_comment) = comments::find(whole, &[]);
        if !comments.is_empty() {
            cleaned = Some(comments::blank(cleaned.as_deref().unwrap_or(&written), &comments));
        }
        let (name, line_starts, counts) = (name.into(), OnceLock::new(), OnceLock::new());
        let (places, translation, flaws) = (Vec::new(), None, Vec::new());
        Source {
            name,
            written,
            cleaned,
            anchors,
            places,
            translation,
            flaws,
            comments,
            unclosed_comment,
            with_hashes,
            recommented: OnceLock::new(),
            line_starts,
            counts,
        }
    }

    /// Decodes a file's bytes, or says what they are instead of text.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>) -> Result<Source, Unreadable> {
        decode::decode(bytes).map(|text| Source::new(name, text))
    }

    /// A file in another format, whose spans count bytes of the text as written.
    pub fn verbatim(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { written: text.into(), ..Source::new(name, "") }
    }

    /// This text as a part of `file`, so that its spans are placed and quoted there. `place` takes
    /// an offset in this text as written to one in the file.
    pub fn within(self, file: &Source, place: impl Fn(usize) -> usize) -> Source {
        let places = (0..=self.text().len() as u32).map(|offset| place(self.written_offset(offset)) as u32).collect();
        let cleaned = Some(self.text().to_owned());
        Source {
            written: file.written.clone(),
            cleaned,
            places,
            line_starts: OnceLock::new(),
            counts: OnceLock::new(),
            ..self
        }
    }

    /// This document as the proof file `text`. `place` takes an offset in that to one in the document.
    pub fn translated(&self, text: String, place: impl Fn(usize) -> usize, mut flaws: Vec<Flaw>) -> Source {
        flaws.sort_by_key(|flaw| flaw.place.start);
        Source { flaws, translation: Some(text.clone()), ..Source::new(self.name(), text).within(self, place) }
    }

    /// Makes `#` start a comment in the stretches that `choose` gives, in order. That is shown the text as it
    /// would be if every `#` did. No offset moves, and once there is such a stretch, later calls do nothing.
    pub fn allow_hash_comments(&self, choose: impl FnOnce(&Source) -> Vec<Span>) {
        let Some(whole) = self.with_hashes.as_deref().filter(|_| self.recommented.get().is_none()) else { return };
        let within = |stretches: &[Span]| {
            let (comments, unclosed_comment) = comments::find(whole, stretches);
            Recommented { text: comments::blank(whole, &comments), comments, unclosed_comment }
        };
        let stretches = choose(&Source::verbatim(self.name(), within(&[Span::new(0, whole.len())]).text));
        if !stretches.is_empty() {
            self.recommented.get_or_init(|| within(&stretches));
        }
    }

    /// The proof file that it stands for, if it is a document.
    pub fn translation(&self) -> Option<&str> {
        self.translation.as_deref()
    }

    /// Why a derivation is missing from a translation, if its stand-in is at this offset.
    pub fn flaw_at(&self, offset: usize) -> Option<&Flaw> {
        if self.flaws.is_empty() || !self.text()[offset..].starts_with(Flaw::STAND_IN) {
            return None;
        }
        let found = self.flaws.binary_search_by_key(&self.places[offset], |flaw| flaw.place.start);
        found.ok().map(|at| &self.flaws[at])
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The cleaned text, which spans point into.
    pub fn text(&self) -> &str {
        match self.recommented.get() {
            Some(own) => &own.text,
            None => self.cleaned.as_deref().unwrap_or(&self.written),
        }
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    /// The span of a slice of [`Source::text`].
    pub fn span(&self, part: &str) -> Span {
        Span::of(part, self.text())
    }

    /// The text as written.
    pub fn written(&self) -> &str {
        &self.written
    }

    /// The slice with `⟹` and `⟺` where they were written, since a formula tells them from `⇒` and `⇔`. No offset moves.
    pub fn with_long_arrows(&self, span: Span) -> String {
        let restored = |(at, own): (usize, char)| {
            let written = || self.written().get(self.written_offset(span.start + at as u32)..)?.chars().next();
            if matches!(own, '⇒' | '⇔') {
                written().filter(|c| matches!(c, '⟹' | '⟺')).unwrap_or(own)
            } else {
                own
            }
        };
        self.slice(span).char_indices().map(restored).collect()
    }

    pub fn comments(&self) -> &[Span] {
        self.recommented.get().map_or(&self.comments, |own| &own.comments)
    }

    /// The opening of a comment that never ends.
    pub fn unclosed_comment(&self) -> Option<Span> {
        self.recommented.get().map_or(self.unclosed_comment, |own| own.unclosed_comment)
    }

    /// The offset in the written text of one in the cleaned text.
    pub fn written_offset(&self, offset: u32) -> usize {
        let next = self.anchors.partition_point(|&(cleaned, _)| cleaned <= offset);
        let (cleaned, written) = next.checked_sub(1).map_or((0, 0), |at| self.anchors[at]);
        let limit = self.anchors.get(next).map_or(self.written.len(), |&(_, written)| written as usize);
        let mut offset = match self.places.get(offset as usize).or(self.places.last()) {
            Some(&place) => self.written.len().min(place as usize),
            None => limit.min((written + (offset - cleaned)) as usize),
        };
        while !self.written.is_char_boundary(offset) {
            offset -= 1;
        }
        offset
    }

    pub fn line(&self, offset: u32) -> usize {
        self.written_line(self.written_offset(offset))
    }

    /// The line of an offset in the text as written.
    pub fn written_line(&self, written: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= written)
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line(offset);
        Position { line, column: self.characters(self.line_range(line).start..self.written_offset(offset)) + 1 }
    }

    /// How many characters a stretch of the written text has, in constant time however long it is.
    fn characters(&self, range: Range<usize>) -> usize {
        let (bytes, count) =
            (self.written.as_bytes(), |bytes: &[u8]| bytes.iter().filter(|&byte| byte & 0xC0 != 0x80).count());
        if range.len() <= BLOCK {
            return count(&bytes[range]);
        }
        let totals =
            bytes.chunks(BLOCK).scan(0, |total, block| Some(std::mem::replace(total, *total + count(block) as u32)));
        let counts = self.counts.get_or_init(|| totals.collect());
        let before = |offset: usize| {
            let block = offset.saturating_sub(1) / BLOCK;
            counts[block] as usize + count(&bytes[block * BLOCK..offset])
        };
        before(range.end) - before(range.start)
    }

    /// Where a line lies in the written text, without its line end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = self.line_starts()[line - 1] as usize;
        let end = self.line_starts().get(line).map_or(self.written.len(), |&next| next as usize);
        start..start + self.written[start..end].trim_end_matches(['\n', '\r']).len()
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let bytes = self.written.as_bytes();
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
            let ends = ends.filter(|&at| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n'));
            std::iter::once(0).chain(ends.map(|at| at as u32 + 1)).collect()
        })
    }
}

/// Reads a file, but at most one byte more than [`MAX_BYTES`], which is enough to refuse it.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len();
    read_from(file, size)
}

/// Reads and decodes a file that another file names. A device or a pipe is not opened.
pub fn open(path: &Path) -> io::Result<Source> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    Source::decode(path.display().to_string(), read(path)?).map_err(|why| io::Error::other(why.to_string()))
}

/// Like [`read`], for a stream of about `size` bytes.
pub fn read_from(stream: impl Read, size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size.min(MAX_BYTES) as usize + 1);
    stream.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
