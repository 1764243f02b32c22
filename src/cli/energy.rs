//! `ule energy`.

use super::input::DesignFile;
use super::output::{Output, warning_lines};
use serde_json::json;
use ule_core::delay::{Chain, Cost, Resource};
use ule_core::error::Result;
use ule_core::formats::units::Units;
use ule_core::model::PinnedSize;
use ule_core::model::limits::Range;
use ule_core::solve::Frontier;
use ule_core::warning::texts;
use ule_report::energy::{landmarks, savings_table, unfinished, within_limit};
use ule_report::stages::sizes_table;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
    /// The delay to stay within. Without it, the least product of energy and delay is found
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    max_delay_ps: Option<f64>,
    /// Save area instead of energy
    #[arg(long)]
    area: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    if let Some(limit_ps) = arguments.max_delay_ps {
        Range { least: 0.0, most: 1e30 }.check("--max-delay-ps", limit_ps)?;
    }
    let design = arguments.design.read()?.released();
    let resource = if arguments.area { Resource::Area } else { Resource::Energy };
    let frontier = Frontier::new(&design, resource);
    let units = Units::natural(&design.technology);
    let mut points = landmarks(&frontier, resource);
    if let Some(limit_ps) = arguments.max_delay_ps {
        let point = within_limit(&frontier, limit_ps, &units.absolute())
            .map_err(|e| arguments.design.blame(e.within("--max-delay-ps")))?;
        points.push(("the limit".into(), point));
    }
    let (name, chosen) = &points[points.len() - 1];
    let chain = Chain::new(&design);
    let savings = savings_table(&points, &frontier, resource, &design, &units).to_text();
    let warnings = unfinished(&points);
    let sizes = sizes_table(&design, &chosen.sizes, &units).to_text();
    let text = format!("{savings}\nSizes for {name}:\n{sizes}{}", warning_lines(&warnings));
    let [energy_fj, area] = [Resource::Energy, Resource::Area]
        .map(|resource| Cost::new(resource, &design, &chain).of(&chosen.sizes));
    let json = json!({
        "delay_ps": chosen.delay_ps,
        "energy_fj": energy_fj,
        "area": area,
        "warnings": texts(&warnings),
        "least_delay_ps": frontier.fastest.delay_ps,
        "design": design.pinned_at(&chosen.sizes, PinnedSize::Size),
    });
    Ok(Output { text, json })
}
