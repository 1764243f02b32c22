//! The units that delays and capacitances are shown in.

use super::number::{figure, fraction, short, trimmed};
use crate::model::Technology;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub enum UnitSystem {
    #[default]
    Absolute,
    Tau,
    Fo4,
}

impl UnitSystem {
    pub const ALL: [Self; 3] = [Self::Absolute, Self::Tau, Self::Fo4];

    /// The textbook's ps and fF mean nothing, so it is shown in τ and C0.
    pub fn natural_for(technology: &Technology) -> Self {
        let textbook = Technology::textbook();
        let is_textbook =
            (technology.r0_ohm, technology.c0_ff) == (textbook.r0_ohm, textbook.c0_ff);
        if is_textbook { Self::Tau } else { Self::Absolute }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Absolute => "ps, fF",
            Self::Tau => "τ, C₀",
            Self::Fo4 => "FO4, C₀",
        }
    }
}

/// What is meant by a gate's size. Books differ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum SizeStyle {
    /// x: the gate drives like x unit inverters.
    Drive,
    Cin,
    /// Of the PMOS and the NMOS on the path's input.
    Widths,
}

impl SizeStyle {
    pub const ALL: [Self; 3] = [Self::Drive, Self::Cin, Self::Widths];

    pub fn label(self) -> &'static str {
        match self {
            Self::Drive => "Sizes as ×",
            Self::Cin => "Sizes as Cin",
            Self::Widths => "Sizes as widths",
        }
    }
}

/// What a number measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Length,
    Capacitance,
    Resistance,
    Time,
    Energy,
    Voltage,
    ResistancePerLength,
    CapacitancePerLength,
    SheetResistance,
    CapacitancePerArea,
    /// A transistor's resistance times its width.
    ResistanceTimesWidth,
    Frequency,
    Power,
    Size,
    Ratio,
}

/// One unit: its symbol, and how many ps, fF, µm, Ω, fJ, MHz or µW it is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    pub symbol: &'static str,
    pub scale: f64,
}

impl Unit {
    pub const fn new(symbol: &'static str, scale: f64) -> Self {
        Self { symbol, scale }
    }

    pub fn of(self, value: f64) -> f64 {
        value / self.scale
    }

    fn write(self, value: f64, digits: impl Fn(f64) -> String) -> String {
        let digits = digits(self.of(value));
        if self.symbol.is_empty() { digits } else { format!("{digits} {}", self.symbol) }
    }

    /// The largest of `units` that leaves at least `least` of it.
    fn fitting(units: &[Self], value: f64, least: f64) -> Self {
        units
            .iter()
            .rev()
            .copied()
            .find(|unit| value.abs() >= unit.scale * least)
            .unwrap_or(units[0])
    }
}

const TIMES: &[Unit] =
    &[Unit::new("ps", 1.0), Unit::new("ns", 1e3), Unit::new("µs", 1e6), Unit::new("ms", 1e9)];
const CAPACITANCES: &[Unit] = &[Unit::new("fF", 1.0), Unit::new("pF", 1e3), Unit::new("nF", 1e6)];
const LENGTHS: &[Unit] = &[Unit::new("µm", 1.0), Unit::new("mm", 1e3)];
const RESISTANCES: &[Unit] = &[Unit::new("Ω", 1.0), Unit::new("kΩ", 1e3), Unit::new("MΩ", 1e6)];
const FREQUENCIES: &[Unit] = &[Unit::new("MHz", 1.0), Unit::new("GHz", 1e3)];
const POWERS: &[Unit] = &[Unit::new("µW", 1.0), Unit::new("mW", 1e3), Unit::new("W", 1e6)];
const ENERGIES: &[Unit] = &[Unit::new("fJ", 1.0), Unit::new("pJ", 1e3), Unit::new("nJ", 1e6)];

/// A unit system applied to a technology.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Units {
    pub system: UnitSystem,
    pub sizes: SizeStyle,
    pub has_textbook_scale: bool,
    /// Whether the unit NMOS's width in µm is known.
    pub has_real_widths: bool,
    pub tau_ps: f64,
    pub fo4_ps: f64,
    pub c0_ff: f64,
    pub r0_ohm: f64,
}

impl Units {
    pub fn new(system: UnitSystem, technology: &Technology) -> Self {
        let Technology { c0_ff, r0_ohm, .. } = *technology;
        let has_real_farads = system == UnitSystem::Absolute && !technology.has_textbook_scale();
        let sizes = if has_real_farads { SizeStyle::Drive } else { SizeStyle::Cin };
        let has_textbook_scale = technology.has_textbook_scale();
        Self {
            system,
            sizes,
            has_textbook_scale,
            has_real_widths: technology.unit_width_um.is_some(),
            tau_ps: technology.tau_ps(),
            fo4_ps: technology.fo4_ps(),
            c0_ff,
            r0_ohm,
        }
    }

    pub fn natural(technology: &Technology) -> Self {
        Self::new(UnitSystem::natural_for(technology), technology)
    }

    pub fn absolute(self) -> Self {
        Self { system: UnitSystem::Absolute, ..self }
    }

