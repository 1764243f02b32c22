//! The best plan on a grid of places and sizes, by dynamic programming from the load backwards.
//!
//! As in van Ginneken, "Buffer Placement in Distributed RC-Tree Networks for Minimal Elmore Delay"
//! (ISCAS 1990), all that matters upstream about the rest of a path is its capacitance and its
//! delay. A driver of resistance R picks the least delay + R·capacitance, so only the lower convex
//! hull is kept. The grid only has to find the right basin, so its spacings are judgements: finer
//! is slower, and coarser leaves more to the local search.

use super::hull::{Choice, END, Hull, Tail};
use super::repeaters::Repeater;
use super::route::{Entry, Placed, Placement, Route, Section};
use super::{Inverters, hull};
use crate::delay::Link;
use crate::solve::curve::log_spaced;

/// Between neighbouring sizes. The best size is then within 12% of one, which costs that gate's D_C
/// + D_R about 0.6%.
const SIZE_RATIO: f64 = 1.25;
/// At that ratio they span a factor of a million. A `Choice` holds the index in a byte.
const MOST_SIZES: usize = 64;
/// Places along the length that one classic repeater drives.
const STEPS_PER_REPEATER: f64 = 7.0;
/// Places on a shorter wire, which the path's own gates still share.
const FEWEST_STEPS: usize = 24;
/// Places in one section. A `Choice` holds the index in 16 bits.
const MOST_STEPS: usize = 30_000;
/// A wire under this share of a repeater's is never worth cutting finely.
const SHORT_WIRE: f64 = 0.05;
/// Inverters at one place. At a stage effort of 4 they span more than the grid of sizes does.
const LONGEST_TAPER: usize = 16;
/// Gates × places, which bounds the time and the memory. Beyond it the places are coarser.
const MOST_CELLS: usize = 60_000;
/// Any coarser, and there is less than about one place for each repeater.
const MOST_COARSENESS: usize = 6;

struct Search<'a> {
    route: &'a Route<'a>,
    inverters: Inverters,
    /// The grid of sizes.
    sizes: Vec<f64>,
    records: Vec<Choice>,
    /// The tails that start with the gate that was tried last.
    fresh: Vec<Tail>,
    spare: Hull,
}

/// None if the route has too many gates and places for a useful grid.
pub(super) fn search(route: &Route, drawn: &Placement, inverters: Inverters) -> Option<Placement> {
    let wanted: Vec<_> = route.sections.iter().map(|section| steps_for(route, section)).collect();
    let cells: usize = route
        .sections
        .iter()
        .zip(&wanted)
        .map(|(section, steps)| section.stages.len() * steps)
        .sum();
    let coarseness = cells.div_ceil(MOST_CELLS).max(1);
    if coarseness > MOST_COARSENESS {
        return None;
    }
    let steps: Vec<_> = wanted.iter().map(|steps| steps.div_ceil(coarseness)).collect();
    let mut search = Search {
        route,
        inverters,
        sizes: size_grid(route, drawn),
        records: Vec::new(),
        fresh: Vec::new(),
        spare: Vec::new(),
    };
    let load_ff = route.chain.links[route.chain.links.len() - 1].end_ff(route.chain.load_ff);
    let first = Choice { next: END, step: 0, size: 0, is_added: false };
    let mut hull = vec![Tail { load_ff, delay_ps: 0.0, first, record: Some(END) }];
    for (section, &steps) in route.sections.iter().zip(&steps).rev() {
        hull = search.cross(section, steps, hull);
    }
    Some(search.trace(hull.first()?.first, &steps))
}

fn steps_for(route: &Route, section: &Section) -> usize {
    let segments =
        Repeater::classic(&route.inverter, section.rc).map_or(0.0, |repeater| repeater.segments);
    let fewest = if segments < SHORT_WIRE { 2 } else { FEWEST_STEPS };
    ((segments * STEPS_PER_REPEATER) as usize).clamp(fewest, MOST_STEPS)
}

/// From well below the smallest gate that could be wanted to above the largest. The factors are
/// generous margins, and polishing may still leave this range.
fn size_grid(route: &Route, drawn: &Placement) -> Vec<f64> {
    let unit_ff = route.inverter.unit_cin_ff;
    let for_wires = route.sections.iter().map(|section| {
        let repeater = Repeater::classic(&route.inverter, section.rc)
            .map_or(f64::INFINITY, |repeater| repeater.size);
        (2.0 * repeater).min(section.rc.c_ff / unit_ff / 2.0)
    });
    let last = route.chain.links.len() - 1;
    let for_loads = route.chain.links.iter().enumerate().map(|(stage, link)| {
        (link.near_ff + link.end_ff(if stage == last { route.chain.load_ff } else { 0.0 }))
            / unit_ff
            / 4.0
    });
    let most =
        for_wires.chain(for_loads).chain(drawn.sizes.iter().copied()).fold(0.0, f64::max) * 2.0;
    let least_drawn = drawn.sizes.iter().copied().fold(route.chain.load_ff / unit_ff, f64::min);
    let floor =
        route.chain.links.iter().map(|link| link.min_size).fold(route.inverter.min_size, f64::min);
    let least = (least_drawn / 6.0).max(floor).min(most / 4.0);
    log_spaced(least, most, (((most / least).ln() / SIZE_RATIO.ln()) as usize + 2).min(MOST_SIZES))
        .collect()
}

