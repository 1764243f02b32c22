//! A gate's logical efforts and parasitic delay as a table, the words that work them out from its
//! transistors, and the table of its stacks' delays. The Gate tab and `ule gate` show them.

use crate::stack::StackDelay;
use ule_core::formats::number::effort;
use ule_core::formats::rich::literal;
use ule_core::formats::{Cell, Table};
use ule_core::model::{BuiltGate, Edge, Edges, Skew, Style, Technology};

/// What sets it apart from the plain gate of its name: `HI-skew`, `dynamic`, `own widths`.
pub fn kind(gate: &BuiltGate) -> Option<&'static str> {
    let has_given_widths = Edge::BOTH.iter().any(|&edge| !gate.widths[edge].is_empty());
    let style = Some(gate.style).filter(|&style| style != Style::Static).map(Style::label);
    style.or(gate.skew.map(Skew::label)).or(has_given_widths.then_some("own widths"))
}

fn sum(widths: impl Iterator<Item = f64>) -> String {
    /// A longer sum would not fit a line, so only its total is given.
    const MOST_TERMS: usize = 10;
    let widths: Vec<_> = widths.filter(|&width| width > 0.0).collect();
    let total = effort(widths.iter().sum());
    let terms: Vec<_> = widths.iter().map(|&width| effort(width)).collect();
    if (2..=MOST_TERMS).contains(&terms.len()) {
        format!("{} = {total}", terms.join(" + "))
    } else {
        total
    }
}

/// Rising and falling are at the output.
pub fn effort_table(gate: &BuiltGate, technology: &Technology) -> Table {
    let figures = gate.figures(technology);
    let row = |input: u8| {
        let widths = figures.inputs[usize::from(input)].widths;
        let g = |edge| {
            figures.edge_effort(input, edge).map_or(Cell::Empty, |of_edge| Cell::Effort(of_edge.g))
        };
        let mean = figures.effort(input);
        let name = Cell::text(&gate.inputs[usize::from(input)]);
        let width = Cell::Text(sum([widths.rise, widths.fall].into_iter()));
        vec![
            name,
            width,
            g(Edge::Rise),
            g(Edge::Fall),
            Cell::Effort(mean.g),
            Cell::Effort(mean.p * technology.p_inv),
        ]
    };
    Table::new("Each input’s effort", ["input", "PMOS + NMOS", "g, rising", "g, falling", "g", "p"])
        .with_rows(gate.input_order().into_iter().map(row))
}

/// In rich text, for one input.
pub fn why(gate: &BuiltGate, input: u8, technology: &Technology) -> Vec<String> {
    let figures = gate.figures(technology);
    let pin = &figures.inputs[usize::from(input)];
    let name = literal(&gate.inputs[usize::from(input)]);
    let [width, on_output] =
        [pin.widths.rise + pin.widths.fall, figures.on_output().sum()].map(effort);
    let mean = figures.effort(input);
    let sees = format!(
        "Input {name} sees a width of {}.",
        sum([pin.widths.rise, pin.widths.fall].into_iter())
    );
    let touches = format!("A width of {} touches the output", sum(figures.on_output()));
    let times_p_inv = if technology.p_inv == 1.0 {
        String::new()
    } else {
        format!(" × {}", effort(technology.p_inv))
    };
    let p = effort(mean.p * technology.p_inv);
    // The whole width of an inverter whose mean resistance is this edge's.
    let like_inverter = |edge: Edge| {
        Some(effort(figures.inverter_width * figures.inverter_resistance / pin.resistances[edge]?))
    };
    let over = |above: &str, below: &str| {
        if format!("{above}{below}").contains('/') {
            format!("{above} ÷ {below}")
        } else {
            format!("{above}/{below}")
        }
    };
    let mut words = match (like_inverter(Edge::Rise), like_inverter(Edge::Fall)) {
        (Some(rise), Some(fall)) if rise != fall => {
            let [g, p_edges] = [false, true].map(|is_p| {
                Edges::new(|edge| {
                    figures
                        .edge_effort(input, edge)
                        .map(|of_edge| {
                            effort(if is_p { of_edge.p * technology.p_inv } else { of_edge.g })
                        })
                        .unwrap_or_default()
                })
            });
            vec![
                format!(
                    "{sees} An inverter that rises as fast has {rise}, so the rising g is {} = **{}**. One that falls as fast has {fall}, so the falling g is {} = **{}**. Their mean is **{}**.",
                    over(&width, &rise),
                    g.rise,
                    over(&width, &fall),
                    g.fall,
                    effort(mean.g),
                ),
                format!(
                    "{touches}. Over those same widths{times_p_inv}, p is {} rising and {} falling, and their mean is **{p}**.",
                    p_edges.rise, p_edges.fall
                ),
            ]
        }
        (rise, fall) => {
            let inverter = fall.unwrap_or_default();
            let is_like = if rise.is_some() { "is as strong" } else { "falls as fast" };
            vec![
                format!(
                    "{sees} An inverter that {is_like} has {inverter}, so g = {} = **{}**.",
                    over(&width, &inverter),
                    effort(mean.g)
                ),
                match over(&on_output, &inverter) + &times_p_inv {
                    worked if worked == p => format!("{touches}, so p = **{p}**."),
                    worked => format!("{touches}, so p = {worked} = **{p}**."),
                },
            ]
        }
    };
    if gate.inputs.len() > 1 {
        words.push(format!(
            "The total g of all inputs is **{}**.",
            effort((0..gate.inputs.len() as u8).map(|input| figures.effort(input).g).sum())
        ));
    }
    if gate.could_be_mirrored() {
        words
            .push("The pull-down’s own shape would do for this pull-up: a mirror gate. Give it under Networks.".into());
    }
    words.extend(
        match gate.style {
            Style::Static => gate
                .has_complements()
                .then_some("An input’s width counts its complement’s too. Making that complement is not counted."),
            Style::PseudoNmos => {
                Some("The PMOS is always on, so only what the pull-down carries beyond it makes the output fall.")
            }
            Style::Dynamic | Style::Footed => {
                Some("The clock precharges the output, so an input only ever makes it fall.")
            }
        }
        .map(String::from),
    );
    words
}

pub fn stack_table(gate: &BuiltGate, delays: &[Edges<Option<StackDelay>>]) -> Table {
    let cell = |delay: Option<StackDelay>| {
        delay.map_or(Cell::Empty, |delay| {
            Cell::Text(format!("({} + {} h) RC", effort(delay.unloaded), effort(delay.per_copy)))
        })
    };
    let row = |input: u8| {
        let worst = delays[usize::from(input)];
        vec![Cell::text(&gate.inputs[usize::from(input)]), cell(worst.rise), cell(worst.fall)]
    };
    Table::new(
        "Elmore delay, driving h copies of that input",
        ["last input", "worst rise", "worst fall"],
    )
    .with_rows(gate.input_order().into_iter().map(row))
}

pub const STACK_UNITS: &str =
    "R and C are those of an NMOS of width 1. Unlike p, these count the nodes inside each stack.";
