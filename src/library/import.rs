//! From a reported path to a design.
//!
//! A report gives each net's whole capacitance at best. Where it gives none, or rounds it coarsely, the load is the
//! one within those bounds at which the cell's table gives the reported delay.

use super::Library;
use crate::delay::tables::CellPath;
use crate::error::{Error, Result, quoted};
use crate::formats::number::{rounded, short};
use crate::formats::text::shortened;
use crate::formats::timing_report::{Point, ReportedPath};
use crate::model::cells::{CellGate, Origin, Transition};
use crate::model::fit::{Edge, Edges};
use crate::model::limits::MAX_NAME_CHARS;
use crate::model::{Design, Gate, PinnedSize, Stage};
use std::collections::BTreeSet;

/// A load that is printed this closely is taken as it is.
const EXACT: f64 = 0.02;

/// One cell on the path: where the signal enters, as far as the report shows it, and where it leaves.
struct Hop<'a> {
    before: &'a Point,
    output: &'a Point,
}

impl Hop<'_> {
    fn pin(&self) -> Option<&str> {
        (!self.before.is_port() && self.before.parts().0 == self.output.parts().0).then(|| self.before.parts().1)
    }
}

impl Library {
    pub fn import(&self, path: &ReportedPath) -> Result<Design> {
        let points = self.data_path(path)?;
        let is_output = |point: &Point| {
            self.cell(&point.cell)
                .is_some_and(|(cell, _)| cell.pins.iter().any(|pin| pin.is_output && pin.name == point.parts().1))
        };
        let hops: Vec<_> = points
            .windows(2)
            .filter(|pair| is_output(pair[1]))
            .map(|pair| Hop { before: pair[0], output: pair[1] })
            .collect();
        if hops.is_empty() {
            return Err(Error::new("it passes through no cell; a short or summary report leaves them out"));
        }
        let design = self.design_of(path, &points, &hops, self.liberty.time_unit_ps)?;
        // A report can be set to other units than its library's, and does not say so.
        let unloaded = |hop: &Hop| {
            self.cell(&hop.output.cell)
                .and_then(|(_, ways)| ways.first())
                .map_or(0.0, |way| way.cell().line.intercept_ps)
        };
        let (unloaded_ps, reported_ps) = (
            hops.iter().map(unloaded).sum::<f64>(),
            design.origin.as_ref().map_or(0.0, |origin| origin.reported_delay_ps),
        );
        match reported_ps / unloaded_ps {
            1e-4..0.02 => self.design_of(path, &points, &hops, self.liberty.time_unit_ps * 1e3),
            300.0..1e5 => self.design_of(path, &points, &hops, self.liberty.time_unit_ps / 1e3),
            _ => Ok(design),
        }
    }

