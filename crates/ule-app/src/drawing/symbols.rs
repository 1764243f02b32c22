//! The standard outlines of gates and capacitors, as path data.

use super::svg::circle;
use serde::{Deserialize, Serialize};
use ule_core::model::{Basis, BuiltGate, Gate, Network, Networks, Topology};

const BUBBLE: f64 = 3.6;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Outline {
    Box,
    Source,
    Resistor,
    Triangle,
    And,
    Or,
    /// Two small gates that feed a third.
    AndOr,
    OrAnd,
    Xor,
    Mux,
}

/// How a gate is drawn, at any size.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) struct Look {
    outline: Outline,
    has_bubble: bool,
    /// The inputs that get a stub, since the path does not enter by them.
    side_inputs: usize,
}

impl Look {
    /// For a gate whose transistors are not known.
    const BOX: Self = Self { outline: Outline::Box, has_bubble: false, side_inputs: 0 };

    const SOURCE: Self = Self { outline: Outline::Source, ..Self::BOX };
    const RESISTOR: Self = Self { outline: Outline::Resistor, ..Self::BOX };

    pub fn of_gate(gate: &Gate) -> Self {
        match gate {
            Gate::Built(built) => Self::of_built(built),
            Gate::Cell(cell) => {
                Self::of_cell(cell.family.shape.map(|shape| (shape, cell.family.is_complement)))
            }
            Gate::Source => Self::SOURCE,
            _ if gate.is_driver() => Self::RESISTOR,
            _ => Self::of_cell(gate.topology().map(|shape| (shape, false))),
        }
    }

    /// From the standard gate with its logic, and whether it is the complement of that.
    pub fn of_cell(shape: Option<(Topology, bool)>) -> Self {
        let Some((topology, is_complement)) = shape else { return Self::BOX };
        let look = Self::of(&topology.networks());
        if is_complement { look.complement() } else { look }
    }

    fn of(networks: &Networks) -> Self {
        let pull_down = networks.pull_down.simplified();
        let is_transistor = |part: &Network| matches!(part, Network::Transistor(_));
        let (outline, inputs) = match &pull_down {
            // Where the two networks are not duals, each arm is a tri-state inverter.
            Network::Parallel(arms) if networks.pull_up != networks.pull_down.dual() => {
                let has_complements = pull_down
                    .transistors()
                    .iter()
                    .any(|transistor| transistor.control.is_complement);
                (if has_complements { Outline::Xor } else { Outline::Mux }, arms.len())
            }
            Network::Transistor(_) => (Outline::Triangle, 1),
            Network::Series(parts) if parts.iter().all(is_transistor) => {
                (Outline::And, parts.len())
            }
            Network::Parallel(parts) if parts.iter().all(is_transistor) => {
                (Outline::Or, parts.len())
            }
            Network::Series(_) => (Outline::OrAnd, 1),
            Network::Parallel(_) => (Outline::AndOr, 1),
        };
        Self {
            outline,
            has_bubble: !pull_down.conducts(&|control| control.is_complement),
            side_inputs: inputs - 1,
        }
    }

    /// A function that needs its inputs' complements has no usual outline.
    fn of_built(gate: &BuiltGate) -> Self {
        let pull_down = gate.networks.fall.clone();
        match gate.basis {
            Basis::Standard(topology) => Self::of(&topology.networks()),
            Basis::Function(_) if gate.has_complements() => Self::BOX,
            Basis::Function(_) => {
                Self::of(&Networks { pull_up: pull_down.dual(), pull_down, slowest_input: 0 })
            }
        }
    }

    /// An AND for a NAND, a buffer for an inverter.
    fn complement(self) -> Self {
        Self { has_bubble: !self.has_bubble && self.outline != Outline::Box, ..self }
    }
}

/// A gate that is `half` high on each side of its centre, and a little less than that wide.
#[derive(Clone, Copy)]
pub(super) struct Symbol {
    pub look: Look,
    pub centre: (f64, f64),
    pub half: f64,
}

fn and_shape((left, y): (f64, f64), width: f64, half: f64) -> String {
    let round = half.min(width * 0.62);
    format!(
        "M{left:.1} {:.1}h{:.1}a{round:.1} {half:.1} 0 0 1 0 {:.1}H{left:.1}Z",
        y - half,
        width - round,
        2.0 * half
    )
}

