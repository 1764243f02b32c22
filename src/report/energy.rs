//! What a slower path saves.

use crate::delay::Resource;
use crate::error::{Error, Result};
use crate::formats::number::{figure, percent, trimmed};
use crate::formats::quantity::Quantity;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::{Unit, Units};
use crate::solve::frontier::{Frontier, Point};

impl Resource {
    pub fn name(self) -> &'static str {
        if self == Self::Energy { "energy" } else { "area" }
    }

    pub fn unit(self, units: &Units) -> Unit {
        if self == Self::Energy { units.base(Quantity::Energy) } else { Unit::new("unit inverters", 1.0) }
    }

    pub fn shown(self, cost: f64, units: &Units) -> String {
        format!("{} {}", figure(self.unit(units).of(cost)), self.unit(units).symbol)
    }
}

/// The cheapest sizes within a limit, or a message with the least delay that is possible.
pub(crate) fn within_limit(frontier: &Frontier, limit_ps: f64, units: &Units) -> Result<Point> {
    frontier.within(limit_ps).ok_or_else(|| {
        let (limit, time) = (units.exact(Quantity::Time, limit_ps), units.time());
        let least = trimmed(time.of(frontier.fastest.delay_ps), 7);
        Error::new(format!("{limit} cannot be met; the least delay possible is {least} {}", time.symbol))
    })
}

/// The points that a designer asks about, with their names.
pub(crate) fn landmarks(frontier: &Frontier, resource: Resource) -> Vec<(String, Point)> {
    let slower = [0.02, 0.05, 0.10].into_iter().filter_map(|slack| {
        Some((format!("{} more delay", percent(slack)), frontier.within(frontier.fastest.delay_ps * (1.0 + slack))?))
    });
    let product = (format!("least {} × delay", resource.name()), frontier.least_product());
    [("least delay (ULE)".to_owned(), frontier.fastest.clone())].into_iter().chain(slower).chain([product]).collect()
}

pub(crate) fn savings_table(
    points: &[(String, Point)],
    frontier: &Frontier,
    resource: Resource,
    units: &Units,
) -> Table {
    let (time, unit) = (units.time(), resource.unit(units));
    let cost = if resource == Resource::Energy { heading("energy", unit) } else { "area".into() };
    let row = |(name, point): &(String, Point)| {
        let saved = 100.0 * (1.0 - point.cost / frontier.fastest.cost);
        vec![
            Cell::text(name),
            Cell::Figure(time.of(point.delay_ps)),
            Cell::Figure(unit.of(point.cost)),
            Cell::Figure(saved),
        ]
    };
    Table::new("What delay buys", ["sizes for", &heading("delay", time), &cost, "saved (%)"])
        .with_rows(points.iter().map(row))
}
