//! Each plan for the long wires, simulated.

use super::setup::{Setup, check_size};
use crate::studies::Sheet;
use crate::studies::long_wires::offer_of;
use ule_core::error::Result;
use ule_core::formats::number::rounded;
use ule_core::formats::{Cell, Table, heading};
use ule_core::warning::WarningKind;
use ule_report::analysis::Method;
use ule_report::plans::{PlanSettings, plan_name};

pub(super) fn sheet(setup: &Setup, settings: PlanSettings) -> Result<Sheet> {
    let units = &setup.context.units;
    let time = units.time();
    check_size(setup.design())?;
    let plans = settings.plans(setup.context.analysis, &|_| {})?;
    setup.foresee(plans.len());
    let mut warnings = Vec::from_iter(setup.mismatch());
    let mut rows = Vec::new();
    for plan in &plans {
        let predicted_ps = plan.design.delay_ps(&plan.sizes);
        let mut row = vec![
            Cell::Text(plan_name(plan)),
            Cell::Count(plan.sizes.len()),
            Cell::Figure(time.of(predicted_ps)),
        ];
        if let Err(error) = check_size(&plan.design) {
            warnings.push(
                WarningKind::NotTimed.saying(format!("{} is left out: {error}.", plan_name(plan))),
            );
            row.extend([Cell::Empty, Cell::Empty]);
        } else {
            let simulated_ps = setup.delay_ps(&plan.design, &plan.sizes)?;
            row.extend([
                Cell::Figure(time.of(simulated_ps)),
                Cell::Value(rounded(100.0 * (predicted_ps / simulated_ps - 1.0), 2)),
            ]);
        }
        rows.push(row);
    }
    if settings.start != Method::Ule {
        rows[0][0] = Cell::text("As drawn, at LE’s sizes");
    }
    let headings =
        ["plan", "gates", &heading("ULE", time), &heading("ngspice", time), "ULE’s error (%)"];
    Ok(Sheet {
        tables: vec![
            Table::new("Plans for the wires", headings).with_rows(rows).with_apply_buttons(),
        ],
        notes: vec![format!(
            "{} Apply a plan to see its waveforms. The Long wires tab draws each plan, and has their settings.",
            setup.footnote()
        )],
        offers: plans.into_iter().map(offer_of).collect(),
        warnings,
        ..Sheet::default()
    })
}
