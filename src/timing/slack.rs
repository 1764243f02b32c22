//! A timed circuit's worst paths, and how much later each net could switch. Paths are structural, so some are false.

use super::circuit::TimedCircuit;
use super::clocking::share_of_period;
use super::graph::{Graph, PinId};
use super::signals::{NEITHER_EDGE, NEVER};
use crate::delay::network::Route;
use crate::model::NetId;
use crate::model::fit::{Edge, Edges};

/// The path with the least slack among those that end at a net.
#[derive(Debug, Clone, Copy)]
pub(crate) struct End {
    pub net: NetId,
    pub delay_ps: f64,
    pub slack_ps: f64,
    /// It runs between opposite edges of the clock.
    pub is_half_cycle: bool,
    /// That launches it.
    domain: usize,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Times {
    /// The longest path.
    pub delay_ps: f64,
    /// The shortest clock period, against which slack is counted. It is the delay, unless a path has half a cycle.
    pub period_ps: f64,
}

/// A pin's arcs: the edge at the pin, the edge at the far end, and the delay between them.
fn arc_delays(graph: &Graph, pin: PinId) -> impl Iterator<Item = (Edge, Edge, f64)> {
    graph.arcs(pin).map(|arc| (arc.from, arc.to, graph.model().delay(&arc).delay_ps))
}

impl TimedCircuit {
    fn arrivals_ps(&self, net: NetId, domain: usize) -> Edges<f64> {
        self.graph.signals(net).arrivals_ps[domain]
    }

    /// From the clock edge that launches it.
    pub fn arrival_ps(&self, net: NetId) -> f64 {
        self.clocking.domains().map(|domain| self.arrivals_ps(net, domain).most()).fold(NEVER, f64::max)
    }

    /// The share of a period that a path between two domains has.
    fn share(&self, launch: usize, capture: usize) -> f64 {
        share_of_period(self.clocking.edges[launch], self.clocking.edges[capture])
    }

    pub fn times(&self) -> Times {
        let mut times = Times { delay_ps: 0.0, period_ps: 0.0 };
        for launch in self.clocking.domains() {
            for &(net, capture) in &self.clocking.captures {
                let delay_ps = self.arrivals_ps(net, launch).most();
                times.delay_ps = times.delay_ps.max(delay_ps);
                times.period_ps = times.period_ps.max(delay_ps / self.share(launch, capture));
            }
        }
        times
    }

    fn ends(&self) -> impl Iterator<Item = End> {
        let period_ps = self.times().period_ps;
        self.clocking.domains().flat_map(move |domain| {
            self.clocking.captures.iter().map(move |&(net, capture)| {
                let share = self.share(domain, capture);
                let delay_ps = self.arrivals_ps(net, domain).most();
                End { net, delay_ps, slack_ps: period_ps * share - delay_ps, is_half_cycle: share < 1.0, domain }
            })
        })
    }

    /// Each end's net once, least slack first.
    pub fn worst_ends(&self) -> Vec<End> {
        let mut ends: Vec<_> = self.ends().collect();
        ends.sort_by(by_slack);
        let mut is_listed = vec![false; self.graph.nets().len()];
        ends.retain(|end| !std::mem::replace(&mut is_listed[end.net], true));
        ends
    }

    pub fn critical_route(&self) -> Route {
        self.ends().min_by(by_slack).map(|end| self.route_to(end)).unwrap_or_default()
    }

    pub fn route_to(&self, end: End) -> Route {
        self.route_back(end.domain, end.net, self.arrivals_ps(end.net, end.domain).later())
    }

    /// The pin that makes one edge at a net latest, and the edge at that pin.
    fn latest_input(&self, domain: usize, net: NetId, edge: Edge) -> Option<(PinId, NetId, Edge)> {
        let mut latest = None;
        let mut latest_ps = NEVER;
        for pin in self.graph.pins(net) {
            let from_net = self.graph.net_at(pin)?;
            for (from, _, delay_ps) in arc_delays(&self.graph, pin).filter(|(_, to, _)| *to == edge) {
                let arrival_ps = self.arrivals_ps(from_net, domain)[from] + delay_ps;
                if arrival_ps >= latest_ps {
                    latest = Some((pin, from_net, from));
                    latest_ps = arrival_ps;
                }
            }
        }
        latest
    }

