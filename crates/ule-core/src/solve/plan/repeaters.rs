//! Classic repeaters: equal inverters at equal spacing, behind a tapered driver. The source is
//! Bakoglu and Meindl, "Optimal Interconnection Circuits for VLSI" (IEEE Trans. Electron Devices,
//! 1985).

use super::Inverters;
use super::route::{Entry, Placed, Placement, Route};
use crate::delay::{Chain, Link};
use crate::model::Rc;
use crate::model::limits::MAX_STAGES;

/// At a stage effort of 4, this many inverters reach a repeater 260,000 times their driver's size.
const LONGEST_TAPER: usize = 8;

pub(super) struct Repeater {
    pub size: f64,
    /// The best number of segments, not rounded.
    pub segments: f64,
}

impl Repeater {
    /// x = √(R0·Cw / (Rw·C0)), equation 22 of the ULE paper, and k = √(Rw·Cw / (2·τ·(1 + p))).
    pub fn classic(inverter: &Link, wire: Rc) -> Option<Self> {
        let wire_kohm = wire.r_ohm / 1000.0;
        let fo1_ps = inverter.unit_kohm * inverter.unit_cin_ff + inverter.parasitic_ps;
        (wire_kohm * wire.c_ff > 0.0).then(|| Self {
            size: inverter.clamp(
                (inverter.unit_kohm * wire.c_ff / (wire_kohm * inverter.unit_cin_ff)).sqrt(),
            ),
            segments: (wire_kohm * wire.c_ff / (2.0 * fo1_ps)).sqrt(),
        })
    }
}

/// The drawn gates keep their sizes and places. A wire that repeaters would not speed up gets none.
pub(super) fn insert(route: &Route, drawn: &Placement, inverters: Inverters) -> Placement {
    let mut stages_left = MAX_STAGES - drawn.gates.len();
    let mut entries = Vec::new();
    for (stage, entry) in drawn.entries().enumerate() {
        let run = best_run(route, drawn, stage, inverters)
            .filter(|run| run.len() <= stages_left)
            .unwrap_or_default();
        stages_left -= run.len();
        entries.push(if run.is_empty() { entry } else { Entry { share: 0.0, ..entry } });
        for Added { size, part } in run {
            entries.push(Entry {
                gate: Placed { origin: None, ..entry.gate },
                size,
                share: entry.share * part,
            });
        }
    }
    route.place(&entries)
}

/// An inverter, and the part of one drawn wire that it drives.
#[derive(Clone, Copy)]
struct Added {
    size: f64,
    part: f64,
}

/// `taper` inverters that grow evenly from the driver's size to the repeater's, and then a repeater
/// for each segment.
fn run(
    inverter: &Link,
    driver_size: f64,
    repeater: &Repeater,
    taper: usize,
    segments: usize,
) -> Vec<Added> {
    let tapered = (1..=taper).map(|step| {
        let growth = (repeater.size / driver_size).powf(step as f64 / (taper + 1) as f64);
        Added { size: inverter.clamp(driver_size * growth), part: 0.0 }
    });
    tapered
        .chain(std::iter::repeat_n(
            Added { size: repeater.size, part: 1.0 / segments as f64 },
            segments,
        ))
        .collect()
}

/// The inverters for one drawn wire, if any make it faster.
fn best_run(
    route: &Route,
    drawn: &Placement,
    stage: usize,
    inverters: Inverters,
) -> Option<Vec<Added>> {
    let link = drawn.chain.links[stage];
    let wire = Rc { r_ohm: link.wire_kohm * 1000.0, c_ff: link.wire_ff };
    let repeater = Repeater::classic(&route.inverter, wire)?;
    let load_ff = link.end_ff(drawn.chain.next_cin_ff(&drawn.sizes, stage));
    let delay_ps = |run: &[Added]| {
        let mut links =
            vec![Link { far_ff: 0.0, branching: 1.0, wire_kohm: 0.0, wire_ff: 0.0, ..link }];
        let mut sizes = vec![drawn.sizes[stage]];
        for added in run {
            let mut inverter = route.inverter;
            inverter.set_wire(wire, added.part);
            links.push(inverter);
            sizes.push(added.size);
        }
        Chain { links, load_ff }.delay_ps(&sizes)
    };
    let mut best = None;
    let mut best_ps = drawn.chain.stage_delay_ps(&drawn.sizes, stage);
    let fewest = (repeater.segments as usize).max(1);
    for segments in [fewest, fewest + 1] {
        for taper in (0..=LONGEST_TAPER).filter(|taper| (segments + taper) % inverters.step() == 0)
        {
            let run = run(&route.inverter, drawn.sizes[stage], &repeater, taper, segments);
            let run_ps = delay_ps(&run);
            if run_ps < best_ps {
                best = Some(run);
                best_ps = run_ps;
            }
        }
    }
    best
}
