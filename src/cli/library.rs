//! `ule library`.

use super::input::read_library;
use super::output::Output;
use serde_json::{Value, json};
use std::path::PathBuf;
use ule_core::error::Result;
use ule_core::formats::technology;
use ule_core::formats::text::one_line;
use ule_report::library::{caveat, family_table, summary, unused_table};
use ule_sta::library::Library;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Liberty files, plain or gzipped, which make one library
    #[arg(value_name = "LIB", required = true)]
    files: Vec<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let library = read_library(&arguments.files)?;
    let families = family_table(&library, library.families.iter().map(|family| &**family));
    let unused = unused_table(&library);
    let unused = if unused.rows.is_empty() {
        String::new()
    } else {
        format!("\n{}:\n{}", unused.title, unused.to_text())
    };
    let json = json!({
        "technology": technology::write(&library.technology),
        "tau_ps": library.technology.tau_ps(),
        "basis": library.basis,
        "notes": library.liberty.notes,
        "cells": library.liberty.cells.iter().filter_map(|cell| describe(&library, &cell.name)).collect::<Value>(),
        "unused": library.unused.iter().map(|(cell, reason)| json!({"cell": cell, "reason": reason})).collect::<Value>(),
    });
    Ok(Output {
        text: format!("{}\n\n{}{unused}", one_line(&summary(&library)), families.to_text()),
        json,
    })
}

fn describe(library: &Library, name: &str) -> Option<Value> {
    let ((_, cell_arcs), tau_ps) = (library.cell(name)?, library.technology.tau_ps());
    let pins = cell_arcs.iter().map(|cell_arc| {
        let family = &cell_arc.family;
        let line = cell_arc.family.line_of(cell_arc.member);
        json!({
            "pin": family.input,
            "output": family.output,
            "cin_ff": cell_arc.cell().cin_ff.mean(),
            "size": family.size_of(cell_arc.member, library.technology.r0_ohm),
            "g": line.slope_ps / tau_ps,
            "p": line.intercept_ps / tau_ps,
            "r_squared": family.line.r_squared,
            "note": caveat(family),
        })
    });
    let first = cell_arcs.first()?;
    Some(
        json!({"name": name, "family": first.family.members[0].name, "area": first.cell().area, "leakage_nw": first.cell().leakage_nw, "offered": first.cell().is_offered, "pins": pins.collect::<Value>()}),
    )
}
