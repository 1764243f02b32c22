//! The Long wires tab: the plans, and delay against one gate's place.

use super::{Context, Sheet};
use crate::charts::{Axis, Chart, Ink, Mark, Series};
use crate::drawing::route_drawing;
use ule_core::error::Result;
use ule_core::formats::Cell;
use ule_core::formats::number::{percent, size};
use ule_core::formats::units::{Quantity, Units};
use ule_core::model::{Design, PinnedSize, Wire};
use ule_core::solve::Slide;
use ule_core::solve::plan::{Plan, Strategy, classic_repeater};
use ule_report::analysis::{Analysis, Method};
use ule_report::plans::{PlanSettings, plan_figures, plan_notes, plan_table};

/// Steps along the wire: enough for a smooth curve.
const PLACES: usize = 40;
const ROUTE: &str = "pink: new gates";

pub(super) fn sheet(context: &Context, settings: PlanSettings) -> Result<Sheet> {
    let plans = settings.plans(context.analysis, context.progress)?;
    let full_size =
        plans.iter().flat_map(|plan| &plan.sizes).fold(0.0, |most, &size| f64::max(most, size));
    let mut table = plan_table(&plans, &context.units).with_apply_buttons().with_lesser(&[ROUTE]);
    if settings.start != Method::Ule {
        table.rows[0][0] = Cell::text("As drawn, at LE’s sizes");
    }
    table.insert_column(
        1,
        ROUTE,
        plans.iter().map(|plan| Cell::Drawing(route_drawing(plan, full_size, context.theme))),
    );
    let notes = plan_notes(&context.analysis.design, &plans[plans.len() - 1], &context.units);
    let verdict = Some(best_in_words(&plans, &context.units));
    let offers: Vec<_> = plans.into_iter().map(offer_of).collect();
    if offers[0] == *context.analysis.design {
        table.clear_first_button();
    }
    Ok(Sheet {
        verdict,
        notes: vec![notes.join(" ")],
        tables: vec![table],
        offers,
        ..Sheet::default()
    })
}

/// The first plan is the path as drawn, and the last is the joint optimum.
fn best_in_words(plans: &[Plan], units: &Units) -> String {
    let [drawn_ps, best_ps] = [0, plans.len() - 1].map(|place| plan_figures(&plans[place])[0]);
    match percent(1.0 - best_ps / drawn_ps) {
        gain if gain == "0%" => "No plan is faster than the path as drawn.".into(),
        gain => format!(
            "The joint optimum takes {}, which is {gain} less than as drawn.",
            units.delay(best_ps)
        ),
    }
}

/// At the joint optimum's places ULE finds the same sizes, so they can stay free.
pub(super) fn offer_of(plan: Plan) -> Design {
    match plan.strategy {
        Strategy::Joint => plan.design,
        Strategy::AsDrawn if plan.sizes == plan.design.size().ule.sizes() => plan.design,
        _ => plan.design.pinned_at(&plan.sizes, PinnedSize::Applied),
    }
}

/// What the whole of a slide's wire is on the chart's axis.
pub fn axis_length(slide: &Slide) -> f64 {
    slide.wire.length_um().unwrap_or(100.0)
}

pub fn delay_against_place(analysis: &Analysis, slide: &Slide, units: &Units) -> Chart {
    let chain = &analysis.chain;
    let sizes = &analysis.ule_sizes;
    let stage = slide.stage;
    let time = units.time();
    let best = slide.best_share(chain, sizes);
    let shares: Vec<_> = (0..=PLACES).map(|place| place as f64 / PLACES as f64).collect();
    let changes = slide.changes_ps(chain, sizes, &shares);
    let point = |share: f64, change_ps: f64| {
        (share * axis_length(slide), time.of(analysis.sizing.ule.delay_ps + change_ps))
    };
    let mut series = vec![Series::new(
        "sizes held",
        Ink::Violet,
        shares.iter().zip(&changes).map(|(&share, change)| point(share, change.0)),
    )];
    if changes.iter().any(|(held, resized)| held - resized > 1e-9 * analysis.sizing.ule.delay_ps) {
        series.push(Series::new(
            "sized for each place",
            Ink::Ule,
            shares.iter().zip(&changes).map(|(&share, change)| point(share, change.1)),
        ));
    }
    let mut marks = vec![Mark::new("now", Ink::Text, point(slide.share, 0.0))];
    if (best - slide.share).abs() > 0.01 {
        marks.push(Mark::new(
            format!("best for {}", size(sizes[stage])),
            Ink::Violet,
            point(best, slide.changes_ps(chain, sizes, &[best])[0].0),
        ));
    }
    let unit = if slide.wire.layer().is_some() { "µm" } else { "% of the wire" };
    let x = Axis::linear(&format!("distance from gate {stage}"), unit, 0.0, axis_length(slide));
    let y = Axis::around(
        "path delay",
        time.symbol,
        series.iter().flat_map(|series| &series.points).map(|point| point.1),
    );
    Chart::new(format!("Delay against the place of gate {}", stage + 1), x, y, series)
        .marked(marks)
        .summarised(place_and_size(analysis, slide, units))
}

/// The ULE paper's two questions about a gate on a wire, answered in rich text.
pub fn place_and_size(analysis: &Analysis, slide: &Slide, units: &Units) -> String {
    let design = &analysis.design;
    let stage = slide.stage;
    let distance = |share: f64| match slide.wire {
        Wire::Routed { length_um, .. } => units.figure(Quantity::Length, share * length_um),
        Wire::Lumped(_) => format!("{} of the wire", percent(share)),
    };
    // Equation 24, with equation 19's g for a gate that is not an inverter.
    let ratio =
        (1.0 - slide.share) / slide.share / design.technology.effort(&design.stages[stage].gate).g;
    let estimate = classic_repeater(design, slide.wire)
        .map(|(x, _)| x * ratio.sqrt())
        .filter(|x| x.is_normal());
    format!(
        "At this place the best size is **{}**{}. At {}, the best place is **{}** from gate {stage}.",
        size(analysis.curve(stage).balanced_size().unwrap_or(analysis.ule_sizes[stage])),
        estimate
            .map(|x| format!(" (a formula that sees only the wires gives {})", size(x)))
            .unwrap_or_default(),
        size(analysis.ule_sizes[stage]),
        distance(slide.best_share(&analysis.chain, &analysis.ule_sizes)),
    )
}
