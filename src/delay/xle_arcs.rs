//! The arcs of a circuit of standard gates, by XLE.

use super::Link;
use super::cell_arcs::Found;
use super::network::Network;
use super::timing::{Loading, Signal};
use super::xle::Terms;
use crate::model::Topology;
use crate::model::circuit::Circuit;
use crate::model::fit::{Edge, Edges, GateFit, Weights};

pub(crate) struct XleArcs<'a> {
    circuit: &'a Circuit,
    network: &'a Network,
    sizes: &'a [f64],
    loads_ff: Vec<f64>,
    /// For each net and each edge on it: how its readers act as a load, each by its share of their capacitance.
    as_load: Vec<Edges<Weights<[f64; 2]>>>,
}

impl<'a> XleArcs<'a> {
    pub fn new(circuit: &'a Circuit, network: &'a Network, sizes: &'a [f64]) -> Self {
        let mut arcs = Self { circuit, network, sizes, loads_ff: network.loads_ff(sizes), as_load: Vec::new() };
        let mut as_load = vec![Edges::<Weights<[f64; 2]>>::default(); network.len()];
        for (net, size) in sizes.iter().enumerate() {
            for (index, pin) in network.pins_of(net).iter().enumerate() {
                let Some(reader) = arcs.fitted(net, index) else { continue };
                let share = pin.unit_cin_ff * size / arcs.gates_ff(pin.net).max(pin.unit_cin_ff * size);
                for (edge, term) in Edge::BOTH.into_iter().flat_map(|edge| [(edge, 0), (edge, 1)]) {
                    as_load[pin.net][edge].delay[term] += share * reader.edges[edge].as_load.delay[term];
                    as_load[pin.net][edge].slew[term] += share * reader.edges[edge].as_load.slew[term];
                }
            }
        }
        arcs.as_load = as_load;
        arcs
    }

    /// The part of a net's load that is transistors.
    fn gates_ff(&self, net: usize) -> f64 {
        self.loads_ff[net] - self.network.output_ff[net]
    }

    fn fitted(&self, net: usize, pin: usize) -> Option<&'a GateFit> {
        let technology = &self.circuit.technology;
        let (gate, pin) = self.circuit.gate(net)?.way(pin);
        technology.fitted(&gate, pin).or(technology.fitted(&gate, 0))
    }

    /// A gate's time constants, from one of its pins.
    pub fn loading(&self, net: usize, pin: usize) -> Option<Loading> {
        let (own, way) = (self.network.links[net], self.network.pins_of(net).get(pin)?);
        let link = Link {
            unit_kohm: self.fitted(net, pin)?.g * self.circuit.technology.tau_ps() / way.unit_cin_ff,
            unit_cin_ff: way.unit_cin_ff,
            parasitic_ps: own.parasitic_ps + way.extra_ps,
            ..own
        };
        Some(Loading::new(&link, self.sizes[net], self.loads_ff[net], self.gates_ff(net)))
    }

    pub(super) fn each(&self, net: usize, pin: Option<usize>, slews_ps: Edges<f64>, found: &mut Found) {
        let technology = &self.circuit.technology;
        let own = pin.and_then(|pin| self.fitted(net, pin).zip(self.loading(net, pin)));
        let Some((fit, (gate, loading))) = technology.fit.as_ref().zip(own) else {
            // An input's driver is a resistor, whose 10-90% slew is 2.2 time constants.
            let delay_ps = self.network.links[net].delay_ps(self.sizes[net], self.loads_ff[net]);
            return Edge::BOTH.into_iter().for_each(|edge| found(edge, edge, (delay_ps, 2.2 * delay_ps)));
        };
        for edge in Edge::BOTH {
            let input = Signal { edge, slew_ps: slews_ps[edge], is_ramp: false };
            let terms = Terms::new(&loading, input, technology.tau_ps());
            let result = terms.weighted(&gate.edges[edge], &fit.shared[edge], self.as_load[net][edge.inverted()]);
            found(edge, edge.inverted(), result);
            if gate.gate == Topology::Xor {
                found(edge.inverted(), edge.inverted(), result);
            }
        }
    }
}
