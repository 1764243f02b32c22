//! A table of results, which the page, CSV files and the terminal each lay out in their own way.

use super::number::{effort, figure, short, signed};
use super::rich;
use super::rich::plain;
use super::text::{escape_markup, one_line};
use super::units::Unit;
use std::ops::Range;

/// On the page, a longer word may be broken over lines. A judgement: gates' names stay whole, and
/// instances' do not widen a column.
const LONGEST_UNBROKEN: usize = 10;

#[derive(Debug, Clone, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Cell {
    Text(String),
    Count(usize),
    /// A computed value, shown to three or four digits.
    Figure(f64),
    /// A value shown without trailing zeros.
    Value(f64),
    /// A slack, with its sign.
    Signed(f64),
    /// A g or a p, shown as a fraction if it is one.
    Effort(f64),
    /// SVG of our own making. It and buttons show on the page alone.
    Drawing(String),
    /// A label, and the number that a press reports.
    Button(String, usize),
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
            Self::Signed(value) => signed(*value),
            Self::Effort(value) => effort(*value),
            Self::Drawing(_) | Self::Button(..) | Self::Empty => String::new(),
        }
    }

    pub fn is_data(&self) -> bool {
        !matches!(self, Self::Drawing(_) | Self::Button(..))
    }

    fn to_html(&self) -> String {
        match self {
            Self::Drawing(svg) => {
                format!("<div class=\"picture\" aria-hidden=\"true\">{svg}</div>")
            }
            Self::Button(label, id) => {
                format!("<button data-button=\"{id}\">{}</button>", escape_markup(label))
            }
            Self::Text(text) if text.split(' ').any(|word| word.len() > LONGEST_UNBROKEN) => {
                format!("<span class=\"long\">{}</span>", escape_markup(&self.shown()))
            }
            _ => escape_markup(&self.shown()),
        }
    }
}

/// Headings are rich text, and cells are plain.
#[derive(Debug, Clone, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct Table {
    pub title: String,
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// The headings of the columns that give way on a small screen.
    pub lesser: Vec<String>,
}

/// A heading with its unit: `delay (ps)`.
pub fn heading(name: &str, unit: Unit) -> String {
    if unit.symbol.is_empty() { name.to_owned() } else { format!("{name} ({})", unit.symbol) }
}

impl Table {
    pub fn new<H: Into<String>>(title: &str, headings: impl IntoIterator<Item = H>) -> Self {
        Self {
            title: title.into(),
            headings: headings.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    pub fn with_rows(self, rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { rows: rows.into_iter().collect(), ..self }
    }

    pub fn with_lesser(self, headings: &[&str]) -> Self {
        Self { lesser: headings.iter().map(|&heading| heading.into()).collect(), ..self }
    }

    pub fn insert_column(
        &mut self,
        at: usize,
        heading: &str,
        cells: impl IntoIterator<Item = Cell>,
    ) {
        self.headings.insert(at, heading.into());
        for (row, cell) in self.rows.iter_mut().zip(cells) {
            row.insert(at, cell);
        }
    }

    /// Ends each row with a button that applies the offer of the same number.
    pub fn with_apply_buttons(mut self) -> Self {
        self.insert_column(
            self.headings.len(),
            "apply",
            (0..).map(|row| Cell::Button("Apply".into(), row)),
        );
        self
    }

    /// For a first row that is the design as it stands.
    pub fn clear_first_button(&mut self) {
        self.rows
            .iter_mut()
            .take(1)
            .filter_map(|row| row.last_mut())
            .for_each(|button| *button = Cell::Empty);
    }

    pub(crate) fn is_text_column(&self, column: usize) -> bool {
        self.rows
            .iter()
            .all(|row| matches!(row[column], Cell::Text(_) | Cell::Drawing(_) | Cell::Empty))
    }

    /// An HTML table of some of the rows.
    pub fn to_html(&self, rows: Range<usize>, marked: Option<usize>) -> String {
        let class = |(column, heading)| match (
            self.is_text_column(column),
            self.lesser.contains(heading),
        ) {
            (true, true) => " class=\"text lesser\"",
            (true, false) => " class=\"text\"",
            (false, true) => " class=\"lesser\"",
            (false, false) => "",
        };
        let classes: Vec<_> = self.headings.iter().enumerate().map(class).collect();
        let mut html = String::from("<table><thead><tr>");
        for (heading, class) in self.headings.iter().zip(&classes) {
            html += &if heading.is_empty() {
                "<td></td>".into()
            } else {
                format!("<th scope=\"col\"{class}>{}</th>", rich::html(heading))
            };
        }
        html += "</tr></thead><tbody>";
        for index in rows {
            html += &format!(
                "<tr data-row=\"{index}\"{}>",
                if marked == Some(index) { " class=\"marked\"" } else { "" }
            );
            for (cell, class) in self.rows[index].iter().zip(&classes) {
                html += &format!("<td{class}>{}</td>", cell.to_html());
            }
            html += "</tr>";
        }
        html + "</tbody></table>"
    }

    /// Aligned columns for a terminal.
    pub fn to_text(&self) -> String {
        let mut lines =
            vec![self.headings.iter().map(|heading| plain(heading)).collect::<Vec<_>>()];
        lines.extend(self.rows.iter().map(|row| row.iter().map(Cell::shown).collect()));
        let columns: Vec<_> = (0..self.headings.len())
            .map(|column| {
                (
                    lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0),
                    self.is_text_column(column),
                )
            })
            .collect();
        let pad = |(text, &(width, is_text)): (&String, &(usize, bool))| match is_text {
            true => format!("{text:<width$}"),
            false => format!("{text:>width$}"),
        };
        let join =
            |line: &Vec<String>| line.iter().zip(&columns).map(pad).collect::<Vec<_>>().join("  ");
        lines.iter().map(|line| join(line).trim_end().to_owned() + "\n").collect()
    }
}
