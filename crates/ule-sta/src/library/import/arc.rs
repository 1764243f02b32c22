//! One arc of a reported cell: the load and the wire at which its NLDM table gives the reported
//! delays.

use super::route::Hop;
use ule_core::delay::{Drive, PiModel};
use ule_core::model::{CellGate, Edge, Edges, Transition};

/// Stands in for a load of zero, which would be divided by. It is far below any real pin's.
const LIGHTEST_FF: f64 = 1e-3;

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
    pub input_slews_ps: Edges<f64>,
    /// At the far end.
    pub slews_ps: Edges<f64>,
}

/// What a report says of a net's load.
#[derive(Clone, Copy)]
pub(super) struct LoadBounds {
    pub source: LoadSource,
    pub least_ff: f64,
    pub most_ff: f64,
}

/// The x within a range at which a rising function reaches zero, or else the nearer end. By
/// bisection.
pub(super) fn root(mut low: f64, mut high: f64, function: impl Fn(f64) -> f64) -> f64 {
    /// They leave 10⁻¹² of the range, which is finer than any report's digits.
    const HALVINGS: usize = 40;
    if low >= high {
        return low;
    }
    for _ in 0..HALVINGS {
        let middle = (low + high) / 2.0;
        if function(middle) < 0.0 { low = middle } else { high = middle }
    }
    low
}

/// One arc through a hop's cell, with the slews that reach it.
#[derive(Clone, Copy)]
pub(super) struct ReportedArc<'a> {
    pub cell_arc: &'a CellGate,
    pub hop: &'a Hop<'a>,
    pub slews_ps: Edges<f64>,
    /// None if the net ends at a port, or at a pin that is not yet known.
    pub next_ff: Option<f64>,
    pub shielded_ff: f64,
    pub is_hold: bool,
}

impl ReportedArc<'_> {
    fn has_reported_edges(&self, transition: &Transition) -> bool {
        self.hop.output.edge.is_none_or(|edge| edge == transition.to)
            && (self.cell_arc.family.is_clocked
                || self.hop.input_edge().is_none_or(|edge| edge == transition.from))
    }

    pub fn cout_ff(&self) -> f64 {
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
        let net = PiModel::of_line(wire_kohm, side_ff, next_ff)
            .with_near(self.cout_ff())
            .shielded(self.shielded_ff);
        net.driven(transition, self.slews_ps[transition.from], self.cell_arc.thresholds())
    }

    fn wire_kohm(&self, transition: &Transition, load_ff: f64, wire_ps: f64) -> f64 {
        let (side_ff, next_ff) = self.split_ff(load_ff);
        // A wire's delay lies between ln 2 of its Elmore delay and the whole of it.
        let least_kohm = wire_ps / (side_ff / 2.0 + next_ff);
        let miss_ps = |kohm: f64| self.drive(transition, load_ff, kohm).wire_ps - wire_ps;
        root(least_kohm, least_kohm / std::f64::consts::LN_2, miss_ps)
    }

    pub fn cell_ps(&self, load_ff: f64, wire_kohm: f64) -> f64 {
        let reported = self
            .cell_arc
            .cell()
            .transitions
            .iter()
            .filter(|transition| self.has_reported_edges(transition));
        let delays_ps =
            reported.map(|transition| self.drive(transition, load_ff, wire_kohm).cell_ps);
        delays_ps.reduce(if self.is_hold { f64::min } else { f64::max }).unwrap_or(0.0)
    }

    pub fn fit(&self, bounds: LoadBounds, reported_ps: f64, wire_ps: f64) -> Option<FittedStage> {
        let LoadBounds { source, least_ff, most_ff } = bounds;
        let transitions = &self.cell_arc.cell().transitions;
        let typical = transitions.iter().find(|transition| self.has_reported_edges(transition))?;
        let cell_ps =
            |load_ff: f64| self.cell_ps(load_ff, self.wire_kohm(typical, load_ff, wire_ps));
        let load_ff = root(least_ff, most_ff, |load_ff| cell_ps(load_ff) - reported_ps);
        let wire_kohm = self.wire_kohm(typical, load_ff, wire_ps);
        let worst_slew_ps = |edge: Edge| {
            let making = transitions.iter().filter(|transition| transition.to == edge);
            making
                .map(|transition| self.drive(transition, load_ff, wire_kohm).far_slew_ps)
                .fold(0.0, f64::max)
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
