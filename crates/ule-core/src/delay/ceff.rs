//! A library cell that drives a resistive wire: its effective capacitance (Ceff), at which its NLDM
//! tables are read, and what the wire does to its edge.
//!
//! The method is Dartu, Menezes and Pileggi's ("Performance computation for precharacterized CMOS
//! gates with RC loads", IEEE Trans. CAD 15(5), 1996). The cell becomes a ramp behind a resistor.
//! Ceff is the one capacitor that draws the same mean current from that ramp as the wire does.

use super::ramp::{Response, charged_after, single_crossing};
use crate::model::cells::{Thresholds, Transition};
use crate::model::fit::Edge;
use crate::model::rc_tree::Admittance;

/// A resistance or a capacitance that is this small beside the others makes no difference. It is
/// OpenSTA's figure.
const NEGLIGIBLE: f64 = 1e-3;
/// A wire that is this quick beside its driver's slew only delays it, by its Elmore delay, and
/// hides about as small a share of the load. What that leaves out of the delay and the slew goes as
/// the square of the share.
const QUICK_WIRE: f64 = 0.01;
/// The currents are compared over the output's swing, but for no longer than this many ramps, as in
/// OpenSTA.
const MOST_RAMPS_COMPARED: f64 = 1.4;
/// The cell's resistance is the slope of its delay between these shares of the load, as in OpenSTA.
const SLOPE_BETWEEN: [f64; 2] = [0.75, 0.825];
/// Below 0.01 Ω the table does not depend on the load, so there is no resistor to find.
const LEAST_KOHM: f64 = 1e-5;
/// It is a judgement. Where no ramp can give the table's slew, more steps would not help.
const MOST_STEPS: usize = 40;
/// Of the last step, as a share of the ramp and of Ceff. It is a judgement: finer than a table.
const TOLERANCE: f64 = 1e-3;
/// The end of the slew is first looked for this many times as far after the delay's threshold as
/// its start is before it, since an RC edge has a tail. It only saves steps.
const TAIL_GUESS: f64 = 1.4;
/// A threshold is kept this far from the rails, which an exponential never reaches.
const LEVELS: (f64, f64) = (0.005, 0.995);
/// docs/accuracy.md checks the method up to this ratio of a wire's Elmore delay to its driver's
/// ramp. It was chosen by trial: beyond it, some chains are far from OpenSTA.
const MOST_WIRE_OVER_RAMP: f64 = 0.3;
/// What to say of a driver beyond that, after its name. The figures are those of docs/accuracy.md.
pub const SLOW_WIRE_DOUBT: &str = "drives a wire that is slow beside its own edge. On such wires, paths timed by the wire model are within 5% of OpenSTA on average, but have been 74% from it";

/// What a driver sees, and how long the far end takes.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct PiModel {
    pub total_ff: f64,
    /// The part of it that lies behind resistance, and that part's time constant: the π model of
    /// O'Brien and Savarino (ICCAD 1989).
    hidden_ff: f64,
    hidden_ps: f64,
    pub elmore_ps: f64,
}

/// One edge through a cell and along its wire. Slews are in the cell's own measure.
#[derive(Debug, Clone, Copy)]
pub struct Drive {
    pub cell_ps: f64,
    pub wire_ps: f64,
    pub near_slew_ps: f64,
    pub far_slew_ps: f64,
}

impl Drive {
    pub fn delay_ps(self) -> f64 {
        self.cell_ps + self.wire_ps
    }
}

/// One edge at a cell's output.
#[derive(Debug, Clone, Copy)]
pub struct Output {
    pub cell_ps: f64,
    pub slew_ps: f64,
    pub ceff_ff: f64,
    /// The search for Ceff did not converge, though the wire may hide a part of the load. The cell
    /// was given all of it.
    pub is_ceff_unsettled: bool,
    /// None where the load is as good as one capacitor.
    waveform: Option<Waveform>,
}

/// How the search for Ceff ended. Unless it is found, the cell feels the whole load.
enum Shielding {
    Found(Output),
    /// The wire hides too little of the load to matter.
    Negligible,
    /// There is no edge to fit a ramp to, as where a tri-state cell lets go of its net.
    NoSlewTable,
    /// As a rule, no ramp behind the cell's resistance is as quick as the table's slew.
    NotConverged,
}

#[derive(Debug, Clone, Copy)]
struct Waveform {
    response: Response,
    levels: [f64; 3],
    crossings_ps: [f64; 3],
    derate: f64,
}

impl Output {
    pub fn plain(cell_ps: f64, slew_ps: f64, ceff_ff: f64) -> Self {
        Self { cell_ps, slew_ps, ceff_ff, is_ceff_unsettled: false, waveform: None }
    }

    /// Whether a wire with this time constant leaves the edge's shape as it is.
    pub fn is_quick(&self, wire_ps: f64) -> bool {
        wire_ps <= QUICK_WIRE * self.slew_ps
    }

