//! Delays against fan-out, as pasted from a spreadsheet: a column of fan-outs, then a column for
//! each gate.

mod grid;
mod headings;
mod markup;
mod units;

use super::number::{rounded, short};
use super::quantity;
use super::text::shortened;
use super::units::{Quantity, Units};
use crate::error::{Error, Result, quoted};
use crate::model::Technology;
use grid::Grid;
use headings::{Headings, is_fanout_name};
use units::{PICOSECONDS, SECONDS, Unit};

/// Far more than a lab's table. The text is kept in the design's link, so it needs some limit.
pub const MAX_CHARS: usize = 50_000;
/// A judgement: a chart of more lines than this cannot be read.
const MAX_COLUMNS: usize = 12;
/// The slowest delay of a column lies within this, or its unit is wrong. It is wide on purpose:
/// from faster than any gate, to 100 µs.
const BELIEVABLE_PS: std::ops::RangeInclusive<f64> = 0.1..=1e8;
/// Where no unit is given, a column that never reaches this is too fast for picoseconds.
const LEAST_UNMARKED_PS: f64 = 1.0;
/// And one that never reaches this can only be in seconds: even in ns, it would be under a
/// femtosecond.
const MOST_IN_SECONDS: f64 = 1e-7;
/// Far past any measurement, so a larger number is something else.
const MOST_FANOUT: f64 = 1e6;

#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    pub name: String,
    /// Fan-out, and delay in ps.
    pub points: Vec<(f64, f64)>,
    /// The unit that it was read in, and why: `ns, from its heading`.
    pub unit: String,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Pasted {
    pub fanout_name: String,
    pub columns: Vec<Column>,
    /// How the text was laid out, in a sentence.
    pub layout: String,
}

struct Reader<'a> {
    grid: Grid<'a>,
    headings: Headings,
    fanout_column: usize,
    is_comma_decimal: bool,
}

impl Reader<'_> {
    fn name(&self, column: usize) -> String {
        match self.headings.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => shortened(name, 30),
        }
    }

    fn has_decimal_commas(&self) -> bool {
        self.is_comma_decimal
            && self.grid.rows.iter().flat_map(|(_, row)| row).any(|cell| cell.contains(','))
    }

    /// A number, and the unit that follows it.
    fn value(&self, cell: &str) -> Result<(f64, Option<Unit>)> {
        let digits = cell.trim_end_matches(char::is_alphabetic);
        // As in SPICE, a prefix may stand alone.
        let suffix = &cell[digits.len()..];
        let unit = units::unit(suffix)
            .or(units::unit(&format!("{suffix}s")).filter(|_| suffix.chars().count() == 1));
        let text = if unit.is_some() { digits } else { cell };
        let text = if self.is_comma_decimal { text.replacen(',', ".", 1) } else { text.to_owned() };
        Ok((
            quantity::parse(&text, Quantity::Ratio, &Units::natural(&Technology::textbook()))?,
            unit,
        ))
    }

    fn fanout(&self, row: &[String]) -> Result<f64> {
        match self.value(&row[self.fanout_column])? {
            (fanout, None) if (0.0..=MOST_FANOUT).contains(&fanout) => Ok(fanout),
            _ => Err(Error::new(format!(
                "{} is not a fan-out, such as 4",
                quoted(&row[self.fanout_column])
            ))),
        }
    }

    fn column(&self, column: usize) -> Result<Column> {
        let name = self.name(column);
        if units::has_factor(&self.headings.names[column]) {
            return Err(Error::at(
                quoted(&name),
                "its unit has a power of ten; give the delays in ps, ns or s",
            ));
        }
        let mut values = Vec::new();
        for (line, row) in
            self.grid.rows.iter().filter(|(_, row)| row[column].contains(char::is_alphanumeric))
        {
            let point = self.fanout(row).and_then(|fanout| Ok((fanout, self.value(&row[column])?)));
            values.push(point.map_err(|e| e.within(format!("row {line}")))?);
        }
        let largest = values
            .iter()
            .filter(|(_, (_, unit))| unit.is_none())
            .map(|(_, (value, _))| value.abs())
            .reduce(f64::max);
        let in_cells =
            values.iter().find_map(|(_, (_, unit))| *unit).map(|unit| (unit, "its cells"));
        let ((symbol, scale), source) = match (
            self.headings.unit(column).filter(|_| largest.is_some()).or(in_cells),
            largest,
        ) {
            (Some(stated), _) => stated,
            (None, Some(..MOST_IN_SECONDS)) => (SECONDS, "the size of its numbers"),
            (None, Some(largest @ ..LEAST_UNMARKED_PS)) => {
                let cause = format!(
                    "its delays are at most {}, which is too fast for ps; put their unit in the heading, as in \"INV (ns)\"",
                    short(largest)
                );
                return Err(Error::at(quoted(&name), cause));
            }
            (None, _) => (PICOSECONDS, ""),
        };
        let in_ps = |(value, unit): (f64, Option<Unit>)| {
            rounded(value * unit.map_or(scale, |(_, scale)| scale), 15)
        };
        let points: Vec<_> =
            values.into_iter().map(|(fanout, delay)| (fanout, in_ps(delay))).collect();
        let unit = if source.is_empty() {
            format!("{symbol}, as no unit is given")
        } else {
            format!("{symbol}, from {source}")
        };
        if let Some(slowest_ps) = points
            .iter()
            .map(|point| point.1.abs())
            .reduce(f64::max)
            .filter(|ps| !BELIEVABLE_PS.contains(ps))
        {
            let cause = format!(
                "read in {unit}, its delays reach {} ps, which no gate takes; check the unit{}",
                short(slowest_ps),
                if self.has_decimal_commas() { ", and that commas are decimal ones" } else { "" }
            );
            return Err(Error::at(quoted(&name), cause));
        }
        Ok(Column { name, points, unit })
    }

    /// `has_tabs` is of the text as it was pasted: a Markdown or LaTeX table is given tabs before
    /// it is read.
    fn layout(&self, left_out: &[String], has_tabs: bool) -> String {
        let separator = match self.grid.separator {
            Some('\t') if has_tabs => "tabs",
            Some('\t') => "| or &",
            Some(';') => "semicolons",
            Some(_) => "commas",
            None => "spaces",
        };
        let has_comma = self.has_decimal_commas();
        let mut layout = format!(
            "The columns are parted by {separator}{}.",
            if has_comma { ", with decimal commas" } else { "" }
        );
        for title in &self.headings.titles {
            layout += &format!(" {} is taken as a title.", quoted(title));
        }
        for name in left_out {
            layout += &format!(" {} is left out, as it does not hold delays.", quoted(name));
        }
        layout
    }
}

