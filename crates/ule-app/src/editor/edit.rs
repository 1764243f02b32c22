//! Every change that can be made to a design.

use super::{Parameter, Part, PieceValue, Selection};
use ule_core::error::{Error, Result, quoted};
use ule_core::model::limits::POSITIVE;
use ule_core::model::{
    BuiltGate, Counted, Design, Gate, Layer, OutputEdge, Parasitics, PinnedSize, Stage, Technology,
    Wire, WireTree,
};
use ule_core::solve::Slide;

/// Where a new gate goes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    /// As the stage with this index, with no wire of its own.
    Before(usize),
    /// Part of the way along a stage's wire, which it cuts in two.
    Along { stage: usize, fraction: f64 },
}

#[derive(Debug, Clone, PartialEq)]
pub enum Edit {
    Set(Parameter, Option<f64>),
    Insert(Place, Gate),
    /// A stage moves whole, with its wire and loads, to end up at index `to`.
    Move {
        from: usize,
        to: usize,
    },
    Remove(Selection),
    Retype(usize, Gate),
    /// With its switching input, and whether an inverter is added after it.
    Build {
        stage: usize,
        gate: Box<BuiltGate>,
        input: u8,
        adds_inverter: bool,
    },
    SetOutputEdge(OutputEdge),
    SetPin(usize, u8),
    SetWire(usize, Option<Wire>),
    /// With the piece to select.
    SetTree(usize, WireTree, usize),
    SetSideProbabilities(usize, Vec<f64>),
    SetCounted(Counted),
    /// Whether a layer is given by its geometry.
    SetLayerKind(usize, bool),
    /// Moves a gate along its wire, until this share of the wire on its two sides lies before it.
    Slide(usize, f64),
    FixInPlace(usize, bool),
    /// Frees the sizes that a suggestion chose.
    Release,
    Rename(String),
    SetTechnology(Box<Technology>),
    AddLayer,
    RenameLayer(usize, String),
    RemoveLayer(usize),
    /// A whole new path, such as a suggestion.
    Replace(Box<Design>),
}

impl Edit {
    /// The edited design, which is valid, or why there is none.
    pub fn apply(&self, design: &Design) -> Result<Design> {
        let mut design = design.clone();
        self.change(&mut design)?;
        if matches!(self, Self::Retype(..) | Self::Build { .. }) {
            for stage in &mut design.stages {
                stage.side_probabilities.truncate(stage.side_input_count());
            }
        }
        // A gate that comes to follow an ideal source needs a size to start from.
        if design.has_source() && design.stages.len() > 1 && !matches!(self, Self::Set(_, None)) {
            design.stages[1].pinned.get_or_insert(PinnedSize::Size(1.0));
        }
        // An open wire needs no load, but a gate does.
        if design.load_ff == 0.0 && matches!(self, Self::Insert(..)) {
            design.load_ff = design.technology.c0_ff;
        }
        design.validated()
    }

