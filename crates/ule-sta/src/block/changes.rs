//! The engineering change order (ECO): how a block differs from its netlist. It is `Edits`, by
//! numbers, for a search; and a list of `Change`s, by names, for people and for storage.

use super::buffers::Site;
use super::design::Block;
use super::ids::{CellId, InstanceId, NetId, PinId};
use super::timer::Timer;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use ule_core::error::{Error, Result, quoted};

/// One item of an ECO.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Change {
    Swap {
        instance: String,
        was: String,
        cell: String,
    },
    /// It goes before these pins of the netlist, this far along the wire from the net's driver.
    Buffer {
        instance: String,
        cell: String,
        sinks: Vec<String>,
        at_ohm: f64,
    },
}

impl Change {
    pub fn instance(&self) -> &str {
        match self {
            Self::Swap { instance, .. } | Self::Buffer { instance, .. } => instance,
        }
    }

    pub fn cell(&self) -> &str {
        match self {
            Self::Swap { cell, .. } | Self::Buffer { cell, .. } => cell,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct AddedBuffer {
    pub name: String,
    pub cell: CellId,
    pub sinks: Vec<PinId>,
    pub at_kohm: f64,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Edits {
    pub cells: BTreeMap<InstanceId, CellId>,
    /// By the netlist's own net.
    pub buffers: BTreeMap<NetId, Vec<AddedBuffer>>,
}

impl Block {
    pub(crate) fn buffers_on(&self, whole: NetId) -> Vec<AddedBuffer> {
        let buffers = self.buffered.get(&whole).into_iter().flat_map(|buffered| &buffered.buffers);
        let added = |buffer: &super::design::Buffer| {
            let instance = &self.instances[buffer.instance];
            AddedBuffer {
                name: instance.name.clone(),
                cell: instance.cell,
                sinks: buffer.sinks.clone(),
                at_kohm: buffer.at_kohm,
            }
        };
        buffers.map(added).collect()
    }

    pub(crate) fn swapped(&self) -> impl Iterator<Item = InstanceId> {
        self.instance_ids().filter(|&id| {
            self.instances[id].given.is_some_and(|given| given != self.instances[id].cell)
        })
    }

    pub fn edits(&self) -> Edits {
        Edits {
            cells: self.swapped().map(|id| (id, self.instances[id].cell)).collect(),
            buffers: self.buffered.keys().map(|&net| (net, self.buffers_on(net))).collect(),
        }
    }

    pub fn cell_name(&self, cell: CellId) -> &str {
        &self.cells.types[cell].cell.name
    }

    pub fn changes(&self) -> Vec<Change> {
        let swap = |id: InstanceId| {
            let instance = &self.instances[id];
            Change::Swap {
                instance: instance.name.clone(),
                was: self.cell_name(instance.given.unwrap_or(instance.cell)).into(),
                cell: self.cell_name(instance.cell).into(),
            }
        };
        let buffer = |added: AddedBuffer| Change::Buffer {
            sinks: added.sinks.iter().map(|&pin| self.pin_name(pin)).collect(),
            cell: self.cell_name(added.cell).into(),
            at_ohm: 1000.0 * added.at_kohm,
            instance: added.name,
        };
        self.swapped()
            .map(swap)
            .chain(self.buffered.keys().flat_map(|&net| self.buffers_on(net)).map(buffer))
            .collect()
    }

    fn add_change(&self, edits: &mut Edits, change: &Change) -> Result<()> {
        let cell_called = |name: &str| {
            self.cells
                .called(name)
                .ok_or_else(|| Error::new(format!("the library has no {}", quoted(name))))
        };
        match change {
            Change::Swap { instance, was, cell } => {
                let found = self
                    .instance_called(instance)
                    .and_then(|id| Some((id, self.instances[id].given?)));
                let (id, given) =
                    found.ok_or_else(|| Error::new("the netlist has no such instance"))?;
                let cell = cell_called(cell)?;
                if self.cell_name(given) != was || !self.cells.types[given].sizes.contains(&cell) {
                    return Err(Error::new(format!(
                        "the netlist now has {} there",
                        quoted(self.cell_name(given))
                    )));
                }
                edits.cells.insert(id, cell);
            }
            Change::Buffer { instance, cell, sinks, at_ohm } => {
                let cell =
                    Some(cell_called(cell)?).filter(|&cell| self.cells.types[cell].is_buffer());
                let is_in_netlist = |pin: &PinId| {
                    self.pins[*pin].instance.is_none_or(|id| self.instances[id].given.is_some())
                };
                let pin = |name: &String| {
                    self.pin_called(name).filter(is_in_netlist).ok_or_else(|| {
                        Error::new(format!("the netlist has no pin {}", quoted(name)))
                    })
                };
                let mut sinks = sinks.iter().map(pin).collect::<Result<Vec<_>>>()?;
                sinks.sort();
                let found = cell.zip(sinks.first().and_then(|&pin| self.whole_net(pin)));
                let (cell, net) =
                    found.ok_or_else(|| Error::new("it is no buffer, or it drives nothing"))?;
                let buffer = AddedBuffer {
                    name: instance.clone(),
                    cell,
                    sinks,
                    at_kohm: at_ohm.max(0.0) / 1000.0,
                };
                edits.buffers.entry(net).or_default().push(buffer);
            }
        }
        Ok(())
    }
}

impl Timer {
    /// Makes these a net's only buffers, at the next update. Gives the name of each that does not
    /// fit, and why.
    pub(crate) fn set_buffers(
        &mut self,
        whole: NetId,
        wanted: &[AddedBuffer],
    ) -> Vec<(String, Error)> {
        let is_wanted = |buffer: &AddedBuffer| {
            wanted.iter().any(|other| {
                (&other.name, &other.sinks, other.at_kohm)
                    == (&buffer.name, &buffer.sinks, buffer.at_kohm)
            })
        };
        let present = self.block().buffers_on(whole);
        // A new buffer could not be put between two that are at one place.
        let are_all_kept = present
            .iter()
            .filter(|buffer| is_wanted(buffer))
            .map(|buffer| &buffer.name)
            .eq(wanted.iter().map(|buffer| &buffer.name));
        for buffer in present.iter().rev().filter(|buffer| !are_all_kept || !is_wanted(buffer)) {
            if let Some(instance) = self.block().instance_called(&buffer.name) {
                self.remove_buffer(instance);
            }
        }
        let mut faults = Vec::new();
        for AddedBuffer { name, cell, sinks, at_kohm } in wanted.iter().cloned() {
            match self.block().instance_called(&name).filter(|_| are_all_kept) {
                Some(instance) => self.set_cell(instance, cell),
                None => {
                    let added = self.add_buffer(
                        name.clone(),
                        cell,
                        Site { sinks, at_kohm, goes_first: false },
                    );
                    faults.extend(added.err().map(|error| (name, error)));
                }
            }
        }
        faults
    }

    /// Makes these the block's only edits, and times it.
    pub fn restore(&mut self, edits: &Edits) -> Vec<(String, Error)> {
        let block = self.block();
        let given = block
            .swapped()
            .filter_map(|id| Some((id, block.instances[id].given?)))
            .filter(|(id, _)| !edits.cells.contains_key(id));
        for (instance, cell) in given.chain(edits.cells.clone()).collect::<Vec<_>>() {
            self.set_cell(instance, cell);
        }
        // First, since a name may have moved to another net.
        let block = self.block();
        let still_named = |net: &NetId| {
            let wanted = edits.buffers.get(net).map_or(&[][..], |buffers| buffers);
            block
                .buffers_on(*net)
                .iter()
                .filter(|buffer| wanted.iter().any(|other| other.name == buffer.name))
                .cloned()
                .collect::<Vec<_>>()
        };
        for (net, kept) in
            block.buffered.keys().map(|net| (*net, still_named(net))).collect::<Vec<_>>()
        {
            self.set_buffers(net, &kept);
        }
        let faults = edits
            .buffers
            .iter()
            .flat_map(|(&net, buffers)| self.set_buffers(net, buffers))
            .collect();
        self.update();
        faults
    }

    /// Makes these the block's whole ECO. Gives the instance of each change that does not fit this
    /// netlist, and why.
    pub fn set_changes(&mut self, changes: &[Change]) -> Vec<(String, Error)> {
        let mut edits = Edits::default();
        let fault = |change: &Change| {
            self.block()
                .add_change(&mut edits, change)
                .err()
                .map(|error| (change.instance().into(), error))
        };
        let mut faults: Vec<_> = changes.iter().filter_map(fault).collect();
        faults.extend(self.restore(&edits));
        faults
    }
}
