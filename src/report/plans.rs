//! Plans for long wires, side by side.

use super::ending;
use crate::analysis::repeated_wire::RepeatedWire;
use crate::delay::{Chain, Cost, Resource};
use crate::formats::number::{counted, figure, size};
use crate::formats::rich::literal;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::{Quantity, Units};
use crate::model::Design;
use crate::solve::plan::{Plan, Strategy};

impl Plan {
    pub fn name(&self) -> String {
        match self.strategy {
            Strategy::AsDrawn => "As drawn".into(),
            Strategy::Repeaters => "Classic repeaters".into(),
            Strategy::Segmented => "LGR segmenting".into(),
            Strategy::Scaled(scale, false) => format!("LGR, scaled {}", size(scale)),
            Strategy::Scaled(scale, true) => format!("LGR, capped {}", size(scale)),
            Strategy::Joint => "Joint optimum".into(),
        }
    }

    /// Delay in ps, energy in fJ and area, each from the design itself.
    pub fn figures(&self) -> [f64; 3] {
        let chain = Chain::new(&self.design);
        let cost = |resource| Cost::new(resource, &self.design, &chain).of(&self.sizes);
        [self.design.delay_ps(&self.sizes), cost(Resource::Energy), cost(Resource::Area)]
    }
}

pub(crate) fn plan_table(plans: &[Plan], units: &Units) -> Table {
    let time = units.time();
    let energy = units.base(Quantity::Energy);
    let headings =
        ["plan", &heading("delay", time), &heading(Resource::Energy.label(&plans[0].design), energy), "area", "gates"];
    Table::new("Plans for the wires", headings).with_rows(plans.iter().map(|plan| {
        let [delay_ps, energy_fj, area] = plan.figures();
        let figures = [time.of(delay_ps), energy.of(energy_fj), area].map(Cell::Figure);
        [Cell::Text(plan.name())].into_iter().chain(figures).chain([Cell::Count(plan.sizes.len())]).collect()
    }))
}

/// What the plans assume of this design, in rich text.
pub(crate) fn plan_notes(design: &Design, joint: &Plan, units: &Units) -> Vec<String> {
    let mut notes = vec!["LGR is logic gates as repeaters. Area is in unit inverters.".to_owned()];
    let wires: Vec<_> =
        design.stages.iter().filter_map(|stage| stage.wire).filter(|wire| wire.extent() > 0.0).collect();
    for (index, layer) in design.technology.layers.iter().enumerate() {
        let on_layer = wires.iter().find(|wire| wire.layer() == Some(index));
        if let Some(repeated) = on_layer.and_then(|wire| RepeatedWire::new(design, index, wire.width_um())) {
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
        notes.push("Where the layer changes, the gate that drives the new one stays in place.".into());
    }
    if wires.iter().any(|wire| wire.layer().is_none()) {
        notes.push("A wire given as R and C is cut in proportion.".into());
    }
    if design.stages.iter().any(|stage| stage.near_load_ff > 0.0 || stage.far_load_ff > 0.0 || stage.branching > 1.0) {
        notes.push("Side loads and branches move with their gate, unless it is fixed in place.".into());
    }
    notes.extend(
        joint
            .ending
            .and_then(|own| ending::warning(own, "The search for the joint optimum", "gained by its last change")),
    );
    let added = joint.sizes.len() - design.stages.len();
    if added % 2 == 1 {
        notes.push(format!("The joint optimum adds {}, so **it inverts the output**.", counted(added, "inverter")));
    }
    notes
}
