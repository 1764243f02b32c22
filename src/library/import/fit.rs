//! Each stage's pin, load and wire resistance, from what a report says of it.
//!
//! A report gives a net's whole capacitance at best. Where it gives none, or rounds it coarsely, the load is the one
//! within those bounds at which the cell's table gives the reported delay. The net's resistance is the one that gives
//! the reported delay of its wire.

use super::route::{Hop, Route};
use super::scale::Scale;
use crate::delay::effective_load::{Drive, PiModel};
use crate::error::{Error, Result, quoted};
use crate::formats::number::rounded;
use crate::library::Library;
use crate::model::cells::{CellGate, Transition};
use crate::model::fit::{Edge, Edges};

/// A load that is printed this closely, as a share or in fF, is taken as it is.
const EXACT_SHARE: f64 = 0.02;
const EXACT_FF: f64 = 0.1;
const HEAVIEST_FF: f64 = 1e5;
const LIGHTEST_FF: f64 = 1e-3;
/// Where a wire's delay is counted with the next cell's, that must be this share slower than expected to show it.
const HIDDEN_WIRE_SHARE: f64 = 0.1;
/// On a net with resistance, a cell that is this share faster than expected does not feel all of its load.
const SHIELDED_SHARE: f64 = 0.05;
/// A reported slew that is this share slower than the path makes it comes from another input.
const SLOWER_SLEW_SHARE: f64 = 0.02;
/// A path needs this many cells for their median to mean anything.
const FEWEST_FOR_MEDIAN: usize = 4;
/// No metal has more resistance for its capacitance. The finest layers of ASAP7 have a fifth of this.
const MOST_KOHM_PER_FF: f64 = 1.0;

/// How closely a report gives a stage's load.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum LoadSource {
    Given,
    /// To this step in fF.
    Rounded(f64),
    Missing,
}

#[derive(Clone)]
pub(super) struct FittedStage {
    pub gate: CellGate,
    /// What the net has beside the two pins that the path takes.
    pub side_ff: f64,
    /// The next cell's pin, or the path's load.
    pub next_ff: f64,
    pub wire_kohm: f64,
    pub source: LoadSource,
    /// More than one of the cell's pins could be the one.
    pub is_pin_guessed: bool,
    /// Its wire's delay had no row of its own.
    pub is_wire_guessed: bool,
    /// The cell's delay in the report and by its table.
    pub reported_ps: f64,
    pub table_ps: f64,
    input_slews_ps: Edges<f64>,
    /// At the far end.
    slews_ps: Edges<f64>,
}

pub(super) struct Fitter<'a> {
    pub library: &'a Library,
    pub route: &'a Route<'a>,
    pub scale: Scale,
    pub is_hold: bool,
}

/// The x within a range at which a rising function reaches zero, or else the nearer end.
fn root(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..if low < high { 40 } else { 0 } {
        let middle = (low + high) / 2.0;
        if function(middle) < 0.0 { low = middle } else { high = middle }
    }
    low
}

