//! What follows from a technology's numbers.

use ule_core::formats::number::{figure, short};
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::{Fit, Gate, Technology, Topology};

pub fn time_constants(technology: &Technology) -> String {
    format!(
        r"$τ = R_{{0}} C_{{0}} = {} \text{{ ps}}$, and $FO4 = (4 + {})τ = {} \text{{ ps}}$",
        figure(technology.tau_ps()),
        short(technology.p_inv),
        figure(technology.fo4_ps()),
    )
    .replace("FO4", r"\text{FO4}")
}

pub fn gate_table(technology: &Technology, units: &Units) -> Table {
    let names = [
        "inv", "nand2", "nand3", "nand4", "nor2", "nor3", "nor4", "xor2", "mux2", "aoi21", "aoi22",
        "oai21", "oai22",
    ];
    let headings = ["gate", "g", "p", &heading("C_{in} at ×1", units.capacitance())];
    Table::new("Gates", headings).with_rows(
        names.into_iter().flat_map(Topology::parse).map(Gate::Standard).map(|gate| {
            let (effort, cin_ff) = technology.input(&gate, 0);
            vec![
                Cell::Text(gate.label()),
                Cell::Effort(effort.g),
                Cell::Effort(effort.p),
                Cell::Figure(units.capacitance().of(cin_ff)),
            ]
        }),
    )
}

/// What calibration found for each pin, and how well each model fits. A residual is the mean miss
/// on the fitted stages themselves, over both edges; it is not the error on a new path.
pub fn fit_table(fit: &Fit) -> Table {
    let headings = [
        "gate",
        "pin",
        "g",
        "p",
        "R²",
        "g rise",
        "p rise",
        "g fall",
        "p fall",
        "stack rise",
        "stack fall",
        "XLE residual (%)",
        "physical residual (%)",
    ];
    Table::new("Fitted to SPICE", headings).with_rows(fit.gates.iter().map(|gate| {
        let rise = &gate.edges.rise;
        let fall = &gate.edges.fall;
        // The mean of two, in per cent.
        let residuals = [
            50.0 * (rise.xle_error + fall.xle_error),
            50.0 * (rise.physical_error + fall.physical_error),
        ];
        let figures = [
            gate.g,
            gate.p,
            gate.r_squared,
            rise.g,
            rise.p,
            fall.g,
            fall.p,
            rise.physical.stack,
            fall.physical.stack,
        ];
        let names =
            [Cell::Text(gate.gate.name().to_ascii_uppercase()), Cell::Count(gate.pin.into())];
        names.into_iter().chain(figures.into_iter().chain(residuals).map(Cell::Figure)).collect()
    }))
}
