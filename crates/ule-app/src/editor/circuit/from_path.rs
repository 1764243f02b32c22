//! A path as a circuit, with a second leg.

use ule_core::error::{Error, Result};
use ule_core::model::{
    Circuit, Design, Draft, Drive, Gate, IDEAL_DRIVER, Input, Output, OutputEdge, PinnedSize, Stage,
};

/// An inverter reads what the gate at `fork` reads, and drives a load like the path's. Gives that
/// inverter's name too.
///
/// If the path's own input forks, the first gate's capacitance becomes the budget that both legs
/// share.
pub fn forked(design: &Design, fork: usize) -> Result<(Circuit, String)> {
    if design.has_cells() {
        return Err(Error::new(
            "a path of library cells cannot be forked; open its netlist instead",
        ));
    }
    let shares_input = fork == 0 && !design.stages[0].gate.is_driver();
    let fork = if shares_input { 0 } else { fork.max(1) };
    let mut draft = Draft::new(&design.title(), design.technology.clone());
    draft.switching = design.switching;
    draft.budget_ff = shares_input.then(|| design.input_ff());
    draft.inputs.push(Input {
        name: "in".into(),
        drive: if shares_input { Drive::Budgeted } else { Drive::Ideal },
        probability: None,
    });
    let mut nets = vec!["in".to_owned()];
    for (index, stage) in design.clone().released().stages.into_iter().enumerate() {
        let stage = match stage.gate {
            Gate::Source => Stage {
                gate: Gate::driver(),
                pinned: Some(PinnedSize::Size(IDEAL_DRIVER)),
                ..stage
            },
            _ if index == 0 && shares_input => Stage { pinned: None, ..stage },
            _ => stage,
        };
        let first_side = draft.inputs.len();
        let pin = stage.pin.into();
        nets.push(draft.add_gate(
            Stage { side_probabilities: Vec::new(), ..stage.clone() },
            &nets[index],
            pin,
        ));
        // Side inputs are made in the order of a gate's pins, and their probabilities are in that
        // of their names.
        let order = if let Gate::Built(gate) = &stage.gate {
            gate.input_order()
        } else {
            (0..=u8::MAX).collect()
        };
        let sides = order
            .into_iter()
            .map(usize::from)
            .filter(|&input| input != pin)
            .map(|input| input - usize::from(input > pin));
        for (side, &probability) in sides.zip(&stage.side_probabilities) {
            draft.inputs[first_side + side].probability = Some(probability);
        }
    }
    draft.outputs.push(Output::new(nets[nets.len() - 1].clone(), design.load_ff, None));
    if design.output_edge != OutputEdge::Mean {
        draft.notes.push("A circuit is sized for the mean of both edges.".into());
    }
    let leg = draft.add_beside(&nets[fork], Gate::INVERTER);
    Ok((draft.link()?, leg))
}
