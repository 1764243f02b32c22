//! Adds buffers to a net, and takes them out. Each time, the net's parts are cut afresh from its
//! given wire.

use super::design::{Block, Buffer, Buffered, Instance, Net, Pin, Tap, Wire};
use super::ids::{CellId, InstanceId, NetId, PinId};
use std::cmp::Reverse;
use ule_core::error::{Error, Result, quoted};
use ule_core::model::{NodeId, Rc, RcTree};

/// Two places this close on a wire are one. A micro-ohm is above the rounding of a sum of
/// resistances, and below any that a SPEF has.
const SAME_KOHM: f64 = 1e-9;

/// Where a buffer goes: on a net of the netlist, before some of its sinks.
#[derive(Debug, Clone, PartialEq)]
pub struct Site {
    pub sinks: Vec<PinId>,
    pub at_kohm: f64,
    /// It goes before any other buffer that has the same sinks and the same place.
    pub goes_first: bool,
}

/// A branch of a wire, to be moved behind a buffer.
struct Cut {
    /// The last node before the buffer, and the resistance from there.
    hub: NodeId,
    kohm: f64,
    is_moved: Vec<bool>,
}

/// None unless the chosen sinks are all that some branches from one node lead to.
fn find_cut(
    tree: &RcTree,
    sinks: &[Tap],
    is_chosen: &dyn Fn(PinId) -> bool,
    at_kohm: f64,
) -> Option<Cut> {
    let (mut chosen, mut others) = (vec![0; tree.nodes().len()], vec![0; tree.nodes().len()]);
    for tap in sinks {
        (if is_chosen(tap.pin) { &mut chosen } else { &mut others })[tap.node] += 1;
    }
    for (id, node) in tree.nodes().skip(1).rev() {
        chosen[node.parent()] += chosen[id];
        others[node.parent()] += others[id];
    }
    let all = Some(chosen[RcTree::ROOT]).filter(|&all| all > 0)?;
    let (mut hub, _) = tree.nodes().rfind(|(id, _)| chosen[*id] == all)?;
    let kohms = tree.kohms();
    let mut kohm = 0.0;
    // Up the wire, for as long as it leads to no other sink.
    while hub != RcTree::ROOT && others[hub] == 0 {
        let node = tree.node(hub);
        hub = node.parent();
        kohm = (at_kohm - kohms[hub]).clamp(0.0, node.line_kohm);
        if kohms[hub] <= at_kohm + SAME_KOHM {
            break;
        }
    }
    let mut is_moved = vec![false; tree.nodes().len()];
    for (id, node) in tree.nodes().skip(1) {
        is_moved[id] = is_moved[node.parent()] || (node.parent() == hub && chosen[id] > 0);
        if is_moved[id] && others[id] > 0 {
            return None;
        }
    }
    Some(Cut { hub, kohm, is_moved })
}

