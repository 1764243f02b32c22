//! A circuit's delay with its clusters spread along a block, for a sweep of β.

use crate::circuit::freed;
use crate::ending;
use ule_core::delay::Network;
use ule_core::error::{Error, Result};
use ule_core::formats::number::percent;
use ule_core::model::freedom::Freedom;
use ule_core::model::limits::POSITIVE;
use ule_core::model::{Circuit, Wire};
use ule_core::solve::Ending;
use ule_core::solve::circuit::{Clusters, lagrangian, merged, total_wire};
use ule_core::warning::Warning;

/// Each is a whole sizing. A judgement: enough points for a curve.
const MOST_BETAS: usize = 12;
/// Merging takes time as the square of this. No real block has so many levels of logic.
const MOST_CLUSTERS: usize = 5000;
/// Ten times the usual gap, since a dozen layouts are sized and only their trend is wanted.
const TOLERANCE: f64 = 5e-3;

/// One way to lay a block's clusters along its length.
pub struct Spread {
    /// None has every gate at the inputs.
    pub beta: Option<usize>,
    pub segments: usize,
    /// In lengths of the block.
    pub wire: f64,
    /// With the best sizes for it.
    pub delay_ps: f64,
    /// Of the search for those sizes.
    pub ending: Ending,
}

/// How far the layouts' delays can be compared.
pub fn precision_note() -> String {
    format!(
        "Each layout is sized to within {} of its least delay, so a smaller difference between two means nothing.",
        percent(TOLERANCE)
    )
}

/// For the layout that ended furthest from its bound, if any missed the tolerance.
pub fn unfinished(spreads: &[Spread]) -> Option<Warning> {
    let endings = spreads.iter().map(|spread| spread.ending);
    let worst = endings.max_by(|a, b| a.residual.total_cmp(&b.residual))?;
    ending::warning(worst, "The sizing of a layout", "between its delay and its bound")
}

/// The wires after each cluster, and a sweep of β for a block of this length on the first layer.
pub fn spreads(
    circuit: &Circuit,
    length_um: f64,
    progress: &dyn Fn(f64),
) -> Result<(Vec<usize>, Vec<Spread>)> {
    POSITIVE.check("the block's length", length_um)?;
    let network = Network::new(&freed(circuit, Freedom::default()));
    let start = circuit.sizes();
    let clusters = Clusters::new(&network);
    let counts = &clusters.counts;
    if circuit.technology.layers.is_empty() || counts.len() > MOST_CLUSTERS {
        return Err(Error::new(
            "spreading needs a technology with wire layers, and at most 5,000 levels of logic",
        ));
    }
    let block = circuit.technology.wire_rc(Some(Wire::routed(length_um, 0)));
    let greatest = counts.windows(2).map(|pair| pair[0].abs_diff(pair[1])).max().unwrap_or(0);
    let betas = (0..MOST_BETAS).map(|step| {
        ((greatest + 1) as f64).powf(step as f64 / (MOST_BETAS - 1) as f64).round() as usize - 1
    });
    let mut layouts: Vec<_> = betas.map(|beta| (Some(beta), merged(counts, beta))).collect();
    layouts.dedup_by(|a, b| a.1 == b.1);
    layouts.insert(0, (None, vec![counts.len() - 1]));
    let spread = |(index, (beta, segments)): (usize, &(Option<usize>, Vec<usize>))| {
        progress(index as f64 / layouts.len() as f64);
        let wired = clusters.wired(&network, segments, block);
        let optimum = lagrangian::optimum(&wired, &start, TOLERANCE, &mut |_| {});
        Spread {
            beta: *beta,
            segments: segments.len(),
            wire: total_wire(counts, segments),
            delay_ps: optimum.result.delay_ps,
            ending: optimum.ending,
        }
    };
    Ok((counts.clone(), layouts.iter().enumerate().map(spread).collect()))
}
