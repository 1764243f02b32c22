//! Segmenting and scaling, from Morgenshtein et al., "Logic Gates as Repeaters".

use super::route::{Placement, Route};
use crate::delay::Chain;
use crate::model::Rc;

/// Of lengths and scale in turn. Only a guard: the rounds end when one gains nothing.
const MOST_ROUNDS: usize = 100;

/// Equation 13: shares one wire among the stages from `first`, one for each entry of `shares`, for
/// the least delay.
///
/// A stage with share s costs a·s + Rw·Cw·s²/2, where a = R·Cw + Rw·C_end. So all stages that get
/// wire have the same a + Rw·Cw·s, and those whose a is above that level get none.
pub(crate) fn best_shares(
    chain: &Chain,
    sizes: &[f64],
    first: usize,
    wire: Rc,
    shares: &mut [f64],
) {
    let wire_kohm = wire.r_ohm / 1000.0;
    let wire_ff = wire.c_ff;
    // This runs in the innermost loop, so `shares` first holds each a, and then its excess over the
    // least in Rw·Cw.
    for (stage, share) in (first..).zip(shares.iter_mut()) {
        let link = &chain.links[stage];
        *share = link.unit_kohm / sizes[stage] * wire_ff
            + wire_kohm * link.end_ff(chain.next_cin_ff(sizes, stage));
    }
    let least = shares.iter().copied().fold(f64::INFINITY, f64::min);
    for slope in shares.iter_mut() {
        *slope = ((*slope - least) / (wire_kohm * wire_ff).max(1e-200)).min(2.0);
    }
    let level = water_level(shares);
    for share in shares.iter_mut() {
        *share = (level - *share).max(0.0);
    }
}

/// The level at which a volume of 1 stands over these floors, of which the lowest is 0.
fn water_level(floors: &[f64]) -> f64 {
    let mut level = 1.0;
    loop {
        let covered = floors.iter().filter(|&&floor| floor < level);
        let lower = (1.0 + covered.clone().sum::<f64>()) / covered.count() as f64;
        if lower >= level {
            return level;
        }
        level = lower;
    }
}

/// Moves the gates to their best places for their sizes.
pub(super) fn segment(route: &Route, placement: &mut Placement) {
    let Placement { gates, sizes, shares, chain } = placement;
    let mut first = 0;
    for run in gates.chunk_by(|a, b| a.section == b.section) {
        let wire = route.sections[run[0].section].rc;
        let shares = &mut shares[first..first + run.len()];
        best_shares(chain, sizes, first, wire, shares);
        for (link, share) in chain.links[first..].iter_mut().zip(shares) {
            link.set_wire(wire, *share);
        }
        first += run.len();
    }
}

/// Equations 13 and 15 in turn: one scale, up to `cap`, on every gate that is free to take it.
pub(super) fn scale(route: &Route, start: &Placement, cap: f64) -> (Placement, f64) {
    let mut placement = start.clone();
    let mut scale = 1.0;
    for _ in 0..MOST_ROUNDS {
        let chain = &placement.chain;
        let follows_scale = |stage: usize| {
            let is_free = chain.links.get(stage).is_some_and(|link| link.is_free());
            is_free && placement.sizes[stage] == start.sizes[stage] * scale
        };
        let factor = best_factor(chain, &placement.sizes, follows_scale);
        let next_scale =
            if factor > 0.0 && factor.is_finite() { (scale * factor).min(cap) } else { scale };
        let mut next = placement.clone();
        next.sizes = start
            .sizes
            .iter()
            .zip(&chain.links)
            .map(|(size, link)| link.clamp(size * next_scale))
            .collect();
        segment(route, &mut next);
        if next.delay_ps() >= placement.delay_ps() * (1.0 - 1e-12) {
            break;
        }
        placement = next;
        scale = next_scale;
    }
    (placement, scale)
}

/// Equation 15: what to multiply some gates' sizes by.
fn best_factor(chain: &Chain, sizes: &[f64], is_scaled: impl Fn(usize) -> bool) -> f64 {
    // The delay between two gates that both scale does not change. The rest rises or falls with the
    // scale.
    let mut rising_ps = 0.0;
    let mut falling_ps = 0.0;
    for stage in (1..sizes.len()).filter(|&stage| is_scaled(stage)) {
        let link = &chain.links[stage];
        let shared_ff = if is_scaled(stage + 1) {
            link.branching * chain.next_cin_ff(sizes, stage)
        } else {
            0.0
        };
        let shared_ps = link.unit_kohm / sizes[stage] * shared_ff;
        let balance = chain.balance(sizes, stage);
        rising_ps += balance.dc_ps - shared_ps;
        falling_ps += balance.dr_ps - shared_ps;
    }
    (falling_ps / rising_ps).sqrt()
}