    /// From the launching clock pin or the input port, without the pins of modules on the way.
    fn data_path<'a>(&self, path: &'a ReportedPath) -> Result<Vec<&'a Point>> {
        if !path.is_whole {
            return Err(Error::new("it ends before its data arrival time; the report may be cut off"));
        }
        let start =
            path.points.iter().position(|point| point.name == path.start || point.parts().0 == path.start).unwrap_or(0);
        let is_module = |point: &Point| {
            let inside = format!("{}/", point.parts().0);
            self.cell(&point.cell).is_none() && path.points.iter().any(|other| other.parts().0.starts_with(&inside))
        };
        Design::check_stage_count((path.points.len() / 2).max(1))?;
        let points: Vec<_> = path.points[start..].iter().filter(|point| !is_module(point)).collect();
        let missing: BTreeSet<_> = points
            .iter()
            .filter(|point| !point.is_port() && self.cell(&point.cell).is_none())
            .map(|point| quoted(&point.cell))
            .collect();
        match missing.is_empty() {
            true => Ok(points),
            false => Err(Error::new(format!("the library lacks these cells: {}", Vec::from_iter(missing).join(", ")))),
        }
    }

    fn design_of(&self, path: &ReportedPath, points: &[&Point], hops: &[Hop], time_unit_ps: f64) -> Result<Design> {
        let (first, last, load_unit_ff) = (points[0], points[points.len() - 1], self.liberty.load_unit_ff);
        let end_pin = self
            .cell(&last.cell)
            .and_then(|(cell, _)| cell.pins.iter().find(|pin| pin.name == last.parts().1 && !pin.is_output));
        let input_slew_ps = hops[0].before.slew.map_or(0.0, |slew| (slew * time_unit_ps).max(0.0));
        let (mut slews_ps, mut reader) = (
            Edges::new(|_| input_slew_ps),
            Reader { time_unit_ps, load_unit_ff, is_hold: path.is_hold, notes: BTreeSet::new() },
        );
        let (mut stages, mut loads_ff) = (Vec::new(), Vec::new());
        for hop in hops {
            let ways = self.cell(&hop.output.cell).map_or(&[][..], |(_, ways)| ways);
            let (gate, load_ff) =
                reader.stage(hop, ways, &mut slews_ps).map_err(|e| e.within(format!("line {}", hop.output.line)))?;
            stages.push(Stage::new(Gate::Cell(gate)));
            loads_ff.push(load_ff);
        }
        let mut load_ff = 0.0;
        for index in 0..stages.len() {
            let edge = hops[index].output.edge.unwrap_or_default();
            let next = stages
                .get(index + 1)
                .and_then(|next| next.gate.cell())
                .map(|next| (next.cell().cin_ff[edge], next.instance.clone()));
            load_ff = next
                .as_ref()
                .map(|next| next.0)
                .or(end_pin.map(|pin| pin.cin_ff[edge]))
                .unwrap_or(loads_ff[index])
                .max(1e-3);
            stages[index].far_load_ff = rounded((loads_ff[index] - load_ff).max(0.0), 4);
            // Two stages of one instance cannot be changed apart.
            if next.is_some_and(|(_, instance)| instance.as_deref() == Some(hops[index].output.parts().0)) {
                stages[index..index + 2]
                    .iter_mut()
                    .for_each(|stage| stage.pinned = stage.cell_size(&self.technology).map(PinnedSize::Size));
            }
        }
        let is_launched = stages[0].gate.cell().is_some_and(|gate| gate.family.is_clocked);
        let mut design = Design {
            name: shortened(&format!("{} to {}", path.start, path.end), MAX_NAME_CHARS),
            input_slew_ps: Some(input_slew_ps),
            input_edge: if is_launched { hops[0].output.edge } else { hops[0].before.edge },
            ..Design::new(self.technology.clone(), stages, load_ff)
        }
        .validated()?;
        let doubts = [
            (
                true,
                "A report gives no wire resistance, so each net is one capacitor: its wire and its other pins are the far load.",
            ),
            (
                hops[0].before.slew.is_none(),
                "The report gives no slew at the start, so it is taken as zero, as from an ideal clock.",
            ),
            (
                path.is_hold,
                "This is a hold path. The report has each cell's fastest arc, and our delay has its slowest.",
            ),
            (
                time_unit_ps != self.liberty.time_unit_ps,
                "The report's times are a thousand times off the library's unit, and were scaled to suit.",
            ),
        ];
        let notes = doubts
            .into_iter()
            .filter(|(holds, _)| *holds)
            .map(|(_, note)| note.to_owned())
            .chain(reader.notes)
            .collect();
        let timed = CellPath::new(&design)?;
        let (reported_delay_ps, imported_delay_ps) =
            (rounded((last.time.value - first.time.value) * time_unit_ps, 9), timed.delay_ps(&timed.members()));
        design.origin = Some(Origin { reported_delay_ps, imported_delay_ps, notes });
        Ok(design)
    }
}

struct Reader {
    time_unit_ps: f64,
    load_unit_ff: f64,
    is_hold: bool,
    notes: BTreeSet<String>,
}

