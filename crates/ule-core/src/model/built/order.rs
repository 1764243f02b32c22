//! The order of the parts in each stack. The first is next to the output.

use super::widths;
use super::widths::WidthRule;
use crate::model::transistors::Network;
use std::ops::Range;

/// With the part of each series that puts least width on the output first.
pub(super) fn for_least_p(network: &Network) -> Network {
    ordered(network, 0, &widths::usual(network, 1.0, WidthRule::Longest)).0
}

/// Gives the width that it then has at its top, too.
fn ordered(network: &Network, first: usize, widths: &[f64]) -> (Network, f64) {
    let (mut parts, tops): (Vec<_>, Vec<_>) = network
        .numbered_parts(first)
        .map(|(part, numbers)| ordered(part, numbers.start, widths))
        .unzip();
    match network {
        Network::Transistor(_) => (network.clone(), widths[first]),
        Network::Parallel(_) => (Network::Parallel(parts), tops.iter().sum()),
        Network::Series(_) => {
            let least = (0..tops.len())
                .reduce(|least, next| if tops[next] < tops[least] - 1e-9 { next } else { least });
            let least = least.unwrap_or(0);
            parts[..=least].rotate_right(1);
            (Network::Series(parts), tops[least])
        }
    }
}

/// Exchanges the smallest group around a transistor that has a part above it with that part.
/// Gives the numbers of the transistors of both, and how far to the left they have been rotated.
pub(super) fn raise(network: &mut Network, transistor: usize) -> Option<(Range<usize>, usize)> {
    let numbers: Vec<_> = network.numbered_parts(0).map(|(_, numbers)| numbers).collect();
    let place = numbers.iter().position(|of_part| of_part.contains(&transistor))?;
    let first = numbers[place].start;
    let is_series = matches!(network, Network::Series(_));
    let (Network::Series(parts) | Network::Parallel(parts)) = network else { return None };
    if let Some((moved, by)) = raise(&mut parts[place], transistor - first) {
        return Some((moved.start + first..moved.end + first, by));
    }
    let above = place.checked_sub(1).filter(|_| is_series)?;
    parts.swap(above, place);
    Some((numbers[above].start..numbers[place].end, numbers[above].len()))
}
