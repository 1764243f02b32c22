//! What the whole of a report shows of the cells on one path: which carry a clock, and which hold
//! data back.

use super::route::{Route, start_of};
use crate::formats::timing_report::{Point, ReportedPath};
use crate::library::Library;
use std::collections::BTreeSet;
use ule_core::model::Role;

/// For each hop.
pub(super) fn of(
    library: &Library,
    all: &[ReportedPath],
    path: &ReportedPath,
    route: &Route,
) -> Vec<Option<Role>> {
    let instances: BTreeSet<_> = route.hops.iter().map(|hop| hop.output.instance()).collect();
    let clocks: BTreeSet<_> = all.iter().flat_map(|path| clock_cells(library, path)).collect();
    let holding: BTreeSet<_> = all
        .iter()
        .filter(|path| path.is_hold)
        .flat_map(|path| cells_that_hold(library, path, &instances))
        .collect();
    let role = |instance: &str| {
        if clocks.contains(instance) {
            Some(Role::Clock)
        } else {
            (path.is_hold || holding.contains(instance)).then_some(Role::Hold)
        }
    };
    route.hops.iter().map(|hop| role(hop.output.instance())).collect()
}

fn drivers<'a>(library: &Library, points: &'a [Point]) -> Vec<&'a str> {
    let is_output = |point: &&Point| {
        library
            .cell(&point.cell)
            .and_then(|(cell, _)| cell.pin(point.pin()))
            .is_some_and(|pin| pin.is_output)
    };
    points.iter().filter(is_output).map(Point::instance).collect()
}

/// The cells on a path's two clocks' ways, and on its own if it starts at a clock or ends at a
/// clock pin.
fn clock_cells<'a>(library: &Library, path: &'a ReportedPath) -> Vec<&'a str> {
    let end_pin = path.points.last().and_then(|end| library.cell(&end.cell)?.0.pin(end.pin()));
    let is_all_clock = path.starts_at_clock || end_pin.is_some_and(|pin| pin.is_clock);
    let length = if is_all_clock { path.points.len() } else { start_of(library, path) };
    [drivers(library, &path.points[..length]), drivers(library, &path.capture)].concat()
}

/// The cells of a hold path that are among `instances`, if they take longer than the path has to
/// spare.
fn cells_that_hold<'a>(
    library: &Library,
    path: &'a ReportedPath,
    instances: &BTreeSet<&str>,
) -> Vec<&'a str> {
    let (Ok(route), Some(slack)) = (Route::new(library, path), path.slack) else {
        return Vec::new();
    };
    let shared: Vec<_> =
        route.hops.iter().filter(|hop| instances.contains(hop.output.instance())).collect();
    let delay: f64 = shared.iter().map(|hop| hop.output.time.value - hop.before().time.value).sum();
    if slack + 2.0 * route.last.time.rounding >= delay {
        return Vec::new();
    }
    let points: &'a [Point] = &path.points;
    points.iter().map(Point::instance).filter(|instance| instances.contains(instance)).collect()
}
