//! Names for the pins and the taps of a timing graph.

use crate::model::NetId;

/// One input of one gate.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PinId {
    /// The net that the gate drives.
    pub gate: NetId,
    pub place: usize,
}

/// One place at which a net is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct TapId {
    pub net: NetId,
    pub place: usize,
}

impl TapId {
    /// The only one, unless the net's wire forks.
    pub fn first(net: NetId) -> Self {
        Self { net, place: 0 }
    }
}
