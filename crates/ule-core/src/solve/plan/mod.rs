//! Plans for long wires: where the gates go, how big they are, and whether inverters are added.

mod grid;
mod hull;
mod inverters;
mod joint;
mod lgr;
mod repeaters;
mod route;

use super::ending::Ending;
use crate::error::{Error, Result};
use crate::model::{Design, OutputEdge};
pub use inverters::Inverters;
pub(super) use lgr::best_shares;
use repeaters::Repeater;
use route::{Placement, Route};

/// Under half of the limit on stages, which leaves room for the drawn gates and for tapers.
const MOST_REPEATERS: f64 = 4000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Strategy {
    AsDrawn,
    Repeaters,
    Segmented,
    /// With the scale that was found, and whether it was capped.
    Scaled(f64, bool),
    Joint,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Plan {
    pub strategy: Strategy,
    /// With the pins and limits it had before. Added inverters are free.
    pub design: Design,
    pub sizes: Vec<f64>,
    pub is_added: Vec<bool>,
    /// Of the joint optimum's search. The other plans are worked out directly.
    pub ending: Option<Ending>,
}

fn check_can_plan(design: &Design) -> Result<()> {
    if design.has_source() {
        return Err(Error::new(
            "an ideal source could drive a repeater of any size; start the path with a gate or a driver",
        ));
    }
    match design.stages.iter().position(|stage| stage.tree.is_some()) {
        Some(stage) => {
            Err(Error::new("its wire is made of pieces, and plans are only for plain wires")
                .in_stage(stage))
        }
        None if design.load_ff == 0.0 => {
            Err(Error::new("a plan needs a load at the end of the path"))
        }
        None => Ok(()),
    }
}

/// Every strategy's plan, the joint optimum last. `sizes` are those that the simpler strategies
/// start from.
pub fn plans(
    design: &Design,
    sizes: &[f64],
    inverters: Inverters,
    scale_cap: f64,
    progress: &dyn Fn(f64),
) -> Result<Vec<Plan>> {
    check_can_plan(design)?;
    let (route, drawn) = Route::new(design, sizes, |_| false);
    let repeaters =
        route.sections.iter().filter_map(|section| Repeater::classic(&route.inverter, section.rc));
    if inverters != Inverters::None
        && repeaters.map(|repeater| repeater.segments).sum::<f64>() > MOST_REPEATERS
    {
        return Err(Error::new(
            "the wires would need more than 4,000 repeaters; shorten them, or plan without repeaters",
        ));
    }
    let mut found: Vec<(Strategy, Placement)> = vec![(Strategy::AsDrawn, drawn.clone())];
    if inverters != Inverters::None {
        found.push((Strategy::Repeaters, repeaters::insert(&route, &drawn, inverters)));
    }
    let mut segmented = drawn;
    lgr::segment(&route, &mut segmented);
    let scaled = [(f64::INFINITY, false), (scale_cap, true)].map(|(cap, is_capped)| {
        let (placement, scale) = lgr::scale(&route, &segmented, cap);
        (Strategy::Scaled(scale, is_capped), placement)
    });
    found.push((Strategy::Segmented, segmented));
    found.extend(scaled);
    let (joint, ending) =
        joint::optimum(&route, found.iter().map(|(_, placement)| placement), inverters, progress);
    found.push((Strategy::Joint, joint));
    let plan = |(strategy, placement): (Strategy, Placement)| {
        let is_added = placement.gates.iter().map(|gate| gate.origin.is_none()).collect();
        let ending = (strategy == Strategy::Joint).then_some(ending);
        Ok(Plan {
            strategy,
            ending,
            design: route.design_of(&placement).validated()?,
            sizes: placement.sizes,
            is_added,
        })
    };
    let mut plans = found.into_iter().map(plan).collect::<Result<Vec<_>>>()?;
    if design.output_edge != OutputEdge::Mean {
        size_for_the_edge(&mut plans);
    }
    Ok(plans)
}

/// The search holds each gate to the edge that it has as drawn. So each arrangement is sized again
/// as it really is, and the fastest becomes the joint optimum.
fn size_for_the_edge(plans: &mut [Plan]) {
    let sized = plans.iter().rev().map(|plan| (plan.design.size().ule, plan));
    let best = sized.min_by(|a, b| a.0.delay_ps.total_cmp(&b.0.delay_ps));
    let best = best.map(|(sized, plan)| Plan { sizes: sized.sizes(), ..plan.clone() });
    if let Some((joint, best)) = plans.last_mut().zip(best) {
        *joint = Plan { strategy: joint.strategy, ending: joint.ending, ..best };
    }
}

/// The classic repeater's size, and the spacing as a share of the wire, where a wire has both R and
/// C.
pub fn classic_repeater(design: &Design, wire: crate::model::Wire) -> Option<(f64, f64)> {
    let repeater =
        Repeater::classic(&route::free_inverter(design), design.technology.wire_rc(Some(wire)))?;
    Some((repeater.size, 1.0 / repeater.segments))
}
