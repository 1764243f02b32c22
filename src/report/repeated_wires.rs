//! What a repeated wire costs on each layer.

use crate::analysis::repeated_wire::RepeatedWire;
use crate::formats::table::{Cell, Table};
use crate::formats::units::Units;
use crate::model::{Design, Stage};

/// Each layer at its usual width, and at any other that the design's wires have.
pub(crate) fn repeated_wires(design: &Design) -> Vec<(String, RepeatedWire)> {
    const MOST_KINDS: usize = 80;
    let technology = &design.technology;
    let mut kinds: Vec<_> = (0..technology.layers.len()).map(|layer| (layer, None)).collect();
    for kind in design.stages.iter().flat_map(Stage::wires).filter_map(|wire| Some((wire.layer()?, wire.width_um()))) {
        if kinds.len() < MOST_KINDS && !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    let named = |(layer, width_um): (usize, Option<f64>)| {
        let width = width_um.map(|width_um| format!(", {} wide", Units::natural(technology).length(width_um)));
        Some((
            technology.layers[layer].name.clone() + &width.unwrap_or_default(),
            RepeatedWire::new(design, layer, width_um)?,
        ))
    };
    kinds.into_iter().filter_map(named).collect()
}

pub(crate) fn repeated_wire_table(design: &Design) -> Table {
    let unit_width_um = design.technology.unit_width_um;
    let size = if unit_width_um.is_some() { "NMOS (µm)" } else { "size x" };
    let row = |(name, wire): (String, RepeatedWire)| {
        let figures =
            [wire.spacing_um, wire.size * unit_width_um.unwrap_or(1.0), wire.delay_ps_per_mm, wire.energy_fj_per_mm];
        [Cell::Text(name)].into_iter().chain(figures.map(Cell::Figure)).collect()
    };
    Table::new("A long wire with the best repeaters", ["layer", "spacing (µm)", size, "ps/mm", "CV² (fJ/mm)"])
        .with_rows(repeated_wires(design).into_iter().map(row))
}
