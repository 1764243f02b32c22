//! `ule import`.

use super::output::Output;
use super::{advice, input};
use serde_json::{Value, json};
use std::path::PathBuf;
use ule_core::delay::Model;
use ule_core::error::{Error, Result};
use ule_core::formats::number::{counted, rounded};
use ule_core::formats::rich::plain;
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, text};
use ule_core::timing::CellPath;
use ule_core::warning::texts;
use ule_report::path_advice::verdict;
use ule_report::tables;
use ule_report::tables::beside_the_report;
use ule_report::timing::timing_table;
use ule_sta::formats::timing_report;
use ule_sta::formats::timing_report::ReportedPath;
use ule_sta::library::{Imported, StageCheck};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A timing report, or - for standard input
    report: PathBuf,
    /// The design's Liberty library; repeat it for several
    #[arg(long, value_name = "LIB", required = true)]
    liberty: Vec<PathBuf>,
    /// The path to load, counted from 1
    #[arg(long, value_name = "K", default_value_t = 1)]
    path: usize,
    /// Write the design here
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let paths = input::read(&arguments.report, timing_report::MAX_BYTES, |bytes| {
        timing_report::read(&text::decode(bytes)?)
    })?;
    let blame = |error: Error| input::in_file(&arguments.report, &error);
    let no_such_path = || {
        blame(Error::at(
            format!("--path {}", arguments.path),
            format!("the report has {}, counted from 1", counted(paths.len(), "path")),
        ))
    };
    let path = paths.get(arguments.path.wrapping_sub(1)).ok_or_else(no_such_path)?;
    let library = input::read_library(&arguments.liberty)?;
    let Imported { design, checks, time_unit_ps } = library
        .import(&paths, arguments.path - 1)
        .map_err(|e| blame(e.within(format!("path {} at line {}", arguments.path, path.line))))?;
    arguments.out.iter().try_for_each(|out| input::write(out, &design.to_json()))?;

    let units = Units::natural(&design.technology).absolute();
    let origin = design.origin.clone().expect("an imported path has one");
    let slack_ps = |path: &ReportedPath| path.slack.map(|slack| rounded(slack * time_unit_ps, 9));
    let list = Table::new("", ["path", "from", "to", "slack (ps)"]).with_rows(
        paths.iter().enumerate().map(|(index, path)| {
            vec![
                Cell::Count(index + 1),
                Cell::text(&path.start),
                Cell::text(&path.end),
                slack_ps(path).map_or(Cell::Empty, Cell::Value),
            ]
        }),
    );
    let timed = CellPath::new(&design)?;
    let verdict = verdict(&origin, &units);
    let warnings: Vec<_> = tables::disagreement(&origin)
        .into_iter()
        .chain(tables::warnings(&design, &timed.graph, &units))
        .collect();
    let text = format!(
        "{}{}\nPath {}. {}\n\n{}\n{}{}",
        verdict.as_ref().map(|verdict| format!("{verdict}\n\n")).unwrap_or_default(),
        list.to_text(),
        arguments.path,
        plain(&beside_the_report(&origin, &units)),
        timing_table(&design, &timed.graph.timed_arcs(), Model::TABLES, &units).to_text(),
        advice::lines(&origin.notes),
        super::output::warning_lines(&warnings),
    );
    let listed = |path: &ReportedPath| json!({"from": path.start, "to": path.end, "slack": path.slack, "slack_ps": slack_ps(path)});
    let checked = |check: &StageCheck| json!({"reported_ps": check.reported_ps, "table_ps": check.table_ps, "is_independent": check.is_independent});
    let json = json!({
        "reported_delay_ps": origin.reported_delay_ps,
        "delay_ps": origin.imported_delay_ps,
        "meets_timing": origin.slack.map(|slack| slack.is_met),
        "notes": verdict.iter().chain(&origin.notes).collect::<Vec<_>>(),
        "warnings": texts(&warnings),
        "stages": checks.iter().map(checked).collect::<Value>(),
        "paths": paths.iter().map(listed).collect::<Value>(),
        "design": design.clone().with_cell_sizes(),
    });
    Ok(Output { text, json })
}
