//! A circuit as bare numbers, under the ULE model. An input is a pinned driver with no pins of its
//! own.

use super::forked_net::{BUDGET_TAP, ForkedNet, PLAIN_TAP};
use super::{Chain, Link};
use crate::model::circuit::{Circuit, Drive, Node};
use crate::model::limits::POSITIVE;
use crate::model::{Gate, NetId, PinnedSize, Stage, Technology};
use std::collections::{BTreeMap, HashMap};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pin {
    pub net: NetId,
    /// Where on that net it is.
    pub tap: usize,
    pub unit_cin_ff: f64,
    /// What this pin's parasitic delay has over the gate's own.
    pub extra_ps: f64,
}

/// Everything is by net, and a net comes after those that its driver reads.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    pub links: Vec<Link>,
    pub unit_areas: Vec<f64>,
    pub pins: Vec<Pin>,
    /// Where each driver's pins start, and then where the last one's end.
    starts: Vec<usize>,
    /// Each output's net, once, and the loads that outputs put on each net.
    pub ends: Vec<NetId>,
    pub output_ff: Vec<f64>,
    pub forks: BTreeMap<NetId, ForkedNet>,
    pub tap_count: usize,
    /// With each gate that draws on it, and what that draws at size 1.
    pub budget_ff: Option<f64>,
    pub budget_shares: Vec<(NetId, f64)>,
}

/// The nets from an input to an output, each with the pin of its driver that the path enters by.
pub type Route = Vec<(NetId, Option<usize>)>;

pub fn driver_stage(size: f64) -> Stage {
    Stage { pinned: Some(PinnedSize::Size(size)), ..Stage::new(Gate::input_driver()) }
}

impl Network {
    pub fn new(circuit: &Circuit) -> Self {
        let technology = &circuit.technology;
        let inputs = circuit.inputs.len();
        let mut network = Self {
            links: circuit
                .inputs
                .iter()
                .map(|input| Link::new(&driver_stage(input.driver_size()), technology))
                .collect(),
            unit_areas: vec![0.0; inputs],
            pins: Vec::new(),
            starts: vec![0; inputs + 1],
            ends: circuit.outputs.iter().map(|output| output.net).collect(),
            output_ff: vec![0.0; circuit.nets().len()],
            forks: BTreeMap::new(),
            tap_count: BUDGET_TAP + 1,
            budget_ff: circuit.budget_ff,
            budget_shares: circuit.budget_shares(),
        };
        // A cell with several outputs is a gate for each, and they share its pins and its area.
        let mut outputs_of = HashMap::new();
        for instance in circuit.gates.iter().filter_map(Node::instance) {
            *outputs_of.entry(instance).or_insert(0.0) += 1.0;
        }
        for gate in &circuit.gates {
            network.add_gate(
                gate,
                gate.instance().map_or(1.0, |instance| 1.0 / outputs_of[instance]),
                technology,
            );
        }
        for output in &circuit.outputs {
            network.output_ff[output.net] += output.load_ff;
        }
        network.ends.sort_unstable();
        network.ends.dedup();
        network.add_forks(circuit);
        network.add_ideal_inputs(circuit);
        network
    }

    fn add_forks(&mut self, circuit: &Circuit) {
        self.forks = circuit
            .numbered_gates()
            .filter_map(|(net, gate)| Some((net, ForkedNet::new(circuit, net, &gate.stage)?)))
            .collect();
        if self.forks.is_empty() {
            return;
        }
        for (sink, gate) in circuit.numbered_gates() {
            let pins = self.pin_range(sink);
            for pin in &mut self.pins[pins] {
                let Some(fork) = self.forks.get_mut(&pin.net) else { continue };
                pin.tap = fork.tap_at(circuit.point_of_sink(pin.net, gate.name()));
                fork.sinks.push((sink, pin.tap, pin.unit_cin_ff));
            }
        }
        for (&net, fork) in &mut self.forks {
            if fork.taps.is_empty() {
                fork.tap_at(None);
            }
            fork.output_ff = self.output_ff[net];
            fork.first_tap = self.tap_count;
            self.tap_count += fork.taps.len();
            self.links[net] = Link {
                wire_kohm: 0.0,
                wire_ff: fork.tree.total_ff(),
                near_ff: 0.0,
                far_ff: 0.0,
                ..self.links[net]
            };
        }
        for pin in &mut self.pins {
            pin.tap += self.forks.get(&pin.net).map_or(0, |fork| fork.first_tap);
        }
    }

