//! A circuit's clock network, and each register's clock, from its structure alone.

use crate::clock_network;
use std::collections::HashMap;
use ule_core::model::{CellGate, Circuit, ClockEdge, Edge, Gate, NetId, Role};

pub(super) struct ClockPin {
    pub instance: String,
    pub net: String,
    /// The edge at this pin on which the cell acts. None for a second clock pin.
    pub edge: Option<Edge>,
}

/// Where a net's signal comes from, if it is a clock.
#[derive(Clone, Copy)]
struct Source {
    net: NetId,
    is_inverted: bool,
}

/// Marks the clock network, and gives each register the edge that it acts on.
pub(super) fn mark(circuit: &mut Circuit, pins: &[ClockPin]) {
    let numbers: HashMap<_, _> = circuit.nets().map(|net| (circuit.net_name(net), net)).collect();
    let pins: Vec<_> =
        pins.iter().filter_map(|pin| Some((pin, *numbers.get(pin.net.as_str())?))).collect();
    let clock_nets: Vec<_> = pins.iter().map(|(_, net)| *net).collect();

    let sources = sources(circuit, &clock_nets);
    let mut edges = HashMap::new();
    for (pin, net) in pins {
        let (Some(edge), source) = (pin.edge, sources[net]) else { continue };
        let edge = if source.is_inverted { edge.inverted() } else { edge };
        edges.insert(
            pin.instance.as_str(),
            ClockEdge { name: circuit.net_name(source.net).to_owned(), edge },
        );
    }
    for gate in circuit.gates.iter_mut().filter(|gate| gate.stage.is_clocked()) {
        gate.clock =
            gate.stage.gate.cell().and_then(|cell| edges.get(cell.instance.as_deref()?)).cloned();
    }
    for output in &mut circuit.outputs {
        output.clock =
            output.port.as_deref().and_then(|port| edges.get(port.rsplit_once('/')?.0)).cloned();
    }
    let inputs = |net| circuit.gate(net).into_iter().flat_map(|gate| gate.inputs.iter().copied());
    for net in clock_network::trace(clock_nets, inputs) {
        // The first nets are the inputs, which have no gate.
        if let Some(index) = net.number().checked_sub(circuit.inputs.len())
            && let Gate::Cell(cell) = &mut circuit.gates[index].stage.gate
        {
            cell.role = Some(Role::Clock);
        }
    }
}

fn only_inverts(cell_arc: &CellGate) -> bool {
    cell_arc.cell().transitions.iter().all(|transition| transition.from != transition.to)
}

/// Of a gate's inputs, the clock is the one whose source clocks most pins through buffers alone; or
/// else the one from a port, and by the fewest gates. The rule is our own.
fn sources(circuit: &Circuit, clock_nets: &[NetId]) -> Vec<Source> {
    let first_gate = circuit.inputs.len();
    let mut pins_clocked = vec![0; first_gate + circuit.gates.len()];
    for &net in clock_nets {
        pins_clocked[net] += 1;
    }
    for (index, gate) in circuit.gates.iter().enumerate().rev() {
        if let [only] = gate.inputs[..] {
            pins_clocked[only] += pins_clocked[first_gate + index];
        }
    }
    let mut sources: Vec<_> =
        circuit.nets().map(|net| Source { net, is_inverted: false }).collect();
    let mut joins = vec![0usize; sources.len()];
    for (net, gate) in circuit.numbered_gates() {
        let likelihood = |(read, _): &(&NetId, &CellGate)| {
            let source = sources[**read].net;
            let is_port = circuit.gate(source).is_none() && !circuit.is_constant(source);
            (
                pins_clocked[source] * usize::from(!circuit.is_constant(source)),
                is_port,
                usize::MAX - joins[**read],
            )
        };
        if let Some((&read, cell_arc)) =
            gate.inputs.iter().zip(&gate.cell_arcs).rev().max_by_key(likelihood)
        {
            joins[net] = joins[read] + usize::from(gate.inputs.len() > 1);
            sources[net] = Source {
                is_inverted: sources[read].is_inverted != only_inverts(cell_arc),
                ..sources[read]
            };
        }
    }
    sources
}