impl Fitter<'_> {
    pub fn input_slew_ps(&self) -> f64 {
        self.route.hops[0].before().slew.map_or(0.0, |slew| (slew * self.scale.time_ps).max(0.0))
    }

    /// The delay from an input port to the first cell's pin.
    pub fn input_wire_ps(&self) -> f64 {
        let first = &self.route.hops[0];
        ((first.before().time.value - first.driver.time.value) * self.scale.time_ps).max(0.0)
    }

    /// The delay of a hop's wire, if the report has a row for it.
    fn listed_wire_ps(&self, index: usize) -> Option<f64> {
        let driver = self.route.hops[index].output;
        let reader = self.route.reader(index)?;
        let elapsed = reader.time.value - driver.time.value;
        // The row's own delay is rounded once, and the difference of two times twice.
        let delay = reader.delay.filter(|delay| (delay - elapsed).abs() <= 3.0 * reader.time.rounding);
        Some((delay.unwrap_or(elapsed) * self.scale.time_ps).max(0.0))
    }

    pub fn stages(&self) -> Result<Vec<FittedStage>> {
        let mut wires_ps: Vec<_> =
            (0..self.route.hops.len()).map(|index| self.listed_wire_ps(index).unwrap_or(0.0)).collect();
        let mut stages = self.all(&wires_ps)?;
        let usual = usual_slowness(&stages);
        for index in 1..stages.len() {
            if let Some(wire_ps) = self.hidden_wire_ps(index, &stages, &wires_ps, usual) {
                wires_ps[index - 1] = wire_ps;
                stages[index - 1] = self.stage(index - 1, &stages, &wires_ps)?;
                stages[index - 1].is_wire_guessed = true;
                // A slew has died away after two cells.
                for later in index..stages.len().min(index + 3) {
                    stages[later] = self.stage(later, &stages, &wires_ps)?;
                }
            }
        }
        for (stage, hop) in stages.iter_mut().zip(&self.route.hops) {
            self.shield(stage, hop, usual);
            stage.gate.more_slew = self.more_slew(stage, hop);
        }
        Ok(stages)
    }

    /// A timer gives a net the worst slew from any input of its driver, and checks limits against that.
    fn more_slew(&self, stage: &FittedStage, hop: &Hop) -> f64 {
        let own_ps = stage.slews_ps[hop.output.edge.unwrap_or_default()];
        let reported_ps = hop.output.slew.unwrap_or(0.0) * self.scale.time_ps;
        // A slew is printed like a time.
        let is_slower =
            reported_ps - hop.output.time.rounding * self.scale.time_ps > (1.0 + SLOWER_SLEW_SHARE) * own_ps;
        if is_slower && own_ps > 0.0 && !stage.gate.family.ties.is_empty() {
            rounded(reported_ps / own_ps - 1.0, 3)
        } else {
            0.0
        }
    }

    /// A net may have resistive branches, which hide more of it than one line can. That shows in its driver's speed.
    fn shield(&self, stage: &mut FittedStage, hop: &Hop, usual: f64) {
        let target_ps = stage.reported_ps / usual;
        let noise_ps = SHIELDED_SHARE * stage.table_ps + 2.0 * hop.output.time.rounding * self.scale.time_ps;
        if stage.wire_kohm == 0.0 || stage.source != LoadSource::Given || stage.table_ps - target_ps <= noise_ps {
            return;
        }
        let cell_arc = &stage.gate;
        let next_ff = Some(stage.next_ff);
        let arc = |shielded_ff| Arc {
            cell_arc,
            hop,
            slews_ps: stage.input_slews_ps,
            next_ff,
            shielded_ff,
            is_hold: self.is_hold,
        };
        let load_ff = stage.side_ff + stage.next_ff + arc(0.0).cout_ff();
        let miss_ps = |shielded_ff: f64| target_ps - arc(shielded_ff).cell_ps(load_ff, stage.wire_kohm);
        // Another cell's pin is never hidden from the path that ends at it.
        let is_port = self.route.last.is_port() && std::ptr::eq(hop, &self.route.hops[self.route.hops.len() - 1]);
        let most_ff = if is_port { load_ff / 2.0 } else { stage.side_ff.min(load_ff / 2.0) };
        if miss_ps(most_ff) >= 0.0 {
            stage.gate.shielded_ff = rounded(root(0.0, most_ff, miss_ps), 4);
        }
    }

    fn all(&self, wires_ps: &[f64]) -> Result<Vec<FittedStage>> {
        let mut stages = Vec::new();
        for index in 0..self.route.hops.len() {
            stages.push(self.stage(index, &stages, wires_ps)?);
        }
        // The pin that each net ends at is now known.
        for index in 0..stages.len() {
            stages[index] = self.stage(index, &stages, wires_ps)?;
        }
        Ok(stages)
    }

    /// The delay of the wire into a hop that has no row for its input, where only a wire explains its slowness.
    fn hidden_wire_ps(&self, index: usize, stages: &[FittedStage], wires_ps: &[f64], usual: f64) -> Option<f64> {
        let hop = &self.route.hops[index];
        let own = &stages[index];
        let excess_ps = own.reported_ps - usual * own.table_ps;
        let noise_ps = HIDDEN_WIRE_SHARE * own.reported_ps + 2.0 * hop.output.time.rounding * self.scale.time_ps;
        if hop.input.is_some() || own.source == LoadSource::Missing || excess_ps <= noise_ps {
            return None;
        }
        // The wire also slows the edge, so it need not take all of the excess itself.
        let pair_with = |wire_ps: f64| {
            let slews_ps = index.checked_sub(2).map(|before| &stages[before]);
            let before = self.fitted(index - 1, slews_ps, Some(&own.gate), wires_ps_at(wires_ps, index - 1, wire_ps));
            let before = before.ok()?;
            let next = stages.get(index + 1).map(|next| &next.gate);
            let after = self.fitted(index, Some(&before), next, (wire_ps, wires_ps[index])).ok()?;
            Some((before, after))
        };
        // It speeds its driver up as well, by hiding load, and makes that up too.
        let miss_ps = |(before, after): (FittedStage, FittedStage)| {
            usual * (before.table_ps - stages[index - 1].table_ps + after.table_ps) - after.reported_ps
        };
        let wire_ps = root(0.0, 2.0 * excess_ps, |wire_ps| pair_with(wire_ps).map_or(0.0, miss_ps));
        let (before, _) = pair_with(wire_ps)?;
        (before.wire_kohm <= MOST_KOHM_PER_FF * before.side_ff).then_some(wire_ps)
    }

    /// Fits one stage anew, beside whichever of its neighbours are known.
    fn stage(&self, index: usize, known: &[FittedStage], wires_ps: &[f64]) -> Result<FittedStage> {
        let before = index.checked_sub(1).map(|before| &known[before]);
        let next = known.get(index + 1).map(|next| &next.gate);
        self.fitted(index, before, next, wires_ps_at(wires_ps, index, wires_ps[index]))
            .map_err(|e| e.within(format!("line {}", self.route.hops[index].output.line)))
    }

    fn load_bounds_ff(&self, hop: &Hop) -> (LoadSource, f64, f64) {
        let Some(load) = hop.output.load else { return (LoadSource::Missing, 0.0, HEAVIEST_FF) };
        let load_ff = load.value.max(0.0) * self.scale.load_ff;
        let rounding_ff = load.rounding * self.scale.load_ff;
        if rounding_ff <= EXACT_SHARE * load_ff || rounding_ff < EXACT_FF {
            (LoadSource::Given, load_ff, load_ff)
        } else {
            (LoadSource::Rounded(2.0 * rounding_ff), (load_ff - rounding_ff).max(0.0), load_ff + rounding_ff)
        }
    }

    /// `wires_ps` are the delays of the wire into the cell, and of the one out of it.
    fn fitted(
        &self,
        index: usize,
        before: Option<&FittedStage>,
        next: Option<&CellGate>,
        (wire_in_ps, wire_out_ps): (f64, f64),
    ) -> Result<FittedStage> {
        let hop = &self.route.hops[index];
        let start = if index == 0 { hop.before() } else { hop.driver };
        let edge = hop.output.edge.unwrap_or_default();
        let is_last = index + 1 == self.route.hops.len();
        let end_pin = self.route.end_pin(self.library).filter(|_| is_last);
        let next_ff = next.map(|next| next.cell().cin_ff[edge]).or(end_pin.map(|pin| pin.cin_ff[edge]));
        let reported_ps = (hop.output.time.value - start.time.value) * self.scale.time_ps - wire_in_ps;
        let cell_arcs = self.library.cell(&hop.output.cell).map_or(&[][..], |(_, cell_arcs)| cell_arcs);
        let is_meant = |cell_arc: &&CellGate| {
            cell_arc.family.output == hop.output.pin() && hop.pin().is_none_or(|pin| pin == cell_arc.family.input)
        };
        let fit = |cell_arc: &CellGate| {
            let seen_slew_ps = |edge: Edge| match before {
                Some(before) => before.gate.thresholds().seen_by(cell_arc.thresholds(), edge, before.slews_ps[edge]).1,
                None => self.input_slew_ps(),
            };
            let arc = Arc {
                cell_arc,
                hop,
                slews_ps: Edges::new(seen_slew_ps),
                next_ff,
                shielded_ff: 0.0,
                is_hold: self.is_hold,
            };
            arc.fit(self.load_bounds_ff(hop), reported_ps, wire_out_ps)
        };
        let fits: Vec<_> = cell_arcs.iter().filter(is_meant).filter_map(fit).collect();
        let is_pin_guessed = fits.len() > 1;
        // Of pins that fit alike, a critical path most likely takes the slowest, which needs the least load.
        let miss = |fit: &FittedStage| ((fit.table_ps - fit.reported_ps).abs() * 1e4).round();
        let load_ff = |fit: &FittedStage| fit.side_ff + fit.next_ff;
        let best = fits.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b)).then(load_ff(a).total_cmp(&load_ff(b))));
        best.map(|best| FittedStage { is_pin_guessed, ..best }).ok_or_else(|| {
            Error::new(format!(
                "{} has no arc from {} to {} with these edges",
                quoted(&hop.output.cell),
                hop.pin().map_or("any pin".into(), quoted),
                quoted(hop.output.pin())
            ))
        })
    }
}

