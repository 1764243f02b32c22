//! The physical model: Lasbouygues, Wilson, Maurine, Azémard and Auvergne, "Physical Extension of
//! the Logical Effort Model", equations 23 to 25. Its transistors follow the alpha-power law,
//! I = k·(Vdd − Vt)^α, of Sakurai and Newton (IEEE J. Solid-State Circuits, 1990).
//!
//! ```text
//! σ     = τ_in/τ_fast
//! τ_out = τ_fast·max(1, (σ·U)^(α/(1 + α))),    U = (Vdd − Vt)/(α^(1/α)·Vdd)
//! delay = (Vt/Vdd)·τ_in/2 + (1 + 2·C_M/C)·τ_out/2
//! ```
//!
//! τ_in and τ_out are transition times: those of a full-swing ramp with the waveform's steepest
//! slope. τ_fast is the output's after a step, and C_M couples the input to the output. The wire
//! and an offset to Vt/Vdd are our additions; docs/model.md lists them, with our corrections to the
//! paper.

use crate::delay::arc::{Arc, ArcDelay, TimeConstants};
use crate::delay::model::{About, DelayModel, Needs};
use crate::error::{Error, Result};
use crate::model::Technology;
use crate::model::fit::{Edge, Fit, PhysicalFit};

/// A 10-90% slew over its transition time: 0.8 for a ramp, and more for a waveform with tails. 0.9
/// is a judgement, which the presets' fits assume.
pub const SLEW_PER_TRANSITION: f64 = 0.9;
/// A distributed RC line takes 0.38·RC to 50%, and 0.9·RC from 10% to 90% (Bakoglu, *Circuits,
/// Interconnections and Packaging for VLSI*, 1990). These are those over its Elmore delay, RC/2.
const WIRE_DELAY: f64 = 0.76;
const WIRE_SLEW: f64 = 1.8;
/// The supply must be this far above each Vt, since the law's current falls to zero there. It only
/// keeps the equations finite: accuracy is lost well before.
const LEAST_OVERDRIVE_V: f64 = 0.05;

pub(super) struct Physical;
pub(super) const MODEL: Physical = Physical;

impl DelayModel for Physical {
    fn about(&self) -> About {
        About {
            key: "physical",
            title: "Physical",
            label: "the physical model",
            summary: "Alpha-power transistors, which follow the supply and the thresholds",
            needs: Needs::Fit,
            has_slew: true,
        }
    }

    fn delay(&self, arc: &Arc) -> ArcDelay {
        let (fit, gate) = arc.fit();
        let input = arc.input();
        let transistor = Transistor::new(fit, arc.technology, input.edge);
        let (delay_ps, slew_ps) = transistor.drive(
            &gate.edges[input.edge].physical,
            arc.pin.unit_cin_ff,
            &arc.time_constants(),
            input.slew_ps,
        );
        ArcDelay::new(delay_ps, slew_ps)
    }

    fn check(&self, technology: &Technology) -> Result<()> {
        let mut thresholds_v =
            Edge::BOTH.into_iter().filter_map(|edge| technology.threshold_v(edge));
        match thresholds_v.find(|vt_v| technology.vdd_v < vt_v + LEAST_OVERDRIVE_V) {
            Some(vt_v) => Err(Error::new(format!(
                "the physical model needs a supply at least {LEAST_OVERDRIVE_V} V above the threshold of {vt_v} V"
            ))),
            None => Ok(()),
        }
    }
}

/// The transistor that an input edge turns on, at the technology's supply and threshold.
#[derive(Debug, Clone, Copy)]
pub struct Transistor {
    /// Vdd/I_max of the unit transistor (equations 3 and 5).
    kohm: f64,
    /// Vt/Vdd.
    threshold: f64,
    alpha: f64,
    /// 1/U (equation 13): the slew effort σ at which an input turns from fast to slow.
    pub boundary: f64,
}

impl Transistor {
    pub fn new(fit: &Fit, technology: &Technology, edge: Edge) -> Self {
        let law = fit.transistors[edge];
        let vdd_v = technology.vdd_v;
        let vt_v = technology.vt_v[edge].unwrap_or(law.vt_v);
        let threshold = vt_v / vdd_v;
        let alpha = law.alpha;
        Self {
            kohm: vdd_v / (law.k_ma * (vdd_v - vt_v).powf(alpha)),
            threshold,
            alpha,
            boundary: alpha.powf(1.0 / alpha) / (1.0 - threshold),
        }
    }

    /// τ_fast (equation 24): the output's transition time after a step.
    pub fn fast_ps(self, gate: &PhysicalFit, unit_cin_ff: f64, fanout: f64) -> f64 {
        gate.stack * self.kohm * unit_cin_ff * (fanout + gate.diffusion + gate.coupling)
    }

    /// The delay (equation 25) and the output's transition time (equation 23), each over τ_fast.
    pub fn normalised(self, gate: &PhysicalFit, fanout: f64, slew_effort: f64) -> (f64, f64) {
        let transition =
            (slew_effort / self.boundary).powf(self.alpha / (1.0 + self.alpha)).max(1.0);
        let coupling = 2.0 * gate.coupling / (gate.coupling + gate.diffusion + fanout);
        (
            (self.threshold + gate.offset) / 2.0 * slew_effort
                + (1.0 + coupling) * transition / 2.0,
            transition,
        )
    }

    /// A stage's delay, and the slew at its wire's far end.
    pub fn drive(
        self,
        gate: &PhysicalFit,
        unit_cin_ff: f64,
        loading: &TimeConstants,
        slew_ps: f64,
    ) -> (f64, f64) {
        let fast_ps = self.fast_ps(gate, unit_cin_ff, loading.fanout);
        let (delay, transition) =
            self.normalised(gate, loading.fanout, slew_ps / SLEW_PER_TRANSITION / fast_ps);
        let gate_slew_ps = SLEW_PER_TRANSITION * transition * fast_ps;
        (
            delay * fast_ps + WIRE_DELAY * loading.wire_ps,
            gate_slew_ps.hypot(WIRE_SLEW * loading.wire_ps),
        )
    }
}
