//! A circuit of cells that stays timed while its cells are changed. A change re-times only the nets that it moves.

use super::cell_arcs::CellArcs;
use super::clocking::{Clocking, MAX_DOMAINS};
use super::network::Network;
use super::wired::{Excess, Net};
use crate::model::circuit::Circuit;
use crate::model::fit::{Edge, Edges};
use std::collections::BTreeSet;

const NEVER: Edges<f64> = Edges { rise: f64::NEG_INFINITY, fall: f64::NEG_INFINITY };
/// A net that moves by less than this is not followed further.
const UNMOVED_PS: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(crate) struct TimedNet {
    pub nets: Edges<Net>,
    pub slews_ps: Edges<f64>,
    /// By the domain that launches the path.
    pub arrivals_ps: [Edges<f64>; MAX_DOMAINS],
    pub excess: Excess,
}

impl TimedNet {
    fn has_moved_from(&self, old: &Self) -> bool {
        let differ =
            |a: &Edges<f64>, b: &Edges<f64>| Edge::BOTH.iter().any(|&edge| (a[edge] - b[edge]).abs() > UNMOVED_PS);
        differ(&self.slews_ps, &old.slews_ps)
            || self.arrivals_ps.iter().zip(&old.arrivals_ps).any(|(a, b)| differ(a, b))
    }
}

/// The later of two times, with its corner rounded where they are within `width` of each other.
fn soft_max(a: f64, b: f64, width: f64) -> f64 {
    let overlap = width - (a - b).abs();
    a.max(b) + if overlap > 0.0 { overlap * overlap / (4.0 * width) } else { 0.0 }
}

pub(crate) struct CellTimer<'a> {
    pub arcs: CellArcs<'a>,
    pub clocking: Clocking,
    pub timed: Vec<TimedNet>,
    /// Arrivals at a gate's pins that are this close may be in either order, so both count. Zero is static timing.
    doubt_ps: f64,
}

/// The nets that a change re-timed, as they were before it.
pub(crate) type Before = Vec<(usize, TimedNet)>;

impl<'a> CellTimer<'a> {
    pub fn new(circuit: &Circuit, network: &'a Network) -> Self {
        Self::with_doubt(circuit, network, 0.0)
    }

    /// After many cells have been changed.
    pub fn time_anew(&mut self, circuit: &Circuit) {
        *self = Self::with_doubt(circuit, self.arcs.network, self.doubt_ps);
    }

    pub fn with_doubt(circuit: &Circuit, network: &'a Network, doubt_ps: f64) -> Self {
        let (arcs, clocking) = (CellArcs::new(circuit, network), Clocking::new(circuit));
        let mut timer = Self { arcs, clocking, timed: Vec::with_capacity(network.len()), doubt_ps };
        for net in 0..network.len() {
            let timed = timer.time(circuit, net, timer.arcs.nets(circuit, net));
            timer.timed.push(timed);
        }
        timer
    }

    fn time(&self, circuit: &Circuit, net: usize, nets: Edges<Net>) -> TimedNet {
        let mut timed =
            TimedNet { nets, slews_ps: Edges::default(), arrivals_ps: [NEVER; MAX_DOMAINS], excess: Excess::default() };
        let mut launched_ps = [NEVER; MAX_DOMAINS];
        launched_ps[self.clocking.launches[net]] = Edges::default();
        let domains = self.clocking.edges.len();
        for (pin, read) in self.arcs.network.ways_into(net) {
            let (slews_ps, starts_ps) = read.map_or((Edges::default(), &launched_ps), |read| {
                (self.timed[read].slews_ps, &self.timed[read].arrivals_ps)
            });
            let mut by_pin_ps = [NEVER; MAX_DOMAINS];
            let excess = self.arcs.each(circuit, (net, pin), &nets, slews_ps, &mut |from, to, (delay_ps, slew_ps)| {
                timed.slews_ps[to] = timed.slews_ps[to].max(slew_ps);
                for (arrivals_ps, starts_ps) in by_pin_ps.iter_mut().zip(starts_ps).take(domains) {
                    arrivals_ps[to] = arrivals_ps[to].max(starts_ps[from] + delay_ps);
                }
            });
            for (arrivals_ps, own_ps) in timed.arrivals_ps.iter_mut().zip(by_pin_ps).take(domains) {
                *arrivals_ps = Edges::new(|edge| soft_max(arrivals_ps[edge], own_ps[edge], self.doubt_ps));
            }
            timed.excess =
                Excess { load: timed.excess.load.max(excess.load), slew: timed.excess.slew.max(excess.slew) };
        }
        self.arcs.note_readers(circuit, net, timed.slews_ps, &mut timed.excess);
        timed
    }

    /// Call this once the driver of `changed` has another cell.
    pub fn update(&mut self, circuit: &Circuit, changed: usize) -> Before {
        let reloaded: BTreeSet<_> =
            self.arcs.network.pins_of(changed).iter().map(|pin| pin.net).chain([changed]).collect();
        let mut waiting = reloaded.clone();
        let mut before = Before::new();
        while let Some(net) = waiting.pop_first() {
            let old = self.timed[net];
            let nets = if reloaded.contains(&net) { self.arcs.nets(circuit, net) } else { old.nets };
            self.timed[net] = self.time(circuit, net, nets);
            if net == changed || self.timed[net].has_moved_from(&old) {
                waiting.extend(self.arcs.readers[net].iter().map(|reader| reader.net));
            }
            before.push((net, old));
        }
        before
    }

    /// Takes back an update, for a cell that has been put back.
    pub fn restore(&mut self, before: Before) {
        for (net, timed) in before {
            self.timed[net] = timed;
        }
    }
}
