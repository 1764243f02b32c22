//! `ule curve`.

use super::input::DesignFile;
use super::output::Output;
use serde_json::json;
use ule_core::error::{Error, Result};
use ule_core::formats::number::{counted, size};
use ule_core::formats::text::one_line;
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, heading};
use ule_report::analysis::Analysis;

/// Points on each side of the ULE size, out to a factor of ten. Neighbours are then 12% apart.
const POINTS_EACH_SIDE: i32 = 20;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
    /// The gate to vary, counted from 1
    #[arg(long, value_name = "K")]
    stage: usize,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let analysis = Analysis::new(arguments.design.read()?);
    if !(1..=analysis.stage_count()).contains(&arguments.stage) {
        let cause =
            format!("the path has {}, counted from 1", counted(analysis.stage_count(), "stage"));
        return Err(arguments
            .design
            .blame(Error::at(format!("--stage {}", arguments.stage), cause)));
    }
    let stage = arguments.stage - 1;
    let curve = analysis.curve(stage);
    let points: Vec<_> = (-POINTS_EACH_SIDE..=POINTS_EACH_SIDE)
        .map(|step| {
            curve.at(curve.size * 10f64.powf(f64::from(step) / f64::from(POINTS_EACH_SIDE)))
        })
        .collect();

    let time = Units::natural(&analysis.design.technology).time();
    let headings =
        ["size x".into(), heading("D_{C}", time), heading("D_{R}", time), heading("path", time)];
    let table = Table::new("", headings).with_rows(points.iter().map(|point| {
        [point.size, time.of(point.dc_ps), time.of(point.dr_ps), time.of(point.path_ps)]
            .map(Cell::Figure)
            .into()
    }));
    let text = format!(
        "Gate {} ({}): ULE {}{}, LE {}\n\n{}",
        arguments.stage,
        one_line(&analysis.design.stages[stage].gate.label()),
        size(curve.size),
        analysis
            .restraint(&analysis.ule_sizes, stage)
            .map(|restraint| format!(" ({restraint})"))
            .unwrap_or_default(),
        size(analysis.le_sizes[stage]),
        table.to_text(),
    );
    let json = json!({
        "stage": arguments.stage,
        "size_opt": curve.size,
        "size_le": analysis.le_sizes[stage],
        "size_balanced": curve.balanced_size(),
        "points": points,
    });
    Ok(Output { text, json })
}