impl Reader {
    /// The way through the cell and the load on it. `slews_ps` goes from the cell's input to its output.
    fn stage(&mut self, hop: &Hop, ways: &[CellGate], slews_ps: &mut Edges<f64>) -> Result<(CellGate, f64)> {
        let (output, (instance, output_pin)) = (hop.output, hop.output.parts());
        let reported_ps = (output.time.value - hop.before.time.value) * self.time_unit_ps;
        let load = output.load.map(|load| (load.value.max(0.0) * self.load_unit_ff, load.rounding * self.load_unit_ff));
        let bounds_ff = match load {
            Some((load_ff, rounding_ff)) if rounding_ff <= EXACT * load_ff || rounding_ff < 0.1 => (load_ff, load_ff),
            Some((load_ff, rounding_ff)) => {
                self.notes.insert(format!(
                    "Loads are rounded to {} fF, so within that each is set to give the reported delay.",
                    short(2.0 * rounding_ff)
                ));
                ((load_ff - rounding_ff).max(0.0), load_ff + rounding_ff)
            }
            None => {
                self.notes.insert("The report has no capacitance column, so each load is the one that gives the reported delay. Agreement with the report is then no check.".into());
                (0.0, 1e5)
            }
        };
        if output.time.rounding * self.time_unit_ps > EXACT * reported_ps && bounds_ff.0 < bounds_ff.1 {
            self.notes.insert(format!(
                "Delays are rounded to {} ps, so those loads are rough; report with more digits.",
                short(2.0 * output.time.rounding * self.time_unit_ps)
            ));
        }
        let candidates = ways
            .iter()
            .filter(|way| way.family.output == output_pin && hop.pin().is_none_or(|pin| pin == way.family.input));
        let fitted = |way: &CellGate| {
            let suits = |t: &&Transition| {
                output.edge.is_none_or(|edge| edge == t.to)
                    && (way.family.is_clocked || hop.before.edge.is_none_or(|edge| edge == t.from))
            };
            let transitions: Vec<_> = way.cell().transitions.iter().filter(suits).collect();
            let pick = if self.is_hold { f64::min } else { f64::max };
            let delay_ps =
                |load_ff: f64| transitions.iter().map(|t| t.delay.at(slews_ps[t.from], load_ff)).reduce(pick);
            let (mut least, mut most) = bounds_ff;
            for _ in 0..if least < most { 40 } else { 0 } {
                let middle = (least + most) / 2.0;
                *(if delay_ps(middle)? < reported_ps { &mut least } else { &mut most }) = middle;
            }
            // Of pins that fit alike, a critical path most likely takes the slowest, which needs the least load.
            Some((rounded((delay_ps(least)? - reported_ps).abs() + 1.0, 6), least, way.clone()))
        };
        let mut fits: Vec<_> = candidates.filter_map(fitted).collect();
        if fits.len() > 1 {
            self.notes.insert(
                "The report does not name input pins, so each is the one whose delay is nearest to the reported one."
                    .into(),
            );
        }
        fits.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let no_arc = || {
            Error::new(format!(
                "{} has no arc from {} to {} with these edges",
                quoted(&output.cell),
                hop.pin().map_or("any pin".into(), quoted),
                quoted(output_pin)
            ))
        };
        let (_, load_ff, mut gate) = fits.into_iter().next().ok_or_else(no_arc)?;
        let transitions = &gate.cell().transitions;
        let worst_slew = |edge: Edge| {
            transitions
                .iter()
                .filter(|t| t.to == edge)
                .map(|t| t.slew.at(slews_ps[t.from], load_ff))
                .fold(0.0, f64::max)
        };
        *slews_ps = Edges::new(worst_slew);
        let goes_both_ways = transitions.iter().any(|t| t.from == t.to) && transitions.iter().any(|t| t.from != t.to);
        gate.inverts = hop.before.edge.zip(output.edge).map(|(from, to)| from != to).filter(|_| goes_both_ways);
        (gate.instance, gate.was) = (Some(instance.into()), Some(output.cell.clone()));
        Ok((gate, load_ff))
    }
}
