//! The result in a sentence, and why a gate has its size.

use super::ending;
use crate::analysis::Analysis;
use crate::formats::number::{percent, size};
use crate::formats::units::Units;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Verdict {
    pub headline: String,
    pub detail: String,
}

pub(crate) fn verdict(analysis: &Analysis, units: &Units) -> Verdict {
    let sizing = &analysis.sizing;
    let gain = 1.0 - sizing.ule.delay_ps / sizing.le.delay_ps;
    let unseen = match (analysis.has_wires(), analysis.has_side_loads()) {
        (true, _) => Some("wires"),
        (false, true) => Some("side loads"),
        (false, false) => None,
    };
    let headline = if analysis.has_applied_sizes() {
        format!("With the applied sizes: {}", units.delay(sizing.ule.delay_ps))
    } else if !analysis.chain.links.iter().any(|link| link.is_free()) {
        format!("No gate is free to size: {}", units.delay(sizing.ule.delay_ps))
    } else if gain < 5e-5 {
        format!("LE and ULE agree: {}", units.delay(sizing.ule.delay_ps))
    } else {
        format!("ULE cuts the delay by {}", percent(gain))
    };
    let detail = match unseen {
        Some(unseen) => {
            format!("LE expects {}, because it does not see the {unseen}.", units.delay(sizing.le_predicted_delay_ps))
        }
        None => "Without wires or side loads, LE is exact. Add a wire to see them part.".to_owned(),
    };
    match ending::warning(sizing.ending, "The solver", "as its last change of a size") {
        Some(warning) => Verdict { headline, detail: format!("{warning} These sizes may not be the best.") },
        None => Verdict { headline, detail },
    }
}

/// Equation 33 in words, with this gate's numbers. `**` marks emphasis.
pub(crate) fn why_this_size(analysis: &Analysis, stage: usize, units: &Units) -> String {
    let balance = analysis.balance(stage);
    let drive = format!("Its resistance costs **{}** driving what follows.", units.delay(balance.dr_ps));
    let Some(balanced) = analysis.curve(stage).balanced_size() else {
        return format!(
            "The first gate is always pinned: nothing here pays for its input, so bigger would always win. {drive}"
        );
    };
    let conclusion = match analysis.restraint(&analysis.ule_sizes, stage) {
        None => "The path is fastest where the two are equal.".to_owned(),
        Some(restraint) => format!("The two would be equal at {}, but the gate is {restraint}.", size(balanced)),
    };
    format!("Its input capacitance costs the stage before it **{}**. {drive} {conclusion}", units.delay(balance.dc_ps))
}
