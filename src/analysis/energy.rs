//! The points of the energy frontier that a designer asks about.

use crate::delay::Resource;
use crate::error::{Error, Result};
use crate::formats::number::{percent, trimmed};
use crate::formats::units::{Quantity, Units};
use crate::solve::frontier::{Frontier, Point};

/// The cheapest sizes within a limit, or a message with the least delay that is possible.
pub(crate) fn within_limit(frontier: &Frontier, limit_ps: f64, units: &Units) -> Result<Point> {
    frontier.within(limit_ps).ok_or_else(|| {
        let limit = units.exact(Quantity::Time, limit_ps);
        let time = units.time();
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
