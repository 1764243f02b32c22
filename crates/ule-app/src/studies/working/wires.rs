//! The working of a path with wires or side loads.

use super::lines::{Line, in_maths, note_on_part, shown_stages, sum, total};
use ule_core::delay::EffortTerms;
use ule_core::formats::number::{effort, short};
use ule_core::formats::units::{Quantity, Units};
use ule_report::analysis::Analysis;
use ule_report::elmore::{Convention, StageCircuit, Term};

/// The selected stage in ohms and farads, for paper. The page has a picture too.
pub(super) fn elmore(analysis: &Analysis, stage: usize, units: &Units) -> Vec<Line> {
    const MOST_TERMS: usize = 50;
    let units = units.absolute();
    let circuit = StageCircuit::new(analysis, stage);
    let terms = circuit.terms(circuit.tree.next(), Convention::Elmore);
    let line = |term: &Term| {
        Line::Words(format!("{} = {}", term.product(&units), units.delay(term.delay_ps())))
    };
    let mut lines = vec![Line::Heading(format!("Stage {} in ohms and farads", stage + 1))];
    lines.extend(terms.iter().filter(|_| terms.len() <= MOST_TERMS).map(line));
    lines.push(Line::Words(format!(
        "Elmore’s delay is **{}**.",
        units.delay(analysis.sizing.ule.stages[stage].delay_ps)
    )));
    lines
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
        if stage == 0 && analysis.design.has_source() {
            return sum(
                "Source",
                format!(
                    "d_{{1}} = p_{{w}} = {}",
                    short(analysis.sizing.ule.stages[0].delay_ps / units.tau_ps)
                ),
            );
        }
        let terms = EffortTerms::of(chain, sizes, stage, units.tau_ps);
        let [g, p] = [terms.g, terms.p].map(effort);
        let [h, h_w, p_w, d] = [terms.h, terms.h_w, terms.p_w, terms.delay_tau()].map(short);
        sum(
            format!("Stage {}", stage + 1),
            format!("d_{{{}}} = {g} × ({h} + {h_w}) + {p} + {p_w} = {d}", stage + 1),
        )
    }));
    lines.push(sum(
        "Delay",
        format!("D = ∑ d_{{i}} = {}", total(analysis.sizing.ule.delay_ps, units)),
    ));
    lines
}

pub(super) fn balance(analysis: &Analysis, selected: usize, units: &Units) -> Vec<Line> {
    let chain = &analysis.chain;
    let sizes = &analysis.ule_sizes;
    let mut lines = vec![
        Line::Heading("Why these sizes".into()),
        Line::Words(
            r"A free gate is best where what its input costs, $D_{C} = b(R + R_{w}) C_{in}$ with the R and b of the stage before, equals what its resistance costs, $D_{R} = R C_{out}$.".into(),
        ),
    ];
    for stage in shown_stages(analysis, selected).filter(|&stage| stage > 0) {
        let balance = analysis.balance(stage);
        let sized = analysis.sizing.ule.stages[stage];
        let link = &chain.links[stage];
        let product = |name: &str, delay_ps: f64, load_ff: f64| {
            let resistance =
                in_maths(units.figure(Quantity::Resistance, 1000.0 * delay_ps / load_ff));
            let load = in_maths(units.absolute().figure(Quantity::Capacitance, load_ff));
            format!("D_{{{name}}} = {resistance} × {load} = {}", in_maths(units.delay(delay_ps)))
        };
        lines.push(sum(format!("Gate {}", stage + 1), product("C", balance.dc_ps, sized.cin_ff)));
        let load_ff = link.load_ff(chain.next_cin_ff(sizes, stage));
        lines.push(sum(
            analysis.restraint(sizes, stage).unwrap_or_default(),
            product("R", balance.dr_ps, load_ff),
        ));
    }
    lines
}
