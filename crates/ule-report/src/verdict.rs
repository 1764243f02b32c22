//! The result in words: the headline beside the delay bars, which also opens `ule size`; a better
//! number of stages; and, for the inspector, why a gate has its size.

use crate::analysis::Analysis;
use crate::efforts::PathEfforts;
use crate::ending;
use ule_core::formats::number::{effort, from_log, percent, short};
use ule_core::formats::units::{Quantity, UnitSystem, Units};
use ule_core::model::Gate;
use ule_core::solve::StageCount;

/// A gain below this share is none: `percent` would write it as 0%.
const LEAST_GAIN: f64 = 5e-5;

#[derive(Debug, Clone, PartialEq)]
pub struct Verdict {
    pub headline: String,
    pub detail: String,
}

pub fn verdict(analysis: &Analysis, units: &Units) -> Verdict {
    let sizing = &analysis.sizing;
    let gain = 1.0 - sizing.ule.delay_ps / sizing.le.delay_ps;
    let unseen = if analysis.has_wires() { "wires" } else { "side loads" };
    let headline = if analysis.has_applied_sizes() {
        format!("With the applied sizes: {}", units.delay(sizing.ule.delay_ps))
    } else if !analysis.has_free_gates() {
        format!("Delay: {}", in_two_units(sizing.ule.delay_ps, units))
    } else if gain < LEAST_GAIN && analysis.chain.links[1..].iter().any(|link| !link.is_free()) {
        format!("With the pinned sizes: {}", in_two_units(sizing.ule.delay_ps, units))
    } else if gain < LEAST_GAIN {
        format!("Least delay: {}", in_two_units(sizing.ule.delay_ps, units))
    } else if analysis.design.has_cells() {
        // The cells as drawn have neither method's sizes, so "cuts the delay" would promise too
        // much.
        format!("ULE’s sizes take {} less time than LE’s", percent(gain))
    } else {
        format!("Sizing for the {unseen} cuts the delay by {}", percent(gain))
    };
    let predicted = units.delay(sizing.le_predicted_delay_ps);
    let detail = match (analysis.is_classic(), analysis.has_free_gates()) {
        (_, false) if analysis.design.has_source() => {
            "This is Elmore’s delay, from an ideal source.".into()
        }
        (true, _) if analysis.design.has_source() => String::new(),
        (true, _) => ring_detail(analysis, units).unwrap_or_else(|| classic_detail(analysis)),
        (false, false) => {
            format!("Every size is pinned. With no {unseen}, the path would take {predicted}.")
        }
        (false, true) => {
            format!(
                "{}LE’s own formula says {predicted}, as if there were no {unseen}.",
                sources_of_gain(analysis, units)
            )
        }
    };
    let detail = detail + &edges(analysis, units).unwrap_or_default();
    let unfinished = |ending| ending::warning(ending, "The solver", "as its last change of a size");
    match unfinished(sizing.ending).or(unfinished(analysis.le_with_wire_c.ending)) {
        Some(warning) => {
            Verdict { headline, detail: format!("{warning} These sizes may not be the best.") }
        }
        None => Verdict { headline, detail },
    }
}

/// Which edge the figures are for, where the two differ.
fn edges(analysis: &Analysis, units: &Units) -> Option<String> {
    if analysis.design.has_dynamic_gates() {
        return Some(
            " This is for evaluation, in which a dynamic gate falls and the next gate rises."
                .into(),
        );
    }
    let delays_ps = analysis.edge_delays_ps()?;
    let [rise, fall] = [delays_ps.rise, delays_ps.fall].map(|delay_ps| units.delay(delay_ps));
    Some(format!(
        " This is for {}: a rising output takes {rise}, and a falling one {fall}.",
        analysis.design.output_edge.label()
    ))
}

fn in_two_units(delay_ps: f64, units: &Units) -> String {
    let system = if units.system == UnitSystem::Fo4 { UnitSystem::Tau } else { UnitSystem::Fo4 };
    let is_made_up = units.system == UnitSystem::Absolute && !units.has_real_time();
    let other = Units { system, ..*units }.delay(delay_ps);
    if is_made_up {
        units.delay(delay_ps)
    } else {
        format!("{}, or {other}", units.delay(delay_ps))
    }
}

/// How much of ULE's gain over LE comes from the wires' capacitance, and how much from their
/// resistance.
fn sources_of_gain(analysis: &Analysis, units: &Units) -> String {
    let le_ps = analysis.sizing.le.delay_ps;
    let with_c_ps = analysis.le_with_wire_c.path.delay_ps;
    let ule_ps = analysis.sizing.ule.delay_ps;
    if !analysis.has_wires() || le_ps.max(with_c_ps) - ule_ps < LEAST_GAIN * le_ps {
        return String::new();
    }
    let [by_c, by_r] = [(le_ps - with_c_ps).abs(), (with_c_ps - ule_ps).max(0.0)]
        .map(|saved_ps| units.rough_delay(saved_ps));
    let share = percent(1.0 - ule_ps / with_c_ps);
    match with_c_ps <= le_ps * (1.0 + LEAST_GAIN) {
        true if with_c_ps - ule_ps < LEAST_GAIN * le_ps => {
            format!(
                "Counting capacitance saves {by_c}, and counting resistance too saves no more. "
            )
        }
        true if le_ps - with_c_ps < LEAST_GAIN * le_ps => {
            format!(
                "Counting capacitance alone saves nothing, and counting resistance too saves {by_r}, or {share}. "
            )
        }
        true => {
            format!(
                "Counting capacitance saves {by_c}, and counting resistance too saves {by_r} more, or {share}. "
            )
        }
        false => {
            format!(
                "Counting capacitance alone loses {by_c}, and counting resistance too saves {by_r}, or {share}. "
            )
        }
    }
}

