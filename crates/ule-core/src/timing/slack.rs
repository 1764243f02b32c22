//! A timed circuit's worst paths, and how much later each net could switch. Paths are structural,
//! so some are false.
//!
//! This is block-based static timing, as in Hitchcock, Smith and Cheng, "Timing Analysis of
//! Computer Hardware" (IBM Journal of Research and Development, 1982).

use super::circuit::TimedCircuit;
use super::clocking::share_of_period;
use super::graph::Graph;
use super::ids::{PinId, TapId};
use super::signals::{NEITHER_EDGE, NEVER};
use crate::delay::network::Route;
use crate::model::NetId;
use crate::model::fit::{Edge, Edges};

/// Where paths end, with the one of them that has the least slack.
#[derive(Debug, Clone, Copy)]
pub struct Endpoint {
    pub net: NetId,
    pub delay_ps: f64,
    pub slack_ps: f64,
    /// It runs between opposite edges of the clock.
    pub is_half_cycle: bool,
    tap: TapId,
    /// That launches it.
    domain: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct Times {
    /// The longest path.
    pub delay_ps: f64,
    /// The shortest clock period, against which slack is counted. It is the delay, unless a path
    /// has half a cycle.
    pub period_ps: f64,
}

/// The arcs from a pin to a tap: the edge at each, and the delay between them.
fn arc_delays(graph: &Graph, pin: PinId, to: TapId) -> impl Iterator<Item = (Edge, Edge, f64)> {
    graph.passage(pin, to).arcs().map(|arc| (arc.from, arc.to, graph.model().delay(&arc).delay_ps))
}

impl TimedCircuit {
    fn arrivals_ps(&self, tap: TapId, domain: usize) -> Edges<f64> {
        self.graph.signals_at(tap).arrivals_ps[domain]
    }

    /// Each tap of a net, with each domain.
    fn taps_and_domains(&self, net: NetId) -> impl Iterator<Item = (TapId, usize)> {
        self.graph
            .taps(net)
            .flat_map(|tap| self.clocking.domains().map(move |domain| (tap, domain)))
    }

    /// At its latest tap, from the clock edge that launches it.
    pub fn arrival_ps(&self, net: NetId) -> f64 {
        self.taps_and_domains(net)
            .map(|(tap, domain)| self.arrivals_ps(tap, domain).most())
            .fold(NEVER, f64::max)
    }

    /// The share of a period that a path between two domains has.
    fn share(&self, launch: usize, capture: usize) -> f64 {
        share_of_period(self.clocking.edges[launch], self.clocking.edges[capture])
    }

    pub fn times(&self) -> Times {
        let mut times = Times { delay_ps: 0.0, period_ps: 0.0 };
        for launch in self.clocking.domains() {
            for &(tap, capture) in &self.clocking.captures {
                let delay_ps = self.arrivals_ps(tap, launch).most();
                times.delay_ps = times.delay_ps.max(delay_ps);
                times.period_ps = times.period_ps.max(delay_ps / self.share(launch, capture));
            }
        }
        times
    }

    fn endpoints(&self) -> impl Iterator<Item = Endpoint> {
        let period_ps = self.times().period_ps;
        self.clocking.domains().flat_map(move |domain| {
            self.clocking.captures.iter().map(move |&(tap, capture)| {
                let share = self.share(domain, capture);
                let delay_ps = self.arrivals_ps(tap, domain).most();
                let slack_ps = period_ps * share - delay_ps;
                Endpoint {
                    net: tap.net,
                    tap,
                    delay_ps,
                    slack_ps,
                    is_half_cycle: share < 1.0,
                    domain,
                }
            })
        })
    }

    /// Each endpoint's net once, least slack first.
    pub fn worst_endpoints(&self) -> Vec<Endpoint> {
        let mut ends: Vec<_> = self.endpoints().collect();
        ends.sort_by(by_slack);
        let mut is_listed = vec![false; self.graph.nets().len()];
        ends.retain(|end| !std::mem::replace(&mut is_listed[end.net], true));
        ends
    }

    pub fn critical_route(&self) -> Route {
        self.endpoints().min_by(by_slack).map(|end| self.route_to(end)).unwrap_or_default()
    }

    pub fn route_to(&self, end: Endpoint) -> Route {
        self.route_back(end.domain, end.tap, self.arrivals_ps(end.tap, end.domain).later())
    }

    /// The pin that makes one edge at a tap latest, the tap that it reads, and the edge there.
    fn latest_input(&self, domain: usize, tap: TapId, edge: Edge) -> Option<(PinId, TapId, Edge)> {
        let mut latest = None;
        let mut latest_ps = NEVER;
        for pin in self.graph.pins(tap.net) {
            let read = self.graph.tap_at(pin)?;
            for (from, _, delay_ps) in
                arc_delays(&self.graph, pin, tap).filter(|(_, to, _)| *to == edge)
            {
                let arrival_ps = self.arrivals_ps(read, domain)[from] + delay_ps;
                if arrival_ps >= latest_ps {
                    latest = Some((pin, read, from));
                    latest_ps = arrival_ps;
                }
            }
        }
        latest
    }

