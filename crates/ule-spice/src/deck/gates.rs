//! Each gate as a subcircuit of its own transistors, with its side inputs tied so that it inverts
//! the switching one.

use super::{Polarity, Process};
use crate::numbers::number;
use ule_core::error::{Error, Result, quoted};
use ule_core::model::{
    Basis, BuiltGate, Control, Design, Edge, Figures, Gate, MAX_INPUTS, Network, OUTPUT_NODE,
    RAIL_NODE, Stage, Style, Technology,
};

/// For each stage. The prefix keeps them apart from any gates that the model card defines.
pub(crate) fn names(design: &Design) -> Vec<String> {
    let mut built = Vec::new();
    let name = |stage: &Stage| match (&stage.gate, stage.pin) {
        (Gate::Standard(topology), 0) => format!("ule_{}", topology.name()),
        (Gate::Standard(topology), pin) => format!("ule_{}_pin{}", topology.name(), pin + 1),
        (gate, pin) => {
            let key = (gate.clone(), pin);
            let place = built.iter().position(|known| *known == key).unwrap_or(built.len());
            if place == built.len() {
                built.push(key);
            }
            format!("ule_gate{}", place + 1)
        }
    };
    design.stages.iter().map(name).collect()
}

/// A level for each other input. Of those that let the switching one decide, these leave the gate
/// weakest, which is the case that its g is for.
fn ties(gate: &BuiltGate, figures: &Figures, switching: u8) -> Option<Vec<Option<bool>>> {
    let networks = &gate.networks;
    // A standard gate's data inputs are tied as they were for its calibration.
    if let Basis::Standard(topology) = gate.basis
        && (usize::from(switching) < topology.inputs() && topology.inputs() > 2 || switching == 0)
    {
        return Some(topology.networks().ties(switching));
    }
    // Both rails of the switching input are one node here.
    let is_high = |control: Control, row: usize, level: bool| {
        if control.input == switching {
            level
        } else {
            (row >> control.input & 1 == 1) != control.is_complement
        }
    };
    let inverts = |&row: &usize| {
        [false, true].into_iter().all(|level| {
            networks.fall.conducts(&|control| is_high(control, row, level)) == level
                && networks.rise.conducts(&|control| !is_high(control, row, level)) != level
        })
    };
    let weakness = |&row: &usize| {
        let of = |edge: Edge| {
            let is_on = |control| is_high(control, row, edge == Edge::Fall) == (edge == Edge::Fall);
            // A style's own pull-up does not depend on the inputs.
            let follows_inputs = edge == Edge::Fall || gate.style == Style::Static;
            if follows_inputs {
                1.0 / conductance(&networks[edge], 0, &figures.widths[edge], &is_on)
            } else {
                0.0
            }
        };
        // In millionths, so that rows which differ only by rounding are equal.
        (1e6 * (of(Edge::Fall) + figures.mobility * of(Edge::Rise))).round() as u64
    };
    let rows = (0..1usize << gate.inputs.len().min(MAX_INPUTS)).filter(inverts);
    let row = rows.max_by_key(|row| (weakness(row), std::cmp::Reverse(row.count_ones())))?;
    Some(
        (0..gate.inputs.len())
            .map(|input| Some(input < MAX_INPUTS && row >> input & 1 == 1))
            .collect(),
    )
}

/// `first` is the number of the network's first transistor.
fn conductance(
    network: &Network,
    first: usize,
    widths: &[f64],
    is_on: &dyn Fn(Control) -> bool,
) -> f64 {
    let parts = network
        .numbered_parts(first)
        .map(|(part, numbers)| conductance(part, numbers.start, widths, is_on));
    match network {
        Network::Transistor(control) => f64::from(u8::from(is_on(*control))) * widths[first],
        Network::Series(_) => 1.0 / parts.map(f64::recip).sum::<f64>(),
        Network::Parallel(_) => parts.sum(),
    }
}

/// A copy of the input behind a resistor. Its charge does not come from the supply.
fn resistance(name: &str, stage: &Stage, technology: &Technology) -> String {
    let drive = match stage.gate {
        Gate::Source => "ecopy out 0 in 0 1".into(),
        _ => format!("ecopy copy 0 in 0 1\nrdrive copy out {{{}/x}}", number(technology.r0_ohm)),
    };
    format!(".subckt {name} in out vdd x=1\n{drive}\n.ends\n")
}

/// Size is a number of copies, never a width: model cards give one wide finger a large gate
/// resistance.
pub(crate) fn subcircuit(
    name: &str,
    stage: &Stage,
    process: &Process,
    technology: &Technology,
) -> Result<String> {
    if stage.gate.is_resistance() {
        return Ok(resistance(name, stage, technology));
    }
    let refusal = |why: &str| Error::new(format!("{} {why}", quoted(&stage.gate.label())));
    let (gate, switching) = (stage.gate.built(stage.pin)).ok_or_else(|| {
        refusal("has no transistor form; SPICE needs a standard gate such as inv or nand2, or a function")
    })?;
    let figures = gate.figures(technology);
    let ties = ties(&gate, &figures, switching)
        .ok_or_else(|| refusal("does not invert this input for any levels of the others"))?;
    let mut text = format!(".subckt {name} in out vdd x=1\n");
    if matches!(gate.style, Style::Dynamic | Style::Footed) {
        text += "* It precharges while its input is low. The clock is a copy, so that it does not load that input.\neclk clk 0 in 0 1\n";
    }
    let halves = [
        (Polarity::N, Edge::Fall, "n", "0", 1.0),
        (Polarity::P, Edge::Rise, "p", "vdd", process.pmos_ratio(technology)),
    ];
    for (polarity, edge, letter, rail, ratio) in halves {
        let gate_node = |control: Control| match control {
            Control::GROUND => "0",
            // The foot is on before the input comes.
            Control::CLOCK => {
                if edge == Edge::Fall {
                    "vdd"
                } else {
                    "clk"
                }
            }
            // An XOR's g counts both rails of its input, so the idle one loads it too.
            _ if control.input == switching => "in",
            _ if ties[usize::from(control.input)]
                .is_some_and(|level| level != control.is_complement) =>
            {
                "vdd"
            }
            _ => "0",
        };
        let node = |node: usize| match node {
            OUTPUT_NODE => "out".to_owned(),
            RAIL_NODE => rail.to_owned(),
            _ => format!("{letter}{node}"),
        };
        for (index, (transistor, width)) in
            figures.transistors[edge].iter().zip(&figures.widths[edge]).enumerate()
        {
            let nodes = [
                &node(transistor.drain),
                gate_node(transistor.control),
                &node(transistor.source),
                rail,
            ];
            let copies = format!("{}*x", number(width / ratio));
            let width_nm = process.devices.nmos_width_nm * ratio;
            text += &process.transistor(
                polarity,
                &format!("{letter}{}", index + 1),
                nodes,
                width_nm,
                &copies,
            );
        }
    }
    Ok(text + ".ends\n")
}
