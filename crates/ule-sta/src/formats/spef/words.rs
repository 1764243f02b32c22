//! The words of a SPEF file, without its comments.

use ule_core::error::{Error, Result, quoted};
use ule_core::formats::text::line_at;
use ule_core::model::EarlyAndLate;

#[derive(Clone)]
pub(super) struct Words<'a> {
    text: &'a str,
    /// Empty at the end.
    pub next: &'a str,
    /// Where that is.
    pub offset: usize,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut words = Self { text, next: "", offset: 0 };
        words.take();
        words
    }

    pub fn take(&mut self) -> &'a str {
        let mut rest = self.text[self.offset + self.next.len()..].trim_ascii_start();
        while let Some((_, end)) =
            [("//", "\n"), ("/*", "*/")].into_iter().find(|(start, _)| rest.starts_with(start))
        {
            rest = rest[2..].split_once(end).map_or("", |(_, after)| after).trim_ascii_start();
        }
        self.offset = self.text.len() - rest.len();
        std::mem::replace(&mut self.next, &rest[..word_length(rest.as_bytes())])
    }

    /// `*END` is one, and the mapped name `*12` is not. So is the file's end.
    pub(crate) fn is_at_keyword(&self) -> bool {
        matches!(self.next.as_bytes(), [] | [b'*', b'A'..=b'Z' | b'a'..=b'z', ..])
    }

    pub(crate) fn skip_to_keyword(&mut self) {
        while !self.is_at_keyword() {
            self.take();
        }
    }

    pub(crate) fn fault(&self, cause: impl Into<String>) -> Error {
        Error::at(line_at(self.text, self.offset), cause)
    }

    pub(crate) fn unexpected(&self, wanted: &str) -> Error {
        match self.next {
            "" => self.fault(format!("the file ends where {wanted} should be; is it cut off?")),
            word => self.fault(format!("{} is where {wanted} should be", quoted(word))),
        }
    }

    pub fn name(&mut self) -> Result<&'a str> {
        if self.is_at_keyword() { Err(self.unexpected("a name")) } else { Ok(self.take()) }
    }

    /// One number, or `least:usual:most`.
    pub(crate) fn peek_value(&self) -> Option<EarlyAndLate<f64>> {
        if !self.next.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c)) {
            return None;
        }
        let number = |word: &str| word.parse::<f64>().ok().filter(|value| value.is_finite());
        let Some((first, rest)) = self.next.split_once(':') else {
            return number(self.next).map(EarlyAndLate::both);
        };
        let (first, last) = (number(first)?, number(rest.split_once(':')?.1)?);
        Some(EarlyAndLate { early: first.min(last), late: first.max(last) })
    }

    pub fn value(&mut self, unit: f64) -> Result<EarlyAndLate<f64>> {
        /// In fF or kΩ. Sums and products of values below this stay finite.
        const MOST: f64 = 1e12;
        let value = self.peek_value().ok_or_else(|| self.unexpected("a number"))?;
        if value.early < 0.0 || value.late * unit > MOST {
            return Err(
                self.fault(format!("{} is negative, or too large for a wire", quoted(self.next)))
            );
        }
        self.take();
        Ok(EarlyAndLate::new(|side| value[side] * unit))
    }
}

fn word_length(bytes: &[u8]) -> usize {
    if let [b'"', rest @ ..] = bytes {
        return rest
            .iter()
            .position(|&byte| byte == b'"' || byte == b'\n')
            .map_or(bytes.len(), |place| place + 2);
    }
    let mut length = 0;
    loop {
        match bytes[length..] {
            [b'\\', b'!'..=b'~', ..] => length += 2,
            [] | [b'/', b'/', ..] => return length,
            [byte, ..] if byte.is_ascii_whitespace() => return length,
            _ => length += 1,
        }
    }
}
