//! `ule elmore`.

use super::input::DesignFile;
use super::output::Output;
use serde_json::{Value, json};
use ule_core::error::Result;
use ule_core::formats::units::Units;
use ule_report::analysis::Analysis;
use ule_report::elmore::{Convention, StageCircuit};
use ule_report::repeated_wires::{repeated_wire_table, repeated_wires};

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
    /// Give 50% delays: 0.69 RC, and 0.38 RC for a wire's own capacitance
    #[arg(long)]
    halfway: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let analysis = Analysis::new(arguments.design.read()?);
    let design = &analysis.design;
    let units = Units::natural(&design.technology).absolute();
    let convention = if arguments.halfway { Convention::Halfway } else { Convention::Elmore };
    let mut text =
        format!("{}. Delays are from each gate's input, at ULE's sizes.\n", convention.label());
    let mut stages = Vec::new();
    for stage in 0..analysis.stage_count() {
        let circuit = StageCircuit::new(&analysis, stage);
        text += &format!("\nStage {}:\n{}", stage + 1, circuit.table(convention, &units).to_text());
        let pieces =
            circuit.tree.pieces.iter().zip(&circuit.lines).zip(circuit.delays_ps(convention));
        let points = pieces.map(|((piece, line), delay_ps)| {
            (&piece.to, json!({"r_ohm": line.r_ohm, "c_ff": line.c_ff, "delay_ps": delay_ps}))
        });
        stages.push(json!({"points": points.collect::<Value>()}));
    }
    let repeated = repeated_wires(design);
    if !repeated.is_empty() {
        let table = repeated_wire_table(design);
        text += &format!("\n{}:\n{}", table.title, table.to_text());
    }
    let repeated =
        repeated.iter().map(|(name, wire)| (name, json!({"size": wire.size, "spacing_um": wire.spacing_um, "delay_ps_per_mm": wire.delay_ps_per_mm, "energy_fj_per_mm": wire.energy_fj_per_mm})));
    Ok(Output { text, json: json!({"stages": stages, "repeated": repeated.collect::<Value>()}) })
}
