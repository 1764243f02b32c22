//! A net's wiring as a tree of resistance and capacitance. A drawn wire is the tree with one branch.
//!
//! Resistances are in kΩ, so that a resistance times a capacitance in fF is a time in ps.

use super::Rc;

/// A point of one tree: its root at the driver, or the far end of a branch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct NodeId(usize);

/// A node, with the line that leads to it. The line's resistance and capacitance are spread evenly along it.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Node {
    parent: usize,
    line_kohm: f64,
    line_ff: f64,
    load_ff: f64,
}

/// A node comes after its parent.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct RcTree {
    nodes: Vec<Node>,
}

/// The first three terms of the admittance that a driver sees: Y(s) = y1·s − y2·s² + y3·s³.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Admittance {
    pub y1: f64,
    pub y2: f64,
    pub y3: f64,
}

impl Admittance {
    pub fn of_capacitor(load_ff: f64) -> Self {
        Self { y1: load_ff, ..Self::default() }
    }

    /// As it is seen through a line of resistance `r` and capacitance `c`, by O'Brien and Savarino's rule (ICCAD 1989).
    pub fn behind_line(self, r: f64, c: f64) -> Self {
        let Self { y1, y2, y3 } = self;
        let cubic = 2.0 * c.powi(3) / 15.0 + 2.0 * c * c * y1 / 3.0 + 4.0 * c * y1 * y1 / 3.0 + y1.powi(3);
        Self {
            y1: c + y1,
            y2: y2 + r * (c * c / 3.0 + c * y1 + y1 * y1),
            y3: y3 + r * y2 * (2.0 * y1 + c) + r * r * cubic,
        }
    }

    fn beside(self, other: Self) -> Self {
        Self { y1: self.y1 + other.y1, y2: self.y2 + other.y2, y3: self.y3 + other.y3 }
    }
}

impl RcTree {
    pub const ROOT: NodeId = NodeId(0);

    /// With only a capacitor at its root.
    pub fn new(load_ff: f64) -> Self {
        Self { nodes: vec![Node { parent: 0, line_kohm: 0.0, line_ff: 0.0, load_ff }] }
    }

    /// Adds a line from a node, with a capacitor at its far end. Gives that end.
    pub fn add_branch(&mut self, from: NodeId, line: Rc, load_ff: f64) -> NodeId {
        self.nodes.push(Node { parent: from.0, line_kohm: line.r_ohm / 1000.0, line_ff: line.c_ff, load_ff });
        NodeId(self.nodes.len() - 1)
    }

    pub fn total_ff(&self) -> f64 {
        self.nodes.iter().map(|node| node.line_ff + node.load_ff).sum()
    }

    /// The nodes from one back to the root, without the root.
    fn way_back(&self, from: NodeId) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(from.0), |&node| Some(self.nodes[node].parent)).take_while(|&node| node > 0)
    }

    /// Between the root and a node.
    pub fn resistance_kohm(&self, to: NodeId) -> f64 {
        self.way_back(to).map(|node| self.nodes[node].line_kohm).sum()
    }

    /// What lies at each node and beyond it, with `more_ff` added at one.
    fn admittances(&self, at: NodeId, more_ff: f64) -> Vec<Admittance> {
        let mut seen: Vec<_> = self.nodes.iter().map(|node| Admittance::of_capacitor(node.load_ff)).collect();
        seen[at.0].y1 += more_ff;
        for (index, node) in self.nodes.iter().enumerate().skip(1).rev() {
            seen[node.parent] = seen[node.parent].beside(seen[index].behind_line(node.line_kohm, node.line_ff));
        }
        seen
    }

    /// At the root, with `more_ff` added at a node.
    pub fn admittance(&self, at: NodeId, more_ff: f64) -> Admittance {
        self.admittances(at, more_ff)[0]
    }

    /// Elmore's delay to a node: each line on the way charges half of itself, and all that lies beyond it.
    pub fn elmore_ps(&self, to: NodeId) -> f64 {
        let beyond = self.admittances(to, 0.0);
        let delay_ps = |node: usize| self.nodes[node].line_kohm * (self.nodes[node].line_ff / 2.0 + beyond[node].y1);
        self.way_back(to).map(delay_ps).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::assert_close;

    #[test]
    fn a_fork_has_the_elmore_delays_of_a_hand_calculation() {
        let line = |r_ohm, c_ff| Rc { r_ohm, c_ff };
        let mut tree = RcTree::new(7.0);
        let fork = tree.add_branch(RcTree::ROOT, line(1000.0, 10.0), 0.0);
        let left = tree.add_branch(fork, line(2000.0, 4.0), 3.0);
        let right = tree.add_branch(fork, line(500.0, 8.0), 5.0);
        let trunk_ps = 1.0 * (5.0 + 4.0 + 3.0 + 8.0 + 5.0);
        assert_eq!(tree.elmore_ps(left), trunk_ps + 2.0 * (2.0 + 3.0));
        assert_eq!(tree.elmore_ps(right), trunk_ps + 0.5 * (4.0 + 5.0));
        assert_eq!((tree.total_ff(), tree.resistance_kohm(left)), (37.0, 3.0));
    }

    /// An open line's admittance is √(sC/R)·tanh √(sRC), whose series is sC − s²RC²/3 + 2s³R²C³/15.
    #[test]
    fn a_line_has_the_same_admittance_whole_and_in_pieces() {
        for pieces in [1, 7] {
            let mut tree = RcTree::new(0.0);
            let piece = Rc { r_ohm: 2000.0 / f64::from(pieces), c_ff: 30.0 / f64::from(pieces) };
            let end = (0..pieces).fold(RcTree::ROOT, |from, _| tree.add_branch(from, piece, 0.0));
            let Admittance { y1, y2, y3 } = tree.admittance(end, 0.0);
            for (found, expected) in [(y1, 30.0), (y2, 600.0), (y3, 14_400.0), (tree.elmore_ps(end), 30.0)] {
                assert_close(found, expected, 1e-12);
            }
        }
    }
}
