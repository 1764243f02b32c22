//! The Lagrange multipliers: a weight on each endpoint, which flows back along the paths that are
//! critical there.

use super::guards::TOTAL_WEIGHT;
use crate::block::ids::PinId;
use crate::block::paths::Slacks;
use crate::block::timer::Timer;
use ule_core::model::{EarlyLate, Edge, Edges};

/// The logarithm of a weight stays above this, so that a path can come back once it is critical
/// again.
const FLOOR: f64 = -12.0;
/// Of a share's logarithm, from one round to the next. With all of it kept, one path would get all
/// the weight.
const KEPT: f64 = 0.95;

/// All are logarithms, and at most zero.
pub(super) struct Weights {
    /// By pin, for each step to it: its share of the flow of its edge.
    steps: Vec<Vec<f64>>,
    /// By endpoint and edge: its weight for the total slack, and its share of the weight for the
    /// worst.
    totals: Vec<Edges<f64>>,
    worsts: Vec<Edges<f64>>,
    /// The weight for the worst slack. It falls once that is met, and then area counts for more.
    worst: f64,
}

impl Weights {
    pub fn new(timer: &Timer) -> Self {
        let zeros = vec![Edges::default(); timer.endpoints.len()];
        Self { steps: Vec::new(), totals: zeros.clone(), worsts: zeros, worst: 0.0 }
    }

    /// Mirror ascent: each ps of slack to spare takes `rate` from the logarithm of a weight.
    pub(crate) fn learn(&mut self, timer: &Timer, slacks: &Slacks, target_ps: f64, rate: f64) {
        let moved = |weight: f64, spare_ps: f64| weight - (rate * spare_ps).clamp(-2.0, -FLOOR);
        self.steps.resize(timer.pins.len(), Vec::new());
        for (pin, timing) in timer.block().pin_ids().zip(&timer.pins) {
            let weights = &mut self.steps[pin];
            if timing.steps.len() <= 2
                && timing.steps.windows(2).all(|pair| pair[0].to_edge != pair[1].to_edge)
            {
                weights.clear();
                continue;
            }
            weights.resize(timing.steps.len(), 0.0);
            let slacks_ps = slacks.of_steps_ps(pin);
            for edge in Edge::BOTH {
                let own =
                    || (0..slacks_ps.len()).filter(|&step| timing.steps[step].to_edge == edge);
                let Some(least_ps) = own()
                    .map(|step| slacks_ps[step])
                    .reduce(f64::min)
                    .filter(|own| own.is_finite())
                else {
                    continue;
                };
                own().for_each(|step| {
                    weights[step] =
                        moved(KEPT * weights[step].max(FLOOR), slacks_ps[step] - least_ps)
                });
                let most = own().map(|step| weights[step]).fold(f64::MIN, f64::max);
                own().for_each(|step| {
                    weights[step] = if slacks_ps[step].is_finite() {
                        (weights[step] - most).max(FLOOR)
                    } else {
                        f64::MIN
                    }
                });
            }
        }
        let worst_ps = timer.summary().wns_ps[EarlyLate::Late].unwrap_or(f64::INFINITY);
        self.worst = moved(self.worst, worst_ps - target_ps).clamp(FLOOR, 0.0);
        for (index, end) in timer.endpoints.iter().enumerate() {
            for edge in Edge::BOTH {
                let slack_ps = slacks.of_edge_ps(timer, end.pin, edge);
                if slack_ps.is_finite() && end.worst.late.is_some() {
                    self.totals[index][edge] =
                        moved(self.totals[index][edge], slack_ps - target_ps).clamp(FLOOR, 0.0);
                    self.worsts[index][edge] =
                        moved(KEPT * self.worsts[index][edge].max(FLOOR), slack_ps - worst_ps);
                } else {
                    (self.totals[index][edge], self.worsts[index][edge]) = (f64::MIN, f64::MIN);
                }
            }
        }
        let most = self.worsts.iter().map(|own| own.most()).fold(f64::MIN, f64::max);
        for own in &mut self.worsts {
            *own = Edges::new(|edge| {
                if own[edge] == f64::MIN { f64::MIN } else { (own[edge] - most).max(FLOOR) }
            });
        }
    }

    /// By endpoint.
    pub(crate) fn of_ends(&self) -> Vec<Edges<f64>> {
        let sum: f64 = self.worsts.iter().map(|own| own.rise.exp() + own.fall.exp()).sum();
        let of_end = |(totals, worsts): (&Edges<f64>, &Edges<f64>)| {
            let both = (worsts.rise.exp() + worsts.fall.exp()).max(f64::MIN_POSITIVE);
            // Only the worse edge counts in the total, so the two share one weight.
            let total = TOTAL_WEIGHT * totals.most().exp();
            let share = |edge: Edge| {
                if totals.rise == totals.fall {
                    worsts[edge].exp() / both
                } else {
                    (totals[edge] - totals.most()).exp()
                }
            };
            Edges::new(|edge| {
                total * share(edge) + (self.worst + worsts[edge]).exp() / sum.max(f64::MIN_POSITIVE)
            })
        };
        self.totals.iter().zip(&self.worsts).map(of_end).collect()
    }

    /// What goes along each step to a pin, of what leaves it.
    pub fn split(&self, timer: &Timer, pin: PinId, flows: Edges<f64>) -> Vec<f64> {
        let steps = &timer.pins[pin].steps;
        let mut shares: Vec<_> = (0..steps.len())
            .map(|step| {
                self.steps
                    .get(pin.index())
                    .and_then(|own| own.get(step))
                    .map_or(1.0, |own| own.exp())
            })
            .collect();
        let mut sums = Edges::<f64>::default();
        steps.iter().zip(&shares).for_each(|(step, share)| sums[step.to_edge] += share);
        for (step, share) in steps.iter().zip(&mut shares) {
            *share *= flows[step.to_edge] / sums[step.to_edge].max(f64::MIN_POSITIVE);
        }
        shares
    }
}
