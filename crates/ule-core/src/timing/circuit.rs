//! A circuit as a timing graph.

use super::clocking::Clocking;
use super::graph::{Driver, Graph, Input, Net};
use super::ids::TapId;
use crate::delay::load::Wiring;
use crate::delay::network::{Network, driver_stage};
use crate::delay::pin::GatePin;
use crate::delay::{Link, Model};
use crate::model::circuit::{Circuit, Node};
use crate::model::{NetId, Topology};
use std::collections::HashSet;

/// The most exact model that has data for every gate.
pub fn best_model(circuit: &Circuit) -> Model {
    let suits = |model: &Model| {
        let has_data =
            |gate: &Node<NetId>| model.check_gate(&gate.stage.gate, 0, &circuit.technology).is_ok();
        !circuit.gates.is_empty() && circuit.gates.iter().all(has_data)
    };
    [Model::TABLES, Model::XLE].into_iter().find(suits).unwrap_or(Model::ULE)
}

/// An instance, one of its pins, and the net on that pin.
type CellInput<'a> = (&'a str, &'a str, NetId);

fn inputs_of<'a>(
    circuit: &'a Circuit,
    network: &Network,
    net: NetId,
    seen: &mut HashSet<CellInput<'a>>,
) -> Vec<Input> {
    let Some(gate) = circuit.gate(net) else { return Vec::new() };
    let driver = network.links[net];
    if gate.inputs.is_empty() {
        let pin = GatePin::new(&driver, &gate.stage.gate, 0, &circuit.technology);
        return vec![Input { from: None, pin, is_repeat: false }];
    }
    let instance = gate.instance();
    let mut inputs = Vec::with_capacity(gate.inputs.len());
    for (place, pin) in network.pins_of(net).iter().enumerate() {
        let (cell_arc, position) = gate.gate_from(place);
        let link = Link {
            unit_cin_ff: pin.unit_cin_ff,
            parasitic_ps: driver.parasitic_ps + pin.extra_ps,
            ..driver
        };
        let is_binate = matches!(cell_arc.topology(), Some(Topology::Xor | Topology::Xnor));
        let cell_input = gate.cell_arcs.get(place).and_then(|cell_arc| {
            Some((cell_arc.instance.as_deref().or(instance)?, &*cell_arc.family.input, pin.net))
        });
        inputs.push(Input {
            from: Some(TapId {
                net: pin.net,
                place: network.forks.get(&pin.net).map_or(0, |fork| pin.tap - fork.first_tap),
            }),
            pin: GatePin {
                is_binate,
                ..GatePin::new(&link, &cell_arc, position, &circuit.technology)
            },
            is_repeat: cell_input.is_some_and(|cell_input| !seen.insert(cell_input)),
        });
    }
    inputs
}

pub(super) fn nets(
    circuit: &Circuit,
    network: &Network,
    sizes: &[f64],
    clocking: &Clocking,
) -> Vec<Net> {
    let mut seen = HashSet::new();
    let mut nets = Vec::with_capacity(network.net_count());
    for net in network.nets() {
        let (driver, wiring) = match circuit.gate(net) {
            Some(gate) => (
                Driver::Gate {
                    inputs: inputs_of(circuit, network, net, &mut seen),
                    size: sizes[net],
                },
                network
                    .forks
                    .get(&net)
                    .map_or_else(|| Wiring::new(&gate.stage, &circuit.technology), Wiring::of_fork),
            ),
            None => (
                Driver::Resistor { kohm: network.links[net].unit_kohm / sizes[net] },
                Wiring::new(&driver_stage(sizes[net]), &circuit.technology),
            ),
        };
        nets.push(Net { driver, wiring, domain: clocking.launches[net] });
    }
    for output in &circuit.outputs {
        let tap = &mut nets[output.net].wiring.taps[0];
        tap.output_ff += output.load_ff;
        tap.output_slew_limit_ps =
            tap.output_slew_limit_ps.into_iter().chain(output.max_slew_ps).reduce(f64::min);
    }
    nets
}

/// A graph, with where its paths start and end.
#[derive(Clone)]
pub struct TimedCircuit {
    pub graph: Graph,
    pub clocking: Clocking,
}

impl TimedCircuit {
    /// At its own sizes, by its best model. Only a circuit of cells has clocks.
    pub fn new(circuit: &Circuit, network: &Network) -> Self {
        let model = best_model(circuit);
        let clocking =
            if model == Model::TABLES { Clocking::new(circuit) } else { Clocking::none(circuit) };
        Self::by(model, circuit, network, &circuit.sizes(), clocking)
    }

    /// Each gate must have what the model needs.
    pub(crate) fn by(
        model: Model,
        circuit: &Circuit,
        network: &Network,
        sizes: &[f64],
        clocking: Clocking,
    ) -> Self {
        let nets = nets(circuit, network, sizes, &clocking);
        Self { graph: Graph::new(model, &circuit.technology, nets, clocking.edges.len()), clocking }
    }
}
