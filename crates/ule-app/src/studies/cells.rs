//! The Cells tab: which cells to change.

use super::{Context, Download, Sheet};
use ule_core::error::Result;
use ule_core::formats::Table;
use ule_core::formats::rich::literal;
use ule_core::solve::cells::Rules;
use ule_report::cells::Choices;
use ule_report::tables::beside_the_report;
use ule_sta::library::Library;

pub(super) fn sheet(
    context: &Context,
    library: Option<&Library>,
    with_buffers: bool,
    rules: Rules,
) -> Result<Sheet> {
    let design = &context.analysis.design;
    let units = &context.units;
    let mut choices = Choices::new(design, library, with_buffers, rules, context.progress)?;
    choices.prefer_applied();
    let whose =
        if choices.is_applied_chosen() { "the cells that you applied" } else { "the best cells" };
    let advice = choices.advice(units)?;
    let mut notes: Vec<_> =
        design.origin.iter().map(|origin| beside_the_report(origin, units)).collect();
    notes.extend(advice.notes.iter().map(|note| literal(note)));
    notes.push(format!(
        "With continuous sizes, plain ULE gives {}; “ULE, rounded” takes the cells nearest to those.",
        units.delay(choices.continuous_ps())
    ));
    if design
        .stages
        .iter()
        .skip(1)
        .filter_map(|stage| stage.gate.cell())
        .any(|gate| gate.family.has_two_stages)
    {
        notes
            .push("That is hopeful for cells with two stages inside, whose larger sizes are not scaled copies.".into());
    }
    notes.extend(design.origin.iter().flat_map(|origin| &origin.notes).map(|note| literal(note)));
    let kinds =
        [("Save as Tcl", "tcl"), ("The path alone as Verilog", "v"), ("Its wires as SPEF", "spef")];
    let download = |((label, extension), text): ((&str, &str), String)| Download {
        label: label.into(),
        extension: extension.into(),
        text,
    };
    let mut methods = choices.method_table(units).with_apply_buttons();
    methods.clear_first_button();
    Ok(Sheet {
        tables: vec![
            methods,
            Table { title: format!("Changes and files, for {whose}"), ..choices.stage_table() },
        ],
        downloads: kinds.into_iter().zip(choices.exports(&advice)?).map(download).collect(),
        offers: choices.all.into_iter().map(|choice| choice.design).collect(),
        notes,
        verdict: advice.verdict,
        warnings: advice.warnings,
        ..Sheet::default()
    })
}
