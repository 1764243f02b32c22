//! Each stage's pin, load and wire resistance, from what a report says of it.
//!
//! A report gives a net's whole capacitance at best. Where it gives none, or rounds it coarsely,
//! the load is the one within those bounds at which the cell's table gives the reported delay. The
//! net's resistance is the one that gives the reported delay of its wire. The method is our own:
//! it runs the delay calculation backwards, by bisection.

use super::arc::{FittedStage, LoadBounds, LoadSource, ReportedArc, root};
use super::route::{Hop, Route};
use super::scale::Scale;
use crate::library::Library;
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::number::rounded;
use ule_core::model::{CellGate, Edges};

// The shares are judgements. With smaller ones, the ordinary differences between two timers would
// be taken for wires or shielding; with larger ones, real wires and shielding would be missed.

/// A load that is printed this closely, as a share or in fF, is taken as it is.
const EXACT_SHARE: f64 = 0.02;
const EXACT_FF: f64 = 0.1;
/// The top of the search for a load that is not given: 100 pF, which is more than a pad drives.
const HEAVIEST_FF: f64 = 1e5;
/// Where a wire's delay is counted with the next cell's, that must be this share slower than
/// expected to show it.
const HIDDEN_WIRE_SHARE: f64 = 0.1;
/// On a net with resistance, a cell that is this share faster than expected does not feel all of
/// its load: its effective capacitance (Ceff) is less than one line would give.
const SHIELDED_SHARE: f64 = 0.05;
/// A cell that needs more than this share of its load hidden is fast for some other reason.
const MOST_SHIELDED_SHARE: f64 = 0.5;
/// A reported slew that is this share slower than the path makes it comes from another input.
const SLOWER_SLEW_SHARE: f64 = 0.02;
/// A path needs this many cells for their median to mean anything. With fewer, the one cell behind
/// a long wire could be the median.
const FEWEST_FOR_MEDIAN: usize = 4;
/// A change of slew has died away after this many cells.
const CELLS_THAT_FEEL_SLEW: usize = 2;
/// Two pins fit alike if their misses round to the same number of these, 0.0001 ps each. That is
/// above what the search for a load leaves, and below what a report can show.
const STEPS_PER_PS: f64 = 1e4;
/// No metal has more resistance for its capacitance. The finest layers of ASAP7 have a fifth of
/// this.
const MOST_KOHM_PER_FF: f64 = 1.0;

