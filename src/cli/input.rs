//! Reading the files that commands are given.

use crate::error::{Error, Result};
use crate::formats::{design, json, text};
use crate::model::Design;
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct DesignFile {
    /// A design file, or - for standard input
    pub file: PathBuf,
}

impl DesignFile {
    pub fn read(&self) -> Result<Design> {
        read(&self.file, json::MAX_BYTES, |bytes| design::read(&json::parse_bytes(bytes)?))
    }

    /// Puts the file's name before an error about its content.
    pub fn blame(&self, error: Error) -> Error {
        in_file(&self.file, &error)
    }
}

/// Gives `parse` at most `limit` bytes of a file or standard input; any error names the file.
pub(super) fn read<T>(path: &Path, limit: usize, parse: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
    let mut bytes = Vec::new();
    let most = limit as u64 + 1;
    let outcome = match path.to_str() {
        Some("-") => std::io::stdin().take(most).read_to_end(&mut bytes),
        _ => std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    outcome
        .map_err(|error| Error::new(format!("cannot be read: {error}")))
        .and_then(|length| text::check_length(length, limit))
        .and_then(|()| parse(&bytes))
        .map_err(|error| in_file(path, &error))
}

pub(super) fn in_file(path: &Path, error: &Error) -> Error {
    let name = if path == Path::new("-") { "standard input".into() } else { text::one_line(&path.to_string_lossy()) };
    Error::at(name, error.to_string())
}