    /// The wire's delay and the slew at a sink, which is taken to lie behind one pole.
    #[inline]
    pub fn at_sink(&self, elmore_ps: f64) -> (f64, f64) {
        let Some(near) = self.waveform.as_ref().filter(|_| !self.is_quick(elmore_ps)) else {
            return (elmore_ps, self.slew_ps);
        };
        let far = near.response.filtered(elmore_ps);
        let [start_ps, middle_ps, end_ps] = [0, 1, 2]
            .map(|which| far.crossing_ps(near.levels[which], near.crossings_ps[which] + elmore_ps));
        (middle_ps - near.crossings_ps[1], ((end_ps - start_ps) / near.derate).max(self.slew_ps))
    }
}

/// As shares of an edge's swing: where its slew starts, where its delay ends, and where its slew
/// ends.
fn levels(thresholds: Thresholds, edge: Edge) -> [f64; 3] {
    let Thresholds { lower, upper, output, .. } = thresholds;
    let levels = if edge == Edge::Rise {
        [lower, output.rise, upper]
    } else {
        [1.0 - upper, 1.0 - output.fall, 1.0 - lower]
    };
    levels.map(|level| level.clamp(LEVELS.0, LEVELS.1))
}

/// The integral, up to `time_ps`, of the current that an endless ramp drives into one pole; and its
/// slope with τ.
fn charge(tau_ps: f64, time_ps: f64) -> (f64, f64) {
    let charged = charged_after(time_ps / tau_ps);
    (tau_ps * (time_ps - tau_ps * charged), time_ps * (2.0 - charged) - 2.0 * tau_ps * charged)
}

impl PiModel {
    /// The capacitor, resistor and capacitor that have the same three terms of admittance.
    pub fn new(Admittance { y1, y2, y3 }: Admittance, elmore_ps: f64) -> Self {
        let (hidden_ff, hidden_ps) = if y3 > 0.0 { (y2 * y2 / y3, y3 / y2) } else { (0.0, 0.0) };
        Self { total_ff: y1, hidden_ff, hidden_ps, elmore_ps }
    }

    /// A line that ends in a capacitor.
    pub fn of_line(line_kohm: f64, line_ff: f64, end_ff: f64) -> Self {
        Self::new(
            Admittance::of_capacitor(end_ff).behind_line(line_kohm, line_ff),
            line_kohm * (line_ff / 2.0 + end_ff),
        )
    }

    /// With more capacitance at the driver.
    pub fn with_near(self, near_ff: f64) -> Self {
        Self { total_ff: self.total_ff + near_ff, ..self }
    }

    /// As its driver feels it, if branches that are not drawn hide this much of it. They hide half
    /// at most.
    pub fn shielded(self, shielded_ff: f64) -> Self {
        let felt = 1.0 - shielded_ff / self.total_ff.max(2.0 * shielded_ff).max(f64::MIN_POSITIVE);
        Self { total_ff: felt * self.total_ff, hidden_ff: felt * self.hidden_ff, ..self }
    }

    /// Whether the wire is too slow beside its driver's edge for the method to have been checked.
    pub fn is_beyond_model(
        &self,
        transition: &Transition,
        slew_ps: f64,
        thresholds: Thresholds,
    ) -> bool {
        self.elmore_ps
            > MOST_WIRE_OVER_RAMP
                * thresholds.ramp_ps(transition.slew.at(slew_ps, self.total_ff)).max(0.0)
    }

    #[inline]
    pub fn driven(&self, transition: &Transition, slew_ps: f64, thresholds: Thresholds) -> Drive {
        let output = self.output(transition, slew_ps, thresholds);
        let (wire_ps, far_slew_ps) = output.at_sink(self.elmore_ps);
        Drive { cell_ps: output.cell_ps, wire_ps, near_slew_ps: output.slew_ps, far_slew_ps }
    }

    /// Where no ramp and resistor can give the table's slew, the cell feels the whole load, and the
    /// output says so.
    #[inline]
    pub fn output(&self, transition: &Transition, slew_ps: f64, thresholds: Thresholds) -> Output {
        let with_whole_load = || {
            let cell_ps = transition.delay.at(slew_ps, self.total_ff);
            let output_slew_ps = transition.slew.at(slew_ps, self.total_ff).max(0.0);
            Output::plain(cell_ps, output_slew_ps, self.total_ff)
        };
        let shielding = if self.hidden_ps > 0.0 {
            self.shielded_output(transition, slew_ps, thresholds)
        } else {
            Shielding::Negligible
        };
        match shielding {
            Shielding::Found(output) => output,
            Shielding::Negligible | Shielding::NoSlewTable => with_whole_load(),
            Shielding::NotConverged => {
                let output = with_whole_load();
                Output { is_ceff_unsettled: !output.is_quick(self.hidden_ps), ..output }
            }
        }
    }

