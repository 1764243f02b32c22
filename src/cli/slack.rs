//! `ule slack`, and what `ule repair` shares with it.

use super::input;
use super::options::VerilogFlags;
use super::output::{Output, warning_lines};
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::number::counted;
use ule_core::model::EarlyLate;
use ule_core::warning::{WarningKind, texts};
use ule_report::block::{
    NOT_MODELLED, figures_table, path_table, ranked_endpoints, worst_endpoints_table,
};
use ule_sta::block::{Figures, Limit, OpenBlock, Source, Sources, Timer, sdc};
use ule_sta::formats::spef;
use ule_sta::library::Library;
use ule_sta::netlist;

/// With the figures and one path, they about fill a terminal.
const PATHS_SHOWN: usize = 10;

#[derive(clap::Args)]
pub(super) struct BlockFiles {
    /// A structural Verilog netlist
    netlist: PathBuf,
    /// Its Liberty library; repeat it for several
    #[arg(long, value_name = "LIB", required = true)]
    liberty: Vec<PathBuf>,
    /// Its constraints
    #[arg(long, value_name = "FILE")]
    sdc: Option<PathBuf>,
    /// With no SDC: the period of every clock, with the ports' signals at its edges
    #[arg(long, value_name = "T", conflicts_with = "sdc")]
    period_ps: Option<f64>,
    /// Its wires
    #[arg(long, value_name = "FILE")]
    pub spef: Option<PathBuf>,
    #[command(flatten)]
    verilog: VerilogFlags,
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    files: BlockFiles,
    /// Show the path to this endpoint [default: the worst]
    #[arg(long, value_name = "PIN")]
    to: Option<String>,
}

impl BlockFiles {
    pub fn open(&self) -> Result<(OpenBlock, Library)> {
        let stored = |path: &Path, limit: usize| {
            let bytes =
                input::as_stored(path, limit).map_err(|error| input::in_file(path, &error))?;
            Ok::<_, Error>((path.to_string_lossy().into_owned(), bytes))
        };
        let netlist = stored(&self.netlist, netlist::MAX_BYTES)?;
        let sdc = self.sdc.as_deref().map(|path| stored(path, sdc::MAX_BYTES)).transpose()?;
        let spef = self.spef.as_deref().map(|path| stored(path, spef::MAX_BYTES)).transpose()?;
        let constraint_input = match (&sdc, self.period_ps) {
            (Some(sdc), _) => ule_sta::block::ConstraintInput::Sdc(Source::of(sdc)),
            (None, Some(period_ps)) => ule_sta::block::ConstraintInput::Period { period_ps },
            (None, None) => {
                return Err(Error::new(
                    "give the block's constraints with --sdc, or its clock's period with --period-ps",
                ));
            }
        };
        let library = input::read_library(&self.liberty)?;
        let sources = Sources {
            netlist: Source::of(&netlist),
            options: self.verilog.read(),
            constraint_input,
            spef: spef.as_ref().map(Source::of),
        };
        Ok((OpenBlock::new(sources, &library, &|_| {})?, library))
    }
}

pub(super) fn timing_json(timer: &Timer) -> Value {
    let figures = Figures::of(timer);
    let block = timer.block();
    let endpoints = |early_late| {
        ranked_endpoints(timer, early_late)
            .into_iter()
            .map(|(endpoint, slack_ps)| (block.pin_name(endpoint.pin), json!(slack_ps)))
            .collect::<Map<_, _>>()
    };
    let violation = |(pin, limit, _): (_, Limit, _)| json!({"pin": block.pin_name(pin), "kind": limit.name(), "value": timer.measure(pin, limit), "limit": timer.limit(pin, limit)});
    json!({
        "worst_slack_ps": figures.summary.wns_ps.late,
        "tns_ps": figures.summary.tns_ps.late,
        "worst_hold_slack_ps": figures.summary.wns_ps.early,
        "cells": figures.cells,
        "area": figures.area,
        "leakage_nw": figures.leakage_nw,
        "broken_limits": timer.violations().map(violation).collect::<Value>(),
        "endpoints": endpoints(EarlyLate::Late),
        "hold_endpoints": endpoints(EarlyLate::Early),
    })
}

/// Adds what was left out, or is not modelled.
pub(super) fn with_warnings(mut output: Output, open: &OpenBlock) -> Output {
    let warnings = open.warnings();
    let skipped = open.skipped.iter().map(|skip| {
        WarningKind::NotTimed
            .saying(format!("SDC line {}, {}: {}.", skip.line, skip.command, skip.cause))
    });
    output.text += &format!(
        "{NOT_MODELLED}\n{}",
        warning_lines(&warnings.iter().cloned().chain(skipped).collect::<Vec<_>>())
    );
    output.json["warnings"] = json!(texts(&warnings));
    output.json["skipped_constraints"] = json!(open.skipped);
    output.json["notes"] = json!([NOT_MODELLED]);
    output
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let (open, _) = arguments.files.open()?;
    let (timer, block) = (&open.timer, open.timer.block());
    let figures = Figures::of(timer);
    let endpoints = ranked_endpoints(timer, EarlyLate::Late);
    let mut text = format!(
        "{}: {}\n\n{}\n",
        block.name,
        counted(endpoints.len(), "timed endpoint"),
        figures_table(&[("value", figures)]).to_text()
    );
    let named = |name: &String| {
        let found = block
            .pin_called(name)
            .filter(|&pin| endpoints.iter().any(|(endpoint, _)| endpoint.pin == pin));
        found.ok_or_else(|| Error::at("--to", format!("{} is not a timed endpoint", quoted(name))))
    };
    if let Some(endpoint) = arguments
        .to
        .as_ref()
        .map(named)
        .transpose()?
        .or(endpoints.first().map(|(endpoint, _)| endpoint.pin))
    {
        text +=
            &format!("{}\n", worst_endpoints_table(timer, EarlyLate::Late, PATHS_SHOWN).to_text());
        text += &format!(
            "{}\n",
            path_table(timer, &timer.worst_path(endpoint, EarlyLate::Late), EarlyLate::Late)
                .to_text()
        );
    }
    if figures.summary.failing.early > 0 {
        text += &format!(
            "{}\n",
            worst_endpoints_table(
                timer,
                EarlyLate::Early,
                PATHS_SHOWN.min(figures.summary.failing.early)
            )
            .to_text()
        );
    }
    Ok(with_warnings(Output { text, json: timing_json(timer) }, &open))
}
