//! A model's timing in a table, and what to doubt about it.

use super::fitted;
use crate::delay::{Chain, Model, Needs};
use crate::error::Result;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::model::Design;
use crate::model::fit::Edge;
use crate::timing::Graph;
use crate::timing::cell_path::CellPath;
use crate::timing::path::Timing;

/// A design's timing by any model, with what to doubt about it. The tables take the cells as they are, not `sizes`.
pub(crate) fn timed(design: &Design, model: Model, sizes: &[f64], units: &Units) -> Result<(Timing, Vec<String>)> {
    if model == Model::TABLES {
        return CellPath::new(design).map(|path| (path.graph.steps(), super::tables::warnings(&path, units)));
    }
    let graph = Graph::of_path(design, model, sizes)?;
    let warnings = if model.needs() == Needs::Fit { fit_warnings(design, &graph, sizes, units) } else { Vec::new() };
    Ok((graph.steps(), warnings))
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
                if model.about().has_slew { Cell::Figure(time.of(step.output.slew_ps)) } else { Cell::Empty },
            ]
        });
        [Cell::Count(index + 1), Cell::Text(stage.gate.label())].into_iter().chain(figures).collect()
    };
    Table::new(&format!("Stages by {}", model.label()), headings).with_rows(design.stages.iter().enumerate().map(row))
}

/// Where the design lies outside what the model was fitted to.
fn fit_warnings(design: &Design, graph: &Graph, sizes: &[f64], units: &Units) -> Vec<String> {
    let technology = &design.technology;
    [
        fitted::technology_doubts(technology, graph.model()),
        fitted::range_doubts(technology, graph, &|net| format!("Stage {}", net.number()), units),
        fitted::shape_doubts(technology, &Chain::new(design), sizes, 0, &|stage| format!("Stage {}", stage + 1)),
    ]
    .concat()
}
