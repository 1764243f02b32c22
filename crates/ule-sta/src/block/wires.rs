//! Gives a block's nets their wires from a SPEF file.

use super::design::{Block, Wire};
use super::ids::{NetId, PinId};
use crate::formats::spef;
use crate::formats::spef::{Header, SpefNet};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use ule_core::error::{Error, Result, listed};
use ule_core::formats::number::counted;
use ule_core::model::{EarlyLate, NodeId, Rc, RcTree};
use ule_core::warning::{Warning, WarningKind};

/// The names of what does not fit the netlist, by kind.
#[derive(Default)]
struct Misfits {
    unknown_nets: Vec<String>,
    repeated_nets: Vec<String>,
    stray_pins: Vec<String>,
    lacking_pins: Vec<String>,
    split_nets: Vec<String>,
    looped_nets: Vec<String>,
}

/// Often enough for a bar to move, and seldom enough to cost nothing.
const NETS_PER_PROGRESS: usize = 4096;

impl Block {
    /// Gives what did not fit, in sentences, and how many of its nets the netlist lacks. `progress`
    /// is told the share that has been read.
    pub(super) fn read_wires(
        &mut self,
        text: &str,
        progress: &dyn Fn(f64),
    ) -> Result<(Vec<Warning>, usize)> {
        let mut misfits = Misfits::default();
        let mut count = 0;
        let of_reader = spef::read(text, |header, net, share| {
            self.attach(header, &net, &mut misfits);
            count += 1;
            if count % NETS_PER_PROGRESS == 0 {
                progress(share);
            }
        })?;
        let stray_count = misfits.unknown_nets.len();
        if count > 0 && stray_count == count {
            return Err(Error::new(
                "none of its nets is in the netlist; is it for another design, or another top module?",
            ));
        }
        let mut notes: Vec<_> =
            of_reader.into_iter().map(|note| WarningKind::Assumed.saying(note)).collect();
        if self.nets.iter().flat_map(|net| &net.wire).any(|wire| wire.early_shares != (1.0, 1.0)) {
            notes.push(WarningKind::Assumed.saying("The SPEF has triplets. Late signals get the greatest of each, and early ones the least; OpenSTA 2.0 takes the first for both."));
        }
        let mut list = |names: Vec<String>, what: &str, words: &str| {
            if !names.is_empty() {
                let count = counted(names.len(), what);
                notes.push(
                    WarningKind::Mismatch.saying(format!("{words} ({count}): {}.", listed(names))),
                );
            }
        };
        let lacking = self.unwired_nets().map(|net| self.labels[net].name.clone()).collect();
        list(lacking, "net", &format!("The SPEF lacks these, so {}", self.stand_in()));
        list(misfits.unknown_nets, "net", "The SPEF has these, and the netlist does not");
        list(misfits.repeated_nets, "net", "The SPEF has these twice, and the first is used");
        list(misfits.stray_pins, "pin", "The SPEF puts these on a net that the netlist does not");
        list(
            misfits.lacking_pins,
            "pin",
            "The SPEF’s wire does not reach these, so they are taken to be at its driver",
        );
        list(
            misfits.split_nets,
            "net",
            "These wires are in pieces, which are taken to be joined at the driver",
        );
        list(
            misfits.looped_nets,
            "net",
            "These wires have loops, and only the shortest way to each point is timed",
        );
        Ok((notes, stray_count))
    }

    /// Those that carry a signal, and whose wire is not known.
    pub fn unwired_nets(&self) -> impl Iterator<Item = NetId> {
        self.net_ids().filter(|&id| {
            let net = &self.nets[id];
            let has_cell = net
                .drivers
                .iter()
                .chain(&net.sinks)
                .any(|tap| self.pins[tap.pin].instance.is_some());
            net.wire.is_none() && !net.drivers.is_empty() && !net.sinks.is_empty() && has_cell
        })
    }

    /// What is done for such a net, as the end of a sentence.
    pub(crate) fn stand_in(&self) -> String {
        match &self.cells.wire_load {
            Some(model) => format!(
                "the library’s wire-load model “{}” guesses each wire from its fan-out",
                model.name
            ),
            None => "only their pins load the cells".into(),
        }
    }

