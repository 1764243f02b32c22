//! Seeded random paths to fit to: near their best sizes, with wires from none to very long.

use fastrand::Rng;
use ule_core::model::{Design, Fit, Gate, PinnedSize, Rc, Stage, Technology, Topology, Wire};

const SEED: u64 = 2001;

/// The least and the most of each quantity: in τ, or in C0.
struct Ranges {
    input_slew: (f64, f64),
    load: (f64, f64),
    most_wire: f64,
}

const USUAL: Ranges = Ranges { input_slew: (1.5, 60.0), load: (2.0, 300.0), most_wire: 1000.0 };
/// Gates that drive little but themselves. A slow process has many, since its wires and loads count
/// for less.
const LIGHT: Ranges = Ranges { input_slew: (0.5, 8.0), load: (0.5, 30.0), most_wire: 100.0 };

/// Wires are in units of R0 and C0, so that the paths cover the same range in τ in any process.
pub(super) fn random_paths(technology: &Technology, fit: &Fit, count: usize) -> Vec<Design> {
    let mut random = Rng::with_seed(SEED);
    let ranges = |index: usize| if index % 3 == 2 { &LIGHT } else { &USUAL };
    (0..count).map(|index| random_path(technology, fit, ranges(index), &mut random)).collect()
}

fn random_path(technology: &Technology, fit: &Fit, ranges: &Ranges, random: &mut Rng) -> Design {
    let mut stages: Vec<_> =
        (0..random.u8(3..=7)).map(|_| random_stage(technology, fit, ranges, random)).collect();
    stages[0].pinned = Some(PinnedSize::Size(spread(random, 1.0, 64.0)));
    let input_slew_ps =
        Some(technology.tau_ps() * spread(random, ranges.input_slew.0, ranges.input_slew.1));
    let load_ff = technology.c0_ff * spread(random, ranges.load.0, ranges.load.1);
    let design = Design { input_slew_ps, ..Design::new(technology.clone(), stages, load_ff) };
    let sizes: Vec<_> =
        design.size().ule.sizes().iter().map(|size| size * spread(random, 0.4, 2.5)).collect();
    design.pinned_at(&sizes, PinnedSize::Size)
}

/// Uniform on a logarithmic scale.
fn spread(random: &mut Rng, least: f64, most: f64) -> f64 {
    least * (most / least).powf(random.f64())
}

fn random_stage(technology: &Technology, fit: &Fit, ranges: &Ranges, random: &mut Rng) -> Stage {
    // The gates that are used most are drawn more often.
    let is_common = |gate: Topology, pin: u8| {
        pin == 1 && matches!(gate, Topology::Inv | Topology::Nand(2..=3) | Topology::Nor(2..=3))
    };
    let only_common = random.f64() < 0.4;
    let choices: Vec<_> =
        fit.gates.iter().filter(|gate| !only_common || is_common(gate.gate, gate.pin)).collect();
    let gate = choices[random.u32(..choices.len() as u32) as usize];
    let shortest = ranges.most_wire * if random.f64() < 0.2 { 0.1 } else { 2e-4 };
    let is_thick = random.f64() < 0.3;
    let c_in_c0 = spread(random, shortest, ranges.most_wire);
    let r_in_r0 =
        c_in_c0 * if is_thick { spread(random, 5e-6, 1e-4) } else { spread(random, 2e-4, 6e-4) };
    let wire = Some(Wire::Lumped(Rc {
        r_ohm: r_in_r0 * technology.r0_ohm,
        c_ff: c_in_c0 * technology.c0_ff,
    }));
    let mut side_load =
        || if random.f64() < 0.1 { technology.c0_ff * spread(random, 2.0, 200.0) } else { 0.0 };
    Stage {
        pin: gate.pin - 1,
        wire,
        near_load_ff: side_load(),
        far_load_ff: side_load(),
        ..Stage::new(Gate::Standard(gate.gate))
    }
}
