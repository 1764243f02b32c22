//! g and p from a cell's NLDM tables, by the straight-line method: delay against fan-out has the
//! slope τ·g and the intercept τ·p (Sutherland, Sproull and Harris, *Logical Effort*, 1999).

use ule_core::formats::number::rounded;
use ule_core::model::{EffortLine, Member};
use ule_core::solve::Line;

/// Loads that make a cell this many times slower than its fastest are not ones that it would be
/// given. A judgement: with more, the table's heaviest loads would decide the line.
const SLOWEST: f64 = 5.0;
/// Two points would always fit a line perfectly.
const FEWEST_POINTS: usize = 3;
/// Of feeding a cell its own output slew. That depends only weakly on the input's, so each pass
/// leaves a small share of the error; the count is generous, and not measured.
const SLEW_PASSES: usize = 12;
/// Keeps the slew finite where a table's slope is above 1, so that the passes diverge.
const MOST_SLEW_PS: f64 = 1e9;

/// Fan-out and delay at the table's own loads, averaged over the edges. The input slew is the one
/// that the cell gives at that load, as in a chain of like stages.
pub fn effort_points(member: &Member) -> Vec<(f64, f64)> {
    let transitions = &member.transitions;
    let cin_ff = member.cin_ff.mean();
    let mean = |of: &dyn Fn(&ule_core::model::Transition) -> f64| {
        transitions.iter().map(of).sum::<f64>() / transitions.len() as f64
    };
    let point = |&load_ff: &f64| {
        let slew_ps = (0..SLEW_PASSES).fold(0.0, |slew_ps, _| {
            mean(&|transition| transition.slew.at(slew_ps, load_ff)).clamp(0.0, MOST_SLEW_PS)
        });
        (
            (load_ff - member.cout_ff.mean()) / cin_ff,
            mean(&|transition| transition.delay.at(slew_ps, load_ff)),
        )
    };
    let loads_ff = transitions
        .iter()
        .map(|transition| &transition.delay.loads_ff)
        .find(|loads| loads.len() > 1);
    // A table with one load has no axis to follow, so fan-outs of 1 and 4 stand in.
    let mut points: Vec<_> =
        loads_ff.unwrap_or(&vec![cin_ff, 4.0 * cin_ff]).iter().map(point).collect();
    points.truncate(
        points
            .iter()
            .take_while(|point| point.1 <= SLOWEST * points[0].1)
            .count()
            .max(FEWEST_POINTS),
    );
    points
}

/// A delay that does not rise with the load is given a slope too small to matter.
pub(super) fn effort_line(points: &[(f64, f64)]) -> EffortLine {
    let flat = Line {
        slope: 1e-3,
        intercept: points.first().map_or(0.0, |point| point.1),
        r_squared: 0.0,
    };
    let line = Line::through(points).filter(|line| line.slope > 1e-9).unwrap_or(flat);
    EffortLine {
        slope_ps: rounded(line.slope, 6),
        intercept_ps: rounded(line.intercept, 6),
        r_squared: rounded(line.r_squared, 4),
    }
}
