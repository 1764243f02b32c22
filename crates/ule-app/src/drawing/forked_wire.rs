//! A wire that forks, on the schematic.

use super::grid::Grid;
use super::svg::{Pen, Svg, circle};
use crate::charts::Ink;
use crate::editor::{MOST_PIECES_DRAWN, WireValue};
use ule_core::model::{Wire, WireTree};

const COLUMN: f64 = 104.0;
const ROW: f64 = 58.0;
/// Between a piece's end and the edge of its cell, where its load hangs.
const TAIL: f64 = 20.0;
const LINE: Pen = Pen::new(Ink::Text, 1.5);

/// In its layer's colour, unless another is given.
pub(super) fn pen_for(wire: Wire, ink: Option<Ink>) -> Pen {
    let (layer_ink, width) = wire
        .layer()
        .map_or((Ink::Muted, 5.0), |layer| (Ink::nth(layer), 5.0 + 2.5 * layer.min(2) as f64));
    Pen::new(ink.unwrap_or(layer_ink), width)
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct TreeLayout {
    /// Where the trunk starts.
    left: f64,
    axis: f64,
    grid: Grid,
    /// For each piece: whether it shows both an R and a C, side by side.
    has_two_values: Vec<bool>,
    /// Of each column.
    pitch: f64,
}

impl TreeLayout {
    /// None for a tree that is too large to draw.
    pub fn new(tree: &WireTree, (left, axis): (f64, f64)) -> Option<Self> {
        (tree.pieces.len() <= MOST_PIECES_DRAWN).then(|| {
            let has_two_values: Vec<_> = tree
                .pieces
                .iter()
                .map(|piece| matches!(piece.wire, Wire::Lumped(rc) if rc.c_ff > 0.0))
                .collect();
            let pitch = if has_two_values.contains(&true) { 1.3 * COLUMN } else { COLUMN };
            Self { left, axis, grid: Grid::new(tree), has_two_values, pitch }
        })
    }

    pub fn width(&self) -> f64 {
        self.grid.columns as f64 * self.pitch
    }

    pub fn bottom(&self) -> f64 {
        self.axis + ROW * (self.grid.rows as f64 - 0.3)
    }

    /// Where a piece's cell starts.
    fn start(&self, piece: usize) -> Option<(f64, f64)> {
        let cell = self.grid.cells.get(piece)?;
        Some((self.left + cell.column as f64 * self.pitch, self.axis + cell.row as f64 * ROW))
    }

    /// The corner and the size of a piece's cell.
    pub fn area(&self, piece: usize) -> Option<((f64, f64), (f64, f64))> {
        self.start(piece).map(|(x, y)| ((x, y - ROW / 2.0), (self.pitch, ROW)))
    }

    pub fn piece_at(&self, (x, y): (f64, f64)) -> Option<usize> {
        let holds = |((left, top), (width, height)): ((f64, f64), (f64, f64))| {
            (left..left + width).contains(&x) && (top..top + height).contains(&y)
        };
        (0..self.grid.cells.len()).find(|&piece| self.area(piece).is_some_and(holds))
    }

    /// The middle of the baseline of a value's text.
    pub fn place(&self, piece: usize, value: WireValue) -> Option<(f64, f64)> {
        let (x, y) = self.start(piece)?;
        let middle = x + (self.pitch - TAIL) / 2.0 + 4.0;
        Some(match value {
            WireValue::Load => (x + self.pitch - TAIL - 28.0, y + 22.0),
            WireValue::Resistance if self.has_two_values[piece] => (middle - 29.0, y - 11.0),
            WireValue::Capacitance => (middle + 29.0, y - 11.0),
            _ => (middle, y - 11.0),
        })
    }

    pub fn draw(&self, svg: &mut Svg, tree: &WireTree, ink: Option<Ink>) {
        for (index, piece) in tree.pieces.iter().enumerate() {
            let Some((x, y)) = self.start(index) else { continue };
            let from_y = self.axis + self.grid.row_before(tree, index) as f64 * ROW;
            let is_end = tree.pieces.iter().all(|other| other.from != Some(index));
            let load_x = x + self.pitch - TAIL / 2.0 - 2.0;
            svg.path(
                format_args!(
                    "M{x:.1} {from_y:.1}V{y:.1}H{:.1}",
                    if is_end { load_x } else { x + self.pitch }
                ),
                LINE,
            );
            if piece.wire.extent() > 0.0 {
                svg.path(
                    format_args!("M{:.1} {y:.1}H{:.1}", x + 11.0, x + self.pitch - TAIL - 3.0),
                    pen_for(piece.wire, ink),
                );
            }
            if from_y != y {
                svg.path(circle((x, from_y), 1.8), LINE.filled(Ink::Text));
            }
            if piece.load_ff > 0.0 {
                svg.path(format_args!("M{load_x:.1} {y:.1}v11m-7 0h14m0 5h-14m7 0v7m-4 0h8"), LINE);
            }
        }
    }
}
