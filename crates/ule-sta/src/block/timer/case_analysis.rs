//! A block as constant propagation sees it: each pin is a node.

use crate::block::constraints::Constraints;
use crate::block::design::Block;
use crate::block::ids::{CellId, InstanceId, PinId};
use crate::constant_propagation::{Constants, Netlist};
use crate::formats::liberty::Cell;

/// From ties, tie cells and case analysis. A register's state is never known.
pub(super) fn propagate(block: &Block, constraints: &Constraints) -> Constants<Block> {
    let tied = block.nets.iter().zip(&block.labels).flat_map(|(net, label)| {
        net.sinks.iter().filter_map(|tap| Some((tap.pin.index(), label.level?)))
    });
    let tie_cells = block.instance_ids().filter(|&id| block.kind(id).cell.arcs.is_empty());
    let cases = constraints.levels.iter().map(|(pin, &level)| (pin.index(), level)).collect();
    Constants::propagate(block, block.pins.len(), tied.collect(), tie_cells, &cases)
}

impl Netlist for Block {
    type Instance = InstanceId;
    type CellKey = CellId;

    fn cell(&self, instance: InstanceId) -> (CellId, &Cell) {
        (self.instances[instance].cell, &self.kind(instance).cell)
    }

    fn nodes(&self, instance: InstanceId) -> impl Iterator<Item = Option<usize>> {
        self.pins_of(instance).map(|pin| Some(pin.index()))
    }

    fn held_by(&self, instance: InstanceId, output: usize) -> Option<usize> {
        Some(self.pin_at(instance, output).index())
    }

    /// One of several drivers does not settle its net.
    fn wired_from(&self, node: usize) -> impl Iterator<Item = usize> {
        let pin = PinId::new(node);
        let sinks = if self.drivers_of(pin).len() == 1 { self.sinks_of(pin) } else { &[] };
        sinks.iter().map(|tap| tap.pin.index())
    }

    fn sinks(&self, node: usize) -> impl Iterator<Item = InstanceId> {
        self.pins[node].instance.filter(|_| !self.pins[node].is_driver).into_iter()
    }
}
