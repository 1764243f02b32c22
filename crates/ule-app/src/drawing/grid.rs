//! A cell of a grid for each piece of a forked wire. The trunk, which leads to the next gate, has
//! the top row.

use ule_core::model::{Point, WireTree};

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) struct Cell {
    pub column: usize,
    pub row: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Grid {
    /// For each piece.
    pub cells: Vec<Cell>,
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    /// For a tree that is small enough to draw.
    pub fn new(tree: &WireTree) -> Self {
        let mut grid =
            Self { cells: vec![Cell::default(); tree.pieces.len()], columns: 0, rows: 1 };
        let trunk: Vec<_> = tree.way_back(tree.next()).collect();
        grid.place_beyond(tree, &trunk, None, Cell::default());
        grid
    }

    /// One piece carries straight on. Forks further along it take the nearer rows, so that no two
    /// lines cross.
    fn place_beyond(&mut self, tree: &WireTree, trunk: &[usize], point: Point, cell: Cell) {
        let from_here =
            || (0..tree.pieces.len()).filter(move |&piece| tree.pieces[piece].from == point);
        let straight = from_here().find(|piece| cell.row > 0 || trunk.contains(piece));
        for piece in
            straight.into_iter().chain(from_here().filter(|&piece| Some(piece) != straight))
        {
            let row = if Some(piece) == straight { cell.row } else { self.rows };
            self.cells[piece] = Cell { row, ..cell };
            self.rows = self.rows.max(row + 1);
            self.columns = self.columns.max(cell.column + 1);
            self.place_beyond(tree, trunk, Some(piece), Cell { column: cell.column + 1, row });
        }
    }

    /// The row of the point that a piece starts from.
    pub fn row_before(&self, tree: &WireTree, piece: usize) -> usize {
        tree.pieces[piece].from.map_or(0, |from| self.cells[from].row)
    }
}
