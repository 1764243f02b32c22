//! Seeded random paths to fit to: near their best sizes, with wires from none to very long.
//!
//! Every range and chance here is a judgement of what designs are like. A wider one makes the fit
//! hold further and miss by more. Changing any, or the order of the draws, changes every fit.

use fastrand::Rng;
use ule_core::model::{Design, Fit, Gate, PinnedSize, Rc, Stage, Technology, Topology, Wire};

/// Any would do. It is fixed so that a calibration can be repeated.
const SEED: u64 = 2001;

/// Enough for inner stages, which see a real edge and drive a real gate, and still quick to
/// simulate. `ule-report` warns of a path that is shorter, or further from ULE's sizes.
const STAGES: std::ops::RangeInclusive<u8> = 3..=7;
const SIZE_OVER_BEST: Range = (0.4, 2.5);
const FIRST_SIZE: Range = (1.0, 64.0);
/// One path in this many is `LIGHT`.
const LIGHT_EVERY: usize = 3;
/// That a stage is drawn only from the gates that are used most, so that those are fitted best.
const COMMON_GATE_CHANCE: f64 = 0.4;
/// A wire's least capacitance, as a share of the most. On a logarithmic scale few wires would be
/// long, so some are drawn from the top decade alone.
const SHORTEST_WIRE: f64 = 2e-4;
const SHORTEST_LONG_WIRE: f64 = 0.1;
const LONG_WIRE_CHANCE: f64 = 0.2;
/// A wire's R/R0 over its C/C0, on a thin layer and on a thick one.
const THIN_WIRE: Range = (2e-4, 6e-4);
const THICK_WIRE: Range = (5e-6, 1e-4);
const THICK_WIRE_CHANCE: f64 = 0.3;
/// In C0, at either end of the wire.
const SIDE_LOAD: Range = (2.0, 200.0);
const SIDE_LOAD_CHANCE: f64 = 0.1;

/// The least and the most.
type Range = (f64, f64);

/// In τ, or in C0.
struct Ranges {
    input_slew: Range,
    load: Range,
    most_wire: f64,
}

const USUAL: Ranges = Ranges { input_slew: (1.5, 60.0), load: (2.0, 300.0), most_wire: 1000.0 };
/// Gates that drive little but themselves. A slow process has many, since its wires and loads count
/// for less.
const LIGHT: Ranges = Ranges { input_slew: (0.5, 8.0), load: (0.5, 30.0), most_wire: 100.0 };

/// Wires are in units of R0 and C0, so that the paths cover the same range in τ in any process.
pub(super) fn random_paths(technology: &Technology, fit: &Fit, count: usize) -> Vec<Design> {
    let mut random = Rng::with_seed(SEED);
    let ranges =
        |index: usize| if (index + 1).is_multiple_of(LIGHT_EVERY) { &LIGHT } else { &USUAL };
    (0..count).map(|index| random_path(technology, fit, ranges(index), &mut random)).collect()
}

fn random_path(technology: &Technology, fit: &Fit, ranges: &Ranges, random: &mut Rng) -> Design {
    let mut stages: Vec<_> =
        (0..random.u8(STAGES)).map(|_| random_stage(technology, fit, ranges, random)).collect();
    stages[0].pinned = Some(PinnedSize::Size(spread(random, FIRST_SIZE)));
    let input_slew_ps = Some(technology.tau_ps() * spread(random, ranges.input_slew));
    let load_ff = technology.c0_ff * spread(random, ranges.load);
    let design = Design { input_slew_ps, ..Design::new(technology.clone(), stages, load_ff) };
    let sizes: Vec<_> = design
        .size()
        .ule
        .sizes()
        .iter()
        .map(|size| size * spread(random, SIZE_OVER_BEST))
        .collect();
    design.pinned_at(&sizes, PinnedSize::Size)
}

/// Uniform on a logarithmic scale.
fn spread(random: &mut Rng, (least, most): Range) -> f64 {
    least * (most / least).powf(random.f64())
}

fn random_stage(technology: &Technology, fit: &Fit, ranges: &Ranges, random: &mut Rng) -> Stage {
    let is_common = |gate: Topology, pin: u8| {
        pin == 1 && matches!(gate, Topology::Inv | Topology::Nand(2..=3) | Topology::Nor(2..=3))
    };
    let only_common = random.f64() < COMMON_GATE_CHANCE;
    let choices: Vec<_> =
        fit.gates.iter().filter(|gate| !only_common || is_common(gate.gate, gate.pin)).collect();
    let gate = choices[random.u32(..choices.len() as u32) as usize];
    let shortest = ranges.most_wire
        * if random.f64() < LONG_WIRE_CHANCE { SHORTEST_LONG_WIRE } else { SHORTEST_WIRE };
    let is_thick = random.f64() < THICK_WIRE_CHANCE;
    let c_in_c0 = spread(random, (shortest, ranges.most_wire));
    let r_in_r0 = c_in_c0 * spread(random, if is_thick { THICK_WIRE } else { THIN_WIRE });
    let wire = Some(Wire::Lumped(Rc {
        r_ohm: r_in_r0 * technology.r0_ohm,
        c_ff: c_in_c0 * technology.c0_ff,
    }));
    let mut side_load = || {
        if random.f64() < SIDE_LOAD_CHANCE {
            technology.c0_ff * spread(random, SIDE_LOAD)
        } else {
            0.0
        }
    };
    Stage {
        pin: gate.pin - 1,
        wire,
        near_load_ff: side_load(),
        far_load_ff: side_load(),
        ..Stage::new(Gate::Standard(gate.gate))
    }
}
