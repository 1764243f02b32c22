//! A stage: a gate and the wire after it.

use super::limits::{ACTIVITY, BRANCHING, NON_NEGATIVE, POSITIVE, PROBABILITY, SIZE};
use super::rc_tree::{NodeId, RcTree};
use super::wire_tree::{NEXT, WireTree};
use super::{Gate, Technology, Topology, Wire};
use crate::error::{Error, Result};

/// A pin keeps the form it was given in: a pinned Cin stays when the gate's type changes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum PinnedSize {
    Size(f64),
    CinFf(f64),
    /// A size that a suggestion chose, and that the next suggestion may change.
    Applied(f64),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Stage {
    /// In a circuit, the gate's name and its net's. A path that is taken from one keeps them.
    pub name: Option<String>,
    pub gate: Gate,
    /// The switching input of a NAND or NOR, counted from 0 at the transistor next to the output;
    /// or of a built gate.
    pub pin: u8,
    pub pinned: Option<PinnedSize>,
    pub min_size: Option<f64>,
    pub max_size: Option<f64>,
    pub wire: Option<Wire>,
    /// In place of `wire`, for one that forks.
    pub tree: Option<WireTree>,
    pub near_load_ff: f64,
    pub far_load_ff: f64,
    pub branching: f64,
    /// No plan moves this gate along the route.
    pub is_fixed_in_place: bool,
    /// Of its output, where that is given and not worked out.
    pub activity: Option<f64>,
    /// On a path: that each of its other inputs is 1, in the order of their names.
    pub side_probabilities: Vec<f64>,
}

impl Stage {
    /// A free gate with nothing after it.
    pub fn new(gate: Gate) -> Self {
        Self {
            name: None,
            gate,
            pin: 0,
            pinned: None,
            min_size: None,
            max_size: None,
            wire: None,
            tree: None,
            near_load_ff: 0.0,
            far_load_ff: 0.0,
            branching: 1.0,
            is_fixed_in_place: false,
            activity: None,
            side_probabilities: Vec::new(),
        }
    }

    pub fn unit_cin_ff(&self, technology: &Technology) -> f64 {
        technology.input(&self.gate, self.pin).1
    }

    /// Its wire and side loads as a tree, and the node at which the next gates are.
    pub fn rc_tree(&self, technology: &Technology) -> (RcTree, NodeId) {
        let Some(forked) = &self.tree else {
            let mut tree = RcTree::new(self.near_load_ff);
            let far_end =
                tree.add_branch(RcTree::ROOT, technology.wire_rc(self.wire), self.far_load_ff);
            return (tree, far_end);
        };
        let (mut tree, ends) = forked.rc_tree(self.near_load_ff, technology);
        let far_end = forked.next().map_or(RcTree::ROOT, |piece| ends[piece]);
        tree.add_load(far_end, self.far_load_ff);
        (tree, far_end)
    }

    /// Its wire as pieces, whether it forks or not.
    pub fn wire_tree(&self) -> WireTree {
        self.tree.clone().unwrap_or_else(|| WireTree::of_line(self.wire))
    }

    /// A tree of one piece to the next gate is a plain wire again.
    pub fn set_wire_tree(&mut self, tree: WireTree) {
        if let [only] = &tree.pieces[..]
            && only.to == NEXT
        {
            self.wire = Some(only.wire).filter(|wire| wire.extent() > 0.0);
            self.far_load_ff += only.load_ff;
            self.tree = None;
        } else {
            self.wire = None;
            self.tree = Some(tree);
        }
    }

    /// Its plain wire, or each piece of its tree.
    pub fn wires(&self) -> impl Iterator<Item = Wire> {
        self.wire
            .into_iter()
            .chain(self.tree.iter().flat_map(|tree| &tree.pieces).map(|piece| piece.wire))
    }

    pub fn wires_mut(&mut self) -> impl Iterator<Item = &mut Wire> {
        self.wire.iter_mut().chain(
            self.tree.iter_mut().flat_map(|tree| &mut tree.pieces).map(|piece| &mut piece.wire),
        )
    }

    pub fn has_wire(&self) -> bool {
        self.wire.is_some() || self.tree.is_some()
    }

    pub fn pinned_size(&self, technology: &Technology) -> Option<f64> {
        self.pinned.map(|pinned| match pinned {
            PinnedSize::Size(size) | PinnedSize::Applied(size) => size,
            PinnedSize::CinFf(cin_ff) => cin_ff / self.unit_cin_ff(technology),
        })
    }

    /// Whether it is known by its resistance, and not by a size.
    pub fn is_given_driver(&self) -> bool {
        self.gate.is_driver() && self.pinned.is_some()
    }

    pub fn is_applied(&self) -> bool {
        matches!(self.pinned, Some(PinnedSize::Applied(_)))
    }

    /// Whether it is a flip-flop or a latch, entered by its clock.
    pub fn is_clocked(&self) -> bool {
        self.gate.cell().is_some_and(|gate| gate.family.is_clocked)
    }

    /// Whether its net feeds cells off the path, or may: a report need not give fan-outs.
    pub fn may_have_other_sinks(&self) -> bool {
        let Some(gate) = self.gate.cell().filter(|gate| gate.was.is_some()) else { return false };
        let side_ff = self.far_load_ff
            + if let Some(Wire::Lumped(wire)) = self.wire { wire.c_ff } else { 0.0 };
        /// A side load under this share of the family's lightest pin is most likely just wire. It
        /// is a judgement: with less, bare wires count as sinks, and with more, light pins do not.
        const LEAST_PIN_SHARE: f64 = 0.7;
        let could_be_pin =
            |member: &super::cells::Member| side_ff > LEAST_PIN_SHARE * member.cin_ff.mean();
        gate.fanout
            .map_or_else(|| gate.family.members.iter().any(could_be_pin), |fanout| fanout > 1)
    }

