//! From bytes to text: UTF-8, UTF-16 or Windows-1252.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::MAX_BYTES;

/// Why some bytes are not taken as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unreadable {
    #[error("this file is larger than the limit of {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("this is {0}, not plain text")]
    Binary(&'static str),
}

const SIGNATURES: [(&[u8], &str); 11] = [
    (b"%PDF-", "a PDF"),
    (b"\xD0\xCF\x11\xE0", "a Word document or another Office file"),
    (b"{\\rtf", "an RTF document"),
    (b"\x89PNG", "a PNG picture"),
    (b"\xFF\xD8\xFF", "a JPEG picture"),
    (b"GIF89a", "a GIF picture"),
    (b"\x1F\x8B", "a gzip archive"),
    (b"\x7FELF", "a compiled program"),
    (b"\xFF\xFE\0\0", "UTF-32"),
    (b"\0\0\xFE\xFF", "UTF-32"),
    (b"PK\x03\x04", "a zip archive"),
];

pub fn decode(bytes: Vec<u8>) -> Result<String, Unreadable> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Unreadable::TooLarge);
    }
    if bytes.starts_with(b"PK\x03\x04") && memchr::memmem::find(&bytes, b"word/").is_some() {
        return Err(Unreadable::Binary("a Word document"));
    }
    if let Some((_, kind)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
        return Err(Unreadable::Binary(kind));
    }
    let text = match Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes)) {
        Some(encoding) => encoding.decode_with_bom_removal(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| legacy(error.as_bytes())),
    };
    let start = &text.as_bytes()[..text.len().min(4096)];
    let controls = start.iter().filter(|byte| matches!(byte, 1..=8 | 14..=25 | 28..=31)).count();
    if memchr::memchr(0, text.as_bytes()).is_some() || controls > 2 + start.len() / 50 {
        return Err(Unreadable::Binary("binary data"));
    }
    Ok(text)
}

/// UTF-16 without a byte-order mark shows by the zero half of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let zeros = |half: usize| pairs.iter().filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(half, _)| zeros(half) * 3 > pairs.len()).map(|(_, e)| e)
}

/// Text that is not valid UTF-8 may still be mostly that, cut short or with a stray byte.
fn legacy(bytes: &[u8]) -> String {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    if good >= bad { String::from_utf8_lossy(bytes).into_owned() } else { WINDOWS_1252.decode(bytes).0.into_owned() }
}
