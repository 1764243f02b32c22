//! `ule gate`.

use super::options::{SKEWS, STYLES, WIDTH_RULES, one_of};
use super::output::Output;
use serde_json::{Value, json};
use ule_core::error::{Error, Result};
use ule_core::formats::number::effort;
use ule_core::formats::rich::plain;
use ule_core::formats::{design, function};
use ule_core::model::{BuiltGate, Edge, Edges, Gate, Skew, Style, Technology, Topology, WidthRule};
use ule_report::gate::{STACK_UNITS, effort_table, stack_table, why};
use ule_report::stack::{StackDelay, stack_delays};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A function such as '!(A&B | C)', or a standard gate's name such as nand3
    function: String,
    /// The unit inverter's PMOS width over its NMOS's
    #[arg(long, value_name = "R", default_value_t = 2.0)]
    pn_ratio: f64,
    /// How much stronger an NMOS is than a PMOS of the same width [default: the P/N ratio]
    #[arg(long, value_name = "R")]
    mobility_ratio: Option<f64>,
    /// Favour one edge at the output
    #[arg(long, value_parser = one_of(SKEWS))]
    skew: Option<Skew>,
    /// The circuit family
    #[arg(long, value_parser = one_of(STYLES), default_value = "static")]
    style: Style,
    /// Let the transistors take the inputs' complements, for a function that is not one inverting
    /// stage
    #[arg(long)]
    complemented_inputs: bool,
    /// The NMOS network. A product is a stack, from the output on
    #[arg(long, value_name = "NETWORK")]
    pull_down: Option<String>,
    /// The PMOS network, likewise
    #[arg(long, value_name = "NETWORK")]
    pull_up: Option<String>,
    /// How widths are shared out
    #[arg(long, value_name = "RULE", value_parser = one_of(WIDTH_RULES), default_value = "longest")]
    width_rule: WidthRule,
    /// Give each of two transistors in series its own diffusion
    #[arg(long)]
    unshared_diffusion: bool,
}

fn build(arguments: &Arguments) -> Result<BuiltGate> {
    if arguments.style != Style::Static && arguments.pull_up.is_some() {
        return Err(Error::at(
            "--pull-up",
            "is only for a static gate; the other styles have one PMOS",
        ));
    }
    let mut gate = match Topology::parse(&arguments.function) {
        Ok(topology) => BuiltGate::standard(topology),
        Err(_) => function::read(&arguments.function, arguments.complemented_inputs)?,
    };
    for (edge, text, flag) in [
        (Edge::Fall, &arguments.pull_down, "--pull-down"),
        (Edge::Rise, &arguments.pull_up, "--pull-up"),
    ] {
        if let Some(text) = text {
            gate = function::with_network(&gate, edge, text).map_err(|e| e.within(flag))?;
        }
    }
    Ok(BuiltGate {
        style: arguments.style,
        skew: arguments.skew,
        rule: arguments.width_rule,
        ..gate
    })
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let technology = Technology {
        pn_ratio: arguments.pn_ratio,
        mobility_ratio: arguments.mobility_ratio,
        ..Technology::textbook()
    };
    technology.validate()?;
    let gate = build(arguments)?;
    gate.validate(&technology)?;
    let figures = gate.figures(&technology);
    let slowest = figures.slowest_input();
    let stacks = stack_delays(&gate, &technology, !arguments.unshared_diffusion);
    let networks = Edges::new(|edge| function::network_text(&gate, &figures.networks[edge]));
    let transistors = |edge: Edge| {
        figures.transistors[edge]
            .iter()
            .map(|transistor| gate.name_of(transistor.control))
            .zip(&figures.widths[edge])
    };

    let widths = |edge| {
        transistors(edge)
            .map(|(name, &width)| format!("{name} {}", effort(width)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut text = format!("Pull-up:   {}\n  widths:  {}\n", networks.rise, widths(Edge::Rise));
    text += &format!("Pull-down: {}\n  widths:  {}\n\n", networks.fall, widths(Edge::Fall));
    text += &format!(
        "{}\n{}\n",
        effort_table(&gate, &technology).to_text(),
        plain(&why(&gate, slowest, &technology).join("\n"))
    );
    if let Some(table) = stacks.as_ref().map(|delays| stack_table(&gate, delays)) {
        text += &format!("\n{}:\n{}{STACK_UNITS}\n", table.title, table.to_text());
    }

    let input = |input: u8| {
        let [rise, fall] = Edge::BOTH.map(|edge| figures.edge_effort(input, edge));
        let stack = |edge: Edge| {
            let StackDelay { unloaded, per_copy } = stacks.as_ref()?[usize::from(input)][edge]?;
            Some(json!({"own_rc": unloaded, "per_copy_rc": per_copy}))
        };
        let mean = figures.effort(input);
        let described = json!({
            "g": mean.g,
            "g_rise": rise.map(|effort| effort.g), "g_fall": fall.map(|effort| effort.g),
            "p": mean.p,
            "p_rise": rise.map(|effort| effort.p), "p_fall": fall.map(|effort| effort.p),
            "elmore_rise": stack(Edge::Rise), "elmore_fall": stack(Edge::Fall),
        });
        (gate.inputs[usize::from(input)].clone(), described)
    };
    let listed = |edge| {
        transistors(edge)
            .map(|(name, width)| json!({"input": name, "width": width}))
            .collect::<Value>()
    };
    let json = json!({
        "p": figures.effort(slowest).p,
        "inputs": gate.input_order().into_iter().map(input).collect::<Value>(),
        "pull_up": networks.rise,
        "pull_down": networks.fall,
        "pmos": listed(Edge::Rise),
        "nmos": listed(Edge::Fall),
        "area": figures.area(),
        "gate": design::write_gate(&Gate::Built(gate.clone().into()), slowest),
    });
    Ok(Output { text, json })
}
