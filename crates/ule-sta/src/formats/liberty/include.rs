//! `include_file`: each statement is replaced by the text of the file that it names.

use super::syntax;
use std::borrow::Cow;
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::source::{Location, MAX_INCLUDE_DEPTH};
use ule_core::formats::{source, text};

/// Unpacked, and with all that it includes. A judgement: the text is held whole, and the page has
/// at most 4 GB for everything.
pub const MAX_BYTES: usize = 300 << 20;

/// Enough for a file for each cell. The limit on depth alone would let includes multiply.
const MAX_FILES: usize = 10_000;

pub(super) fn expanded<'a>(text: &'a str, location: Location) -> Result<Cow<'a, str>> {
    if !text.contains("include_file") {
        return Ok(text.into());
    }
    let mut expansion = Expansion::default();
    expansion.append(text, location, 0)?;
    Ok(expansion.text.into())
}

#[derive(Default)]
struct Expansion {
    text: String,
    files: usize,
}

impl Expansion {
    /// Each file is parsed alone first, so that a fault is given with its own file and line.
    fn append(&mut self, text: &str, location: Location, depth: usize) -> Result<()> {
        let mut copied = 0;
        for (statement, name) in syntax::includes(text)? {
            self.text += &text[copied..statement.start];
            copied = statement.end;
            let place = || {
                format!("{}, include_file {}", text::line_at(text, statement.start), quoted(name))
            };
            self.include(name, location, depth).map_err(|e| e.within(place()))?;
        }
        self.text += &text[copied..];
        self.text.push('\n');
        text::check_length(self.text.len(), MAX_BYTES)
    }

    fn include(&mut self, name: &str, location: Location, depth: usize) -> Result<()> {
        self.files += 1;
        if depth >= MAX_INCLUDE_DEPTH || self.files > MAX_FILES {
            return Err(Error::new(
                "the includes are past the limit of 16 levels or 10,000 files; does one include itself?",
            ));
        }
        let missing = || {
            Error::new(
                "that file was not found; put it beside the library, or open the two together",
            )
        };
        let (path, bytes) = location.neighbour(name).ok_or_else(missing)?;
        self.append(
            &text::decode(&source::unpacked(&bytes?, MAX_BYTES)?)?,
            Location { path: &path, ..location },
            depth + 1,
        )
    }
}
