//! How far a path's sizes are from ULE's. A model is fitted only near those.

use crate::delay::Chain;
use crate::model::Technology;
use crate::model::limits::SIZE;
use crate::solve::sizing::ule_sizes;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct SizeSpread {
    pub gates: usize,
    /// The link whose size is furthest off, and that size over ULE's.
    pub link: usize,
    pub ratio: f64,
}

impl SizeSpread {
    /// The first `drivers` links are not gates. Every gate but the first is taken as free.
    pub fn new(technology: &Technology, chain: &Chain, sizes: &[f64], drivers: usize) -> Self {
        let mut free = chain.clone();
        for (index, link) in free.links.iter_mut().enumerate() {
            let is_held = index <= drivers;
            link.min_size = if is_held { sizes[index] } else { technology.min_size.max(SIZE.least) };
            link.max_size = if is_held { sizes[index] } else { SIZE.most };
        }
        let ratios = sizes.iter().zip(ule_sizes(&free)).map(|(size, best)| size / best);
        let (link, ratio) =
            ratios.enumerate().max_by(|a, b| a.1.ln().abs().total_cmp(&b.1.ln().abs())).unwrap_or((0, 1.0));
        Self { gates: sizes.len() - drivers, link, ratio }
    }
}
