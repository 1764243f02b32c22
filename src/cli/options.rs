//! Options that several commands take, and those whose values are the solvers' own types.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use ule_core::delay::Model;
use ule_core::model::{Skew, Style, WidthRule};
use ule_core::solve::cells::SharedNets;
use ule_sta::netlist::generators::Generator;
use ule_sta::netlist::{Conditions, VerilogOptions};

/// The word that the user types, what it stands for, and its line of help.
type Choice<T> = (&'static str, T, &'static str);

pub(super) const STYLES: [Choice<Style>; 4] = [
    ("static", Style::Static, "A pull-up that is the pull-down's complement"),
    (
        "pseudo-nmos",
        Style::PseudoNmos,
        "One PMOS that is always on, with a third of the unit current",
    ),
    ("dynamic", Style::Dynamic, "One clocked PMOS of width 1, which precharges the output"),
    ("footed", Style::Footed, "Dynamic, with a clocked NMOS below the pull-down"),
];

pub(super) const SKEWS: [Choice<Skew>; 2] = [
    ("hi", Skew::Hi, "Favours the rising output: the NMOS are half as wide"),
    ("lo", Skew::Lo, "Favours the falling output: the PMOS are half as wide"),
];

pub(super) const WIDTH_RULES: [Choice<WidthRule>; 2] = [
    (
        "longest",
        WidthRule::Longest,
        "Equal widths on the longest series path, and the rest as small as the drive allows",
    ),
    (
        "levels",
        WidthRule::Levels,
        "The parts of each series share its resistance equally, however many transistors they have",
    ),
];

pub(super) const SHARED_NETS: [Choice<SharedNets>; 3] = [
    (
        "weigh",
        SharedNets::Weigh,
        "On a path that fails, a change must gain more time than such nets lose",
    ),
    ("spare", SharedNets::Spare, "No such net may switch later than it did"),
    ("ignore", SharedNets::Ignore, "Take the fastest cells for this path alone"),
];

pub(super) const GENERATORS: [Choice<Generator>; 5] = [
    ("ripple", Generator::Ripple, ""),
    ("lookahead", Generator::Lookahead, ""),
    ("skip", Generator::Skip, ""),
    ("decoder", Generator::Decoder, ""),
    ("multiplexer", Generator::Multiplexer, ""),
];

pub(super) fn models() -> impl Iterator<Item = Choice<Model>> {
    Model::ALL.iter().map(|&model| (model.about().key, model, model.about().summary))
}

pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = Choice<T>>,
) -> impl TypedValueParser<Value = T> {
    let choices = Vec::from_iter(choices);
    let words = choices.iter().map(|&(word, _, help)| match help {
        "" => PossibleValue::new(word),
        _ => PossibleValue::new(word).help(help),
    });
    PossibleValuesParser::new(words).map(move |typed| {
        choices
            .iter()
            .find(|(word, ..)| *word == typed)
            .expect("the parser allows only these words")
            .1
    })
}

#[derive(clap::Args)]
pub(super) struct ConditionFlags {
    /// The wire after each gate of a netlist, on the first layer [default: 20; for Verilog, none]
    #[arg(long, value_name = "L")]
    wire_um: Option<f64>,
    /// The size of each input's driver [default: 8]
    #[arg(long, value_name = "X")]
    driver_size: Option<f64>,
    /// The load on each output [default: 20; for Verilog, four unit inverters]
    #[arg(long, value_name = "C")]
    load_ff: Option<f64>,
}

impl ConditionFlags {
    pub fn read(&self) -> Conditions {
        Conditions { wire_um: self.wire_um, driver_size: self.driver_size, load_ff: self.load_ff }
    }
}

#[derive(clap::Args)]
pub(super) struct VerilogFlags {
    /// The Verilog module to read [default: the largest that no other uses]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// A macro for the Verilog's `ifdef; repeat it for several
    #[arg(long, value_name = "NAME[=TEXT]")]
    define: Vec<String>,
}

impl VerilogFlags {
    pub fn read(&self) -> VerilogOptions {
        VerilogOptions { top: self.top.clone(), define: self.define.clone() }
    }
}
