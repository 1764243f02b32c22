//! What a student is told beside an exercise's drawing.

use ule_core::formats::function;
use ule_core::formats::number::{effort, short};
use ule_core::formats::rich::literal;
use ule_core::formats::units::{Quantity, UnitSystem, Units};
use ule_core::model::{BuiltGate, Design, EVEN, Edge, Gate, Layer, OutputEdge, Skew, Stage, Style};
use ule_report::analysis::Analysis;

/// Whose transistors are described: as many as an exercise can ask about.
const MOST_GATES: usize = 24;

/// In rich text.
pub fn givens(analysis: &Analysis, units: &Units) -> Vec<String> {
    let design = &analysis.design;
    let technology = &design.technology;
    let mut givens = vec![format!(
        "An inverter has a logical effort g of 1 and a parasitic delay p of {}. Its PMOS is {} times as wide as its NMOS.",
        effort(technology.p_inv),
        short(technology.pn_ratio),
    )];
    let has_gates = !design.stages.iter().all(|stage| stage.gate.is_driver());
    if !has_gates {
        let start = if design.has_source() {
            "The source has no resistance."
        } else {
            "The driver is a resistance, with no capacitance of its own."
        };
        givens = vec![start.into()];
    }
    let real = units.absolute();
    if has_gates
        && (units.system == UnitSystem::Absolute || analysis.has_wires() || design.has_activity())
    {
        givens.push(format!(
            "The unit inverter has R₀ = {} and C₀ = {}, so τ = R₀·C₀ = {}. A gate of size x has the resistance R₀/x, and C_{{in}} = g·x·C₀.",
            real.short(Quantity::Resistance, technology.r0_ohm),
            real.load(technology.c0_ff),
            real.short(Quantity::Time, technology.tau_ps()),
        ));
    } else if has_gates {
        givens.push(
            "Delay is in τ: an inverter that drives one like it takes τ, plus its parasitic delay."
                .into(),
        );
    }
    givens.extend(technology.mobility_ratio.map(|ratio| {
        format!("An NMOS is {} times as strong as a PMOS of the same width.", short(ratio))
    }));
    for (number, stage) in (1..).zip(&design.stages).take(MOST_GATES) {
        if let Gate::Built(gate) = &stage.gate {
            givens.push(built_words(number, gate, stage));
        }
    }
    if design.output_edge != OutputEdge::Mean {
        givens.push(format!("Delay is that of {}.", design.output_edge.label()));
    }
    givens.extend(layers(design));
    givens.extend(design.has_activity().then(|| switching_words(design, units)));
    if design
        .stages
        .iter()
        .flat_map(Stage::wires)
        .any(|wire| technology.wire_rc(Some(wire)).c_ff > 0.0)
    {
        givens.push("In Elmore’s delay, a wire has half of its capacitance at each end.".into());
    }
    if technology.min_size > 0.0 && analysis.has_free_gates() {
        givens.push(format!("No gate may be smaller than ×{}.", short(technology.min_size)));
    }
    givens
}

/// Those that are used. Where there are several, each says where.
fn layers(design: &Design) -> Vec<String> {
    let drivers = |layer: usize| {
        let is_on_it =
            |(_, stage): &(usize, &Stage)| stage.wires().any(|wire| wire.layer() == Some(layer));
        (1..)
            .zip(&design.stages)
            .filter(is_on_it)
            .map(|(number, _)| number.to_string())
            .collect::<Vec<_>>()
    };
    let all = (0..).zip(&design.technology.layers).map(|(index, layer)| (layer, drivers(index)));
    let used: Vec<_> = all.filter(|(_, drivers)| !drivers.is_empty()).collect();
    let words = |(layer, drivers): &(&Layer, Vec<String>)| match (used.len(), &drivers[..]) {
        (1, _) => layer_words(layer),
        (_, [only]) => format!("{} It is used after gate {only}.", layer_words(layer)),
        _ => format!("{} It is used after gates {}.", layer_words(layer), drivers.join(", ")),
    };
    used.iter().map(words).collect()
}

fn layer_words(layer: &Layer) -> String {
    let name = literal(&layer.name);
    let Some(geometry) = layer.geometry() else {
        let [r, c] = [layer.per_um(None).r_ohm, layer.per_um(None).c_ff].map(short);
        return format!("Wire on the layer “{name}” has {r} Ω/µm and {c} fF/µm.");
    };
    let [sheet, width, area, fringe] = [
        geometry.ohm_per_square,
        geometry.width_um,
        geometry.area_ff_per_um2,
        geometry.fringe_ff_per_um,
    ]
    .map(short);
    format!(
        "The layer “{name}” has {sheet} Ω per square, {area} fF/µm² of area, and {fringe} fF/µm on each edge. A wire is {width} µm wide, unless it is marked."
    )
}

fn built_words(number: usize, gate: &BuiltGate, stage: &Stage) -> String {
    let network = |edge: Edge| literal(&function::network_text(gate, &gate.networks[edge]));
    let pull_up = match (gate.style, gate.skew) {
        (Style::PseudoNmos, _) => {
            "Its one PMOS is always on with a third of the unit current, and its NMOS carry four thirds".into()
        }
        (Style::Dynamic, _) => "It is dynamic, with a precharging PMOS of width 1".into(),
        (Style::Footed, _) => "It is dynamic, with a precharging PMOS of width 1 and a clocked foot".into(),
        (_, Some(Skew::Hi)) => {
            format!("Its pull-up is {}, and its NMOS are half of their usual width", network(Edge::Rise))
        }
        (_, Some(Skew::Lo)) => format!("Its pull-up is {}, with half of the usual widths", network(Edge::Rise)),
        _ => format!("Its pull-up is {}", network(Edge::Rise)),
    };
    let mut words = format!(
        "Gate {number} is {}, and the path enters it by {}. Its pull-down is {}, where & is in series, from the output on, and | is in parallel. {pull_up}.",
        literal(&gate.label()),
        literal(&gate.inputs[usize::from(stage.pin)]),
        network(Edge::Fall),
    );
    for (edge, kind) in [(Edge::Fall, "NMOS"), (Edge::Rise, "PMOS")] {
        for (transistor, width) in
            gate.whole_networks()[edge].transistors().iter().zip(&gate.widths[edge])
        {
            words.extend(width.map(|width| {
                format!(
                    " The {kind} of {} has width {}.",
                    literal(&gate.name_of(transistor.control)),
                    effort(width)
                )
            }));
        }
    }
    words
}

fn switching_words(design: &Design, units: &Units) -> String {
    let switching = design.switching;
    let mut words = format!(
        "The supply is {} V, and α counts {}.",
        short(design.technology.vdd_v),
        switching.counted.label()
    );
    words.extend(
        switching
            .frequency_mhz
            .map(|mhz| format!(" The frequency is {}.", units.short(Quantity::Frequency, mhz))),
    );
    words += &match switching.activity {
        Some(activity) => format!(" Each node has α = {}.", short(activity)),
        None => format!(
            " The path’s input is 1 with probability {}, and any other with 0.5.",
            short(switching.input_probability.unwrap_or(EVEN))
        ),
    };
    for (number, stage) in (1..).zip(&design.stages) {
        let others: Vec<_> =
            stage.side_probabilities.iter().map(|&probability| short(probability)).collect();
        words.extend(
            (!others.is_empty())
                .then(|| format!(" But gate {number}’s other inputs have {}.", others.join(", "))),
        );
        words.extend(
            stage
                .activity
                .map(|activity| format!(" Gate {number}’s output has α = {}.", short(activity))),
        );
    }
    words
}
