//! A library's cells as a block needs them. Pins are in order of name, so that a cell can take
//! another's place.

use super::ids::CellId;
use crate::formats::liberty::{Cell, CheckKind, TimingArc, Truth, WireLoad};
use crate::library::Library;
use std::collections::HashMap;
use ule_core::model::{Topology, bus_bit};

pub struct CellType {
    pub cell: Cell,
    /// The cells that may take its place, weakest first. It is among them unless it is marked
    /// `dont_use`.
    pub sizes: Vec<CellId>,
    /// By pin: the arcs that carry paths to it, and the pins that it carries paths to.
    pub arcs_to: Vec<Vec<usize>>,
    pub leads_to: Vec<Vec<usize>>,
    pub is_latch: bool,
    /// By pin: its place in its bus, from the lowest bit.
    pub bits_from_low: Vec<usize>,
    /// The standard gate with its logic, and whether it is the complement of that.
    pub shape: Option<(Topology, bool)>,
    /// Its drive resistance, if it is a gate.
    pub kohm: Option<f64>,
    pub has_two_stages: bool,
}

pub struct Cells {
    pub types: Vec<CellType>,
    by_name: HashMap<String, CellId>,
    pub wire_load: Option<WireLoad>,
    /// The library's units, which its constraints share.
    pub unit_ps: f64,
    pub unit_ff: f64,
    pub unit_kohm: f64,
    /// Those that are offered.
    buffers: Vec<CellId>,
    pub least_buffer_area: f64,
}

fn sorted(cell: &Cell) -> Cell {
    let mut sorted = cell.clone();
    sorted.pins.sort_by(|a, b| a.name.cmp(&b.name));
    let places: Vec<_> = cell
        .pins
        .iter()
        .map(|pin| sorted.pins.partition_point(|other| other.name < pin.name))
        .collect();
    for arc in &mut sorted.arcs {
        (arc.from, arc.to) = (places[arc.from], places[arc.to]);
    }
    for check in &mut sorted.checks {
        (check.data, check.clock) = (places[check.data], places[check.clock]);
    }
    sorted
}

impl CellType {
    fn new(cell: &Cell, library: &Library) -> Self {
        let given = cell;
        let cell = sorted(given);
        let from_low = |name: &String| {
            let bits = bus_bit(name).map_or(Vec::new(), |(bus, _)| given.port_bits(bus));
            bits.iter().rev().position(|&place| given.pins[place].name == *name).unwrap_or(0)
        };
        let bits_from_low = cell.pins.iter().map(|pin| from_low(&pin.name)).collect();
        let is_checked = |pin: usize| {
            cell.checks.iter().any(|check| check.data == pin && check.kind == CheckKind::Setup)
        };
        // A latch ends the paths into it, and none goes through a preset or a clear.
        let is_through_latch = |arc: &TimingArc| arc.clock_edge.is_none() && is_checked(arc.from);
        let mut arcs_to = vec![Vec::new(); cell.pins.len()];
        let mut leads_to = vec![Vec::new(); cell.pins.len()];
        for (index, arc) in cell.arcs.iter().enumerate() {
            if !arc.is_reset && !is_through_latch(arc) && arc.from != arc.to {
                arcs_to[arc.to].push(index);
                leads_to[arc.from].push(arc.to);
            }
        }
        for pins in &mut leads_to {
            pins.sort_unstable();
            pins.dedup();
        }
        let gates = library.cell(&cell.name).map_or(&[][..], |(_, gates)| gates);
        let shape =
            gates.first().and_then(|gate| Some((gate.family.shape?, gate.family.is_complement)));
        let is_latch = cell.arcs.iter().any(|arc| !arc.is_reset && is_through_latch(arc))
            && cell.arcs.iter().any(|arc| arc.clock_edge.is_some());
        let kohm = gates.first().map(|gate| gate.cell().kohm());
        let has_two_stages = gates.first().is_some_and(|gate| gate.family.has_two_stages);
        Self {
            sizes: Vec::new(),
            arcs_to,
            leads_to,
            is_latch,
            bits_from_low,
            shape,
            kohm,
            has_two_stages,
            cell,
        }
    }

    pub(crate) fn place_of(&self, pin: &str) -> Option<usize> {
        self.cell.pins.binary_search_by(|known| known.name.as_str().cmp(pin)).ok()
    }

    /// A buffer's input and output.
    pub fn ends(&self) -> (usize, usize) {
        let output = usize::from(self.cell.pins[1].is_output);
        (1 - output, output)
    }

    pub(crate) fn is_buffer(&self) -> bool {
        let passes = |arc: &TimingArc| {
            let function =
                self.cell.pins[arc.to].function.as_deref().and_then(|text| Truth::parse(text).ok());
            function.is_some_and(|function| {
                function.inverts(&self.cell.pins[arc.from].name) == Some(false)
            })
        };
        self.cell.pins.len() == 2
            && self.cell.purpose.is_none()
            && self.cell.arcs.first().is_some_and(passes)
    }

    pub(crate) fn is_register(&self) -> bool {
        self.cell.arcs.iter().any(|arc| arc.clock_edge.is_some())
    }
}

impl Cells {
    pub fn new(library: &Library) -> Self {
        let liberty = &library.liberty;
        let names = liberty
            .cells
            .iter()
            .enumerate()
            .map(|(index, cell)| (cell.name.clone(), CellId::new(index)));
        let by_name: HashMap<_, _> = names.collect();
        let mut types: Vec<_> =
            liberty.cells.iter().map(|cell| CellType::new(cell, library)).collect();
        for index in 0..types.len() {
            let kind = &types[index];
            let gate = library.cell(&kind.cell.name).and_then(|(_, gates)| gates.first());
            let members = gate
                .iter()
                .flat_map(|gate| gate.replacements(false).map(|at| &gate.family.members[at]));
            let sizes = members.filter_map(|member| by_name.get(&member.name).copied());
            types[index].sizes =
                sizes.filter(|&other| types[other].leads_to == kind.leads_to).collect();
        }
        let is_offered = |id: &CellId| types[*id].sizes.contains(id) && types[*id].is_buffer();
        let buffers = (0..types.len()).map(CellId::new).filter(is_offered).collect::<Vec<_>>();
        Self {
            least_buffer_area: buffers
                .iter()
                .map(|&id| types[id].cell.area)
                .fold(f64::MAX, f64::min),
            types,
            by_name,
            wire_load: liberty.wire_load.clone(),
            unit_ps: liberty.time_unit_ps,
            unit_ff: liberty.load_unit_ff,
            unit_kohm: liberty.resistance_unit_kohm,
            buffers,
        }
    }

    pub(crate) fn called(&self, name: &str) -> Option<CellId> {
        self.by_name.get(name).copied()
    }

    /// The largest family of buffers, of the same Vt as `like` if there is one. The weakest comes
    /// first.
    pub(crate) fn buffers_like(&self, like: Option<CellId>) -> &[CellId] {
        let vt = like.map(|like| &self.types[like].cell.vt);
        let preference =
            |id: &&CellId| (Some(&self.types[**id].cell.vt) == vt, self.types[**id].sizes.len());
        self.buffers.iter().max_by_key(preference).map_or(&[], |id| &self.types[*id].sizes)
    }
}