    fn shielded_output(&self, arc: &Transition, slew_ps: f64, thresholds: Thresholds) -> Shielding {
        if arc.slew.is_zero() {
            return Shielding::NoSlewTable;
        }
        let kohm = {
            let [less_ff, more_ff] = SLOPE_BETWEEN.map(|share| share * self.total_ff);
            (arc.delay.at(slew_ps, more_ff) - arc.delay.at(slew_ps, less_ff)).abs()
                / (more_ff - less_ff)
        };
        let near_ff = self.total_ff - self.hidden_ff;
        if kohm < LEAST_KOHM
            || self.hidden_ps < NEGLIGIBLE * kohm * self.hidden_ff
            || self.hidden_ff < NEGLIGIBLE * near_ff
        {
            return Shielding::Negligible;
        }
        // The resistor and the π have two poles and a zero. The poles are kept apart and above
        // zero, since each, and their difference, is divided by.
        let sum_ps = kohm * self.total_ff + self.hidden_ps;
        let product = kohm * near_ff * self.hidden_ps;
        let slow_ps = (sum_ps + (sum_ps * sum_ps - 4.0 * product).max(0.0).sqrt()) / 2.0;
        let taus_ps = [slow_ps, (product / slow_ps).clamp(1e-9 * slow_ps, 0.9999 * slow_ps)];
        let slow_weight = (slow_ps - self.hidden_ps) / (slow_ps - taus_ps[1]);

        let levels = levels(thresholds, arc.to);
        let swing_ps = |load_ff: f64| thresholds.ramp_ps(arc.slew.at(slew_ps, load_ff));
        let mut load_ff = self.total_ff;
        let mut ramp_ps = swing_ps(self.total_ff);
        let mut crossings = [0.0; 2];
        let mut has_settled = false;
        for _ in 0..MOST_STEPS {
            // One of Newton's steps for the ramp that gives the first part of the table's slew, and
            // one for the load. Neither may fall by more than half, so both stay above zero.
            let tau_ps = kohm * load_ff;
            let swing_ps = swing_ps(load_ff);
            let [start, middle] =
                [0, 1].map(|which| single_crossing(ramp_ps / tau_ps, levels[which]));
            crossings = [start.0 * tau_ps, middle.0 * tau_ps];
            let lack_ps = swing_ps * (levels[1] - levels[0]) - (crossings[1] - crossings[0]);
            let longer_ps =
                (lack_ps / (middle.1 - start.1).max(1e-3)).max(-0.5 * ramp_ps).min(ramp_ps);
            ramp_ps += longer_ps;

            let time_ps = swing_ps.min(MOST_RAMPS_COMPARED * ramp_ps);
            let wanted = slow_weight * charge(slow_ps, time_ps).0
                + (1.0 - slow_weight) * charge(taus_ps[1], time_ps).0;
            let (drawn, slope) = charge(tau_ps, time_ps);
            let more_ff =
                ((wanted - drawn) / slope / kohm).max(-0.5 * load_ff).min(self.total_ff - load_ff);
            load_ff += more_ff;
            has_settled = swing_ps > 0.0
                && longer_ps.abs() < TOLERANCE * ramp_ps
                && more_ff.abs() < TOLERANCE * load_ff;
            if has_settled {
                break;
            }
        }
        if !has_settled {
            return Shielding::NotConverged;
        }
        let response = Response::new(ramp_ps, self.hidden_ps, taus_ps);
        let end_ps = crossings[1] + (crossings[1] - crossings[0]) * TAIL_GUESS;
        let guesses_ps = [crossings[0], crossings[1], end_ps];
        let crossings_ps =
            [0, 1, 2].map(|which| response.crossing_ps(levels[which], guesses_ps[which]));
        Shielding::Found(Output {
            cell_ps: arc.delay.at(slew_ps, load_ff),
            slew_ps: (crossings_ps[2] - crossings_ps[0]) / thresholds.derate,
            ceff_ff: load_ff,
            is_ceff_unsettled: false,
            waveform: Some(Waveform { response, levels, crossings_ps, derate: thresholds.derate }),
        })
    }
}

/// Design-rule violations: by what share of each limit a net is past it. Zero is within the limit.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Excess {
    /// Its driver's `max_capacitance`.
    pub load: f64,
    /// The `max_transition` of its driver or of a sink.
    pub slew: f64,
}

fn share_past(value: f64, limit: Option<f64>) -> f64 {
    limit.map_or(0.0, |most| (value / most - 1.0).max(0.0))
}

impl Excess {
    pub(crate) fn of_load(load_ff: f64, most_ff: Option<f64>) -> Self {
        Self { load: share_past(load_ff, most_ff), slew: 0.0 }
    }

    pub(crate) fn worst(self, other: Self) -> Self {
        Self { load: self.load.max(other.load), slew: self.slew.max(other.slew) }
    }

    pub(crate) fn note_slew(&mut self, slew_ps: f64, most_ps: Option<f64>) {
        self.slew = self.slew.max(share_past(slew_ps, most_ps));
    }

    pub fn total(self) -> f64 {
        self.load + self.slew
    }

    /// How much further past its limits it is than it was.
    pub fn over(self, before: Self) -> f64 {
        (self.load - before.load).max(0.0) + (self.slew - before.slew).max(0.0)
    }
}
