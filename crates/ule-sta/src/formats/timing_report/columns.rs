//! The reports of OpenSTA, OpenROAD, PrimeTime and Design Compiler, whose rows are `name (cell)`
//! among columns.

use super::path::{Line, Point, Printed, ReportedPath, after, count, placed_words};
use ule_core::model::Edge;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Column {
    Fanout,
    Load,
    Slew,
    Delay,
    Time,
    Other,
}

fn read_heading(line: &str) -> Option<Vec<(Column, usize)>> {
    let column = |(word, end): (&str, usize)| {
        Some((
            match word {
                "Point" | "Description" | "Attributes" | "Location" | "Src" | "Attr" => {
                    return None;
                }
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

/// Rows leave cells empty, so a number's column is told by the count where that settles it, and
/// else by its place.
fn assign(
    columns: &[(Column, usize)],
    numbers: &[(Printed, usize)],
    is_net: bool,
) -> Vec<(Column, Printed)> {
    let absent: &[&[Column]] = match is_net {
        true => &[&[Column::Slew, Column::Delay, Column::Time], &[Column::Slew]],
        false => &[&[], &[Column::Fanout], &[Column::Fanout, Column::Load]],
    };
    let present = |absent: &&[Column]| {
        columns
            .iter()
            .map(|(column, _)| *column)
            .filter(|column| !absent.contains(column))
            .collect::<Vec<_>>()
    };
    let has_others = columns.iter().any(|(column, _)| *column == Column::Other);
    let nearest = |end: usize| {
        columns
            .iter()
            .min_by_key(|(_, at)| at.abs_diff(end))
            .map_or(Column::Other, |(column, _)| *column)
    };
    let counted =
        absent.iter().map(present).find(|present| present.len() == numbers.len() && !has_others);
    let mut found =
        counted.unwrap_or_else(|| numbers.iter().map(|(_, end)| nearest(*end)).collect());
    // A long name can push a row's numbers out of line, but the time is still its last.
    if let Some(last) = found
        .last_mut()
        .filter(|_| !is_net && columns.last().is_some_and(|(column, _)| *column == Column::Time))
    {
        *last = Column::Time;
    }
    found.into_iter().zip(numbers.iter().map(|(number, _)| *number)).rev().collect()
}

/// `more` is the next line, which has the numbers when a name fills its own.
fn read_row(
    points: &mut Vec<Point>,
    columns: &[(Column, usize)],
    (number, line): Line,
    more: &str,
) {
    let words: Vec<_> = placed_words(line).collect();
    let Some(at) = words.iter().position(|(word, _)| word.starts_with('(')).filter(|&at| at > 0)
    else {
        return;
    };
    let Some(cell) = words[at].0[1..].strip_suffix(')') else { return };
    let name = words[at - 1].0;
    let mut rest: Vec<_> = words[..at - 1].iter().chain(&words[at + 1..]).copied().collect();
    // Rows such as `clock network delay (ideal)` are phrases, where a pin's name is one word.
    if rest.iter().any(|&(word, end)| {
        end < words[at].1 && word.len() > 2 && word.chars().all(char::is_alphabetic)
    }) {
        return;
    }
    if rest.iter().all(|(word, _)| *word == "<-")
        && more.split_whitespace().next().and_then(Printed::parse).is_some()
    {
        rest = placed_words(more).collect();
    }
    let numbers: Vec<_> =
        rest.iter().filter_map(|&(word, end)| Some((Printed::parse(word)?, end))).collect();
    let assigned = assign(columns, &numbers, cell == "net");
    let get = |wanted: Column| {
        assigned.iter().find(|(column, _)| *column == wanted).map(|(_, number)| *number)
    };
    let edge = rest.iter().find_map(|(word, _)| match *word {
        "^" | "r" => Some(Edge::Rise),
        "v" | "f" => Some(Edge::Fall),
        _ => None,
    });
    let load = get(Column::Load);
    let fanout = get(Column::Fanout).and_then(count);
    if cell == "net" {
        if let Some(driver) = points.last_mut() {
            driver.add_net(name, load, fanout);
        }
    } else if let Some(time) = get(Column::Time) {
        points.push(Point {
            line: number,
            name: name.into(),
            cell: cell.into(),
            edge,
            time,
            delay: get(Column::Delay).map(|delay| delay.value),
            slew: get(Column::Slew).map(|slew| slew.value),
            load,
            fanout,
            ..Point::default()
        });
    }
}

pub(super) fn read(lines: &[Line]) -> Vec<ReportedPath> {
    let opens_path = |line: &str| after(line, "Startpoint:").is_some();
    let parts = lines.chunk_by(|_, (_, next)| !opens_path(next));
    parts.filter(|part| opens_path(part[0].1)).map(read_path).collect()
}

fn read_path(lines: &[Line]) -> ReportedPath {
    let mut path = ReportedPath { line: lines[0].0, ..ReportedPath::default() };
    let mut columns = None;
    for (index, &(number, line)) in lines.iter().enumerate() {
        let more = lines.get(index + 1).map_or("", |(_, next)| next);
        let first_number =
            || line.split_whitespace().find_map(Printed::parse).map(|number| number.value);
        match &columns {
            None => {
                read_summary(&mut path, line);
                columns = read_heading(line);
            }
            Some(_) if line.contains("data arrival time") => path.is_whole = true,
            Some(columns) if !path.is_whole => {
                read_row(&mut path.points, columns, (number, line), more)
            }
            Some(_) if line.contains("slack (") => {
                path.slack = first_number();
                path.is_violated = line.contains("(VIOLATED");
                break;
            }
            Some(_)
                if line.contains("path is unconstrained")
                    || line.contains("Path is unconstrained") =>
            {
                break;
            }
            Some(_) if line.contains("time borrowed from endpoint") => {
                path.borrowed = first_number()
            }
            Some(columns) => read_row(&mut path.capture, columns, (number, line), more),
        }
    }
    path
}

fn read_summary(path: &mut ReportedPath, line: &str) {
    let first_word = |label: &str| {
        after(line, label).map(|mut words| words.next().unwrap_or_default().to_owned())
    };
    if let Some(start) = first_word("Startpoint:") {
        path.start = start;
    } else if let Some(end) = first_word("Endpoint:") {
        path.end = end;
    }
    path.is_hold |= first_word("Path Type:").is_some_and(|kind| kind == "min");
    path.starts_at_clock |= path.end.is_empty() && line.contains("(clock source");
}