    fn add_ideal_inputs(&mut self, circuit: &Circuit) {
        if !circuit.inputs.iter().any(|input| input.is_ideal()) {
            return;
        }
        for pin in
            self.pins.iter_mut().filter(|pin| circuit.drive(pin.net) == Some(Drive::Budgeted))
        {
            pin.tap = BUDGET_TAP;
        }
        let sizes = circuit.sizes();
        for (net, _) in
            circuit.numbered_gates().filter(|(_, gate)| circuit.reads_only_ideal_inputs(gate))
        {
            self.links[net].min_size = sizes[net];
            self.links[net].max_size = sizes[net];
        }
    }

    /// The tap at which a net's outputs are.
    pub(crate) fn end_tap(&self, net: NetId) -> usize {
        self.forks.get(&net).map_or(PLAIN_TAP, |fork| fork.first_tap)
    }

    /// For each tap: the delay of the forked wire on the way to it.
    pub(crate) fn tap_delays_ps(&self, sizes: &[f64]) -> Vec<f64> {
        let mut delays_ps = vec![0.0; self.tap_count];
        for fork in self.forks.values() {
            fork.set_delays(sizes, &mut delays_ps);
        }
        delays_ps
    }

    /// `share` is the part of its cell that this gate stands for.
    fn add_gate(&mut self, gate: &Node<NetId>, share: f64, technology: &Technology) {
        let link = Link::new(&gate.stage, technology);
        let cell_size = gate.stage.cell_size(technology);
        for (input, &net) in gate.inputs.iter().enumerate() {
            let (entered, position) = gate.gate_from(input);
            let (effort, by_effort_ff) = technology.input(&entered, position);
            let of_cell_ff = entered
                .cell()
                .zip(cell_size)
                .map(|(cell_arc, size)| share * cell_arc.cell().cin_ff.mean() / size);
            let extra_ps = effort.p * technology.tau_ps() - link.parasitic_ps;
            self.pins.push(Pin {
                net,
                tap: PLAIN_TAP,
                unit_cin_ff: of_cell_ff.unwrap_or(by_effort_ff),
                extra_ps,
            });
        }
        let others_area: f64 = gate.other_drivers().map(|other| other.cell().area).sum();
        self.unit_areas.push(match gate.stage.gate.cell().zip(cell_size) {
            Some((cell, size)) => (share * cell.cell().area + others_area) / size,
            None => technology.unit_area(&gate.stage.gate),
        });
        self.links.push(link);
        self.starts.push(self.pins.len());
    }

    pub fn nets(&self) -> impl DoubleEndedIterator<Item = NetId> + use<> {
        NetId::all(self.net_count())
    }

    pub fn net_count(&self) -> usize {
        self.links.len()
    }

    pub fn pin_range(&self, net: NetId) -> std::ops::Range<usize> {
        self.starts[net]..self.starts[net.number() + 1]
    }

    pub fn pins_of(&self, net: NetId) -> &[Pin] {
        &self.pins[self.pin_range(net)]
    }

    pub fn area(&self, sizes: &[f64]) -> f64 {
        self.unit_areas.iter().zip(sizes).map(|(area, size)| area * size).sum()
    }

    /// What each net's sinks and outputs put on it: a path's C_next.
    pub fn loads_ff(&self, sizes: &[f64]) -> Vec<f64> {
        let mut loads_ff = self.output_ff.clone();
        for net in self.nets() {
            for pin in self.pins_of(net) {
                loads_ff[pin.net] += pin.unit_cin_ff * sizes[net];
            }
        }
        loads_ff
    }

