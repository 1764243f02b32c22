//! `ule size`.

use super::input::DesignFile;
use super::output::Output;
use serde_json::{Value, json};
use ule_core::error::Result;
use ule_core::formats::rich::plain;
use ule_core::formats::units::Units;
use ule_core::solve::sizing::SizedPath;
use ule_report::analysis::{Analysis, Method};
use ule_report::ending;
use ule_report::stages::{evidence, stage_table};
use ule_report::verdict::verdict;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let analysis = Analysis::new(arguments.design.read()?);
    let sizing = &analysis.sizing;
    let units = Units::natural(&analysis.design.technology);
    let section = |method, sized: &SizedPath| {
        let table = stage_table(&analysis, method, &units);
        format!("{}: {}\n{}", table.title, units.delay(sized.delay_ps), table.to_text())
    };
    let fairer = &analysis.le_with_wire_c;
    let with_wire_c = if analysis.has_wires() {
        section(Method::LeWithWireC, &fairer.path) + "\n"
    } else {
        String::new()
    };
    let verdict = verdict(&analysis, &units);
    let text = format!(
        "{}.\n{}\n\n{}\n{with_wire_c}{}\n{}\n",
        verdict.headline,
        verdict.detail,
        section(Method::Le, &sizing.le),
        section(Method::Ule, &sizing.ule),
        plain(&evidence(&analysis)),
    );
    let mut json = json!({
        "le": {"delay_ps": sizing.le.delay_ps, "predicted_delay_ps": sizing.le_predicted_delay_ps, "stages": stages(&sizing.le)},
        "le_with_wire_c": {"delay_ps": fairer.path.delay_ps, "imbalance": fairer.imbalance, "ending": ending::to_json(fairer.ending), "stages": stages(&fairer.path)},
        "ule": {"delay_ps": sizing.ule.delay_ps, "imbalance": sizing.imbalance, "ending": ending::to_json(sizing.ending), "stages": stages(&sizing.ule)},
    });
    if let Some(delays_ps) = analysis.edge_delays_ps() {
        json["ule"]["output_edges"] = json!({"rise_ps": delays_ps.rise, "fall_ps": delays_ps.fall});
    }
    Ok(Output { text, json })
}

fn stages(sized: &SizedPath) -> Value {
    sized
        .stages
        .iter()
        .map(
            |stage| json!({"size": stage.size, "cin_ff": stage.cin_ff, "delay_ps": stage.delay_ps}),
        )
        .collect()
}
