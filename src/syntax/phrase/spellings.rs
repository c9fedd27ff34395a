//! Finds keywords and symbols in a text, comparing eight bytes at a time.

use super::automaton::Lexeme;

pub struct Spelling {
    pub text: Box<str>,
    pub lexeme: Lexeme,
    /// Its first eight bytes, and a mask for as many as it has.
    start: u64,
    mask: u64,
}

impl Spelling {
    /// Whether it is written at `at`.
    #[inline(always)]
    pub fn is_at(&self, text: &[u8], at: usize) -> bool {
        window(text, at) & self.mask == self.start && (self.text.len() <= 8 || self.is_all_at(text, at))
    }

    #[cold]
    fn is_all_at(&self, text: &[u8], at: usize) -> bool {
        text[at..].starts_with(self.text.as_bytes())
    }
}

pub struct Spellings {
    /// By first byte, and then longest first.
    all: Vec<Spelling>,
    /// Where those with each first byte start.
    starts: [u32; 257],
}

impl Spellings {
    pub fn new(spellings: impl IntoIterator<Item = (Box<str>, Lexeme)>) -> Spellings {
        let spelling = |(text, lexeme): (Box<str>, Lexeme)| {
            let (start, mask) = (window(text.as_bytes(), 0), u64::MAX >> (64 - 8 * text.len().min(8)));
            Spelling { text, lexeme, start, mask }
        };
        let mut all: Vec<Spelling> = spellings.into_iter().map(spelling).collect();
        all.sort_by_key(|spelling| (spelling.start as u8, std::cmp::Reverse(spelling.text.len())));
        let starts = std::array::from_fn(|byte| all.partition_point(|own| usize::from(own.start as u8) < byte) as u32);
        Spellings { all, starts }
    }

    /// Those that start with this byte, longest first.
    #[inline(always)]
    pub fn under(&self, first: u8) -> &[Spelling] {
        let first = usize::from(first);
        &self.all[self.starts[first] as usize..self.starts[first + 1] as usize]
    }

    /// The one that is exactly the `length` bytes at `at`.
    #[inline(always)]
    pub fn exactly(&self, text: &[u8], at: usize, length: usize) -> Option<Lexeme> {
        let is_it = |spelling: &&Spelling| spelling.text.len() == length && spelling.is_at(text, at);
        self.under(*text.get(at)?).iter().find(is_it).map(|spelling| spelling.lexeme)
    }
}

/// The eight bytes from `at`, which is within the text, with zeros for those past its end.
#[inline(always)]
pub fn window(text: &[u8], at: usize) -> u64 {
    let from = at.min(text.len().saturating_sub(8));
    match text[from..].first_chunk() {
        Some(&bytes) => u64::from_le_bytes(bytes) >> (8 * (at - from)),
        None => text[at..].iter().rfold(0, |window, &byte| window << 8 | u64::from(byte)),
    }
}