    /// Gives its cell another member of the family. A size that was applied follows.
    pub(crate) fn set_member(&mut self, member: usize, technology: &Technology) {
        let Gate::Cell(gate) = &mut self.gate else { return };
        if std::mem::replace(&mut gate.member, member) != member && self.is_applied() {
            self.pinned = self.cell_size(technology).map(PinnedSize::Applied);
        }
    }

    /// The least and greatest size it may take. A pin overrides the limits, and a cell keeps within
    /// its family.
    pub(crate) fn size_range(&self, technology: &Technology) -> (f64, f64) {
        let (least, most) = match (self.pinned_size(technology), &self.gate) {
            (Some(size), _) => return (size, size),
            (None, Gate::Cell(gate)) => {
                let sizes = gate
                    .replacements(false)
                    .chain([gate.member])
                    .map(|member| gate.family.size_of(member, technology.r0_ohm));
                sizes
                    .fold((SIZE.most, 0.0), |(least, most), size| (size.min(least), size.max(most)))
            }
            (None, _) => (technology.min_size, SIZE.most),
        };
        let least =
            self.min_size.unwrap_or(least.min(self.max_size.unwrap_or(least))).max(SIZE.least);
        (least, self.max_size.unwrap_or(most.max(least)))
    }

    /// The size of its cell, if it is one.
    pub fn cell_size(&self, technology: &Technology) -> Option<f64> {
        self.gate.cell().map(|gate| gate.family.size_of(gate.member, technology.r0_ohm))
    }

    /// Adds `gate` at `fraction` of the way along this stage's wire, and returns its stage.
    /// What hung at the wire's far end stays there. A wire that forks is not cut: the gate goes to
    /// its nearer end.
    pub fn split(&mut self, gate: Gate, fraction: f64) -> Self {
        let part = |share: f64| self.wire.filter(|_| share > 0.0).map(|wire| wire.scaled(share));
        let rest = Self {
            wire: part(1.0 - fraction),
            tree: self.tree.clone().filter(|_| fraction < 0.5),
            far_load_ff: self.far_load_ff,
            branching: self.branching,
            ..Self::new(gate)
        };
        self.wire = part(fraction);
        self.far_load_ff = 0.0;
        self.branching = 1.0;
        self.tree.take_if(|_| rest.tree.is_some());
        rest
    }

    pub fn validate(&self, technology: &Technology) -> Result<()> {
        self.gate.validate().map_err(|e| e.within("gate"))?;
        if let Gate::Built(gate) = &self.gate {
            gate.validate(technology).map_err(|e| e.within("gate"))?;
        }
        if self.pin >= self.gate.stacked_pins() {
            return Err(Error::bad_value(
                "pin",
                format!("be at most {} for this gate", self.gate.stacked_pins()),
            ));
        }
        match self.pinned {
            Some(PinnedSize::Size(size) | PinnedSize::Applied(size)) => SIZE.check("size", size)?,
            Some(PinnedSize::CinFf(cin_ff)) => POSITIVE.check("cin_ff", cin_ff)?,
            None => {}
        }
        self.validate_limits(technology)?;
        if let Some(wire) = self.wire {
            wire.validate(technology).map_err(|e| e.within("wire"))?;
        }
        match (&self.tree, self.wire) {
            (Some(_), Some(_)) => {
                return Err(Error::new("its wire forks, so it is changed piece by piece"));
            }
            (Some(tree), None) => tree.validate(technology).map_err(|e| e.within("wire"))?,
            (None, _) => {}
        }
        ACTIVITY.check("activity", self.activity.unwrap_or(0.0))?;
        self.validate_side_probabilities()?;
        NON_NEGATIVE.check("near_load_ff", self.near_load_ff)?;
        NON_NEGATIVE.check("far_load_ff", self.far_load_ff)?;
        BRANCHING.check("branching", self.branching)
    }

    /// How many of its gate's inputs are off the path, if its logic is known.
    pub fn side_input_count(&self) -> usize {
        match &self.gate {
            Gate::Standard(topology) => topology.inputs() - 1,
            Gate::Built(gate) => gate.topology().map_or(gate.inputs.len(), Topology::inputs) - 1,
            _ => 0,
        }
    }

    fn validate_side_probabilities(&self) -> Result<()> {
        const KEY: &str = "side_probabilities";
        if self.side_probabilities.len() > self.side_input_count() {
            return Err(Error::at(
                KEY,
                format!("has more than the gate's {} other inputs", self.side_input_count()),
            ));
        }
        self.side_probabilities
            .iter()
            .try_for_each(|&probability| PROBABILITY.check(KEY, probability))
    }

    fn validate_limits(&self, technology: &Technology) -> Result<()> {
        self.min_size.map_or(Ok(()), |least| NON_NEGATIVE.check("min_size", least))?;
        let Some(most) = self.max_size else { return Ok(()) };
        POSITIVE.check("max_size", most)?;
        let cause = match self.min_size {
            Some(least) if least > most => {
                format!("the limits cross: min_size {least} is above max_size {most}")
            }
            None if (self.pinned.is_none() || self.is_applied()) && technology.min_size > most => {
                format!(
                    "the limits cross: the technology's min_size {} is above max_size {most}",
                    technology.min_size
                )
            }
            _ => return Ok(()),
        };
        Err(Error::new(cause))
    }
}
