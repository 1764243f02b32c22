//! A sized path as an ngspice deck.

mod gates;
mod process;

use crate::numbers::number;
pub use process::{Polarity, Process};
use ule_core::delay::{Chain, Link};
use ule_core::error::Result;
use ule_core::formats::number::trimmed;
use ule_core::formats::text::one_line;
use ule_core::model::{Design, Edge, Ladder};

/// π sections in a wire's ladder. Ten are within 0.1% of a distributed line's delay.
const LADDER_SECTIONS: usize = 10;
/// A card that was never fitted is taken to have this much C0 for its NMOS width, and this much τ
/// for its length. Both are on the slow side, since a run that is too short must be done again.
const GENEROUS_FF_PER_NM: f64 = 0.004;
const GENEROUS_TAU_PS_PER_NM: f64 = 0.1;
/// A ramp takes this share of its time from 10% to 90%.
const SLEW_PER_RAMP: f64 = 0.8;
/// A step becomes a ramp of this share of the path's delay, since a source's times must differ.
const SHORTEST_RAMP: f64 = 1e-5;
/// Each edge is given this many times the ramp and the path's delay, as ULE's may be too short.
const TIME_MARGIN: f64 = 1.5;
/// And this many of the slowest stage's delays, in which an RC tail settles to e⁻⁷, or 0.1%.
const SETTLING_DELAYS: f64 = 7.0;
/// Time steps for each edge, and more for each stage, whose own edge is a smaller part of a longer
/// path. It is a judgement: ngspice takes no longer step, so fewer are quicker and coarser.
const TIME_STEPS: usize = 250;
const TIME_STEPS_PER_STAGE: usize = 10;

