//! What a report did not tell, and what was assumed.

use super::arc::{FittedStage, LoadSource};
use super::fit::Fitter;
use super::scale::Scale;
use crate::formats::timing_report::ReportedPath;
use ule_core::error::listed;
use ule_core::formats::number::short;

/// A delay that is printed more coarsely than this share gives only a rough load. A judgement,
/// which only decides whether a note is given.
const ROUGH: f64 = 0.02;

pub(super) fn of(fitter: &Fitter, path: &ReportedPath, stages: &[FittedStage]) -> Vec<String> {
    let mut notes = wire_notes(fitter, stages);
    notes.extend(load_notes(fitter, stages));
    if stages.iter().any(|stage| stage.is_pin_guessed) {
        notes.push(
            "The report does not name input pins, so each is the one whose delay is nearest to the reported one."
                .into(),
        );
    }
    if fitter.route.hops[0].before().slew.is_none() {
        notes.push("The report gives no slew at the start, so it is taken as zero, as from an ideal clock.".into());
    }
    if path.is_hold {
        notes
            .push("This is a hold path. The report has each cell's fastest arc, and our delay has its slowest.".into());
    }
    let first = fitter.route.first;
    if !first.is_port()
        && !stages[0].gate.family.is_clocked
        && stages[0].gate.family.shape.is_none()
    {
        notes.push(format!(
            "The delay is counted from {}. Time that is borrowed before that is not delay.",
            first.name
        ));
    }
    if let Some(borrowed) = path.borrowed.filter(|borrowed| *borrowed > 0.0) {
        let borrowed_ps = short(borrowed * fitter.scale.time_ps);
        notes.push(format!(
            "The latch at the end lends this path {borrowed_ps} ps, which the paths after it lose."
        ));
    }
    if fitter.scale != Scale::usual(fitter.library, path) {
        let time = unit(fitter.scale.time_ps, "ps", "ns");
        let load = unit(fitter.scale.load_ff, "fF", "pF");
        notes
            .push(format!("The report's figures do not suit the library's units, and were read as {time} and {load}."));
    }
    notes.extend(fitter.library.liberty.notes.iter().cloned());
    notes
}

fn unit(scale: f64, small: &str, large: &str) -> String {
    match scale {
        1.0 => small.into(),
        1e3 => large.into(),
        _ => format!("{} {small}", short(scale)),
    }
}

fn wire_notes(fitter: &Fitter, stages: &[FittedStage]) -> Vec<String> {
    let hops = &fitter.route.hops;
    let mut notes = Vec::new();
    if stages.iter().any(|stage| stage.wire_kohm > 0.0) {
        notes.push("Each wire has the resistance that gives its reported delay, with the rest of its net's capacitance spread along it.".into());
    }
    if hops.iter().skip(1).any(|hop| hop.input.is_none()) {
        notes.push("The report has no rows for input pins, so it counts each wire's delay with the next cell's. Report the input pins too.".into());
    }
    let guessed = hops.iter().zip(stages).filter(|(_, stage)| stage.is_wire_guessed);
    let guessed: Vec<_> = guessed.map(|(hop, _)| hop.output.instance()).collect();
    if !guessed.is_empty() {
        notes.push(format!("The cell after each of these is much slower than its table, which is put down to the wire between them: {}.", listed(guessed)));
    }
    notes
}

fn load_notes(fitter: &Fitter, stages: &[FittedStage]) -> Vec<String> {
    let mut notes = Vec::new();
    if stages.iter().any(|stage| stage.source == LoadSource::Missing) {
        notes.push("The report has no capacitance column, so each load is the one that gives the reported delay. Agreement with the report is then no check.".into());
    }
    let shielded =
        fitter.route.hops.iter().zip(stages).filter(|(_, stage)| stage.gate.shielded_ff > 0.0);
    let shielded = listed(shielded.map(|(hop, stage)| {
        let load_ff = short(stage.side_ff + stage.next_ff);
        format!("{} ({} of {load_ff} fF)", hop.output.instance(), short(stage.gate.shielded_ff))
    }));
    if !shielded.is_empty() {
        notes.push(format!("These cells are faster in the report than their tables, so part of their load is taken as hidden by resistance, and their agreement is no check: {shielded}."));
    }
    let step_ff = |stage: &FittedStage| {
        if let LoadSource::Rounded(step_ff) = stage.source { Some(step_ff) } else { None }
    };
    let rounded: Vec<_> = stages.iter().filter_map(step_ff).collect();
    if let Some(step_ff) = rounded.first() {
        notes.push(format!("Loads are rounded to {} fF. Within that, {} of the {} are set to give the reported delay, so their agreement is no check.", short(*step_ff), rounded.len(), stages.len()));
    }
    let rounding_ps = fitter.route.last.time.rounding * fitter.scale.time_ps;
    if stages
        .iter()
        .any(|stage| stage.source != LoadSource::Given && rounding_ps > ROUGH * stage.reported_ps)
    {
        notes.push(format!(
            "Delays are rounded to {} ps, so those loads are rough; report with more digits.",
            short(2.0 * rounding_ps)
        ));
    }
    notes
}
