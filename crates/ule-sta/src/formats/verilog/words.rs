//! Verilog's words and signs, without its comments and attributes.

use ule_core::error::{Error, Result};
use ule_core::formats::text::line_at;

const PAIRS: [&str; 11] = ["**", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+:", "-:"];

pub struct Words<'a> {
    pub text: &'a str,
    rest: &'a str,
    /// Where the last word starts.
    pub offset: usize,
    /// An attribute has marked a black box, since this was last cleared.
    pub saw_black_box: bool,
    /// Where the first part starts that a comment marks as not for synthesis.
    pub first_untranslated: Option<usize>,
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || "_$'".contains(c)
}

/// What a comment such as `synopsys translate_off` asks of a synthesis tool.
fn pragma(comment: &str) -> Option<&str> {
    let mut words = comment.split_whitespace();
    words
        .next()
        .filter(|tool| ["synopsys", "synthesis", "pragma", "cadence"].contains(tool))
        .and(words.next())
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, rest: text, offset: 0, saw_black_box: false, first_untranslated: None }
    }

    pub(crate) fn fault(&self, cause: impl Into<String>) -> Error {
        Error::at(line_at(self.text, self.offset), cause)
    }

    fn skip_blanks(&mut self) -> Result<()> {
        let mut off_since = None;
        loop {
            self.rest = self.rest.trim_start();
            self.offset = self.text.len() - self.rest.len();
            let (start, end) = match self.rest.as_bytes() {
                [b'/', b'*', ..] => (2, "*/"),
                [b'(', b'*', ..] if off_since.is_none() => (1, "*)"),
                [b'/', b'/', ..] => (2, "\n"),
                _ => {
                    let Some(offset) = off_since else { return Ok(()) };
                    let first = self.rest.chars().next();
                    let unclosed = || {
                        Error::at(
                            line_at(self.text, offset),
                            "this translate_off has no translate_on",
                        )
                    };
                    self.rest = &self.rest[first.ok_or_else(unclosed)?.len_utf8()..];
                    continue;
                }
            };
            let parts = self.rest[start..].split_once(end).or((end == "\n").then_some(("", "")));
            let (inside, after) =
                parts.ok_or_else(|| self.fault("a comment or an attribute is never closed"))?;
            self.saw_black_box |=
                end == "*)" && (inside.contains("blackbox") || inside.contains("black_box"));
            match pragma(inside) {
                Some("translate_off") => off_since = off_since.or(Some(self.offset)),
                Some("translate_on") => off_since = None,
                _ => {}
            }
            self.first_untranslated = self.first_untranslated.or(off_since);
            self.rest = after;
        }
    }

    /// Empty at the end. An escaped name keeps its backslash, and a directive its backtick.
    pub fn next(&mut self) -> Result<&'a str> {
        self.skip_blanks()?;
        let rest = self.rest;
        let length = match rest.chars().next() {
            None => Some(0),
            Some('\\') => rest.find(char::is_whitespace),
            Some('`') => rest[1..].find(|c| !is_in_word(c) || c == '\'').map(|length| length + 1),
            Some('"') => Some(string_length(rest)),
            Some(first) if is_in_word(first) => rest.find(|c| !is_in_word(c)),
            Some(_) if PAIRS.iter().any(|pair| rest.starts_with(pair)) => Some(2),
            Some(first) => Some(first.len_utf8()),
        };
        let word;
        (word, self.rest) = rest.split_at(length.unwrap_or(rest.len()));
        Ok(word)
    }

    /// The rest of the line, and of each line that a backslash joins to it.
    pub(crate) fn rest_of_line(&mut self) -> &'a str {
        let is_end =
            |&(at, _): &(usize, &str)| !self.rest[..at].trim_end_matches('\r').ends_with('\\');
        let length =
            self.rest.match_indices('\n').find(is_end).map_or(self.rest.len(), |(at, _)| at);
        let line;
        (line, self.rest) = self.rest.split_at(length);
        line
    }
}

/// With its quotes. One that is never closed ends with its line.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '\n' || (c == '"' && !is_escaped) {
            return at + 1;
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    text.len()
}
