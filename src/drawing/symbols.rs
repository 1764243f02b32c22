//! The standard outlines of gates and capacitors, as path data.

use super::svg::circle;
use crate::model::Topology;

const BUBBLE: f64 = 3.6;

/// A gate that is `half` high on each side of its centre, and a little less than that wide.
#[derive(Clone, Copy)]
pub(super) struct Symbol {
    /// None is a plain box.
    pub topology: Option<Topology>,
    /// An AND for a NAND, a buffer for an inverter.
    pub is_complement: bool,
    pub centre: (f64, f64),
    pub half: f64,
}

fn and_shape((left, y): (f64, f64), width: f64, half: f64) -> String {
    let round = half.min(width * 0.62);
    format!("M{left:.1} {:.1}h{:.1}a{round:.1} {half:.1} 0 0 1 0 {:.1}H{left:.1}Z", y - half, width - round, 2.0 * half)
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
        self.half * if matches!(self.topology, Some(Topology::Mux(_))) { 0.55 } else { 0.88 }
    }

    pub fn outline(self) -> String {
        let ((x, y), half, width) = (self.centre, self.half, 2.0 * self.half_width());
        let left = x - width / 2.0;
        let top = y - half;
        let bottom = y + half;
        let body = match self.topology {
            None => format!("M{left:.1} {top:.1}h{width:.1}V{bottom:.1}H{left:.1}Z"),
            Some(Topology::Inv) => format!("M{left:.1} {top:.1}l{width:.1} {half:.1}L{left:.1} {bottom:.1}Z"),
            Some(Topology::Nand(_)) => and_shape((left, y), width, half * 0.85),
            Some(Topology::Nor(_)) => or_shape((left, y), width, half * 0.9),
            Some(Topology::Xor | Topology::Xnor) => {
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
            Some(Topology::Mux(_)) => {
                format!("M{left:.1} {top:.1}l{width:.1} {:.1}v{half:.1}L{left:.1} {bottom:.1}Z", half / 2.0)
            }
            Some(Topology::Aoi(_)) => self.two_levels(and_shape, or_shape),
            Some(Topology::Oai(_)) => self.two_levels(or_shape, and_shape),
        };
        let inverts = self.topology.is_some_and(|topology| (topology != Topology::Xor) != self.is_complement);
        if inverts { body + &circle((x + width / 2.0 + BUBBLE, y), BUBBLE) } else { body }
    }

    /// Two small gates that feed a third.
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
        let Some(topology @ (Topology::Nand(_) | Topology::Nor(_) | Topology::Xor | Topology::Xnor | Topology::Mux(_))) =
            self.topology
        else {
            return String::new();
        };
        let (x, y) = self.centre;
        let stub = |share: &f64| format!("M{:.1} {:.1}H{x:.1}", x - self.half_width() - 6.0, y + share * self.half);
        [0.55, -0.55, 0.28, -0.28].iter().take(topology.inputs() - 1).map(stub).collect()
    }
}

type Shape = fn((f64, f64), f64, f64) -> String;

/// A capacitor to ground that hangs `drop` below (x, y).
pub(super) fn capacitor((x, y): (f64, f64), drop: f64) -> String {
    format!("M{x:.1} {y:.1}v{drop:.1}m-10 0h20m0 6h-20m10 0v9m-6 0h12")
}
