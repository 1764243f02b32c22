//! What a chart shows, in the units it shows it in.

use super::Ink;
use serde::{Deserialize, Serialize};
use ule_core::formats::number::{figure, size};
use ule_core::formats::{Cell, Table};

/// Titles and names are rich text, in which only a closing subscript is set as one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    pub title: String,
    /// What it shows, for someone who cannot see it.
    pub summary: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    pub marks: Vec<Mark>,
    /// Names go in a row above, not beside their lines.
    pub has_legend: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Ticks {
    Numbers,
    Sizes,
    Whole,
    /// A name for each whole number from 1.
    Named(Vec<String>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    pub name: String,
    pub unit: String,
    pub is_log: bool,
    pub from: f64,
    pub to: f64,
    pub ticks: Ticks,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Stroke {
    Solid,
    Heavy,
    Dashed,
    /// A thin, dotted line to compare with.
    Guide,
    /// Points alone.
    None,
    /// A bar up to each point, this wide along the axis.
    Bars {
        width: f64,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Series {
    /// A series without a name is neither labelled nor read off.
    pub name: String,
    pub ink: Ink,
    pub stroke: Stroke,
    pub has_dots: bool,
    pub points: Vec<(f64, f64)>,
}

/// A labelled point. One beyond the axes is shown as an arrow at the edge.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub label: String,
    pub ink: Ink,
    pub point: (f64, f64),
}

impl Mark {
    pub fn new(label: impl Into<String>, ink: Ink, point: (f64, f64)) -> Self {
        Self { label: label.into(), ink, point }
    }
}

impl Series {
    /// LE is always dashed.
    pub fn new(
        name: impl Into<String>,
        ink: Ink,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let stroke = if ink == Ink::Le { Stroke::Dashed } else { Stroke::Solid };
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        Self { name: name.into(), ink, stroke, has_dots: false, points }
    }

    pub(crate) fn stroked(self, stroke: Stroke) -> Self {
        Self { stroke, has_dots: self.has_dots || stroke == Stroke::None, ..self }
    }

    /// With a dot at each point, unless they would crowd.
    pub(crate) fn dotted(self) -> Self {
        /// By eye, for a chart on a phone.
        const MOST_DOTS: usize = 40;
        Self { has_dots: self.points.len() <= MOST_DOTS, ..self }
    }
}

impl Axis {
    /// Plotters hangs or panics on a range that is empty or not finite, so every axis is made here.
    fn new(name: &str, unit: &str, is_log: bool, from: f64, to: f64) -> Self {
        let usable = from.is_finite() && to.is_finite() && (!is_log || from > 0.0);
        let (from, to) = match (usable, to - from > 1e-9 * to.abs()) {
            (true, true) => (from, to),
            (true, false) if from > 0.0 => (from / 2.0, from * 2.0),
            _ if is_log => (1.0, 10.0),
            _ => (0.0, 1.0),
        };
        Self { name: name.into(), unit: unit.into(), is_log, from, to, ticks: Ticks::Numbers }
    }

    pub(crate) fn linear(name: &str, unit: &str, from: f64, to: f64) -> Self {
        Self::new(name, unit, false, from, to)
    }

    pub fn log(name: &str, unit: &str, from: f64, to: f64) -> Self {
        Self::new(name, unit, true, from, to)
    }

    /// From zero to above the series; logarithmic where they span too much for that to be read.
    pub(crate) fn over(name: &str, unit: &str, series: &[Series]) -> Self {
        let (least, most) =
            extent(series.iter().flat_map(|series| &series.points).map(|point| point.1));
        /// By eye: past this ratio, the least values lie flat on a linear axis.
        const MOST_LINEAR_SPAN: f64 = 35.0;
        if least > 0.0 && most / least > MOST_LINEAR_SPAN {
            Self::log(name, unit, least / 1.5, most * 2.0)
        } else {
            Self::linear(name, unit, (least * 1.1).min(0.0), most * 1.15)
        }
    }

    /// Just around the values.
    pub(crate) fn around(name: &str, unit: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (least, most) = extent(values);
        let margin = ((most - least) * 0.08).max(most.abs() * 1e-4);
        /// By eye, as in [`Axis::over`].
        const MOST_LINEAR_SPAN: f64 = 30.0;
        if least > 0.0 && most / least > MOST_LINEAR_SPAN {
            Self::log(name, unit, least / 1.2, most * 1.2)
        } else {
            Self::linear(
                name,
                unit,
                if least < 0.0 { least - margin } else { (least - margin).max(0.0) },
                most + margin,
            )
        }
    }

    pub(crate) fn with_ticks(self, ticks: Ticks) -> Self {
        Self { ticks, ..self }
    }

    pub(crate) fn caption(&self) -> String {
        if self.unit.is_empty() {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, self.unit)
        }
    }

    /// How far along the axis a value lies: 0 at `from`, 1 at `to`.
    pub fn share(&self, value: f64) -> f64 {
        let share = match self.is_log {
            true => (value.max(f64::MIN_POSITIVE) / self.from).ln() / (self.to / self.from).ln(),
            false => (value - self.from) / (self.to - self.from),
        };
        // Far outside any plot, but finite, so that a line can still be clipped.
        share.clamp(-1e6, 1e6)
    }

    pub fn value(&self, share: f64) -> f64 {
        if self.is_log {
            self.from * (self.to / self.from).powf(share)
        } else {
            self.from + (self.to - self.from) * share
        }
    }

    /// A value that is read off, with its unit.
    pub(crate) fn reading(&self, value: f64) -> String {
        match &self.ticks {
            Ticks::Numbers => format!("{} {}", figure(value), self.unit).trim_end().to_owned(),
            Ticks::Sizes => size(value),
            Ticks::Whole => format!("{value:.0}"),
            Ticks::Named(names) => {
                names.get((value as usize).wrapping_sub(1)).cloned().unwrap_or_default()
            }
        }
    }
}

fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), v| (least.min(v), most.max(v)))
}

impl Chart {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self {
            title: title.into(),
            summary: String::new(),
            x,
            y,
            series,
            marks: Vec::new(),
            has_legend: false,
        }
    }

    pub(crate) fn marked(self, marks: impl IntoIterator<Item = Mark>) -> Self {
        Self { marks: marks.into_iter().collect(), ..self }
    }

    pub(crate) fn with_legend(self) -> Self {
        Self { has_legend: true, ..self }
    }

    pub(crate) fn summarised(self, summary: impl Into<String>) -> Self {
        Self { summary: summary.into(), ..self }
    }

    pub(crate) fn named_series(&self) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(|series| !series.name.is_empty())
    }

    /// Every point, a row each.
    pub fn to_table(&self) -> Table {
        let row = |name: &str, (x, y)| {
            vec![Cell::Text(ule_core::formats::rich::plain(name)), Cell::Value(x), Cell::Figure(y)]
        };
        let lines = self
            .named_series()
            .flat_map(|series| series.points.iter().map(|&point| row(&series.name, point)));
        let marks = self.marks.iter().map(|mark| row(&mark.label, mark.point));
        Table::new(&self.title, ["series".into(), self.x.caption(), self.y.caption()])
            .with_rows(lines.chain(marks))
    }
}
