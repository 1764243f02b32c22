//! A path as a report gives it, and what its readers share.

use ule_core::model::Edge;

/// No real time or load is so large, and products of smaller numbers stay finite.
const LARGEST: f64 = 1e15;
/// More than an `f64` holds. It keeps the rounding above zero.
const MOST_DECIMALS: usize = 20;

/// A printed number, and half of its last digit.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Printed {
    pub value: f64,
    pub rounding: f64,
}

impl Printed {
    pub(super) fn parse(word: &str) -> Option<Self> {
        let digits = word.trim_end_matches(['*', '&', '#', '@', 'H']);
        let value = digits.parse().ok().filter(|value: &f64| value.abs() < LARGEST)?;
        let decimals =
            digits.split_once('.').map_or(0, |(_, decimals)| decimals.len().min(MOST_DECIMALS));
        Some(Self { value, rounding: 0.5 / 10f64.powi(decimals as i32) })
    }
}

/// A pin or a port on the path.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Point {
    pub line: usize,
    /// `instance/pin`, or a port's. The pin is empty where the report names only the instance.
    pub name: String,
    /// A cell's name, or `in`, `out` or `inout`.
    pub cell: String,
    /// The pin by which the signal entered the cell, where the row names its arc.
    pub entered_by: Option<String>,
    pub edge: Option<Edge>,
    pub time: Printed,
    /// Since the row before.
    pub delay: Option<f64>,
    pub slew: Option<f64>,
    /// All the capacitance on the net that it drives; then that net's sinks, and its name.
    pub load: Option<Printed>,
    pub fanout: Option<usize>,
    pub net: Option<String>,
}

impl Point {
    pub(crate) fn is_port(&self) -> bool {
        ["in", "out", "inout"].contains(&self.cell.as_str())
    }

    pub fn instance(&self) -> &str {
        self.name.rsplit_once('/').map_or(&self.name, |(instance, _)| instance)
    }

    pub(crate) fn pin(&self) -> &str {
        self.name.rsplit_once('/').map_or("", |(_, pin)| pin)
    }

    /// Whether the two are pins of one cell.
    pub(crate) fn is_beside(&self, other: &Self) -> bool {
        !self.is_port() && !other.is_port() && self.instance() == other.instance()
    }

    /// Takes what the row of its net says.
    pub(super) fn add_net(&mut self, name: &str, load: Option<Printed>, fanout: Option<usize>) {
        self.net = Some(name.to_owned());
        self.load = self.load.or(load);
        self.fanout = self.fanout.or(fanout);
    }
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct ReportedPath {
    pub line: usize,
    pub start: String,
    pub end: String,
    pub is_hold: bool,
    /// The path starts at a clock's source, and not at a register or a data input.
    pub starts_at_clock: bool,
    pub slack: Option<f64>,
    pub is_violated: bool,
    /// The time that the latch at its end lends it.
    pub borrowed: Option<f64>,
    /// With the launching clock's way first, if the report shows it.
    pub points: Vec<Point>,
    /// The capturing clock's way.
    pub capture: Vec<Point>,
    /// False if the report ends before the path does.
    pub is_whole: bool,
    /// Few reports state their units.
    pub time_unit_ps: Option<f64>,
    pub load_unit_ff: Option<f64>,
}

/// A line's number, from 1, and its text.
pub(super) type Line<'a> = (usize, &'a str);

/// Each word of a line, with the column at which it ends.
pub(super) fn placed_words(line: &str) -> impl Iterator<Item = (&str, usize)> {
    line.split_whitespace()
        .map(move |word| (word, word.as_ptr() as usize - line.as_ptr() as usize + word.len()))
}

/// The words after a label at the start of a line.
pub(super) fn after<'a>(line: &'a str, label: &str) -> Option<std::str::SplitWhitespace<'a>> {
    line.trim_start().strip_prefix(label).map(str::split_whitespace)
}

pub(super) fn count(number: Printed) -> Option<usize> {
    (number.value >= 0.0 && number.value.fract() == 0.0).then_some(number.value as usize)
}
