//! A circuit: gates that read nets. Nets are numbered with the inputs first, and then each gate's
//! output.

mod draft;
mod ends;
mod link;
mod order;

use super::cells::CellGate;
use super::fit::Edge;
use super::switching::Switching;
use super::{Gate, NetId, PinnedSize, Stage, Technology};
use crate::error::{Error, Result};
use std::collections::{BTreeMap, HashSet};

/// A judgement of what a browser's memory holds. The limits on a circuit's file are set to fit it.
pub(crate) const MAX_GATES: usize = 100_000;
/// The size of a constant's driver, which arrives at once. It is the largest that an input may be
/// given.
pub const IDEAL_DRIVER: f64 = 1e12;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Drive {
    /// An inverter of this size, with no parasitic delay.
    Inverter(f64),
    /// It arrives at once, whatever it drives.
    Ideal,
    /// The same, but the gates' capacitance on all such inputs together must stay within the
    /// circuit's budget.
    Budgeted,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Input {
    pub name: String,
    pub drive: Drive,
    /// That it is 1.
    pub probability: Option<f64>,
}

impl Input {
    pub fn new(name: String, driver_size: f64) -> Self {
        Self { name, drive: Drive::Inverter(driver_size), probability: None }
    }

    pub fn is_constant(&self) -> bool {
        self.drive == Drive::Inverter(IDEAL_DRIVER)
    }

    pub fn is_ideal(&self) -> bool {
        !matches!(self.drive, Drive::Inverter(_))
    }

    pub(crate) fn driver_size(&self) -> f64 {
        if let Drive::Inverter(size) = self.drive { size } else { IDEAL_DRIVER }
    }
}

/// `Net` is a name in a draft, and a number in a circuit.
#[derive(Debug, Clone, PartialEq)]
pub struct Node<Net> {
    pub stage: Stage,
    pub inputs: Vec<Net>,
    /// For a library cell, its arc from each input. Where tri-state cells share the net, the arcs
    /// of all but the stage's own name their instances.
    pub cell_arcs: Vec<CellGate>,
    /// What launches a flip-flop or a latch.
    pub clock: Option<ClockEdge>,
    /// Its column and its row on the drawing, once it has been moved.
    pub place: Option<[u16; 2]>,
}

/// An edge of a clock at its source, which is a port or a register.
#[derive(Debug, Clone, PartialEq)]
pub struct ClockEdge {
    pub name: String,
    pub edge: Edge,
}

impl<Net> Node<Net> {
    pub fn new(stage: Stage, inputs: Vec<Net>) -> Self {
        Self { stage, inputs, cell_arcs: Vec::new(), clock: None, place: None }
    }

    pub fn name(&self) -> &str {
        self.stage.name.as_deref().unwrap_or_default()
    }

    /// Its cell's name in the netlist, if it is a cell.
    pub fn instance(&self) -> Option<&str> {
        self.stage.gate.cell()?.instance.as_deref()
    }

    /// The gate and the pin that a path through one input takes.
    pub fn gate_from(&self, input: usize) -> (Gate, u8) {
        match (self.cell_arcs.get(input), self.stage.gate.cell()) {
            (Some(cell_arc), _) if cell_arc.instance.is_some() => (Gate::Cell(cell_arc.clone()), 0),
            (Some(cell_arc), Some(cell)) => (
                Gate::Cell(CellGate {
                    family: cell_arc.family.clone(),
                    member: cell_arc.member,
                    ..cell.clone()
                }),
                0,
            ),
            _ => (self.stage.gate.clone(), (input as u8).min(self.stage.gate.stacked_pins() - 1)),
        }
    }

    /// The other tri-state cells on its net, once each.
    pub(crate) fn other_drivers(&self) -> impl Iterator<Item = &CellGate> {
        let by_instance =
            self.cell_arcs.chunk_by(|a, b| a.instance == b.instance).map(|cell_arcs| &cell_arcs[0]);
        by_instance.filter(|cell_arc| cell_arc.instance.is_some())
    }

    /// Changes to another cell of its family, on every input. It stays as it is if some input has
    /// no such cell.
    pub fn set_cell(&mut self, name: &str, technology: &Technology) {
        let place = |cell_arc: &CellGate| {
            cell_arc.family.members.iter().position(|member| member.name == name)
        };
        let instance_arcs = || self.cell_arcs.iter().filter(|cell_arc| cell_arc.instance.is_none());
        let Some(member) = self.stage.gate.cell().and_then(place) else { return };
        if instance_arcs().all(|cell_arc| place(cell_arc).is_some()) {
            self.stage.set_member(member, technology);
            for cell_arc in self.cell_arcs.iter_mut().filter(|cell_arc| cell_arc.instance.is_none())
            {
                cell_arc.member = place(cell_arc).unwrap_or(cell_arc.member);
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Output<Net> {
    pub net: Net,
    pub load_ff: f64,
    /// What reads it, where that is not a port of the net's own name: another port, or a
    /// flip-flop's pin.
    pub port: Option<String>,
    /// What captures it, if that is a flip-flop or a latch.
    pub clock: Option<ClockEdge>,
    pub max_slew_ps: Option<f64>,
}

impl<Net> Output<Net> {
    pub fn new(net: Net, load_ff: f64, port: Option<String>) -> Self {
        Self { net, load_ff, port, clock: None, max_slew_ps: None }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Netlist<Net> {
    pub name: String,
    pub technology: Technology,
    pub inputs: Vec<Input>,
    pub gates: Vec<Node<Net>>,
    pub outputs: Vec<Output<Net>>,
    /// For the inputs that share one.
    pub budget_ff: Option<f64>,
    pub switching: Switching,
    /// What a reader set aside or assumed.
    pub notes: Vec<String>,
}

/// As a reader finds it: in any order, and not yet checked.
pub type Draft = Netlist<String>;
/// Valid, with each gate after those that it reads.
pub type Circuit = Netlist<NetId>;

/// What an output of a netlist of cells is taken to drive, if nobody says: a fan-out of four.
pub fn usual_load_ff(technology: &Technology) -> f64 {
    4.0 * technology.c0_ff
}

pub fn check_gate_count(count: usize) -> Result<()> {
    if count <= MAX_GATES {
        Ok(())
    } else {
        Err(Error::new("the circuit has more than the limit of 100,000 gates, inputs or outputs"))
    }
}

impl Draft {
    pub fn new(name: &str, technology: Technology) -> Self {
        Self {
            name: name.into(),
            technology,
            inputs: Vec::new(),
            gates: Vec::new(),
            outputs: Vec::new(),
            budget_ff: None,
            switching: Switching::default(),
            notes: Vec::new(),
        }
    }
}

impl Circuit {
    pub fn nets(&self) -> impl DoubleEndedIterator<Item = NetId> + ExactSizeIterator + use<> {
        NetId::all(self.inputs.len() + self.gates.len())
    }

    /// Each gate, with the net that it drives.
    pub fn numbered_gates(&self) -> impl DoubleEndedIterator<Item = (NetId, &Node<NetId>)> {
        self.nets().skip(self.inputs.len()).zip(&self.gates)
    }

    pub fn gate(&self, net: NetId) -> Option<&Node<NetId>> {
        self.gates.get(net.number().checked_sub(self.inputs.len())?)
    }

    /// The library cell that drives a net, if one does.
    pub fn cell(&self, net: NetId) -> Option<&CellGate> {
        self.gate(net)?.stage.gate.cell()
    }

    pub fn net_name(&self, net: NetId) -> &str {
        self.gate(net).map_or_else(|| &*self.inputs[net].name, Node::name)
    }

    pub fn net_called(&self, name: &str) -> Option<NetId> {
        self.nets().find(|&net| self.net_name(net) == name)
    }

    pub fn is_constant(&self, net: NetId) -> bool {
        self.inputs.get(net.number()).is_some_and(Input::is_constant)
    }

    /// What reads a net that is an output.
    pub fn end_name(&self, net: NetId) -> &str {
        let first = self.outputs.iter().find(|output| output.net == net);
        first.and_then(|output| output.port.as_deref()).unwrap_or(self.net_name(net))
    }

    pub fn has_activity(&self) -> bool {
        self.switching != Switching::default()
            || self.inputs.iter().any(|input| input.probability.is_some())
            || self.gates.iter().any(|gate| gate.stage.activity.is_some())
    }

    /// With names in place of numbers, to be changed and linked again.
    pub fn draft(&self) -> Draft {
        let name = |net: &NetId| self.net_name(*net).to_owned();
        let gate = |gate: &Node<NetId>| {
            let Node { stage, cell_arcs, clock, place, .. } = gate.clone();
            Node { stage, cell_arcs, clock, place, inputs: gate.inputs.iter().map(name).collect() }
        };
        let output = |end: &Output<NetId>| Output {
            clock: end.clock.clone(),
            max_slew_ps: end.max_slew_ps,
            ..Output::new(name(&end.net), end.load_ff, end.port.clone())
        };
        Draft {
            inputs: self.inputs.clone(),
            gates: self.gates.iter().map(gate).collect(),
            outputs: self.outputs.iter().map(output).collect(),
            budget_ff: self.budget_ff,
            switching: self.switching,
            notes: self.notes.clone(),
            ..Draft::new(&self.name, self.technology.clone())
        }
    }

    pub fn has_cells(&self) -> bool {
        self.gates.iter().any(|gate| gate.stage.gate.cell().is_some())
    }

    pub fn set_cell(&mut self, net: NetId, name: &str) {
        self.gates[net.number() - self.inputs.len()].set_cell(name, &self.technology);
    }

    /// How many sinks each net has: pins and outputs.
    pub fn fanouts(&self) -> Vec<usize> {
        let mut fanouts = vec![0; self.inputs.len() + self.gates.len()];
        for &net in self
            .gates
            .iter()
            .flat_map(|gate| &gate.inputs)
            .chain(self.outputs.iter().map(|output| &output.net))
        {
            fanouts[net] += 1;
        }
        fanouts
    }

    /// Each library cell once, however many outputs it has.
    pub fn instances(&self) -> impl Iterator<Item = &CellGate> {
        let mut seen = HashSet::new();
        let cells = self
            .gates
            .iter()
            .flat_map(|gate| gate.stage.gate.cell().into_iter().chain(gate.other_drivers()));
        cells.filter(move |cell| cell.instance.as_deref().is_none_or(|name| seen.insert(name)))
    }

    /// Each clock edge that launches or captures anything, in order of name.
    pub fn clock_edges(&self) -> Vec<&ClockEdge> {
        let all = self
            .gates
            .iter()
            .map(|gate| &gate.clock)
            .chain(self.outputs.iter().map(|output| &output.clock));
        let by_name: BTreeMap<_, _> =
            all.flatten().map(|clock| ((&clock.name, clock.edge.name()), clock)).collect();
        by_name.into_values().collect()
    }

    /// Each net's driver's size: a pin, a cell's own, or else the least that it may have, and at
    /// least 1 if it and the budget may.
    pub fn sizes(&self) -> Vec<f64> {
        let of_gate = |Node { stage, .. }: &Node<NetId>| {
            let (least, most) = stage.size_range(&self.technology);
            let free = if least > super::limits::SIZE.least { least } else { most.min(1.0) };
            stage
                .pinned_size(&self.technology)
                .or(stage.cell_size(&self.technology))
                .unwrap_or(free)
        };
        let mut sizes: Vec<_> = self
            .inputs
            .iter()
            .map(Input::driver_size)
            .chain(self.gates.iter().map(of_gate))
            .collect();
        self.fit_to_budget(&mut sizes);
        sizes
    }

    /// With the sizes that suggestions chose set free again. Nothing pays for a flip-flop's input,
    /// so its size stays.
    pub fn released(mut self) -> Self {
        for gate in
            self.gates.iter_mut().filter(|gate| gate.stage.is_applied() && !gate.stage.is_clocked())
        {
            gate.stage.pinned = None;
        }
        self
    }

    /// `sizes` has an entry for each net.
    pub fn pinned_at(mut self, sizes: &[f64], pin: fn(f64) -> PinnedSize) -> Self {
        for (gate, &size) in self.gates.iter_mut().zip(&sizes[self.inputs.len()..]) {
            gate.stage.pinned.get_or_insert(pin(size));
        }
        self
    }
}
