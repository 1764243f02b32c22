//! The working of a path with wires or side loads.

use super::lines::{Line, in_maths, note_on_part, shown_stages, sum, total};
use crate::analysis::Analysis;
use crate::delay::EffortTerms;
use crate::formats::number::{effort, short};
use crate::formats::units::{Quantity, Units};

/// The selected stage in ohms and farads.
pub(super) fn elmore(analysis: &Analysis, stage: usize, units: &Units) -> Vec<Line> {
    let link = &analysis.chain.links[stage];
    let units = units.absolute();
    let next_ff = analysis.chain.next_cin_ff(&analysis.ule_sizes, stage);
    let [gate, wire] = [link.unit_kohm / analysis.ule_sizes[stage], link.wire_kohm]
        .map(|kohm| units.short(Quantity::Resistance, 1000.0 * kohm));
    let [half, all, beyond] = [link.wire_ff / 2.0, link.load_ff(next_ff), link.wire_ff / 2.0 + link.end_ff(next_ff)]
        .map(|c_ff| units.load(c_ff));
    let words = format!(
        "As a π model, wire {} is {half}, {wire} and {half}. Each resistance charges all that lies beyond it:",
        stage + 1
    );
    let [own, delay] =
        [link.parasitic_ps, analysis.sizing.ule.stages[stage].delay_ps].map(|delay_ps| units.delay(delay_ps));
    let [gate, wire, all, beyond, own, delay] = [gate, wire, all, beyond, own, delay].map(in_maths);
    let parasitic = if link.parasitic_ps > 0.0 { format!(" + {own}") } else { String::new() };
    vec![
        Line::Heading(format!("Stage {} in ohms and farads", stage + 1)),
        Line::Words(words),
        sum("Elmore delay", format!("t = {gate} × {all} + {wire} × {beyond}{parasitic} = {delay}")),
    ]
}

pub(super) fn stages(analysis: &Analysis, selected: usize, units: &Units) -> Vec<Line> {
    let chain = &analysis.chain;
    let sizes = &analysis.ule_sizes;
    let shown = shown_stages(analysis, selected);
    let mut lines = vec![
        Line::Heading("Unified logical effort".into()),
        Line::Words(r"A wire adds two terms to each stage: $d = g(h + h_{w}) + p + p_{w}$, where $h_{w} = C_{w}/C_{in}$ counts side loads too, and $p_{w} = R_{w}(C_{w}/2 + C_{end})/τ$.".into()),
    ];
    lines.extend(note_on_part(analysis, &shown));
    lines.extend(shown.map(|stage| {
        let terms = EffortTerms::of(chain, sizes, stage, units.tau_ps);
        let [g, p] = [terms.g, terms.p].map(effort);
        let [h, h_w, p_w, d] = [terms.h, terms.h_w, terms.p_w, terms.delay_tau()].map(short);
        sum(format!("Stage {}", stage + 1), format!("d_{{{}}} = {g} × ({h} + {h_w}) + {p} + {p_w} = {d}", stage + 1))
    }));
    lines.push(sum("Delay", format!("D = ∑ d_{{i}} = {}", total(analysis.sizing.ule.delay_ps, units))));
    lines
}

pub(super) fn balance(analysis: &Analysis, selected: usize, units: &Units) -> Vec<Line> {
    let chain = &analysis.chain;
    let sizes = &analysis.ule_sizes;
    let mut lines = vec![Line::Heading("Why these sizes".into()), Line::Words(r"A free gate is best where what its input costs, $D_{C} = b(R + R_{w}) C_{in}$ with the R and b of the stage before, equals what its resistance costs, $D_{R} = R C_{out}$.".into())];
    for stage in shown_stages(analysis, selected).filter(|&stage| stage > 0) {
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
