//! The Working tab: the sums as a student would write them, with this design's numbers.

use crate::analysis::Analysis;
use crate::delay::EffortTerms;
use crate::formats::number::{figure, short};
use crate::formats::rich;
use crate::formats::table::{Cell, Table};
use crate::formats::units::{Quantity, Units};
use std::ops::Range;

/// A longer path shows this many stages, around the selected one.
const MOST_STAGES: usize = 8;

/// In rich text.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Line {
    Heading(String),
    Words(String),
    /// What it is, and its sum.
    Sum(String, String),
}

pub(crate) fn html(lines: &[Line]) -> String {
    let line = |line: &Line| match line {
        Line::Heading(text) => format!("<h3>{}</h3>", rich::html(text)),
        Line::Words(text) => format!("<p>{}</p>", rich::html(text)),
        Line::Sum(name, sum) => {
            format!("<span>{}</span><div>{}</div>", rich::html(name), rich::html(&format!("${sum}$")))
        }
    };
    lines.iter().map(line).collect()
}

fn sum(name: impl Into<String>, sum: String) -> Line {
    Line::Sum(name.into(), sum)
}

/// A figure with its unit, inside maths.
fn in_maths(figure: String) -> String {
    format!(r"\text{{{figure}}}")
}

fn shown_stages(analysis: &Analysis, selected: usize) -> Range<usize> {
    let count = analysis.stage_count();
    let first = selected.saturating_sub(MOST_STAGES / 2).min(count.saturating_sub(MOST_STAGES));
    first..(first + MOST_STAGES).min(count)
}

fn note_on_part(analysis: &Analysis, shown: &Range<usize>) -> Option<Line> {
    let words = format!("Stages {} to {} are shown. Select another gate to see its part.", shown.start + 1, shown.end);
    (shown.len() < analysis.stage_count()).then_some(Line::Words(words))
}

/// `a × b × c`, with the middle left out of a long one.
fn joined(values: &[f64], sign: &str) -> String {
    match values {
        [first, second, .., last] if values.len() > MOST_STAGES => {
            [short(*first), short(*second), "⋯".into(), short(*last)].join(sign)
        }
        _ => values.iter().map(|&value| short(value)).collect::<Vec<_>>().join(sign),
    }
}

/// e^log, which for a long path can be too large for a double.
fn from_log(log: f64) -> String {
    let power = (log / std::f64::consts::LN_10).floor();
    if power.abs() < 7.0 {
        short(log.exp())
    } else {
        format!("{} × 10^{{{power}}}", short((log - power * std::f64::consts::LN_10).exp()))
    }
}

