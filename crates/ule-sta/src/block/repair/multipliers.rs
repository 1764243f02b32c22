//! The Lagrange multipliers: one on each edge of each endpoint, which flows back along the arcs
//! that are critical there.
//!
//! At an optimum the multipliers into a pin sum to those out of it (Chen, Chu and Wong, 1999). Here
//! an arc stores only its share of its pin's flow, so that holds with no projection step.

use super::problem::TNS_WEIGHT;
use crate::block::ids::PinId;
use crate::block::paths::Slacks;
use crate::block::timer::Timer;
use ule_core::model::{EarlyLate, Edge, Edges};

/// The least ln λ. At e^−12 = 6·10⁻⁶ a path counts for nothing, and yet it can be back in six
/// updates of `MOST_RISE` once it is critical again.
const FLOOR: f64 = -12.0;
/// The most that ln λ rises in one update, which is 7.4 times. Without it, one bad round would undo
/// all that the earlier ones had found.
const MOST_RISE: f64 = 2.0;
/// The part of a share's logarithm that is kept from one update to the next. At 1, the worst path
/// would in the end take all the flow. Below 1, steady slacks give a softmax: a share falls by e
/// for each (1 − `DECAY`)/rate of slack.
const DECAY: f64 = 0.95;
/// The logarithm of zero, for an arc or an edge that no checked path goes through.
const UNCONSTRAINED: f64 = f64::MIN;

/// All are logarithms, and at most zero.
pub(super) struct Multipliers {
    /// By pin, for each arc to it: its share of the flow of its edge. It is empty where no edge has
    /// two arcs.
    arc_shares: Vec<Vec<f64>>,
    /// By endpoint: its multiplier in the cost's TNS term.
    tns: Vec<Edges<f64>>,
    /// By endpoint: its share of `wns`.
    wns_shares: Vec<Edges<f64>>,
    /// The multiplier of the WNS term. It falls once that is met, and then area counts for more.
    wns: f64,
}

/// ln λ after one step, for a constraint that has `spare_ps` of slack.
fn stepped(log: f64, rate: f64, spare_ps: f64) -> f64 {
    log - (rate * spare_ps).clamp(-MOST_RISE, -FLOOR)
}

fn decayed(log: f64) -> f64 {
    DECAY * log.max(FLOOR)
}

impl Multipliers {
    pub fn new(timer: &Timer) -> Self {
        let zeros = vec![Edges::default(); timer.endpoints.len()];
        Self { arc_shares: Vec::new(), tns: zeros.clone(), wns_shares: zeros, wns: 0.0 }
    }

    /// λ ← λ·exp(−rate·slack), with `rate` in 1/ps. This is entropic mirror ascent on the dual
    /// (Beck and Teboulle, "Mirror descent and nonlinear projected subgradient methods for convex
    /// optimization", Operations Research Letters, 2003). The decay and the bounds are our own.
    pub fn update(&mut self, timer: &Timer, slacks: &Slacks, target_slack_ps: f64, rate: f64) {
        self.update_arcs(timer, slacks, rate);
        self.update_endpoints(timer, slacks, target_slack_ps, rate);
    }

    /// Among the arcs to one edge of a pin, flow moves to those with the least slack.
    fn update_arcs(&mut self, timer: &Timer, slacks: &Slacks, rate: f64) {
        self.arc_shares.resize(timer.pins.len(), Vec::new());
        for (pin, timing) in timer.block().pin_ids().zip(&timer.pins) {
            let arcs = &timing.arcs;
            let shares = &mut self.arc_shares[pin];
            if arcs.len() <= 2 && arcs.windows(2).all(|pair| pair[0].to_edge != pair[1].to_edge) {
                shares.clear();
                continue;
            }
            shares.resize(arcs.len(), 0.0);
            let slacks_ps = slacks.of_arcs_ps(pin);
            for edge in Edge::BOTH {
                let rivals = || (0..slacks_ps.len()).filter(|&arc| arcs[arc].to_edge == edge);
                let least_ps = rivals().map(|arc| slacks_ps[arc]).reduce(f64::min);
                let Some(least_ps) = least_ps.filter(|slack_ps| slack_ps.is_finite()) else {
                    continue;
                };
                for arc in rivals() {
                    shares[arc] = stepped(decayed(shares[arc]), rate, slacks_ps[arc] - least_ps);
                }
                let most = rivals().map(|arc| shares[arc]).fold(f64::MIN, f64::max);
                for arc in rivals() {
                    shares[arc] = if slacks_ps[arc].is_finite() {
                        (shares[arc] - most).max(FLOOR)
                    } else {
                        UNCONSTRAINED
                    };
                }
            }
        }
    }

