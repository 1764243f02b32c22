//! A net's wiring as a tree of resistance and capacitance. A drawn wire is the tree with one
//! branch.
//!
//! Resistances are in kΩ, so that a resistance times a capacitance in fF is a time in ps.

use super::Rc;

/// A point of one tree: its root at the driver, or the far end of a branch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct NodeId(usize);

impl<T> std::ops::Index<NodeId> for Vec<T> {
    type Output = T;

    fn index(&self, node: NodeId) -> &T {
        &self[node.0]
    }
}

impl<T> std::ops::IndexMut<NodeId> for Vec<T> {
    fn index_mut(&mut self, node: NodeId) -> &mut T {
        &mut self[node.0]
    }
}

/// A node, with the line that leads to it. The line's resistance and capacitance are spread evenly
/// along it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Node {
    parent: usize,
    pub line_kohm: f64,
    pub line_ff: f64,
    pub load_ff: f64,
}

impl Node {
    pub fn parent(self) -> NodeId {
        NodeId(self.parent)
    }
}

/// A node comes after its parent.
#[derive(Debug, Clone, PartialEq)]
pub struct RcTree {
    nodes: Vec<Node>,
}

/// The first three terms of the admittance that a driver sees: Y(s) = y1·s − y2·s² + y3·s³.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Admittance {
    pub y1: f64,
    pub y2: f64,
    pub y3: f64,
}

impl Admittance {
    pub(crate) fn of_capacitor(load_ff: f64) -> Self {
        Self { y1: load_ff, ..Self::default() }
    }

