//! Checks a draft, and gives its nets their numbers.

use super::order::order;
use super::{Circuit, Draft, Drive, Node, Output, check_gate_count};
use crate::error::{Error, ErrorKind, Result, listed, listed_with, quoted};
use crate::model::cells::CellGate;
use crate::model::limits::{NON_NEGATIVE, POSITIVE, PROBABILITY};
use crate::model::{Gate, NetId, Topology};
use std::collections::HashMap;

/// Ten for each of the most gates.
const MAX_PINS: usize = 1_000_000;
/// With the limits on gates and pins, this keeps every circuit's file within what its reader takes.
const MAX_NAME_BYTES: usize = 100 << 20;

impl Draft {
    /// About how much of its file is names.
    fn name_bytes(&self) -> usize {
        let of_clock =
            |clock: &Option<super::ClockEdge>| clock.as_ref().map_or(0, |clock| clock.name.len());
        let of_cell = |gate: &CellGate| {
            gate.instance.as_ref().map_or(0, |name| name.len() + 2 * gate.cell().name.len())
        };
        let of_gate = |gate: &Node<String>| {
            let pins = gate
                .inputs
                .iter()
                .map(String::len)
                .chain(gate.cell_arcs.iter().map(|cell_arc| cell_arc.family.input.len()));
            let cells = gate.stage.gate.cell().into_iter().chain(&gate.cell_arcs).map(of_cell);
            gate.name().len() + of_clock(&gate.clock) + pins.chain(cells).sum::<usize>()
        };
        let of_output = |end: &Output<String>| {
            end.net.len() + end.port.as_ref().map_or(0, String::len) + of_clock(&end.clock)
        };
        let of_inputs = self.inputs.iter().map(|input| input.name.len());
        self.gates
            .iter()
            .map(of_gate)
            .chain(self.outputs.iter().map(of_output))
            .chain(of_inputs)
            .sum()
    }

    fn validate(&self) -> Result<()> {
        self.technology.validate().map_err(|e| e.within("technology"))?;
        [self.gates.len(), self.inputs.len(), self.outputs.len()]
            .into_iter()
            .try_for_each(check_gate_count)?;
        if self.outputs.is_empty()
            || self.gates.iter().map(|gate| gate.inputs.len()).sum::<usize>() > MAX_PINS
        {
            return Err(Error::new(
                "a circuit needs at least one output, and can have at most 1,000,000 pins",
            ));
        }
        if self.name_bytes() > MAX_NAME_BYTES {
            return Err(Error::new(
                "the circuit's names, counted at each pin, are longer than the limit of 100 MB",
            ));
        }
        let place = |kind: &str, name: &str| format!("{kind} {}", quoted(name));
        self.inputs.iter().try_for_each(|input| {
            let lacks_budget = input.drive == Drive::Budgeted && self.budget_ff.is_none();
            let budget = if lacks_budget {
                Err(Error::new("it shares the budget, but the circuit has no budget_ff"))
            } else {
                Ok(())
            };
            let probability = PROBABILITY.check("probability", input.probability.unwrap_or(0.0));
            POSITIVE
                .check("driver_size", input.driver_size())
                .and(probability)
                .and(budget)
                .map_err(|e| e.within(place("input", &input.name)))
        })?;
        POSITIVE.check("budget_ff", self.budget_ff.unwrap_or(1.0))?;
        self.switching.validate()?;
        self.outputs.iter().try_for_each(|output| {
            let limit =
                output.max_slew_ps.map_or(Ok(()), |most_ps| POSITIVE.check("max_slew_ps", most_ps));
            NON_NEGATIVE
                .check("load_ff", output.load_ff)
                .and(limit)
                .map_err(|e| e.within(place("output", &output.net)))
        })?;
        self.gates.iter().try_for_each(|gate| {
            gate.stage
                .validate(&self.technology)
                .and_then(|()| check_inputs(gate))
                .map_err(|e| e.within(place("gate", gate.name())))
        })
    }

