//! Plain unified logical effort (ULE): the gate is a resistor, and the wire adds its Elmore delay.
//! There is no slew.
//!
//! ```text
//! delay = τ·p + (R0/x)·C + Rw·(Cw/2 + C_end)
//! ```
//!
//! x is the gate's size, C all of its load, and C_end what lies behind the wire's resistance. This
//! is equations 1-7 of Morgenshtein, Friedman, Ginosar and Kolodny, "Unified Logical Effort" (IEEE
//! Trans. VLSI Systems, 2010). With no wire it is the logical effort of Sutherland, Sproull and
//! Harris, *Logical Effort* (1999).

use crate::delay::arc::{Arc, ArcDelay};
use crate::delay::model::{About, DelayModel, Needs};

pub(super) struct Ule;
pub(super) const MODEL: Ule = Ule;

impl DelayModel for Ule {
    fn about(&self) -> About {
        About {
            key: "ule",
            title: "Plain ULE",
            label: "plain ULE",
            summary: "Unified logical effort: each gate is a resistor, and there is no slew",
            needs: Needs::Nothing,
            has_slew: false,
        }
    }

    fn delay(&self, arc: &Arc) -> ArcDelay {
        let shares = arc.pin.edge_shares[arc.to];
        let effort_ps = shares.g * arc.pin.unit_kohm / arc.size * arc.load.total_ff;
        ArcDelay::new(shares.p * arc.pin.parasitic_ps + effort_ps + arc.load.elmore_ps, 0.0)
    }

    fn input_slew_ps(&self, _time_constant_ps: f64) -> f64 {
        0.0
    }
}
