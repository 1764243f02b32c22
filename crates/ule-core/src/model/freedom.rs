//! Which cells advice may change. Some are there for a reason that delay alone does not show.

use super::Topology;
use super::cells::{CellGate, Role};
use serde::{Deserialize, Serialize};

/// What the user has allowed. By default, none of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub struct Freedom {
    /// The clock network.
    pub clock: bool,
    /// Hold buffers, delay cells, and cells on a hold path with little to spare.
    pub hold: bool,
    /// A cell's threshold voltage (Vt) class.
    pub vt: bool,
}

/// Why a cell is left alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kept {
    Clock,
    DelayCell,
    HoldBuffer,
    HoldPath,
}

impl Kept {
    pub const ALL: [Self; 4] = [Self::Clock, Self::DelayCell, Self::HoldBuffer, Self::HoldPath];
}

impl Freedom {
    pub fn keeps(self, gate: &CellGate) -> Option<Kept> {
        match gate.role {
            Some(Role::Clock) if !self.clock => Some(Kept::Clock),
            _ if self.hold => None,
            _ if gate.cell().is_delay_cell => Some(Kept::DelayCell),
            _ if is_hold_buffer(gate) => Some(Kept::HoldBuffer),
            Some(Role::Hold) => Some(Kept::HoldPath),
            _ => None,
        }
    }
}

/// An ordinary buffer that a router added to meet a hold time. Only its name tells: OpenROAD's are
/// `hold12`, Innovus's `FE_PHC12_net`, and those of Synopsys's tools `ropt_h_inst_12` or
/// `U_PTECO_HOLD_BUF12`.
fn is_hold_buffer(gate: &CellGate) -> bool {
    let Some(instance) =
        gate.instance.as_deref().filter(|_| gate.family.shape == Some(Topology::Inv))
    else {
        return false;
    };
    let name = instance.rsplit('/').next().unwrap_or(instance).to_ascii_lowercase();
    let is_hold = |word: &str| word.strip_prefix('u').unwrap_or(word).starts_with("hold");
    name.split(|c: char| !c.is_ascii_alphabetic()).any(is_hold)
        || ["fe_phc", "opt_h_inst"].iter().any(|mark| name.contains(mark))
}
