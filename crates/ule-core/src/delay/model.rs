//! What a delay model is.

use super::arc::{Arc, ArcDelay};
use super::pin::GatePin;
use crate::error::Result;
use crate::model::Technology;
use crate::model::fit::Edge;

/// What a model is called, and what it works from.
pub struct About {
    /// After `--model`, and in links and results. Once released, it never changes.
    pub key: &'static str,
    /// On the page's switch.
    pub title: &'static str,
    /// In a sentence: "By … the path takes".
    pub label: &'static str,
    /// One line for `--help`.
    pub summary: &'static str,
    pub needs: Needs,
    /// False if it ignores slews, so that none is shown.
    pub has_slew: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    /// Any gate will do, by its g, p and size.
    Nothing,
    /// A technology that is fitted to SPICE for each gate.
    Fit,
    /// A library cell for each gate. Sizes play no part.
    Cells,
}

pub trait DelayModel: Sync {
    fn about(&self) -> About;

    /// It is asked only about gates that have what it [`Needs`].
    fn delay(&self, arc: &Arc) -> ArcDelay;

    /// Whether one edge at a pin can make one edge at the output. A static CMOS gate inverts.
    fn has_arc(&self, pin: &GatePin, from: Edge, to: Edge) -> bool {
        from != to || pin.is_binate
    }

    /// The slew of a circuit's input, whose driver is a resistor with this time constant.
    fn input_slew_ps(&self, time_constant_ps: f64) -> f64 {
        // An exponential takes ln 9 ≈ 2.2 time constants from 10% to 90%.
        2.2 * time_constant_ps
    }

    /// Refuses a technology at which its equations do not hold.
    fn check(&self, _technology: &Technology) -> Result<()> {
        Ok(())
    }
}
