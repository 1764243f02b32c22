//! `ule power`.

use super::input::DesignFile;
use super::output::Output;
use serde_json::{Value, json};
use ule_core::error::Result;
use ule_core::formats::rich::plain;
use ule_core::formats::units::Units;
use ule_core::model::{Design, Switching};
use ule_report::analysis::Analysis;
use ule_report::power::{NodePower, Power};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
    /// Use this frequency instead of the design's
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    frequency_mhz: Option<f64>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let design = arguments.design.read()?;
    let switching = Switching {
        frequency_mhz: arguments.frequency_mhz.or(design.switching.frequency_mhz),
        ..design.switching
    };
    let analysis = Analysis::new(Design { switching, ..design }.validated()?);
    Ok(describe(&Power::of_path(&analysis), &Units::natural(&analysis.design.technology)))
}

pub(super) fn describe(power: &Power, units: &Units) -> Output {
    let notes: Vec<_> = power.notes().iter().map(|note| plain(note)).collect();
    let text = format!(
        "{}\n\n{}\n{}\n",
        plain(&power.headline(units)),
        power.table(units).to_text(),
        notes.join("\n")
    );
    let node = |node: &NodePower| {
        json!({
            "name": node.name, "probability": node.high, "activity": node.activity, "c_ff": node.load_ff,
            "energy_fj": node.energy_fj, "power_uw": power.power_uw(node.energy_fj),
        })
    };
    let json = json!({
        "energy_fj": power.energy_fj(),
        "power_uw": power.power_uw(power.energy_fj()),
        "nodes": power.nodes.iter().map(node).collect::<Value>(),
        "notes": notes,
    });
    Output { text, json }
}