pub(crate) fn logical_effort(analysis: &Analysis, selected: usize, units: &Units) -> Vec<Line> {
    let design = &analysis.design;
    let count = analysis.stage_count();
    let bare = analysis.chain.without_wires();
    let terms: Vec<_> =
        (0..count).map(|stage| EffortTerms::of(&bare, &analysis.le_sizes, stage, units.tau_ps)).collect();
    let (gs, ps): (Vec<_>, Vec<_>) = terms.iter().map(|terms| (terms.g, terms.p)).unzip();
    let bs: Vec<_> = bare.links.iter().map(|link| link.branching).collect();
    let capacitance = |value_ff: f64| in_maths(units.figure(Quantity::Capacitance, value_ff));
    let cin_ff = |stage: usize| analysis.sizing.le.stages.get(stage).map_or(design.load_ff, |stage| stage.cin_ff);
    let log_product = |values: &[f64]| values.iter().map(|value| value.ln()).sum::<f64>();
    let log_g = log_product(&gs);
    let log_b = log_product(&bs);
    let log_h = (design.load_ff / cin_ff(0)).ln();
    let [g, b, h, path_effort] = [log_g, log_b, log_h, log_g + log_b + log_h].map(from_log);
    let f = ((log_g + log_b + log_h) / count as f64).exp();
    let p = ps.iter().sum::<f64>();

    let mut lines = vec![
        Line::Heading("Logical effort".into()),
        sum("Logical effort", format!("G = ∏ g_{{i}} = {} = {g}", joined(&gs, " × "))),
        sum("Branching", format!("B = ∏ b_{{i}} = {} = {b}", joined(&bs, " × "))),
        sum(
            "Electrical effort",
            format!(
                r"H = \frac{{C_{{load}}}}{{C_{{1}}}} = \frac{{{}}}{{{}}} = {h}",
                capacitance(design.load_ff),
                capacitance(cin_ff(0))
            ),
        ),
        sum("Path effort", format!("F = G B H = {g} × {b} × {h} = {path_effort}")),
        sum("Stage effort", format!("f = F^{{1/N}} = ({path_effort})^{{1/{count}}} = {}", short(f))),
        sum("Parasitic delay", format!("P = ∑ p_{{i}} = {} = {}", joined(&ps, " + "), short(p))),
    ];
    let shown = shown_stages(analysis, selected);
    let predicted_ps = analysis.sizing.le_predicted_delay_ps;
    let efforts: Vec<_> = terms.iter().map(|terms| terms.g * terms.h).collect();
    let is_uneven = efforts.iter().any(|effort| (effort / f - 1.0).abs() > 1e-6);
    let held = (1..count)
        .find_map(|stage| Some((stage, analysis.restraint(&analysis.le_sizes, stage)?)))
        .filter(|_| is_uneven);
    if let Some((stage, restraint)) = held {
        lines.push(Line::Words(format!(
            "**The formula $D = N f + P$ does not apply here:** gate {} is {restraint}, so the stages cannot all bear the same \
             effort. The effort is equal only between gates that are held.",
            stage + 1
        )));
        let delay =
            format!("D = ∑ f_{{i}} + P = {} + {} = {}", joined(&efforts, " + "), short(p), total(predicted_ps, units));
        lines.push(sum("Delay", delay));
    } else {
        lines.push(sum(
            "Delay",
            format!("D = N f + P = {count} × {} + {} = {}", short(f), short(p), total(predicted_ps, units)),
        ));
    }
    lines.push(Line::Words(r"The sizes, from the output backwards, by $C_{i} = g_{i} b_{i} C_{i+1} / f_{i}$:".into()));
    lines.extend(note_on_part(analysis, &shown));
    lines.extend(shown.rev().map(|i| {
        let factors = format!("{} × {} × {}", short(gs[i]), short(bs[i]), capacitance(cin_ff(i + 1)));
        let name = format!("Gate {}{}", i + 1, if i == 0 { ", a check" } else { "" });
        sum(
            name,
            format!(r"C_{{{}}} = \frac{{{factors}}}{{{}}} = {}", i + 1, short(efforts[i]), capacitance(cin_ff(i))),
        )
    }));
    if analysis.has_wires() || analysis.has_side_loads() {
        lines.push(Line::Words(format!(
            "With the wires and side loads put back, these sizes take **{}**.",
            units.delay(analysis.sizing.le.delay_ps)
        )));
    }
    lines
}

/// In τ, and then in the units on show if they differ.
fn total(delay_ps: f64, units: &Units) -> String {
    let in_tau = in_maths(format!("{} τ", figure(delay_ps / units.tau_ps)));
    if units.time().symbol == "τ" { in_tau } else { format!("{in_tau} = {}", in_maths(units.delay(delay_ps))) }
}

