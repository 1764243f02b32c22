//! The Liberty files among those of a drop, and whether they add to the library that is loaded or
//! take its place.

use super::open::refused;
use crate::handles::{FileId, LibrarySource, NamedBytes};
use crate::jobs::Host;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::Path;
use ule_core::error::Result;
use ule_core::formats::number::counted;
use ule_core::formats::source::Location;
use ule_sta::formats::detect::FileKind;
use ule_sta::formats::liberty::{self, Liberty};
use ule_sta::library::Library;

/// Supplies that differ by less than this factor may belong to one library. It parts 1.8 V from 3.3
/// V, and keeps one process's corners together.
const NEAR_SUPPLY: f64 = 1.5;

fn opens_library(bytes: &[u8]) -> bool {
    FileKind::of_start(bytes) == FileKind::Liberty
}

/// A file that a library only includes has nothing but its name to show for it.
fn is_library((name, bytes): &NamedBytes) -> bool {
    name.to_ascii_lowercase().trim_end_matches(".gz").ends_with(".lib") || opens_library(bytes)
}

/// Whether a file is more of the library that is loaded. Another corner repeats its cells, and
/// another process has another supply and another name.
fn joins(loaded: &Liberty, part: &Liberty) -> bool {
    let names: BTreeSet<_> = loaded.cells.iter().map(|cell| &cell.name).collect();
    let repeated = part.cells.iter().filter(|cell| names.contains(&cell.name)).count();
    let has_near_supply =
        loaded.vdd_v.zip(part.vdd_v).is_none_or(|(a, b)| a.max(b) <= NEAR_SUPPLY * a.min(b));
    let maker = |liberty: &Liberty| {
        liberty.names.first().map(|name| name.split('_').next().unwrap_or(name).to_owned())
    };
    2 * repeated < part.cells.len().max(1) && (has_near_supply || maker(loaded) == maker(part))
}

/// The cells of one drop.
struct Part {
    liberty: Liberty,
    /// Of the files that they came from, in the drop.
    places: BTreeSet<usize>,
}

fn read_part(files: &[NamedBytes], progress: &dyn Fn(f64)) -> Result<Part> {
    let used = RefCell::new(BTreeSet::new());
    let find = |path: &Path| {
        let wanted = path.file_name()?.to_str()?;
        let place = files
            .iter()
            .position(|(name, _)| name == wanted || name.strip_suffix(".gz") == Some(wanted))?;
        used.borrow_mut().insert(place);
        Some(Ok(files[place].1.clone()))
    };
    let mut libraries: Vec<_> =
        files.iter().enumerate().filter(|(_, file)| is_library(file)).collect();
    // A file that is only included has no library group of its own.
    libraries.sort_by_cached_key(|(_, (_, bytes))| !opens_library(bytes));
    let mut whole = Liberty::default();
    for (count, (place, (name, bytes))) in libraries.iter().enumerate() {
        if used.borrow_mut().insert(*place) {
            let progress = |share: f64| progress((count as f64 + share) / libraries.len() as f64);
            let location = Location { path: Path::new(name), find: &find };
            whole.extend(
                liberty::read(bytes, location, &progress).map_err(|error| refused(name, error))?,
            );
        }
    }
    Ok(Part { liberty: whole, places: used.into_inner() })
}

/// For a worker that does not hold it yet.
pub(crate) fn read_library(parts: &[Vec<FileId>], host: Host) -> Result<Library> {
    let mut whole = Liberty::default();
    for files in parts {
        whole.extend(read_part(&host.read_all(files)?, host.progress)?.liberty);
    }
    Library::new(whole)
}

pub(super) struct DroppedLibrary {
    pub source: LibrarySource,
    /// With the cells of the loaded one, if these joined it.
    pub library: Library,
    /// What became of it.
    pub words: String,
}

/// None if there is no library among the files.
pub(super) fn read_dropped(
    ids: &[FileId],
    files: &[NamedBytes],
    loaded: Option<(&LibrarySource, &Library)>,
    progress: &dyn Fn(f64),
) -> Result<Option<DroppedLibrary>> {
    let Part { liberty: fresh, places } = read_part(files, progress)?;
    let Some(&first) = places.first() else { return Ok(None) };
    let mut parts = vec![places.iter().map(|&place| ids[place]).collect()];
    let cells = counted(fresh.cells.len(), "cell");
    let (whole, words) = match loaded {
        Some((LibrarySource::Parts(earlier), loaded)) if joins(&loaded.liberty, &fresh) => {
            parts = [earlier.clone(), parts].concat();
            let mut whole = loaded.liberty.clone();
            whole.extend(fresh);
            let words =
                format!("Loaded {cells} more, which makes {}.", counted(whole.cells.len(), "cell"));
            (whole, words)
        }
        Some((_, loaded)) => {
            (fresh, format!("Loaded {cells}, in place of {}.", loaded.liberty.names.join(", ")))
        }
        None => (fresh, format!("Loaded {cells}.")),
    };
    let library = Library::new(whole).map_err(|error| refused(&files[first].0, error))?;
    Ok(Some(DroppedLibrary { source: LibrarySource::Parts(parts), library, words }))
}
