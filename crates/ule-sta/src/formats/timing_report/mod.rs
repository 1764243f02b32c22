//! Paths in timing reports. Numbers stay in the report's units.

mod cadence;
mod columns;
mod log;
mod path;

pub use path::{Point, ReportedPath};
use ule_core::error::{Error, Result};

/// A judgement: room for some ten thousand paths, of which one is loaded.
pub const MAX_BYTES: usize = 64 << 20;

/// Whether some text means to be a timing report.
pub fn is_report(text: &str) -> bool {
    ["Startpoint:", "Beginpoint:"].iter().any(|mark| text.contains(mark))
}

pub fn read(text: &str) -> Result<Vec<ReportedPath>> {
    if text.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    let text = log::without_colours(text);
    let lines = log::lines(&text);
    let paths =
        if cadence::is_cadence(&lines) { cadence::read(&lines) } else { columns::read(&lines) };
    if paths.is_empty() { Err(unknown_kind(&text)) } else { Ok(paths) }
}

fn unknown_kind(text: &str) -> Error {
    let kinds = [
        ("No paths found", "the report says that no paths were found"),
        ("Start-point", "this is a report from Genus's legacy interface, or from RTL Compiler"),
        ("Beginpoint:", "this is a Cadence report without its \"Path 1:\" line"),
        ("Timing Point", "this is a Cadence report without its \"Path 1:\" line"),
        ("Data Path Delay:", "this is a Vivado report"),
        ("\"startpoint\"", "this is a report in JSON"),
        (
            "Startpoint:",
            "each line has other text before it, which is not the same from line to line",
        ),
        ("Endpoint", "this is a summary of endpoints, without their paths"),
    ];
    let kind = kinds
        .iter()
        .find(|(mark, _)| text.contains(mark))
        .map_or("this is an unknown kind of report, with no Startpoint line", |(_, kind)| kind);
    Error::new(format!(
        "{kind}; give the full paths from OpenSTA's report_checks, or from report_timing in PrimeTime, Design Compiler, Genus, Innovus or Tempus"
    ))
}
