//! A proven lower bound on a circuit's delay.
//!
//! A unit of flow over the paths weighs each gate's delay, and the weighted sum is a mean of path delays: never more
//! than the longest. Its least value over all sizes is thus a bound, but sizes are only ever near that least value.
//! So each term t·e^v, with v a change of log sizes, is replaced by the tangent s·t·(1 + v − ln s), which lies below
//! it for any s > 0. Going from the outputs back, s is chosen for the terms that grow with each gate so that its v
//! cancels, or can only add. What is left is a constant below the sum at any sizes.

use crate::delay::network::Network;

/// `weighted_ps` is the weighted sum at `sizes`, and `loads_ff` are the nets' loads there.
pub(super) fn lower_bound_ps(
    network: &Network,
    flows: &[f64],
    sizes: &[f64],
    loads_ff: &[f64],
    weighted_ps: f64,
) -> f64 {
    let (mut scaled_ff, mut bound_ps) = (loads_ff.to_vec(), weighted_ps);
    for net in (0..network.len()).rev().filter(|&net| network.links[net].is_free()) {
        let (link, size) = (&network.links[net], sizes[net]);
        let upstream = |pin: &crate::delay::network::Pin| {
            let driver = &network.links[pin.net];
            flows[pin.net] * (driver.unit_kohm / sizes[pin.net] + driver.wire_kohm) * driver.branching * pin.unit_cin_ff
        };
        let rising_ps = size * network.pins_of(net).iter().map(upstream).sum::<f64>();
        let falling_ps = flows[net] * link.unit_kohm / size * link.load_ff(scaled_ff[net].max(0.0));
        if (size <= link.min_size && rising_ps >= falling_ps) || (size >= link.max_size && rising_ps <= falling_ps) {
            continue;
        }
        if rising_ps == 0.0 {
            bound_ps -= falling_ps * (link.max_size / size).ln();
            continue;
        }
        let scale = falling_ps / rising_ps;
        bound_ps += falling_ps * (1.0 - scale.max(f64::MIN_POSITIVE).ln()) - rising_ps;
        network.pins_of(net).iter().for_each(|pin| scaled_ff[pin.net] += (scale - 1.0) * pin.unit_cin_ff * size);
    }
    bound_ps
}
