//! The names in a zip file that are not UTF-8. The file does not say what they are, so that is guessed.
//!
//! A wrong guess may garble a name, but must not make two names one. So every decoding can be undone, and
//! the byte of `\`, which is also the second half of many East Asian characters, separates folders only where
//! the other names show that it does.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, Encoding, SHIFT_JIS};

use super::escaped;

/// The characters from 0x80 up in the zip format's own code page.
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

/// The paths as text, with `/` between their parts, and the name of the code page if one was guessed.
pub fn decode(paths: &[&[u8]]) -> (Vec<String>, Option<&'static str>) {
    let (mut taken, mut legacy) = (HashSet::new(), Vec::new());
    for part in paths.iter().flat_map(|path| parts(path)) {
        match str::from_utf8(part) {
            Ok(text) => taken.extend(text.split('\\')),
            Err(_) => legacy.push(part),
        }
    }
    let encoding = guess(&legacy);
    let has_slashes = paths.iter().any(|path| path.contains(&b'/'));
    let has_backslashes = paths.iter().any(|path| path.windows(2).any(|pair| pair[0].is_ascii() && pair[1] == b'\\'));
    let is_multibyte = encoding.is_some_and(|encoding| !encoding.is_single_byte());
    let backslashes_separate = !has_slashes && (has_backslashes || is_multibyte);
    let decode_part = |part: &[u8]| {
        if let Ok(text) = str::from_utf8(part) {
            return text.replace('\\', "/");
        }
        let text = decoded(part, encoding).unwrap_or_else(|| escaped(part).replace('\\', "%5C"));
        let mut text = text.replace('\\', if backslashes_separate { "/" } else { "%5C" });
        while taken.contains(text.as_str()) {
            text.insert(0, '%');
        }
        text
    };
    let texts = paths.iter().map(|path| parts(path).map(decode_part).collect::<Vec<_>>().join("/")).collect();
    (texts, (!legacy.is_empty()).then(|| encoding.map_or("CP437", Encoding::name)))
}

/// No code page has the byte of `/` inside a character.
fn parts(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    path.split(|&byte| byte == b'/')
}

/// The likeliest encoding of the names, or `None` for CP437, which the detector does not know.
fn guess(names: &[&[u8]]) -> Option<&'static Encoding> {
    // In Western names, accented letters are the lesser part of their words.
    let words = names.iter().flat_map(|name| name.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()));
    let letters: Vec<u8> = words.filter(|word| !word.is_ascii()).flatten().copied().collect();
    let high = || letters.iter().filter(|byte| !byte.is_ascii());
    if high().all(|byte| matches!(byte, 0x80..=0xA5 | 0xE1)) && high().count() * 2 < letters.len().max(1) {
        return None;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&names.join(&b' '), true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    // A few short names are little to go on, and cutting a character in half is the worse mistake.
    let may_be_cut = names.iter().any(|name| name.windows(2).any(|pair| !pair[0].is_ascii() && pair[1] == b'\\'));
    let fits = |encoding: &&'static Encoding| names.iter().all(|name| decoded(name, Some(encoding)).is_some());
    if detected.is_single_byte() && may_be_cut {
        return [SHIFT_JIS, BIG5].into_iter().find(fits).or(Some(detected));
    }
    Some(detected)
}

/// The text of a name, unless it has none in this encoding or shares it with other bytes.
fn decoded(name: &[u8], encoding: Option<&'static Encoding>) -> Option<String> {
    let Some(encoding) = encoding else {
        let letter =
            |&byte: &u8| if byte < 0x80 { Some(byte.into()) } else { CP437.chars().nth(usize::from(byte - 0x80)) };
        return name.iter().map(letter).collect();
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(name)?;
    (encoding.encode(&text).0 == name).then(|| text.into_owned())
}
