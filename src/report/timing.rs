//! A model's timing in a table, and what to doubt about it.

use super::{fitted, tables};
use crate::analysis::timed::TimedPath;
use crate::delay::{Model, Needs};
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::model::Design;
use crate::model::fit::Edge;
use crate::timing::path::Timing;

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
                if model.about().has_slew { Cell::Figure(time.of(step.output.slew_ps)) } else { Cell::Empty },
            ]
        });
        [Cell::Count(index + 1), Cell::Text(stage.gate.label())].into_iter().chain(figures).collect()
    };
    Table::new(&format!("Stages by {}", model.label()), headings).with_rows(design.stages.iter().enumerate().map(row))
}

/// Where the path lies outside what its model was made for.
pub(crate) fn warnings(path: &TimedPath, units: &Units) -> Vec<String> {
    let TimedPath { design, graph, spread } = path;
    match spread {
        Some(spread) => [
            fitted::technology_doubts(&design.technology, graph.model()),
            fitted::range_doubts(&design.technology, graph, &|net| format!("Stage {}", net.number()), units),
            fitted::shape_doubts(*spread, &format!("Stage {}", spread.link + 1)),
        ]
        .concat(),
        None if graph.model().needs() == Needs::Cells => tables::warnings(design, graph, units),
        None => Vec::new(),
    }
}
