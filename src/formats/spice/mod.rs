//! A sized path as an ngspice deck.

pub(crate) mod card;
mod gates;
mod process;
mod subcircuit;

pub(crate) use process::{Polarity, Process};

use super::number::trimmed;
use super::text::one_line;
use crate::delay::{Chain, Link};
use crate::error::{Error, Result, quoted};
use crate::model::fit::Edge;
use crate::model::{Design, Topology};

/// π sections in a wire's ladder. Ten are within 0.1% of a distributed line's delay.
const LADDER_SECTIONS: usize = 10;

fn number(value: f64) -> String {
    trimmed(value, 7)
}

impl Process {
    /// Stage delays long enough to choose the simulated time by, even if the card is slower than the technology.
    fn generous_delays_ps(&self, design: &Design, sizes: &[f64]) -> Vec<f64> {
        let (mut chain, own) = (Chain::new(design), &design.technology);
        if self.card.is_some() && own.fit.is_none() {
            let (c0_ff, tau_ps) = (self.devices.nmos_width_nm * 0.004, self.devices.length_nm * 0.1);
            let (loads, drives) = ((c0_ff / own.c0_ff).max(1.0), (1000.0 * tau_ps / c0_ff / own.r0_ohm).max(1.0));
            for link in &mut chain.links {
                let parasitic_ps = link.parasitic_ps.max(own.tau_ps()) * loads * drives;
                *link = Link {
                    unit_kohm: link.unit_kohm * drives,
                    unit_cin_ff: link.unit_cin_ff * loads,
                    parasitic_ps,
                    ..*link
                };
            }
        }
        (0..sizes.len()).map(|stage| self.patience * chain.stage_delay_ps(sizes, stage)).collect()
    }
}

/// The net at the input of a stage, counted from 0, or at the load.
fn net(stage: usize, stages: usize) -> String {
    match stage {
        0 => "in".into(),
        _ if stage == stages => "out".into(),
        _ => format!("n{stage}"),
    }
}

pub(crate) fn deck(design: &Design, sizes: &[f64], process: &Process) -> Result<String> {
    let (technology, chain) = (&design.technology, Chain::new(design));
    let form = |(index, stage): (usize, &crate::model::Stage)| {
        let cause = || {
            format!(
                "{} has no transistor form; SPICE needs a standard gate such as inv or nand2",
                quoted(&stage.gate.label())
            )
        };
        Ok((stage.gate.topology().ok_or_else(|| Error::new(cause()).in_stage(index))?, stage.pin))
    };
    let forms: Vec<(Topology, u8)> = design.stages.iter().enumerate().map(form).collect::<Result<_>>()?;
    // A backslash at the end of a line would join the next one to it.
    let title = one_line(&design.name).replace('\\', "/");
    let mut text =
        format!("* ULE Workbench path: {title}\n* Run it with: ngspice -b FILE\n\n{}", process.models(technology)?);
    text += "\n* Gates, with their side inputs tied. Size x is x copies of the unit gate.\n";
    let mut defined = std::collections::HashSet::new();
    for &(topology, pin) in forms.iter().filter(|&&form| defined.insert(form)) {
        text += &gates::subcircuit(topology, pin, process, technology.pn_ratio);
    }
    (0..forms.len()).for_each(|stage| text += &stage_lines(&chain, sizes, &forms, stage));
    Ok(text + &analysis_lines(design, &process.generous_delays_ps(design, sizes)) + ".end\n")
}

