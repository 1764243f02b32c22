//! `ule time`.

use super::Output;
use super::input::DesignFile;
use crate::delay::timing::{Model, Timer, Timing};
use crate::error::Result;
use crate::formats::rich::plain;
use crate::formats::units::Units;
use crate::model::PinnedSize;
use crate::report::timing::{summary, timing_table, warnings};
use crate::solve::with_slew::sizes_for;
use serde_json::{Value, json};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
    /// The delay model
    #[arg(long, value_enum, default_value_t)]
    model: Model,
    /// Size the free gates under this model, instead of at their ULE sizes
    #[arg(long)]
    size: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let (design, model) = (arguments.design.read()?, arguments.model);
    let timer = Timer::new(&design, model).map_err(|error| arguments.design.blame(error))?;
    let mut sizes = design.size().ule.sizes();
    if arguments.size {
        sizes = sizes_for(&timer, &sizes);
    }
    let (timing, units) = (timer.timing(&sizes), Units::natural(&design.technology));
    let warnings = warnings(&timer, &sizes, &timing, &units);
    let mut table = timing_table(&design, &timing, model, &units);
    table.insert_column(2, "size x", sizes.iter().map(|&size| crate::formats::table::Cell::Figure(size)));
    let doubts: String = warnings.iter().map(|warning| format!("Warning: {warning}\n")).collect();
    let text = format!("By {}: {}.\n\n{}{doubts}", model.label(), plain(&summary(&timing, &units)), table.to_text());
    let mut json = describe(&timing, model != Model::Ule);
    json["model"] = json!(model);
    json["warnings"] = json!(warnings);
    json["design"] = json!(design.clone().pinned_at(&sizes, PinnedSize::Size));
    Ok(Output { text, json })
}

pub(super) fn describe(timing: &Timing, has_slew: bool) -> Value {
    let stages = timing.rise.iter().zip(&timing.fall).map(|(rise, fall)| {
        let [rise_slew, fall_slew] = [rise, fall].map(|step| has_slew.then_some(step.output.slew_ps));
        json!({"rise_ps": rise.delay_ps, "fall_ps": fall.delay_ps, "rise_slew_ps": rise_slew, "fall_slew_ps": fall_slew})
    });
    json!({"rise_ps": timing.delays_ps().rise, "fall_ps": timing.delays_ps().fall, "stages": stages.collect::<Value>()})
}
