//! A static CMOS gate as two networks of transistors. Its widths, g, p, area, symbol and SPICE deck
//! all follow from those.
//!
//! Each transistor is as wide as the longest stack that it lies in is long, so that the gate at
//! size 1 drives like the unit inverter. Widths here are in those of the unit inverter's own NMOS
//! or PMOS.

use std::ops::Range;

/// What is on a transistor's gate terminal: an input, or its complement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Control {
    pub input: u8,
    pub is_complement: bool,
}

impl Control {
    /// Not inputs: a dynamic gate's clock, and the ground on a pseudo-nMOS gate's load.
    pub const CLOCK: Self = Self { input: 254, is_complement: false };
    pub const GROUND: Self = Self { input: 255, is_complement: false };
}

/// Between the output and a rail. The first part of a series is next to the output.
#[derive(Debug, Clone, PartialEq)]
pub enum Network {
    Transistor(Control),
    Series(Vec<Network>),
    Parallel(Vec<Network>),
}

/// One transistor of a network, between two of its nodes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Transistor {
    pub control: Control,
    pub drain: usize,
    pub source: usize,
    pub width: usize,
}

pub const OUTPUT_NODE: usize = 0;
pub const RAIL_NODE: usize = 1;

impl Network {
    pub fn input(input: u8) -> Self {
        Self::Transistor(Control { input, is_complement: false })
    }

    pub fn complement(input: u8) -> Self {
        Self::Transistor(Control { input, is_complement: true })
    }

    /// With series and parallel exchanged: the other half of a complementary gate.
    pub fn dual(&self) -> Self {
        match self {
            Self::Transistor(_) => self.clone(),
            Self::Series(parts) => Self::Parallel(parts.iter().map(Self::dual).collect()),
            Self::Parallel(parts) => Self::Series(parts.iter().map(Self::dual).collect()),
        }
    }

    /// With no series or parallel of just one part.
    pub fn simplified(&self) -> Self {
        match self {
            Self::Transistor(_) => self.clone(),
            Self::Series(parts) | Self::Parallel(parts) if parts.len() == 1 => {
                parts[0].simplified()
            }
            Self::Series(parts) => Self::Series(parts.iter().map(Self::simplified).collect()),
            Self::Parallel(parts) => Self::Parallel(parts.iter().map(Self::simplified).collect()),
        }
    }

    pub fn conducts(&self, is_on: &dyn Fn(Control) -> bool) -> bool {
        match self {
            Self::Transistor(control) => is_on(*control),
            Self::Series(parts) => parts.iter().all(|part| part.conducts(is_on)),
            Self::Parallel(parts) => parts.iter().any(|part| part.conducts(is_on)),
        }
    }

    /// The same for 64 cases at once, one in each bit.
    pub(crate) fn conducts_in(&self, is_on: &dyn Fn(Control) -> u64) -> u64 {
        match self {
            Self::Transistor(control) => is_on(*control),
            Self::Series(parts) => {
                parts.iter().fold(u64::MAX, |all, part| all & part.conducts_in(is_on))
            }
            Self::Parallel(parts) => {
                parts.iter().fold(0, |any, part| any | part.conducts_in(is_on))
            }
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Transistor(_) => 1,
            Self::Series(parts) | Self::Parallel(parts) => parts.iter().map(Self::count).sum(),
        }
    }

    /// Its parts, each with the numbers of its transistors. `first` is the number of this network's
    /// first.
    pub fn numbered_parts(&self, mut first: usize) -> impl Iterator<Item = (&Self, Range<usize>)> {
        let parts =
            if let Self::Series(parts) | Self::Parallel(parts) = self { &parts[..] } else { &[] };
        parts.iter().map(move |part| {
            first += part.count();
            (part, first - part.count()..first)
        })
    }

    /// The transistors in its longest stack.
    fn depth(&self) -> usize {
        match self {
            Self::Transistor(_) => 1,
            Self::Series(parts) => parts.iter().map(Self::depth).sum(),
            Self::Parallel(parts) => parts.iter().map(Self::depth).max().unwrap_or(0),
        }
    }

    pub fn transistors(&self) -> Vec<Transistor> {
        let mut layout = Layout { transistors: Vec::new(), last_node: RAIL_NODE };
        layout.place(self, [OUTPUT_NODE, RAIL_NODE], 0);
        layout.transistors
    }