pub(crate) fn unified_effort(analysis: &Analysis, selected: usize, units: &Units) -> Vec<Line> {
    let chain = &analysis.chain;
    let sizes = &analysis.ule_sizes;
    let shown = shown_stages(analysis, selected);
    let mut lines = vec![
        Line::Heading("Unified logical effort".into()),
        Line::Words(r"A wire adds two terms to each stage: $d = g(h + h_{w}) + p + p_{w}$, where $h_{w} = C_{w}/C_{in}$ counts side loads too, and $p_{w} = R_{w}(C_{w}/2 + C_{end})/τ$.".into()),
    ];
    lines.extend(note_on_part(analysis, &shown));
    lines.extend(shown.clone().map(|stage| {
        let terms = EffortTerms::of(chain, sizes, stage, units.tau_ps);
        let [g, h, h_w, p, p_w, d] = [terms.g, terms.h, terms.h_w, terms.p, terms.p_w, terms.delay_tau()].map(short);
        sum(format!("Stage {}", stage + 1), format!("d_{{{}}} = {g} × ({h} + {h_w}) + {p} + {p_w} = {d}", stage + 1))
    }));
    lines.push(sum("Delay", format!("D = ∑ d_{{i}} = {}", total(analysis.sizing.ule.delay_ps, units))));
    if analysis.stage_count() > 1 {
        lines.push(Line::Words(r"A free gate is best where what its input costs, $D_{C} = b(R + R_{w}) C_{in}$ with the R and b of the stage before, equals what its resistance costs, $D_{R} = R C_{out}$.".into()));
    }
    for stage in shown.filter(|&stage| stage > 0) {
        let balance = analysis.balance(stage);
        let sized = analysis.sizing.ule.stages[stage];
        let link = &chain.links[stage];
        let product = |name: &str, delay_ps: f64, load_ff: f64| {
            let resistance = in_maths(units.figure(Quantity::Resistance, 1000.0 * delay_ps / load_ff));
            let load = in_maths(units.absolute().figure(Quantity::Capacitance, load_ff));
            format!("D_{{{name}}} = {resistance} × {load} = {}", in_maths(units.delay(delay_ps)))
        };
        lines.push(sum(format!("Gate {}", stage + 1), product("C", balance.dc_ps, sized.cin_ff)));
        let load_ff = link.load_ff(chain.next_cin_ff(sizes, stage));
        lines.push(sum(analysis.restraint(sizes, stage).unwrap_or_default(), product("R", balance.dr_ps, load_ff)));
    }
    lines
}

/// The transistors on the switching pin.
pub(crate) fn width_table(analysis: &Analysis) -> Table {
    let headings = ["stage", "gate", "LE size x", "LE W_{n}", "LE W_{p}", "ULE size x", "ULE W_{n}", "ULE W_{p}"];
    let design = &analysis.design;
    let row = |(index, stage): (usize, &crate::model::Stage)| {
        let widths = stage.gate.topology().map(|topology| topology.pin_widths(design.technology.pn_ratio));
        let cells = [analysis.le_sizes[index], analysis.ule_sizes[index]].into_iter().flat_map(|size| {
            [Some(size), widths.map(|(n, _)| n * size), widths.map(|(_, p)| p * size)]
                .map(|value| value.map_or(Cell::Empty, Cell::Figure))
        });
        [Cell::Count(index + 1), Cell::Text(stage.gate.label())].into_iter().chain(cells).collect()
    };
    Table::new("Transistor widths, in widths of the unit inverter’s NMOS", headings)
        .with_rows(design.stages.iter().enumerate().map(row))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::{analysed, path};
    use crate::storage::gallery;
    use serde_json::json;

    fn written(design: crate::Design) -> String {
        let (analysis, units) = analysed(design);
        format!("{:?}", [logical_effort(&analysis, 0, &units), unified_effort(&analysis, 0, &units)])
    }

    #[test]
    fn the_branching_example_is_worked_as_in_the_slides() {
        let working = written((*gallery::open("branching").unwrap().design).clone());
        for step in [
            "1.333 × 1.333 × 1.333 = 2.37",
            "2 × 3 × 1 = 6",
            "2.37 × 6 × 4.5 = 64",
            "(64)^{1/3} = 4",
            "3 × 4 + 6",
            "18.00 τ",
        ] {
            assert!(working.contains(step), "{step} is not in {working}");
        }
        assert!(!working.contains("does not apply"));
    }

    #[test]
    fn a_limit_that_binds_is_said_to_break_the_formula() {
        let working =
            written(path("textbook", json!([{"gate": "inv", "size": 1}, {"gate": "inv", "max_size": 2}]), 16.0));
        assert!(
            working.contains("does not apply here:** gate 2 is at its greatest size") && working.contains("2 + 8 + 2")
        );
    }

    #[test]
    fn a_path_effort_beyond_a_double_is_still_written() {
        let mut stages = vec![json!({"gate": {"g": 10, "p": 0}}); 400];
        stages[0]["cin_ff"] = 1.into();
        assert!(written(path("textbook", stages.into(), 2.0)).contains("= 2 × 10^{400}"));
    }

    #[test]
    fn a_nand2_of_size_3_has_transistors_6_wide() {
        let (analysis, _) = analysed(path("textbook", json!([{"gate": "nand2", "size": 3}]), 1.0));
        assert_eq!(width_table(&analysis).rows[0][6..], [Cell::Figure(6.0), Cell::Figure(6.0)]);
    }
}
