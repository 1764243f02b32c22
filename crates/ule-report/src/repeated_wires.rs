//! A very long wire with equal repeaters at the best size and spacing: its delay and energy for
//! each millimetre, and their table. The Technology workspace and `ule elmore` show it.
//!
//! The optimum is that of Bakoglu and Meindl, "Optimal Interconnection Circuits for VLSI" (IEEE
//! Trans. Electron Devices, 1985), with the repeater's parasitic delay added.

use ule_core::delay::Link;
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table};
use ule_core::model::{Design, Gate, Stage, Wire};
use ule_core::solve::plan::classic_repeater;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RepeatedWire {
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
        let segment = Link::new(
            &Stage { wire: Some(one_um.with_length(spacing_um)), ..Stage::new(Gate::INVERTER) },
            technology,
        );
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

/// Each layer at its usual width, and at any other that the design's wires have.
pub fn repeated_wires(design: &Design) -> Vec<(String, RepeatedWire)> {
    /// The most layers that a technology may have, and 16 other widths.
    const MOST_KINDS: usize = 80;
    let technology = &design.technology;
    let mut kinds: Vec<_> = (0..technology.layers.len()).map(|layer| (layer, None)).collect();
    for kind in design
        .stages
        .iter()
        .flat_map(Stage::wires)
        .filter_map(|wire| Some((wire.layer()?, wire.width_um())))
    {
        if kinds.len() < MOST_KINDS && !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    let named = |(layer, width_um): (usize, Option<f64>)| {
        let width = width_um
            .map(|width_um| format!(", {} wide", Units::natural(technology).length(width_um)));
        Some((
            technology.layers[layer].name.clone() + &width.unwrap_or_default(),
            RepeatedWire::new(design, layer, width_um)?,
        ))
    };
    kinds.into_iter().filter_map(named).collect()
}

pub fn repeated_wire_table(design: &Design) -> Table {
    let unit_width_um = design.technology.unit_width_um;
    let size = if unit_width_um.is_some() { "NMOS (µm)" } else { "size x" };
    let row = |(name, wire): (String, RepeatedWire)| {
        let figures = [
            wire.spacing_um,
            wire.size * unit_width_um.unwrap_or(1.0),
            wire.delay_ps_per_mm,
            wire.energy_fj_per_mm,
        ];
        [Cell::Text(name)].into_iter().chain(figures.map(Cell::Figure)).collect()
    };
    Table::new(
        "A long wire with the best repeaters",
        ["layer", "spacing (µm)", size, "ps/mm", "CV² (fJ/mm)"],
    )
    .with_rows(repeated_wires(design).into_iter().map(row))
}
