//! One path of a circuit as a design, and its sizes back in the circuit.

use crate::delay::network::{Network, Route, driver_stage};
use crate::error::Result;
use crate::formats::text::shortened;
use crate::model::circuit::Circuit;
use crate::model::limits::{MAX_NAME_CHARS, POSITIVE};
use crate::model::{Design, Gate, PinnedSize, Stage};

/// The gates off the path are far loads, at the sizes that they have now.
pub(crate) fn design_of(circuit: &Circuit, network: &Network, route: &Route) -> Result<Design> {
    let sizes = circuit.sizes();
    let ends = [route[0].0, route[route.len() - 1].0].map(|net| circuit.net_name(net));
    let side_loads = network.side_loads(route, &sizes);
    let mut stages = Vec::new();
    let fanouts = circuit.fanouts();
    for (index, (&(net, pin), &(side_ff, copies))) in route.iter().zip(&side_loads).enumerate() {
        let mut stage = circuit.gate(net).map_or_else(
            || driver_stage(sizes[net]),
            |gate| {
                let (cell_arc, pin) = gate.gate_from(pin.unwrap_or(0));
                Stage { gate: cell_arc, pin, ..gate.stage.clone() }
            },
        );
        if index + 1 < route.len() {
            (stage.far_load_ff, stage.branching) =
                (stage.far_load_ff + stage.branching * side_ff, stage.branching * copies.max(1.0));
        }
        stage.pinned = match index {
            0 if stage.is_clocked() => stage.pinned,
            0 => Some(PinnedSize::Size(sizes[net])),
            _ => stage.pinned.filter(|_| !stage.is_applied()),
        };
        if let Gate::Cell(cell) = &mut stage.gate {
            cell.net = Some(circuit.net_name(net).into());
            cell.fanout = Some(fanouts[net]);
        }
        stages.push(Stage { name: Some(circuit.net_name(net).into()), ..stage });
    }
    let load_ff = side_loads[route.len() - 1].0.max(POSITIVE.least);
    let design = Design::new(circuit.technology.clone(), stages, load_ff);
    Design {
        name: shortened(&format!("{} to {}", ends[0], ends[1]), MAX_NAME_CHARS),
        input_slew_ps: circuit.has_cells().then_some(0.0),
        ..design
    }
    .validated()
}

/// Gives each gate that the design names its ULE size there, or its cell. Returns how many it found.
pub(crate) fn write_back(circuit: &mut Circuit, design: &Design) -> usize {
    let named = design
        .stages
        .iter()
        .zip(design.size().ule.stages)
        .filter_map(|(stage, sized)| Some((stage.name.as_deref()?, (stage, sized.size))));
    let named = named.collect::<std::collections::BTreeMap<_, _>>();
    let mut written = 0;
    for gate in &mut circuit.gates {
        let Some(&(stage, size)) = named.get(gate.name()) else { continue };
        match stage.gate.cell() {
            Some(cell) => gate.set_cell(&cell.cell().name, &circuit.technology),
            None if gate.stage.pinned.is_none() || gate.stage.is_applied() => {
                gate.stage.pinned = Some(PinnedSize::Applied(size))
            }
            None => gate.stage.pinned = Some(PinnedSize::Size(size)),
        }
        written += 1;
    }
    written
}
