//! One gate's place between its neighbours, with the wire on its two sides adding up to the same.

use super::newton::Newton;
use super::plan::best_shares;
use crate::delay::Chain;
use crate::error::{Error, Result};
use crate::model::{Design, Rc, Wire};

/// Gates further off than this are not sized again for each place; they barely feel it. A
/// judgement, which keeps a drag quick on a long path.
const REACH: usize = 25;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Slide {
    pub stage: usize,
    /// The wires before and after the gate, end to end.
    pub wire: Wire,
    /// The part of it that lies before the gate.
    pub share: f64,
    rc: Rc,
}

impl Slide {
    /// An error says why the gate cannot slide.
    pub fn new(design: &Design, stage: usize) -> Result<Self> {
        let refusal = |why: &str| Error::new(format!("gate {} cannot slide: {why}", stage + 1));
        let sliding = design.stages.get(stage).ok_or_else(|| refusal("there is none"))?;
        let before =
            design.stages[stage.checked_sub(1).ok_or_else(|| refusal("it starts the route"))?].wire;
        let wire = match [before, sliding.wire].map(|wire| wire.filter(|wire| wire.extent() > 0.0))
        {
            _ if sliding.is_fixed_in_place => Err(refusal("it is fixed in place")),
            _ if sliding.tree.is_some() || design.stages[stage - 1].tree.is_some() => {
                Err(refusal("the wire beside it forks"))
            }
            [Some(before), Some(after)] => {
                before.joined(after).ok_or_else(|| refusal("the wire changes layer there"))
            }
            [before, after] => {
                before.or(after).ok_or_else(|| refusal("it has no wire on either side"))
            }
        }?;
        Ok(Self {
            stage,
            wire,
            share: before.map_or(0.0, Wire::extent) / wire.extent(),
            rc: design.technology.wire_rc(Some(wire)),
        })
    }

    pub fn apply(&self, design: &mut Design, share: f64) {
        for (stage, share) in self.parts(self.stage, share) {
            design.stages[stage].wire = (share > 0.0).then(|| self.wire.scaled(share));
        }
    }

    fn parts(&self, stage: usize, share: f64) -> [(usize, f64); 2] {
        [(stage - 1, share.clamp(0.0, 1.0)), (stage, 1.0 - share.clamp(0.0, 1.0))]
    }

    /// For each share, the change in the path's delay: with all sizes held, and with the free gates
    /// sized again.
    pub fn changes_ps(&self, chain: &Chain, sizes: &[f64], shares: &[f64]) -> Vec<(f64, f64)> {
        let near = self.stage.saturating_sub(REACH)..(self.stage + REACH).min(sizes.len());
        let mut part = Chain {
            links: chain.links[near.clone()].to_vec(),
            load_ff: chain.next_cin_ff(sizes, near.end - 1),
        };
        let held = &sizes[near.clone()];
        let mut newton = Newton::default();
        (part.links[0].min_size, part.links[0].max_size) = (held[0], held[0]);
        let now_ps = part.delay_ps(held);
        let mut free = held.to_vec();
        let at = |&share: &f64| {
            for (stage, share) in self.parts(self.stage - near.start, share) {
                part.links[stage].set_wire(self.rc, share);
            }
            newton.minimise(&part, &mut free);
            (part.delay_ps(held) - now_ps, part.delay_ps(&free) - now_ps)
        };
        shares.iter().map(at).collect()
    }

    /// The best share for the sizes as they are, by equation 13 of the LGR paper.
    pub fn best_share(&self, chain: &Chain, sizes: &[f64]) -> f64 {
        let mut shares = [0.0; 2];
        best_shares(chain, sizes, self.stage - 1, self.rc, &mut shares);
        shares[0]
    }
}
