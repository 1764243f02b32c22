//! Static timing: arrival and slack at each net of a circuit, for both edges. Paths are structural, so some are false.

use super::network::{Network, Route};
use super::tables::Net;
use super::timing::{Loading, Model, Signal};
use super::xle::Terms;
use crate::model::Topology;
use crate::model::circuit::Circuit;
use crate::model::fit::{Edge, Edges};

/// One edge at one pin making one edge at the far end of a net. A driver with no pins has none to name.
#[derive(Debug, Clone, Copy)]
struct Arc {
    net: usize,
    pin: Option<usize>,
    from: Edge,
    to: Edge,
    delay_ps: f64,
}

pub(crate) struct Slacks<'a> {
    network: &'a Network,
    /// In order of net.
    arcs: Vec<Arc>,
    arrivals_ps: Vec<Edges<f64>>,
    /// The longest way on from each net to an output; −∞ if there is none.
    remaining_ps: Vec<Edges<f64>>,
    pub delay_ps: f64,
}

const NEVER: Edges<f64> = Edges { rise: f64::NEG_INFINITY, fall: f64::NEG_INFINITY };

/// The most exact model that has data for every gate.
pub(crate) fn best_model(circuit: &Circuit) -> Model {
    let all = |has_data: &dyn Fn(&crate::model::Stage) -> bool| {
        !circuit.gates.is_empty() && circuit.gates.iter().all(|gate| has_data(&gate.stage))
    };
    if all(&|stage| stage.gate.cell().is_some()) {
        Model::Tables
    } else if all(&|stage| circuit.technology.fitted(&stage.gate, 0).is_some()) {
        Model::Xle
    } else {
        Model::Ule
    }
}

impl<'a> Slacks<'a> {
    pub fn by_ule(network: &'a Network, sizes: &[f64]) -> Self {
        let loads_ff = network.loads_ff(sizes);
        Self::new(network, |net, pin, _, found| plain_arc(network, net, pin, sizes, &loads_ff, found))
    }

    /// By the circuit's best model. Inputs switch at once, after their drivers' delay.
    pub fn of(circuit: &Circuit, network: &'a Network, sizes: &[f64]) -> Self {
        match best_model(circuit) {
            Model::Tables => Self::by_tables(circuit, network, sizes),
            Model::Xle => Self::by_xle(circuit, network, sizes),
            _ => Self::by_ule(network, sizes),
        }
    }

    fn by_tables(circuit: &Circuit, network: &'a Network, sizes: &[f64]) -> Self {
        let mut loads_ff: Vec<_> = network.output_ff.iter().map(|&load_ff| Edges::new(|_| load_ff)).collect();
        for (net, gate) in (circuit.inputs.len()..).zip(&circuit.gates) {
            for ((pin, way), edge) in
                network.pins_of(net).iter().zip(&gate.ways).flat_map(|pin| Edge::BOTH.map(|edge| (pin, edge)))
            {
                let cin_ff = way.cell().cin_ff;
                loads_ff[pin.net][edge] +=
                    pin.unit_cin_ff * gate.stage.cell_size(&circuit.technology).unwrap_or(0.0) * cin_ff[edge]
                        / cin_ff.mean();
            }
        }
        let mean_loads_ff: Vec<_> = loads_ff.iter().map(|load_ff| load_ff.mean()).collect();
        Self::new(network, |net, pin, slews_ps, found| {
            let way = circuit.gate(net).and_then(|gate| pin.map_or(gate.stage.gate.cell(), |pin| gate.ways.get(pin)));
            let Some(way) = way else { return plain_arc(network, net, pin, sizes, &mean_loads_ff, found) };
            for transition in &way.cell().transitions {
                let wired = Net::new(&network.links[net], loads_ff[net][transition.to]);
                found(
                    transition.from,
                    transition.to,
                    wired.driven(transition, slews_ps[transition.from], way.family.thresholds),
                );
            }
        })
    }

    fn by_xle(circuit: &Circuit, network: &'a Network, sizes: &[f64]) -> Self {
        let (technology, loads_ff) = (&circuit.technology, network.loads_ff(sizes));
        let fitted = |net: usize, pin: usize| {
            circuit
                .gate(net)
                .map(|gate| gate.way(pin))
                .and_then(|(gate, pin)| technology.fitted(&gate, pin).or(technology.fitted(&gate, 0)))
        };
        // Of several readers, the last stands for them all.
        let mut readers = vec![None; network.len()];
        (0..network.len()).for_each(|net| {
            network.pins_of(net).iter().enumerate().for_each(|(index, pin)| readers[pin.net] = fitted(net, index))
        });
        Self::new(network, |net, pin, slews_ps, found| {
            let Some((fit, (gate, pin))) =
                technology.fit.as_ref().zip(pin.and_then(|pin| Some((fitted(net, pin)?, pin))))
            else {
                // An input's driver is a resistor, whose 10-90% slew is 2.2 time constants.
                let delay_ps = network.links[net].delay_ps(sizes[net], loads_ff[net]);
                return Edge::BOTH.into_iter().for_each(|edge| found(edge, edge, (delay_ps, 2.2 * delay_ps)));
            };
            let unit_cin_ff = network.pins_of(net)[pin].unit_cin_ff;
            let (unit_kohm, parasitic_ps) = (
                gate.g * technology.tau_ps() / unit_cin_ff,
                network.links[net].parasitic_ps + network.pins_of(net)[pin].extra_ps,
            );
            let link = super::Link { unit_kohm, unit_cin_ff, parasitic_ps, ..network.links[net] };
            let loading = Loading::new(&link, sizes[net], loads_ff[net], loads_ff[net] - network.output_ff[net]);
            for edge in Edge::BOTH {
                let terms =
                    Terms::new(&loading, Signal { edge, slew_ps: slews_ps[edge], is_ramp: false }, technology.tau_ps());
                let result = terms.weighted(
                    &gate.edges[edge],
                    &fit.shared[edge],
                    readers[net].map(|reader| &reader.edges[edge.inverted()]),
                );
                found(edge, edge.inverted(), result);
                if gate.gate == Topology::Xor {
                    found(edge.inverted(), edge.inverted(), result);
                }
            }
        })
    }