    fn has(&self, control: Control) -> bool {
        match self {
            Self::Transistor(on_gate) => *on_gate == control,
            Self::Series(parts) | Self::Parallel(parts) => {
                parts.iter().any(|part| part.has(control))
            }
        }
    }

    /// Sets the levels, where none is set yet, that turn each of its NMOS on or off.
    fn hold(&self, is_on: bool, levels: &mut [Option<bool>]) {
        match self {
            Self::Transistor(control) => {
                levels[usize::from(control.input)].get_or_insert(is_on != control.is_complement);
            }
            Self::Series(parts) | Self::Parallel(parts) => {
                for part in parts {
                    part.hold(is_on, levels);
                }
            }
        }
    }

    /// Lets one NMOS decide: those in series with it conduct, and those in parallel with it do not.
    fn sensitise(&self, switching: Control, levels: &mut [Option<bool>]) {
        let (Self::Series(parts) | Self::Parallel(parts)) = self else { return };
        let Some(holder) = parts.iter().position(|part| part.has(switching)) else { return };
        parts[holder].sensitise(switching, levels);
        for (_, part) in parts.iter().enumerate().filter(|(place, _)| *place != holder) {
            part.hold(matches!(self, Self::Series(_)), levels);
        }
    }
}

struct Layout {
    transistors: Vec<Transistor>,
    last_node: usize,
}

impl Layout {
    /// `others` is how many transistors lie in series with this part.
    fn place(&mut self, part: &Network, [drain, source]: [usize; 2], others: usize) {
        match part {
            Network::Transistor(control) => {
                self.transistors.push(Transistor {
                    control: *control,
                    drain,
                    source,
                    width: others + 1,
                });
            }
            Network::Parallel(parts) => {
                for part in parts {
                    self.place(part, [drain, source], others);
                }
            }
            Network::Series(parts) => {
                let depth = others + part.depth();
                let mut upper = drain;
                for (place, part) in parts.iter().enumerate() {
                    let is_last = place + 1 == parts.len();
                    self.last_node += usize::from(!is_last);
                    let lower = if is_last { source } else { self.last_node };
                    self.place(part, [upper, lower], depth - part.depth());
                    upper = lower;
                }
            }
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Networks {
    pub pull_down: Network,
    pub pull_up: Network,
    /// The input whose g is the gate's.
    pub slowest_input: u8,
}

/// A sum of widths, kept apart by polarity since the P/N ratio is the technology's.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Width {
    pub nmos: f64,
    pub pmos: f64,
}

impl Width {
    pub(crate) fn over_inverter(self, pn_ratio: f64) -> f64 {
        (self.nmos + self.pmos * pn_ratio) / (1.0 + pn_ratio)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Widths {
    /// On the slowest input's true rail.
    pub on_rail: Width,
    /// On both of its rails: this gives g.
    pub on_input: Width,
    /// With a drain on the output: this gives p.
    pub on_output: Width,
    pub total: Width,
}

impl Networks {
    pub fn widths(&self) -> Widths {
        let [nmos, pmos] = [&self.pull_down, &self.pull_up].map(Network::transistors);
        let width_of = |is_counted: &dyn Fn(&Transistor) -> bool| {
            let sum = |all: &[Transistor]| {
                all.iter()
                    .filter(|transistor| is_counted(transistor))
                    .map(|transistor| transistor.width as f64)
                    .sum()
            };
            Width { nmos: sum(&nmos), pmos: sum(&pmos) }
        };
        Widths {
            on_rail: width_of(&|transistor| {
                transistor.control == Control { input: self.slowest_input, is_complement: false }
            }),
            on_input: width_of(&|transistor| transistor.control.input == self.slowest_input),
            on_output: width_of(&|transistor| transistor.drain == OUTPUT_NODE),
            total: width_of(&|_| true),
        }
    }

    /// For each other input, a level at which the gate inverts this one.
    pub fn ties(&self, input: u8) -> Vec<Option<bool>> {
        let mut levels = vec![None; usize::from(u8::MAX) + 1];
        self.pull_down.sensitise(Control { input, is_complement: false }, &mut levels);
        levels
    }
}
