//! The limit on a script's work.

use ule_core::error::{Error, Result};

/// A few seconds of work. A step is a command, a name that is compared, or some bytes that are
/// copied.
pub const MAX_STEPS: usize = 50_000_000;
/// The prices in steps, here and at each command, are rough guesses. They need only keep any one
/// kind of work from being nearly free. Copying a machine word is one step.
pub(super) const BYTES_PER_STEP: usize = 8;
/// Matching a pattern may compare each of its bytes with each of the text's.
pub(super) const COMPARISONS_PER_STEP: usize = 64;

/// The work that a script may still do.
pub struct Budget {
    steps_left: Option<usize>,
}

impl Budget {
    pub(super) fn full() -> Self {
        Self { steps_left: Some(MAX_STEPS) }
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps_left = self.steps_left.and_then(|left| left.checked_sub(steps));
        let refusal = || {
            Error::new("the script is past the limit of 50,000,000 steps; does a loop never end?")
        };
        self.steps_left.map(drop).ok_or_else(refusal)
    }

    pub(crate) fn spend_bytes(&mut self, bytes: usize) -> Result<()> {
        self.spend(bytes.div_ceil(BYTES_PER_STEP))
    }
}
