//! The widths at which a network is just as strong as it should be.
//!
//! A transistor of width w has the resistance 1/w here, and a network that of its worst way from
//! the output to the rail.

use crate::model::transistors::Network;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum WidthRule {
    /// Equal widths on the longest series path, and the rest as small as the drive allows
    #[default]
    Longest,
    /// The parts of each series share its resistance equally, however many transistors they have
    Levels,
}

/// Two ways whose resistances differ by less than this share are equal: it is well above the
/// rounding of a sum of 64 terms, and far below any real difference.
const ROUNDING: f64 = 1e-12;

/// The transistors on the way of most resistance, or on the worst of those that pass `through` one
/// of them. `first` is the number of this network's first transistor.
pub(super) fn worst_way(
    network: &Network,
    first: usize,
    widths: &[f64],
    through: Option<usize>,
) -> Vec<usize> {
    let parts = network.numbered_parts(first);
    let has_it = |numbers: &std::ops::Range<usize>| {
        through.is_some_and(|transistor| numbers.contains(&transistor))
    };
    let way = |(part, numbers): (&Network, _)| {
        let through = through.filter(|_| has_it(&numbers));
        worst_way(part, numbers.start, widths, through)
    };
    match network {
        Network::Transistor(_) => vec![first],
        Network::Series(_) => parts.flat_map(way).collect(),
        Network::Parallel(_) => {
            let ways = parts.filter(|(_, numbers)| through.is_none() || has_it(numbers)).map(way);
            let worse = |worst: Vec<_>, next: Vec<_>| {
                if resistance(&next, widths) > resistance(&worst, widths) * (1.0 + ROUNDING) {
                    next
                } else {
                    worst
                }
            };
            ways.reduce(worse).unwrap_or_default()
        }
    }
}

pub(super) fn resistance(way: &[usize], widths: &[f64]) -> f64 {
    way.iter().map(|&transistor| 1.0 / widths[transistor]).sum()
}

/// Widths at which no way has more than the `allowed` resistance.
pub(super) fn usual(network: &Network, allowed: f64, rule: WidthRule) -> Vec<f64> {
    match rule {
        WidthRule::Longest => {
            filled(network, allowed, &vec![None; network.count()]).unwrap_or_default()
        }
        WidthRule::Levels => by_levels(network, allowed),
    }
}

fn by_levels(network: &Network, allowed: f64) -> Vec<f64> {
    match network {
        Network::Transistor(_) => vec![1.0 / allowed],
        Network::Series(parts) => {
            parts.iter().flat_map(|part| by_levels(part, allowed / parts.len() as f64)).collect()
        }
        Network::Parallel(parts) => {
            parts.iter().flat_map(|part| by_levels(part, allowed)).collect()
        }
    }
}

/// Fills in the widths that are not given. None if the given ones alone have too much resistance
/// for that.
///
/// All that are open take one width, the least at which every way will do. Those on a way that is
/// then at its limit keep it, and the rest go round again. The method is our own; it is nearest to
/// water-filling.
pub(super) fn filled(network: &Network, allowed: f64, given: &[Option<f64>]) -> Option<Vec<f64>> {
    let mut settled = given.to_vec();
    let mut width = 1.0 / allowed;
    loop {
        let widths: Vec<_> = settled.iter().map(|known| known.unwrap_or(width)).collect();
        let open = (0..widths.len()).filter(|&transistor| settled[transistor].is_none());
        let ways: Vec<_> = open
            .map(|transistor| (transistor, worst_way(network, 0, &widths, Some(transistor))))
            .collect();
        let worst = ways
            .iter()
            .map(|(_, way)| way)
            .max_by(|a, b| resistance(a, &widths).total_cmp(&resistance(b, &widths)));
        let Some(worst) = worst else { return Some(widths) };
        let most = resistance(worst, &widths);
        if most > allowed * (1.0 + ROUNDING) {
            let (open, fixed): (Vec<_>, Vec<_>) =
                worst.iter().partition(|&&transistor| settled[transistor].is_none());
            let left = Some(allowed - resistance(&fixed, &widths))
                .filter(|&left| left > 1e-9 * allowed)?;
            width = open.len() as f64 / left;
            continue;
        }
        for (transistor, _) in
            ways.iter().filter(|(_, way)| resistance(way, &widths) >= most * (1.0 - ROUNDING))
        {
            settled[*transistor] = Some(width);
        }
        width = 1.0 / allowed;
    }
}
