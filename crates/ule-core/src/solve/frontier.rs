//! The least energy, or area, for each delay.
//!
//! Delay and cost are both convex in log sizes, so every point of the frontier minimises delay +
//! λ·cost for some price λ, and that is the sizing problem with one more term in D_C. A delay limit
//! is met by searching for λ.
//!
//! This is the scalarisation of a convex trade-off, as in Boyd and Vandenberghe, "Convex
//! Optimization" (2004), section 4.7. The search for λ is regula falsi, with bisection as a guard.

use super::curve::log_spaced;
use super::ending::{Ending, Status};
use super::newton::Newton;
use super::path::balanced_blend;
use super::sizing::ule_sizes_and_ending;
use crate::delay::{Chain, Cost, Resource};
use crate::model::Design;
use crate::model::fit::Edges;

/// A delay this close to a limit, in proportion, meets it. That is a hundred times the error that
/// Newton's method leaves.
const TOLERANCE: f64 = 1e-10;
/// Only a guard: every third price halves the interval, so far fewer exhaust a double. Reaching it
/// is reported.
const MOST_PRICES: usize = 500;
/// The factor by which the price moves until the limit is bracketed. Any factor works; a larger one
/// brackets sooner, and more loosely.
const PRICE_STRIDE: f64 = 16.0;
/// The least product is flat in the price, so a price this close, in proportion, leaves only
/// rounding in it.
const PRICE_TOLERANCE: f64 = 1e-7;
/// A curve's second point lies at one part in this many of its range of delay: about a pixel from
/// the first, where the curve is steepest.
const CURVE_STARTS_AT: f64 = 2000.0;

#[derive(Debug, Clone, PartialEq)]
pub struct Point {
    pub sizes: Vec<f64>,
    pub delay_ps: f64,
    pub cost: f64,
    /// λ, in ps for each unit of cost.
    price: f64,
    /// Of the solve that gave it, or of the search for a price, whichever fell short. None if it
    /// was not solved for.
    pub ending: Option<Ending>,
}

impl Point {
    fn out_of_prices(self, residual: f64) -> Self {
        Self {
            ending: Some(Ending { status: Status::OutOfSteps, steps: MOST_PRICES, residual }),
            ..self
        }
    }
}

pub struct Frontier {
    chain: Chain,
    /// Where the slower edge counts, each price has a blend of its own.
    edges: Option<Edges<Chain>>,
    cost: Cost,
    pub fastest: Point,
}

impl Frontier {
    pub fn new(design: &Design, resource: Resource) -> Self {
        let chain = Chain::new(design);
        let cost = Cost::new(resource, design, &chain);
        let (sizes, ending) = ule_sizes_and_ending(&chain);
        let fastest = Point {
            delay_ps: chain.delay_ps(&sizes),
            cost: cost.of(&sizes),
            sizes,
            price: 0.0,
            ending: Some(ending),
        };
        Self { chain, edges: design.racing_edges(), cost, fastest }
    }

    /// Any sizes, on the frontier or not.
    pub fn point(&self, sizes: Vec<f64>) -> Point {
        let delay_ps = match &self.edges {
            Some(edges) => Edges::new(|edge| edges[edge].delay_ps(&sizes)).most(),
            None => self.chain.delay_ps(&sizes),
        };
        Point { delay_ps, cost: self.cost.of(&sizes), sizes, price: 0.0, ending: None }
    }

    fn priced(&self, price: f64, start: &Point) -> Point {
        let solve = |chain: &Chain| {
            let mut sizes = start.sizes.clone();
            let ending = Newton::default().minimise_priced(
                chain,
                |stage| price * self.cost.weights[stage],
                &mut sizes,
            );
            (sizes, ending)
        };
        let blend = self.edges.as_ref().map(|edges| balanced_blend(edges, &|chain| solve(chain).0));
        let (sizes, ending) = solve(blend.as_ref().unwrap_or(&self.chain));
        Point { price, ending: Some(ending), ..self.point(sizes) }
    }

    /// As with an activity of zero.
    fn costs_nothing(&self) -> bool {
        self.fastest.cost == 0.0
    }

    fn is_smallest(&self, point: &Point) -> bool {
        point.sizes.iter().zip(&self.chain.links).all(|(&size, link)| size <= link.min_size)
    }

    /// The cheapest sizes that take no longer than `limit_ps`. None if no sizes are that fast.
    pub fn within(&self, limit_ps: f64) -> Option<Point> {
        let least_ps = self.fastest.delay_ps;
        if limit_ps < least_ps * (1.0 + TOLERANCE) || self.costs_nothing() {
            return (limit_ps >= least_ps * (1.0 - TOLERANCE)).then(|| self.fastest.clone());
        }
        // The delay's excess grows as λ² at first and as √λ later, so its logarithm is nearly
        // straight in ln λ.
        let miss = |point: &Point| {
            ((point.delay_ps - least_ps).max(least_ps * 1e-16) / (limit_ps - least_ps)).ln()
        };
        let mut fast = self.fastest.clone();
        let mut slow = None::<Point>;
        let mut price = least_ps / self.fastest.cost;
        for round in 0..MOST_PRICES {
            let point = self.priced(price, &fast);
            if point.delay_ps <= limit_ps {
                fast = point;
            } else {
                slow = Some(point);
            }
            if fast.delay_ps >= limit_ps * (1.0 - TOLERANCE) || self.is_smallest(&fast) {
                return Some(fast);
            }
            price = match &slow {
                None => price * PRICE_STRIDE,
                Some(_) if fast.price == 0.0 => price / PRICE_STRIDE,
                Some(slow) => {
                    // Every third step halves the interval, in case the secant crawls along one
                    // end.
                    let share =
                        if round % 3 == 2 { 0.5 } else { miss(&fast) / (miss(&fast) - miss(slow)) };
                    fast.price * (slow.price / fast.price).powf(share.clamp(1e-9, 1.0 - 1e-9))
                }
            };
        }
        let residual = 1.0 - fast.delay_ps / limit_ps;
        Some(fast.out_of_prices(residual))
    }

    /// The least product of cost and delay. It has λ = delay/cost, and each step towards that
    /// lowers the product.
    pub fn least_product(&self) -> Point {
        let mut point = self.fastest.clone();
        if self.costs_nothing() {
            return point;
        }
        for _ in 0..MOST_PRICES {
            let price = point.delay_ps / point.cost;
            if (point.price / price - 1.0).abs() < PRICE_TOLERANCE {
                return point;
            }
            point = self.priced(price, &point);
        }
        let residual = (point.price * point.cost / point.delay_ps - 1.0).abs();
        point.out_of_prices(residual)
    }

    /// Up to `count` ≥ 3 points, from the fastest to one that takes `slowest_ps` or has every gate
    /// at its least.
    pub fn curve(&self, slowest_ps: f64, count: usize) -> Vec<Point> {
        let mut points = vec![self.fastest.clone()];
        let Some(last) =
            self.within(slowest_ps).filter(|last| last.delay_ps > self.fastest.delay_ps)
        else {
            return points;
        };
        let first = self.within(
            self.fastest.delay_ps + (last.delay_ps - self.fastest.delay_ps) / CURVE_STARTS_AT,
        );
        for price in
            log_spaced(first.map_or(last.price, |first| first.price), last.price, count - 1)
        {
            points.push(self.priced(price, &points[points.len() - 1]));
        }
        points.dedup_by(|a, b| a.sizes == b.sizes);
        points
    }
}