    /// The unit of a column or an axis, and of a number typed without one.
    pub fn base(&self, quantity: Quantity) -> Unit {
        self.unit_for(quantity, 0.0)
    }

    pub fn time(&self) -> Unit {
        self.base(Quantity::Time)
    }

    /// A difference of two delays, which has fewer digits worth reading than they do.
    pub fn rough_delay(&self, delay_ps: f64) -> String {
        self.unit_for(Quantity::Time, delay_ps)
            .write(delay_ps, |value| trimmed(value, if value < 100.0 { 2 } else { 3 }))
    }

    /// False for a textbook's technology, whose τ of 1 ps is made up.
    pub fn has_real_time(&self) -> bool {
        !(self.has_textbook_scale && self.tau_ps == 1.0)
    }

    /// A capacitance with few digits, for a crowded drawing.
    pub fn rough_load(&self, load_ff: f64) -> String {
        self.unit_for(Quantity::Capacitance, load_ff).write(load_ff, |value| trimmed(value, 3))
    }

    pub fn capacitance(&self) -> Unit {
        self.base(Quantity::Capacitance)
    }

    /// The unit that suits a value of this magnitude.
    pub fn unit_for(&self, quantity: Quantity, value: f64) -> Unit {
        match (quantity, self.system) {
            (Quantity::Time, UnitSystem::Absolute) if (1e-9..0.05).contains(&value) => {
                Unit::new("fs", 1e-3)
            }
            (Quantity::Time, UnitSystem::Absolute) => Unit::fitting(TIMES, value, 10.0),
            (Quantity::Time, UnitSystem::Tau) => Unit::new("τ", self.tau_ps),
            (Quantity::Time, UnitSystem::Fo4) => Unit::new("FO4", self.fo4_ps),
            (Quantity::Capacitance, UnitSystem::Absolute) if (1e-6..0.2).contains(&value) => {
                Unit::new("aF", 1e-3)
            }
            (Quantity::Capacitance, UnitSystem::Absolute) => {
                Unit::fitting(CAPACITANCES, value, 1.0)
            }
            (Quantity::Capacitance, _) => Unit::new("C₀", self.c0_ff),
            (Quantity::Length, _) => Unit::fitting(LENGTHS, value, 1.0),
            (Quantity::Resistance, _) => Unit::fitting(RESISTANCES, value, 1.0),
            (Quantity::Energy, _) => Unit::fitting(ENERGIES, value, 10.0),
            (Quantity::Voltage, _) => Unit::new("V", 1.0),
            (Quantity::ResistancePerLength, _) => Unit::new("Ω/µm", 1.0),
            (Quantity::CapacitancePerLength, _) => Unit::new("fF/µm", 1.0),
            (Quantity::SheetResistance, _) => Unit::new("Ω/sq", 1.0),
            (Quantity::CapacitancePerArea, _) => Unit::new("fF/µm²", 1.0),
            (Quantity::ResistanceTimesWidth, _) => Unit::new("kΩ·µm", 1e3),
            (Quantity::Frequency, _) => Unit::fitting(FREQUENCIES, value, 1.0),
            (Quantity::Power, _) => Unit::fitting(POWERS, value, 1.0),
            (Quantity::Size | Quantity::Ratio, _) => Unit::new("", 1.0),
        }
    }

    /// A computed figure with its unit.
    pub fn figure(&self, quantity: Quantity, value: f64) -> String {
        self.unit_for(quantity, value).write(value, figure)
    }

    /// A chosen value with its unit and no trailing zeros.
    pub fn short(&self, quantity: Quantity, value: f64) -> String {
        self.unit_for(quantity, value).write(value, short)
    }

    /// To seven digits, or as a fraction.
    pub fn exact(&self, quantity: Quantity, value: f64) -> String {
        self.with_digits(quantity, value, |_| 7)
    }

    /// The same, but a value that nobody can have typed is cut short.
    pub fn in_field(&self, quantity: Quantity, value: f64) -> String {
        self.with_digits(quantity, value, |value| {
            if trimmed(value, 7) == trimmed(value, 12) { 7 } else { 5 }
        })
    }

    fn with_digits(&self, quantity: Quantity, value: f64, count: fn(f64) -> usize) -> String {
        let digits = |value| {
            fraction(value)
                .filter(|_| quantity == Quantity::Ratio)
                .unwrap_or_else(|| trimmed(value, count(value)))
        };
        self.unit_for(quantity, value).write(value, digits)
    }

    pub fn delay(&self, delay_ps: f64) -> String {
        /// An ideal source keeps a trace of resistance, for the solver to divide by.
        const TRACE_PS: f64 = 1e-16;
        self.figure(Quantity::Time, if delay_ps.abs() < TRACE_PS { 0.0 } else { delay_ps })
    }

    pub fn load(&self, load_ff: f64) -> String {
        self.short(Quantity::Capacitance, load_ff)
    }

    pub fn length(&self, length_um: f64) -> String {
        self.short(Quantity::Length, length_um)
    }
}