    /// With no check of the result.
    pub(super) fn change(&self, design: &mut Design) -> Result<()> {
        match self {
            Self::Set(
                Parameter::Size(0) | Parameter::Cin(0) | Parameter::DriveResistance(0),
                None,
            ) if !design.has_cells() => {
                return Err(Error::new(
                    "the first gate's size must be given, or it would grow without end",
                ));
            }
            Self::Set(parameter, value) => {
                let is_ideal = *parameter == Parameter::DriveResistance(0)
                    && *value == Some(0.0)
                    && design.stages[0].gate.is_driver();
                if let (
                    Parameter::Fo4 | Parameter::DriveResistance(_) | Parameter::UnitWidth,
                    Some(value),
                    false,
                ) = (parameter, value, is_ideal)
                {
                    POSITIVE.check("", *value)?;
                }
                parameter.set(design, *value).ok_or_else(missing)?;
            }
            Self::Insert(place, gate) => insert(&mut design.stages, *place, gate.clone())?,
            Self::Move { from, to } => move_stage(&mut design.stages, *from, *to)?,
            Self::Remove(selection) => remove(&mut design.stages, *selection)?,
            Self::Retype(stage, gate) => {
                let stage = stage_at(&mut design.stages, *stage)?;
                let was_built = matches!(stage.gate, Gate::Built(_));
                stage.pin = match gate {
                    Gate::Built(built) => built.figures(&design.technology).slowest_input(),
                    _ if was_built => 0,
                    _ => stage.pin.min(gate.stacked_pins() - 1),
                };
                stage.gate = gate.clone();
                stage.pinned = stage
                    .pinned
                    .map(|pin| stage.cell_size(&design.technology).map_or(pin, PinnedSize::Size));
            }
            Self::Build { stage: index, gate, input, adds_inverter } => {
                let stage = stage_at(&mut design.stages, *index)?;
                (stage.gate, stage.pin) = Gate::of_built((**gate).clone(), *input);
                if *adds_inverter {
                    insert(
                        &mut design.stages,
                        Place::Along { stage: *index, fraction: 0.0 },
                        Gate::INVERTER,
                    )?;
                }
            }
            Self::SetOutputEdge(edge) => design.output_edge = *edge,
            Self::SetPin(stage, pin) => stage_at(&mut design.stages, *stage)?.pin = *pin,
            Self::SetWire(stage, wire) => stage_at(&mut design.stages, *stage)?.wire = *wire,
            Self::SetTree(stage, tree, _) => {
                stage_at(&mut design.stages, *stage)?.set_wire_tree(tree.clone())
            }
            Self::SetSideProbabilities(stage, probabilities) => {
                stage_at(&mut design.stages, *stage)?.side_probabilities.clone_from(probabilities)
            }
            Self::SetCounted(counted) => design.switching.counted = *counted,
            Self::SetLayerKind(layer, is_geometry) => {
                let layer = design.technology.layers.get_mut(*layer).ok_or_else(missing)?;
                layer.parasitics = if *is_geometry {
                    Parasitics::Geometry(layer.as_geometry())
                } else {
                    Parasitics::PerLength(layer.per_um(None))
                };
            }
            Self::Slide(stage, share) => Slide::new(design, *stage)?.apply(design, *share),
            Self::FixInPlace(stage, is_fixed) => {
                stage_at(&mut design.stages, *stage)?.is_fixed_in_place = *is_fixed
            }
            Self::Release => *design = design.clone().released(),
            Self::Rename(name) => design.name = name.trim().to_owned(),
            Self::SetTechnology(technology) => set_technology(design, technology),
            Self::AddLayer => add_layer(&mut design.technology),
            Self::RenameLayer(layer, name) => {
                design.technology.layers.get_mut(*layer).ok_or_else(missing)?.name =
                    name.trim().to_owned();
            }
            Self::RemoveLayer(layer) => remove_layer(design, *layer)?,
            Self::Replace(other) => *design = (**other).clone(),
        }
        Ok(())
    }

    /// What to select afterwards, where the edit makes or moves something.
    pub(crate) fn selects(&self) -> Option<Selection> {
        match *self {
            Self::Insert(Place::Before(stage), _)
            | Self::Move { to: stage, .. }
            | Self::Retype(stage, _) => Some(Selection::gate(stage)),
            Self::Insert(Place::Along { stage, .. }, _) => Some(Selection::gate(stage + 1)),
            Self::Remove(selection) => Some(Selection::gate(selection.stage)),
            Self::SetWire(stage, Some(_)) => Some(Selection { stage, part: Part::Wire }),
            Self::SetTree(stage, _, piece)
            | Self::Set(Parameter::Piece(PieceValue { stage, piece, .. }), _) => {
                Some(Selection { stage, part: Part::Piece(piece) })
            }
            Self::Set(Parameter::NearLoad(stage), _) => {
                Some(Selection { stage, part: Part::NearLoad })
            }
            Self::Set(Parameter::FarLoad(stage), _) => {
                Some(Selection { stage, part: Part::FarLoad })
            }
            Self::Set(Parameter::Branching(stage), _) => {
                Some(Selection { stage, part: Part::Branch })
            }
            _ => None,
        }
    }
}

fn missing() -> Error {
    Error::new("the design has no such part")
}

fn stage_at(stages: &mut [Stage], index: usize) -> Result<&mut Stage> {
    stages.get_mut(index).ok_or_else(missing)
}

/// The first gate is pinned for being first, so its pin stays with the place when the gate leaves.
fn keeping_first_pin(
    stages: &mut Vec<Stage>,
    first_leaves: bool,
    change: impl FnOnce(&mut Vec<Stage>),
) {
    let pinned = if first_leaves { stages[0].pinned.take() } else { None };
    change(stages);
    stages[0].pinned = stages[0].pinned.or(pinned);
}

fn insert(stages: &mut Vec<Stage>, place: Place, gate: Gate) -> Result<()> {
    match place {
        Place::Before(index) if index > stages.len() => return Err(missing()),
        Place::Before(index) => {
            keeping_first_pin(stages, index == 0, |stages| stages.insert(index, Stage::new(gate)))
        }
        Place::Along { stage, fraction } => {
            let rest = stage_at(stages, stage)?.split(gate, fraction);
            stages.insert(stage + 1, rest);
        }
    }
    Ok(())
}

