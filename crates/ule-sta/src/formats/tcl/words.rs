//! A command's words as numbers, indices and patterns.

use std::ops::Range;
use ule_core::error::{Error, Result, quoted};

pub(super) fn wrong_words(name: &str) -> Error {
    Error::new(format!("{name} is not understood with these words"))
}

pub(super) fn integer(text: &str) -> Result<i64> {
    text.trim().parse().map_err(|_| Error::new(format!("{} is not a whole number", quoted(text))))
}

/// `3`, `end` or `end-1`.
pub(super) fn index_in(length: usize, index: &str) -> Result<i64> {
    match index.strip_prefix("end") {
        Some("") => Ok(length as i64 - 1),
        Some(offset) => Ok((length as i64 - 1).saturating_add(integer(offset)?)),
        None => integer(index),
    }
}

pub(super) fn span_in(length: usize, first: &str, last: &str) -> Result<Range<usize>> {
    let start = index_in(length, first)?.clamp(0, length as i64);
    Ok(start as usize
        ..index_in(length, last)?.saturating_add(1).clamp(start, length as i64) as usize)
}

/// `*` stands for any text, and `?` for one byte. Brackets stand for themselves, as in the bit of a
/// bus.
pub fn matches(pattern: &str, text: &str) -> bool {
    let (pattern, text) = (pattern.as_bytes(), text.as_bytes());
    let mut wanted = 0;
    let mut read = 0;
    // Where to go on, if the last star must take one byte more.
    let mut retry = None;
    while read < text.len() {
        let is_escaped = pattern.get(wanted) == Some(&b'\\');
        match pattern.get(wanted + usize::from(is_escaped)) {
            Some(b'*') if !is_escaped => {
                wanted += 1;
                retry = Some((wanted, read + 1));
            }
            Some(&byte) if byte == text[read] || (byte == b'?' && !is_escaped) => {
                wanted += 1 + usize::from(is_escaped);
                read += 1;
            }
            _ => {
                let Some(place) = retry else { return false };
                (wanted, read) = place;
                retry = Some((wanted, read + 1));
            }
        }
    }
    pattern[wanted..].iter().all(|&byte| byte == b'*')
}
