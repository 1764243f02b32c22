//! Bytes to text, however the file was saved. Every reader starts here.

use crate::error::{Error, Result};
use std::borrow::Cow;

/// Windows-1252's 0x80 to 0x9F; its other bytes are their Unicode code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark. What is neither is taken as
/// Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Error::new("the file is UTF-32; save it as UTF-8"));
        }
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?.into(),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?.into(),
        [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        _ => {
            let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            std::str::from_utf8(bytes).map_or_else(|_| windows_1252(bytes).into(), Cow::Borrowed)
        }
    };
    // Old Mac files end their lines with a carriage return alone.
    Ok(if text.contains('\n') || !text.contains('\r') {
        text
    } else {
        text.replace('\r', "\n").into()
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<std::result::Result<String, _>>();
    text.ok()
        .filter(|_| odd.is_empty())
        .ok_or_else(|| Error::new("the file is not text, or is damaged UTF-16"))
}

fn windows_1252(bytes: &[u8]) -> String {
    let high: Vec<char> = WINDOWS_1252.chars().collect();
    bytes
        .iter()
        .map(|&byte| high.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(byte.into()))
        .collect()
}

/// Refuses input past a reader's limit, before any work is done on it.
pub fn check_length(bytes: usize, limit: usize) -> Result<()> {
    match bytes <= limit {
        true => Ok(()),
        false => {
            Err(Error::new(format!("the file is larger than the limit of {} MB", limit >> 20)))
        }
    }
}

/// A user's text on one line, with no control characters: safe in a terminal, a comment or XML.
pub fn one_line(text: &str) -> String {
    text.chars().map(|c| if is_unprintable(c) { ' ' } else { c }).collect()
}

/// Control characters, the two that break lines, and the two that XML forbids.
fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}')
}

/// A user's text inside HTML or SVG, as content or as a quoted attribute.
pub fn escape_markup(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            c if is_unprintable(c) => escaped.push(' '),
            c => escaped.push(c),
        }
    }
    escaped
}

/// In lower case, as far as units need it. The tables for all of Unicode would be 2% of the first
/// download.
pub(crate) fn lowered(text: &str) -> String {
    let lower = |c: char| match c {
        'Ω' | '\u{2126}' => 'ω',
        'Λ' => 'λ',
        _ => c.to_ascii_lowercase(),
    };
    text.chars().map(lower).collect()
}

/// At most `most` characters, ending in an ellipsis where some were cut.
pub fn shortened(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        None => text.to_owned(),
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
    }
}

/// A name that any file system takes: `across-the-block-stages.csv`.
pub fn file_name(name: &str, what: &str, extension: &str) -> String {
    let name =
        if name.contains(char::is_alphanumeric) { shortened(name, 50) } else { "path".into() };
    let whole = format!("{name} {what}").to_ascii_lowercase();
    let words: Vec<_> =
        whole.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    format!("{}.{extension}", words.join("-"))
}

/// The place of a byte, for a message.
pub fn line_at(text: &str, offset: usize) -> String {
    format!("line {}", 1 + text.as_bytes()[..offset].iter().filter(|&&byte| byte == b'\n').count())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "{\"5 µm – wide\"}";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            [b"\xEF\xBB\xBF", text.as_bytes()].concat(),
            [&b"\xFF\xFE"[..], &little].concat(),
            [&b"\xFE\xFF"[..], &big].concat(),
            little,
            big,
            b"{\"5 \xB5m \x96 wide\"}".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), text);
        }
    }

    #[test]
    fn half_a_utf16_character_is_refused() {
        assert!(decode(b"\xFF\xFE{\0}").is_err());
    }
}
