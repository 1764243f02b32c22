//! Paths in the reports of OpenSTA, OpenROAD, PrimeTime and Design Compiler. Numbers stay in the report's units.

use crate::error::{Error, Result};
use crate::model::fit::Edge;

pub(crate) const MAX_BYTES: usize = 64 << 20;
/// No line of a report is longer; longer ones are other output.
const LONGEST_LINE: usize = 4000;

/// A printed number, and half of its last digit.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Printed {
    pub value: f64,
    pub rounding: f64,
}

/// A pin or a port on the path.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Point {
    pub line: usize,
    pub name: String,
    /// A cell's name, or `in`, `out` or `inout`.
    pub cell: String,
    pub edge: Option<Edge>,
    pub time: Printed,
    pub slew: Option<f64>,
    /// All the capacitance on the net that it drives.
    pub load: Option<Printed>,
}

impl Point {
    pub fn is_port(&self) -> bool {
        ["in", "out", "inout"].contains(&self.cell.as_str())
    }

    /// The instance and the pin.
    pub fn parts(&self) -> (&str, &str) {
        self.name.rsplit_once('/').unwrap_or((&self.name, ""))
    }
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct ReportedPath {
    pub line: usize,
    pub start: String,
    pub end: String,
    pub is_hold: bool,
    pub slack: Option<f64>,
    pub points: Vec<Point>,
    /// False if the report ends before its arrival time.
    pub is_whole: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Column {
    Fanout,
    Load,
    Slew,
    Delay,
    Time,
    Other,
}

/// Each word of a line, with the column at which it ends.
fn placed_words(line: &str) -> impl Iterator<Item = (&str, usize)> {
    line.split_whitespace().map(move |word| (word, word.as_ptr() as usize - line.as_ptr() as usize + word.len()))
}

fn read_heading(line: &str) -> Option<Vec<(Column, usize)>> {
    let column = |(word, end): (&str, usize)| {
        Some((
            match word {
                "Point" | "Description" | "Attributes" | "Location" | "Src" | "Attr" => return None,
                "Fanout" => Column::Fanout,
                "Cap" => Column::Load,
                "Slew" | "Trans" => Column::Slew,
                "Delay" | "Incr" => Column::Delay,
                "Time" | "Path" => Column::Time,
                _ => Column::Other,
            },
            end,
        ))
    };
    let columns: Vec<_> = placed_words(line).filter_map(column).collect();
    (line.split_whitespace().any(|word| word == "Point" || word == "Description")
        && columns.iter().any(|(column, _)| *column == Column::Time))
    .then_some(columns)
}

fn printed(word: &str) -> Option<Printed> {
    let digits = word.trim_end_matches(['*', '&', '#', '@', 'H']);
    let value = digits.parse().ok().filter(|value: &f64| value.abs() < 1e15)?;
    Some(Printed {
        value,
        rounding: 0.5 / 10f64.powi(digits.split_once('.').map_or(0, |(_, decimals)| decimals.len().min(20) as i32)),
    })
}

/// Rows leave cells empty, so a number's column is told by the count where that settles it, and else by its place.
fn assign(columns: &[(Column, usize)], numbers: &[(Printed, usize)], is_net: bool) -> Vec<(Column, Printed)> {
    let absent: &[&[Column]] = match is_net {
        true => &[&[Column::Slew, Column::Delay, Column::Time], &[Column::Slew]],
        false => &[&[], &[Column::Fanout], &[Column::Fanout, Column::Load]],
    };
    let present = |absent: &&[Column]| {
        columns.iter().map(|(column, _)| *column).filter(|column| !absent.contains(column)).collect::<Vec<_>>()
    };
    let has_others = columns.iter().any(|(column, _)| *column == Column::Other);
    let nearest =
        |end: usize| columns.iter().min_by_key(|(_, at)| at.abs_diff(end)).map_or(Column::Other, |(column, _)| *column);
    let counted = absent.iter().map(present).find(|present| present.len() == numbers.len() && !has_others);
    let mut found = counted.unwrap_or_else(|| numbers.iter().map(|(_, end)| nearest(*end)).collect());
    // A long name can push a row's numbers out of line, but the time is still its last.
    if let Some(last) =
        found.last_mut().filter(|_| !is_net && columns.last().is_some_and(|(column, _)| *column == Column::Time))
    {
        *last = Column::Time;
    }
    found.into_iter().zip(numbers.iter().map(|(number, _)| *number)).rev().collect()
}

/// `more` is the next line, which has the numbers when a name fills its own.
fn read_row(path: &mut ReportedPath, columns: &[(Column, usize)], (index, line): (usize, &str), more: &str) {
    let words: Vec<_> = placed_words(line).collect();
    let Some(at) = words.iter().position(|(word, _)| word.starts_with('(')).filter(|&at| at > 0) else { return };
    let Some(cell) = words[at].0[1..].strip_suffix(')') else { return };
    let mut rest: Vec<_> = words[..at - 1].iter().chain(&words[at + 1..]).copied().collect();
    if rest.iter().all(|(word, _)| *word == "<-") && more.split_whitespace().next().and_then(printed).is_some() {
        rest = placed_words(more).collect();
    }
    let numbers: Vec<_> = rest.iter().filter_map(|&(word, end)| Some((printed(word)?, end))).collect();
    let assigned = assign(columns, &numbers, cell == "net");
    let get = |wanted: Column| assigned.iter().find(|(column, _)| *column == wanted).map(|(_, number)| *number);
    let edge = rest.iter().find_map(|(word, _)| match *word {
        "^" | "r" => Some(Edge::Rise),
        "v" | "f" => Some(Edge::Fall),
        _ => None,
    });
    match (cell, get(Column::Time)) {
        ("net", _) => {
            path.points.last_mut().into_iter().for_each(|driver| driver.load = driver.load.or(get(Column::Load)))
        }
        (_, Some(time)) if !line.contains("clock ") => {
            let (name, slew) = (words[at - 1].0.into(), get(Column::Slew).map(|slew| slew.value));
            path.points.push(Point {
                line: index + 1,
                name,
                cell: cell.into(),
                edge,
                time,
                slew,
                load: get(Column::Load),
            });
        }
        _ => {}
    }
}

/// A log from a terminal has colour codes in it.
fn without_colours(text: &str) -> String {
    let mut parts = text.split("\u{1b}[");
    let first = parts.next();
    first
        .into_iter()
        .chain(
            parts.map(|part| {
                part.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').get(1..).unwrap_or_default()
            }),
        )
        .collect()
}

pub(crate) fn read(text: &str) -> Result<Vec<ReportedPath>> {
    let text = &without_colours(text);
    let (mut paths, mut columns) = (Vec::<ReportedPath>::new(), None);
    let mut lines =
        text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty() && line.len() < LONGEST_LINE).peekable();
    while let Some((index, line)) = lines.next() {
        let after = |label: &str| {
            Some(line.trim_start().strip_prefix(label)?.split_whitespace().next().unwrap_or_default().to_owned())
        };
        if let Some(start) = after("Startpoint:") {
            paths.push(ReportedPath { line: index + 1, start, ..ReportedPath::default() });
            columns = None;
        }
        let Some(path) = paths.last_mut() else { continue };
        match &columns {
            _ if path.is_whole && line.contains("slack (") => {
                path.slack = path.slack.or(line.split_whitespace().find_map(printed).map(|slack| slack.value))
            }
            _ if path.is_whole => {}
            None => {
                path.end = after("Endpoint:").unwrap_or(std::mem::take(&mut path.end));
                path.is_hold |= after("Path Type:").is_some_and(|kind| kind == "min");
                columns = read_heading(line);
            }
            Some(_) if line.contains("data arrival time") => path.is_whole = true,
            Some(columns) => read_row(path, columns, (index, line), lines.peek().map_or("", |(_, next)| next)),
        }
    }
    if paths.is_empty() { Err(unknown_kind(text)) } else { Ok(paths) }
}

fn unknown_kind(text: &str) -> Error {
    let kinds = [
        ("No paths found", "the report says that no paths were found"),
        ("Beginpoint:", "this is a Cadence report"),
        ("Timing Point", "this is a Cadence report"),
        ("Data Path Delay:", "this is a Vivado report"),
        ("\"startpoint\"", "this is a report in JSON"),
        ("Endpoint", "this is a summary of endpoints, without their paths"),
    ];
    let kind = kinds
        .iter()
        .find(|(mark, _)| text.contains(mark))
        .map_or("this is an unknown kind of report, with no Startpoint line", |(_, kind)| kind);
    Error::new(format!(
        "{kind}; give the full paths from OpenSTA's report_checks, or from PrimeTime's or Design Compiler's report_timing"
    ))
}
