//! Every change that can be made to a circuit. Gates and inputs are known by the names of their
//! nets.

mod from_path;

use super::{Edit, Parameter};
pub use from_path::forked;
use ule_core::error::{Error, Result};
use ule_core::model::{Circuit, Design, Draft, Drive, Gate, Input, Output, Stage, Technology};

/// Each edit reads and writes the whole circuit, which for a larger one would hold the page up. The
/// size is a judgement.
pub const MOST_BYTES_EDITED: usize = 3 << 20;

#[derive(Debug, Clone, PartialEq)]
pub enum CircuitEdit {
    /// A gate that takes over all that the net drove.
    AddAfter(Gate),
    /// A gate that reads the net beside its other sinks, and drives an output of its own.
    AddBeside(Gate),
    /// Makes one input of a gate read the net.
    Join {
        gate: String,
        pin: usize,
    },
    /// A name that is new becomes an ideal input.
    SetInputs(Vec<String>),
    Retype(Gate),
    Move([u16; 2]),
    Delete,
    Rename(String),
    /// None makes it no output.
    SetLoad(Option<f64>),
    /// One of the gate's own numbers, as of a path's first stage.
    Set(Parameter, Option<f64>),
    SetDrive(Drive),
    SetProbability(Option<f64>),
    /// These belong to the whole circuit, so they need no net.
    SetBudget(f64),
    SetWhole(Edit),
}

impl CircuitEdit {
    /// For a join, the net that the gate will no longer read.
    pub fn displaces<'a>(&self, circuit: &'a Circuit) -> Option<&'a str> {
        let Self::Join { gate, pin } = self else { return None };
        Some(circuit.net_name(*circuit.gate(circuit.net_called(gate)?)?.inputs.get(*pin)?))
    }

    /// The edited circuit and the net to select in it, or why there is none.
    pub fn apply(&self, circuit: &Circuit, net: &str) -> Result<(Circuit, Option<String>)> {
        let is_of_whole = matches!(self, Self::SetBudget(_) | Self::SetWhole(_));
        if circuit.has_cells() && !matches!(self, Self::Move(_)) && !is_of_whole {
            return Err(Error::new(
                "a netlist of library cells can be sized here, but not redrawn",
            ));
        }
        if circuit.net_called(net).is_none() && !is_of_whole {
            return Err(Error::new("select a gate or an input first"));
        }
        let mut draft = circuit.draft();
        let mut selected = net.to_owned();
        match self {
            Self::AddAfter(gate) => selected = draft.add_after(net, gate.clone()),
            Self::AddBeside(gate) => selected = draft.add_beside(net, gate.clone()),
            Self::Join { gate, pin } => {
                let mut inputs = draft.gate_mut(gate)?.inputs.clone();
                net.clone_into(
                    inputs.get_mut(*pin).ok_or_else(|| Error::new("the gate has no such input"))?,
                );
                draft.set_inputs(gate, inputs)?;
                selected.clone_from(gate);
            }
            Self::SetInputs(inputs) => draft.set_inputs(net, inputs.clone())?,
            Self::Retype(gate) => draft.retype(net, gate.clone())?,
            Self::Move(place) => draft.gate_mut(net)?.place = Some(*place),
            Self::Delete => selected = draft.delete(net)?,
            Self::Rename(name) => selected = draft.rename(net, name.trim())?,
            Self::SetLoad(load_ff) => {
                let port = draft
                    .outputs
                    .iter()
                    .find(|output| output.net == net)
                    .and_then(|output| output.port.clone());
                draft.outputs.retain(|output| output.net != net);
                draft.outputs.extend(load_ff.map(|load_ff| Output::new(net.into(), load_ff, port)));
            }
            Self::Set(parameter, value) => {
                let stage = &mut draft.gate_mut(net)?.stage;
                let mut alone = Design::new(circuit.technology.clone(), vec![stage.clone()], 1.0);
                parameter
                    .set(&mut alone, *value)
                    .ok_or_else(|| Error::new("the gate has no such value"))?;
                *stage = alone.stages.remove(0);
            }
            Self::SetDrive(drive) => {
                draft.input_mut(net)?.drive = *drive;
                draft.budget_ff.get_or_insert(10.0 * circuit.technology.c0_ff);
            }
            Self::SetProbability(probability) => draft.input_mut(net)?.probability = *probability,
            Self::SetBudget(budget_ff) => draft.budget_ff = Some(*budget_ff),
            Self::SetWhole(edit) => set_whole(&mut draft, edit)?,
        }
        let circuit = draft.tidied().link()?;
        let selected = circuit.net_called(&selected).map(|_| selected);
        Ok((circuit, selected))
    }
}

/// A path's edit of what it shares with a circuit: its technology, and how it switches.
fn set_whole(draft: &mut Draft, edit: &Edit) -> Result<()> {
    let stages = draft.gates.iter().map(|gate| gate.stage.clone()).collect();
    let mut design =
        Design { switching: draft.switching, ..Design::new(draft.technology.clone(), stages, 1.0) };
    edit.change(&mut design)?;
    for (gate, stage) in draft.gates.iter_mut().zip(design.stages) {
        gate.stage = stage;
    }
    draft.technology = design.technology;
    draft.switching = design.switching;
    Ok(())
}

/// One inverter, whose input has a budget.
pub fn blank_circuit(technology: &Technology) -> Result<Circuit> {
    let mut draft = Draft::new("My circuit", technology.clone());
    draft.inputs.push(Input { name: "in".into(), drive: Drive::Budgeted, probability: None });
    draft.budget_ff = Some(technology.c0_ff * technology.min_size.max(1.0) * 4.0);
    let gate = draft.add_gate(Stage::new(Gate::INVERTER), "in", 0);
    draft.outputs.push(Output::new(gate, 64.0 * technology.c0_ff, None));
    draft.link()
}

/// A gate's own number, as [`CircuitEdit::Set`] takes it, or one of the whole circuit's.
pub fn parameter_value(circuit: &Circuit, net: &str, parameter: Parameter) -> Option<f64> {
    let stage =
        circuit.net_called(net).and_then(|net| circuit.gate(net)).map(|gate| gate.stage.clone());
    parameter.get(&Design {
        switching: circuit.switching,
        ..Design::new(circuit.technology.clone(), Vec::from_iter(stage), 1.0)
    })
}

#[cfg(test)]
mod tests;
