//! Shrinks each gate as far as its slack allows. That only speeds up its drivers, so the circuit
//! never slows.
//!
//! This is area recovery. The passes are our own, and nearest to the zero-slack algorithm of Nair,
//! Berman, Hauge and Yoffa (IEEE Trans. CAD, 1989).

use crate::delay::network::Network;

/// Early passes take only part of a gate's slack, so that the gates before it get their share.
/// Shrinking frees more slack, which the later passes take. The figures are a judgement.
const SHARES: [f64; 8] = [0.1, 0.2, 0.4, 1.0, 1.0, 1.0, 1.0, 1.0];

pub(super) fn shrink(network: &Network, sizes: &mut [f64], floor: f64) {
    let delay_ps = network.delay_ps(sizes);
    for share in SHARES {
        let taps_ps = network.tap_delays_ps(sizes);
        let arrivals_ps = network.arrivals_ps(sizes, &taps_ps);
        let mut loads_ff = network.output_ff.clone();
        let mut required_ps = vec![f64::INFINITY; network.net_count()];
        for &end in &network.ends {
            required_ps[end] = delay_ps - taps_ps[network.end_tap(end)];
        }
        for net in network.nets().rev() {
            let link = &network.links[net];
            let slack_ps = required_ps[net]
                - network.ready_ps(net, &arrivals_ps, &taps_ps)
                - link.delay_ps(sizes[net], loads_ff[net]);
            let unit_ps = link.unit_kohm * link.load_ff(loads_ff[net]);
            if slack_ps > 0.0 {
                sizes[net] = link.clamp(
                    (unit_ps / (unit_ps / sizes[net] + share * slack_ps))
                        .max(floor.min(sizes[net])),
                );
            }
            let start_ps = required_ps[net] - link.delay_ps(sizes[net], loads_ff[net]);
            for pin in network.pins_of(net) {
                required_ps[pin.net] =
                    required_ps[pin.net].min(start_ps - pin.extra_ps - taps_ps[pin.tap]);
                loads_ff[pin.net] += pin.unit_cin_ff * sizes[net];
            }
        }
    }
}