    fn route_back(&self, domain: usize, mut tap: TapId, mut edge: Edge) -> Route {
        let mut route = Route::new();
        while let Some((pin, read, from)) = self.latest_input(domain, tap, edge) {
            route.push((tap.net, Some(pin.place)));
            tap = read;
            edge = from;
        }
        route.push((tap.net, None));
        route.reverse();
        route
    }
}

fn by_slack(a: &Endpoint, b: &Endpoint) -> std::cmp::Ordering {
    a.slack_ps.total_cmp(&b.slack_ps).then(a.net.cmp(&b.net))
}

/// The slack at every net, from one pass back through the graph.
pub struct Slacks<'a> {
    pub timed: &'a TimedCircuit,
    pub times: Times,
    /// By domain and tap: the longest way on to an endpoint, with the part of the period that this
    /// endpoint does not give it. It is −∞ if there is no way on.
    remaining_ps: Vec<Vec<Edges<f64>>>,
}

impl<'a> Slacks<'a> {
    pub fn new(timed: &'a TimedCircuit) -> Self {
        let TimedCircuit { graph, clocking } = timed;
        let times = timed.times();
        let mut remaining_ps =
            vec![vec![NEITHER_EDGE; graph.tap_count()]; clocking.domains().len()];
        for (domain, remaining_ps) in remaining_ps.iter_mut().enumerate() {
            for &(tap, capture) in &clocking.captures {
                let withheld_ps = times.period_ps * (1.0 - timed.share(domain, capture));
                let at_end_ps = &mut remaining_ps[graph.number(tap)];
                *at_end_ps = Edges::new(|edge| at_end_ps[edge].max(withheld_ps));
            }
        }
        let mut slacks = Self { timed, times, remaining_ps };
        for tap in graph.nets().rev().flat_map(|net| graph.taps(net)) {
            for pin in graph.pins(tap.net) {
                slacks.carry_back(tap, pin);
            }
        }
        slacks
    }

    /// From a tap, through one pin of its driver, to the tap which that pin reads.
    fn carry_back(&mut self, tap: TapId, pin: PinId) {
        let graph = &self.timed.graph;
        let Some(read) = graph.tap_at(pin) else { return };
        for (from, to, delay_ps) in arc_delays(graph, pin, tap) {
            for remaining_ps in &mut self.remaining_ps {
                let onward_ps = delay_ps + remaining_ps[graph.number(tap)][to];
                let longest_ps = &mut remaining_ps[graph.number(read)][from];
                *longest_ps = longest_ps.max(onward_ps);
            }
        }
    }

    fn remaining_ps(&self, tap: TapId, domain: usize) -> Edges<f64> {
        self.remaining_ps[domain][self.timed.graph.number(tap)]
    }

    fn longest_through_ps(&self, (tap, domain): (TapId, usize)) -> Edges<f64> {
        Edges::new(|edge| {
            self.timed.arrivals_ps(tap, domain)[edge] + self.remaining_ps(tap, domain)[edge]
        })
    }

    /// Of a net's taps and the domains that reach them, the pair with least slack.
    fn tightest(&self, net: NetId) -> (TapId, usize) {
        let longest_ps = |pair: &(TapId, usize)| self.longest_through_ps(*pair).most();
        let is_reached = |&(tap, domain): &(TapId, usize)| {
            self.timed.arrivals_ps(tap, domain).most().is_finite()
        };
        let reached = self.timed.taps_and_domains(net).filter(is_reached);
        reached
            .max_by(|a, b| longest_ps(a).total_cmp(&longest_ps(b)))
            .unwrap_or((TapId::first(net), 0))
    }

    /// Infinite for a net that reaches no endpoint. On the critical path it is zero, give or take
    /// rounding.
    pub fn slack_ps(&self, net: NetId) -> f64 {
        self.times.period_ps - self.longest_through_ps(self.tightest(net)).most()
    }

    /// The sink by which one edge at a tap has its longest way on, the tap that it goes to, and the
    /// edge there.
    fn next_on_longest(
        &self,
        domain: usize,
        tap: TapId,
        edge: Edge,
    ) -> Option<(PinId, TapId, Edge)> {
        let graph = &self.timed.graph;
        let longest_ps =
            Some(self.remaining_ps(tap, domain)[edge]).filter(|time_ps| time_ps.is_finite())?;
        for &pin in graph.sinks(tap.net).iter().filter(|&&pin| graph.tap_at(pin) == Some(tap)) {
            for next in graph.taps(pin.gate) {
                for (from, to, delay_ps) in arc_delays(graph, pin, next) {
                    if from == edge && delay_ps + self.remaining_ps(next, domain)[to] == longest_ps
                    {
                        return Some((pin, next, to));
                    }
                }
            }
        }
        None
    }

    /// The path through a net that has the least slack.
    pub fn route_through(&self, net: NetId) -> Route {
        let (mut tap, domain) = self.tightest(net);
        let mut edge = self.longest_through_ps((tap, domain)).later();
        let mut route = self.timed.route_back(domain, tap, edge);
        while let Some((pin, next, to)) = self.next_on_longest(domain, tap, edge) {
            route.push((pin.gate, Some(pin.place)));
            tap = next;
            edge = to;
        }
        route
    }
}
