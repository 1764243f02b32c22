//! What to say of a solver that did not converge.

use serde_json::{Value, json};
use ule_core::formats::number::{counted, percent};
use ule_core::solve::circuit::lagrangian;
use ule_core::solve::{BufferLimits, Ending, Status};
use ule_core::warning::{Warning, WarningKind};

/// None if it converged. `solver` starts the sentence, and `residual` ends it, after its figure.
pub fn warning(ending: Ending, solver: &str, residual: &str) -> Option<Warning> {
    let steps = counted(ending.steps, "step");
    let how = match ending.status {
        Status::Converged => return None,
        Status::Stalled => format!("it stalled after {steps}"),
        Status::OutOfSteps => format!("it reached its limit after {steps}"),
    };
    Some(WarningKind::NotConverged.saying(format!(
        "{solver} did not converge: {how}, with {} {residual}.",
        percent(ending.residual)
    )))
}

pub fn of_sizing_with_slew(ending: Ending) -> Option<Warning> {
    let residual = match ending.status {
        Status::Stalled => "of the delay in doubt",
        _ => "gained in its last pass",
    };
    warning(ending, "The search for this model’s sizes", residual)
}

/// Of a circuit's optimiser. A small circuit is asked for far more than the usual tolerance, and
/// missing only that puts the sizes in doubt, not the delay.
pub fn of_optimum(ending: Ending) -> Option<Warning> {
    if ending.has_converged() || ending.residual > lagrangian::TOLERANCE {
        return warning(ending, "The optimiser", "between its delay and its bound");
    }
    Some(WarningKind::NotConverged.saying(format!(
        "The optimiser reached its limit of rounds. The delay is within {} of the least possible, but the sizes may not be good to three digits.",
        percent(lagrangian::TOLERANCE)
    )))
}

pub(crate) fn of_buffers(limits: BufferLimits) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if limits.untried_wires > 0 {
        warnings.push(WarningKind::NotConverged.saying(format!(
            "Buffers were tried only on the slowest wires, which leaves {} untried.",
            counted(limits.untried_wires, "long wire")
        )));
    }
    if limits.full_wires > 0 {
        warnings.push(WarningKind::NotConverged.saying(format!(
            "The search reached its limit of buffers on {}, where more may help.",
            counted(limits.full_wires, "wire")
        )));
    }
    warnings
}

pub fn to_json(ending: Ending) -> Value {
    let status = match ending.status {
        Status::Converged => "converged",
        Status::Stalled => "stalled",
        Status::OutOfSteps => "out_of_steps",
    };
    json!({"status": status, "steps": ending.steps, "residual": ending.residual})
}

#[cfg(test)]
mod tests {
    use super::*;
    use ule_core::delay::Network;
    use ule_core::model::Technology;
    use ule_sta::netlist::generators::Generator;

    #[test]
    fn only_a_solver_that_misses_its_tolerance_is_warned_of() {
        let circuit = Generator::Skip.make(8, &Technology::ule_65nm(), Default::default()).unwrap();
        let words = |tolerance: f64| {
            let outcome = lagrangian::optimum(
                &Network::new(&circuit),
                &circuit.sizes(),
                tolerance,
                &mut |_| {},
            );
            assert_eq!(outcome.ending.has_converged(), outcome.ending.residual <= tolerance);
            warning(outcome.ending, "It", "to go")
        };
        assert_eq!(words(lagrangian::TOLERANCE), None);
        assert!(
            words(1e-15)
                .unwrap()
                .text
                .starts_with("It did not converge: it reached its limit after 3")
        );
    }

    #[test]
    fn a_gap_within_the_usual_tolerance_puts_only_the_sizes_in_doubt() {
        let words = |residual: f64| {
            of_optimum(Ending { status: Status::OutOfSteps, steps: 3000, residual }).unwrap().text
        };
        assert!(words(1e-6).contains("sizes may not be good to three digits"));
        assert!(words(1e-3).contains("did not converge"));
    }
}
