//! The Energy tab: the least energy, or area, for each delay.

use super::{Context, Sheet};
use crate::charts::{Axis, Chart, Ink, Mark, Series};
use ule_core::delay::Resource;
use ule_core::error::Result;
use ule_core::formats::number::figure;
use ule_core::formats::units::Units;
use ule_core::model::{Design, PinnedSize};
use ule_core::solve::plan::Inverters;
use ule_core::solve::{Frontier, Point, StageCount};
use ule_report::analysis::Analysis;
use ule_report::energy::{
    cost_in_words, cost_label, cost_unit, landmarks, savings_table, unfinished, within_limit,
};

const CONVENTION: &str =
    "Energy is ½CV², for one transition. A rise and a fall together draw CV² from the supply.";
const WITH_ACTIVITY: &str =
    "Energy is for one cycle, with each node’s activity as the Power tab has it.";
/// Enough for a smooth curve.
const POINTS: usize = 50;
/// A rough count of the sizings that one sheet takes.
pub(super) const SOLVES: usize = 150;

/// The design with the cheapest sizes that meet a limit.
pub fn sized_within(
    design: &Design,
    resource: Resource,
    limit_ps: f64,
    units: &Units,
) -> Result<Design> {
    let design = design.clone().released();
    let frontier = Frontier::new(&design, resource);
    Ok(applied(&design, &frontier, &within_limit(&frontier, limit_ps, units)?))
}

/// The same, with inverters added or removed at the end where that is cheaper, or is the only way
/// to meet the limit.
pub fn staged_within(
    design: &Design,
    resource: Resource,
    limit_ps: f64,
    inverters: Inverters,
    units: &Units,
) -> Result<Design> {
    let design = design.clone().released();
    let counts = Analysis::new(design.clone()).stage_counts();
    let allowed = counts.iter().filter(|count| {
        inverters == Inverters::Any || count.stages() % 2 == design.stages.len() % 2
    });
    let cost = |count: &StageCount| {
        Frontier::new(&count.design, resource).within(limit_ps).map(|point| point.cost)
    };
    let cheapest = allowed
        .clone()
        .filter_map(|count| Some((count, cost(count)?)))
        .min_by(|a, b| a.1.total_cmp(&b.1));
    let chosen = cheapest.map(|(count, _)| count).or(StageCount::best(allowed));
    sized_within(chosen.map_or(&design, |count| &count.design), resource, limit_ps, units)
}

/// The same for a delay picked on the chart, where anything too fast means the fastest.
pub fn sized_near(design: &Design, resource: Resource, delay_ps: f64, units: &Units) -> Design {
    sized_within(design, resource, delay_ps, units).unwrap_or_else(|_| design.clone().released())
}

fn applied(design: &Design, frontier: &Frontier, point: &Point) -> Design {
    if *point == frontier.fastest {
        design.clone()
    } else {
        design.clone().pinned_at(&point.sizes, PinnedSize::Applied)
    }
}

pub(super) fn sheet(context: &Context, resource: Resource) -> Sheet {
    let design = Design::clone(&context.analysis.design).released();
    let units = &context.units;
    let frontier = Frontier::new(&design, resource);
    let time = units.time();
    let unit = cost_unit(resource, units);
    let name = resource.name();
    let landmarks = landmarks(&frontier, resource);
    let le = frontier.point(design.size().le.sizes());
    let fastest = &frontier.fastest;
    let product = &landmarks[landmarks.len() - 1].1;
    (context.progress)(0.5);
    let slowest_ps = (le.delay_ps.min(3.0 * fastest.delay_ps).max(product.delay_ps) * 1.1)
        .max(1.5 * fastest.delay_ps);
    let curve = frontier.curve(slowest_ps, POINTS);
    let at = |point: &Point| (time.of(point.delay_ps), unit.of(point.cost));
    let mut marks =
        vec![Mark::new("LE", Ink::Le, at(&le)), Mark::new("least product", Ink::Teal, at(product))];
    match design == *context.analysis.design {
        true => marks.push(Mark::new("ULE, as drawn", Ink::Ule, at(fastest))),
        false => {
            let drawn = frontier.point(context.analysis.ule_sizes.clone());
            marks.extend([
                Mark::new("ULE", Ink::Ule, at(fastest)),
                Mark::new("as drawn", Ink::Trial, at(&drawn)),
            ]);
        }
    }
    let summary = format!(
        "The least product of {name} and delay is **{} {}·{}**, at {} and {}.",
        figure(at(product).0 * at(product).1),
        unit.symbol,
        time.symbol,
        cost_in_words(resource, product.cost, units),
        units.delay(product.delay_ps),
    );
    let shown =
        || curve.iter().chain([&le].into_iter().filter(|le| le.delay_ps <= slowest_ps)).map(at);
    let x = Axis::around("delay", time.symbol, shown().map(|at| at.0));
    let y = Axis::around(cost_label(resource, &design), unit.symbol, shown().map(|at| at.1));
    let series = vec![Series::new(format!("least {name}"), Ink::Text, curve.iter().map(at))];
    Sheet {
        charts: vec![
            Chart::new(format!("The least {name} for each delay"), x, y, series)
                .marked(marks)
                .summarised(&summary),
        ],
        tables: vec![
            savings_table(&landmarks, &frontier, resource, &design, units).with_apply_buttons(),
        ],
        offers: landmarks.iter().map(|(_, point)| applied(&design, &frontier, point)).collect(),
        notes: [summary]
            .into_iter()
            .chain(
                (resource == Resource::Energy)
                    .then(|| if design.has_activity() { WITH_ACTIVITY } else { CONVENTION }.into()),
            )
            .collect(),
        warnings: unfinished(&landmarks),
        ..Sheet::default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ule_core::formats::typed_path;
    use ule_core::samples::assert_close;
    use ule_report::samples::analysed;

    /// Problem F3: solution 5.5 of Weste and Harris.
    #[test]
    fn the_cheapest_chain_within_a_limit_may_have_more_stages() {
        let (analysis, units) = analysed(typed_path::read("inv, cin 1, load 64", None).unwrap());
        let sizes = |resource, inverters| {
            staged_within(&analysis.design, resource, 20.0, inverters, &units)
                .unwrap()
                .size()
                .ule
                .sizes()
        };
        for chain in
            [Resource::Energy, Resource::Area].map(|resource| sizes(resource, Inverters::Any))
        {
            assert_eq!(chain.len(), 2);
            assert_close(chain[1], 4.88, 1e-3);
        }
        assert_eq!(sizes(Resource::Energy, Inverters::Pairs).len(), 3);
    }
}
