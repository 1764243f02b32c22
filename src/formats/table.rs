//! A table of results, which the page, CSV files and the terminal each lay out in their own way.

use super::number::{figure, short};
use super::text::one_line;
use super::units::Unit;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cell {
    Text(String),
    Count(usize),
    /// A computed value, shown to three or four digits.
    Figure(f64),
    /// A value shown without trailing zeros.
    Value(f64),
    Empty,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => one_line(text),
            Self::Count(count) => count.to_string(),
            Self::Figure(value) => figure(*value),
            Self::Value(value) => short(*value),
            Self::Empty => String::new(),
        }
    }
}

/// Headings are our own text, in which `_{w}` is a subscript. A user's text goes only in cells.
#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Table {
    pub title: String,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

/// A heading with its unit: `delay (ps)`.
pub(crate) fn heading(name: &str, unit: Unit) -> String {
    if unit.symbol.is_empty() { name.to_owned() } else { format!("{name} ({})", unit.symbol) }
}

/// Our own text where no subscript can be set: `h_{w}` becomes `h_w`.
pub(crate) fn plain(rich: &str) -> String {
    rich.replace("_{in}", "in").replace(['{', '}'], "")
}

impl Table {
    pub fn new<H: Into<String>>(title: &str, headings: impl IntoIterator<Item = H>) -> Self {
        Self { title: title.into(), headings: headings.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    pub fn with_rows(self, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { rows: rows.into_iter().collect(), ..self }
    }

    pub fn is_text_column(&self, column: usize) -> bool {
        self.rows.iter().all(|row| matches!(row[column], Cell::Text(_) | Cell::Empty))
    }

    /// Aligned columns for a terminal.
    pub fn to_text(&self) -> String {
        let mut lines = vec![self.headings.iter().map(|heading| plain(heading)).collect::<Vec<_>>()];
        lines.extend(self.rows.iter().map(|row| row.iter().map(Cell::shown).collect()));
        let columns: Vec<_> = (0..self.headings.len())
            .map(|column| {
                (lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0), self.is_text_column(column))
            })
            .collect();
        let pad = |(text, &(width, is_text)): (&String, &(usize, bool))| match is_text {
            true => format!("{text:<width$}"),
            false => format!("{text:>width$}"),
        };
        let join = |line: &Vec<String>| line.iter().zip(&columns).map(pad).collect::<Vec<_>>().join("  ");
        lines.iter().map(|line| join(line).trim_end().to_owned() + "\n").collect()
    }
}