fn move_stage(stages: &mut Vec<Stage>, from: usize, to: usize) -> Result<()> {
    stage_at(stages, from.max(to))?;
    keeping_first_pin(stages, from == 0 || to == 0, |stages| {
        let stage = stages.remove(from);
        stages.insert(to, stage);
    });
    Ok(())
}

fn remove(stages: &mut Vec<Stage>, Selection { stage: index, part }: Selection) -> Result<()> {
    let is_only = stages.len() == 1;
    let stage = stage_at(stages, index)?;
    match part {
        Part::Gate if is_only => return Err(Error::new("a path needs at least one gate")),
        Part::Gate => keeping_first_pin(stages, index == 0, |stages| drop(stages.remove(index))),
        Part::Wire => (stage.wire, stage.tree) = (None, None),
        Part::Piece(piece) => {
            let mut tree =
                stage.tree.clone().filter(|tree| piece < tree.pieces.len()).ok_or_else(missing)?;
            tree.remove(piece);
            stage.set_wire_tree(tree);
        }
        Part::NearLoad => stage.near_load_ff = 0.0,
        Part::FarLoad => stage.far_load_ff = 0.0,
        Part::Branch => stage.branching = 1.0,
    }
    Ok(())
}

/// A wire moves to the new technology's layer of the same name. If there is none, its layer comes
/// along.
fn set_technology(design: &mut Design, technology: &Technology) {
    let old = std::mem::replace(&mut design.technology, technology.clone());
    for wire in design.stages.iter_mut().flat_map(Stage::wires_mut) {
        if let Wire::Routed { layer, .. } = wire {
            *layer = design.technology.find_layer(&old.layers[*layer].name).unwrap_or_else(|_| {
                design.technology.layers.push(old.layers[*layer].clone());
                design.technology.layers.len() - 1
            });
        }
    }
}

fn add_layer(technology: &mut Technology) {
    let count = technology.layers.len();
    let name = (1..=count + 1)
        .map(|n| format!("metal{n}"))
        .find(|name| technology.find_layer(name).is_err());
    let like = technology
        .layers
        .last()
        .cloned()
        .unwrap_or_else(|| Technology::ule_65nm().layers.remove(0));
    technology.layers.push(Layer { name: name.unwrap_or_default(), ..like });
}

fn remove_layer(design: &mut Design, removed: usize) -> Result<()> {
    let name = &design.technology.layers.get(removed).ok_or_else(missing)?.name;
    if let Some(user) = design
        .stages
        .iter()
        .position(|stage| stage.wires().any(|wire| wire.layer() == Some(removed)))
    {
        return Err(Error::new(format!(
            "wire {} is on {}; move it to another layer first",
            user + 1,
            quoted(name)
        )));
    }
    for wire in design.stages.iter_mut().flat_map(Stage::wires_mut) {
        if let Wire::Routed { layer, .. } = wire
            && *layer > removed
        {
            *layer -= 1;
        }
    }
    design.technology.layers.remove(removed);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use ule_core::model::PinnedSize;
    use ule_core::samples::sketch;

    fn pins(design: &Design) -> Vec<usize> {
        (0..design.stages.len())
            .filter(|&i| design.stages[i].pinned == Some(PinnedSize::Size(4.0)))
            .collect()
    }

    #[test]
    fn the_first_place_keeps_the_pin() {
        for edit in [
            Edit::Insert(Place::Before(0), Gate::INVERTER),
            Edit::Move { from: 0, to: 2 },
            Edit::Move { from: 3, to: 0 },
            Edit::Move { from: 0, to: 0 },
            Edit::Remove(Selection::gate(0)),
        ] {
            assert_eq!(pins(&edit.apply(&sketch()).unwrap()), [0], "{edit:?}");
        }
    }

    #[test]
    fn a_gate_dropped_on_a_wire_cuts_it_and_leaves_the_far_load_at_the_end() {
        let design = Edit::Insert(Place::Along { stage: 2, fraction: 0.25 }, Gate::INVERTER)
            .apply(&sketch())
            .unwrap();
        let summary = |i: usize| (design.stages[i].length_um(), design.stages[i].far_load_ff);
        assert_eq!([summary(2), summary(3)], [(25.0, 0.0), (75.0, 12.0)]);
    }

    #[test]
    fn wires_keep_their_layers_when_the_technology_changes() {
        let design = Edit::SetTechnology(Technology::textbook().into()).apply(&sketch()).unwrap();
        assert_eq!(design.technology.wire_rc(design.stages[3].wire).c_ff, 345.0);
        assert!(
            Edit::RemoveLayer(1)
                .apply(&design)
                .unwrap_err()
                .to_string()
                .contains("wire 4 is on \"global\"")
        );
        assert!(Edit::RenameLayer(1, "Intermediate".into()).apply(&design).is_err());
    }
}
