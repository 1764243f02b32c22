//! Every change that can be made to a circuit. Gates and inputs are known by the names of their nets.

mod from_path;

pub(crate) use from_path::forked;

use super::{Edit, Parameter};
use crate::error::{Error, Result, quoted};
use crate::model::circuit::{Circuit, Draft, Drive, Input, Node, Output, usual_load_ff};
use crate::model::limits::check_name;
use crate::model::{Design, Gate, Stage, Technology};
use std::collections::BTreeSet;

/// Each edit reads and writes the whole circuit, which for a larger one would hold the page up.
pub(crate) const MOST_BYTES_EDITED: usize = 3 << 20;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum CircuitEdit {
    /// A gate that takes over all that the net drove.
    AddAfter(Gate),
    /// A gate that reads the net beside its other readers, and drives an output of its own.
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
            return Err(Error::new("a netlist of library cells can be sized here, but not redrawn"));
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
                net.clone_into(inputs.get_mut(*pin).ok_or_else(|| Error::new("the gate has no such input"))?);
                draft.set_inputs(gate, inputs)?;
                selected.clone_from(gate);
            }
            Self::SetInputs(inputs) => draft.set_inputs(net, inputs.clone())?,
            Self::Retype(gate) => draft.retype(net, gate.clone())?,
            Self::Move(place) => draft.gate_mut(net)?.place = Some(*place),
            Self::Delete => selected = draft.delete(net)?,
            Self::Rename(name) => selected = draft.rename(net, name.trim())?,
            Self::SetLoad(load_ff) => {
                let port = draft.outputs.iter().find(|output| output.net == net).and_then(|output| output.port.clone());
                draft.outputs.retain(|output| output.net != net);
                draft.outputs.extend(load_ff.map(|load_ff| Output::new(net.into(), load_ff, port)));
            }
            Self::Set(parameter, value) => {
                let stage = &mut draft.gate_mut(net)?.stage;
                let mut alone = Design::new(circuit.technology.clone(), vec![stage.clone()], 1.0);
                parameter.set(&mut alone, *value).ok_or_else(|| Error::new("the gate has no such value"))?;
                *stage = alone.stages.remove(0);
            }
            Self::SetDrive(drive) => {
                draft.input_mut(net)?.drive = *drive;
                draft.budget_ff.get_or_insert(10.0 * circuit.technology.c0_ff);
            }
            Self::SetProbability(probability) => draft.input_mut(net)?.probability = *probability,
            Self::SetBudget(budget_ff) => draft.budget_ff = Some(*budget_ff),
            Self::SetWhole(edit) => draft.set_whole(edit)?,
        }
        let circuit = draft.tidied().link()?;
        let selected = circuit.net_called(&selected).map(|_| selected);
        Ok((circuit, selected))
    }
}

/// How many nets a new gate of this type reads.
fn input_count(gate: &Gate) -> usize {
    match gate {
        Gate::Built(built) => built.inputs.len(),
        other => Stage::new(other.clone()).side_input_count() + 1,
    }
}

impl Draft {
    fn gate_mut(&mut self, name: &str) -> Result<&mut Node<String>> {
        let gate = self.gates.iter_mut().find(|gate| gate.name() == name);
        gate.ok_or_else(|| Error::new(format!("{} is an input, not a gate", quoted(name))))
    }

    fn input_mut(&mut self, name: &str) -> Result<&mut Input> {
        let input = self.inputs.iter_mut().find(|input| input.name == name);
        input.ok_or_else(|| Error::new(format!("{} is a gate, not an input", quoted(name))))
    }

    fn names(&self) -> BTreeSet<&str> {
        self.inputs.iter().map(|input| &*input.name).chain(self.gates.iter().map(Node::name)).collect()
    }

    fn unused_name(&self, prefix: &str) -> String {
        let names = self.names();
        (1..).map(|number| format!("{prefix}{number}")).find(|name| !names.contains(&**name)).unwrap_or_default()
    }

    fn reads(&self, net: &str) -> usize {
        self.gates.iter().flat_map(|gate| &gate.inputs).filter(|input| *input == net).count()
    }

    /// An input that is off the paths of interest: it is there from the start, and costs nothing.
    fn add_side_input(&mut self) -> String {
        let name = self.unused_name("s");
        self.inputs.push(Input { name: name.clone(), drive: Drive::Ideal, probability: None });
        name
    }

    /// Gives its name. `net` goes to its input at `pin`, and the rest are side inputs.
    fn add_gate(&mut self, stage: Stage, net: &str, pin: usize) -> String {
        let name = self.unused_name("g");
        let inputs = (0..input_count(&stage.gate))
            .map(|place| if place == pin { net.to_owned() } else { self.add_side_input() })
            .collect();
        self.gates.push(Node::new(Stage { name: Some(name.clone()), ..stage }, inputs));
        name
    }

    /// What read one net reads another, outputs too.
    fn redirect(&mut self, from: &str, to: &str) {
        let read = self
            .gates
            .iter_mut()
            .flat_map(|gate| &mut gate.inputs)
            .chain(self.outputs.iter_mut().map(|output| &mut output.net));
        for net in read.filter(|net| *net == from) {
            to.clone_into(net);
        }
    }

    /// A forked wire's pieces are named after what they lead to.
    fn rename_points(&mut self, from: &str, to: &str) {
        let pieces = self.gates.iter_mut().flat_map(|gate| &mut gate.stage.tree).flat_map(|tree| &mut tree.pieces);
        for piece in pieces.filter(|piece| piece.to == from) {
            to.clone_into(&mut piece.to);
        }
    }

