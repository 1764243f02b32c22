//! Pasted text as rows of cells: which lines are numbers, what parts their columns, and what stands
//! above them.

use super::units::is_unit;
use crate::error::{Error, Result};

/// A cell's text, and the characters of its line that it covers.
#[derive(Debug, Clone)]
struct Placed {
    text: String,
    span: std::ops::Range<usize>,
}

/// A line's number, from 1, and its text.
pub(super) type Line<'a> = (usize, &'a str);

pub(super) struct Grid<'a> {
    /// None is spaces.
    pub separator: Option<char>,
    /// The lines before the numbers.
    pub above: Vec<Line<'a>>,
    /// Each row's line, and a cell for each column.
    pub rows: Vec<(usize, Vec<String>)>,
    pub width: usize,
    /// Empty columns before the first.
    margin: usize,
}

fn starts_with_number(cell: &str) -> bool {
    cell.trim_start_matches(['+', '-', '−', '.', ',']).starts_with(|c: char| c.is_ascii_digit())
}

/// A row of numbers has at least two. A title such as "65 nm lab" or a date has only one.
fn is_numbers(line: &str) -> bool {
    let is_number = |word: &&str| {
        starts_with_number(word)
            && word.matches(['.', '/', ':']).count() < 2
            && !word.trim_start_matches('-').replace("e-", "").replace("E-", "").contains('-')
    };
    [&['\t', ';', ' ', '"'][..], &[',', '"']].into_iter().any(|separators| {
        let words: Vec<_> = line
            .split(separators)
            .map(str::trim)
            .filter(|word| !word.is_empty() && *word != ",")
            .collect();
        let starts_row = |word: &&str| {
            is_number(word) && !word.contains(|c: char| c.is_alphabetic() && !"eE".contains(c))
        };
        words.first().is_some_and(starts_row)
            && (words.get(1).is_some_and(is_number)
                || line.contains(['\t', ';']) && words.len() > 1)
    })
}

/// The first separator that the rows of numbers have. A comma that a space does not follow may be a
/// decimal one.
fn separator(rows: &[Line]) -> Option<char> {
    let has_bare_space =
        |row: &str| row.trim().replace(", ", ",").split(' ').skip(1).any(starts_with_number);
    let is_used = |&c: &char| rows.iter().any(|(_, row)| row.trim().contains(c));
    let has_commas = rows[0].1.contains(',')
        && !rows.iter().any(|(_, row)| is_numbers(row) && has_bare_space(row));
    ['\t', ';'].into_iter().find(is_used).or(has_commas.then_some(','))
}

/// Where spaces part the cells, a unit stays with what it follows.
fn split(line: &str, separator: Option<char>) -> Vec<Placed> {
    let mut cells = vec![Placed { text: String::new(), span: 0..0 }];
    let mut is_quoted = false;
    for (at, c) in line.chars().enumerate() {
        if c == '"' {
            is_quoted = !is_quoted;
        } else if !is_quoted && separator.map_or(c.is_whitespace(), |separator| c == separator) {
            cells.push(Placed { text: String::new(), span: at + 1..at + 1 });
        } else if let Some(cell) = cells.last_mut() {
            cell.text.push(c);
            cell.span.end = at + 1;
        }
    }
    let mut joined = Vec::<Placed>::new();
    for mut cell in cells.into_iter().filter(|cell| separator.is_some() || !cell.text.is_empty()) {
        cell.text = cell.text.trim().to_owned();
        match joined.last_mut() {
            Some(last) if separator.is_none() && belongs_with(&last.text, &cell.text) => {
                last.text += &format!(" {}", cell.text);
                last.span.end = cell.span.end;
            }
            _ => joined.push(cell),
        }
    }
    joined
}

fn belongs_with(before: &str, word: &str) -> bool {
    let is_open = before.matches(['(', '[']).count() > before.matches([')', ']']).count();
    let is_fan_out =
        before.eq_ignore_ascii_case("fan") && word.to_ascii_lowercase().starts_with("out");
    is_open || is_fan_out || (!is_unit(before) && (is_unit(word) || word.starts_with(['(', '['])))
}

