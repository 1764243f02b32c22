//! A cell's setup, hold, recovery and removal times.

use super::contents::{Check, CheckKind};
use super::context::Context;
use super::syntax::Group;
use super::tables;
use ule_core::error::Result;
use ule_core::model::{Edge, Edges};

/// What a timing group checks, and against which edge of the clock. None for a delay, or a check
/// that is not timed.
pub(super) fn kind_of(timing: &Group) -> Option<(CheckKind, Edge)> {
    let (kind, edge) = timing.get("timing_type")?.split_once('_')?;
    let kinds = [
        ("setup", CheckKind::Setup),
        ("hold", CheckKind::Hold),
        ("recovery", CheckKind::Recovery),
        ("removal", CheckKind::Removal),
    ];
    let (_, kind) = kinds.into_iter().find(|(name, _)| *name == kind)?;
    Some((kind, if edge == "rising" { Edge::Rise } else { Edge::Fall }))
}

/// One for each of `clocks`.
pub(super) fn read(
    timing: &Group,
    data: usize,
    clocks: Vec<usize>,
    context: &Context,
) -> Result<Vec<Check>> {
    let Some((kind, clock_edge)) = kind_of(timing) else { return Ok(Vec::new()) };
    let table = |name: &'static str| {
        timing
            .all(name)
            .next()
            .map(|table| tables::read(table, context, 1.0).map_err(|e| e.within(name)))
            .transpose()
    };
    let times = Edges { rise: table("rise_constraint")?, fall: table("fall_constraint")? };
    let when = timing.get("when").map(str::to_owned);
    let check =
        |clock| Check { kind, data, clock, clock_edge, when: when.clone(), times: times.clone() };
    Ok(clocks.into_iter().map(check).collect())
}