/// Like gates that each drive one more are hardly meant as anything but a ring.
fn ring_frequency_mhz(analysis: &Analysis) -> Option<f64> {
    let stages = &analysis.design.stages;
    let is_plain =
        stages.iter().all(|stage| stage.gate == stages[0].gate && stage.branching == 1.0);
    analysis.ring_frequency_mhz().filter(|_| is_plain)
}

fn ring_detail(analysis: &Analysis, units: &Units) -> Option<String> {
    // In τ, three like NAND gates are the books' first example of a path.
    let is_meant = units.has_real_time() || analysis.design.stages[0].gate == Gate::INVERTER;
    let frequency =
        units.figure(Quantity::Frequency, ring_frequency_mhz(analysis).filter(|_| is_meant)?);
    let period = units.delay(2.0 * analysis.sizing.ule.delay_ps);
    let rate = if units.has_real_time() { format!(", at {frequency}") } else { String::new() };
    Some(format!("Closed into a ring, it oscillates with a period of {period}{rate}."))
}

fn classic_detail(analysis: &Analysis) -> String {
    let efforts = PathEfforts::new(analysis);
    let stages = analysis.stage_count();
    let shown = |log: f64, digits: fn(f64) -> String| match from_log(log) {
        (value, 0) => digits(value),
        (value, power) => format!("{}e{power}", short(value)),
    };
    let [b, h, whole] =
        [efforts.log_b, efforts.log_h, efforts.log_path_effort()].map(|log| shown(log, short));
    let product = format!(
        "The path effort is F = G·B·H = {} · {b} · {h} = {whole}",
        shown(efforts.log_g, effort)
    );
    let sharing = match efforts.held_gate(analysis) {
        Some((stage, restraint)) => {
            format!(", but gate {} is {restraint}, so the stages bear unequal efforts", stage + 1)
        }
        None if stages == 1 => String::new(),
        None => format!(
            ", so each of {stages} stages bears an effort of {}",
            short(efforts.stage_effort(stages))
        ),
    };
    format!("{product}{sharing}. With no wires, LE and ULE agree.")
}

/// For a textbook's path that would be faster with more inverters at its end, or fewer.
pub fn better_stage_count(analysis: &Analysis, units: &Units) -> Option<String> {
    let is_open_path = analysis.is_classic() && ring_frequency_mhz(analysis).is_none();
    let counts = if is_open_path { analysis.stage_counts() } else { Vec::new() };
    let best = StageCount::best(&counts).filter(|best| best.stages() != analysis.stage_count())?;
    Some(format!("The best number of stages is {}: {}", best.stages(), units.delay(best.delay_ps)))
}

/// Equation 33 in words, with this gate's numbers. `**` marks emphasis.
pub fn why_this_size(analysis: &Analysis, stage: usize, units: &Units) -> String {
    if stage == 0 && analysis.design.has_source() {
        return "An ideal source has no resistance, and so no size.".into();
    }
    let balance = analysis.balance(stage);
    let drive =
        format!("Its resistance costs **{}** driving what follows.", units.delay(balance.dr_ps));
    let Some(balanced) = analysis.curve(stage).balanced_size() else {
        return format!(
            "The first gate’s size is always pinned: nothing here pays for its input, so bigger would always win. {drive}"
        );
    };
    let conclusion = match analysis.restraint(&analysis.ule_sizes, stage) {
        None => "The path is fastest where the two are equal.".to_owned(),
        Some(restraint) => {
            format!(
                "The two would be equal at {}, but the gate is {restraint}.",
                analysis.size_words(stage, balanced, units)
            )
        }
    };
    format!(
        "Its input capacitance costs the stage before it **{}**. {drive} {conclusion}",
        units.delay(balance.dc_ps)
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::analysed;
    use ule_core::formats::typed_path;
    use ule_core::samples::{assert_close, sketch};

    /// The three delays are an independent solver's: 680.62, 280.35 and 269.34 ps.
    #[test]
    fn the_gain_is_split_between_capacitance_and_resistance() {
        let (analysis, units) = analysed(sketch());
        assert_close(analysis.le_with_wire_c.path.delay_ps, 280.35, 2e-5);
        let detail = verdict(&analysis, &units).detail;
        assert!(
            detail.contains("capacitance saves 400 ps") && detail.contains("11 ps more, or 3.9%"),
            "{detail}"
        );
    }

    #[test]
    fn a_textbook_path_is_summed_up_as_in_a_book() {
        let (analysis, units) =
            analysed(typed_path::read("inv aoi21 inv, cin 3, load 96", None).unwrap());
        let Verdict { headline, detail } = verdict(&analysis, &units);
        assert_eq!(headline, "Least delay: 16.33 τ, or 3.27 FO4");
        assert!(
            detail.contains("2 · 1 · 32 = 64, so each of 3 stages bears an effort of 4."),
            "{detail}"
        );
        assert_eq!(better_stage_count(&analysis, &units), None);
    }
}
