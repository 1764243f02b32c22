//! When a network conducts, for all levels of its inputs. In a row's number, bit k is the level of
//! input k.

use crate::model::transistors::{Control, Network};

/// Sixty-four rows fit in a word. These are the levels of the first six inputs in each of them.
const IN_A_WORD: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

fn all_if(is_set: bool) -> u64 {
    if is_set { u64::MAX } else { 0 }
}

/// The rows in which a network of NMOS conducts. `held` keeps one input at a level.
fn words(network: &Network, inputs: usize, held: Option<(u8, bool)>) -> impl Iterator<Item = u64> {
    (0..1usize << inputs.saturating_sub(IN_A_WORD.len())).map(move |word| {
        network.conducts_in(&|Control { input, is_complement }| {
            let levels = match (held, IN_A_WORD.get(usize::from(input))) {
                (Some((held_input, level)), _) if held_input == input => all_if(level),
                (_, Some(&levels)) => levels,
                _ => all_if(word >> (usize::from(input) - IN_A_WORD.len()) & 1 == 1),
            };
            levels ^ all_if(is_complement)
        })
    })
}

/// A row in which one conducts and the other does not.
pub(crate) fn first_difference(one: &Network, other: &Network, inputs: usize) -> Option<usize> {
    let differences = words(one, inputs, None).zip(words(other, inputs, None)).map(|(a, b)| a ^ b);
    differences
        .enumerate()
        .find(|(_, bits)| *bits != 0)
        .map(|(word, bits)| 64 * word + bits.trailing_zeros() as usize)
}

/// Whether raising an input can ever turn the network on, or with `is_on` false, ever turn it off.
pub(crate) fn can_turn(network: &Network, inputs: usize, input: u8, is_on: bool) -> bool {
    let [low, high] = [false, true].map(|level| words(network, inputs, Some((input, level))));
    low.zip(high).any(|(low, high)| if is_on { high & !low != 0 } else { low & !high != 0 })
}

/// For a network that no input can turn off: the sum of products with no complement that does the
/// same.
pub(crate) fn without_complements(network: &Network, inputs: usize) -> Network {
    let table: Vec<_> = words(network, inputs, None).collect();
    let conducts = |row: usize| table[row / 64] >> (row % 64) & 1 == 1;
    let high_in = |row: usize| (0..inputs as u8).filter(move |input| row >> input & 1 == 1);
    let is_least =
        |&row: &usize| conducts(row) && high_in(row).all(|input| !conducts(row ^ 1 << input));
    let product = |row: usize| Network::Series(high_in(row).map(Network::input).collect());
    Network::Parallel((0..1 << inputs).filter(is_least).map(product).collect()).simplified()
}
