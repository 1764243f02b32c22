//! Files that are dropped on the page: any number of libraries, and one report, netlist or design;
//! or a block's files; or a model card.

use super::block_files::{FoundFiles, NetlistMark};
use super::simulation::OwnCard;
use super::{Context, JobInputs, PageChanges};
use crate::editor::StoredCircuit;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::Path;
use ule_core::error::{Error, Result, listed};
use ule_core::formats::number::{counted, signed};
use ule_core::formats::source::Location;
use ule_core::formats::{circuit, design, json, source, technology, text};
use ule_sta::formats::detect::{FileKind, JsonKind};
use ule_sta::formats::liberty::Liberty;
use ule_sta::formats::{liberty, timing_report};
use ule_sta::library::Library;
use ule_sta::netlist;
use ule_sta::netlist::Conditions;

/// Supplies that differ by less than this factor may belong to one library.
const NEAR_SUPPLY: f64 = 1.5;

/// A file's name and its bytes.
type File = (String, Vec<u8>);

fn opens_library(bytes: &[u8]) -> bool {
    FileKind::of_start(bytes) == FileKind::Liberty
}

/// A file that a library only includes has nothing but its name to show for it.
fn is_library((name, bytes): &File) -> bool {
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

fn refused(name: &str, error: Error) -> Error {
    Error::at(format!("{name} was not opened"), error.to_string())
}

pub(super) fn files(
    context: &Context,
    inputs: JobInputs,
    path: usize,
    conditions: Conditions,
    block: Option<&str>,
) -> PageChanges {
    let mut changes = PageChanges::default();
    if let Err(error) = read_all(context, inputs, path, conditions, block, &mut changes) {
        (changes.message, changes.is_fault) = (Some(format!("{error}.")), true);
    }
    changes
}

/// The library once these files have joined it or taken its place, with what became of it in words.
/// `included` is given the places of the files that a library includes.
fn read_libraries(
    inputs: JobInputs,
    included: &RefCell<BTreeSet<usize>>,
) -> Result<Option<(Library, String)>> {
    let find = |path: &Path| {
        let name = path.file_name()?.to_str()?;
        let index = inputs
            .files
            .iter()
            .position(|(own, _)| own == name || own.strip_suffix(".gz") == Some(name))?;
        included.borrow_mut().insert(index);
        Some(Ok(inputs.files[index].1.clone()))
    };
    let mut files: Vec<_> =
        inputs.files.iter().enumerate().filter(|(_, file)| is_library(file)).collect();
    // A file that is only included has no library group of its own.
    files.sort_by_cached_key(|(_, (_, bytes))| !opens_library(bytes));
    let Some((_, (first_name, _))) = files.first() else { return Ok(None) };
    let mut fresh = Liberty::default();
    for (count, (index, (name, bytes))) in files.iter().enumerate() {
        if !included.borrow().contains(index) {
            let progress =
                |share: f64| (inputs.progress)((count as f64 + share) / files.len() as f64);
            let location = Location { path: Path::new(name), find: &find };
            fresh.extend(liberty::read(bytes, location, &progress).map_err(|e| refused(name, e))?);
        }
    }
    let cells = counted(fresh.cells.len(), "cell");
    let (whole, words) = match inputs.library.map(|library| &library.liberty) {
        Some(loaded) if joins(loaded, &fresh) => {
            let mut whole = loaded.clone();
            whole.extend(fresh);
            let words =
                format!("Loaded {cells} more, which makes {}.", counted(whole.cells.len(), "cell"));
            (whole, words)
        }
        Some(loaded) => {
            (fresh, format!("Loaded {cells}, in place of {}.", loaded.names.join(", ")))
        }
        None => (fresh, format!("Loaded {cells}.")),
    };
    Ok(Some((Library::new(whole).map_err(|e| refused(first_name, e))?, words)))
}

fn read_all(
    context: &Context,
    inputs: JobInputs,
    path: usize,
    conditions: Conditions,
    block: Option<&str>,
    changes: &mut PageChanges,
) -> Result<()> {
    if let Some(card) = OwnCard::open(inputs.files).transpose()? {
        let card = card.set_as_fitted_in(&context.analysis.design.technology);
        (changes.message, changes.card) = (Some(card.words.clone()), Some(card));
        return Ok(());
    }
    let included = RefCell::default();
    let fresh = read_libraries(inputs, &included)?;
    let is_other =
        |(index, file): &(usize, &File)| !is_library(file) && !included.borrow().contains(index);
    let others: Vec<_> = inputs.files.iter().enumerate().filter(is_other).collect();
    let other = others.last().copied();
    let library = fresh.as_ref().map(|(library, _)| library).or(inputs.library);
    if let Some((library, words)) = &fresh {
        changes.library = serde_json::to_string(&library.liberty)
            .ok()
            .map(|json| (listed(&library.liberty.names), json));
        changes.message = other.is_none().then(|| {
            format!("{words} Now drop a timing report or a netlist, or see them under Technology.")
        });
    }
    let (found, left_out) = find_block(&others, library, block)?;
    changes.block_files = found;
    if changes.block_files.is_wanted {
        changes.message = (!left_out.is_empty()).then(|| {
            format!(
                "A block has one netlist, one SDC and one SPEF, so these were not opened: {}.",
                listed(left_out)
            )
        });
        return Ok(());
    }
    let Some((index, (name, bytes))) = other else { return Ok(()) };
    changes.subject = Some((index, true));
    Subject { context, library, name, path, conditions }
        .read(bytes, changes)
        .map_err(|e| refused(name, e))?;
    changes.subject = Some((
        index,
        changes.design.is_none() && changes.circuit.is_none() && changes.technology.is_none(),
    ));
    Ok(())
}

/// Gives the names of the files that are no part of it, too. `shown` is the name of the block on
/// screen.
fn find_block<'a>(
    files: &[(usize, &'a File)],
    library: Option<&Library>,
    shown: Option<&str>,
) -> Result<(FoundFiles, Vec<&'a str>)> {
    let kind_of = |(name, bytes): &File| match FileKind::of_start(bytes) {
        FileKind::Unknown | FileKind::Empty | FileKind::Bench
            if name.to_ascii_lowercase().trim_end_matches(".gz").ends_with(".sdc") =>
        {
            FileKind::Sdc
        }
        kind => kind,
    };
    let kinds: Vec<_> = files.iter().map(|(_, file)| kind_of(file)).collect();
    let last =
        |wanted: FileKind| kinds.iter().rposition(|kind| *kind == wanted).map(|place| files[place]);
    let [sdc, spef] =
        [FileKind::Sdc, FileKind::Spef].map(|kind| last(kind).map(|(place, _)| place));
    let named = |(place, (name, bytes)): (usize, &File)| {
        let mark = source::unpacked(bytes, netlist::MAX_BYTES).and_then(|bytes| {
            let text = text::decode(&bytes)?;
            Ok(NetlistMark::new(netlist::verilog::top_name(&text, library)?, &text))
        });
        mark.map(|mark| (place, mark)).map_err(|error| refused(name, error))
    };
    let netlist = last(FileKind::Verilog).map(named).transpose()?;
    let is_awaited = |shown: &str| {
        netlist
            .as_ref()
            .map_or(files.is_empty(), |(_, mark)| shown.is_empty() || shown == mark.top())
    };
    let is_wanted = sdc.is_some() || spef.is_some() || shown.is_some_and(is_awaited);
    let used = [sdc, spef, netlist.as_ref().map(|(place, _)| *place)];
    let left_out = files
        .iter()
        .filter(|(place, _)| !used.contains(&Some(*place)))
        .map(|(_, (name, _))| name.as_str());
    Ok((FoundFiles { netlist, sdc, spef, is_wanted }, left_out.collect()))
}

struct Subject<'a> {
    context: &'a Context<'a>,
    library: Option<&'a Library>,
    name: &'a str,
    path: usize,
    conditions: Conditions,
}

impl Subject<'_> {
    fn read(&self, bytes: &[u8], changes: &mut PageChanges) -> Result<()> {
        let bytes = source::unpacked(bytes, netlist::MAX_BYTES)?;
        let text = text::decode(&bytes)?;
        match FileKind::of(&text) {
            FileKind::Json => {
                self.read_json(&json::parse_within(&text, netlist::MAX_BYTES)?, changes)?
            }
            FileKind::Verilog if self.library.is_none() => {
                changes.message =
                    Some(format!("{} is a netlist. Now drop its Liberty library.", self.name));
            }
            FileKind::Verilog | FileKind::Bench => {
                let technology = &self.context.analysis.design.technology;
                let name = source::stem(self.name);
                let circuit = netlist::read(
                    &bytes,
                    name,
                    self.library,
                    technology,
                    self.conditions,
                    &Default::default(),
                )?;
                changes.circuit = Some(StoredCircuit::of(&circuit));
            }
            FileKind::Card => {
                return Err(Error::new("it is a model card, so open it apart from any library"));
            }
            FileKind::Sdc | FileKind::Spef => {
                return Err(Error::new("its first commands come too far in to tell what it is"));
            }
            FileKind::Empty => return Err(Error::new("the file is empty")),
            FileKind::Liberty => {
                return Err(Error::new(
                    "its library starts too far in; end the file's name in .lib",
                ));
            }
            FileKind::TimingReport | FileKind::Unknown => self.read_report(&text, changes)?,
        }
        Ok(())
    }

    fn read_json(&self, value: &serde_json::Value, changes: &mut PageChanges) -> Result<()> {
        let cells = self.library.map(Library::cells);
        match JsonKind::of(value) {
            JsonKind::Circuit => {
                changes.circuit = Some(StoredCircuit::of(&circuit::read(value, cells)?))
            }
            JsonKind::Technology => {
                changes.technology = Some(technology::write(&technology::read(value)?))
            }
            JsonKind::Path => changes.design = Some(design::read_with(value, cells)?),
            JsonKind::Collection => {
                return Err(Error::new("it holds many designs, so open it by itself and unpacked"));
            }
            JsonKind::Document if value.get("exercise").is_some() => {
                return Err(Error::new("it is an exercise, so open it by itself and unpacked"));
            }
            JsonKind::Document => {
                changes.design = Some(design::read_with(&value["design"], cells)?)
            }
        }
        Ok(())
    }

    fn read_report(&self, text: &str, changes: &mut PageChanges) -> Result<()> {
        text::check_length(text.len(), timing_report::MAX_BYTES)?;
        let paths = timing_report::read(text)?;
        let Some(library) = self.library else {
            changes.message = Some(format!(
                "{} has {}. Now drop its Liberty library.",
                self.name,
                counted(paths.len(), "path")
            ));
            return Ok(());
        };
        let index = self.path.min(paths.len() - 1);
        let imported = library.import(&paths, index);
        let time_unit_ps = imported
            .as_ref()
            .map_or(library.liberty.time_unit_ps, |imported| imported.time_unit_ps);
        let name = |(index, path): (usize, &timing_report::ReportedPath)| {
            let slack_ps =
                path.slack.map(|slack| slack * path.time_unit_ps.unwrap_or(time_unit_ps));
            let slack = slack_ps
                .map(|slack_ps| format!(", slack {} ps", signed(slack_ps)))
                .unwrap_or_default();
            format!(
                "{}: {} to {}{slack}{}",
                index + 1,
                path.start,
                path.end,
                if path.is_hold { " (hold)" } else { "" }
            )
        };
        changes.paths = paths.iter().enumerate().map(name).collect();
        changes.design =
            Some(imported.map_err(|e| e.within(format!("path {}", index + 1)))?.design);
        Ok(())
    }
}
