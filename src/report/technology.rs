//! What follows from a technology's numbers.

use crate::formats::number::{figure, short};
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::model::{Gate, Technology, Topology};

pub(crate) fn time_constants(technology: &Technology) -> String {
    format!(
        r"$τ = R_{{0}} C_{{0}} = {} \text{{ ps}}$, and $FO4 = (4 + {})τ = {} \text{{ ps}}$.",
        figure(technology.tau_ps()),
        short(technology.p_inv),
        figure(technology.fo4_ps()),
    )
    .replace("FO4", r"\text{FO4}")
}

pub(crate) fn gate_table(technology: &Technology, units: &Units) -> Table {
    let names =
        ["inv", "nand2", "nand3", "nand4", "nor2", "nor3", "nor4", "xor2", "mux2", "aoi21", "aoi22", "oai21", "oai22"];
    let headings = ["gate", "g", "p", &heading("C_{in} at ×1", units.capacitance())];
    Table::new("Gates", headings).with_rows(names.into_iter().flat_map(Topology::parse).map(Gate::Standard).map(
        |gate| {
            let (effort, cin) = (technology.effort(&gate), units.capacitance().of(technology.unit_cin_ff(&gate)));
            vec![Cell::Text(gate.label()), Cell::Figure(effort.g), Cell::Figure(effort.p), Cell::Figure(cin)]
        },
    ))
}
