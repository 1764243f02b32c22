//! What has been read of a constraint file so far.

use crate::block::constraints::Constraints;
use crate::block::design::Block;
use crate::block::ids::{ClockId, PinId};
use serde::{Deserialize, Serialize};
use ule_core::formats::text::shortened;

/// No more than this many are listed. Nobody reads more, and each new one is compared with them
/// all.
const MOST_SKIPPED: usize = 1000;

/// Longer than any real command's name. A file that is no SDC may have a word of any length.
const MOST_COMMAND_CHARS: usize = 40;

/// A command, or a part of one, that was not applied.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Skipped {
    pub line: usize,
    pub command: String,
    pub cause: String,
}

/// How a generated clock is made, once its master is known.
pub(super) struct Recipe {
    pub line: usize,
    pub clock: ClockId,
    pub source: PinId,
    pub master: Option<ClockId>,
    pub shape: Shape,
    pub inverts: bool,
}

pub(super) enum Shape {
    /// The period is multiplied by this; and it is high for a share of that, if one is given.
    Scaled(f64, Option<f64>),
    /// Its rise, its fall and its next rise: each an edge of the master, counted from 0, and a
    /// shift in ps.
    Edges([(usize, f64); 3]),
}

pub(super) struct Reader<'a> {
    pub block: &'a Block,
    pub constraints: Constraints,
    pub recipes: Vec<Recipe>,
    pub unit_ps: f64,
    pub unit_ff: f64,
    pub unit_kohm: f64,
    /// The command that is being read.
    pub line: usize,
    pub command: String,
    /// Names that have been compared for it, and other such work.
    pub steps: usize,
    pub skipped: Vec<Skipped>,
}

impl Reader<'_> {
    pub fn note(&mut self, cause: impl Into<String>) {
        let skipped = Skipped {
            line: self.line,
            command: shortened(&self.command, MOST_COMMAND_CHARS),
            cause: cause.into(),
        };
        match self.skipped.len() {
            ..MOST_SKIPPED if self.skipped.contains(&skipped) => {}
            ..MOST_SKIPPED => self.skipped.push(skipped),
            MOST_SKIPPED => self
                .skipped
                .push(Skipped { cause: "there are more from here on".into(), ..skipped }),
            _ => {}
        }
    }
}
