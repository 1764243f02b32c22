//! Redrawing a circuit: adding, joining, renaming and deleting its gates.

use crate::error::{Error, Result, quoted};
use crate::model::circuit::{Draft, Drive, Input, Node, Output, usual_load_ff};
use crate::model::limits::check_name;
use crate::model::{Gate, Stage};
use std::collections::BTreeSet;

/// How many nets a new gate of this type reads.
fn input_count(gate: &Gate) -> usize {
    match gate {
        Gate::Built(built) => built.inputs.len(),
        other => Stage::new(other.clone()).side_input_count() + 1,
    }
}

impl Draft {
    pub fn gate_mut(&mut self, name: &str) -> Result<&mut Node<String>> {
        let gate = self.gates.iter_mut().find(|gate| gate.name() == name);
        gate.ok_or_else(|| Error::new(format!("{} is an input, not a gate", quoted(name))))
    }

    pub fn input_mut(&mut self, name: &str) -> Result<&mut Input> {
        let input = self.inputs.iter_mut().find(|input| input.name == name);
        input.ok_or_else(|| Error::new(format!("{} is a gate, not an input", quoted(name))))
    }

    pub fn names(&self) -> BTreeSet<&str> {
        self.inputs
            .iter()
            .map(|input| &*input.name)
            .chain(self.gates.iter().map(Node::name))
            .collect()
    }

    pub(crate) fn unused_name(&self, prefix: &str) -> String {
        let names = self.names();
        (1..)
            .map(|number| format!("{prefix}{number}"))
            .find(|name| !names.contains(&**name))
            .unwrap_or_default()
    }

    pub(crate) fn reads(&self, net: &str) -> usize {
        self.gates.iter().flat_map(|gate| &gate.inputs).filter(|input| *input == net).count()
    }

    /// An input that is off the paths of interest: it is there from the start, and costs nothing.
    pub(crate) fn add_side_input(&mut self) -> String {
        let name = self.unused_name("s");
        self.inputs.push(Input { name: name.clone(), drive: Drive::Ideal, probability: None });
        name
    }

    /// Gives its name. `net` goes to its input at `pin`, and the rest are side inputs.
    pub fn add_gate(&mut self, stage: Stage, net: &str, pin: usize) -> String {
        let name = self.unused_name("g");
        let inputs = (0..input_count(&stage.gate))
            .map(|place| if place == pin { net.to_owned() } else { self.add_side_input() })
            .collect();
        self.gates.push(Node::new(Stage { name: Some(name.clone()), ..stage }, inputs));
        name
    }

    /// What read one net reads another, outputs too.
    pub(crate) fn redirect(&mut self, from: &str, to: &str) {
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
    pub(crate) fn rename_points(&mut self, from: &str, to: &str) {
        let pieces = self
            .gates
            .iter_mut()
            .flat_map(|gate| &mut gate.stage.tree)
            .flat_map(|tree| &mut tree.pieces);
        for piece in pieces.filter(|piece| piece.to == from) {
            to.clone_into(&mut piece.to);
        }
    }

    /// A wire that forks goes with the sinks that it leads to.
    pub fn add_after(&mut self, net: &str, gate: Gate) -> String {
        let forked = self.gate_mut(net).ok().filter(|driver| driver.stage.tree.is_some());
        let mut stage = forked.map_or_else(
            || Stage::new(gate.clone()),
            |driver| driver.stage.split(gate.clone(), 0.0),
        );
        let name = self.unused_name("g");
        for piece in
            stage.tree.iter_mut().flat_map(|tree| &mut tree.pieces).filter(|piece| piece.to == net)
        {
            piece.to.clone_from(&name);
        }
        self.redirect(net, &name);
        self.add_gate(stage, net, 0)
    }

    pub fn add_beside(&mut self, net: &str, gate: Gate) -> String {
        let name = self.add_gate(Stage::new(gate), net, 0);
        self.add_output(name.clone());
        name
    }

    /// With the load of the first one.
    pub fn add_output(&mut self, net: String) {
        let load_ff = self
            .outputs
            .first()
            .map_or_else(|| usual_load_ff(&self.technology), |output| output.load_ff);
        self.outputs.push(Output::new(net, load_ff, None));
    }

    /// A net that was only an output is one no longer, and a gate that loses its last sink becomes
    /// one.
    pub fn set_inputs(&mut self, gate: &str, inputs: Vec<String>) -> Result<()> {
        for name in &inputs {
            check_name("an input's name", name)?;
            if !self.names().contains(&**name) {
                self.inputs.push(Input {
                    name: name.clone(),
                    drive: Drive::Ideal,
                    probability: None,
                });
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

    pub(crate) fn end_unread(&mut self, nets: Vec<String>) {
        for net in nets {
            if self.gate_mut(&net).is_ok()
                && self.reads(&net) == 0
                && self.outputs.iter().all(|output| output.net != net)
            {
                self.add_output(net);
            }
        }
    }

    pub fn retype(&mut self, name: &str, gate: Gate) -> Result<()> {
        let count = input_count(&gate);
        let node = self.gate_mut(name)?;
        node.stage.gate = gate;
        node.stage.pin = 0;
        let mut inputs = node.inputs.clone();
        inputs.resize_with(count, || self.add_side_input());
        self.set_inputs(name, inputs)
    }

    /// What read the gate reads its first input. If it ended one leg of a fork, that leg's output
    /// goes with it.
    pub fn delete(&mut self, name: &str) -> Result<String> {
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

    pub fn rename(&mut self, from: &str, to: &str) -> Result<String> {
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

    /// Without the ideal inputs that nothing reads, or a budget that no input shares.
    pub fn tidied(mut self) -> Self {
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