/// Leaves the part before the buffer in `net`, and gives the part after it, and the resistance that
/// lies before that.
fn split(
    net: &mut Net,
    is_chosen: &dyn Fn(PinId) -> bool,
    at_kohm: f64,
    [input, output]: [PinId; 2],
) -> Option<(Net, f64)> {
    let unknown = RcTree::new(0.0);
    let tree = net.wire.as_ref().map_or(&unknown, |wire| &wire.tree);
    let Cut { hub, kohm, is_moved } = find_cut(tree, &net.sinks, is_chosen, at_kohm)?;
    let line = |kohm: f64| Rc { r_ohm: 1000.0 * kohm, c_ff: 0.0 };
    let mut trees = [RcTree::new(tree.node(RcTree::ROOT).load_ff), RcTree::new(0.0)];
    let mut places = vec![RcTree::ROOT; tree.nodes().len()];
    for (id, node) in tree.nodes().skip(1) {
        let is_first = is_moved[id] && !is_moved[node.parent()];
        let (from, cut_kohm) =
            if is_first { (RcTree::ROOT, kohm) } else { (places[node.parent()], 0.0) };
        places[id] = trees[usize::from(is_moved[id])].add_branch(
            from,
            line(node.line_kohm - cut_kohm),
            node.load_ff,
        );
    }
    let input_node =
        if kohm > 0.0 { trees[0].add_branch(places[hub], line(kohm), 0.0) } else { places[hub] };
    let before_kohm = tree.kohms()[hub] + kohm;

    let mut sinks = [Vec::new(), Vec::new()];
    for tap in &net.sinks {
        let is_behind = is_chosen(tap.pin);
        let node = if is_behind == is_moved[tap.node] { places[tap.node] } else { RcTree::ROOT };
        sinks[usize::from(is_behind)].push(Tap { pin: tap.pin, node });
    }
    sinks[0].push(Tap { pin: input, node: input_node });
    let wire_of = |tree: RcTree, is_behind: bool| {
        let given = net.wire.as_ref()?;
        let loops = given
            .loops
            .iter()
            .filter(|(one, other, _)| is_moved[*one] == is_behind && is_moved[*other] == is_behind);
        let loops = loops.map(|&(one, other, kohm)| (places[one], places[other], kohm)).collect();
        Some(Wire { tree, loops, early_shares: given.early_shares })
    };
    let ([near_tree, far_tree], [near_sinks, far_sinks]) = (trees, sinks);
    let drivers = vec![Tap { pin: output, node: RcTree::ROOT }];
    let far = Net { drivers, sinks: far_sinks, wire: wire_of(far_tree, true) };
    (net.wire, net.sinks) = (wire_of(near_tree, false), near_sinks);
    Some((far, before_kohm))
}

impl Block {
    /// A buffer's input and its output.
    pub(crate) fn buffer_pins(&self, buffer: InstanceId) -> [PinId; 2] {
        let (input, output) = self.kind(buffer).ends();
        [input, output].map(|place| self.pin_at(buffer, place))
    }

    /// The netlist's own net that a pin is on, or behind an added buffer of.
    pub(crate) fn whole_net(&self, pin: PinId) -> Option<NetId> {
        self.pins[pin].net.map(|net| self.labels[net].whole)
    }

    pub(crate) fn given_net(&self, whole: NetId) -> &Net {
        self.buffered.get(&whole).map_or(&self.nets[whole], |buffered| &buffered.given)
    }

    /// None unless it has been added.
    pub fn buffer(&self, instance: InstanceId) -> Option<&Buffer> {
        let whole = self.whole_net(
            Some(&self.instances[instance]).filter(|placed| placed.given.is_none())?.first_pin,
        )?;
        self.buffered.get(&whole)?.buffers.iter().find(|buffer| buffer.instance == instance)
    }

    /// For a buffer before some sinks of a net as it now is, `kohm` from its driver.
    pub(crate) fn site(&self, net: NetId, sinks: &[PinId], kohm: f64) -> Site {
        let buffer_of = |pin: PinId| self.buffer(self.pins[pin].instance?);
        let behind =
            |pin: &PinId| buffer_of(*pin).map_or(vec![*pin], |buffer| buffer.sinks.clone());
        let mut all: Vec<_> = sinks.iter().flat_map(behind).collect();
        all.sort();
        let start = self.nets[net].drivers.first().and_then(|tap| buffer_of(tap.pin));
        let goes_first = sinks.iter().any(|&pin| buffer_of(pin).is_some());
        Site { sinks: all, at_kohm: start.map_or(0.0, |buffer| buffer.at_kohm) + kohm, goes_first }
    }

