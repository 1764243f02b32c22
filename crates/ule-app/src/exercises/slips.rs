//! Common slips. Each is the right answer to a slightly different question, so it is found by
//! asking that one.

use crate::editor::exercise::{Ask, Asked};
use ule_core::formats::number::percent;
use ule_core::formats::units::Units;
use ule_core::model::{Design, Effort, Gate, PinnedSize, Rc, Stage, Technology, Wire};
use ule_core::solve::StageCount;
use ule_report::analysis::Analysis;
use ule_report::efforts::PathEfforts;

type Misreading = fn(&mut Stage, &Technology);

/// How each stage was misread, and the hint for it in rich text.
const MISREADINGS: [(Misreading, &str); 7] = [
    (
        |stage, technology| set_effort(stage, technology, |effort| Effort { p: 0.0, ..effort }),
        "That is what the effort alone gives. Have you added each gate’s parasitic delay p?",
    ),
    (
        |stage, _| stage.branching = 1.0,
        "That leaves out the branching. A gate with branching b drives b times the next C_{in}.",
    ),
    (
        |stage, technology| set_effort(stage, technology, |effort| Effort { g: 1.0, ..effort }),
        "That takes every gate for an inverter. Have you counted each gate’s logical effort g?",
    ),
    (
        |stage, _| {
            *stage = Stage {
                wire: None,
                tree: None,
                near_load_ff: 0.0,
                far_load_ff: 0.0,
                ..stage.clone()
            }
        },
        "That is what the gates alone give. The wires and side loads count too.",
    ),
    (
        |stage, technology| {
            for wire in stage.wires_mut() {
                *wire = Wire::Lumped(Rc { r_ohm: 0.0, ..technology.wire_rc(Some(*wire)) });
            }
        },
        "That counts the wire’s capacitance, but not its resistance.",
    ),
    (
        |stage, technology| {
            let mut tree = stage.wire_tree();
            for piece in &mut tree.pieces {
                let wire = technology.wire_rc(Some(piece.wire));
                piece.load_ff += wire.c_ff;
                piece.wire = Wire::Lumped(Rc { c_ff: 0.0, ..wire });
            }
            stage.set_wire_tree(tree);
        },
        "A wire’s resistance charges only half of the wire’s own capacitance.",
    ),
    (
        |stage, _| {
            let mut tree = stage.wire_tree();
            let trunk: Vec<_> = tree.way_back(tree.next()).collect();
            for piece in (0..tree.pieces.len()).filter(|piece| !trunk.contains(piece)) {
                tree.pieces[piece].wire = Wire::Lumped(Rc::default());
                tree.pieces[piece].load_ff = 0.0;
            }
            stage.set_wire_tree(tree);
        },
        "That leaves out the side branches. Their resistance is off the way, but their capacitance is charged too.",
    ),
];

/// A gate whose size is given keeps its Cin.
fn set_effort(stage: &mut Stage, technology: &Technology, change: fn(Effort) -> Effort) {
    stage.pinned = stage
        .pinned_size(technology)
        .map(|size| PinnedSize::CinFf(size * stage.unit_cin_ff(technology)));
    stage.gate = Gate::Custom {
        name: String::new(),
        effort: change(technology.input(&stage.gate, stage.pin).0),
    };
    stage.pin = 0;
    stage.side_probabilities.clear();
}

fn misread(design: &Design, misreading: Misreading) -> Option<Analysis> {
    let mut design = design.clone();
    for stage in &mut design.stages {
        misreading(stage, &design.technology);
    }
    design.validated().ok().map(Analysis::new)
}