fn or_shape((left, y): (f64, f64), width: f64, half: f64) -> String {
    let top = y - half;
    let bottom = y + half;
    let shoulder = left + width * 0.68;
    format!(
        "M{left:.1} {top:.1}Q{shoulder:.1} {top:.1} {:.1} {y:.1}Q{shoulder:.1} {bottom:.1} {left:.1} {bottom:.1}Q{:.1} {y:.1} {left:.1} {top:.1}Z",
        left + width,
        left + width * 0.3,
    )
}

impl Symbol {
    fn half_width(self) -> f64 {
        self.half * if self.look.outline == Outline::Mux { 0.55 } else { 0.88 }
    }

    pub fn outline(self) -> String {
        let ((x, y), half, width) = (self.centre, self.half, 2.0 * self.half_width());
        let left = x - width / 2.0;
        let top = y - half;
        let bottom = y + half;
        let body = match self.look.outline {
            Outline::Box => format!("M{left:.1} {top:.1}h{width:.1}V{bottom:.1}H{left:.1}Z"),
            // A step in a circle, drawn there and back so that it has no area to fill.
            Outline::Source => {
                circle((x, y), half * 0.7)
                    + &format!("M{:.1} {:.1}h9v-14h9h-9v14Z", x - 9.0, y + 7.0)
            }
            Outline::Resistor => format!("M{left:.1} {:.1}h{width:.1}v16H{left:.1}Z", y - 8.0),
            Outline::Triangle => {
                format!("M{left:.1} {top:.1}l{width:.1} {half:.1}L{left:.1} {bottom:.1}Z")
            }
            Outline::And => and_shape((left, y), width, half * 0.85),
            Outline::Or => or_shape((left, y), width, half * 0.9),
            Outline::Xor => {
                let gap = width * 0.13;
                let half = half * 0.9;
                // The second arc is drawn there and back, so that it has no area to fill.
                let bulge = width * 0.26;
                let span = 2.0 * half;
                let arc = format!(
                    "M{left:.1} {:.1}q{bulge:.1} {half:.1} 0 {span:.1}q{bulge:.1} -{half:.1} 0 -{span:.1}",
                    y - half
                );
                or_shape((left + gap, y), width - gap, half) + &arc
            }
            Outline::Mux => {
                format!(
                    "M{left:.1} {top:.1}l{width:.1} {:.1}v{half:.1}L{left:.1} {bottom:.1}Z",
                    half / 2.0
                )
            }
            Outline::AndOr => self.two_levels(and_shape, or_shape),
            Outline::OrAnd => self.two_levels(or_shape, and_shape),
        };
        if self.look.has_bubble {
            body + &circle((x + width / 2.0 + BUBBLE, y), BUBBLE)
        } else {
            body
        }
    }

    fn two_levels(self, first: Shape, second: Shape) -> String {
        let ((x, y), half, width) = (self.centre, self.half, 2.0 * self.half_width());
        let left = x - width / 2.0;
        let small = width * 0.44;
        first((left, y - half * 0.42), small, half * 0.42)
            + &first((left, y + half * 0.42), small, half * 0.42)
            + &second((left + small * 0.92, y), width - small * 0.92, half * 0.7)
    }

    /// Stubs for the inputs that are off the path.
    pub fn side_inputs(self) -> String {
        let (x, y) = self.centre;
        let stub = |share: &f64| {
            format!("M{:.1} {:.1}H{x:.1}", x - self.half_width() - 6.0, y + share * self.half)
        };
        [0.55, -0.55, 0.28, -0.28].iter().take(self.look.side_inputs).map(stub).collect()
    }
}

type Shape = fn((f64, f64), f64, f64) -> String;

/// A capacitor to ground that hangs `drop` below (x, y).
pub(super) fn capacitor((x, y): (f64, f64), drop: f64) -> String {
    format!("M{x:.1} {y:.1}v{drop:.1}m-10 0h20m0 6h-20m10 0v9m-6 0h12")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gate_s_outline_follows_from_its_transistors() {
        for (name, outline, has_bubble, side_inputs) in [
            ("inv", Outline::Triangle, true, 0),
            ("nand3", Outline::And, true, 2),
            ("nor2", Outline::Or, true, 1),
            ("aoi111", Outline::Or, true, 2),
            ("aoi21", Outline::AndOr, true, 0),
            ("oai22", Outline::OrAnd, true, 0),
            ("xor2", Outline::Xor, false, 1),
            ("xnor2", Outline::Xor, true, 1),
            ("mux2", Outline::Mux, true, 1),
            ("mux4", Outline::Mux, true, 3),
        ] {
            let look = Look::of(&Topology::parse(name).unwrap().networks());
            assert_eq!(look, Look { outline, has_bubble, side_inputs }, "{name}");
        }
    }
}
