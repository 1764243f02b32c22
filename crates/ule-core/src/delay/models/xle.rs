//! Extended logical effort, after Yu, Oklobdzija and Walker, with the changes that docs/model.md
//! lists.
//!
//! A stage's delay and its far-end slew are each a weighted sum of the same terms, which
//! calibration fits.

use crate::delay::arc::{Arc, ArcDelay, Signal, TimeConstants};
use crate::delay::model::{About, DelayModel, Needs};
use crate::model::fit::{EdgeFit, Weights};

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
        let scale = z + s / 4.0;
        let all = z + e + s / 3.0;
        let fast = z / scale;
        let slow = s / 4.0 / scale;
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
        // Far outside the fitted range the sum could fall below what any gate can do.
        (delay_ps, slew_ps.max(self.gate[0] / 2.0))
    }
}
