//! The cells that a reported path passes through, picked out of its rows.

use crate::formats::liberty::Pin;
use crate::formats::timing_report::{Point, ReportedPath};
use crate::library::Library;
use std::collections::BTreeSet;
use ule_core::error::{Error, Result, quoted};
use ule_core::model::{Design, Edge};

/// One cell on the path.
pub(super) struct Hop<'a> {
    /// What drives it: the output before, or the start of the path.
    pub driver: &'a Point,
    /// Its input, if the report has a row for that.
    pub input: Option<&'a Point>,
    pub output: &'a Point,
}

impl Hop<'_> {
    pub fn pin(&self) -> Option<&str> {
        self.input
            .map(Point::pin)
            .or(self.output.entered_by.as_deref())
            .filter(|pin| !pin.is_empty())
    }

    /// The last row before its output.
    pub fn before(&self) -> &Point {
        self.input.unwrap_or(self.driver)
    }

    pub fn input_edge(&self) -> Option<Edge> {
        self.before().edge
    }
}

pub(super) struct Route<'a> {
    pub hops: Vec<Hop<'a>>,
    /// An input port, a clock pin, or the data pin of a latch that lends time.
    pub first: &'a Point,
    pub last: &'a Point,
}

impl<'a> Route<'a> {
    pub fn new(library: &Library, path: &'a ReportedPath) -> Result<Self> {
        if !path.is_whole {
            return Err(Error::new(
                "it ends before its data arrival time; the report may be cut off",
            ));
        }
        Design::check_stage_count((path.points.len() / 2).max(1))?;
        let points = without_modules(library, &path.points[start_of(library, path)..]);
        let is_missing = |point: &&&Point| !point.is_port() && library.cell(&point.cell).is_none();
        let missing: BTreeSet<_> =
            points.iter().filter(is_missing).map(|point| quoted(&point.cell)).collect();
        if !missing.is_empty() {
            return Err(Error::new(format!(
                "the library lacks these cells: {}",
                Vec::from_iter(missing).join(", ")
            )));
        }
        let mut hops = Vec::<Hop>::new();
        for index in (1..points.len()).filter(|&index| is_output(library, &points, index)) {
            let before = points[index - 1];
            let output = points[index];
            let driver = hops.last().map_or(points[0], |hop| hop.output);
            hops.push(Hop { driver, input: before.is_beside(output).then_some(before), output });
        }
        if hops.is_empty() {
            return Err(Error::new(
                "it passes through no cell; a short or summary report leaves them out",
            ));
        }
        // A row that is neither end of an arc would take its cell off the path.
        let is_stray = |pair: &&[&Point]| !pair[0].is_port() && pin_at(library, pair[0]).is_none();
        if let Some(pair) = points.windows(2).find(is_stray) {
            let cause = format!("{} has no pin {}", quoted(&pair[0].cell), quoted(pair[0].pin()));
            return Err(Error::at(format!("line {}", pair[0].line), cause));
        }
        Ok(Self { hops, first: points[0], last: points[points.len() - 1] })
    }

    /// The row at the far end of a hop's net, if the report has one.
    pub(crate) fn sink(&self, hop: usize) -> Option<&'a Point> {
        let row = self.hops.get(hop + 1).map_or(Some(self.last), |next| next.input);
        row.filter(|row| !std::ptr::eq(*row, self.hops[hop].output))
    }

    /// The cell's pin at which the path ends.
    pub(crate) fn end_pin<'l>(&self, library: &'l Library) -> Option<&'l Pin> {
        self.sink(self.hops.len() - 1).and_then(|row| pin_at(library, row))
    }
}

fn pin_at<'l>(library: &'l Library, point: &Point) -> Option<&'l Pin> {
    library.cell(&point.cell)?.0.pin(point.pin())
}

/// Where the data's way starts. The rows before are the launching clock's, and hold any time that a
/// latch lends.
pub(super) fn start_of(library: &Library, path: &ReportedPath) -> usize {
    let points = &path.points;
    let is_start = |point: &Point| {
        point.name == path.start || (!point.is_port() && point.instance() == path.start)
    };
    let Some(mut start) = points.iter().position(is_start) else { return 0 };
    let is_input = |point: &Point| pin_at(library, point).is_some_and(|pin| !pin.is_output);
    // Innovus names a flip-flop's output as the start.
    if start > 0 && points[start - 1].is_beside(&points[start]) {
        start -= 1;
    }
    while points.get(start + 1).is_some_and(|next| next.is_beside(&points[start]) && is_input(next))
    {
        start += 1;
    }
    start
}

/// Without the pins of the modules that the path goes into or out of.
fn without_modules<'a>(library: &Library, points: &'a [Point]) -> Vec<&'a Point> {
    let parents = |point: &'a Point| {
        let instance = point.instance();
        instance.match_indices('/').map(move |(at, _)| &instance[..at])
    };
    let modules: BTreeSet<_> = points.iter().flat_map(parents).collect();
    let is_module = |point: &Point| {
        !point.is_port()
            && library.cell(&point.cell).is_none()
            && (point.cell.is_empty() || modules.contains(point.instance()))
    };
    points.iter().filter(|point| !is_module(point)).collect()
}

/// Whether the signal leaves a cell at this row. A pad's pin can be either end.
fn is_output(library: &Library, points: &[&Point], index: usize) -> bool {
    let point = points[index];
    let Some(pin) = pin_at(library, point).filter(|pin| pin.is_output) else { return false };
    if !pin.is_inout || points[index - 1].is_beside(point) || point.entered_by.is_some() {
        return true;
    }
    points.get(index + 1).is_some_and(|next| !next.is_beside(point))
}