    /// As it is seen through a line of resistance `r` and capacitance `c`, by O'Brien and
    /// Savarino's rule (ICCAD 1989).
    pub(crate) fn behind_line(self, r: f64, c: f64) -> Self {
        let Self { y1, y2, y3 } = self;
        let cubic =
            2.0 * c.powi(3) / 15.0 + 2.0 * c * c * y1 / 3.0 + 4.0 * c * y1 * y1 / 3.0 + y1.powi(3);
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

/// A tree as plain resistors and capacitors, for a simulator or a SPEF file. Point 0 is the root.
#[derive(Debug, Clone, PartialEq)]
pub struct Ladder {
    pub points: Vec<LadderPoint>,
    /// The point that each of the tree's nodes became.
    of_nodes: Vec<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct LadderPoint {
    /// The point on the root's side, and the resistance to it. The root has none.
    pub resistor: Option<(usize, f64)>,
    /// The wire's own, and that of what hangs here.
    pub wire_ff: f64,
    pub load_ff: f64,
}

impl Ladder {
    pub fn point_of(&self, node: NodeId) -> usize {
        self.of_nodes[node.0]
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
        self.nodes.push(Node {
            parent: from.0,
            line_kohm: line.r_ohm / 1000.0,
            line_ff: line.c_ff,
            load_ff,
        });
        NodeId(self.nodes.len() - 1)
    }

    pub fn add_load(&mut self, node: NodeId, load_ff: f64) {
        self.nodes[node.0].load_ff += load_ff;
    }

    /// Each after its parent, and the root first.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = (NodeId, Node)> + ExactSizeIterator {
        self.nodes.iter().enumerate().map(|(index, node)| (NodeId(index), *node))
    }

    pub fn node(&self, node: NodeId) -> Node {
        self.nodes[node.0]
    }

    /// With every resistance and every capacitance multiplied.
    pub fn scaled(&self, ohms: f64, farads: f64) -> Self {
        let scaled = |node: &Node| Node {
            line_kohm: node.line_kohm * ohms,
            line_ff: node.line_ff * farads,
            load_ff: node.load_ff * farads,
            ..*node
        };
        Self { nodes: self.nodes.iter().map(scaled).collect() }
    }

    /// The resistance between the root and each node.
    pub fn kohms(&self) -> Vec<f64> {
        let mut kohms = vec![0.0; self.nodes.len()];
        for (id, node) in self.nodes().skip(1) {
            kohms[id] = kohms[node.parent] + node.line_kohm;
        }
        kohms
    }

    /// The lines' own capacitance.
    pub fn wire_ff(&self) -> f64 {
        self.nodes.iter().map(|node| node.line_ff).sum()
    }

    /// The resistance between the root and a node.
    pub fn kohm_to(&self, node: NodeId) -> f64 {
        self.elmore_of_ps([(node, 1.0)].into_iter())[node]
    }

    pub fn total_ff(&self) -> f64 {
        self.nodes.iter().map(|node| node.line_ff + node.load_ff).sum()
    }

    /// What the driver sees, with more capacitors at some nodes.
    pub fn admittance(&self, more_ff: impl Iterator<Item = (NodeId, f64)>) -> Admittance {
        let mut seen: Vec<_> =
            self.nodes.iter().map(|node| Admittance::of_capacitor(node.load_ff)).collect();
        for (node, load_ff) in more_ff {
            seen[node.0].y1 += load_ff;
        }
        for (index, node) in self.nodes.iter().enumerate().skip(1).rev() {
            seen[node.parent] =
                seen[node.parent].beside(seen[index].behind_line(node.line_kohm, node.line_ff));
        }
        seen[0]
    }

    /// Elmore's delay to each node: each line on the way charges half of itself, and all that lies
    /// beyond it. The delay is from Elmore (J. Applied Physics, 1948), and its form for a tree from
    /// Rubinstein, Penfield and Horowitz, "Signal Delay in RC Tree Networks" (IEEE Trans. CAD,
    /// 1983).
    pub fn elmore_ps(&self) -> Vec<f64> {
        let halves = self.nodes.iter().enumerate().flat_map(|(index, node)| {
            [
                (NodeId(node.parent), node.line_ff / 2.0),
                (NodeId(index), node.line_ff / 2.0 + node.load_ff),
            ]
        });
        self.elmore_of_ps(halves)
    }

    /// What some capacitors add to Elmore's delay at each node.
    pub fn elmore_of_ps(&self, capacitors_ff: impl Iterator<Item = (NodeId, f64)>) -> Vec<f64> {
        let mut beyond_ff = vec![0.0; self.nodes.len()];
        for (node, load_ff) in capacitors_ff {
            beyond_ff[node.0] += load_ff;
        }
        for (index, node) in self.nodes.iter().enumerate().skip(1).rev() {
            beyond_ff[node.parent] += beyond_ff[index];
        }
        // Each node's delay takes the place of its capacitance, after its parent's has.
        let mut delays_ps = beyond_ff;
        for (index, node) in self.nodes.iter().enumerate() {
            let before_ps = if index == 0 { 0.0 } else { delays_ps[node.parent] };
            delays_ps[index] = before_ps + node.line_kohm * delays_ps[index];
        }
        delays_ps
    }

    /// Cuts each line into π sections. The two ends of a line with no resistance are one point.
    pub fn ladder(&self, sections: usize) -> Ladder {
        let mut ladder = Ladder { points: vec![LadderPoint::default()], of_nodes: Vec::new() };
        for node in &self.nodes {
            let mut point = ladder.of_nodes.get(node.parent).copied().unwrap_or(0);
            if node.line_kohm == 0.0 {
                ladder.points[point].wire_ff += node.line_ff;
            }
            let half_ff = node.line_ff / sections as f64 / 2.0;
            for _ in 0..if node.line_kohm > 0.0 { sections } else { 0 } {
                ladder.points[point].wire_ff += half_ff;
                let resistor = Some((point, node.line_kohm / sections as f64));
                ladder.points.push(LadderPoint { resistor, wire_ff: half_ff, load_ff: 0.0 });
                point = ladder.points.len() - 1;
            }
            ladder.points[point].load_ff += node.load_ff;
            ladder.of_nodes.push(point);
        }
        ladder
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
        assert_eq!(tree.elmore_ps()[left], trunk_ps + 2.0 * (2.0 + 3.0));
        assert_eq!(tree.elmore_ps()[right], trunk_ps + 0.5 * (4.0 + 5.0));
        assert_eq!(tree.total_ff(), 37.0);
        let added_ps = tree.elmore_of_ps([(left, 2.0)].into_iter());
        assert_eq!((added_ps[left], added_ps[right]), (3.0 * 2.0, 1.0 * 2.0));

        let ladder = tree.ladder(4);
        let mut lumped = RcTree::new(ladder.points[0].wire_ff + ladder.points[0].load_ff);
        for point in &ladder.points[1..] {
            let (from, kohm) = point.resistor.unwrap();
            lumped.add_branch(
                NodeId(from),
                line(1000.0 * kohm, 0.0),
                point.wire_ff + point.load_ff,
            );
        }
        assert_close(lumped.elmore_ps()[ladder.point_of(left)], trunk_ps + 10.0, 1e-12);
    }

    /// An open line's admittance is √(sC/R)·tanh √(sRC), whose series is sC − s²RC²/3 + 2s³R²C³/15.
    #[test]
    fn a_line_has_the_same_admittance_whole_and_in_pieces() {
        for pieces in [1, 7] {
            let mut tree = RcTree::new(0.0);
            let piece = Rc { r_ohm: 2000.0 / f64::from(pieces), c_ff: 30.0 / f64::from(pieces) };
            let end = (0..pieces).fold(RcTree::ROOT, |from, _| tree.add_branch(from, piece, 0.0));
            let Admittance { y1, y2, y3 } = tree.admittance(std::iter::empty());
            for (found, expected) in
                [(y1, 30.0), (y2, 600.0), (y3, 14_400.0), (tree.elmore_ps()[end], 30.0)]
            {
                assert_close(found, expected, 1e-12);
            }
        }
    }
}
