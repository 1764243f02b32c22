//! The names of a buffered net's parts, on which all the files must agree.

use crate::block::design::{Block, Tap};
use crate::block::ids::{NetId, PinId};

/// A part of a buffered net that needs a wire of its own.
pub(super) struct NewWire<'a> {
    pub net: NetId,
    /// The innermost module's instance that holds all its pins, and its name there.
    pub prefix: &'a str,
    pub name: String,
}

impl Block {
    pub(super) fn taps(&self, net: NetId) -> impl Iterator<Item = &Tap> {
        self.nets[net].drivers.iter().chain(&self.nets[net].sinks)
    }

    /// The module's instance that holds a pin's cell.
    pub(super) fn prefix_at(&self, pin: PinId) -> &str {
        self.pins[pin]
            .instance
            .map_or("", |instance| self.prefix_of(&self.instances[instance].name))
    }

    fn parts(&self, whole: NetId) -> impl Iterator<Item = NetId> {
        let buffers = self.buffered.get(&whole).into_iter().flat_map(|net| &net.buffers);
        [whole].into_iter().chain(buffers.map(|buffer| self.net_after(buffer.instance)))
    }

    /// The part that keeps the net's name: the one with a port, or else the driver's.
    pub(super) fn named_part(&self, whole: NetId) -> NetId {
        self.parts(whole)
            .find(|&part| self.taps(part).any(|tap| self.pins[tap.pin].instance.is_none()))
            .unwrap_or(whole)
    }

    pub(super) fn new_wires(&self, whole: NetId) -> impl Iterator<Item = NewWire<'_>> {
        let named = self.named_part(whole);
        self.parts(whole).filter(move |&part| part != named).filter_map(move |net| {
            let buffer = self.nets[if net == whole { named } else { net }].drivers.first()?.pin;
            let buffer = &self.instances[self.pins[buffer].instance?].name;
            let name = format!(
                "{}_{}",
                &buffer[self.prefix_of(buffer).len()..],
                if net == whole { "in" } else { "out" }
            );
            let shared = |mut one: &'_ str, other: &str| {
                while !other.starts_with(one) {
                    one = self.prefix_of(&one[..one.len() - 1]);
                }
                one.len()
            };
            let prefix = self
                .taps(net)
                .map(|tap| self.prefix_at(tap.pin))
                .reduce(|one, other| &one[..shared(one, other)])?;
            Some(NewWire { net, prefix, name })
        })
    }
}
