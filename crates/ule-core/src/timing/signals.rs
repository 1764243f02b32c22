//! What is known of one net's switching, and how a gate passes that on.

use super::clocking::MAX_DOMAINS;
use crate::delay::Model;
use crate::delay::arc::{Arc, Slews};
use crate::delay::ceff::Excess;
use crate::delay::load::Load;
use crate::delay::pin::GatePin;
use crate::model::Technology;
use crate::model::fit::{Edge, Edges};

/// The arrival of an edge that never comes.
pub(super) const NEVER: f64 = f64::NEG_INFINITY;
pub(super) const NEITHER_EDGE: Edges<f64> = Edges { rise: NEVER, fall: NEVER };
/// A time that moves by less than this share is not followed further. It is far above rounding, and
/// far below any gain that a search looks for.
const UNMOVED: f64 = 1e-9;

/// At one tap of a net.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Signals {
    /// The latest arrival of each edge, for each domain. A domain is a set of starts that are timed
    /// together: in a circuit, the ports or the registers of one clock edge; on a path, one edge of
    /// its input.
    pub arrivals_ps: [Edges<f64>; MAX_DOMAINS],
    pub slews: Slews,
    /// How far the net is past its cells' limits.
    pub excess: Excess,
}

impl Signals {
    pub(super) fn never() -> Self {
        Self {
            arrivals_ps: [NEITHER_EDGE; MAX_DOMAINS],
            slews: Slews::default(),
            excess: Excess::default(),
        }
    }

    /// Both edges, in one domain.
    pub(super) fn starting(domain: usize, arrival_ps: f64, slew_ps: f64) -> Self {
        let mut signals = Self::never();
        signals.arrivals_ps[domain] = Edges::new(|_| arrival_ps);
        signals.slews.times_ps = Edges::new(|_| slew_ps);
        signals
    }

    /// Whether the gates that read it must be timed again.
    pub(super) fn has_moved_from(&self, old: &Self, domains: usize) -> bool {
        let is_same = |a: f64, b: f64| a == b || (a - b).abs() <= UNMOVED * a.abs().min(b.abs());
        let are_same =
            |a: &Edges<f64>, b: &Edges<f64>| is_same(a.rise, b.rise) && is_same(a.fall, b.fall);
        !(self.slews.thresholds == old.slews.thresholds
            && are_same(&self.slews.times_ps, &old.slews.times_ps)
            && self
                .arrivals_ps
                .iter()
                .zip(&old.arrivals_ps)
                .take(domains)
                .all(|(a, b)| are_same(a, b)))
    }

    /// Takes in what another pin of the same gate brings. Arrivals within `doubt_ps` may be in
    /// either order.
    pub(super) fn merge(&mut self, other: &Self, domains: usize, doubt_ps: f64) {
        for (merged, other) in self.arrivals_ps.iter_mut().zip(&other.arrivals_ps).take(domains) {
            *merged = Edges::new(|edge| soft_max(merged[edge], other[edge], doubt_ps));
        }
        self.slews.times_ps =
            Edges::new(|edge| self.slews.times_ps[edge].max(other.slews.times_ps[edge]));
        self.excess = self.excess.worst(other.excess);
    }
}

/// The later of two times, with its corner rounded where they are within `width` of each other.
fn soft_max(a: f64, b: f64, width: f64) -> f64 {
    let overlap = width - (a - b).abs();
    a.max(b) + if overlap > 0.0 { overlap * overlap / (4.0 * width) } else { 0.0 }
}

/// From one pin of a gate to one tap of its net, with all that its arcs depend on.
#[derive(Clone, Copy)]
pub(super) struct Passage<'a> {
    pub model: Model,
    pub technology: &'a Technology,
    pub pin: &'a GatePin,
    pub size: f64,
    pub load: &'a Load,
    pub input: &'a Signals,
}

impl<'a> Passage<'a> {
    pub fn arcs(self) -> impl Iterator<Item = Arc<'a>> {
        const PAIRS: [(Edge, Edge); 4] = [
            (Edge::Rise, Edge::Rise),
            (Edge::Rise, Edge::Fall),
            (Edge::Fall, Edge::Rise),
            (Edge::Fall, Edge::Fall),
        ];
        let Self { model, technology, pin, size, load, input } = self;
        let pairs = PAIRS.into_iter().filter(move |&(from, to)| model.has_arc(pin, from, to));
        pairs.map(move |(from, to)| Arc {
            technology,
            pin,
            size,
            load,
            slews: &input.slews,
            from,
            to,
        })
    }

    /// The signals at the tap, if only this pin switched. Every arrival is carried here.
    pub fn output(self, domains: usize) -> Signals {
        let mut output = Signals::never();
        output.slews.thresholds = self.pin.cell.as_ref().map(|cell| cell.thresholds());
        for arc in self.arcs() {
            let result = self.model.delay(&arc);
            for (ends_ps, starts_ps) in
                output.arrivals_ps.iter_mut().zip(&self.input.arrivals_ps).take(domains)
            {
                ends_ps[arc.to] = ends_ps[arc.to].max(starts_ps[arc.from] + result.delay_ps);
            }
            output.slews.times_ps[arc.to] = output.slews.times_ps[arc.to].max(result.slew_ps);
            output.excess = output.excess.worst(result.excess);
        }
        output
    }
}
