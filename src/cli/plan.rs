//! `ule plan`.

use super::input::DesignFile;
use super::output::Output;
use crate::analysis::Analysis;
use crate::analysis::Method;
use crate::analysis::plans::PlanSettings;
use crate::error::Result;
use crate::formats::rich::plain;
use crate::formats::units::Units;
use crate::model::PinnedSize;
use crate::report::ending;
use crate::report::plans::{plan_notes, plan_table};
use crate::report::stages::sizes_table;
use crate::solve::plan::{Inverters, Plan, Strategy};
use serde_json::json;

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
    let plans = settings.plans(&analysis, &|_| {}).map_err(|error| arguments.design.blame(error))?;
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
    let ([delay_ps, energy_fj, area], design) =
        (plan.figures(), plan.design.clone().pinned_at(&plan.sizes, PinnedSize::Size));
    json!({"method": method, "delay_ps": delay_ps, "energy_fj": energy_fj, "area": area, "design": design})
}