impl Search<'_> {
    /// From the tails at a section's far end to those at its first gate's input.
    fn cross(&mut self, section: &Section, steps: usize, beyond: Hull) -> Hull {
        // For each gate, what it could drive from here: after an even number of added inverters,
        // and an odd one.
        let mut driven: Vec<[Hull; 2]> = vec![Default::default(); section.stages.len()];
        driven[section.stages.len() - 1][0] = beyond;
        let step_kohm = section.rc.r_ohm / 1000.0 / steps as f64;
        let step_ff = section.rc.c_ff / steps as f64;
        for step in (0..=steps).rev() {
            for (index, stage) in section.stages.clone().enumerate().rev() {
                self.add_inverters(&mut driven[index], step);
                if index > 0 || step == 0 {
                    let before = stage
                        .checked_sub(1)
                        .map_or(self.route.inverter, |before| self.route.chain.links[before]);
                    self.drive(
                        &self.route.chain.links[stage],
                        &before,
                        &mut driven[index][0],
                        step,
                        false,
                    );
                }
                if index > 0 {
                    self.merge_into(&mut driven[index - 1][0]);
                }
            }
            for tail in driven.iter_mut().flatten().flatten() {
                tail.delay_ps += step_kohm * (step_ff / 2.0 + tail.load_ff);
                tail.load_ff += step_ff;
            }
        }
        let mut hull = Vec::new();
        self.merge_into(&mut hull);
        hull
    }

    fn add_inverters(&mut self, hulls: &mut [Hull; 2], step: usize) {
        let inverter = self.route.inverter;
        let parities = self.inverters.step();
        if self.inverters == Inverters::None {
            return;
        }
        for round in 0..LONGEST_TAPER {
            self.drive(&inverter, &inverter, &mut hulls[round % parities], step, true);
            let has_helped = self.merge_into(&mut hulls[(round + 1) % parities]);
            if !has_helped && round + 1 >= parities {
                return;
            }
        }
    }

    /// Puts in `fresh` each size of a gate with the best tail for it. `before` has the loads at the
    /// gate's input.
    fn drive(&mut self, link: &Link, before: &Link, hull: &mut Hull, step: usize, is_added: bool) {
        self.fresh.clear();
        let mut best = 0;
        let mut last_size = 0.0;
        for (index, size) in self.sizes.iter().map(|&size| link.clamp(size)).enumerate() {
            if size == last_size || hull.is_empty() {
                continue;
            }
            last_size = size;
            let kohm = link.unit_kohm / size;
            let cost = |tail: &Tail| tail.delay_ps + kohm * tail.load_ff;
            // A stronger gate never wants a lighter tail, so the search goes on from the last one.
            while hull.get(best + 1).is_some_and(|next| cost(next) < cost(&hull[best])) {
                best += 1;
            }
            let tail = &mut hull[best];
            let next = *tail.record.get_or_insert_with(|| {
                self.records.push(tail.first);
                self.records.len() as u32 - 1
            });
            self.fresh.push(Tail {
                load_ff: before.end_ff(link.unit_cin_ff * size),
                delay_ps: link.parasitic_ps + kohm * link.near_ff + cost(tail),
                first: Choice { next, step: step as u16, size: index as u8, is_added },
                record: None,
            });
        }
    }

    /// Adds `fresh` to a hull. False if none of it is worth keeping.
    fn merge_into(&mut self, hull: &mut Hull) -> bool {
        hull::merge(hull, &self.fresh, &mut self.spare)
    }

    /// The gates from one choice to the path's end. `steps` are the places in each section.
    fn trace(&self, first: Choice, steps: &[usize]) -> Placement {
        let route = self.route;
        let mut entries: Vec<Entry> = Vec::new();
        let mut next_stage = 0;
        let mut section = 0;
        let mut last_place = 0.0;
        for choice in std::iter::successors(Some(first), |choice| {
            self.records.get(choice.next as usize).copied()
        }) {
            let origin = (!choice.is_added).then_some(next_stage);
            next_stage += usize::from(origin.is_some());
            section += usize::from(origin == Some(route.sections[section].stages.end));
            let place = f64::from(choice.step) / steps[section] as f64;
            // A gate has the wire to its section's end, until another is found on the way.
            if let Some(before) = entries.last_mut().filter(|before| before.gate.section == section)
            {
                before.share = place - last_place;
            }
            let gate = Placed { origin, section };
            let size = route.link_of(gate).clamp(self.sizes[usize::from(choice.size)]);
            entries.push(Entry { gate, size, share: 1.0 - place });
            last_place = place;
        }
        route.place(&entries)
    }
}
