//! A very long wire with equal inverters at the best spacing, for each millimetre of it.

use crate::delay::Link;
use crate::model::{Design, Gate, Stage, Wire};
use crate::solve::plan::classic_repeater;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct RepeatedWire {
    pub size: f64,
    pub spacing_um: f64,
    pub delay_ps_per_mm: f64,
    /// CV², for a rise and a fall of the wire and its repeaters.
    pub energy_fj_per_mm: f64,
}

impl RepeatedWire {
    /// None for a layer that lacks resistance or capacitance.
    pub fn new(design: &Design, layer: usize, width_um: Option<f64>) -> Option<Self> {
        let technology = &design.technology;
        let one_um = Wire::Routed { length_um: 1.0, layer, width_um };
        let (size, spacing_um) = classic_repeater(design, one_um)?;
        let segment =
            Link::new(&Stage { wire: Some(one_um.with_length(spacing_um)), ..Stage::new(Gate::INVERTER) }, technology);
        let next_ff = size * segment.unit_cin_ff;
        let per_mm = 1000.0 / spacing_um;
        let switched_ff = size * segment.unit_diffusion_ff() + segment.load_ff(next_ff);
        Some(Self {
            size,
            spacing_um,
            delay_ps_per_mm: per_mm * segment.delay_ps(size, next_ff),
            energy_fj_per_mm: per_mm * switched_ff * technology.vdd_v.powi(2),
        })
    }
}