fn used(cells: &[Placed]) -> usize {
    cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1)
}

/// Puts each cell of a short row under the cell of a full row that it overlaps. None if they do not
/// line up.
fn aligned(cells: &[Placed], full: &[Placed]) -> Option<Vec<String>> {
    let mut row = vec![String::new(); full.len()];
    for cell in cells {
        let overlaps =
            |other: &&Placed| other.span.start < cell.span.end && cell.span.start < other.span.end;
        let mut under = full.iter().enumerate().filter(|(_, other)| overlaps(other));
        let (column, _) = under.next().filter(|_| under.next().is_none())?;
        if !std::mem::replace(&mut row[column], cell.text.clone()).is_empty() {
            return None;
        }
    }
    Some(row)
}

impl<'a> Grid<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let lines: Vec<Line> = (1..)
            .zip(text.lines())
            .filter(|(_, line)| line.contains(char::is_alphanumeric))
            .collect();
        let first = lines.iter().position(|(_, line)| is_numbers(line)).ok_or_else(|| {
            Error::new(
                "no row starts with two numbers; give a column of fan-outs, then a column of delays for each gate",
            )
        })?;
        let (above, lines) = lines.split_at(first);
        let separator = separator(lines);
        let split_rows: Vec<_> =
            lines.iter().map(|(number, line)| (*number, split(line, separator))).collect();
        let margin = split_rows[0].1.iter().take_while(|cell| cell.text.is_empty()).count();
        let numbers = split_rows.iter().zip(lines).filter(|(_, (_, line))| is_numbers(line));
        let full = numbers
            .map(|((_, cells), _)| cells)
            .max_by_key(|cells| used(cells))
            .cloned()
            .unwrap_or_default();
        let mut grid = Self {
            separator,
            above: above.to_vec(),
            rows: Vec::new(),
            width: used(&full).saturating_sub(margin),
            margin,
        };
        for (number, cells) in split_rows {
            let fault = |cause: String| Error::at(format!("row {number}"), cause);
            if !cells.get(margin).is_some_and(|cell| starts_with_number(&cell.text)) {
                return Err(fault(
                    "it does not start with a fan-out; take out any text between or below the numbers".into(),
                ));
            }
            let row = match separator.is_none() && cells.len() != grid.width {
                true => aligned(&cells, &full).ok_or_else(|| {
                    let counts = format!("it has {} values where others have {}", cells.len(), grid.width);
                    fault(format!(
                        "{counts}, and spaces do not show which is missing; part the columns with tabs or semicolons"
                    ))
                })?,
                false => grid.in_columns(cells),
            };
            grid.rows.push((number, row));
        }
        Ok(grid)
    }

    fn in_columns(&self, cells: Vec<Placed>) -> Vec<String> {
        let texts = cells.into_iter().skip(self.margin).map(|cell| cell.text);
        texts.chain(std::iter::repeat(String::new())).take(self.width).collect()
    }

    /// The cells of a line above the numbers, without any empty ones at its end.
    pub fn cells(&self, line: &str) -> Vec<String> {
        let mut cells = split(line, self.separator);
        // ngspice parts its numbers by tabs, and their headings by spaces.
        if self.separator == Some('\t')
            && cells.len() == 1
            && line.contains("  ")
            && split(line, None).len() == self.width
        {
            cells = split(line, None);
        }
        if self.separator.is_none() && cells.len() > self.width {
            // Names of several words can be told apart by the wider gaps between them.
            let parted: Vec<_> = line
                .split("  ")
                .map(str::trim)
                .filter(|name| !name.is_empty())
                .map(str::to_owned)
                .collect();
            if parted.len() == self.width {
                return parted;
            }
        }
        cells.truncate(used(&cells));
        let margin = cells.iter().take(self.margin).take_while(|cell| cell.text.is_empty()).count();
        cells.into_iter().skip(margin).map(|cell| cell.text).collect()
    }
}