    /// When the last of a gate's inputs has arrived.
    pub(crate) fn ready_ps(&self, net: NetId, arrivals_ps: &[f64], taps_ps: &[f64]) -> f64 {
        self.pins_of(net)
            .iter()
            .map(|pin| arrivals_ps[pin.net] + taps_ps[pin.tap] + pin.extra_ps)
            .reduce(f64::max)
            .unwrap_or(0.0)
    }

    /// A forked net's is at its gate.
    pub(crate) fn arrivals_ps(&self, sizes: &[f64], taps_ps: &[f64]) -> Vec<f64> {
        let loads_ff = self.loads_ff(sizes);
        let mut arrivals_ps = vec![0.0; self.net_count()];
        for net in self.nets() {
            arrivals_ps[net] = self.ready_ps(net, &arrivals_ps, taps_ps)
                + self.links[net].delay_ps(sizes[net], loads_ff[net]);
        }
        arrivals_ps
    }

    pub(crate) fn latest_ps(&self, arrivals_ps: &[f64], taps_ps: &[f64]) -> f64 {
        self.ends
            .iter()
            .map(|&end| arrivals_ps[end] + taps_ps[self.end_tap(end)])
            .fold(0.0, f64::max)
    }

    pub fn delay_ps(&self, sizes: &[f64]) -> f64 {
        let taps_ps = self.tap_delays_ps(sizes);
        self.latest_ps(&self.arrivals_ps(sizes, &taps_ps), &taps_ps)
    }

    /// For each net of a route: the load that is off it, and how many times the route's next pin
    /// the next gate puts on it.
    pub fn side_loads(&self, route: &Route, sizes: &[f64]) -> Vec<(f64, f64)> {
        let loads_ff = self.loads_ff(sizes);
        let of = |(index, &(net, _)): (usize, &(NetId, Option<usize>))| match route.get(index + 1) {
            Some(&(next, Some(pin))) => {
                let unit_ff: f64 = self
                    .pins_of(next)
                    .iter()
                    .filter(|pin| pin.net == net)
                    .map(|pin| pin.unit_cin_ff)
                    .sum();
                (
                    (loads_ff[net] - unit_ff * sizes[next]).max(0.0),
                    unit_ff / self.pins_of(next)[pin].unit_cin_ff,
                )
            }
            _ => (loads_ff[net], 1.0),
        };
        route.iter().enumerate().map(of).collect()
    }

    /// A route as a path, with the gates off it as fixed loads. A gate that draws on the budget
    /// keeps its size.
    pub fn chain(&self, route: &Route, sizes: &[f64]) -> Chain {
        let side_loads = self.side_loads(route, sizes);
        let link = |index: usize| {
            let (net, pin) = route[index];
            let (side_ff, copies) = side_loads[index];
            let mut link = self.links[net];
            link.unit_cin_ff =
                pin.map_or(link.unit_cin_ff, |pin| self.pins_of(net)[pin].unit_cin_ff);
            if pin.is_none() || self.pins_of(net).iter().any(|input| input.tap == BUDGET_TAP) {
                link.min_size = sizes[net];
                link.max_size = sizes[net];
            }
            link = match self.forks.get(&net) {
                Some(fork) => {
                    let next = route.get(index + 1).map(|&(next, _)| next);
                    let tap = fork
                        .sinks
                        .iter()
                        .find(|(gate, ..)| Some(*gate) == next)
                        .map_or(0, |&(_, tap, _)| tap);
                    link.with_tree(&fork.loaded(sizes, next), fork.taps[tap])
                }
                None => Link { far_ff: link.end_ff(side_ff), ..link },
            };
            Link { branching: link.branching * copies, ..link }
        };
        // The last net's load is in its link, so this one is as small as a load may be.
        Chain { links: (0..route.len()).map(link).collect(), load_ff: POSITIVE.least }
    }
}