    /// A wire that forks goes with the readers that it leads to.
    fn add_after(&mut self, net: &str, gate: Gate) -> String {
        let forked = self.gate_mut(net).ok().filter(|own| own.stage.tree.is_some());
        let mut stage = forked.map_or_else(|| Stage::new(gate.clone()), |own| own.stage.split(gate.clone(), 0.0));
        let name = self.unused_name("g");
        for piece in stage.tree.iter_mut().flat_map(|tree| &mut tree.pieces).filter(|piece| piece.to == net) {
            piece.to.clone_from(&name);
        }
        self.redirect(net, &name);
        self.add_gate(stage, net, 0)
    }

    fn add_beside(&mut self, net: &str, gate: Gate) -> String {
        let name = self.add_gate(Stage::new(gate), net, 0);
        self.add_output(name.clone());
        name
    }

    /// With the load of the first one.
    fn add_output(&mut self, net: String) {
        let load_ff = self.outputs.first().map_or_else(|| usual_load_ff(&self.technology), |output| output.load_ff);
        self.outputs.push(Output::new(net, load_ff, None));
    }

    /// A net that was only an output is one no longer, and a gate that loses its last reader becomes one.
    fn set_inputs(&mut self, gate: &str, inputs: Vec<String>) -> Result<()> {
        for name in &inputs {
            check_name("an input's name", name)?;
            if !self.names().contains(&**name) {
                self.inputs.push(Input { name: name.clone(), drive: Drive::Ideal, probability: None });
            }
        }
        let were_ends: Vec<_> = inputs.iter().filter(|net| self.reads(net) == 0).cloned().collect();
        let before = std::mem::replace(&mut self.gate_mut(gate)?.inputs, inputs);
        self.end_unread(before);
        if self.outputs.iter().any(|output| !were_ends.contains(&output.net)) {
            self.outputs.retain(|output| !were_ends.contains(&output.net));
        }
        Ok(())
    }

    fn end_unread(&mut self, nets: Vec<String>) {
        for net in nets {
            if self.gate_mut(&net).is_ok()
                && self.reads(&net) == 0
                && self.outputs.iter().all(|output| output.net != net)
            {
                self.add_output(net);
            }
        }
    }

    fn retype(&mut self, name: &str, gate: Gate) -> Result<()> {
        let count = input_count(&gate);
        let own = self.gate_mut(name)?;
        own.stage.gate = gate;
        own.stage.pin = 0;
        let mut inputs = own.inputs.clone();
        inputs.resize_with(count, || self.add_side_input());
        self.set_inputs(name, inputs)
    }

    /// What read the gate reads its first input. If it ended one leg of a fork, that leg's output goes with it.
    fn delete(&mut self, name: &str) -> Result<String> {
        let inputs = self.gate_mut(name)?.inputs.clone();
        let (Some(first), 2..) = (inputs.first().cloned(), self.gates.len()) else {
            return Err(Error::new("a circuit needs at least one gate"));
        };
        self.gates.retain(|gate| gate.name() != name);
        if self.reads(name) == 0 && self.reads(&first) > 0 {
            self.outputs.retain(|output| output.net != name);
        }
        self.redirect(name, &first);
        self.end_unread(inputs);
        Ok(first)
    }

    fn rename(&mut self, from: &str, to: &str) -> Result<String> {
        check_name("the name", to)?;
        if to.is_empty() || to != from && self.names().contains(to) {
            return Err(Error::new("each net needs a name of its own"));
        }
        match self.gate_mut(from) {
            Ok(gate) => gate.stage.name = Some(to.into()),
            Err(_) => self.input_mut(from)?.name = to.into(),
        }
        self.redirect(from, to);
        self.rename_points(from, to);
        Ok(to.into())
    }

    /// A path's edit of what it shares with a circuit: its technology, and how it switches.
    fn set_whole(&mut self, edit: &Edit) -> Result<()> {
        let stages = self.gates.iter().map(|gate| gate.stage.clone()).collect();
        let mut design = Design { switching: self.switching, ..Design::new(self.technology.clone(), stages, 1.0) };
        edit.change(&mut design)?;
        for (gate, stage) in self.gates.iter_mut().zip(design.stages) {
            gate.stage = stage;
        }
        self.technology = design.technology;
        self.switching = design.switching;
        Ok(())
    }

    /// Without the ideal inputs that nothing reads, or a budget that no input shares.
    fn tidied(mut self) -> Self {
        let read: BTreeSet<_> = self
            .gates
            .iter()
            .flat_map(|gate| &gate.inputs)
            .chain(self.outputs.iter().map(|output| &output.net))
            .collect();
        self.inputs.retain(|input| !input.is_ideal() || read.contains(&input.name));
        self.budget_ff.take_if(|_| self.inputs.iter().all(|input| input.drive != Drive::Budgeted));
        self
    }
}

impl Circuit {
    /// One inverter, whose input has a budget.
    pub fn blank(technology: &Technology) -> Result<Self> {
        let mut draft = Draft::new("My circuit", technology.clone());
        draft.inputs.push(Input { name: "in".into(), drive: Drive::Budgeted, probability: None });
        draft.budget_ff = Some(technology.c0_ff * technology.min_size.max(1.0) * 4.0);
        let gate = draft.add_gate(Stage::new(Gate::INVERTER), "in", 0);
        draft.outputs.push(Output::new(gate, 64.0 * technology.c0_ff, None));
        draft.link()
    }

    /// A gate's own number, as [`CircuitEdit::Set`] takes it, or one of the whole circuit's.
    pub fn value(&self, net: &str, parameter: Parameter) -> Option<f64> {
        let stage = self.net_called(net).and_then(|net| self.gate(net)).map(|gate| gate.stage.clone());
        parameter.get(&Design {
            switching: self.switching,
            ..Design::new(self.technology.clone(), Vec::from_iter(stage), 1.0)
        })
    }
}

#[cfg(test)]
mod tests;
