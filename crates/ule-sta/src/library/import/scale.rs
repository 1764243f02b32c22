//! A report's units. Most reports do not state them, and they need not be the library's.
//! The way of choosing them is our own.

use super::route::{Hop, Route};
use crate::formats::timing_report::ReportedPath;
use crate::library::Library;
use ule_core::model::CellGate;

/// Other units than the library's must lower the misfit by this much for each cell. A judgement:
/// wrong units are out by ln 1000 = 6.9, and a derate or another corner by far less.
const CLEAR_GAIN: f64 = 0.5;
/// A load or a slew up to this many times a table's last is still believable. A judgement: real
/// nets do pass their tables, but not by the thousand times of a wrong unit.
const BEYOND_TABLE: f64 = 10.0;
/// Where a report gives no load, it may be up to this fan-out: more than a real net has.
const MOST_FANOUT: f64 = 1000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Scale {
    pub time_ps: f64,
    pub load_ff: f64,
}

impl Scale {
    /// The library's units or the report's stated ones, unless the cells' tables clearly say
    /// otherwise.
    pub fn of(library: &Library, path: &ReportedPath, route: &Route) -> Self {
        let usual = Self::usual(library, path);
        let choices = |stated: Option<f64>, usual: f64| {
            stated.map_or(vec![usual, 1.0, 1e3], |stated| vec![stated])
        };
        let misfit =
            |scale: Self| route.hops.iter().map(|hop| scale.misfit(library, hop)).sum::<f64>();
        let mut best = (misfit(usual) - CLEAR_GAIN * route.hops.len() as f64, usual);
        for time_ps in choices(path.time_unit_ps, usual.time_ps) {
            for load_ff in choices(path.load_unit_ff, usual.load_ff) {
                let scale = Self { time_ps, load_ff };
                let misfit = misfit(scale);
                if misfit < best.0 {
                    best = (misfit, scale);
                }
            }
        }
        best.1
    }

    pub fn usual(library: &Library, path: &ReportedPath) -> Self {
        Self {
            time_ps: path.time_unit_ps.unwrap_or(library.liberty.time_unit_ps),
            load_ff: path.load_unit_ff.unwrap_or(library.liberty.load_unit_ff),
        }
    }

    /// How unlikely a hop's figures are in these units, in powers of e.
    fn misfit(self, library: &Library, hop: &Hop) -> f64 {
        let cell_arcs = library.arcs_of(&hop.output.cell);
        let cell_arc = cell_arcs.iter().find(|cell_arc| cell_arc.family.output == hop.output.pin());
        let Some((cell, transition)) =
            cell_arc.map(CellGate::cell).and_then(|cell| Some((cell, cell.transitions.first()?)))
        else {
            return 0.0;
        };
        let table = &transition.delay;
        let above = |value: f64, most: f64| {
            if value > most && most > 0.0 { (value / most).ln() } else { 0.0 }
        };
        let past_axis =
            |value: f64, axis: &[f64]| above(value, BEYOND_TABLE * axis[axis.len() - 1]);
        // The range of loads that the report allows. Any net has about a gate's capacitance on it.
        let (least_ff, most_ff) =
            hop.output.load.map_or((0.0, MOST_FANOUT * cell.cin_ff.mean()), |load| {
                (
                    (load.value - load.rounding).max(0.0) * self.load_ff,
                    (load.value + load.rounding) * self.load_ff,
                )
            });
        let too_light = if hop.output.load.is_some_and(|load| load.value > 0.0) {
            above(library.technology.c0_ff / BEYOND_TABLE, most_ff)
        } else {
            0.0
        };
        let slew_ps = hop.before().slew.unwrap_or(0.0) * self.time_ps;
        let reported_ps = (hop.output.time.value - hop.before().time.value) * self.time_ps;
        let rounding_ps = 2.0 * hop.output.time.rounding * self.time_ps;
        let heaviest_ff =
            most_ff.min(BEYOND_TABLE * table.loads_ff[table.loads_ff.len() - 1]).max(least_ff);
        above(table.at(slew_ps, least_ff), reported_ps + rounding_ps)
            + above(reported_ps - rounding_ps, table.at(slew_ps, heaviest_ff))
            + past_axis(least_ff, &table.loads_ff)
            + past_axis(slew_ps, &table.slews_ps)
            + too_light
    }
}
