//! `ule time`.

use super::input::DesignFile;
use super::options::{models, one_of};
use super::output::Output;
use serde_json::{Value, json};
use ule_core::delay::{Model, Needs};
use ule_core::error::{Error, Result};
use ule_core::formats::Cell;
use ule_core::formats::rich::plain;
use ule_core::formats::units::Units;
use ule_core::model::PinnedSize;
use ule_core::solve::sizes_for;
use ule_core::timing::Timing;
use ule_core::warning::texts;
use ule_report::ending;
use ule_report::timing::{TimedPath, summary, timing_table, warnings};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
    /// The delay model [default: tables for a path of cells or with --liberty, else ule]
    #[arg(long, value_parser = one_of(models()))]
    model: Option<Model>,
    /// Size the free gates under this model, instead of at their ULE sizes
    #[arg(long)]
    size: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let (mut design, library) = arguments.design.read_with_library()?;
    let model = arguments.model.unwrap_or(if library.is_some() || design.has_cells() {
        Model::TABLES
    } else {
        Model::ULE
    });
    let blame = |error| arguments.design.blame(error);
    let units = Units::natural(&design.technology);
    let mut sizes = design.size().ule.sizes();
    let mut pin = PinnedSize::Size as fn(f64) -> PinnedSize;
    let mut unfinished = None;
    match (model.needs(), arguments.size) {
        (Needs::Cells, true) => {
            return Err(Error::at(
                "--size",
                "cells come in fixed sizes; use ule cells to choose them",
            ));
        }
        (Needs::Cells, false) => {
            design = library.as_ref().map_or(design.clone(), |library| library.bind(&design));
            sizes = design
                .stages
                .iter()
                .filter_map(|stage| stage.cell_size(&design.technology))
                .collect();
            pin = PinnedSize::Applied;
        }
        (_, true) => {
            let (best, search) = sizes_for(&design, model, &sizes).map_err(blame)?;
            sizes = best;
            unfinished = ending::of_sizing_with_slew(search);
        }
        (_, false) => {}
    }
    let timed = TimedPath::new(&design, model, &sizes).map_err(blame)?;
    let timing = timed.graph.timed_arcs();
    let mut warnings = warnings(&timed, &units);
    warnings.extend(unfinished);
    let notes = library.map(|library| library.liberty.notes).unwrap_or_default();
    let mut table = timing_table(&design, &timing, model, &units);
    table.insert_column(2, "size x", sizes.iter().copied().map(Cell::Figure));
    let doubts = super::advice::lines(&notes) + &super::output::warning_lines(&warnings);
    let text = format!(
        "By {}: {}.\n\n{}{doubts}",
        model.label(),
        plain(&summary(&timing, &units)),
        table.to_text()
    );
    let mut json = describe(&timing, model.about().has_slew);
    json["model"] = json!(model);
    json["warnings"] = json!(texts(&warnings));
    json["notes"] = json!(notes);
    json["design"] = json!(design.clone().pinned_at(&sizes, pin));
    Ok(Output { text, json })
}

pub(super) fn describe(timing: &Timing, has_slew: bool) -> Value {
    let stages = timing.rise.iter().zip(&timing.fall).map(|(rise, fall)| {
        let [rise_slew, fall_slew] = [rise, fall].map(|arc| has_slew.then_some(arc.output.slew_ps));
        json!({"rise_ps": rise.delay_ps, "fall_ps": fall.delay_ps, "rise_slew_ps": rise_slew, "fall_slew_ps": fall_slew})
    });
    json!({"rise_ps": timing.delays_ps().rise, "fall_ps": timing.delays_ps().fall, "stages": stages.collect::<Value>()})
}