pub(super) struct Fitter<'a> {
    pub library: &'a Library,
    pub route: &'a Route<'a>,
    pub scale: Scale,
    pub is_hold: bool,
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
        let sink = self.route.sink(index)?;
        let elapsed = sink.time.value - driver.time.value;
        // The row's own delay is rounded once, and the difference of two times twice.
        let delay = sink.delay.filter(|delay| (delay - elapsed).abs() <= 3.0 * sink.time.rounding);
        Some((delay.unwrap_or(elapsed) * self.scale.time_ps).max(0.0))
    }

    pub fn stages(&self) -> Result<Vec<FittedStage>> {
        let mut wires_ps: Vec<_> = (0..self.route.hops.len())
            .map(|index| self.listed_wire_ps(index).unwrap_or(0.0))
            .collect();
        let mut stages = self.fit_all(&wires_ps)?;
        let usual = usual_slowness(&stages);
        for index in 1..stages.len() {
            if let Some(wire_ps) = self.hidden_wire_ps(index, &stages, &wires_ps, usual) {
                wires_ps[index - 1] = wire_ps;
                stages[index - 1] = self.stage(index - 1, &stages, &wires_ps)?;
                stages[index - 1].is_wire_guessed = true;
                for later in index..stages.len().min(index + 1 + CELLS_THAT_FEEL_SLEW) {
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

    /// A timer gives a net the worst slew from any input of its driver, and checks limits against
    /// that.
    fn more_slew(&self, stage: &FittedStage, hop: &Hop) -> f64 {
        let path_slew_ps = stage.slews_ps[hop.output.edge.unwrap_or_default()];
        let reported_ps = hop.output.slew.unwrap_or(0.0) * self.scale.time_ps;
        // A slew is printed like a time.
        let is_slower = reported_ps - hop.output.time.rounding * self.scale.time_ps
            > (1.0 + SLOWER_SLEW_SHARE) * path_slew_ps;
        if is_slower && path_slew_ps > 0.0 && !stage.gate.family.ties.is_empty() {
            rounded(reported_ps / path_slew_ps - 1.0, 3)
        } else {
            0.0
        }
    }

    /// A net may have resistive branches, which hide more of it than one line can. That shows in
    /// its driver's speed.
    fn shield(&self, stage: &mut FittedStage, hop: &Hop, usual: f64) {
        let target_ps = stage.reported_ps / usual;
        let noise_ps =
            SHIELDED_SHARE * stage.table_ps + 2.0 * hop.output.time.rounding * self.scale.time_ps;
        if stage.wire_kohm == 0.0
            || stage.source != LoadSource::Given
            || stage.table_ps - target_ps <= noise_ps
        {
            return;
        }
        let cell_arc = &stage.gate;
        let next_ff = Some(stage.next_ff);
        let arc = |shielded_ff| ReportedArc {
            cell_arc,
            hop,
            slews_ps: stage.input_slews_ps,
            next_ff,
            shielded_ff,
            is_hold: self.is_hold,
        };
        let load_ff = stage.side_ff + stage.next_ff + arc(0.0).cout_ff();
        let miss_ps =
            |shielded_ff: f64| target_ps - arc(shielded_ff).cell_ps(load_ff, stage.wire_kohm);
        // Another cell's pin is never hidden from the path that ends at it.
        let is_port = self.route.last.is_port()
            && std::ptr::eq(hop, &self.route.hops[self.route.hops.len() - 1]);
        let share_ff = MOST_SHIELDED_SHARE * load_ff;
        let most_ff = if is_port { share_ff } else { stage.side_ff.min(share_ff) };
        if miss_ps(most_ff) >= 0.0 {
            stage.gate.shielded_ff = rounded(root(0.0, most_ff, miss_ps), 4);
        }
    }

    fn fit_all(&self, wires_ps: &[f64]) -> Result<Vec<FittedStage>> {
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

    /// The delay of the wire into a hop that has no row for its input, where only a wire explains
    /// its slowness.
    fn hidden_wire_ps(
        &self,
        index: usize,
        stages: &[FittedStage],
        wires_ps: &[f64],
        usual: f64,
    ) -> Option<f64> {
        let hop = &self.route.hops[index];
        let stage = &stages[index];
        let excess_ps = stage.reported_ps - usual * stage.table_ps;
        let noise_ps = HIDDEN_WIRE_SHARE * stage.reported_ps
            + 2.0 * hop.output.time.rounding * self.scale.time_ps;
        if hop.input.is_some() || stage.source == LoadSource::Missing || excess_ps <= noise_ps {
            return None;
        }
        // The wire also slows the edge, so it need not take all of the excess itself.
        let pair_with = |wire_ps: f64| {
            let earlier = index.checked_sub(2).map(|earlier| &stages[earlier]);
            let wires = WireDelays { out_ps: wire_ps, ..WireDelays::around(index - 1, wires_ps) };
            let before = self.fitted(index - 1, earlier, Some(&stage.gate), wires).ok()?;
            let next = stages.get(index + 1).map(|next| &next.gate);
            let wires = WireDelays { in_ps: wire_ps, out_ps: wires_ps[index] };
            let after = self.fitted(index, Some(&before), next, wires).ok()?;
            Some((before, after))
        };
        // It speeds its driver up as well, by hiding load, and makes that up too.
        let miss_ps = |(before, after): (FittedStage, FittedStage)| {
            usual * (before.table_ps - stages[index - 1].table_ps + after.table_ps)
                - after.reported_ps
        };
        let wire_ps = root(0.0, 2.0 * excess_ps, |wire_ps| pair_with(wire_ps).map_or(0.0, miss_ps));
        let (before, _) = pair_with(wire_ps)?;
        (before.wire_kohm <= MOST_KOHM_PER_FF * before.side_ff).then_some(wire_ps)
    }

    /// Fits one stage anew, beside whichever of its neighbours are known.
    fn stage(&self, index: usize, known: &[FittedStage], wires_ps: &[f64]) -> Result<FittedStage> {
        let before = index.checked_sub(1).map(|before| &known[before]);
        let next = known.get(index + 1).map(|next| &next.gate);
        self.fitted(index, before, next, WireDelays::around(index, wires_ps))
            .map_err(|e| e.within(format!("line {}", self.route.hops[index].output.line)))
    }

    fn load_bounds(&self, hop: &Hop) -> LoadBounds {
        let Some(load) = hop.output.load else {
            return LoadBounds { source: LoadSource::Missing, least_ff: 0.0, most_ff: HEAVIEST_FF };
        };
        let load_ff = load.value.max(0.0) * self.scale.load_ff;
        let rounding_ff = load.rounding * self.scale.load_ff;
        if rounding_ff <= EXACT_SHARE * load_ff || rounding_ff < EXACT_FF {
            return LoadBounds { source: LoadSource::Given, least_ff: load_ff, most_ff: load_ff };
        }
        LoadBounds {
            source: LoadSource::Rounded(2.0 * rounding_ff),
            least_ff: (load_ff - rounding_ff).max(0.0),
            most_ff: load_ff + rounding_ff,
        }
    }

    /// The capacitance of the pin that a hop's net ends at, if that is known.
    fn next_pin_ff(&self, index: usize, next: Option<&CellGate>) -> Option<f64> {
        let edge = self.route.hops[index].output.edge.unwrap_or_default();
        let is_last = index + 1 == self.route.hops.len();
        let end_pin = self.route.end_pin(self.library).filter(|_| is_last);
        next.map(|next| next.cell().cin_ff[edge]).or(end_pin.map(|pin| pin.cin_ff[edge]))
    }

    /// The slews at a cell's input, in its own measure.
    fn slews_into(&self, cell_arc: &CellGate, before: Option<&FittedStage>) -> Edges<f64> {
        let Some(before) = before else { return Edges::new(|_| self.input_slew_ps()) };
        Edges::new(|edge| {
            before.gate.thresholds().seen_by(cell_arc.thresholds(), edge, before.slews_ps[edge]).1
        })
    }

    fn fitted(
        &self,
        index: usize,
        before: Option<&FittedStage>,
        next: Option<&CellGate>,
        wires: WireDelays,
    ) -> Result<FittedStage> {
        let hop = &self.route.hops[index];
        let start = if index == 0 { hop.before() } else { hop.driver };
        let next_ff = self.next_pin_ff(index, next);
        let reported_ps =
            (hop.output.time.value - start.time.value) * self.scale.time_ps - wires.in_ps;
        let cell_arcs = self.library.arcs_of(&hop.output.cell);
        let is_meant = |cell_arc: &&CellGate| {
            cell_arc.family.output == hop.output.pin()
                && hop.pin().is_none_or(|pin| pin == cell_arc.family.input)
        };
        let fit = |cell_arc: &CellGate| {
            let slews_ps = self.slews_into(cell_arc, before);
            let arc = ReportedArc {
                cell_arc,
                hop,
                slews_ps,
                next_ff,
                shielded_ff: 0.0,
                is_hold: self.is_hold,
            };
            arc.fit(self.load_bounds(hop), reported_ps, wires.out_ps)
        };
        let fits: Vec<_> = cell_arcs.iter().filter(is_meant).filter_map(fit).collect();
        let is_pin_guessed = fits.len() > 1;
        // Of pins that fit alike, a critical path most likely takes the slowest, which needs the
        // least load.
        let miss =
            |fit: &FittedStage| ((fit.table_ps - fit.reported_ps).abs() * STEPS_PER_PS).round();
        let load_ff = |fit: &FittedStage| fit.side_ff + fit.next_ff;
        let best = fits
            .into_iter()
            .min_by(|a, b| miss(a).total_cmp(&miss(b)).then(load_ff(a).total_cmp(&load_ff(b))));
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

/// Of the wires into a stage and out of it.
#[derive(Clone, Copy)]
struct WireDelays {
    in_ps: f64,
    out_ps: f64,
}

impl WireDelays {
    fn around(index: usize, wires_ps: &[f64]) -> Self {
        Self {
            in_ps: index.checked_sub(1).map_or(0.0, |before| wires_ps[before]),
            out_ps: wires_ps[index],
        }
    }
}

/// How much slower than their tables the report has most cells: a derating, say, or another corner.
fn usual_slowness(stages: &[FittedStage]) -> f64 {
    let is_telling = |stage: &&FittedStage| stage.table_ps > 0.0;
    let mut ratios: Vec<_> =
        stages.iter().filter(is_telling).map(|stage| stage.reported_ps / stage.table_ps).collect();
    ratios.sort_by(f64::total_cmp);
    let median = ratios.get(ratios.len().saturating_sub(1) / 2).copied().unwrap_or(1.0);
    if ratios.len() >= FEWEST_FOR_MEDIAN && median > 0.0 { median } else { median.max(1.0) }
}
