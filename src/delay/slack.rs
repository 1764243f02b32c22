//! Static timing: arrival and slack at each net of a circuit, for both edges. Paths are structural, so some are false.

use super::cell_arcs::{CellArcs, Found};
use super::clocking::{Clocking, share_of_period};
use super::network::{Network, Route};
use super::timing::Model;
use super::xle_arcs::XleArcs;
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

/// The paths that one edge of the clock launches.
struct Launch {
    edge: Edge,
    /// From that edge.
    arrivals_ps: Vec<Edges<f64>>,
    /// The longest way on from each net to an end, with the part of the period that this end does not give it.
    /// It is −∞ if there is no way on.
    remaining_ps: Vec<Edges<f64>>,
}

impl Launch {
    fn longest_through(&self, net: usize) -> Edges<f64> {
        Edges::new(|edge| self.arrivals_ps[net][edge] + self.remaining_ps[net][edge])
    }
}

/// The path with the least slack among those that end at a net.
#[derive(Debug, Clone, Copy)]
pub(crate) struct End {
    pub net: usize,
    pub delay_ps: f64,
    pub slack_ps: f64,
    /// It runs between opposite edges of the clock.
    pub is_half_cycle: bool,
    launch: usize,
}

pub(crate) struct Slacks<'a> {
    network: &'a Network,
    /// In order of net.
    arcs: Vec<Arc>,
    pub slews_ps: Vec<Edges<f64>>,
    launches: Vec<Launch>,
    /// Each end's net, and the clock edge that captures it.
    captures: Vec<(usize, Edge)>,
    /// The longest path.
    pub delay_ps: f64,
    /// The shortest clock period, against which slack is counted. It is the delay, unless a path has half a cycle.
    pub period_ps: f64,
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
        Self::new(network, None, |net, pin, _, found| {
            let extra_ps = pin.map_or(0.0, |pin| network.pins_of(net)[pin].extra_ps);
            let delay_ps = network.links[net].delay_ps(sizes[net], loads_ff[net]) + extra_ps;
            Edge::BOTH.into_iter().for_each(|edge| found(edge, edge, (delay_ps, 0.0)));
        })
    }

    /// With no `clocking`, every path has a whole period.
    pub fn by_tables(circuit: &Circuit, network: &'a Network, clocking: Option<&Clocking>) -> Self {
        let arcs = CellArcs::new(circuit, network);
        let nets: Vec<_> = (0..network.len()).map(|net| arcs.nets(circuit, net)).collect();
        Self::new(network, clocking, |net, pin, slews_ps, found| {
            arcs.each(circuit, (net, pin), &nets[net], slews_ps, found);
        })
    }

    /// By the circuit's best model.
    pub fn of(circuit: &Circuit, network: &'a Network, sizes: &[f64]) -> Self {
        match best_model(circuit) {
            Model::Tables => Self::by_tables(circuit, network, Some(&Clocking::new(circuit))),
            Model::Xle => {
                let arcs = XleArcs::new(circuit, network, sizes);
                Self::new(network, None, |net, pin, slews_ps, found| arcs.each(net, pin, slews_ps, found))
            }
            _ => Self::by_ule(network, sizes),
        }
    }

    /// `arcs_of` is given a net, a pin and the slews there.
    fn new(
        network: &'a Network,
        clocking: Option<&Clocking>,
        arcs_of: impl Fn(usize, Option<usize>, Edges<f64>, &mut Found),
    ) -> Self {
        let mut arcs = Vec::new();
        let mut slews_ps = vec![Edges::<f64>::default(); network.len()];
        for net in 0..network.len() {
            for (pin, read) in network.ways_into(net) {
                let slews_in_ps = read.map_or_else(Edges::default, |read| slews_ps[read]);
                arcs_of(net, pin, slews_in_ps, &mut |from, to, (delay_ps, slew_ps)| {
                    arcs.push(Arc { net, pin, from, to, delay_ps });
                    slews_ps[net][to] = slew_ps.max(slews_ps[net][to]);
                });
            }
        }
        let captures = match clocking {
            Some(clocking) => clocking.captures.iter().map(|&(net, domain)| (net, clocking.edges[domain])).collect(),
            None => network.ends.iter().map(|&net| (net, Edge::Rise)).collect(),
        };
        let mut slacks =
            Self { network, arcs, slews_ps, launches: Vec::new(), captures, delay_ps: 0.0, period_ps: 0.0 };
        let edge_of = |net: usize| clocking.map_or(Edge::Rise, |clocking| clocking.edges[clocking.launches[net]]);
        for edge in Edge::BOTH {
            if edge == Edge::Rise || clocking.is_some_and(|clocking| clocking.edges.contains(&edge)) {
                slacks.walk_forward(edge, |net| edge_of(net) == edge);
            }
        }
        (0..slacks.launches.len()).for_each(|launch| slacks.walk_back(launch));
        slacks
    }

    fn read_by(&self, arc: &Arc) -> Option<usize> {
        arc.pin.map(|pin| self.network.pins_of(arc.net)[pin].net)
    }

    fn walk_forward(&mut self, edge: Edge, is_launched: impl Fn(usize) -> bool) {
        let mut arrivals_ps = vec![NEVER; self.network.len()];
        for arc in &self.arcs {
            let start_ps = match self.read_by(arc) {
                Some(read) => arrivals_ps[read][arc.from],
                None if is_launched(arc.net) => 0.0,
                None => continue,
            };
            arrivals_ps[arc.net][arc.to] = arrivals_ps[arc.net][arc.to].max(start_ps + arc.delay_ps);
        }
        for &(net, capture) in &self.captures {
            self.delay_ps = self.delay_ps.max(arrivals_ps[net].most());
            self.period_ps = self.period_ps.max(arrivals_ps[net].most() / share_of_period(edge, capture));
        }
        self.launches.push(Launch { edge, arrivals_ps, remaining_ps: Vec::new() });
    }

    /// The part of the period that a path from this launch to this capture does not have.
    fn withheld_ps(&self, launch: usize, capture: Edge) -> f64 {
        self.period_ps * (1.0 - share_of_period(self.launches[launch].edge, capture))
    }

    fn walk_back(&mut self, launch: usize) {
        let mut remaining_ps = vec![NEVER; self.network.len()];
        for &(net, capture) in &self.captures {
            remaining_ps[net] = Edges::new(|edge| remaining_ps[net][edge].max(self.withheld_ps(launch, capture)));
        }
        for arc in self.arcs.iter().rev() {
            if let Some(read) = self.read_by(arc) {
                let onward_ps = arc.delay_ps + remaining_ps[arc.net][arc.to];
                remaining_ps[read][arc.from] = remaining_ps[read][arc.from].max(onward_ps);
            }
        }
        self.launches[launch].remaining_ps = remaining_ps;
    }

    /// From the clock edge that launches it.
    pub fn arrival_ps(&self, net: usize) -> f64 {
        self.launches.iter().map(|launch| launch.arrivals_ps[net].most()).fold(f64::NEG_INFINITY, f64::max)
    }

    fn tightest_launch(&self, net: usize) -> &Launch {
        let longest_ps = |launch: &&Launch| launch.longest_through(net).most();
        let reaching = self.launches.iter().filter(|launch| launch.arrivals_ps[net].most().is_finite());
        reaching.max_by(|a, b| longest_ps(a).total_cmp(&longest_ps(b))).unwrap_or(&self.launches[0])
    }

    /// Infinite for a net that reaches no end. On the critical path it is zero, give or take rounding.
    pub fn slack_ps(&self, net: usize) -> f64 {
        self.period_ps - self.tightest_launch(net).longest_through(net).most()
    }

    /// Each end's net once, least slack first.
    pub fn worst_ends(&self) -> Vec<End> {
        let mut ends = Vec::new();
        for (launch, paths) in self.launches.iter().enumerate() {
            for &(net, capture) in &self.captures {
                let delay_ps = paths.arrivals_ps[net].most();
                let slack_ps = self.period_ps - self.withheld_ps(launch, capture) - delay_ps;
                ends.push(End { net, delay_ps, slack_ps, is_half_cycle: paths.edge != capture, launch });
            }
        }
        ends.sort_by(|a, b| a.slack_ps.total_cmp(&b.slack_ps).then(a.net.cmp(&b.net)));
        let mut is_listed = vec![false; self.network.len()];
        ends.retain(|end| !std::mem::replace(&mut is_listed[end.net], true));
        ends
    }

    pub fn critical_route(&self) -> Route {
        self.route_to(self.worst_ends()[0])
    }

    pub fn route_to(&self, end: End) -> Route {
        let launch = &self.launches[end.launch];
        self.back_from(launch, end.net, later(launch.arrivals_ps[end.net]))
    }

    /// The path through a net that has the least slack.
    pub fn route_through(&self, mut net: usize) -> Route {
        let launch = self.tightest_launch(net);
        let mut edge = later(launch.longest_through(net));
        let mut route = self.back_from(launch, net, edge);
        for arc in &self.arcs {
            let remaining_ps = launch.remaining_ps[net][edge];
            let is_next = arc.from == edge && self.read_by(arc) == Some(net) && remaining_ps.is_finite();
            if is_next && arc.delay_ps + launch.remaining_ps[arc.net][arc.to] == remaining_ps {
                (net, edge) = (arc.net, arc.to);
                route.push((net, arc.pin));
            }
        }
        route
    }

    fn back_from(&self, launch: &Launch, net: usize, edge: Edge) -> Route {
        let (mut route, mut at) = (Vec::new(), Some((net, edge)));
        while let Some((net, edge)) = at {
            let start_ps = |arc: &Arc| self.read_by(arc).map_or(0.0, |read| launch.arrivals_ps[read][arc.from]);
            let end_ps = |arc: &&Arc| start_ps(arc) + arc.delay_ps;
            let own =
                self.arcs[self.arcs.partition_point(|arc| arc.net < net)..].iter().take_while(|arc| arc.net == net);
            let latest = own.filter(|arc| arc.to == edge).max_by(|a, b| end_ps(a).total_cmp(&end_ps(b)));
            route.push((net, latest.and_then(|arc| arc.pin)));
            at = latest.and_then(|arc| Some((self.read_by(arc)?, arc.from)));
        }
        route.reverse();
        route
    }
}

fn later(times_ps: Edges<f64>) -> Edge {
    if times_ps.rise >= times_ps.fall { Edge::Rise } else { Edge::Fall }
}
