//! The sizes that minimise a chain's delay, within its limits.
//!
//! In u = ln x the delay is a sum of exponentials, so it is convex, and its Hessian is tridiagonal.
//! The gradient at a gate is D_C − D_R, and the curvature is D_C + D_R. Each Newton step solves
//! that model within the limits in O(N). Far from the optimum a Newton step moves u by about 1 at
//! most, so a pass of the sizing equation, which can move it any distance, comes first.
//!
//! This is a damped Newton method with backtracking, as in Boyd and Vandenberghe, "Convex
//! Optimization" (2004), section 9.5, with bounds added. Its use in place of the paper's relaxation
//! is our own.

use super::ending::{Ending, Status};
use super::tridiagonal;
use super::tridiagonal::{Contact, Row};
use crate::delay::{Balance, Chain};

/// Only a guard against a search that never ends. Reaching it is reported.
const MAX_ITERATIONS: usize = 300;
/// Convergence is quadratic, so after a step this small in ln x the error is near 1e-12.
const FINAL_STEP: f64 = 1e-6;
/// Below this step in ln x the quadratic model is good to 1%, and the step is taken unchecked.
const TRUSTED_STEP: f64 = 0.01;
/// The largest step in ln x that is tried: no more than the doubles can bear.
const LONGEST_STEP: f64 = 16.0;
/// A step above this means that the optimum is still far. A judgement: it is a factor of two in
/// size, and near the 1 at which Newton's steps level off.
const DISTANT_STEP: f64 = 0.7;
/// Backtracking gives up here, ten halvings below a step that the model should get right.
const SHORTEST_STEP: f64 = TRUSTED_STEP / 1024.0;
/// A cost may rise by this share, some dozens of rounding errors, so that a gate with a tiny share
/// of the delay can move when rounding hides its gain.
const ROUNDING: f64 = 1e-14;

/// Holds scratch space, so that repeated solves allocate nothing.
#[derive(Default)]
pub struct Newton {
    rows: Vec<Row>,
    trial: Vec<f64>,
}

impl Newton {
    /// Moves `sizes`, any positive start, to the least delay. The residual is the last step in ln
    /// x.
    pub(crate) fn minimise(&mut self, chain: &Chain, sizes: &mut [f64]) -> Ending {
        self.minimise_priced(chain, |_| 0.0, sizes)
    }

    /// Minimises delay + Σ price(i)·x_i, with prices ≥ 0 in ps for each unit of size.
    pub(crate) fn minimise_priced(
        &mut self,
        chain: &Chain,
        price: impl Fn(usize) -> f64,
        sizes: &mut [f64],
    ) -> Ending {
        let problem = Problem { chain, price };
        for (size, link) in sizes.iter_mut().zip(&chain.links) {
            *size = link.clamp(*size);
        }
        self.rows.clear();
        self.rows.resize(sizes.len(), Row::default());
        self.trial.resize(sizes.len(), 0.0);
        let mut ending = Ending { status: Status::OutOfSteps, steps: 0, residual: f64::INFINITY };
        while ending.steps < MAX_ITERATIONS && !ending.has_converged() {
            if ending.residual > DISTANT_STEP || ending.status == Status::Stalled {
                problem.relax(sizes);
            }
            problem.linearise(sizes, &mut self.rows);
            tridiagonal::solve(&mut self.rows);
            let longest = self.rows.iter().fold(0.0, |longest, row| row.step.abs().max(longest));
            // `max` passes over a NaN, which would then look like a step of zero.
            if longest < FINAL_STEP && self.rows.iter().any(|row| row.step.is_nan()) {
                return Ending { status: Status::Stalled, steps: ending.steps, residual: 1.0 };
            }
            let status = match self.advance(&problem, sizes, longest) {
                false => Status::Stalled,
                true if longest < FINAL_STEP => Status::Converged,
                true => Status::OutOfSteps,
            };
            ending = Ending { status, steps: ending.steps + 1, residual: longest };
        }
        ending
    }

