//! What to say of a solver that did not converge.

use serde_json::{Value, json};
use ule_core::formats::number::{counted, percent};
use ule_core::solve::{Ending, Status};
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
    warning(ending, "The search for this model’s sizes", "gained in its last pass")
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
    use ule_core::solve::circuit::lagrangian;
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
}