    pub fn link(self) -> Result<Circuit> {
        self.validate()?;
        let names: Vec<_> = self
            .inputs
            .iter()
            .map(|input| &*input.name)
            .chain(self.gates.iter().map(Node::name))
            .collect();
        let mut numbers = HashMap::with_capacity(names.len());
        let twice: Vec<_> = names
            .iter()
            .enumerate()
            .filter(|&(net, &name)| numbers.insert(name, net).is_some())
            .map(|(_, &name)| name)
            .collect();
        if !twice.is_empty() {
            return Err(Error::new(format!(
                "these nets have two drivers: {}",
                listed(twice.into_iter().map(quoted))
            )));
        }
        let read = self
            .gates
            .iter()
            .flat_map(|gate| &gate.inputs)
            .chain(self.outputs.iter().map(|output| &output.net));
        let undriven: std::collections::BTreeSet<_> =
            read.map(String::as_str).filter(|name| !numbers.contains_key(name)).collect();
        if !undriven.is_empty() {
            return Err(Error::new(format!(
                "nothing drives these nets: {}",
                listed(undriven.into_iter().map(quoted))
            ))
            .of_kind(ErrorKind::UndrivenNet));
        }
        let gate_reads = self
            .gates
            .iter()
            .map(|gate| gate.inputs.iter().map(|name| numbers[name.as_str()]).collect());
        let reads: Vec<Vec<usize>> =
            std::iter::repeat_n(Vec::new(), self.inputs.len()).chain(gate_reads).collect();
        let places = order(&reads).map_err(|ring| {
            Error::new(format!(
                "these nets form a loop: {}",
                listed_with(ring.iter().map(|&net| quoted(names[net])), " → ")
            ))
        })?;
        let outputs = self
            .outputs
            .iter()
            .map(|output| Output {
                net: NetId::new(places[numbers[output.net.as_str()]]),
                load_ff: output.load_ff,
                port: output.port.clone(),
                clock: output.clock.clone(),
                max_slew_ps: output.max_slew_ps,
            })
            .collect();
        let first_gate = self.inputs.len();
        let mut gates: Vec<_> = (first_gate..).zip(self.gates).collect();
        gates.sort_by_cached_key(|(net, _)| places[*net]);
        let gates =
            gates.into_iter().map(|(net, Node { stage, cell_arcs, clock, place, .. })| Node {
                stage,
                place,
                clock,
                cell_arcs,
                inputs: reads[net].iter().map(|&read| NetId::new(places[read])).collect(),
            });
        Circuit {
            name: self.name,
            technology: self.technology,
            inputs: self.inputs,
            gates: gates.collect(),
            outputs,
            budget_ff: self.budget_ff,
            switching: self.switching,
            notes: self.notes,
        }
        .with_checked_ends()
    }
}

fn check_inputs(gate: &Node<String>) -> Result<()> {
    if !gate.stage.side_probabilities.is_empty() {
        return Err(Error::at(
            "side_probabilities",
            "is for a path; give each of a circuit's inputs its probability",
        ));
    }
    let count = gate.inputs.len();
    let is_right = match &gate.stage.gate {
        Gate::Standard(Topology::Mux(data)) => {
            (usize::from(*data)..=2 * usize::from(*data)).contains(&count)
        }
        Gate::Standard(topology) => count == topology.inputs(),
        Gate::Built(built) => count == built.inputs.len(),
        Gate::Source => {
            return Err(Error::at(
                "gate",
                "a circuit's sources are its inputs; make one of them ideal",
            ));
        }
        Gate::Custom { .. } => count > 0,
        Gate::Cell(cell) => count == gate.cell_arcs.len() && (count == 0) == cell.family.is_clocked,
    };
    if is_right {
        Ok(())
    } else {
        Err(Error::at(
            "inputs",
            format!("{} cannot have {count} of them", quoted(&gate.stage.gate.label())),
        ))
    }
}