    fn update_endpoints(&mut self, timer: &Timer, slacks: &Slacks, target_ps: f64, rate: f64) {
        let wns_ps = timer.summary().wns_ps[EarlyLate::Late].unwrap_or(f64::INFINITY);
        self.wns = stepped(self.wns, rate, wns_ps - target_ps).clamp(FLOOR, 0.0);
        for (index, endpoint) in timer.endpoints.iter().enumerate() {
            for edge in Edge::BOTH {
                let slack_ps = slacks.of_edge_ps(timer, endpoint.pin, edge);
                let tns = &mut self.tns[index][edge];
                let wns_share = &mut self.wns_shares[index][edge];
                if slack_ps.is_finite() && endpoint.worst.late.is_some() {
                    *tns = stepped(*tns, rate, slack_ps - target_ps).clamp(FLOOR, 0.0);
                    *wns_share = stepped(decayed(*wns_share), rate, slack_ps - wns_ps);
                } else {
                    *tns = UNCONSTRAINED;
                    *wns_share = UNCONSTRAINED;
                }
            }
        }
        let most = self.wns_shares.iter().map(|shares| shares.most()).fold(f64::MIN, f64::max);
        for shares in &mut self.wns_shares {
            for edge in Edge::BOTH {
                if shares[edge] != UNCONSTRAINED {
                    shares[edge] = (shares[edge] - most).max(FLOOR);
                }
            }
        }
    }

    /// λ itself for each endpoint: its TNS part and its WNS part together.
    pub fn of_endpoints(&self) -> Vec<Edges<f64>> {
        let both_edges = |logs: &Edges<f64>| logs.rise.exp() + logs.fall.exp();
        let all_shares = self.wns_shares.iter().map(both_edges).sum::<f64>().max(f64::MIN_POSITIVE);
        let of_endpoint = |(tns, wns_shares): (&Edges<f64>, &Edges<f64>)| {
            // Only the worse edge counts in TNS. Where the two tie, they share one multiplier.
            let tns_part = TNS_WEIGHT * tns.most().exp();
            let edge_share = |edge: Edge| {
                if tns.rise == tns.fall {
                    wns_shares[edge].exp() / both_edges(wns_shares).max(f64::MIN_POSITIVE)
                } else {
                    (tns[edge] - tns.most()).exp()
                }
            };
            Edges::new(|edge| {
                tns_part * edge_share(edge) + (self.wns + wns_shares[edge]).exp() / all_shares
            })
        };
        self.tns.iter().zip(&self.wns_shares).map(of_endpoint).collect()
    }

    /// λ for each arc to a pin, given the flow that leaves that pin.
    pub fn of_arcs(&self, timer: &Timer, pin: PinId, outflow: Edges<f64>) -> Vec<f64> {
        let arcs = &timer.pins[pin].arcs;
        let logs = self.arc_shares.get(pin.index());
        let share = |arc: usize| logs.and_then(|logs| logs.get(arc)).map_or(1.0, |log| log.exp());
        let mut flows: Vec<_> = (0..arcs.len()).map(share).collect();
        let mut sums = Edges::<f64>::default();
        for (arc, share) in arcs.iter().zip(&flows) {
            sums[arc.to_edge] += share;
        }
        for (arc, flow) in arcs.iter().zip(&mut flows) {
            *flow *= outflow[arc.to_edge] / sums[arc.to_edge].max(f64::MIN_POSITIVE);
        }
        flows
    }
}
