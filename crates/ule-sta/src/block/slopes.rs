//! How a step's late delay and slew grow with the slew at its input, and with its load.

use super::constraints::Source;
use super::ids::PinId;
use super::timer::{ArcKind, Timer, TimingArc};
use ule_core::model::{EarlyLate, Transition};

#[derive(Default, Clone, Copy)]
pub struct Slopes {
    pub delay_by_slew: f64,
    pub delay_kohm: f64,
    pub slew_by_slew: f64,
    pub slew_kohm: f64,
}

pub fn input_slew_ps(timer: &Timer, step: &TimingArc) -> f64 {
    let slews_ps = if step.kind == ArcKind::Launch {
        timer.clock_slews_ps(step.from)
    } else {
        timer.pins[step.from].slews_ps
    };
    slews_ps.late[step.from_edge]
}

/// For a step to a driver.
pub fn slopes(timer: &Timer, pin: PinId, step: &TimingArc) -> Slopes {
    let block = timer.block();
    let (cell, slew_ps) = match (block.pins[pin].instance, step.kind) {
        (Some(instance), _) => (block.kind(instance), input_slew_ps(timer, step)),
        (None, _) => match timer.graph.source(pin, EarlyLate::Late, step.to_edge) {
            Some(Source::Cell { cell, slews_ps, .. }) => {
                (&block.cells.types[cell], slews_ps.most())
            }
            Some(Source::Resistor { kohm }) => {
                return Slopes { delay_kohm: kohm, slew_kohm: kohm, ..Slopes::default() };
            }
            _ => return Slopes::default(),
        },
    };
    let ends = block.place(step.from).zip(block.place(pin)).map(|(from, to)| (from.1, to.1));
    let arcs =
        cell.cell.arcs.iter().filter(|arc| ends.is_none_or(|ends| ends == (arc.from, arc.to)));
    let is_meant = |own: &&Transition| {
        own.to == step.to_edge && (step.kind != ArcKind::Logic || own.from == step.from_edge)
    };
    let Some(own) = arcs.flat_map(|arc| &arc.transitions).find(is_meant) else {
        return Slopes::default();
    };
    let load_ff = step.ceff_ff;
    let (more_ps, more_ff) = (0.1 * slew_ps + 1.0, 0.1 * load_ff + 0.1);
    let [delay, slew] = [&own.delay, &own.slew].map(|table| {
        let now = table.at(slew_ps, load_ff);
        (
            now,
            (table.at(slew_ps + more_ps, load_ff) - now) / more_ps,
            (table.at(slew_ps, load_ff + more_ff) - now) / more_ff,
        )
    });
    // A wire leaves a tail on the edge, which the table does not have.
    let tail = (step.slew_ps.late / slew.0.max(1e-9)).clamp(1.0, 2.0);
    Slopes {
        delay_by_slew: delay.1.max(0.0),
        delay_kohm: delay.2.max(0.0),
        slew_by_slew: slew.1.max(0.0),
        slew_kohm: tail * slew.2.max(0.0),
    }
}
