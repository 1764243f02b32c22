//! The lines above a table's numbers: titles, the columns' names, and their units.

use super::grid::Grid;
use super::units;
use super::units::Unit;
use crate::error::{Error, Result};

/// What stands above the numbers. There is a name and a unit for each column.
pub(super) struct Headings {
    pub names: Vec<String>,
    units: Vec<Option<(Unit, &'static str)>>,
    pub titles: Vec<String>,
}

pub(super) fn is_fanout_name(name: &str) -> bool {
    let name = name.to_lowercase().replace([' ', '-', '_'], "");
    let word = name.split(['(', '[', '=']).next().unwrap_or_default();
    ["h", "f", "fo", "n", "x"].contains(&word)
        || ["fanout", "effort", "cout/cin", "cl/cin"].iter().any(|mark| name.contains(mark))
}

impl Headings {
    pub fn new(grid: &Grid) -> Result<Self> {
        let mut above: Vec<_> =
            grid.above.iter().map(|&(number, line)| (number, line, grid.cells(line))).collect();
        let mut units = vec![None; grid.width];
        let is_units = |cells: &[String]| {
            let is_filler = |cell: &String| !cell.contains(char::is_alphabetic);
            cells.iter().any(|cell| units::is_unit(cell))
                && cells.iter().all(|cell| units::is_unit(cell) || is_filler(cell))
        };
        if let Some((_, _, cells)) = above.pop_if(|(_, _, cells)| is_units(cells)) {
            let skipped = if units::is_unit(&cells[0]) && cells.len() < grid.width { 1 } else { 0 };
            for (unit, cell) in units.iter_mut().skip(skipped).zip(&cells) {
                *unit = units::unit(cell).map(|unit| (unit, "the row of units"));
            }
        }
        let mut names = match above.last() {
            Some((number, _, cells)) => {
                Self::names(cells, grid).map_err(|e| e.within(format!("row {number}")))?
            }
            None => Vec::new(),
        };
        above.truncate(above.len() - usize::from(!names.is_empty()));
        names.resize(grid.width, String::new());
        // Gates' names may stand over a row that only says what was measured.
        let is_upper_row = |cells: &[String]| {
            grid.separator.is_some()
                && (2..=grid.width).contains(&cells.len())
                && cells[1..].iter().any(|cell| !cell.is_empty())
                && (cells[0].is_empty()
                    || is_fanout_name(&cells[0])
                    || cells[0].eq_ignore_ascii_case("gate"))
        };
        if let Some((_, _, cells)) = above.pop_if(|(_, _, cells)| is_upper_row(cells)) {
            // A merged cell stands over the columns up to the next.
            let mut upper = "";
            for (column, name) in names.iter_mut().enumerate().skip(1) {
                upper =
                    cells.get(column).filter(|cell| !cell.is_empty()).map_or(upper, String::as_str);
                *name = format!("{upper} {name}").trim().to_owned();
            }
        }
        for (unit, name) in units.iter_mut().zip(&names) {
            *unit = unit.or(units::named_in(name).map(|unit| (unit, "its heading")));
        }
        let titles = above
            .iter()
            .map(|(_, line, _)| line.trim_matches([' ', '\t', ';', ',', '"']).replace('\t', " "))
            .collect();
        Ok(Self { names, units, titles })
    }

    /// Empty if the line is a title.
    fn names(cells: &[String], grid: &Grid) -> Result<Vec<String>> {
        let starts_with_fanout =
            cells.first().is_some_and(|name| name.is_empty() || is_fanout_name(name));
        match cells.len() {
            count if count == grid.width => Ok(cells.to_vec()),
            0 | 1 => Ok(Vec::new()),
            count if count < grid.width && grid.separator == Some(',') && starts_with_fanout => {
                Err(Error::new(
                    "the rows have more commas than the headings; with decimal commas, part the columns with tabs or semicolons",
                ))
            }
            count if count + 1 == grid.width && !starts_with_fanout => {
                Ok([&[String::new()], cells].concat())
            }
            // Separators keep each name over its column, even one with no numbers.
            _ if grid.separator.is_some() && starts_with_fanout => Ok(cells.to_vec()),
            count
                if starts_with_fanout
                    || cells.iter().any(|name| name.to_lowercase().contains("inv")) =>
            {
                Err(Error::new(format!(
                    "it has {count} headings for {} columns, so they cannot be matched; give each column one, parted by tabs or semicolons",
                    grid.width
                )))
            }
            _ => Ok(Vec::new()),
        }
    }

    /// A column's own, or else the one that a title or all the other columns give.
    pub fn unit(&self, column: usize) -> Option<(Unit, &'static str)> {
        let of_title = self
            .titles
            .iter()
            .rev()
            .find_map(|title| units::named_in(title))
            .map(|unit| (unit, "the title"));
        let mut others = self.units.iter().flatten().map(|(unit, _)| *unit);
        let shared = others.next().filter(|first| others.all(|other| other == *first));
        self.units[column].or(of_title).or(shared.map(|unit| (unit, "the other headings")))
    }
}
