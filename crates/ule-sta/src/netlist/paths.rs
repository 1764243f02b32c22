//! One path of a circuit as a design, and its sizes back in the circuit.

use ule_core::delay::{Network, Route, driver_stage};
use ule_core::error::Result;
use ule_core::formats::text::shortened;
use ule_core::model::limits::{MAX_NAME_CHARS, POSITIVE};
use ule_core::model::{Circuit, Design, Gate, Input, NetId, PinnedSize, Rc, Stage, Wire};

/// The gates off the path are far loads, at the sizes that they have now.
pub fn design_of(circuit: &Circuit, network: &Network, route: &Route) -> Result<Design> {
    let sizes = circuit.sizes();
    let ends = [route[0].0, route[route.len() - 1].0].map(|net| circuit.net_name(net));
    let side_loads = network.side_loads(route, &sizes);
    let mut stages = Vec::new();
    // An ideal input is no stage: the gate after it is the path's first, and keeps its size.
    let starts_ideal =
        route.len() > 1 && circuit.inputs.get(route[0].0.number()).is_some_and(Input::is_ideal);
    let fanouts = circuit.fanouts();
    for (index, (&(net, pin), &(side_ff, copies))) in route.iter().zip(&side_loads).enumerate() {
        let mut stage = circuit.gate(net).map_or_else(
            || driver_stage(sizes[net]),
            |gate| {
                let (cell_arc, pin) = gate.gate_from(pin.unwrap_or(0));
                Stage { gate: cell_arc, pin, ..gate.stage.clone() }
            },
        );
        if stage.tree.is_some() {
            let next = route.get(index + 1).map(|&(next, _)| next);
            load_forked_wire(&mut stage, circuit, network, net, next);
            stage.branching *= copies.max(1.0);
        } else if index + 1 < route.len() {
            stage.far_load_ff += stage.branching * side_ff;
            stage.branching *= copies.max(1.0);
        }
        stage.pinned = match index {
            0 if stage.is_clocked() => stage.pinned,
            0 => Some(PinnedSize::Size(sizes[net])),
            1 if starts_ideal => Some(PinnedSize::Size(sizes[net])),
            _ => stage.pinned.filter(|_| !stage.is_applied()),
        };
        if let Gate::Cell(cell) = &mut stage.gate {
            cell.net = Some(circuit.net_name(net).into());
            cell.fanout = Some(fanouts[net]);
        }
        stages.push(Stage { name: Some(circuit.net_name(net).into()), ..stage });
    }
    if starts_ideal {
        stages.remove(0);
    }
    let end = route[route.len() - 1].0;
    let load_ff = if network.forks.contains_key(&end) {
        network.output_ff[end]
    } else {
        side_loads[route.len() - 1].0
    }
    .max(POSITIVE.least);
    let design = Design::new(circuit.technology.clone(), stages, load_ff);
    Design {
        name: shortened(&format!("{} to {}", ends[0], ends[1]), MAX_NAME_CHARS),
        input_slew_ps: circuit.has_cells().then_some(0.0),
        ..design
    }
    .validated()
}

/// Puts a forked net's other sinks on its wire as fixed loads, and names the point at which the
/// path goes on.
fn load_forked_wire(
    stage: &mut Stage,
    circuit: &Circuit,
    network: &Network,
    net: NetId,
    next: Option<NetId>,
) {
    let Some((mut tree, fork)) = stage.tree.take().zip(network.forks.get(&net)) else { return };
    let sizes = circuit.sizes();
    let point_of = |gate: NetId| circuit.point_of_sink(net, circuit.net_name(gate));
    let of_outputs = circuit.points_of_outputs(net).next().flatten();
    let others = fork
        .sinks
        .iter()
        .filter(|(gate, ..)| Some(*gate) != next)
        .map(|&(gate, _, unit_ff)| (point_of(gate), unit_ff * sizes[gate]));
    let sized = others
        .chain(next.map(|_| (of_outputs, fork.output_ff)))
        .map(|(point, load_ff)| (point, fork.branching * load_ff));
    for (point, load_ff) in sized.chain([(tree.next(), std::mem::take(&mut stage.far_load_ff))]) {
        *point.map_or(&mut stage.near_load_ff, |piece| &mut tree.pieces[piece].load_ff) += load_ff;
    }
    let end = next
        .map_or(of_outputs, point_of)
        .unwrap_or_else(|| tree.add(None, Wire::Lumped(Rc::default()), 0.0));
    tree.set_next(end);
    stage.tree = Some(tree);
}

/// Gives each gate that the design names its ULE size there, or its cell. Returns how many it
/// found.
pub fn write_back(circuit: &mut Circuit, design: &Design) -> usize {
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
