//! Verilog's words and signs, without its comments, attributes and directives.

use crate::error::{Error, Result, quoted};
use crate::formats::text::line_at;

pub(super) struct Tokens<'a> {
    text: &'a str,
    /// The next token, which is empty at the end. An escaped name keeps its backslash.
    pub next: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let mut tokens = Self { text, next: &text[..0], rest: text };
        tokens.take().map(|_| tokens)
    }

    /// Where the next token is.
    pub fn offset(&self) -> usize {
        self.text.len() - self.rest.len() - self.next.len()
    }

    pub fn fault(&self, cause: impl Into<String>) -> Error {
        Error::at(line_at(self.text, self.offset()), cause)
    }

    pub fn take(&mut self) -> Result<&'a str> {
        let taken = std::mem::take(&mut self.next);
        loop {
            self.rest = self.rest.trim_start();
            let end = match self.rest.as_bytes() {
                [b'/', b'*', ..] => "*/",
                [b'(', b'*', ..] => "*)",
                [b'/', b'/', ..] | [b'`', ..] => "\n",
                _ => break,
            };
            let after = self.rest[1..].split_once(end).map(|(_, after)| after).or((end == "\n").then_some(""));
            self.rest = after.ok_or_else(|| self.fault("a comment or an attribute is never closed"))?;
        }
        let is_in_word = |c: char| c.is_alphanumeric() || "_$'".contains(c);
        let length = match self.rest.chars().next() {
            None => Some(0),
            Some('\\') => self.rest.find(char::is_whitespace),
            Some(first) if is_in_word(first) => self.rest.find(|c| !is_in_word(c)),
            Some(first) => Some(first.len_utf8()),
        };
        (self.next, self.rest) = self.rest.split_at(length.unwrap_or(self.rest.len()));
        Ok(taken)
    }

    pub fn accept(&mut self, token: &str) -> Result<bool> {
        Ok(self.next == token && self.take().map(|_| true)?)
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        self.fault(format!(
            "expected {wanted}, not {}",
            if self.next.is_empty() { "the end of the file".into() } else { quoted(self.next) }
        ))
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.accept(token)? { Ok(()) } else { Err(self.unexpected(token)) }
    }

    /// `\a ` is the same name as `a`, but `\a[0] ` is not a bit of it, so that one keeps its backslash.
    pub fn name(&mut self) -> Result<&'a str> {
        if !self.next.starts_with(|c: char| c.is_alphabetic() || "_\\".contains(c)) {
            return Err(self.unexpected("a name"));
        }
        self.take().map(|name| name.strip_prefix('\\').filter(|name| !name.ends_with(']')).unwrap_or(name))
    }

    pub fn whole_number(&mut self) -> Result<i32> {
        let sign = if self.accept("-")? { -1 } else { 1 };
        let number: i32 = self.next.parse().map_err(|_| self.unexpected("a whole number"))?;
        self.take().map(|_| sign * number)
    }
}
