//! Classic repeaters, after Bakoglu: equal inverters at equal spacing, behind a tapered driver.

use super::Inverters;
use super::route::{Placed, Placement, Route};
use crate::delay::{Chain, Link};
use crate::model::Rc;
use crate::model::limits::MAX_STAGES;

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
        let own_ps = inverter.unit_kohm * inverter.unit_cin_ff + inverter.parasitic_ps;
        (wire_kohm * wire.c_ff > 0.0).then(|| Self {
            size: inverter.clamp((inverter.unit_kohm * wire.c_ff / (wire_kohm * inverter.unit_cin_ff)).sqrt()),
            segments: (wire_kohm * wire.c_ff / (2.0 * own_ps)).sqrt(),
        })
    }
}

/// The drawn gates keep their sizes and places. A wire that repeaters would not speed up gets none.
pub(super) fn insert(route: &Route, drawn: &Placement, inverters: Inverters) -> Placement {
    let mut room = MAX_STAGES - drawn.gates.len();
    let repeated = drawn.entries().enumerate().flat_map(|(stage, (gate, size, share))| {
        let added = best_run(route, drawn, stage, inverters).filter(|added| added.len() <= room).unwrap_or_default();
        room -= added.len();
        let own = (gate, size, if added.is_empty() { share } else { 0.0 });
        let inverter = move |(size, part): (f64, f64)| (Placed { origin: None, ..gate }, size, share * part);
        std::iter::once(own).chain(added.into_iter().map(inverter))
    });
    route.place(repeated)
}

/// The sizes of the inverters for one wire, each with its part of that wire.
fn best_run(route: &Route, drawn: &Placement, stage: usize, inverters: Inverters) -> Option<Vec<(f64, f64)>> {
    let link = drawn.chain.links[stage];
    let size = drawn.sizes[stage];
    let inverter = route.inverter;
    let wire = Rc { r_ohm: link.wire_kohm * 1000.0, c_ff: link.wire_ff };
    let repeater = Repeater::classic(&inverter, wire)?;
    let load_ff = link.end_ff(drawn.chain.next_cin_ff(&drawn.sizes, stage));
    let delay_ps = |run: &[(f64, f64)]| {
        let mut links = vec![Link { far_ff: 0.0, branching: 1.0, ..link }];
        links.resize(run.len() + 1, inverter);
        let (sizes, parts): (Vec<_>, Vec<_>) = [(size, 0.0)].iter().chain(run).copied().unzip();
        for (link, part) in links.iter_mut().zip(parts) {
            link.set_wire(wire, part);
        }
        Chain { links, load_ff }.delay_ps(&sizes)
    };
    let run = |(segments, taper): (usize, usize)| {
        let tapered =
            |step: usize| inverter.clamp(size * (repeater.size / size).powf(step as f64 / (taper + 1) as f64));
        let repeaters = std::iter::repeat_n((repeater.size, 1.0 / segments as f64), segments);
        (1..=taper).map(|step| (tapered(step), 0.0)).chain(repeaters).collect::<Vec<_>>()
    };
    let fewest = (repeater.segments as usize).max(1);
    let counts = (fewest..=fewest + 1).flat_map(|segments| (0..=LONGEST_TAPER).map(move |taper| (segments, taper)));
    let runs = counts.filter(|(segments, taper)| (segments + taper) % inverters.step() == 0).map(run);
    let (best_ps, best) = runs.map(|run| (delay_ps(&run), run)).min_by(|a, b| a.0.total_cmp(&b.0))?;
    (best_ps < drawn.chain.stage_delay_ps(&drawn.sizes, stage)).then_some(best)
}
