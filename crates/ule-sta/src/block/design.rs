//! A block's instances, pins and nets, with no hierarchy but in their names.

use super::cells::{CellType, Cells};
use super::ids::{CellId, InstanceId, NetId, PinId};
use crate::formats::liberty;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;
use ule_core::model::{NodeId, RcTree};

pub struct Instance {
    pub name: String,
    pub cell: CellId,
    /// As the netlist has it. None for a buffer that has been added.
    pub given: Option<CellId>,
    /// The rest follow it, in the cell's order.
    pub first_pin: PinId,
    /// An added buffer that has been taken out again. Its place is kept for the next.
    pub is_removed: bool,
}

/// A port that goes both ways is two of these.
pub struct Port {
    pub name: String,
    /// As Verilog has it.
    pub spelled: String,
    pub is_input: bool,
    pub pin: PinId,
}

#[derive(Clone, Copy)]
pub struct Pin {
    /// None for a port, whose number is that of its pin.
    pub instance: Option<InstanceId>,
    pub net: Option<NetId>,
    pub is_driver: bool,
}

/// A pin, and where it is on its net's wire.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tap {
    pub pin: PinId,
    pub node: NodeId,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Wire {
    /// From the net's first driver, with the largest values of a SPEF's triplets.
    pub tree: RcTree,
    /// What its resistance and its capacitance are multiplied by, for early signals.
    pub early_shares: (f64, f64),
    /// The resistors that close loops, in kΩ. They are not timed.
    pub loops: Vec<(NodeId, NodeId, f64)>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Net {
    pub drivers: Vec<Tap>,
    pub sinks: Vec<Tap>,
    /// None if it is not known.
    pub wire: Option<Wire>,
}

/// What stays the same when a net is cut by buffers.
#[derive(Debug, Clone)]
pub struct NetLabel {
    pub name: String,
    /// As the SPEF spells it.
    pub spef_name: Option<String>,
    /// The netlist ties it to this.
    pub level: Option<bool>,
    /// It reaches a black box, whose pins are not in the block.
    pub is_open_ended: bool,
    /// The netlist's own net, of which it is a part.
    pub whole: NetId,
}

/// A buffer that has been added to a net of the netlist.
#[derive(Debug, Clone, PartialEq)]
pub struct Buffer {
    pub instance: InstanceId,
    /// The netlist's own pins that lie behind it, in order.
    pub sinks: Vec<PinId>,
    /// The wire's resistance between the net's own driver and the buffer.
    pub at_kohm: f64,
}

#[derive(Debug, Clone)]
pub struct Buffered {
    pub given: Net,
    /// Each after those that it lies behind.
    pub buffers: Vec<Buffer>,
}

pub struct Block {
    pub name: String,
    pub cells: Rc<Cells>,
    pub instances: Vec<Instance>,
    pub ports: Vec<Port>,
    pub pins: Vec<Pin>,
    pub nets: Vec<Net>,
    pub labels: Vec<NetLabel>,
    pub buffered: BTreeMap<NetId, Buffered>,
    pub(super) spare_buffers: Vec<InstanceId>,
    pub(super) instances_by_name: HashMap<String, InstanceId>,
    pub(super) ports_by_name: BTreeMap<String, Vec<PinId>>,
    /// With every name that a net has in any module.
    pub(super) nets_by_name: HashMap<String, NetId>,
    /// The instances of modules.
    pub modules: BTreeSet<String>,
    /// Their ports, each with its net and whether it is an output.
    pub(super) module_pins: Vec<(String, NetId, bool)>,
}

impl Block {
    pub fn kind(&self, instance: InstanceId) -> &CellType {
        &self.cells.types[self.instances[instance].cell]
    }

    pub(crate) fn instance_ids(&self) -> impl Iterator<Item = InstanceId> {
        (0..self.instances.len()).map(InstanceId::new).filter(|&id| !self.instances[id].is_removed)
    }

    pub(crate) fn pin_ids(&self) -> impl DoubleEndedIterator<Item = PinId> + use<> {
        (0..self.pins.len()).map(PinId::new)
    }

    pub(crate) fn net_ids(&self) -> impl Iterator<Item = NetId> + use<> {
        (0..self.nets.len()).map(NetId::new)
    }

    pub fn pin_at(&self, instance: InstanceId, place: usize) -> PinId {
        PinId::new(self.instances[instance].first_pin.index() + place)
    }

    pub fn pins_of(&self, instance: InstanceId) -> impl Iterator<Item = PinId> + use<> {
        let first = self.instances[instance].first_pin.index();
        (first..first + self.kind(instance).cell.pins.len()).map(PinId::new)
    }

    pub fn outputs_of(&self, instance: InstanceId) -> impl Iterator<Item = PinId> {
        self.pins_of(instance).filter(|&pin| self.pins[pin].is_driver)
    }

    /// A pin's instance, and its place in the cell. None for a port.
    pub fn place(&self, pin: PinId) -> Option<(InstanceId, usize)> {
        self.pins[pin]
            .instance
            .map(|instance| (instance, pin.index() - self.instances[instance].first_pin.index()))
    }

    pub(crate) fn library_pin(&self, pin: PinId) -> Option<&liberty::Pin> {
        self.place(pin).map(|(instance, place)| &self.kind(instance).cell.pins[place])
    }

    pub fn pin_name(&self, pin: PinId) -> String {
        match self.pins[pin].instance.zip(self.library_pin(pin)) {
            Some((instance, library_pin)) => {
                format!("{}/{}", self.instances[instance].name, library_pin.name)
            }
            None => self.ports[pin].name.clone(),
        }
    }

    pub fn instance_called(&self, name: &str) -> Option<InstanceId> {
        self.instances_by_name.get(name).copied()
    }

    pub(crate) fn pin_of_instance(&self, instance: &str, pin: &str) -> Option<PinId> {
        let instance = self.instance_called(instance)?;
        Some(self.pin_at(instance, self.kind(instance).place_of(pin)?))
    }

    /// Of a port that goes both ways, the output.
    pub fn pin_called(&self, name: &str) -> Option<PinId> {
        let port = self.ports_by_name.get(name).and_then(|pins| pins.last().copied());
        port.or_else(|| {
            name.rsplit_once('/').and_then(|(instance, pin)| self.pin_of_instance(instance, pin))
        })
    }

    pub fn sinks_of(&self, driver: PinId) -> &[Tap] {
        self.pins[driver]
            .net
            .filter(|_| self.pins[driver].is_driver)
            .map_or(&[], |net| &self.nets[net].sinks)
    }

    pub(crate) fn drivers_of(&self, pin: PinId) -> &[Tap] {
        self.pins[pin].net.map_or(&[], |net| &self.nets[net].drivers)
    }

    /// The outputs of its own cell that a pin has arcs to.
    pub(crate) fn outputs_after(&self, pin: PinId) -> impl Iterator<Item = PinId> {
        let places = move |(instance, place): (InstanceId, usize)| {
            self.kind(instance).leads_to[place].iter().map(move |&to| self.pin_at(instance, to))
        };
        self.place(pin).into_iter().flat_map(places)
    }

    /// A slash in a name parts two levels only where it follows a module's instance.
    pub(crate) fn levels_of<'n>(&self, name: &'n str) -> Vec<&'n str> {
        let mut start = 0;
        let cuts = name
            .match_indices('/')
            .map(|(place, _)| place)
            .filter(|&place| self.modules.contains(&name[..place]));
        cuts.chain([name.len()])
            .map(|end| &name[std::mem::replace(&mut start, end + 1)..end])
            .collect()
    }

    /// The module's instance that holds something of this name, with a slash after it; or nothing,
    /// at the top.
    pub(crate) fn prefix_of<'n>(&self, name: &'n str) -> &'n str {
        &name[..name.len() - self.levels_of(name).last().map_or(0, |last| last.len())]
    }

    pub fn area(&self) -> f64 {
        self.instance_ids().map(|id| self.kind(id).cell.area).sum()
    }

    /// None if the library gives none.
    pub(crate) fn leakage_nw(&self) -> Option<f64> {
        self.instance_ids()
            .filter_map(|id| self.kind(id).cell.leakage_nw)
            .reduce(|sum, leakage_nw| sum + leakage_nw)
    }
}
