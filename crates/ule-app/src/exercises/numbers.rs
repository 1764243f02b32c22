//! An exercise's own numbers: in its question, and varied from a seed.

use crate::editor::exercise::{Asked, Attempt, Exercise};
use crate::editor::{Document, Field, Parameter};
use ule_core::error::{Error, Result};
use ule_core::formats::number::rounded;
use ule_core::formats::units::Units;
use ule_core::model::{Design, Gate, PinnedSize, Rc, Wire};
use ule_report::analysis::Analysis;

/// None is 1, so that every number is new. There are eight, so that three random bits choose one.
const FACTORS: [f64; 8] = [0.5, 0.6, 0.75, 1.25, 1.5, 2.0, 2.5, 3.0];

const OF_A_STAGE: [&str; 5] = ["wire", "resistance", "near", "far", "branching"];

/// What a name in square brackets stands for.
fn value_called(name: &str, analysis: &Analysis, units: &Units) -> Option<String> {
    let (design, name) = (&analysis.design, name.to_ascii_lowercase());
    let field = match name.split_once(' ') {
        None if name == "cin" => return Some(units.load(design.input_ff())),
        None if name == "size" => Field::Size(0),
        None if name == "load" => Field::Load,
        Some((kind, _)) if OF_A_STAGE.contains(&kind) => Field::from_key(&name.replace(' ', "-"))?,
        _ => return None,
    };
    field.is_in(design).then(|| field.text(analysis, units))
}

/// The question, with `[load]`, `[cin]`, `[size]` and `[wire 2]` replaced by the design's values.
/// It is plain text.
pub fn question(exercise: &Exercise, analysis: &Analysis, units: &Units) -> String {
    let mut parts = exercise.question.split('[');
    let first = parts.next().unwrap_or_default().to_owned();
    let filled = |part: &str| {
        part.split_once(']')
            .and_then(|(name, rest)| Some(value_called(name, analysis, units)? + rest))
    };
    parts.fold(first, |text, part| text + &filled(part).unwrap_or_else(|| format!("[{part}")))
}

/// Refuses a name such as `[wire 9]` that the drawing has no value for. Other brackets are the
/// lecturer's own text.
pub(super) fn check_names(exercise: &Exercise, analysis: &Analysis) -> Result<()> {
    let units = Units::natural(&analysis.design.technology);
    let is_lacking = |name: &&str| {
        name.split_once(' ')
            .is_some_and(|(kind, _)| OF_A_STAGE.contains(&&*kind.to_ascii_lowercase()))
            && value_called(name, analysis, &units).is_none()
    };
    let mut names =
        exercise.question.split('[').skip(1).filter_map(|part| Some(part.split_once(']')?.0));
    names
        .find(is_lacking)
        .map_or(Ok(()), |name| Err(Error::new(format!("the drawing has no value for [{name}]"))))
}

/// The same design with another load, first size, wires and side loads. A seed always gives the
/// same one. A ring's load is its own input, and its speed does not depend on their size, so it
/// gets another technology.
pub(super) fn varied(original: &Design, seed: u32, is_ring: bool) -> Result<Design> {
    // The golden ratio spreads the seed, and the generator is Knuth's linear congruential one for
    // MMIX. Links hold seeds, so neither may change.
    let mut state = u64::from(seed).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut vary = |value: f64| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        rounded(value * FACTORS[(state >> 61) as usize], 2)
    };
    let mut design = original.clone();
    for stage in &mut design.stages {
        stage.pinned = match stage.pinned {
            pinned if stage.gate.cell().is_some() || stage.gate == Gate::Source => pinned,
            Some(PinnedSize::Size(size)) if stage.gate.is_driver() => {
                let r0_ohm = original.technology.r0_ohm;
                Some(PinnedSize::Size(r0_ohm / vary(r0_ohm / size)))
            }
            Some(PinnedSize::CinFf(cin_ff)) => Some(PinnedSize::CinFf(vary(cin_ff))),
            Some(PinnedSize::Size(size)) => Some(PinnedSize::Size(vary(size))),
            other => other,
        };
        for wire in stage.wires_mut() {
            *wire = match *wire {
                Wire::Routed { length_um, .. } => wire.with_length(vary(length_um)),
                Wire::Lumped(rc) => Wire::Lumped(Rc { r_ohm: vary(rc.r_ohm), c_ff: vary(rc.c_ff) }),
            };
        }
        for piece in stage.tree.iter_mut().flat_map(|tree| &mut tree.pieces) {
            piece.load_ff = vary(piece.load_ff);
        }
        stage.near_load_ff = vary(stage.near_load_ff);
        stage.far_load_ff = vary(stage.far_load_ff);
    }
    // If the load and the input grew alike, a textbook's efforts would stay as they were.
    let input_growth = design.input_ff() / original.input_ff();
    design.load_ff =
        if is_ring { design.input_ff() } else { rounded(vary(original.load_ff) * input_growth, 2) };
    design.switching.frequency_mhz = design.switching.frequency_mhz.map(&mut vary);
    if is_ring {
        design.technology.r0_ohm = vary(design.technology.r0_ohm);
    }
    design.validated()
}

/// The document with its exercise's next numbers, unanswered.
pub fn with_new_numbers(document: &Document) -> Result<Document> {
    let mut next = document.clone();
    let exercise = next.exercise.as_mut().ok_or_else(|| Error::new("there is no exercise"))?;
    let is_ring = exercise.asks.iter().any(|ask| ask.asked == Asked::RingFrequency);
    let (seed, original) = exercise.variation.get_or_insert_with(|| (0, document.design.clone()));
    // Two seeds may happen to give the same numbers.
    for _ in 0..FACTORS.len() {
        *seed = seed.wrapping_add(1);
        next.design = varied(original, *seed, is_ring)?.into();
        if next.design != document.design {
            break;
        }
    }
    next.view.attempt = Attempt::default();
    Ok(next)
}

/// Says which numbers count, since a question may have the first ones written into it. It is plain
/// text.
pub fn changes(exercise: &Exercise, analysis: &Analysis, units: &Units) -> Option<String> {
    /// More would not fit a sentence.
    const MOST_NAMED: usize = 4;
    let (seed, original) = exercise.variation.as_ref()?;
    let design = &analysis.design;
    let before = Analysis::new(original.clone());
    let is_given = |field: &Field| match *field {
        Field::Gate(_) => false,
        Field::Size(stage) => design.stages[stage].pinned.is_some(),
        _ => true,
    };
    let change = |field: Field| {
        let [now, was] = [analysis, &before].map(|analysis| field.text(analysis, units));
        (now != was).then(|| format!("{} is {now}, not {was}", field.name(design)))
    };
    let fields = Field::all(design).filter(is_given).filter(|field| field.is_in(original));
    let of_whole = [Parameter::Frequency, Parameter::R0].into_iter().filter_map(|parameter| {
        let [now, was] = [design, original].map(|design| {
            parameter.get(design).map(|value| units.short(parameter.quantity(), value))
        });
        (now != was).then_some(format!("{} is {}, not {}", parameter.name(), now?, was?))
    });
    let changes: Vec<_> = fields.filter_map(change).chain(of_whole).take(MOST_NAMED + 1).collect();
    Some(match changes.len() {
        1..=MOST_NAMED => format!("New numbers, set {seed}: the {}.", changes.join("; the ")),
        _ => format!("New numbers, set {seed}: take them from the drawing."),
    })
}
