//! What is kept of a library.

use super::wire_load::WireLoad;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use ule_core::error::quoted;
use ule_core::model::{EarlyAndLate, Edge, Edges, Lookup, Thresholds, Transition, bus_bit};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Pin {
    pub name: String,
    pub is_output: bool,
    /// A pad's pin, say. It is an output too if the cell can drive it.
    pub is_inout: bool,
    pub is_clock: bool,
    /// It is a bit of a bus whose type gives the order of its bits.
    pub is_in_bus: bool,
    pub cin_ff: Edges<f64>,
    /// The least and the most that it can be, as the other pins' levels change.
    pub cin_range_ff: EarlyAndLate<Edges<f64>>,
    /// What it counts for against its driver's `max_fanout`.
    pub fanout_load: f64,
    pub max_fanout: Option<f64>,
    pub max_load_ff: Option<f64>,
    pub max_slew_ps: Option<f64>,
    pub function: Option<String>,
    /// When it lets go of its net.
    pub three_state: Option<String>,
}

/// One timing group, with its NLDM tables. Pins are given by their places in the cell.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TimingArc {
    pub from: usize,
    pub to: usize,
    /// For a flip-flop or a latch, the clock edge that makes the output change.
    pub clock_edge: Option<Edge>,
    /// It is from a register's preset or clear.
    pub is_reset: bool,
    pub is_three_state: bool,
    pub when: Option<String>,
    pub transitions: Vec<Transition>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum CheckKind {
    Setup,
    Hold,
    /// Setup and hold, for the release of a preset or a clear.
    Recovery,
    Removal,
}

/// How long a pin must be steady before or after a clock's edge.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub kind: CheckKind,
    pub data: usize,
    pub clock: usize,
    pub clock_edge: Edge,
    pub when: Option<String>,
    /// By the data's edge. A table's first axis is the clock's slew, and its second the data's.
    pub times: Edges<Option<Lookup>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Cell {
    pub name: String,
    pub area: f64,
    pub leakage_nw: Option<f64>,
    pub setup_ps: f64,
    /// Its transistors' threshold voltage, such as `LVT`.
    pub vt: Option<String>,
    pub is_dont_use: bool,
    /// What sets it apart from cells of the same logic: clock gating, level shifting, isolation.
    pub purpose: Option<String>,
    pub footprint: String,
    pub supplies: Vec<String>,
    /// What a flip-flop or a latch does, as its attributes and their functions. Empty for plain
    /// logic.
    pub state: Vec<(String, String)>,
    pub thresholds: Thresholds,
    pub pins: Vec<Pin>,
    pub arcs: Vec<TimingArc>,
    pub checks: Vec<Check>,
}

impl Cell {
    pub(crate) fn pin(&self, name: &str) -> Option<&Pin> {
        self.pins.iter().find(|pin| pin.name == name)
    }

    /// Its ports as Verilog has them, in the library's order. A bus is one port.
    pub(crate) fn ports(&self) -> Vec<&str> {
        let mut seen = BTreeSet::new();
        let names = self
            .pins
            .iter()
            .map(|pin| bus_bit(&pin.name).map_or(pin.name.as_str(), |(bus, _)| bus));
        names.filter(|name| seen.insert(*name)).collect()
    }

    /// The places of a port's pins, leftmost bit first. With no bus type to say otherwise, that is
    /// the highest.
    pub(crate) fn port_bits(&self, port: &str) -> Vec<usize> {
        let is_meant =
            |pin: &Pin| pin.name == port || bus_bit(&pin.name).is_some_and(|(bus, _)| bus == port);
        let mut places: Vec<_> =
            (0..self.pins.len()).filter(|&place| is_meant(&self.pins[place])).collect();
        if places.iter().any(|&place| !self.pins[place].is_in_bus) {
            places.sort_by_key(|&place| std::cmp::Reverse(bus_bit(&self.pins[place].name)));
        }
        places
    }
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Liberty {
    pub names: Vec<String>,
    pub vdd_v: Option<f64>,
    /// The first library's units, which a timing report shares.
    pub time_unit_ps: f64,
    pub load_unit_ff: f64,
    pub resistance_unit_kohm: f64,
    pub wire_load: Option<WireLoad>,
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
        let (repeated, new): (Vec<_>, Vec<_>) =
            other.cells.into_iter().partition(|cell| known.contains(&cell.name));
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
        if let Some((first_v, other_v)) =
            self.vdd_v.zip(other.vdd_v).filter(|(first_v, other_v)| first_v != other_v)
        {
            self.notes.push(format!("The library {name} has a nominal supply of {other_v} V, and the first one {first_v} V. Each cell keeps its own tables."));
        }
        self.cells.extend(new);
        self.names.extend(
            other.names.into_iter().filter(|name| !self.names.contains(name)).collect::<Vec<_>>(),
        );
        self.unused.extend(other.unused);
        self.notes.extend(other.notes);
    }
}