    /// A net is found by its pins, since each module has its own name for it.
    fn attach<'a>(&mut self, header: &Header<'a>, read: &SpefNet<'a>, misfits: &mut Misfits) {
        let name = || header.plain(read.name).into_owned();
        let pins_of = |(owner, pin): (&'a str, Option<&'a str>)| match pin {
            Some(pin) => {
                Vec::from_iter(self.pin_of_instance(&header.plain(owner), &header.plain(pin)))
            }
            None => self.ports_by_name.get(&*header.plain(owner)).cloned().unwrap_or_default(),
        };
        let ends: Vec<_> = read
            .ends
            .iter()
            .flat_map(|&(end, node)| pins_of(end).into_iter().map(move |pin| (pin, node)))
            .collect();
        let by_pin = ends
            .iter()
            .min_by_key(|(pin, _)| !self.pins[*pin].is_driver)
            .and_then(|(pin, _)| self.pins[*pin].net);
        let Some(net) = by_pin.or_else(|| self.nets_by_name.get(&name()).copied()) else {
            return misfits.unknown_nets.push(name());
        };
        if self.nets[net].wire.is_some() {
            // The far side of a buffer that this netlist lacks has the pins of a known net, under
            // another name.
            let is_known = self.nets_by_name.contains_key(&name())
                || self.labels[net].spef_name == Some(header.standard(read.name));
            return if is_known { &mut misfits.repeated_nets } else { &mut misfits.unknown_nets }
                .push(name());
        }
        let (on_net, stray): (HashMap<PinId, usize>, HashMap<_, _>) =
            ends.into_iter().partition(|(pin, _)| self.pins[*pin].net == Some(net));
        let mut stray: Vec<_> = stray.into_keys().collect();
        stray.sort();
        misfits.stray_pins.extend(stray.into_iter().map(|pin| self.pin_name(pin)));
        let root = self.nets[net]
            .drivers
            .iter()
            .find_map(|tap| on_net.get(&tap.pin))
            .copied()
            .unwrap_or(0);
        let (wire, nodes, is_whole) = spanning_tree(read, root);
        if !is_whole && !read.resistors_kohm.is_empty() {
            misfits.split_nets.push(name());
        }
        if wire.has_real_loop() {
            misfits.looped_nets.push(name());
        }

        let mut routed = std::mem::take(&mut self.nets[net]);
        for tap in routed.drivers.iter_mut().chain(&mut routed.sinks) {
            match on_net.get(&tap.pin) {
                Some(&node) => tap.node = nodes[node],
                None if read.resistors_kohm.is_empty() => {}
                None => misfits.lacking_pins.push(self.pin_name(tap.pin)),
            }
        }
        routed.wire = Some(wire);
        self.nets[net] = routed;
        self.labels[net].spef_name = Some(header.standard(read.name));
    }
}

impl Wire {
    /// An extractor may leave a resistor from a node to itself, or a short beside a via.
    fn has_real_loop(&self) -> bool {
        /// 0.01 Ω. It is a judgement: well below any via, so that only a stand-in for zero is let
        /// by.
        const SHORT_KOHM: f64 = 1e-5;
        self.loops.iter().any(|&(one, other, kohm)| one != other && kohm > SHORT_KOHM)
    }
}

/// The tree of least resistance from `root` (Dijkstra, Numerische Mathematik, 1959); each node's
/// place in it; and whether it reached them all.
fn spanning_tree(net: &SpefNet, root: usize) -> (Wire, Vec<NodeId>, bool) {
    let count = net.capacitors_ff.len();
    let mut ends: Vec<_> = (net.resistors_kohm.iter().enumerate())
        .flat_map(|(index, &(one, other, _))| [(one, other, index), (other, one, index)])
        .collect();
    ends.sort_unstable();
    // As in OpenSTA, the first of two parallel resistors counts.
    ends.dedup_by_key(|end| (end.0, end.1));
    let mut tree = RcTree::new(0.0);
    let mut nodes: Vec<Option<NodeId>> = vec![None; count];
    let mut is_used = vec![false; net.resistors_kohm.len()];
    let mut pieces = 0;
    // A resistance's bits are in the order of its value.
    let mut frontier = BinaryHeap::new();
    for start in [root].into_iter().chain(0..count) {
        if nodes[start].is_none() {
            pieces += 1;
            frontier.push(Reverse((0u64, start, None)));
        }
        while let Some(Reverse((distance, node, way))) = frontier.pop() {
            if nodes[node].is_some() {
                continue;
            }
            let branch =
                way.and_then(|(from, resistor): (usize, usize)| Some((nodes[from]?, resistor)));
            let place = branch.map_or(RcTree::ROOT, |(from, resistor)| {
                is_used[resistor] = true;
                tree.add_branch(
                    from,
                    Rc { r_ohm: 1000.0 * net.resistors_kohm[resistor].2.late, c_ff: 0.0 },
                    0.0,
                )
            });
            tree.add_load(place, net.capacitors_ff[node].late);
            nodes[node] = Some(place);
            let first = ends.partition_point(|end| end.0 < node);
            for &(_, other, resistor) in ends[first..].iter().take_while(|end| end.0 == node) {
                let kohm = f64::from_bits(distance) + net.resistors_kohm[resistor].2.late;
                if nodes[other].is_none() {
                    frontier.push(Reverse((kohm.to_bits(), other, Some((node, resistor)))));
                }
            }
        }
    }
    let nodes: Vec<_> = nodes.into_iter().flatten().collect();
    let unused = net.resistors_kohm.iter().zip(is_used).filter(|(_, is_used)| !is_used);
    let loops =
        unused.map(|(&(one, other, kohm), _)| (nodes[one], nodes[other], kohm.late)).collect();
    let share = |total: &dyn Fn(EarlyLate) -> f64| {
        if total(EarlyLate::Late) > 0.0 {
            total(EarlyLate::Early) / total(EarlyLate::Late)
        } else {
            1.0
        }
    };
    let early_shares = (
        share(&|early_late| net.resistors_kohm.iter().map(|resistor| resistor.2[early_late]).sum()),
        share(&|early_late| net.capacitors_ff.iter().map(|load_ff| load_ff[early_late]).sum()),
    );
    (Wire { tree, early_shares, loops }, nodes, pieces == 1)
}
