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
    let columns = if model.about().has_slew { 2 } else { 1 };
    let of_edge = |name: &str| [heading(name, time), heading("slew", time)].into_iter().take(columns);
    let headings = ["stage".into(), "gate".into()].into_iter().chain(of_edge("rising")).chain(of_edge("falling"));
    let row = |(index, stage): (usize, &crate::model::Stage)| {
        let steps = Edge::BOTH.map(|edge| timing[edge][index]).into_iter();
        let times_ps = steps.flat_map(|step| [step.delay_ps, step.output.slew_ps].into_iter().take(columns));
        let figures = times_ps.map(|time_ps| Cell::Figure(time.of(time_ps)));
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
