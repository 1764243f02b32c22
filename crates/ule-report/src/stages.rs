//! A path stage by stage: the table of ULE's terms, the evidence that its sizes are the optimum,
//! and a plain table of sizes. The Stages tab and `ule size` show the first two, and `ule plan` and
//! `ule energy` the last. Equation numbers are the ULE paper's.

use crate::analysis::{Analysis, Method};
use ule_core::delay::EffortTerms;
use ule_core::formats::number::counted;
use ule_core::formats::units::{Quantity, Units};
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::{Design, Stage, Wire};

/// Equation 6's terms, the size and the delay of each stage, at one method's sizes.
pub fn stage_table(analysis: &Analysis, method: Method, units: &Units) -> Table {
    let title = match method {
        Method::Le => "Stages at LE sizes",
        Method::LeWithWireC => "Stages at the sizes of LE with wire capacitance",
        Method::Ule => "Stages at ULE sizes",
    };
    let sized = analysis.sized(method);
    let sizes = &sized.sizes();
    let cin = heading("C_{in}", units.capacitance());
    let delay = heading("delay", units.time());
    let headings =
        ["stage", "gate", "g", "h", "h_{w}", "p", "p_{w}", "size x", &cin, &delay, "note"];
    Table::new(title, headings).with_lesser(&[&cin, "note"]).with_rows(
        sized.stages.iter().enumerate().map(|(index, stage)| {
            let terms = EffortTerms::of(&analysis.chain, sizes, index, units.tau_ps);
            vec![
                Cell::Count(index + 1),
                Cell::Text(analysis.design.stages[index].gate.label()),
                if analysis.design.has_source() && index == 0 {
                    Cell::Empty
                } else {
                    Cell::Effort(terms.g)
                },
                Cell::Figure(terms.h),
                Cell::Figure(terms.h_w),
                Cell::Effort(terms.p),
                Cell::Figure(terms.p_w),
                Cell::Figure(stage.size),
                Cell::Figure(units.capacitance().of(stage.cin_ff)),
                Cell::Figure(units.time().of(stage.delay_ps)),
                analysis.restraint(sizes, index).map_or(Cell::Empty, Cell::text),
            ]
        }),
    )
}

/// How close ULE's sizes are to equation 33.
pub fn evidence(analysis: &Analysis) -> String {
    let rule = "At the best sizes, each free gate’s input costs as much delay (D_{C}) as its resistance (D_{R}).";
    match analysis.sizing.imbalance {
        0.0 => format!("{rule} No free gate is out of balance, so these sizes are the optimum."),
        0.0..1e-9 => format!(
            "{rule} Here they agree to nine digits or more, so these sizes are the optimum."
        ),
        imbalance => format!("{rule} Here they differ by at most {imbalance:.0e} of their sum."),
    }
}

/// Each gate with its size and its wire.
pub fn sizes_table(design: &Design, sizes: &[f64], units: &Units) -> Table {
    let row = |(index, (stage, &size)): (usize, (&Stage, &f64))| {
        let wire = stage.wire.map(|wire| match wire {
            Wire::Routed { length_um, layer, .. } => {
                format!("{} {}", units.length(length_um), design.technology.layers[layer].name)
            }
            Wire::Lumped(rc) => {
                format!("{}, {}", units.short(Quantity::Resistance, rc.r_ohm), units.load(rc.c_ff))
            }
        });
        vec![
            Cell::Count(index + 1),
            Cell::Text(stage.gate.label()),
            Cell::Figure(size),
            wire.or(stage.tree.as_ref().map(|tree| counted(tree.pieces.len(), "piece")))
                .map_or(Cell::Empty, Cell::Text),
        ]
    };
    Table::new("Sizes", ["stage", "gate", "size x", "wire"])
        .with_rows(design.stages.iter().zip(sizes).enumerate().map(row))
}
