//! Liberty libraries: their cells' pins, functions and delay tables, in ps and fF.

mod cell;
mod include;
mod leakage;
mod logic;
mod scaling;
mod syntax;
mod tables;

pub(crate) use logic::Truth;

use super::quantity::{self, Quantity};
use super::source::{self, Location};
use super::text;
use super::units::Units;
use crate::error::{Error, Result, quoted};
use crate::model::Technology;
use crate::model::cells::{Thresholds, Transition, bus_bit};
use crate::model::fit::{Edge, Edges};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use syntax::{Group, words};

/// Unpacked.
pub(crate) const MAX_BYTES: usize = 300 << 20;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pin {
    pub name: String,
    pub is_output: bool,
    /// A pad's pin, say. It is an output too if the cell can drive it.
    pub is_inout: bool,
    pub is_clock: bool,
    /// It is a bit of a bus whose type gives the order of its bits.
    pub is_in_bus: bool,
    pub cin_ff: Edges<f64>,
    pub max_load_ff: Option<f64>,
    pub max_slew_ps: Option<f64>,
    pub function: Option<String>,
    /// When it lets go of its net.
    pub three_state: Option<String>,
}

/// One timing group. Pins are given by their places in the cell.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct TimingArc {
    pub from: usize,
    pub to: usize,
    /// For a flip-flop or a latch, the clock edge that makes the output change.
    pub clock_edge: Option<Edge>,
    pub when: Option<String>,
    pub transitions: Vec<Transition>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub name: String,
    pub area: f64,
    pub leakage_nw: Option<f64>,
    pub setup_ps: f64,
    /// Its transistors' threshold, such as `LVT`.
    pub flavour: Option<String>,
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

impl Cell {
    pub fn pin(&self, name: &str) -> Option<&Pin> {
        self.pins.iter().find(|pin| pin.name == name)
    }

    /// Its ports as Verilog has them, in the library's order. A bus is one port.
    pub fn ports(&self) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        let names = self.pins.iter().map(|pin| bus_bit(&pin.name).map_or(pin.name.as_str(), |(bus, _)| bus));
        names.filter(|name| seen.insert(*name)).collect()
    }

    /// The places of a port's pins, leftmost bit first. With no bus type to say otherwise, that is the highest.
    pub fn port_bits(&self, port: &str) -> Vec<usize> {
        let is_meant = |pin: &Pin| pin.name == port || bus_bit(&pin.name).is_some_and(|(bus, _)| bus == port);
        let mut places: Vec<_> = (0..self.pins.len()).filter(|&place| is_meant(&self.pins[place])).collect();
        if places.iter().any(|&place| !self.pins[place].is_in_bus) {
            places.sort_by_key(|&place| std::cmp::Reverse(bus_bit(&self.pins[place].name)));
        }
        places
    }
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
    /// What was applied to a whole library, or left out of it, in sentences.
    pub notes: Vec<String>,
}

impl Liberty {
    /// A cell that is already here stays as it is.
    pub fn extend(&mut self, other: Self) {
        if self.names.is_empty() {
            return *self = other;
        }
        let known: BTreeSet<_> = self.cells.iter().map(|cell| cell.name.clone()).collect();
        let (repeated, new): (Vec<_>, Vec<_>) = other.cells.into_iter().partition(|cell| known.contains(&cell.name));
        let name = quoted(other.names.first().map_or("", String::as_str));
        if let Some(cell) = repeated.iter().find(|cell| !self.cells.contains(cell)) {
            self.notes.push(format!(
                "The library {name} repeats cells with other figures, such as {}. The first of each is used.",
                quoted(&cell.name)
            ));
        }
        if new.is_empty() && !repeated.is_empty() {
            return;
        }
        if let Some((own_v, other_v)) = self.vdd_v.zip(other.vdd_v).filter(|(own_v, other_v)| own_v != other_v) {
            self.notes.push(format!(
                "The library {name} has a nominal supply of {other_v} V, and the first one {own_v} V. Each cell keeps its own tables."
            ));
        }
        self.cells.extend(new);
        self.names.extend(other.names.into_iter().filter(|name| !self.names.contains(name)).collect::<Vec<_>>());
        self.unused.extend(other.unused);
        self.notes.extend(other.notes);
    }
}

/// What a library's cells share.
struct Context<'a> {
    time_unit_ps: f64,
    load_unit_ff: f64,
    /// None if the library does not say.
    leakage_unit_nw: Option<f64>,
    thresholds: Thresholds,
    corner: scaling::Corner,
    library: &'a Group<'a>,
    templates: BTreeMap<&'a str, &'a Group<'a>>,
}

/// `location` is for the files that it includes.
pub(crate) fn read(bytes: &[u8], location: Location, progress: &dyn Fn(f64)) -> Result<Liberty> {
    let bytes = source::unpacked(bytes, MAX_BYTES)?;
    let text = text::decode(&bytes)?;
    if !text.contains("library") {
        return Err(Error::new("this is not a Liberty library: it has no library group"));
    }
    let text = include::expanded(&text, location)?;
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
    let levels = |side: &str| {
        let [rise, fall] = ["rise", "fall"].map(|edge| library.number(&format!("{side}_threshold_pct_{edge}")));
        Ok::<_, Error>(Edges { rise: rise?.unwrap_or(50.0) / 100.0, fall: fall?.unwrap_or(50.0) / 100.0 })
    };
    let thresholds = Thresholds {
        input: levels("input")?,
        output: levels("output")?,
        lower: share("lower", 20.0)?,
        upper: share("upper", 80.0)?,
        derate: library.number("slew_derate_from_library")?.unwrap_or(1.0),
    };
    thresholds.validate()?;
    let (time_unit_ps, load_unit_ff) =
        (unit("time_unit", "1ns", Quantity::Time)?, unit("capacitive_load_unit", "1pf", Quantity::Capacitance)?);
    let templates = library.all("lu_table_template").map(|template| (template.name(), template)).collect();
    let (leakage_unit_nw, corner) = (leakage::unit_nw(library), scaling::Corner::of(library)?);
    let context = Context { time_unit_ps, load_unit_ff, leakage_unit_nw, thresholds, corner, library, templates };
    let vdd_v = library
        .number("nom_voltage")
        .ok()
        .flatten()
        .zip(unit("voltage_unit", "1V", Quantity::Voltage).ok())
        .map(|(volts, unit)| volts * unit);
    let mut read =
        Liberty { names: vec![library.name().into()], vdd_v, time_unit_ps, load_unit_ff, ..Liberty::default() };
    read.notes = corner.notes(library);
    let mut seen = BTreeSet::new();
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
