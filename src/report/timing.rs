//! A model's timing in a table, and what to doubt about it.

use super::fitted::{self, TimedGate};
use crate::delay::tables::CellPath;
use crate::delay::timing::{Loading, Model, Timer, Timing};
use crate::error::Result;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::model::Design;
use crate::model::fit::Edge;

impl Model {
    pub fn label(self) -> &'static str {
        match self {
            Self::Ule => "plain ULE",
            Self::Xle => "XLE",
            Self::Physical => "the physical model",
            Self::Tables => "the cell tables",
        }
    }
}

/// A design's timing by any model, with what to doubt about it. The tables take the cells as they are, not `sizes`.
pub(crate) fn timed(design: &Design, model: Model, sizes: &[f64], units: &Units) -> Result<(Timing, Vec<String>)> {
    if model == Model::Tables {
        return CellPath::new(design).map(|path| (path.timing(), super::tables::warnings(&path, units)));
    }
    let timer = Timer::new(design, model)?;
    let timing = timer.timing(sizes);
    let warnings = warnings(&timer, sizes, &timing, units);
    Ok((timing, warnings))
}

pub(crate) fn summary(timing: &Timing, units: &Units) -> String {
    let delays_ps = timing.delays_ps();
    format!(
        "**{}** for a rising input and **{}** for a falling one",
        units.delay(delays_ps.rise),
        units.delay(delays_ps.fall)
    )
}

/// Each stage's delay and far-end slew, for a rising and a falling input to the path.
pub(crate) fn timing_table(design: &Design, timing: &Timing, model: Model, units: &Units) -> Table {
    let time = units.time();
    let headings = [
        "stage".into(),
        "gate".into(),
        heading("rising", time),
        heading("slew", time),
        heading("falling", time),
        heading("slew", time),
    ];
    let row = |(index, stage): (usize, &crate::model::Stage)| {
        let figures = Edge::BOTH.map(|edge| timing[edge][index]).into_iter().flat_map(|step| {
            [
                Cell::Figure(time.of(step.delay_ps)),
                if model == Model::Ule { Cell::Empty } else { Cell::Figure(time.of(step.output.slew_ps)) },
            ]
        });
        [Cell::Count(index + 1), Cell::Text(stage.gate.label())].into_iter().chain(figures).collect()
    };
    Table::new(&format!("Stages by {}", model.label()), headings).with_rows(design.stages.iter().enumerate().map(row))
}

/// Where the design lies outside what the model was fitted to.
fn warnings(timer: &Timer, sizes: &[f64], timing: &Timing, units: &Units) -> Vec<String> {
    if timer.model == Model::Ule {
        return Vec::new();
    }
    let technology = &timer.design.technology;
    let name = |stage: usize| format!("Stage {}", stage + 1);
    let timed = |stage: usize| TimedGate {
        name: name(stage),
        input_slew_ps: match stage.checked_sub(1) {
            None => timer.design.slew_ps(),
            Some(before) => timing.rise[before].output.slew_ps.max(timing.fall[before].output.slew_ps),
        },
        loading: Loading::of(&timer.chain, sizes, stage),
    };
    [
        fitted::technology_doubts(technology, timer.model),
        fitted::range_doubts(technology, &(0..sizes.len()).map(timed).collect::<Vec<_>>(), units),
        fitted::shape_doubts(technology, &timer.chain, sizes, 0, &name),
    ]
    .concat()
}
