//! An exercise's own numbers: in its question, and varied from a seed.

use crate::analysis::Analysis;
use crate::editor::exercise::{Attempt, Exercise};
use crate::editor::{Document, Field};
use crate::error::{Error, Result};
use crate::formats::number::{effort, rounded, short};
use crate::formats::rich::literal;
use crate::formats::units::{Quantity, UnitSystem, Units};
use crate::model::{Design, PinnedSize, Rc, Wire};

/// None is 1, so that every number is new.
const FACTORS: [f64; 8] = [0.5, 0.6, 0.75, 1.25, 1.5, 2.0, 2.5, 3.0];

/// The question, with `[load]`, `[cin]`, `[size]` and `[wire 2]` replaced by the design's values. It is plain text.
pub(crate) fn question(exercise: &Exercise, analysis: &Analysis, units: &Units) -> String {
    let design = &analysis.design;
    let value = |name: &str| {
        let field = match name.split_once(' ') {
            None if name == "cin" => return Some(units.load(design.input_ff())),
            None if name == "size" => Field::Size(0),
            None if name == "load" => Field::Load,
            Some(("wire" | "resistance" | "near" | "far" | "branching", _)) => {
                Field::from_key(&name.replace(' ', "-"))?
            }
            _ => return None,
        };
        field.is_in(design).then(|| field.text(analysis, units))
    };
    let mut parts = exercise.question.split('[');
    let first = parts.next().unwrap_or_default().to_owned();
    let filled = |part: &str| part.split_once(']').and_then(|(name, rest)| Some(value(name)? + rest));
    parts.fold(first, |text, part| text + &filled(part).unwrap_or_else(|| format!("[{part}")))
}

/// The same design with another load, first size, wires and side loads. A seed always gives the same one.
pub(super) fn varied(original: &Design, seed: u32) -> Result<Design> {
    let mut state = u64::from(seed).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut vary = |value: f64| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        rounded(value * FACTORS[(state >> 61) as usize], 2)
    };
    let mut design = original.clone();
    for stage in &mut design.stages {
        stage.pinned = match stage.pinned {
            pinned if stage.gate.cell().is_some() => pinned,
            Some(PinnedSize::Size(size)) if stage.gate.is_driver() => {
                let r0_ohm = original.technology.r0_ohm;
                Some(PinnedSize::Size(r0_ohm / vary(r0_ohm / size)))
            }
            Some(PinnedSize::CinFf(cin_ff)) => Some(PinnedSize::CinFf(vary(cin_ff))),
            Some(PinnedSize::Size(size)) => Some(PinnedSize::Size(vary(size))),
            other => other,
        };
        stage.wire = stage.wire.map(|wire| match wire {
            Wire::Routed { length_um, layer } => Wire::Routed { length_um: vary(length_um), layer },
            Wire::Lumped(rc) => Wire::Lumped(Rc { r_ohm: vary(rc.r_ohm), c_ff: vary(rc.c_ff) }),
        });
        stage.near_load_ff = vary(stage.near_load_ff);
        stage.far_load_ff = vary(stage.far_load_ff);
    }
    // If the load and the input grew alike, a textbook's efforts would stay as they were.
    let input_growth = design.input_ff() / original.input_ff();
    design.load_ff = rounded(vary(original.load_ff) * input_growth, 2);
    design.validated()
}

/// The document with its exercise's next numbers, unanswered.
pub(crate) fn with_new_numbers(document: &Document) -> Result<Document> {
    let mut next = document.clone();
    let exercise = next.exercise.as_mut().ok_or_else(|| Error::new("there is no exercise"))?;
    let (seed, original) = exercise.variation.get_or_insert_with(|| (0, document.design.clone()));
    // Two seeds may happen to give the same numbers.
    for _ in 0..FACTORS.len() {
        *seed = seed.wrapping_add(1);
        next.design = varied(original, *seed)?.into();
        if next.design != document.design {
            break;
        }
    }
    next.view.attempt = Attempt::default();
    Ok(next)
}

/// Says which numbers count, since a question may have the first ones written into it. It is plain text.
pub(crate) fn changes(exercise: &Exercise, analysis: &Analysis, units: &Units) -> Option<String> {
    const MOST_NAMED: usize = 8;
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
    let changes: Vec<_> = fields.filter_map(change).take(MOST_NAMED + 1).collect();
    Some(match changes.len() {
        1..=MOST_NAMED => format!("New numbers, set {seed}: the {}.", changes.join("; the ")),
        _ => format!("New numbers, set {seed}: take them from the drawing."),
    })
}

/// What a student needs beside the drawing, in rich text.
pub(crate) fn givens(analysis: &Analysis, units: &Units) -> Vec<String> {
    let design = &analysis.design;
    let technology = &design.technology;
    let mut givens = vec![format!(
        "An inverter has a logical effort g of 1 and a parasitic delay p of {}. Its PMOS is {} times as wide as its NMOS.",
        effort(technology.p_inv),
        short(technology.pn_ratio),
    )];
    let has_gates = !design.stages.iter().all(|stage| stage.gate.is_driver());
    if !has_gates {
        givens = vec!["The driver is a resistance, with no capacitance of its own.".into()];
    }
    let real = units.absolute();
    if has_gates && (units.system == UnitSystem::Absolute || analysis.has_wires()) {
        givens.push(format!(
            "The unit inverter has R₀ = {} and C₀ = {}, so τ = R₀·C₀ = {}. A gate of size x has the resistance R₀/x, and C_{{in}} = g·x·C₀.",
            real.short(Quantity::Resistance, technology.r0_ohm),
            real.load(technology.c0_ff),
            real.short(Quantity::Time, technology.tau_ps()),
        ));
    } else if has_gates {
        givens.push("Delay is in τ: an inverter that drives one like it takes τ, plus its parasitic delay.".into());
    }
    let is_used = |layer: usize| design.stages.iter().any(|stage| stage.wire.and_then(Wire::layer) == Some(layer));
    for (_, layer) in technology.layers.iter().enumerate().filter(|(index, _)| is_used(*index)) {
        let [r, c] = [layer.r_ohm_per_um, layer.c_ff_per_um].map(short);
        givens.push(format!("Wire on the layer “{}” has {r} Ω/µm and {c} fF/µm.", literal(&layer.name)));
    }
    if analysis.has_wires() {
        givens.push("A wire’s delay is Elmore’s, with half of its capacitance at each end.".into());
    }
    if technology.min_size > 0.0 && analysis.has_free_gates() {
        givens.push(format!("No gate may be smaller than ×{}.", short(technology.min_size)));
    }
    givens
}
