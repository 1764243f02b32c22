//! Liberty libraries: their cells' pins, functions and delay tables, in ps and fF.

mod cell;
mod logic;
mod syntax;
mod tables;

pub(crate) use logic::Truth;

use super::quantity::{self, Quantity};
use super::text;
use super::units::Units;
use crate::error::{Error, Result, quoted};
use crate::model::Technology;
use crate::model::cells::{Thresholds, Transition};
use crate::model::fit::Edges;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Read;
use syntax::{Group, words};

/// Unpacked.
pub(crate) const MAX_BYTES: usize = 300 << 20;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pin {
    pub name: String,
    pub is_output: bool,
    pub cin_ff: Edges<f64>,
    pub max_load_ff: Option<f64>,
    pub function: Option<String>,
}

/// One timing group. Pins are given by their places in the cell.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct TimingArc {
    pub from: usize,
    pub to: usize,
    pub is_clocked: bool,
    pub when: Option<String>,
    pub transitions: Vec<Transition>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub name: String,
    pub area: f64,
    pub is_dont_use: bool,
    /// What sets it apart from cells of the same logic: clock gating, level shifting, isolation.
    pub purpose: Option<String>,
    pub footprint: String,
    pub supplies: Vec<String>,
    /// What a flip-flop or a latch does, as its attributes and their functions. Empty for plain logic.
    pub state: Vec<(String, String)>,
    pub thresholds: Thresholds,
    pub pins: Vec<Pin>,
    pub arcs: Vec<TimingArc>,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(crate) struct Liberty {
    pub names: Vec<String>,
    pub vdd_v: Option<f64>,
    /// The first library's units, which a timing report shares.
    pub time_unit_ps: f64,
    pub load_unit_ff: f64,
    pub cells: Vec<Cell>,
    /// A cell's name, and why it or a part of it cannot be used.
    pub unused: Vec<(String, String)>,
}

impl Liberty {
    /// A cell that is already here stays as it is.
    pub fn extend(&mut self, other: Self) {
        if self.names.is_empty() {
            return *self = other;
        }
        let known: std::collections::BTreeSet<_> = self.cells.iter().map(|cell| cell.name.clone()).collect();
        self.cells.extend(other.cells.into_iter().filter(|cell| !known.contains(&cell.name)));
        if !other.names.iter().all(|name| self.names.contains(name)) {
            self.names.extend(other.names);
            self.unused.extend(other.unused);
        }
    }
}

/// What a library's cells share.
struct Context<'a> {
    time_unit_ps: f64,
    load_unit_ff: f64,
    thresholds: Thresholds,
    library: &'a Group<'a>,
    templates: BTreeMap<&'a str, &'a Group<'a>>,
}

/// Unpacks a gzipped file, and passes any other through.
pub(crate) fn unpacked(bytes: &[u8]) -> Result<std::borrow::Cow<'_, [u8]>> {
    let [0x1f, 0x8b, .., a, b, c, d] = *bytes else {
        return text::check_length(bytes.len(), MAX_BYTES).map(|()| bytes.into());
    };
    // The last four bytes are the unpacked length, unless the file is damaged. Deflate packs 1,032 to 1 at best.
    let claimed = u32::from_le_bytes([a, b, c, d]) as usize;
    let mut text =
        Vec::with_capacity(if claimed <= MAX_BYTES { claimed.min(bytes.len().saturating_mul(1032)) } else { 0 });
    let mut limited = flate2::bufread::MultiGzDecoder::new(bytes).take(MAX_BYTES as u64 + 1);
    let length = if claimed <= MAX_BYTES {
        limited.read_to_end(&mut text)
    } else {
        std::io::copy(&mut limited, &mut std::io::sink()).map(|length| length as usize)
    };
    let length = length.map_err(|_| Error::new("the gzip file is damaged or cut off"))?;
    text::check_length(length, MAX_BYTES).map(|()| text.into())
}

pub(crate) fn read(bytes: &[u8], progress: &dyn Fn(f64)) -> Result<Liberty> {
    let bytes = unpacked(bytes)?;
    let text = text::decode(&bytes)?;
    if !text.contains("library") {
        return Err(Error::new("this is not a Liberty library: it has no library group"));
    }
    let (groups, mut whole) = (syntax::parse(&text, &|share| progress(0.7 * share))?, Liberty::default());
    for library in groups.iter().filter(|group| group.kind == "library") {
        whole.extend(read_library(library, progress).map_err(|e| e.within(text::line_at(&text, library.offset)))?);
    }
    match groups.iter().find(|group| group.kind != "library") {
        Some(stray) => Err(Error::at(
            text::line_at(&text, stray.offset),
            format!("this {} is outside the library; there is a }} too many before it", stray.kind),
        )),
        None if whole.names.is_empty() => Err(Error::new("this is not a Liberty library: it has no library group")),
        None => Ok(whole),
    }
}

fn read_library(library: &Group, progress: &dyn Fn(f64)) -> Result<Liberty> {
    if let Some(model) = library.get("delay_model").filter(|model| *model != "table_lookup") {
        return Err(Error::new(format!("its delay_model is {}; only table_lookup is read", quoted(model))));
    }
    let unit = |key: &str, default: &str, quantity| {
        let text: String = words(library.get(key).unwrap_or(default)).collect();
        let value = quantity::parse(&text, quantity, &Units::natural(&Technology::textbook()).absolute())
            .map_err(|e| e.within(key))?;
        crate::model::limits::POSITIVE.check(key, value).map(|()| value)
    };
    let share = |key: &str, default: f64| {
        let [rise, fall] = ["rise", "fall"].map(|edge| library.number(&format!("slew_{key}_threshold_pct_{edge}")));
        Ok::<_, Error>((rise?.unwrap_or(default) + fall?.unwrap_or(default)) / 200.0)
    };
    let thresholds = Thresholds {
        lower: share("lower", 20.0)?,
        upper: share("upper", 80.0)?,
        derate: library.number("slew_derate_from_library")?.unwrap_or(1.0),
    };
    thresholds.validate()?;
    let (time_unit_ps, load_unit_ff) =
        (unit("time_unit", "1ns", Quantity::Time)?, unit("capacitive_load_unit", "1pf", Quantity::Capacitance)?);
    let templates = library.all("lu_table_template").map(|template| (template.name(), template)).collect();
    let context = Context { time_unit_ps, load_unit_ff, thresholds, library, templates };
    let vdd_v = library
        .number("nom_voltage")
        .ok()
        .flatten()
        .zip(unit("voltage_unit", "1V", Quantity::Voltage).ok())
        .map(|(volts, unit)| volts * unit);
    let mut read =
        Liberty { names: vec![library.name().into()], vdd_v, time_unit_ps, load_unit_ff, ..Liberty::default() };
    let mut seen = std::collections::BTreeSet::new();
    for (index, group) in library.groups.iter().enumerate().filter(|(_, group)| group.kind == "cell") {
        progress(0.7 + 0.3 * index as f64 / library.groups.len() as f64);
        let mut note = |reason: String| read.unused.push((group.name().into(), reason));
        match cell::read(group, &context, &mut note) {
            Ok(_) if !seen.insert(group.name()) => note("it is defined twice, and the first is used".into()),
            Ok(cell) => read.cells.push(cell),
            Err(error) => note(error.to_string()),
        }
    }
    Ok(read)
}