fn stage_lines(chain: &Chain, sizes: &[f64], forms: &[(Topology, u8)], stage: usize) -> String {
    let (link, k, far) = (&chain.links[stage], stage + 1, net(stage + 1, forms.len()));
    let sections = if link.wire_kohm > 0.0 { LADDER_SECTIONS } else { 0 };
    let node = |section: usize| if section == sections { far.clone() } else { format!("w{k}_{section}") };
    let capacitor = |name: String, node: String, value_ff: f64| {
        if value_ff > 0.0 { format!("c{name} {node} 0 {}f\n", number(value_ff)) } else { String::new() }
    };
    let gate =
        |(topology, pin): (Topology, u8), size: f64| format!("vdd {} x={}\n", gates::name(topology, pin), number(size));
    let mut text =
        format!("\n* Stage {k}\nx{k} {} {} {}", net(stage, forms.len()), node(0), gate(forms[stage], sizes[stage]));
    text += &capacitor(format!("near{k}"), node(0), link.near_ff);
    for section in 0..=sections {
        let is_end = sections > 0 && section % sections == 0;
        text += &capacitor(
            format!("w{k}_{section}"),
            node(section),
            link.wire_ff / sections.max(1) as f64 / if is_end { 2.0 } else { 1.0 },
        );
        if section < sections {
            text += &format!(
                "rw{k}_{section} {} {} {}\n",
                node(section),
                node(section + 1),
                number(1000.0 * link.wire_kohm / sections as f64)
            );
        }
    }
    text += &capacitor(format!("far{k}"), far.clone(), link.far_ff);
    match chain.links.get(k) {
        None => text += &capacitor("load".into(), far, link.branching * chain.load_ff),
        Some(next) if link.branching > 1.0 => {
            let copies = link.branching - 1.0;
            text += &format!(
                "* The branch: more copies of the next gate, loaded as it is\nxb{k} {far} b{k} {}",
                gate(forms[k], copies * sizes[k])
            );
            text += &capacitor(format!("b{k}"), format!("b{k}"), copies * next.load_ff(chain.next_cin_ff(sizes, k)));
        }
        Some(_) => {}
    }
    text
}

fn analysis_lines(design: &Design, delays_ps: &[f64]) -> String {
    let (vdd, stages, total_ps) = (design.technology.vdd_v, delays_ps.len(), delays_ps.iter().sum::<f64>());
    // A ramp takes 0.8 of its time from 10% to 90%.
    let ramp_ps = (design.slew_ps() / 0.8).max(total_ps * 1e-5);
    let half_ps = 1.5 * ramp_ps + 1.5 * total_ps + 7.0 * delays_ps.iter().copied().fold(0.0, f64::max);
    let [ramp, half, fallen, end] = [ramp_ps, half_ps, half_ps + ramp_ps, 2.0 * half_ps].map(number);
    let step = trimmed(half_ps / (250 + 10 * stages) as f64, 2);
    let mut text = format!(
        "\n* The input rises, and then falls.\nvin in 0 pwl(0 0 {ramp}p {v} {half}p {v} {fallen}p 0)\n.options noinit\n.tran {step}p {end}p\n\
         \n* Delays from 50% to 50% for a rising and a falling input, then each stage's arrival and 10-90% slew.\n",
        v = number(vdd),
    );
    let mut measure = |name: String, from: (usize, f64), to: (usize, f64), edge: Edge| {
        let crossing = |(stage, level): (usize, f64)| {
            let (edge, level) =
                if (edge == Edge::Rise) == (stage % 2 == 0) { ("rise", level) } else { ("fall", 1.0 - level) };
            format!("v({}) val={} {edge}=1", net(stage, stages), number(level * vdd))
        };
        text += &format!(".meas tran {name} trig {} targ {}\n", crossing(from), crossing(to));
    };
    Edge::BOTH.into_iter().for_each(|edge| measure(format!("{}_delay", edge.name()), (0, 0.5), (stages, 0.5), edge));
    for (edge, k) in Edge::BOTH.into_iter().flat_map(|edge| (1..=stages).map(move |k| (edge, k))) {
        measure(format!("{}_at{k}", edge.name()), (0, 0.5), (k, 0.5), edge);
        measure(format!("{}_slew{k}", edge.name()), (k, 0.1), (k, 0.9), edge);
    }
    text
}