/// What each slip would give, as [`Ask::value`] does, with its hint.
pub(super) fn slips(ask: Ask, analysis: &Analysis, units: &Units) -> Vec<(f64, &'static str)> {
    let other = |asked: Asked| Ask { asked, ..ask }.value(analysis);
    let efforts = PathEfforts::new(analysis);
    let path_effort = efforts.log_path_effort().exp();
    let stages = analysis.stage_count() as f64;
    let capacitance = units.capacitance();
    let mixed_up = match ask.asked {
        Asked::Cin => vec![(
            other(Asked::Size).map(|size| size * capacitance.scale),
            "That is the size x. The input capacitance is g times as much: C_{in} = g·x·C₀.",
        )],
        Asked::Size => vec![(
            other(Asked::Cin).map(|cin_ff| capacitance.of(cin_ff)),
            "That is the input capacitance. The size is x = C_{in}/(g·C₀).",
        )],
        Asked::ElectricalEffort => {
            vec![(
                Some((-efforts.log_h).exp()),
                "That is upside down. H is the load over the input.",
            )]
        }
        Asked::PathLogicalEffort => {
            vec![(
                Some(efforts.terms.iter().map(|terms| terms.g).sum()),
                "Logical efforts multiply; they do not add.",
            )]
        }
        Asked::StageEffort => {
            vec![
                (Some(path_effort), "That is the whole path’s effort F. The stages share it."),
                (
                    Some(path_effort / stages),
                    "Efforts multiply, so take the Nth root of F; do not divide it by N.",
                ),
            ]
        }
        Asked::Delay => {
            vec![(
                other(Asked::LeDelay),
                "That is the delay at LE’s sizes. Sizing for the wires does better.",
            )]
        }
        Asked::BestStages => vec![(
            Some(efforts.log_path_effort().round()),
            "That is ln F, which is best only if inverters have no parasitic delay.",
        )],
        Asked::BestDelay => vec![(
            other(Asked::BestStages)
                .zip(other(Asked::BestStageEffort))
                .map(|(count, effort)| count * effort * units.tau_ps),
            MISREADINGS[0].1,
        )],
        Asked::RisingEffort => {
            vec![(other(Asked::FallingEffort), "That is for the falling output.")]
        }
        Asked::FallingEffort => {
            vec![(other(Asked::RisingEffort), "That is for the rising output.")]
        }
        Asked::HalfwayDelay => vec![(
            other(Asked::StageDelay),
            "That is Elmore’s delay, which is longer than the time to half of the swing.",
        )],
        Asked::RingFrequency => vec![(
            other(Asked::RingFrequency).map(|mhz| 2.0 * mhz),
            "One trip round the ring is only half of a period.",
        )],
        Asked::Activity | Asked::Power => [2.0, 0.5]
            .map(|factor| {
                (
                    other(ask.asked).map(|right| factor * right),
                    "That is off by a factor of two. Check whether α counts rises, or both edges.",
                )
            })
            .to_vec(),
        Asked::PmosWidth => vec![(other(Asked::NmosWidth), "That is the NMOS’s width.")],
        Asked::NmosWidth => vec![(other(Asked::PmosWidth), "That is the PMOS’s width.")],
        _ => Vec::new(),
    };
    let misread = MISREADINGS.map(|(misreading, hint)| {
        (misread(&analysis.design, misreading).and_then(|analysis| ask.value(&analysis)), hint)
    });
    mixed_up.into_iter().chain(misread).filter_map(|(value, hint)| Some((value?, hint))).collect()
}

/// For a number of stages that is all but as fast as the best, which shows no slip at all.
pub(super) fn near_tie(ask: Ask, typed: f64, analysis: &Analysis) -> Option<String> {
    /// A judgement. With more, a count that comes of a slip would be called nearly right.
    const NEAR: f64 = 0.015;
    let counts = if ask.asked == Asked::BestStages { analysis.stage_counts() } else { Vec::new() };
    let chosen = counts.iter().find(|count| count.stages() as f64 == typed)?;
    let excess = chosen.delay_ps / StageCount::best(&counts)?.delay_ps - 1.0;
    (excess < NEAR).then(|| {
        format!(
            "Nearly: that is only {} slower than the best. Compare N·f + P on either side of it.",
            percent(excess)
        )
    })
}
