//! A stage as resistors and capacitors, with each piece of its wire as a π section.

use super::grid::Grid;
use super::svg::{Pen, Svg, Type, circle};
use crate::charts::{Ink, Theme};
use crate::editor::MOST_PIECES_DRAWN;
use ule_core::formats::text::shortened;
use ule_core::formats::units::{Quantity, Units};
use ule_core::model::Point;
use ule_report::elmore::StageCircuit;

const TOP: f64 = 32.0;
const ROW: f64 = 84.0;
const RESISTOR: f64 = 62.0;
const CAPACITOR: f64 = 52.0;
const LINE: Pen = Pen::new(Ink::Text, 1.4);

struct Painter<'a> {
    svg: Svg,
    units: &'a Units,
}

impl Painter<'_> {
    fn pen(is_lit: bool) -> Pen {
        if is_lit { Pen::new(Ink::Trial, 2.8) } else { LINE }
    }

    fn label(&mut self, text: &str, place: (f64, f64), is_lit: bool) {
        self.svg.raw(format_args!("<g{}>", if is_lit { " class=\"lit\"" } else { "" }));
        self.svg.text(text, place, Self::pen(is_lit).ink, Type { is_bold: is_lit, ..Type::SMALL });
        self.svg.raw(format_args!("</g>"));
    }

    /// Each of these draws its part from a point on, with its share of the line, and gives the x at
    /// which that ends.
    fn resistor(&mut self, (x, y): (f64, f64), r_ohm: f64, is_lit: bool) -> f64 {
        if r_ohm == 0.0 {
            return x;
        }
        self.svg.path(
            format_args!("M{x:.1} {y:.1}h13l3 -7l6 14l6 -14l6 14l6 -14l6 14l3 -7h13"),
            Self::pen(is_lit),
        );
        self.label(
            &self.units.short(Quantity::Resistance, r_ohm),
            (x + RESISTOR / 2.0, y - 13.0),
            is_lit,
        );
        x + RESISTOR
    }

    fn capacitor(&mut self, (x, y): (f64, f64), c_ff: f64, is_lit: bool) -> f64 {
        if c_ff == 0.0 {
            return x;
        }
        let middle = x + CAPACITOR / 2.0;
        self.svg.path(format_args!("M{x:.1} {y:.1}h{CAPACITOR}"), LINE);
        self.svg.path(
            format_args!("M{middle:.1} {y:.1}v13m-9 0h18m0 6h-18m9 0v8m-5 0h10"),
            Self::pen(is_lit),
        );
        self.label(&self.units.rough_load(c_ff), (middle, y + 42.0), is_lit);
        x + CAPACITOR
    }
}

/// `lit` is a resistance to light, with the capacitance that it charges. None for a wire that is
/// too large to draw.
pub fn rc_circuit(
    circuit: &StageCircuit,
    target: Point,
    lit: Option<Point>,
    units: &Units,
    theme: Theme,
) -> Option<String> {
    let tree = Some(&circuit.tree).filter(|tree| tree.pieces.len() <= MOST_PIECES_DRAWN)?;
    let grid = Grid::new(tree);
    let is_charged = match lit {
        Some(Some(piece)) => tree.beyond(piece),
        gate_or_none => vec![gate_or_none.is_some(); tree.pieces.len()],
    };
    let mut painter = Painter { svg: Svg::new(theme), units };
    painter
        .svg
        .path(circle((14.0, TOP), 11.0) + &format!("M8 {}h6v-8h6M25 {TOP}h7", TOP + 4.0), LINE);
    let mut root_x = painter.resistor((32.0, TOP), circuit.gate_ohm, lit == Some(None));
    root_x = painter.capacitor((root_x, TOP), circuit.at_gate_ff, lit == Some(None));
    let mut ends: Vec<f64> = Vec::new();
    for (index, (piece, line)) in tree.pieces.iter().zip(&circuit.lines).enumerate() {
        let y = TOP + grid.cells[index].row as f64 * ROW;
        let start = piece.from.map_or(root_x, |from| ends[from]);
        let is_lit = lit == Some(Some(index));
        painter.svg.path(
            format_args!(
                "M{start:.1} {:.1}V{y:.1}h4",
                TOP + grid.row_before(tree, index) as f64 * ROW
            ),
            LINE,
        );
        let mut x =
            painter.capacitor((start + 4.0, y), line.c_ff / 2.0, is_charged[index] && !is_lit);
        x = painter.resistor((x, y), line.r_ohm, is_lit);
        x = painter.capacitor((x, y), line.c_ff / 2.0, is_charged[index]);
        x = painter.capacitor((x, y), piece.load_ff, is_charged[index]);
        let ink = if target == Some(index) { Ink::Ule } else { Ink::Muted };
        painter.svg.path(
            format_args!("M{x:.1} {y:.1}h5{}", circle((x + 5.0, y), 2.2)),
            Pen::new(ink, 1.6).filled(ink),
        );
        painter.svg.text(
            &shortened(&piece.to, 6),
            (x + 3.0, y - 9.0),
            ink,
            Type { is_bold: true, ..Type::SMALL },
        );
        ends.push(x + 5.0);
    }
    let width = ends.iter().fold(root_x, |most, &end| most.max(end)) + 24.0;
    Some(painter.svg.finish((0.0, 0.0), (width, grid.rows as f64 * ROW), 1.2))
}