pub fn read(text: &str) -> Result<Pasted> {
    if text.chars().nth(MAX_CHARS).is_some() {
        return Err(Error::new("the table is longer than the limit of 50,000 characters"));
    }
    let has_tabs = text.contains('\t');
    let text = markup::plain(text);
    let grid = Grid::new(&text)?;
    if !(2..=MAX_COLUMNS).contains(&grid.width) {
        return Err(Error::new(format!(
            "give a column of fan-outs and 1 to {} columns of delays",
            MAX_COLUMNS - 1
        )));
    }
    let headings = Headings::new(&grid)?;
    let is_clearly_fanout = |name: &String| is_fanout_name(name) && (name.len() > 1 || name == "h");
    let fanout_column = headings.names.iter().position(is_clearly_fanout).unwrap_or(0);
    if let Some(unit) = units::other_unit(&headings.names[fanout_column]) {
        return Err(Error::new(format!(
            "the first column is in {unit}, but must be the fan-out: the load over the gate's own input capacitance"
        )));
    }
    // With no point anywhere in the table, the comma in 12,345 is a decimal one.
    let has_points = grid.rows.iter().flat_map(|(_, row)| row).any(|cell| cell.contains('.'));
    let is_comma_decimal = grid.separator != Some(',') && !has_points;
    let reader = Reader { grid, headings, fanout_column, is_comma_decimal };
    let holds_delays = |&column: &usize| {
        let name = &reader.headings.names[column];
        let is_counter = column == 0 && !name.to_lowercase().contains("inv");
        let is_condition =
            ["slew", "temp", "alter#"].iter().any(|word| name.to_lowercase().contains(word));
        units::other_unit(name).is_none() && !is_condition && !is_counter
    };
    let is_filled = |&column: &usize| {
        column != fanout_column && reader.grid.rows.iter().any(|(_, row)| !row[column].is_empty())
    };
    let (delays, others): (Vec<_>, Vec<_>) =
        (0..reader.grid.width).filter(is_filled).partition(holds_delays);
    let left_out: Vec<_> = others.into_iter().map(|column| reader.name(column)).collect();
    if delays.is_empty() {
        let names = left_out.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
        return Err(Error::new(format!(
            "no column holds delays in a unit of time, such as ps or ns; there is only {names}"
        )));
    }
    Ok(Pasted {
        fanout_name: reader.name(fanout_column),
        columns: delays.into_iter().map(|column| reader.column(column)).collect::<Result<_>>()?,
        layout: reader.layout(&left_out, has_tabs),
    })
}

#[cfg(test)]
mod tests;
