//! `ule plan`.

use super::input::DesignFile;
use super::output::Output;
use serde_json::json;
use ule_core::error::Result;
use ule_core::formats::rich::plain;
use ule_core::formats::units::Units;
use ule_core::model::PinnedSize;
use ule_core::solve::plan::{Inverters, Plan, Strategy};
use ule_report::analysis::{Analysis, Method};
use ule_report::ending;
use ule_report::plans::{PlanSettings, plan_figures, plan_notes, plan_table};
use ule_report::stages::sizes_table;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    design: DesignFile,
    /// Add no inverters
    #[arg(long)]
    no_repeaters: bool,
    /// Add inverters singly too, which changes the logic
    #[arg(long)]
    any_polarity: bool,
    /// The cap on LGR's scale
    #[arg(long, value_name = "S", default_value_t = PlanSettings::default().scale_cap)]
    scale_cap: f64,
    /// Start the simpler plans from LE's sizes, not ULE's
    #[arg(long)]
    from_le: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let inverters = match (arguments.no_repeaters, arguments.any_polarity) {
        (true, _) => Inverters::None,
        (_, true) => Inverters::Any,
        _ => Inverters::Pairs,
    };
    let start = if arguments.from_le { Method::Le } else { Method::Ule };
    let settings = PlanSettings { inverters, scale_cap: arguments.scale_cap, start }.validated()?;
    let analysis = Analysis::new(arguments.design.read()?);
    let plans =
        settings.plans(&analysis, &|_| {}).map_err(|error| arguments.design.blame(error))?;
    let joint = &plans[plans.len() - 1];
    let units = Units::natural(&analysis.design.technology);
    let text = format!(
        "{}\nThe joint optimum:\n{}\n{}\n",
        plan_table(&plans, &units).to_text(),
        sizes_table(&joint.design, &joint.sizes, &units).to_text(),
        plain(&plan_notes(&analysis.design, joint, &units).join("\n")),
    );
    let mut json = describe(joint);
    json["ending"] = json!(joint.ending.map(ending::to_json));
    json["methods"] = plans.iter().map(describe).collect();
    Ok(Output { text, json })
}

fn describe(plan: &Plan) -> serde_json::Value {
    let method = match plan.strategy {
        Strategy::AsDrawn => "as_drawn",
        Strategy::Repeaters => "repeaters",
        Strategy::Segmented => "segmented",
        Strategy::Scaled(_, false) => "scaled",
        Strategy::Scaled(_, true) => "scaled_capped",
        Strategy::Joint => "joint",
    };
    let [delay_ps, energy_fj, area] = plan_figures(plan);
    let design = plan.design.clone().pinned_at(&plan.sizes, PinnedSize::Size);
    json!({"method": method, "delay_ps": delay_ps, "energy_fj": energy_fj, "area": area, "design": design})
}
