//! `ule cells`.

use super::Output;
use super::input::{self, DesignFile};
use crate::delay::tables::CellPath;
use crate::error::Result;
use crate::formats::units::Units;
use crate::report::cells::{Choices, warnings};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
    /// Add buffers on long wires where they help
    #[arg(long)]
    buffers: bool,
    /// Write the changes as replace_cell commands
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
    let choices = Choices::new(&design, library.as_ref(), arguments.buffers, &|_| {})
        .map_err(|error| arguments.design.blame(error))?;
    for (path, text) in [&arguments.tcl, &arguments.verilog, &arguments.spef].into_iter().zip(choices.exports()?) {
        path.iter().try_for_each(|path| input::write(path, &text))?;
    }
    let (best, units) = (choices.best(), Units::natural(&design.technology).absolute());
    let warnings = warnings(&CellPath::new(&best.design)?, &units);
    let text = format!(
        "{}\nWith continuous sizes, plain ULE gives {}.\n\n{}{}",
        choices.method_table(&units).to_text(),
        units.delay(choices.continuous_ps()),
        choices.stage_table().to_text(),
        super::warning_lines(&warnings),
    );
    let json = json!({
        "delay_ps": best.delay_ps,
        "area": best.area,
        "continuous_delay_ps": choices.continuous_ps(),
        "methods": choices.all.iter().map(|choice| json!({"method": choice.key, "delay_ps": choice.delay_ps, "area": choice.area})).collect::<Value>(),
        "warnings": warnings,
        "design": best.design.clone().with_cell_sizes(),
    });
    Ok(Output { text, json })
}
