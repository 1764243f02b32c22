//! The ECO of a path or a circuit, which only replaces cells.

use super::names::Names;
use crate::formats::eco::{Instance, Script};
use ule_core::model::Circuit;
use ule_core::timing::CellPath;

const SUBJECT: &str = "Cell changes";

/// From the cells as imported, or else as `drawn` has them. `drawn` has no stage for a buffer that
/// is only advised.
pub fn tcl(drawn: &CellPath, chosen: &CellPath, is_added: &[bool], remarks: &[String]) -> String {
    let mut script = Script::new(SUBJECT, remarks);
    let mut before = drawn.gates.iter().zip(Names::new(drawn).instances).enumerate();
    let mut driver = String::new();
    for (gate, &is_added) in chosen.gates.iter().zip(is_added) {
        let cell = &gate.cell().name;
        let stage = if is_added { None } else { before.next() };
        let Some((_, (old, name))) = stage.filter(|(stage, _)| !drawn.is_added(*stage)) else {
            script.comment(&format!("Also buffer the wire after {driver} with {cell}."));
            continue;
        };
        driver = old.instance.clone().unwrap_or(name);
        if old.was.as_ref().unwrap_or(&old.cell().name) != cell {
            let instance = match drawn.design.origin {
                Some(_) => Instance::Reported(&driver),
                None => Instance::InNetlist(&driver),
            };
            script.replace_cell(instance, cell);
        }
    }
    script.text
}

/// From the cells that a netlist had when it was read.
pub fn circuit_tcl(circuit: &Circuit, remarks: &[String]) -> String {
    let mut script = Script::new(SUBJECT, remarks);
    for gate in circuit.instances().filter(|gate| gate.is_changed()) {
        if let Some(name) = &gate.instance {
            script.replace_cell(Instance::InNetlist(name), &gate.cell().name);
        }
    }
    script.text
}