    /// The module's instance that holds a net's buffers: the top if the net has a port, or else its
    /// driver's.
    pub(crate) fn buffer_prefix(&self, whole: NetId) -> &str {
        let net = self.given_net(whole);
        let has_port = net.sinks.iter().any(|tap| self.pins[tap.pin].instance.is_none());
        let driver =
            net.drivers.first().and_then(|tap| self.pins[tap.pin].instance).filter(|_| !has_port);
        driver.map_or("", |driver| self.prefix_of(&self.instances[driver].name))
    }

    /// Its number is the netlist's own for the net, so that no other net's buffer has it in any
    /// module.
    pub(crate) fn unused_buffer_name(&self, whole: NetId) -> String {
        let mut names = (1..).map(|number| {
            format!("{}ule_buffer{}_{number}", self.buffer_prefix(whole), whole.index())
        });
        names.find(|name| self.is_unused(name)).unwrap_or_default()
    }

    fn is_unused(&self, name: &str) -> bool {
        ["", "_in", "_out"].into_iter().map(|end| format!("{name}{end}")).all(|full_name| {
            !self.instances_by_name.contains_key(&full_name)
                && !self.nets_by_name.contains_key(&full_name)
                && !self.modules.contains(&full_name)
        })
    }

    /// Gives the net.
    fn check_site(&self, name: &str, site: &Site) -> Result<NetId> {
        let whole = site.sinks.first().and_then(|&pin| self.whole_net(pin));
        let whole = whole.ok_or_else(|| Error::new("it would drive nothing"))?;
        let net = self.given_net(whole);
        let is_chosen = |tap: &&Tap| site.sinks.binary_search(&tap.pin).is_ok();
        let ports = || {
            net.drivers.iter().chain(&net.sinks).filter(|tap| self.pins[tap.pin].instance.is_none())
        };
        let local = name.strip_prefix(self.buffer_prefix(whole)).unwrap_or_default();
        let is_plain = local.starts_with(|c: char| c.is_ascii_alphabetic())
            && local.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let refusals = [
            (net.drivers.len() != 1, "its net must have exactly one driver".into()),
            (self.labels[whole].is_open_ended, "its net reaches a black box".into()),
            (
                net.sinks.iter().filter(is_chosen).count() != site.sinks.len(),
                "its sinks are not on one net".into(),
            ),
            (
                ports().any(|tap| is_chosen(&tap)) && !ports().all(|tap| is_chosen(&tap)),
                "it would part two ports of one net".into(),
            ),
            (
                !is_plain || !self.is_unused(name),
                format!("the name {} cannot be used here", quoted(name)),
            ),
        ];
        refusals
            .into_iter()
            .find(|(applies, _)| *applies)
            .map_or(Ok(whole), |(_, why)| Err(Error::new(why)))
    }

    /// Gives the buffer, and the nets that have changed.
    pub(super) fn add_buffer(
        &mut self,
        name: String,
        cell: CellId,
        site: Site,
    ) -> Result<(InstanceId, Vec<NetId>)> {
        let whole = self.check_site(&name, &site)?;
        let instance = self.new_buffer(name, cell, whole);
        let given = self.given_net(whole).clone();
        let buffers = &mut self
            .buffered
            .entry(whole)
            .or_insert(Buffered { given, buffers: Vec::new() })
            .buffers;
        let order = |sinks: &[PinId], at_kohm: f64| {
            (Reverse(sinks.len()), (at_kohm / SAME_KOHM).round() as u64)
        };
        let new = order(&site.sinks, site.at_kohm);
        let place = buffers.partition_point(|other| {
            let other = order(&other.sinks, other.at_kohm);
            other < new || (other == new && !site.goes_first)
        });
        buffers.insert(place, Buffer { instance, sinks: site.sinks, at_kohm: site.at_kohm });
        if let Some(changed) = self.recut(whole) {
            return Ok((instance, changed));
        }
        self.remove_buffer(instance);
        Err(Error::new("its sinks are not all that one branch of the wire leads to"))
    }

