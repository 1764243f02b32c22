//! `ule cells`.

use super::advice::Allow;
use super::input::DesignFile;
use super::options::{SHARED_NETS, one_of};
use super::output::Output;
use super::{advice, input};
use serde_json::{Value, json};
use std::path::PathBuf;
use ule_core::error::Result;
use ule_core::formats::units::Units;
use ule_core::solve::cells::{Rules, SharedNets};
use ule_core::warning::texts;
use ule_report::advice::Relaxation;
use ule_report::cells::{Choice, Choices};
use ule_report::ending;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
    /// Add buffers on long wires where they help
    #[arg(long)]
    buffers: bool,
    #[command(flatten)]
    allow: Allow,
    /// What to do about nets that have other sinks
    #[arg(long, value_name = "HOW", value_parser = one_of(SHARED_NETS), default_value = "weigh")]
    shared_nets: SharedNets,
    /// Write the changes as an ECO of replace_cell commands
    #[arg(long, value_name = "FILE")]
    tcl: Option<PathBuf>,
    /// Write the path with its new cells as Verilog
    #[arg(long, value_name = "FILE")]
    verilog: Option<PathBuf>,
    /// Write that Verilog's wires and loads as SPEF
    #[arg(long, value_name = "FILE")]
    spef: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let (design, library) = arguments.design.read_with_library()?;
    let rules = Rules { freedom: arguments.allow.freedom(), shared_nets: arguments.shared_nets };
    let choices = Choices::new(&design, library.as_ref(), arguments.buffers, rules, &|_| {})
        .map_err(|error| arguments.design.blame(error))?;
    let best = choices.best();
    let units = Units::natural(&design.technology).absolute();
    let advice = choices.advice(&units)?;
    for (path, text) in [&arguments.tcl, &arguments.verilog, &arguments.spef]
        .into_iter()
        .zip(choices.exports(&advice)?)
    {
        if let Some(path) = path {
            input::write(path, &text)?;
        }
    }
    let mut text = format!(
        "{}{}\nWith continuous sizes, plain ULE gives {}.\n\n{}\n{}",
        advice.verdict.as_ref().map(|verdict| format!("{verdict}\n\n")).unwrap_or_default(),
        choices.method_table(&units).to_text(),
        units.delay(choices.continuous_ps()),
        choices.stage_table().to_text(),
        advice::text(&advice),
    );
    if advice.relaxations.contains(&Relaxation::SharedNets) {
        text += "To treat shared nets otherwise, give --shared-nets spare or ignore.\n";
    }
    let method = |choice: &Choice| {
        json!({
            "method": choice.key,
            "delay_ps": choice.delay_ps,
            "area": choice.totals.area,
            "leakage_nw": choice.totals.leakage_nw,
            "breaks_limit": choice.breaks_limit,
        })
    };
    let json = json!({
        "delay_ps": best.delay_ps,
        "area": best.totals.area,
        "leakage_nw": best.totals.leakage_nw,
        "continuous_delay_ps": choices.continuous_ps(),
        "methods": choices.all.iter().map(method).collect::<Value>(),
        "ending": ending::to_json(choices.ending()),
        "meets_timing": design.origin.as_ref().and_then(|origin| origin.slack).map(|slack| slack.is_met),
        "warnings": advice.verdict.as_deref().into_iter().chain(texts(&advice.warnings)).collect::<Vec<_>>(),
        "notes": advice.notes,
        "design": best.design.clone().with_cell_sizes(),
    });
    Ok(Output { text, json })
}
