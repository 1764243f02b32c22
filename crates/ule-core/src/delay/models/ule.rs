//! Plain unified logical effort: the gate is a resistor, and the wire adds its Elmore delay.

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