    fn route_back(&self, domain: usize, mut net: NetId, mut edge: Edge) -> Route {
        let mut route = Route::new();
        while let Some((pin, from_net, from)) = self.latest_input(domain, net, edge) {
            route.push((net, Some(pin.place)));
            (net, edge) = (from_net, from);
        }
        route.push((net, None));
        route.reverse();
        route
    }
}

fn by_slack(a: &End, b: &End) -> std::cmp::Ordering {
    a.slack_ps.total_cmp(&b.slack_ps).then(a.net.cmp(&b.net))
}

/// The slack at every net, from one pass back through the graph.
pub(crate) struct Slacks<'a> {
    pub timed: &'a TimedCircuit,
    pub times: Times,
    /// By domain and net: the longest way on to an end, with the part of the period that this end does not give it.
    /// It is −∞ if there is no way on.
    remaining_ps: Vec<Vec<Edges<f64>>>,
}

impl<'a> Slacks<'a> {
    pub fn new(timed: &'a TimedCircuit) -> Self {
        let TimedCircuit { graph, clocking } = timed;
        let times = timed.times();
        let mut remaining_ps = vec![vec![NEITHER_EDGE; graph.nets().len()]; clocking.domains().len()];
        for (domain, remaining_ps) in remaining_ps.iter_mut().enumerate() {
            for &(net, capture) in &clocking.captures {
                let withheld_ps = times.period_ps * (1.0 - timed.share(domain, capture));
                remaining_ps[net] = Edges::new(|edge| remaining_ps[net][edge].max(withheld_ps));
            }
        }
        for pin in graph.nets().rev().flat_map(|net| graph.pins(net)) {
            let Some(from_net) = graph.net_at(pin) else { continue };
            for (from, to, delay_ps) in arc_delays(graph, pin) {
                for remaining_ps in &mut remaining_ps {
                    let onward_ps = delay_ps + remaining_ps[pin.gate][to];
                    remaining_ps[from_net][from] = remaining_ps[from_net][from].max(onward_ps);
                }
            }
        }
        Self { timed, times, remaining_ps }
    }

    fn longest_through_ps(&self, net: NetId, domain: usize) -> Edges<f64> {
        Edges::new(|edge| self.timed.arrivals_ps(net, domain)[edge] + self.remaining_ps[domain][net][edge])
    }

    /// Of the domains that reach a net, the one that leaves it least slack.
    fn tightest_domain(&self, net: NetId) -> usize {
        let longest_ps = |domain: &usize| self.longest_through_ps(net, *domain).most();
        let reaches = |&domain: &usize| self.timed.arrivals_ps(net, domain).most().is_finite();
        self.timed
            .clocking
            .domains()
            .filter(reaches)
            .max_by(|a, b| longest_ps(a).total_cmp(&longest_ps(b)))
            .unwrap_or(0)
    }

    /// Infinite for a net that reaches no end. On the critical path it is zero, give or take rounding.
    pub fn slack_ps(&self, net: NetId) -> f64 {
        self.times.period_ps - self.longest_through_ps(net, self.tightest_domain(net)).most()
    }

    /// The reader by which one edge at a net has its longest way on, and the edge that it makes.
    fn next_on_longest(&self, domain: usize, net: NetId, edge: Edge) -> Option<(PinId, Edge)> {
        let remaining_ps = &self.remaining_ps[domain];
        let longest_ps = Some(remaining_ps[net][edge]).filter(|time_ps| time_ps.is_finite())?;
        self.timed.graph.readers(net).iter().find_map(|&pin| {
            let is_longest = |&(from, to, delay_ps): &(Edge, Edge, f64)| {
                from == edge && delay_ps + remaining_ps[pin.gate][to] == longest_ps
            };
            arc_delays(&self.timed.graph, pin).find(is_longest).map(|(_, to, _)| (pin, to))
        })
    }

    /// The path through a net that has the least slack.
    pub fn route_through(&self, mut net: NetId) -> Route {
        let domain = self.tightest_domain(net);
        let mut edge = self.longest_through_ps(net, domain).later();
        let mut route = self.timed.route_back(domain, net, edge);
        while let Some((pin, to)) = self.next_on_longest(domain, net, edge) {
            route.push((pin.gate, Some(pin.place)));
            (net, edge) = (pin.gate, to);
        }
        route
    }
}
