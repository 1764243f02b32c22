//! The ULE paper's own method: equation 32 at one gate after another.

use crate::delay::Chain;

/// The best size for one gate, with its neighbours as they are.
pub fn relaxed_size(chain: &Chain, sizes: &[f64], stage: usize) -> f64 {
    chain.links[stage].clamp(sizes[stage] * chain.balance(sizes, stage).best_factor())
}

/// Every gate at the first gate's size, as far as its limits allow.
pub fn flat_start(chain: &Chain) -> Vec<f64> {
    chain.links.iter().map(|link| link.clamp(chain.links[0].min_size)).collect()
}