    /// Takes the longest part of the step that lowers the cost; false if there is none.
    fn advance(
        &mut self,
        problem: &Problem<impl Fn(usize) -> f64>,
        sizes: &mut [f64],
        longest: f64,
    ) -> bool {
        let mut fraction = (LONGEST_STEP / longest).min(1.0);
        let before = (longest >= TRUSTED_STEP).then(|| problem.cost(sizes));
        loop {
            for (((trial, size), row), link) in
                self.trial.iter_mut().zip(&*sizes).zip(&self.rows).zip(&problem.chain.links)
            {
                *trial = match row.contact {
                    Contact::Low if fraction == 1.0 && row.low > -LONGEST_STEP => link.min_size,
                    Contact::High if fraction == 1.0 && row.high < LONGEST_STEP => link.max_size,
                    _ => link.clamp(size * exp(fraction * row.step)),
                };
            }
            if before.is_none_or(|before| problem.cost(&self.trial) <= before * (1.0 + ROUNDING)) {
                sizes.copy_from_slice(&self.trial);
                return true;
            }
            fraction /= 2.0;
            if fraction * longest < SHORTEST_STEP {
                return false;
            }
        }
    }
}

/// eˣ; for a small x, its (2, 2) Padé approximant, within x⁵/720 and several times as fast.
fn exp(x: f64) -> f64 {
    if x.abs() < 0.25 { (12.0 + x * (6.0 + x)) / (12.0 - x * (6.0 - x)) } else { x.exp() }
}

/// ln(limit/size), the room before a limit. Far limits are not worth a logarithm.
fn room(size: f64, limit: f64) -> f64 {
    const FAR: f64 = 8_886_110.520_507_872; // e^LONGEST_STEP
    if limit == size {
        0.0
    } else if limit > size * FAR {
        LONGEST_STEP
    } else if limit * FAR < size {
        -LONGEST_STEP
    } else {
        (limit / size).ln()
    }
}

struct Problem<'a, Price> {
    chain: &'a Chain,
    price: Price,
}

impl<Price: Fn(usize) -> f64> Problem<'_, Price> {
    fn balance(&self, sizes: &[f64], stage: usize) -> Balance {
        let balance = self.chain.balance(sizes, stage);
        Balance { dc_ps: balance.dc_ps + (self.price)(stage) * sizes[stage], ..balance }
    }

    fn cost(&self, sizes: &[f64]) -> f64 {
        let of = |stage: usize| {
            self.chain.stage_delay_ps(sizes, stage) + (self.price)(stage) * sizes[stage]
        };
        (0..sizes.len()).map(of).sum()
    }

    /// The sizing equation at the odd gates and then the even ones, so that the square roots do
    /// not wait for each other.
    fn relax(&self, sizes: &mut [f64]) {
        for first in [1, 2] {
            for stage in (first..sizes.len()).step_by(2) {
                sizes[stage] = self.chain.links[stage]
                    .clamp(sizes[stage] * self.balance(sizes, stage).best_factor());
            }
        }
    }

    fn linearise(&self, sizes: &[f64], rows: &mut [Row]) {
        for (stage, (row, link)) in rows.iter_mut().zip(&self.chain.links).enumerate() {
            let size = sizes[stage];
            let balance = self.balance(sizes, stage);
            row.diagonal = balance.total_ps();
            row.pull = balance.dr_ps - balance.dc_ps;
            row.coupling =
                link.unit_kohm / size * link.branching * self.chain.next_cin_ff(sizes, stage);
            (row.low, row.high) = (room(size, link.min_size), room(size, link.max_size));
            if row.low == 0.0 && (row.pull < 0.0 || row.high == 0.0) {
                row.contact = Contact::Low;
            } else if row.high == 0.0 && row.pull > 0.0 {
                row.contact = Contact::High;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::sketch;

    #[test]
    fn a_step_that_is_not_a_number_is_not_convergence() {
        let chain = Chain::new(&sketch());
        let mut sizes = vec![4.0; chain.links.len()];
        let ending = Newton::default().minimise_priced(&chain, |_| f64::NAN, &mut sizes);
        assert_eq!(ending.status, Status::Stalled);
    }
}
