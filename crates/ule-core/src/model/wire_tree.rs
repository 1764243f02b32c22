//! A wire that forks, as it is drawn: pieces between named points.

use super::limits::NON_NEGATIVE;
use super::rc_tree::{NodeId, RcTree};
use super::{Rc, Technology, Wire, limits};
use crate::error::{Error, Result, quoted};

/// One for each of the most gates that a circuit may have, since all could be sinks of one net.
pub(crate) const MAX_PIECES: usize = 100_000;
/// The point at which a path goes on.
pub const NEXT: &str = "next";

/// A point of a tree is the far end of the piece with this index. None is the gate's output.
pub type Point = Option<usize>;

#[derive(Debug, Clone, PartialEq)]
pub struct WirePiece {
    pub from: Point,
    /// The name of its far end.
    pub to: String,
    pub wire: Wire,
    /// Fixed, at its far end.
    pub load_ff: f64,
}

/// A piece comes after the one that it starts from.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct WireTree {
    pub pieces: Vec<WirePiece>,
}

impl WireTree {
    /// One piece to the next gate.
    pub fn of_line(wire: Option<Wire>) -> Self {
        let wire = wire.unwrap_or(Wire::Lumped(Rc::default()));
        Self { pieces: vec![WirePiece { from: None, to: NEXT.into(), wire, load_ff: 0.0 }] }
    }

    pub(crate) fn point_called(&self, name: &str) -> Point {
        self.pieces.iter().position(|piece| piece.to == name)
    }

    pub fn next(&self) -> Point {
        self.point_called(NEXT)
    }

    /// The pieces between a point and the gate, starting at the point.
    pub fn way_back(&self, point: Point) -> impl Iterator<Item = usize> {
        std::iter::successors(point, |&piece| self.pieces[piece].from)
    }

    /// Whether each piece is this one, or lies beyond it.
    pub fn beyond(&self, piece: usize) -> Vec<bool> {
        let mut is_beyond = Vec::with_capacity(self.pieces.len());
        for (index, other) in self.pieces.iter().enumerate() {
            is_beyond.push(index == piece || other.from.is_some_and(|from| is_beyond[from]));
        }
        is_beyond
    }

    /// The first of a, b, … z, a1, b1, … that no point has.
    fn unused_name(&self) -> String {
        let name = |count: usize| {
            let letter = char::from(b'a' + (count % 26) as u8);
            if count < 26 { letter.into() } else { format!("{letter}{}", count / 26) }
        };
        let used: std::collections::BTreeSet<_> =
            self.pieces.iter().map(|piece| &piece.to).collect();
        (0..).map(name).find(|name| !used.contains(name)).unwrap_or_default()
    }

    /// Gives its index, which is the last.
    pub fn add(&mut self, from: Point, wire: Wire, load_ff: f64) -> usize {
        self.pieces.push(WirePiece { from, to: self.unused_name(), wire, load_ff });
        self.pieces.len() - 1
    }

    /// Cuts a piece in half. Its index is then that of the first half.
    pub fn halve(&mut self, piece: usize) {
        let wire = self.pieces[piece].wire.scaled(0.5);
        let first =
            WirePiece { from: self.pieces[piece].from, to: self.unused_name(), wire, load_ff: 0.0 };
        for later in &mut self.pieces[piece + 1..] {
            later.from = later.from.map(|from| from + usize::from(from >= piece));
        }
        self.pieces[piece].from = Some(piece);
        self.pieces[piece].wire = wire;
        self.pieces.insert(piece, first);
    }

    /// Moves the next gate to a point.
    pub fn set_next(&mut self, piece: usize) {
        if let Some(old) = self.next() {
            self.pieces[old].to = self.unused_name();
        }
        self.pieces[piece].to = NEXT.into();
    }

    /// What lay beyond the piece moves up to its start, and so does the next gate.
    pub fn remove(&mut self, piece: usize) {
        let removed = self.pieces.remove(piece);
        for later in &mut self.pieces[piece..] {
            later.from = match later.from {
                Some(from) if from == piece => removed.from,
                from => from.map(|from| from - usize::from(from > piece)),
            };
        }
        if removed.to == NEXT {
            let end =
                removed.from.unwrap_or_else(|| self.add(None, Wire::Lumped(Rc::default()), 0.0));
            self.set_next(end);
        }
    }

    /// With each piece's far end.
    pub fn rc_tree(&self, near_ff: f64, technology: &Technology) -> (RcTree, Vec<NodeId>) {
        let mut tree = RcTree::new(near_ff);
        let mut ends = Vec::with_capacity(self.pieces.len());
        for piece in &self.pieces {
            let from = piece.from.map_or(RcTree::ROOT, |from| ends[from]);
            ends.push(tree.add_branch(from, technology.wire_rc(Some(piece.wire)), piece.load_ff));
        }
        (tree, ends)
    }

    pub(super) fn validate(&self, technology: &Technology) -> Result<()> {
        Self::check_count(self.pieces.len())?;
        let mut names = std::collections::BTreeSet::new();
        self.pieces.iter().enumerate().try_for_each(|(index, piece)| {
            let mut check = || {
                limits::check_name("to", &piece.to)?;
                if piece.to.is_empty() {
                    return Err(Error::bad_value("to", "not be empty"));
                }
                if !names.insert(&piece.to) {
                    return Err(Self::two_ways_to(&piece.to));
                }
                piece.wire.validate(technology)?;
                NON_NEGATIVE.check("load_ff", piece.load_ff)
            };
            check().map_err(|e| e.within(format!("piece {}", index + 1)))
        })
    }

    pub(crate) fn check_count(count: usize) -> Result<()> {
        if (1..=MAX_PIECES).contains(&count) {
            Ok(())
        } else {
            Err(Error::at("pieces", "there must be from 1 to 100,000 of them"))
        }
    }

    pub(crate) fn two_ways_to(name: &str) -> Error {
        Error::new(format!(
            "another piece ends at {} too, but a wire must be a tree, with no loop",
            quoted(name)
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_cut_and_removed_without_losing_the_next_gate() {
        let wire = |r_ohm| Wire::Lumped(Rc { r_ohm, c_ff: 0.0 });
        let ways = |tree: &WireTree| {
            tree.pieces.iter().map(|piece| (piece.from, piece.to.clone())).collect::<Vec<_>>()
        };
        let mut tree = WireTree::of_line(Some(wire(8.0)));
        tree.add(Some(0), wire(1.0), 0.0);
        tree.halve(0);
        assert_eq!(
            ways(&tree),
            [(None, "b".into()), (Some(0), NEXT.into()), (Some(1), "a".into())]
        );
        assert_eq!(tree.pieces[1].wire, wire(4.0));
        tree.remove(1);
        assert_eq!(ways(&tree), [(None, NEXT.into()), (Some(0), "a".into())]);
        tree.remove(0);
        assert_eq!(ways(&tree), [(None, "a".into()), (None, NEXT.into())]);
    }
}
