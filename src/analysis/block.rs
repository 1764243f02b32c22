//! A block's repair, held against what the sizing of a circuit would change.

use super::circuit::SizedCircuit;
use crate::block::OpenBlock;
use crate::block::changes::Change;
use crate::block::repair::{RepairOptions, repair};
use crate::library::Library;
use crate::netlist::{self, VerilogOptions};

/// What `ule circuit` changes, which knows no wires and no constraints. None for a netlist that it refuses.
fn circuit_changes(text: &str, library: &Library, options: &VerilogOptions) -> Option<Vec<Change>> {
    let given =
        netlist::read(text.as_bytes(), "", Some(library), &library.technology, Default::default(), options).ok()?;
    let mapped = SizedCircuit::cells_alone(given)?;
    let changed = mapped.instances().filter(|gate| gate.is_changed());
    changed
        .map(|gate| {
            Some(Change::Swap {
                instance: gate.instance.clone()?,
                was: gate.was.clone()?,
                cell: gate.cell().name.clone(),
            })
        })
        .collect()
}

impl OpenBlock {
    pub fn repair(&mut self, library: &Library, options: RepairOptions, progress: &dyn Fn(f64)) {
        let rival = || circuit_changes(&self.netlist, library, &self.options).unwrap_or_default();
        repair(&mut self.timer, options, &rival, progress);
    }
}
