//! How an arc's late delay and slew grow with the slew at its input, and with its load.

use super::constraints::Source;
use super::ids::PinId;
use super::timer::{ArcKind, Timer, TimingArc};
use ule_core::model::{EarlyLate, Transition};

/// A slope is taken over this share of the slew or the load. It is a judgement: wide enough to
/// smooth the corner at a table's entry, and narrow enough to stay near the point.
const NUDGE: f64 = 0.1;
/// Added to that, so that a slew or a load of zero has a slope.
const LEAST_NUDGE_PS: f64 = 1.0;
const LEAST_NUDGE_FF: f64 = 0.1;
/// A wire's tail is taken to steepen the slew by no more than this. It is a judgement: without it,
/// a table whose slew is near zero would make load seem to cost without bound.
pub(super) const MOST_TAIL: f64 = 2.0;

#[derive(Default, Clone, Copy)]
pub struct Slopes {
    pub delay_by_slew: f64,
    pub delay_kohm: f64,
    pub slew_by_slew: f64,
    pub slew_kohm: f64,
}

pub fn input_slew_ps(timer: &Timer, arc: &TimingArc) -> f64 {
    let slews_ps = if arc.kind == ArcKind::Launch {
        timer.clock_slews_ps(arc.from)
    } else {
        timer.pins[arc.from].slews_ps
    };
    slews_ps.late[arc.from_edge]
}

/// For an arc to a driver.
pub fn slopes(timer: &Timer, pin: PinId, arc: &TimingArc) -> Slopes {
    let block = timer.block();
    let (cell, slew_ps) = match (block.pins[pin].instance, arc.kind) {
        (Some(instance), _) => (block.kind(instance), input_slew_ps(timer, arc)),
        (None, _) => match timer.graph.source(pin, EarlyLate::Late, arc.to_edge) {
            Some(Source::Cell { cell, slews_ps, .. }) => {
                (&block.cells.types[cell], slews_ps.most())
            }
            Some(Source::Resistor { kohm }) => {
                return Slopes { delay_kohm: kohm, slew_kohm: kohm, ..Slopes::default() };
            }
            _ => return Slopes::default(),
        },
    };
    let ends = block.place(arc.from).zip(block.place(pin)).map(|(from, to)| (from.1, to.1));
    let library_arcs =
        cell.cell.arcs.iter().filter(|library_arc| {
            ends.is_none_or(|ends| ends == (library_arc.from, library_arc.to))
        });
    let is_meant = |transition: &&Transition| {
        transition.to == arc.to_edge
            && (arc.kind != ArcKind::Logic || transition.from == arc.from_edge)
    };
    let Some(transition) =
        library_arcs.flat_map(|library_arc| &library_arc.transitions).find(is_meant)
    else {
        return Slopes::default();
    };
    let load_ff = arc.ceff_ff;
    let more_ps = NUDGE * slew_ps + LEAST_NUDGE_PS;
    let more_ff = NUDGE * load_ff + LEAST_NUDGE_FF;
    let [delay, slew] = [&transition.delay, &transition.slew].map(|table| {
        let now = table.at(slew_ps, load_ff);
        (
            now,
            (table.at(slew_ps + more_ps, load_ff) - now) / more_ps,
            (table.at(slew_ps, load_ff + more_ff) - now) / more_ff,
        )
    });
    // A wire leaves a tail on the edge, which the table does not have.
    let tail = (arc.slew_ps.late / slew.0.max(1e-9)).clamp(1.0, MOST_TAIL);
    Slopes {
        delay_by_slew: delay.1.max(0.0),
        delay_kohm: delay.2.max(0.0),
        slew_by_slew: slew.1.max(0.0),
        slew_kohm: tail * slew.2.max(0.0),
    }
}
