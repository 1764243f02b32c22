//! Reading and writing the files that commands are given.

use serde_json::Value;
use std::io::Read;
use std::path::{Path, PathBuf};
use ule_core::error::{Error, Result};
use ule_core::formats::source::Location;
use ule_core::formats::{design, json, presets, source, technology, text};
use ule_core::model::{Design, Technology};
use ule_sta::formats::detect::{FileKind, JsonKind, part_of_document};
use ule_sta::formats::liberty;
use ule_sta::formats::liberty::Liberty;
use ule_sta::library::Library;

#[derive(clap::Args)]
pub(super) struct DesignFile {
    /// A design file, or - for standard input
    pub file: PathBuf,
    /// Use this technology instead of the design's: a preset's name, or a file from ule calibrate
    #[arg(long, value_name = "NAME|FILE")]
    technology: Option<PathBuf>,
    /// A Liberty library for the design's cells, plain or gzipped; repeat it for several
    #[arg(long, value_name = "LIB")]
    liberty: Vec<PathBuf>,
}

impl DesignFile {
    pub fn read(&self) -> Result<Design> {
        self.read_with_library().map(|(design, _)| design)
    }

    pub fn read_with_library(&self) -> Result<(Design, Option<Library>)> {
        let library =
            (!self.liberty.is_empty()).then(|| read_library(&self.liberty)).transpose()?;
        let mut value = read(&self.file, json::MAX_BYTES, parse_path)?;
        if let (Some(name), Some(keys)) = (&self.technology, value.as_object_mut()) {
            keys.insert("technology".into(), technology::write(&read_technology(name)?));
        }
        let design = library
            .as_ref()
            .map_or_else(|| design::read(&value), |library| library.read_design(&value));
        Ok((design.map_err(|error| self.blame(error))?, library))
    }

    /// Puts the file's name before an error about its content.
    pub fn blame(&self, error: Error) -> Error {
        in_file(&self.file, &error)
    }
}

/// A path's JSON, from a file of its own or from an example's.
fn parse_path(bytes: &[u8]) -> Result<Value> {
    let explain = |error| FileKind::of_start(bytes).advice().map_or(error, Error::new);
    let value = json::parse_bytes(bytes).map_err(explain)?;
    match JsonKind::of(&value) {
        JsonKind::Path => Ok(value),
        JsonKind::Document => part_of_document(value, "design"),
        JsonKind::Collection => Err(Error::new(
            "this holds many designs; open it on the page, and save the one you want",
        )),
        JsonKind::Circuit => Err(Error::new("this is a circuit, not a path; use ule circuit")),
        JsonKind::Technology => {
            Err(Error::new("this is a technology, not a path; give it with --technology"))
        }
    }
}

pub(super) fn read_technology(name: &Path) -> Result<Technology> {
    match name.extension().is_some() || name.exists() {
        true => read(name, json::MAX_BYTES, |bytes| technology::read(&json::parse_bytes(bytes)?)),
        false => presets::by_name(&name.to_string_lossy()).map_err(|e| e.within("--technology")),
    }
}

/// One library from one or more files.
pub(super) fn read_library(paths: &[PathBuf]) -> Result<Library> {
    let mut whole = Liberty::default();
    for path in paths {
        whole.extend(read(path, liberty::MAX_BYTES, |bytes| {
            with_location(path, liberty::MAX_BYTES, |location| {
                liberty::read(bytes, location, &|_| {})
            })
        })?);
    }
    Library::new(whole).map_err(|error| in_file(&paths[0], &error))
}

/// Gives `parse` a file or standard input, unpacked, and of at most `limit` bytes. Any error names
/// the file.
pub(super) fn read<T>(
    path: &Path,
    limit: usize,
    parse: impl FnOnce(&[u8]) -> Result<T>,
) -> Result<T> {
    unpacked(path, limit).and_then(|bytes| parse(&bytes)).map_err(|error| in_file(path, &error))
}

fn unpacked(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let bytes = as_stored(path, limit)?;
    if source::is_gzipped(&bytes) {
        Ok(source::unpacked(&bytes, limit)?.into_owned())
    } else {
        Ok(bytes)
    }
}

/// Not unpacked.
pub(super) fn as_stored(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let known_length = path.metadata().map_or(0, |metadata| metadata.len() as usize);
    text::check_length(known_length, limit)?;
    let mut bytes = Vec::with_capacity(known_length);
    let most = limit as u64 + 1;
    let outcome = match path.to_str() {
        Some("-") => std::io::stdin().take(most).read_to_end(&mut bytes),
        _ => std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    outcome.map_err(|error| Error::new(format!("cannot be read: {error}")))?;
    text::check_length(bytes.len(), limit).map(|()| bytes)
}

/// Lets a reader reach the files that `path` names, each of at most `limit` bytes.
pub(super) fn with_location<T>(path: &Path, limit: usize, read: impl FnOnce(Location) -> T) -> T {
    read(Location { path, find: &|other| other.is_file().then(|| as_stored(other, limit)) })
}

pub(super) fn in_file(path: &Path, error: &Error) -> Error {
    let name = if path == Path::new("-") {
        "standard input".into()
    } else {
        text::one_line(&path.to_string_lossy())
    };
    error.clone().in_file(name)
}

/// Writes beside the file and then renames, so that a failure leaves no half-written one.
pub(super) fn write(path: &Path, content: &str) -> Result<()> {
    let draft = path.with_extension(format!("{}.partial", std::process::id()));
    let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
    let outcome = if is_special {
        std::fs::write(path, content)
    } else {
        std::fs::write(&draft, content).and_then(|()| std::fs::rename(&draft, path))
    };
    outcome.map_err(|error| {
        std::fs::remove_file(&draft).ok();
        in_file(path, &Error::new(format!("cannot be written: {error}")))
    })
}