impl Process {
    /// Stage delays long enough to choose the simulated time by, even if the card is slower than
    /// the technology.
    fn generous_delays_ps(&self, design: &Design, sizes: &[f64]) -> Vec<f64> {
        let mut chain = Chain::of_mean_edge(design);
        let technology = &design.technology;
        if self.card.is_some() && technology.fit.is_none() {
            let c0_ff = self.devices.nmos_width_nm * GENEROUS_FF_PER_NM;
            let tau_ps = self.devices.length_nm * GENEROUS_TAU_PS_PER_NM;
            let loads = (c0_ff / technology.c0_ff).max(1.0);
            let drives = (1000.0 * tau_ps / c0_ff / technology.r0_ohm).max(1.0);
            for link in &mut chain.links {
                let parasitic_ps = link.parasitic_ps.max(technology.tau_ps()) * loads * drives;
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

pub fn write(design: &Design, sizes: &[f64], process: &Process) -> Result<String> {
    Ok(Deck::new(design, sizes, process)?.text())
}

pub struct Deck {
    /// All but its end.
    body: String,
    stages: usize,
    /// The input rises for this long from the start, and falls from `half_ps` on.
    pub ramp_ps: f64,
    pub half_ps: f64,
}

impl Deck {
    pub fn new(design: &Design, sizes: &[f64], process: &Process) -> Result<Self> {
        let delays_ps = process.generous_delays_ps(design, sizes);
        let total_ps = delays_ps.iter().sum::<f64>();
        let slowest_ps = delays_ps.iter().copied().fold(0.0, f64::max);
        let ramp_ps = (design.slew_ps() / SLEW_PER_RAMP).max(total_ps * SHORTEST_RAMP);
        let half_ps = TIME_MARGIN * ramp_ps + TIME_MARGIN * total_ps + SETTLING_DELAYS * slowest_ps;
        let body =
            circuit_lines(design, sizes, process)? + &analysis_lines(design, ramp_ps, half_ps);
        Ok(Self { body, stages: sizes.len(), ramp_ps, half_ps })
    }

    pub fn text(&self) -> String {
        format!("{}.end\n", self.body)
    }

    /// The input, and then each stage's far end.
    pub fn nets(&self) -> impl Iterator<Item = String> {
        (0..=self.stages).map(|stage| net(stage, self.stages))
    }

    /// It also prints the voltage of each of those, and measures the charge from the supply for
    /// each edge.
    pub(crate) fn text_with_waveforms(&self) -> String {
        let voltages: String = self.nets().map(|net| format!(" v({net})")).collect();
        let [half, end] = [self.half_ps, 2.0 * self.half_ps].map(number);
        format!(
            "{}.meas tran rise_charge integ i(vdd) from=0 to={half}p\n.meas tran fall_charge integ i(vdd) from={half}p to={end}p\n\
             .options nopage\n.width out=256\n.print tran{voltages}\n.end\n",
            self.body
        )
    }
}

fn circuit_lines(design: &Design, sizes: &[f64], process: &Process) -> Result<String> {
    let technology = &design.technology;
    let chain = Chain::of_mean_edge(design);
    let names = gates::names(design);
    // A backslash at the end of a line would join the next one to it.
    let title = one_line(&design.name).replace('\\', "/");
    let mut text = format!(
        "* ULE Workbench path: {title}\n* Run it with: ngspice -b FILE\n\n{}",
        process.models(technology)?
    );
    text += "\n* Gates, with their side inputs tied. Size x is x copies of the unit gate.\n";
    let mut defined = std::collections::HashSet::new();
    for (index, (stage, name)) in design.stages.iter().zip(&names).enumerate() {
        if defined.insert(name) {
            let subcircuit = gates::subcircuit(name, stage, process, technology);
            text += &subcircuit.map_err(|e| e.in_stage(index))?;
        }
    }
    for stage in 0..names.len() {
        text += &stage_lines(design, &chain, sizes, &names, stage);
    }
    Ok(text)
}

fn capacitor(name: String, node: String, value_ff: f64) -> String {
    if value_ff > 0.0 { format!("c{name} {node} 0 {}f\n", number(value_ff)) } else { String::new() }
}

/// The wiring of stage `k`. `node` names each of its points.
fn ladder_lines(ladder: &Ladder, k: usize, node: &dyn Fn(usize) -> String) -> String {
    let mut text = String::new();
    for (index, point) in ladder.points.iter().enumerate() {
        if let Some((from, kohm)) = point.resistor {
            text += &format!(
                "rw{k}_{} {} {} {}\n",
                index - 1,
                node(from),
                node(index),
                number(1000.0 * kohm)
            );
        }
        text += &capacitor(format!("w{k}_{index}"), node(index), point.wire_ff);
        text += &capacitor(format!("side{k}_{index}"), node(index), point.load_ff);
    }
    text
}

fn stage_lines(
    design: &Design,
    chain: &Chain,
    sizes: &[f64],
    names: &[String],
    stage: usize,
) -> String {
    let link = &chain.links[stage];
    let k = stage + 1;
    let far = net(stage + 1, names.len());
    let (tree, far_end) = design.stages[stage].rc_tree(&design.technology);
    let ladder = tree.ladder(LADDER_SECTIONS);
    let node = |point: usize| {
        if point == ladder.point_of(far_end) { far.clone() } else { format!("w{k}_{point}") }
    };
    let gate = |stage: usize, size: f64| format!("vdd {} x={}\n", names[stage], number(size));
    let mut text = format!(
        "\n* Stage {k}\nx{k} {} {} {}",
        net(stage, names.len()),
        node(0),
        gate(stage, sizes[stage])
    );
    text += &ladder_lines(&ladder, k, &node);
    match chain.links.get(k) {
        None => text += &capacitor("load".into(), far, link.branching * chain.load_ff),
        Some(next) if link.branching > 1.0 => {
            let copies = link.branching - 1.0;
            text += &format!(
                "* The branch: more copies of the next gate, loaded as it is\nxb{k} {far} b{k} {}",
                gate(k, copies * sizes[k])
            );
            text += &capacitor(
                format!("b{k}"),
                format!("b{k}"),
                copies * next.load_ff(chain.next_cin_ff(sizes, k)),
            );
        }
        Some(_) => {}
    }
    text
}

fn analysis_lines(design: &Design, ramp_ps: f64, half_ps: f64) -> String {
    let vdd = design.technology.vdd_v;
    let stages = design.stages.len();
    let inversions = |count: usize| {
        design.stages[..count].iter().filter(|stage| !stage.gate.is_resistance()).count()
    };
    let [ramp, half, fallen, end] =
        [ramp_ps, half_ps, half_ps + ramp_ps, 2.0 * half_ps].map(number);
    let step = trimmed(half_ps / (TIME_STEPS + TIME_STEPS_PER_STAGE * stages) as f64, 2);
    let mut text = format!(
        "\n* The input rises, and then falls.\nvin in 0 pwl(0 0 {ramp}p {v} {half}p {v} {fallen}p 0)\n.options noinit\n.tran {step}p {end}p\n\
         \n* Delays from 50% to 50% for a rising and a falling input, then each stage's arrival and 10-90% slew.\n",
        v = number(vdd),
    );
    let mut measure = |name: String, from: (usize, f64), to: (usize, f64), edge: Edge| {
        let crossing = |(stage, level): (usize, f64)| {
            let (edge, level) = if (edge == Edge::Rise) == (inversions(stage) % 2 == 0) {
                ("rise", level)
            } else {
                ("fall", 1.0 - level)
            };
            format!("v({}) val={} {edge}=1", net(stage, stages), number(level * vdd))
        };
        text += &format!(".meas tran {name} trig {} targ {}\n", crossing(from), crossing(to));
    };
    for edge in Edge::BOTH {
        measure(format!("{}_delay", edge.name()), (0, 0.5), (stages, 0.5), edge);
    }
    for (edge, k) in Edge::BOTH.into_iter().flat_map(|edge| (1..=stages).map(move |k| (edge, k))) {
        measure(format!("{}_at{k}", edge.name()), (0, 0.5), (k, 0.5), edge);
        measure(format!("{}_slew{k}", edge.name()), (k, 0.1), (k, 0.9), edge);
    }
    text
}