/// The delays of the wires into a stage and out of it.
fn wires_ps_at(wires_ps: &[f64], index: usize, out_ps: f64) -> (f64, f64) {
    (index.checked_sub(1).map_or(0.0, |before| wires_ps[before]), out_ps)
}

/// How much slower than their tables the report has most cells: a derating, say, or another corner.
fn usual_slowness(stages: &[FittedStage]) -> f64 {
    let is_telling = |stage: &&FittedStage| stage.table_ps > 0.0;
    let mut ratios: Vec<_> = stages.iter().filter(is_telling).map(|stage| stage.reported_ps / stage.table_ps).collect();
    ratios.sort_by(f64::total_cmp);
    let median = ratios.get(ratios.len().saturating_sub(1) / 2).copied().unwrap_or(1.0);
    if ratios.len() >= FEWEST_FOR_MEDIAN && median > 0.0 { median } else { median.max(1.0) }
}

/// One arc through a hop's cell, with the slews that reach it.
struct Arc<'a> {
    cell_arc: &'a CellGate,
    hop: &'a Hop<'a>,
    slews_ps: Edges<f64>,
    /// None if the net ends at a port, or at a pin that is not yet known.
    next_ff: Option<f64>,
    shielded_ff: f64,
    is_hold: bool,
}

impl Arc<'_> {
    fn has_reported_edges(&self, transition: &Transition) -> bool {
        self.hop.output.edge.is_none_or(|edge| edge == transition.to)
            && (self.cell_arc.family.is_clocked || self.hop.input_edge().is_none_or(|edge| edge == transition.from))
    }

    fn cout_ff(&self) -> f64 {
        self.cell_arc.cell().cout_ff[self.hop.output.edge.unwrap_or_default()]
    }

    /// A reported load, which has the driver's own pin in it, as the side load and the next pin's.
    fn split_ff(&self, load_ff: f64) -> (f64, f64) {
        let outside_ff = (load_ff - self.cout_ff()).max(LIGHTEST_FF);
        let next_ff = self.next_ff.unwrap_or(outside_ff).max(LIGHTEST_FF);
        ((outside_ff - next_ff).max(0.0), next_ff)
    }

    /// The side load is spread along the wire, since a report does not say where it lies.
    fn drive(&self, transition: &Transition, load_ff: f64, wire_kohm: f64) -> Drive {
        let (side_ff, next_ff) = self.split_ff(load_ff);
        let net = PiModel::of_line(wire_kohm, side_ff, next_ff).with_near(self.cout_ff()).shielded(self.shielded_ff);
        net.driven(transition, self.slews_ps[transition.from], self.cell_arc.thresholds())
    }

    fn wire_kohm(&self, transition: &Transition, load_ff: f64, wire_ps: f64) -> f64 {
        let (side_ff, next_ff) = self.split_ff(load_ff);
        // A wire's delay lies between ln 2 of its Elmore delay and the whole of it.
        let least_kohm = wire_ps / (side_ff / 2.0 + next_ff);
        let miss_ps = |kohm: f64| self.drive(transition, load_ff, kohm).wire_ps - wire_ps;
        root(least_kohm, least_kohm / std::f64::consts::LN_2, miss_ps)
    }

    fn cell_ps(&self, load_ff: f64, wire_kohm: f64) -> f64 {
        let reported = self.cell_arc.cell().transitions.iter().filter(|transition| self.has_reported_edges(transition));
        let delays_ps = reported.map(|transition| self.drive(transition, load_ff, wire_kohm).cell_ps);
        delays_ps.reduce(if self.is_hold { f64::min } else { f64::max }).unwrap_or(0.0)
    }

    fn fit(&self, bounds: (LoadSource, f64, f64), reported_ps: f64, wire_ps: f64) -> Option<FittedStage> {
        let (source, least_ff, most_ff) = bounds;
        let transitions = &self.cell_arc.cell().transitions;
        let typical = transitions.iter().find(|transition| self.has_reported_edges(transition))?;
        let cell_ps = |load_ff: f64| self.cell_ps(load_ff, self.wire_kohm(typical, load_ff, wire_ps));
        let load_ff = root(least_ff, most_ff, |load_ff| cell_ps(load_ff) - reported_ps);
        let wire_kohm = self.wire_kohm(typical, load_ff, wire_ps);
        let worst_slew_ps = |edge: Edge| {
            let making = transitions.iter().filter(|transition| transition.to == edge);
            making.map(|transition| self.drive(transition, load_ff, wire_kohm).far_slew_ps).fold(0.0, f64::max)
        };
        let (side_ff, next_ff) = self.split_ff(load_ff);
        Some(FittedStage {
            gate: self.cell_arc.clone(),
            side_ff,
            next_ff,
            wire_kohm,
            source,
            is_pin_guessed: false,
            is_wire_guessed: false,
            reported_ps,
            table_ps: cell_ps(load_ff),
            input_slews_ps: self.slews_ps,
            slews_ps: Edges::new(worst_slew_ps),
        })
    }
}
