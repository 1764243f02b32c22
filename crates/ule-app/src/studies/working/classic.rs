//! The working of classic logical effort.

use super::lines::{Line, from_log, in_maths, joined, note_on_part, shown_stages, sum, total};
use ule_core::formats::number::{effort, fraction, short};
use ule_core::formats::units::{Quantity, Units};
use ule_core::solve::StageCount;
use ule_report::analysis::Analysis;
use ule_report::efforts::PathEfforts;

pub(super) fn efforts(analysis: &Analysis, units: &Units) -> Vec<Line> {
    let design = &analysis.design;
    let count = analysis.stage_count();
    let path = PathEfforts::new(analysis);
    let (gs, ps): (Vec<_>, Vec<_>) = path.terms.iter().map(|terms| (terms.g, terms.p)).unzip();
    let bs: Vec<_> = analysis.chain.links.iter().map(|link| link.branching).collect();
    let capacitance = |value_ff: f64| in_maths(units.load(value_ff));
    let [g, b, h, path_effort] =
        [path.log_g, path.log_b, path.log_h, path.log_path_effort()].map(from_log);
    let g = fraction(path.log_g.exp()).unwrap_or(g);
    let f = path.stage_effort(count);
    let p = path.parasitic;

    let mut lines = vec![
        Line::Heading("Logical effort".into()),
        sum("Logical effort", format!("G = ∏ g_{{i}} = {} = {g}", joined(&gs, " × "))),
        sum("Branching", format!("B = ∏ b_{{i}} = {} = {b}", joined(&bs, " × "))),
        sum(
            "Electrical effort",
            format!(
                r"H = \frac{{C_{{load}}}}{{C_{{1}}}} = \frac{{{}}}{{{}}} = {h}",
                capacitance(design.load_ff),
                capacitance(design.input_ff())
            ),
        ),
        sum("Path effort", format!("F = G B H = {g} × {b} × {h} = {path_effort}")),
        sum(
            "Stage effort",
            format!("f = F^{{1/N}} = ({path_effort})^{{1/{count}}} = {}", short(f)),
        ),
        sum("Parasitic delay", format!("P = ∑ p_{{i}} = {} = {}", joined(&ps, " + "), effort(p))),
    ];
    let predicted_ps = analysis.sizing.le_predicted_delay_ps;
    let efforts: Vec<_> = path.terms.iter().map(|terms| terms.g * terms.h).collect();
    if let Some((stage, restraint)) = path.held_gate(analysis) {
        lines.push(Line::Words(format!(
            "**The formula $D = N f + P$ does not apply here:** gate {} is {restraint}, so the stages cannot all bear the same \
             effort. The effort is equal only between gates that are held.",
            stage + 1
        )));
        let delay = format!(
            "D = ∑ f_{{i}} + P = {} + {} = {}",
            joined(&efforts, " + "),
            effort(p),
            total(predicted_ps, units)
        );
        lines.push(sum("Delay", delay));
    } else {
        lines.push(sum(
            "Delay",
            format!(
                "D = N f + P = {count} × {} + {} = {}",
                short(f),
                effort(p),
                total(predicted_ps, units)
            ),
        ));
    }
    if let Some(frequency_mhz) = analysis.ring_frequency_mhz().filter(|_| units.has_real_time()) {
        let frequency = in_maths(units.figure(Quantity::Frequency, frequency_mhz));
        let period = in_maths(units.absolute().delay(2.0 * analysis.sizing.ule.delay_ps));
        lines.push(sum(
            "Closed into a ring",
            format!(r"\frac{{1}}{{2 D}} = \frac{{1}}{{{period}}} = {frequency}"),
        ));
    }
    lines
}

pub(super) fn sizes(analysis: &Analysis, selected: usize, units: &Units) -> Vec<Line> {
    let terms = PathEfforts::new(analysis).terms;
    let capacitance = |value_ff: f64| in_maths(units.load(value_ff));
    let cin_ff = |stage: usize| {
        analysis.sizing.le.stages.get(stage).map_or(analysis.design.load_ff, |stage| stage.cin_ff)
    };
    let shown = shown_stages(analysis, selected);
    let mut lines = vec![Line::Heading(
        r"Sizes, from the load backwards: $C_{i} = g_{i} b_{i} C_{i+1} / f_{i}$".into(),
    )];
    lines.extend(note_on_part(analysis, &shown));
    lines.extend(shown.rev().map(|i| {
        let factors = format!(
            "{} × {} × {}",
            effort(terms[i].g),
            short(analysis.chain.links[i].branching),
            capacitance(cin_ff(i + 1))
        );
        let name = format!("Gate {}{}", i + 1, if i == 0 { ", a check" } else { "" });
        sum(
            name,
            format!(
                r"C_{{{}}} = \frac{{{factors}}}{{{}}} = {}",
                i + 1,
                short(terms[i].g * terms[i].h),
                capacitance(cin_ff(i))
            ),
        )
    }));
    if !analysis.is_classic() {
        lines.push(Line::Words(format!(
            "With the wires and side loads put back, these sizes take **{}**.",
            units.delay(analysis.sizing.le.delay_ps)
        )));
    }
    lines
}

/// For a path with no wires, whose ULE working would only repeat its LE working.
pub(super) fn stages(analysis: &Analysis, selected: usize) -> Vec<Line> {
    let path = PathEfforts::new(analysis);
    let mut lines = vec![Line::Heading("Each stage: $d = g h + p$".into())];
    for stage in shown_stages(analysis, selected) {
        let terms = path.terms[stage];
        let [g, p] = [terms.g, terms.p].map(effort);
        let delay = format!(
            "d_{{{}}} = {g} × {} + {p} = {}",
            stage + 1,
            short(terms.h),
            short(terms.delay_tau())
        );
        lines.push(sum(format!("Stage {}", stage + 1), delay));
    }
    lines
}

pub(super) fn stage_count(analysis: &Analysis, units: &Units) -> Vec<Line> {
    let counts = analysis.stage_counts();
    let Some(best) = StageCount::best(&counts).map(StageCount::stages) else { return Vec::new() };
    let mut lines = vec![Line::Heading(format!("The best number of stages is {best}"))];
    for count in counts.iter().filter(|count| count.stages().abs_diff(best) <= 1) {
        let stages = count.stages();
        let other = Analysis::new(count.design.clone());
        let efforts = PathEfforts::new(&other);
        let formula = match efforts.held_gate(&other) {
            Some(_) => String::new(),
            None => format!(
                "{stages} × {} + {} = ",
                short(efforts.stage_effort(stages)),
                effort(efforts.parasitic)
            ),
        };
        lines.push(sum(
            format!("N = {stages}"),
            format!("D = {formula}{}", total(count.delay_ps, units)),
        ));
    }
    lines.push(Line::Words("Stages are added or removed as inverters at the end.".into()));
    lines
}