    /// `arcs_of` is given a net, a pin and the slews there, and reports each arc's edges, delay and slew.
    fn new(network: &'a Network, arcs_of: impl Fn(usize, Option<usize>, Edges<f64>, &mut Found)) -> Self {
        let count = network.len();
        let (mut arcs, mut slews_ps, mut arrivals_ps, mut remaining_ps) =
            (Vec::new(), vec![Edges::default(); count], vec![NEVER; count], vec![NEVER; count]);
        for net in 0..count {
            let pins = network.pins_of(net);
            for (pin, read) in
                (0..pins.len().max(1)).map(|index| (pins.get(index).map(|_| index), pins.get(index).map(|pin| pin.net)))
            {
                let (starts_ps, slews_in_ps) =
                    read.map_or_else(Default::default, |read| (arrivals_ps[read], slews_ps[read]));
                arcs_of(net, pin, slews_in_ps, &mut |from, to, (delay_ps, slew_ps)| {
                    arcs.push(Arc { net, pin, from, to, delay_ps });
                    arrivals_ps[net][to] = arrivals_ps[net][to].max(starts_ps[from] + delay_ps);
                    slews_ps[net][to] = slew_ps.max(slews_ps[net][to]);
                });
            }
        }
        network.ends.iter().for_each(|&end| remaining_ps[end] = Edges::default());
        for (arc, read) in arcs.iter().rev().filter_map(|arc| Some((arc, network.pins_of(arc.net)[arc.pin?].net))) {
            remaining_ps[read][arc.from] =
                remaining_ps[read][arc.from].max(arc.delay_ps + remaining_ps[arc.net][arc.to]);
        }
        Self {
            network,
            delay_ps: network.ends.iter().map(|&end| arrivals_ps[end].most()).fold(0.0, f64::max),
            arcs,
            arrivals_ps,
            remaining_ps,
        }
    }

    pub fn arrival_ps(&self, net: usize) -> f64 {
        self.arrivals_ps[net].most()
    }

    fn longest_through(&self, net: usize) -> Edges<f64> {
        Edges::new(|edge| self.arrivals_ps[net][edge] + self.remaining_ps[net][edge])
    }

    /// Against the circuit's own delay. Infinite for a net that reaches no output.
    pub fn slack_ps(&self, net: usize) -> f64 {
        (self.delay_ps - self.longest_through(net).most()).max(0.0)
    }

    /// The outputs' nets, latest first.
    pub fn worst_ends(&self) -> Vec<usize> {
        let mut ends = self.network.ends.clone();
        ends.sort_by(|&a, &b| self.arrival_ps(b).total_cmp(&self.arrival_ps(a)));
        ends
    }

    pub fn critical_route(&self) -> Route {
        self.route_to(self.worst_ends()[0])
    }

    /// The longest path that ends at a net.
    pub fn route_to(&self, net: usize) -> Route {
        self.back_from(net, later(self.arrivals_ps[net]))
    }

    /// The longest path through a net.
    pub fn route_through(&self, mut net: usize) -> Route {
        let mut edge = later(self.longest_through(net));
        let mut route = self.back_from(net, edge);
        for arc in &self.arcs {
            let is_next = arc.from == edge && arc.pin.is_some_and(|pin| self.network.pins_of(arc.net)[pin].net == net);
            if is_next
                && self.remaining_ps[net][edge].is_finite()
                && arc.delay_ps + self.remaining_ps[arc.net][arc.to] == self.remaining_ps[net][edge]
            {
                (net, edge) = (arc.net, arc.to);
                route.push((net, arc.pin));
            }
        }
        route
    }

    fn back_from(&self, net: usize, edge: Edge) -> Route {
        let (mut route, mut at) = (Vec::new(), Some((net, edge)));
        while let Some((net, edge)) = at {
            let read = |arc: &Arc| arc.pin.map(|pin| (self.network.pins_of(net)[pin].net, arc.from));
            let end_ps = |arc: &&Arc| read(arc).map_or(0.0, |(read, edge)| self.arrivals_ps[read][edge]) + arc.delay_ps;
            let own =
                self.arcs[self.arcs.partition_point(|arc| arc.net < net)..].iter().take_while(|arc| arc.net == net);
            let latest = own.filter(|arc| arc.to == edge).max_by(|a, b| end_ps(a).total_cmp(&end_ps(b)));
            route.push((net, latest.and_then(|arc| arc.pin)));
            at = latest.and_then(read);
        }
        route.reverse();
        route
    }
}

type Found<'f> = dyn FnMut(Edge, Edge, (f64, f64)) + 'f;

fn later(times_ps: Edges<f64>) -> Edge {
    if times_ps.rise >= times_ps.fall { Edge::Rise } else { Edge::Fall }
}

fn plain_arc(network: &Network, net: usize, pin: Option<usize>, sizes: &[f64], loads_ff: &[f64], found: &mut Found) {
    let delay_ps = network.links[net].delay_ps(sizes[net], loads_ff[net])
        + pin.map_or(0.0, |pin| network.pins_of(net)[pin].extra_ps);
    Edge::BOTH.into_iter().for_each(|edge| found(edge, edge, (delay_ps, 0.0)));
}
