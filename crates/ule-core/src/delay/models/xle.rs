//! Extended logical effort (XLE), after Yu, Oklobdzija and Walker, "Application of Logical Effort
//! on Design of Arithmetic Blocks".
//!
//! ```text
//! delay = Σ a_k·t_k,    slew at the far end = Σ b_k·t_k
//! ```
//!
//! The terms t are in [`Terms`], and calibration fits the weights a and b to SPICE. The paper's
//! delay is linear in load and input slew, and its wire is a capacitor. The terms that bend that
//! line, and those of the wire and of the next gate, are our own; docs/model.md says why each is
//! there.

use crate::delay::arc::{Arc, ArcDelay, Signal, TimeConstants};
use crate::delay::model::{About, DelayModel, Needs};
use crate::model::fit::{EdgeFit, Weights};

/// An input slew of this many times the gate's own delay is half way from fast to slow. It only
/// shapes the terms and is not derived, but the presets' weights are fitted for it, so a change
/// needs every fit made again.
const SLEW_OVER_GATE_DELAY: f64 = 4.0;

/// The same for the slew's part in the stage's whole time scale, T = z + e + s/3.
const SLEW_OVER_STAGE_DELAY: f64 = 3.0;

pub(super) struct Xle;
pub(super) const MODEL: Xle = Xle;

impl DelayModel for Xle {
    fn about(&self) -> About {
        About {
            key: "xle",
            title: "XLE",
            label: "XLE",
            summary: "Extended logical effort, fitted to SPICE",
            needs: Needs::Fit,
            has_slew: true,
        }
    }

    fn delay(&self, arc: &Arc) -> ArcDelay {
        let (fit, gate) = arc.fit();
        let input = arc.input();
        let terms = Terms::new(&arc.time_constants(), input, arc.technology.tau_ps());
        let (delay_ps, slew_ps) = terms.weighted(
            &gate.edges[input.edge],
            &fit.shared[input.edge],
            arc.load.switching[arc.to],
        );
        ArcDelay::new(delay_ps, slew_ps)
    }
}

/// In ps. With z = effort + parasitic delay, s = input slew, and e = the wire's Elmore delay:
pub struct Terms {
    /// τ, and a cubic from a step input (z) to a slow one (s/4). The paper's straight line has only
    /// those two ends.
    pub gate: [f64; 5],
    /// e, and how z and s hide it or add to it; then two that tell a straight ramp from a gate's
    /// output.
    pub shared: [f64; 6],
    /// The next gate's part of z and of e: its capacitance changes as it switches.
    pub load: [f64; 2],
}

impl Terms {
    pub fn new(loading: &TimeConstants, input: Signal, tau_ps: f64) -> Self {
        let z = loading.effort_ps + loading.parasitic_ps;
        let s = input.slew_ps;
        let e = loading.wire_ps;
        let scale = z + s / SLEW_OVER_GATE_DELAY;
        let all = z + e + s / SLEW_OVER_STAGE_DELAY;
        let fast = z / scale;
        let slow = s / SLEW_OVER_GATE_DELAY / scale;
        let ramp = if input.is_ramp { s } else { 0.0 };
        Self {
            gate: [
                tau_ps,
                z * fast * fast,
                z * fast * slow,
                z * slow * slow,
                scale * slow * slow * slow,
            ],
            shared: [
                e,
                e * e / all,
                e * s / all,
                e * z / (e + z),
                ramp,
                ramp * 2.0 * z / (s + 2.0 * z),
            ],
            load: [loading.gate_effort_ps, loading.gate_wire_ps],
        }
    }

    /// The delay and the slew. `load` is how the gates that it drives act on it.
    pub fn weighted(
        &self,
        gate: &EdgeFit,
        shared: &Weights<[f64; 6]>,
        load: Weights<[f64; 2]>,
    ) -> (f64, f64) {
        let dot = |terms: &[f64], weights: &[f64]| {
            terms.iter().zip(weights).map(|(term, weight)| term * weight).sum::<f64>()
        };
        let delay_ps = dot(&self.gate, &gate.xle.delay)
            + dot(&self.shared, &shared.delay)
            + dot(&self.load, &load.delay);
        let slew_ps = dot(&self.gate, &gate.xle.slew)
            + dot(&self.shared, &shared.slew)
            + dot(&self.load, &load.slew);
        // Far outside the fitted range the sum could fall below what any gate can do: about τ/2.
        (delay_ps, slew_ps.max(self.gate[0] / 2.0))
    }
}
