//! `ule repair`.

use super::input;
use super::output::Output;
use super::slack::{BlockFiles, timing_json, with_warnings};
use serde_json::{Value, json};
use std::path::PathBuf;
use ule_core::error::{Error, Result};
use ule_core::formats::number::counted;
use ule_core::formats::{Cell, Table};
use ule_report::block::{ROUTE_AGAIN, change_in_words, figures_table, remarks};
use ule_sta::block::changes::Change;
use ule_sta::block::repair::{RepairOptions, repair};
use ule_sta::block::{Figures, export};

/// About a screenful. `--json` and `--tcl` give the whole ECO.
const CHANGES_SHOWN: usize = 30;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    files: BlockFiles,
    /// Change only the sizes of cells
    #[arg(long)]
    no_buffers: bool,
    /// Also make cells smaller where there is slack to spare
    #[arg(long)]
    recover_area: bool,
    /// Write the ECO as commands for OpenSTA or OpenROAD
    #[arg(long, value_name = "FILE")]
    tcl: Option<PathBuf>,
    /// Write the changed netlist
    #[arg(long, value_name = "FILE")]
    verilog: Option<PathBuf>,
    /// Write the changed netlist's wires
    #[arg(long, value_name = "FILE")]
    spef_out: Option<PathBuf>,
}

fn change_json(change: &Change) -> Value {
    match change {
        Change::Swap { instance, was, cell } => {
            json!({"kind": "swap", "instance": instance, "was": was, "cell": cell})
        }
        Change::Buffer { instance, cell, sinks, at_ohm } => {
            json!({
                "kind": "buffer",
                "instance": instance,
                "cell": cell,
                "readers": sinks,
                "at_ohm": at_ohm,
            })
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    if arguments.spef_out.is_some() && arguments.files.spef.is_none() {
        return Err(Error::at("--spef-out", "with no --spef there are no wires to write"));
    }
    let (mut open, library) = arguments.files.open()?;
    let before = Figures::of(&open.timer);
    let before_json = timing_json(&open.timer);
    let options = RepairOptions {
        adds_buffers: !arguments.no_buffers,
        recovers_area: arguments.recover_area,
    };
    repair(&mut open.timer, options, &|_| {});
    let block = open.timer.block();
    let remarks = remarks(&open, &before);
    if let Some(path) = &arguments.tcl {
        input::write(path, &export::tcl(block, &remarks))?;
    }
    if let Some(path) = &arguments.verilog {
        input::write(path, &open.verilog(&library, &remarks)?)?;
    }
    if let Some(path) = &arguments.spef_out {
        input::write(path, &export::spef(block))?;
    }

    let changes = block.changes();
    let figures = figures_table(&[("before", before), ("after", Figures::of(&open.timer))]);
    let mut text =
        format!("{}: {}\n\n{}\n", block.name, counted(changes.len(), "change"), figures.to_text());
    if !changes.is_empty() {
        let rows = changes
            .iter()
            .take(CHANGES_SHOWN)
            .map(|change| vec![Cell::text(change.instance()), Cell::Text(change_in_words(change))]);
        text += &Table::new("Changes", ["instance", "change"]).with_rows(rows).to_text();
        if changes.len() > CHANGES_SHOWN {
            text += &format!(
                "and {} more, which --json and --tcl give.\n",
                changes.len() - CHANGES_SHOWN
            );
        }
        text += &format!("\n{ROUTE_AGAIN}\n");
    }
    if !arguments.recover_area {
        text += "--recover-area also makes cells smaller where there is slack to spare.\n";
    }
    let json = json!({
        "before": before_json,
        "after": timing_json(&open.timer),
        "changes": changes.iter().map(change_json).collect::<Value>(),
    });
    Ok(with_warnings(Output { text, json }, &open))
}
