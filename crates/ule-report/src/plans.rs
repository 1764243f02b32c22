//! Every plan for a path's long wires.

use crate::analysis::{Analysis, Method};
use crate::ending;
use crate::energy::cost_label;
use crate::repeated_wires::RepeatedWire;
use ule_core::delay::{Chain, Cost, Resource};
use ule_core::error::Result;
use ule_core::formats::number::{counted, figure, size};
use ule_core::formats::rich::literal;
use ule_core::formats::units::{Quantity, Units};
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::Design;
use ule_core::model::limits::Range;
use ule_core::solve::plan::{Inverters, Plan, Strategy, plans};

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct PlanSettings {
    pub inverters: Inverters,
    pub scale_cap: f64,
    /// Whose sizes the simpler strategies start from.
    pub start: Method,
}

/// The default cap on LGR's scale. A judgement, to show what a limit on area costs.
const SCALE_CAP: f64 = 4.0;

impl Default for PlanSettings {
    fn default() -> Self {
        Self { inverters: Inverters::default(), scale_cap: SCALE_CAP, start: Method::Ule }
    }
}

impl PlanSettings {
    pub fn validated(self) -> Result<Self> {
        Range { least: 1.0, most: 1e6 }.check("the cap on the scale", self.scale_cap).map(|()| self)
    }

    pub fn plans(self, analysis: &Analysis, progress: &dyn Fn(f64)) -> Result<Vec<Plan>> {
        let design = Design::clone(&analysis.design).released();
        let start = analysis.sized(self.start).sizes();
        // An applied size may lie outside limits that were set since.
        let sizes: Vec<_> = Chain::new(&design)
            .links
            .iter()
            .zip(start)
            .map(|(link, size)| link.clamp(size))
            .collect();
        plans(&design, &sizes, self.inverters, self.validated()?.scale_cap, progress)
    }
}

pub fn plan_name(plan: &Plan) -> String {
    match plan.strategy {
        Strategy::AsDrawn => "As drawn".into(),
        Strategy::Repeaters => "Classic repeaters".into(),
        Strategy::Segmented => "LGR segmenting".into(),
        Strategy::Scaled(scale, false) => format!("LGR, scaled {}", size(scale)),
        Strategy::Scaled(scale, true) => format!("LGR, capped {}", size(scale)),
        Strategy::Joint => "Joint optimum".into(),
    }
}

/// Delay in ps, energy in fJ and area, each from the design itself.
pub fn plan_figures(plan: &Plan) -> [f64; 3] {
    let chain = Chain::new(&plan.design);
    let cost = |resource| Cost::new(resource, &plan.design, &chain).of(&plan.sizes);
    [plan.design.delay_ps(&plan.sizes), cost(Resource::Energy), cost(Resource::Area)]
}

pub fn plan_table(plans: &[Plan], units: &Units) -> Table {
    let time = units.time();
    let energy = units.base(Quantity::Energy);
    let headings = [
        "plan",
        &heading("delay", time),
        &heading(cost_label(Resource::Energy, &plans[0].design), energy),
        "area",
        "gates",
    ];
    Table::new("Plans for the wires", headings).with_rows(plans.iter().map(|plan| {
        let [delay_ps, energy_fj, area] = plan_figures(plan);
        let figures = [time.of(delay_ps), energy.of(energy_fj), area].map(Cell::Figure);
        [Cell::Text(plan_name(plan))]
            .into_iter()
            .chain(figures)
            .chain([Cell::Count(plan.sizes.len())])
            .collect()
    }))
}

/// What the plans assume of this design, in rich text.
pub fn plan_notes(design: &Design, joint: &Plan, units: &Units) -> Vec<String> {
    let mut notes = vec!["LGR is logic gates as repeaters. Area is in unit inverters.".to_owned()];
    let wires: Vec<_> = design
        .stages
        .iter()
        .filter_map(|stage| stage.wire)
        .filter(|wire| wire.extent() > 0.0)
        .collect();
    for (index, layer) in design.technology.layers.iter().enumerate() {
        let on_layer = wires.iter().find(|wire| wire.layer() == Some(index));
        if let Some(repeated) =
            on_layer.and_then(|wire| RepeatedWire::new(design, index, wire.width_um()))
        {
            notes.push(format!(
                "On {}, the classic repeater is {} every {}, for {} ps/mm and a CV² of {} fJ/mm.",
                literal(&layer.name),
                size(repeated.size),
                units.figure(Quantity::Length, repeated.spacing_um),
                figure(repeated.delay_ps_per_mm),
                figure(repeated.energy_fj_per_mm),
            ));
        }
    }
    if wires.windows(2).any(|pair| pair[0].joined(pair[1]).is_none()) {
        notes.push(
            "Where the layer changes, the gate that drives the new one stays in place.".into(),
        );
    }
    if wires.iter().any(|wire| wire.layer().is_none()) {
        notes.push("A wire given as R and C is cut in proportion.".into());
    }
    if design
        .stages
        .iter()
        .any(|stage| stage.near_load_ff > 0.0 || stage.far_load_ff > 0.0 || stage.branching > 1.0)
    {
        notes.push(
            "Side loads and branches move with their gate, unless it is fixed in place.".into(),
        );
    }
    notes.extend(joint.ending.and_then(|search| {
        ending::warning(search, "The search for the joint optimum", "gained by its last change")
            .map(|warning| warning.text)
    }));
    let added = joint.sizes.len() - design.stages.len();
    if added % 2 == 1 {
        notes.push(format!(
            "The joint optimum adds {}, so **it inverts the output**.",
            counted(added, "inverter")
        ));
    }
    notes
}
