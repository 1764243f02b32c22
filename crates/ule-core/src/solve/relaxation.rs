//! The ULE sizing equation, and the ULE paper's own method: that equation at one gate after
//! another.

use crate::delay::Chain;

/// The sizing equation: the best size for one gate, within its limits, with its neighbours as they
/// are.
///
/// ```text
/// x = √( R0·(near + Cw + C_end) / ((R_prev + Rw_prev)·b_prev·g·C0) )
/// ```
///
/// The numerator is the unit inverter's resistance times this gate's load: its side load `near` the
/// gate, its wire, and all that is at the wire's end. The denominator is the resistance of the gate
/// and the wire before, times the input capacitance at size 1 of the b copies of this gate.
///
/// This is equation 32 of Morgenshtein et al., "Unified Logical Effort" (2010), written for the
/// size and with branching. The time that the stage before spends charging this gate, D_C, rises as
/// x. The time that this gate spends on its load, D_R, falls as 1/x. Their sum is least where they
/// are equal (equation 33), so from any size x the best one is x·√(D_R/D_C). See "The best size" in
/// `docs/model.md`.
pub fn relaxed_size(chain: &Chain, sizes: &[f64], stage: usize) -> f64 {
    chain.links[stage].clamp(sizes[stage] * chain.balance(sizes, stage).best_factor())
}

/// Every gate at the first gate's size, as far as its limits allow.
pub fn flat_start(chain: &Chain) -> Vec<f64> {
    chain.links.iter().map(|link| link.clamp(chain.links[0].min_size)).collect()
}