    fn new_buffer(&mut self, name: String, cell: CellId, whole: NetId) -> InstanceId {
        let ends = self.cells.types[cell].ends();
        let spare = self.spare_buffers.iter().rposition(|&spare| self.kind(spare).ends() == ends);
        let id = spare.map_or(InstanceId::new(self.instances.len()), |place| {
            self.spare_buffers.remove(place)
        });
        let first_pin = self
            .instances
            .get(id.index())
            .map_or(PinId::new(self.pins.len()), |spare| spare.first_pin);
        self.instances_by_name.insert(name.clone(), id);
        let instance = Instance { name, cell, given: None, first_pin, is_removed: false };
        if spare.is_some() {
            self.instances[id] = instance;
        } else {
            self.instances.push(instance);
            for is_driver in [ends.1 == 0, ends.1 == 1] {
                let net = is_driver.then(|| self.add_net(String::new()));
                self.add_pin(Pin { instance: Some(id), net, is_driver });
            }
        }
        let net = self.net_after(id);
        (self.labels[net].whole, self.labels[net].name) =
            (whole, format!("{}_out", self.instances[id].name));
        id
    }

    /// An added buffer's output keeps its net, even while the buffer is spare.
    pub(crate) fn net_after(&self, buffer: InstanceId) -> NetId {
        self.pins[self.buffer_pins(buffer)[1]].net.expect("an added buffer has its own net")
    }

    /// Gives the nets that have changed.
    pub(super) fn remove_buffer(&mut self, instance: InstanceId) -> Vec<NetId> {
        let driven_net = self.net_after(instance);
        let whole = self.labels[driven_net].whole;
        self.buffered
            .entry(whole)
            .and_modify(|buffered| buffered.buffers.retain(|buffer| buffer.instance != instance));
        let input = self.buffer_pins(instance)[0];
        self.pins[input].net = None;
        self.nets[driven_net] = Net::default();
        self.instances[instance].is_removed = true;
        self.instances_by_name.remove(&self.instances[instance].name);
        self.spare_buffers.push(instance);
        let changed = self.recut(whole).expect("the other buffers fitted before");
        if self.buffered[&whole].buffers.is_empty() {
            self.buffered.remove(&whole);
        }
        changed
    }

    /// Gives the nets that have changed. None, with nothing changed, if a buffer does not fit.
    fn recut(&mut self, whole: NetId) -> Option<Vec<NetId>> {
        let Buffered { given, buffers } = &self.buffered[&whole];
        // Each part, with the resistance before it and the buffer that drives it.
        let mut parts = vec![(given.clone(), 0.0, None::<&Buffer>)];
        for buffer in buffers {
            let holds = |other: Option<&Buffer>, pin: &PinId| {
                other.is_none_or(|other| other.sinks.binary_search(pin).is_ok())
            };
            let (part, start_kohm, _) =
                parts.iter_mut().rfind(|(.., driver)| holds(*driver, &buffer.sinks[0]))?;
            let is_chosen = |pin: PinId| holds(Some(buffer), &pin);
            let (far, kohm) = split(
                part,
                &is_chosen,
                buffer.at_kohm - *start_kohm,
                self.buffer_pins(buffer.instance),
            )?;
            let start_kohm = *start_kohm + kohm;
            parts.push((
                Some(far).filter(|far| far.sinks.len() == buffer.sinks.len())?,
                start_kohm,
                Some(buffer),
            ));
        }
        let id_of = |buffer: Option<&Buffer>| {
            buffer.map_or(whole, |buffer| self.net_after(buffer.instance))
        };
        let parts: Vec<_> =
            parts.into_iter().map(|(part, _, buffer)| (id_of(buffer), part)).collect();
        let mut changed = Vec::new();
        for (id, part) in parts {
            if self.nets[id] != part {
                for tap in &part.sinks {
                    self.pins[tap.pin].net = Some(id);
                }
                self.nets[id] = part;
                changed.push(id);
            }
        }
        Some(changed)
    }
}
