//! Section 4 of the LGR paper: what it costs in wire to spread a block's gates along the way to its
//! far side.
//!
//! Each logic level is a cluster. The first stays at the inputs, and after each cluster comes a
//! segment of the block's length, unless that cluster has been merged with the next. The segments
//! that are left are equal.

use crate::delay::network::Network;
use crate::model::Rc;

/// Each net's logic level: 0 for a driver with no pins.
pub fn levels(network: &Network) -> Vec<usize> {
    let mut levels = vec![0; network.net_count()];
    for net in network.nets() {
        levels[net] = network.pins_of(net).iter().map(|pin| levels[pin.net] + 1).max().unwrap_or(0);
    }
    levels
}

pub struct Clusters {
    /// The segments that each net crosses.
    spans: Vec<std::ops::Range<usize>>,
    /// The wires in the segment after each cluster.
    pub counts: Vec<usize>,
}

impl Clusters {
    pub fn new(network: &Network) -> Self {
        let levels = levels(network);
        let depth = levels.iter().copied().max().unwrap_or(0).max(1);
        let mut spans: Vec<_> = levels
            .iter()
            .map(|level| level.saturating_sub(1))
            .map(|cluster| cluster..cluster)
            .collect();
        for net in network.nets() {
            for pin in network.pins_of(net) {
                spans[pin.net].end = spans[pin.net].end.max(levels[net] - 1);
            }
        }
        for &end in &network.ends {
            spans[end].end = depth;
        }
        let mut changes = vec![0isize; depth + 1];
        for span in &spans {
            changes[span.start] += 1;
            changes[span.end] -= 1;
        }
        let counts = changes[..depth].iter().scan(0, |count, change| {
            *count += change;
            Some(*count as usize)
        });
        Self { counts: counts.collect(), spans }
    }

    /// The network with each net's wire longer by the segments that it crosses. `block` is one wire
    /// across it all.
    pub fn wired(&self, network: &Network, segments: &[usize], block: Rc) -> Network {
        let mut wired = network.clone();
        for (link, span) in wired.links.iter_mut().zip(&self.spans) {
            let crossed = segments.partition_point(|&segment| segment < span.end)
                - segments.partition_point(|&segment| segment < span.start);
            let share = crossed as f64 / segments.len() as f64;
            link.wire_kohm += share * block.r_ohm / 1000.0;
            link.wire_ff += share * block.c_ff;
        }
        wired
    }
}

/// The segments that are left once no cluster has a Δ beyond ±β, where Δ is the wires on its right
/// less those on its left. The cluster with the greatest |Δ| goes first, and moves towards its side
/// with more wires, closing that segment.
pub fn merged(counts: &[usize], beta: usize) -> Vec<usize> {
    let mut segments: Vec<_> = (0..counts.len()).collect();
    loop {
        let sides = (1..segments.len())
            .map(|right| (counts[segments[right - 1]], counts[segments[right]], right));
        match sides
            .rev()
            .max_by_key(|(left, right, _)| left.abs_diff(*right))
            .filter(|(left, right, _)| left.abs_diff(*right) > beta)
        {
            Some((left, right, at)) => segments.remove(if right > left { at } else { at - 1 }),
            None => return segments,
        };
    }
}

/// In lengths of the block.
pub fn total_wire(counts: &[usize], segments: &[usize]) -> f64 {
    segments.iter().map(|&segment| counts[segment]).sum::<usize>() as f64 / segments.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::assert_close;

    #[test]
    fn the_papers_decoder_falls_from_8_lengths_to_5_67() {
        let counts = [4, 5, 8];
        assert_eq!(total_wire(&counts, &[2]), 8.0);
        assert_close(total_wire(&counts, &merged(&counts, 3)), 5.67, 1e-3);
    }

    #[test]
    fn a_cluster_moves_towards_its_side_with_more_wires() {
        assert_eq!(
            [3, 2, 0].map(|beta| merged(&[4, 5, 8], beta)),
            [vec![0, 1, 2], vec![0, 1], vec![0]]
        );
        assert_eq!(merged(&[6, 3, 1], 1), [2]);
        assert_eq!(merged(&[3, 7, 3, 5], 0), [0, 2]);
    }
}
