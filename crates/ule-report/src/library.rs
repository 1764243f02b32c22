//! What was found in a Liberty library: its τ and C0, each family's g and p, and the cells that are
//! not used. The Technology workspace and `ule library` show them.

use ule_core::formats::number::{counted, figure};
use ule_core::formats::{Cell, Table};
use ule_core::model::{Family, GOOD_FIT, short_name};
use ule_sta::library::Library;

pub fn summary(library: &Library) -> String {
    let technology = &library.technology;
    let liberty = &library.liberty;
    let [tau, c0, p_inv] = [technology.tau_ps(), technology.c0_ff, technology.p_inv].map(figure);
    format!(
        "{}: {}. τ = {tau} ps, C0 = {c0} fF, p = {p_inv}. {}",
        liberty.names.join(", "),
        counted(liberty.cells.len(), "cell"),
        [&library.basis].into_iter().chain(&liberty.notes).cloned().collect::<Vec<_>>().join(" ")
    )
}

pub fn caveat(family: &Family) -> Option<&'static str> {
    match family {
        _ if family.is_clocked => Some("clocked: g and p hold for one size only"),
        _ if family.has_two_stages => Some("two stages inside: each size has its own line"),
        _ if family.line.r_squared < GOOD_FIT => Some("fits badly: each size has its own line"),
        _ => None,
    }
}

pub fn family_table<'a>(library: &Library, families: impl Iterator<Item = &'a Family>) -> Table {
    let tau_ps = library.technology.tau_ps();
    let row = |family: &Family| {
        let names = [
            short_name(&family.members[0].name).to_owned(),
            format!("{} → {}", family.input, family.output),
        ]
        .map(Cell::Text);
        let figures = [
            family.line.slope_ps / tau_ps,
            family.line.intercept_ps / tau_ps,
            family.line.r_squared,
        ]
        .map(Cell::Figure);
        names
            .into_iter()
            .chain([Cell::Count(family.members.len())])
            .chain(figures)
            .chain([caveat(family).map_or(Cell::Empty, Cell::text)])
            .collect()
    };
    Table::new(
        "Families, by their weakest cell",
        ["family", "pins", "cells", "g", "p", "R²", "note"],
    )
    .with_rows(families.map(row))
}

pub fn unused_table(library: &Library) -> Table {
    Table::new("Not used, or not offered", ["cell", "why"]).with_rows(
        library
            .unused
            .iter()
            .map(|(cell, why)| vec![Cell::text(short_name(cell)), Cell::text(why)]),
    )
}
