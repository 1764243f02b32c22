//! A Liberty library made ready for sizing: its families, their efforts, and its technology.

mod effort;
mod families;
mod import;
mod special;
mod vt;

use crate::formats::liberty::{Cell, Liberty};
pub use effort::effort_points;
pub use import::{Imported, StageCheck};
use std::collections::BTreeMap;
use std::sync::Arc;
use ule_core::error::{Error, Result};
use ule_core::formats::design;
use ule_core::formats::number::rounded;
use ule_core::model::{CellGate, Design, Family, Gate, Layer, Technology, Topology};

/// A name, Ω/µm and fF/µm, from `setRC.tcl` in OpenROAD-flow-scripts, by how the library's name
/// starts.
type KnownLayers = (&'static str, &'static [(&'static str, f64, f64)]);
const KNOWN_LAYERS: [KnownLayers; 2] = [
    (
        "sky130",
        &[
            ("met1", 1.21, 0.172),
            ("met2", 1.22, 0.136),
            ("met3", 0.166, 0.215),
            ("met4", 0.168, 0.148),
            ("met5", 0.0184, 0.154),
        ],
    ),
    (
        "asap7",
        &[
            ("M2", 29.7, 0.175),
            ("M3", 31.3, 0.156),
            ("M4", 18.0, 0.178),
            ("M5", 19.0, 0.164),
            ("M6", 11.9, 0.187),
            ("M7", 12.5, 0.163),
        ],
    ),
];

pub struct Library {
    pub liberty: Liberty,
    pub families: Vec<Arc<Family>>,
    pub technology: Technology,
    /// How the technology was found, in a sentence.
    pub basis: String,
    /// A cell's name, and why it cannot be used or is not offered.
    pub unused: Vec<(String, String)>,
    /// By a cell's name: its place in `liberty`, and each arc through it.
    index: BTreeMap<String, (usize, Vec<CellGate>)>,
}

impl Library {
    pub fn new(liberty: Liberty) -> Result<Self> {
        let mut unused = liberty.unused.clone();
        let families = families::group(&liberty, &mut unused);
        let mut index: BTreeMap<_, _> = liberty
            .cells
            .iter()
            .enumerate()
            .map(|(at, cell)| (cell.name.clone(), (at, Vec::new())))
            .collect();
        for family in &families {
            for (place, member) in family.members.iter().enumerate() {
                if let Some((_, cell_arcs)) = index.get_mut(&member.name) {
                    cell_arcs.push(CellGate::new(family.clone(), place));
                }
            }
        }
        let why_not = || {
            unused
                .first()
                .map(|(cell, reason)| format!("; {}: {reason}", ule_core::error::quoted(cell)))
                .unwrap_or_default()
        };
        let (technology, basis) = technology(&liberty, &families).ok_or_else(|| {
            Error::new(format!("the library has no cell with delay tables{}", why_not()))
        })?;
        technology.validate().map_err(|e| e.within("the library's inverter"))?;
        Ok(Self { liberty, families, technology, basis, unused, index })
    }

    pub fn cell(&self, name: &str) -> Option<(&Cell, &[CellGate])> {
        self.index.get(name).map(|(at, cell_arcs)| (&self.liberty.cells[*at], &cell_arcs[..]))
    }

    /// Each arc through a cell. There are none for a cell that the library lacks.
    pub(crate) fn arcs_of(&self, cell: &str) -> &[CellGate] {
        self.cell(cell).map_or(&[], |(_, cell_arcs)| cell_arcs)
    }

    /// The largest family with a standard gate's logic, by its fastest pin.
    fn family_for(&self, topology: Topology, is_complement: bool) -> Option<&Arc<Family>> {
        let matching = self.families.iter().filter(|family| {
            (family.shape, family.is_complement) == (Some(topology), is_complement)
        });
        let offered = matching.filter(|family| family.offered().next().is_some());
        offered.min_by(|a, b| {
            b.offered()
                .count()
                .cmp(&a.offered().count())
                .then(a.line.intercept_ps.total_cmp(&b.line.intercept_ps))
        })
    }

    /// The weakest buffer, of the same Vt as `like` if there is one.
    pub fn buffer(&self, like: &CellGate) -> Option<CellGate> {
        let family = self.family_for(Topology::Inv, true)?;
        let vt = |name: &str| self.cell(name).map(|(cell, _)| &cell.vt);
        let is_alike = |&member: &usize| vt(&family.members[member].name) == vt(&like.cell().name);
        Some(CellGate::new(
            family.clone(),
            family.offered().find(is_alike).or(family.offered().next())?,
        ))
    }

    /// Lets the delay cells among these be replaced by ordinary cells.
    pub fn free_delay_cells<'a>(
        library: Option<&Self>,
        gates: impl Iterator<Item = &'a mut CellGate>,
    ) -> Result<()> {
        let mut widened = BTreeMap::new();
        for gate in gates.filter(|gate| gate.cell().is_delay_cell && gate.family.members.len() == 1)
        {
            let library = library
                .ok_or_else(|| Error::new("replacing a delay cell needs its Liberty library"))?;
            let found = widened
                .entry(gate.cell().name.clone())
                .or_insert_with(|| library.with_ordinary_cells(gate));
            if let Some(found) = found {
                (gate.family, gate.member) = (found.family.clone(), found.member);
            }
        }
        Ok(())
    }

    /// The same delay cell, in a family that also has the ordinary cells of its logic. None if
    /// there are none.
    fn with_ordinary_cells(&self, gate: &CellGate) -> Option<CellGate> {
        let delay_family = &gate.family;
        let supplies = |name: &str| self.cell(name).map(|(cell, _)| &cell.supplies);
        let suits = |family: &&Arc<Family>| {
            (&family.input, &family.output, family.shape, family.is_complement)
                == (
                    &delay_family.input,
                    &delay_family.output,
                    delay_family.shape,
                    delay_family.is_complement,
                )
                && family.offered().next().is_some()
                && supplies(&family.members[0].name) == supplies(&gate.cell().name)
        };
        let mut family = Family::clone(self.families.iter().find(suits)?);
        let mut member = gate.cell().clone();
        member.thresholds = Some(gate.thresholds());
        if family.members.iter().any(|member| member.vt.is_some()) {
            member.vt = self.cell(&member.name)?.0.vt.clone();
        }
        let place = family.members.partition_point(|other| other.kohm() > member.kohm());
        family.members.insert(place, member);
        Some(CellGate { family: family.into(), member: place, ..gate.clone() })
    }

    pub fn read_design(&self, value: &serde_json::Value) -> Result<Design> {
        design::read_with(value, Some(self.cells()))
    }

    pub fn cells(&self) -> design::Cells<'_> {
        (&self.families, &self.technology)
    }

    /// Gives each standard gate the cell that is nearest to its ULE size, where the library has its
    /// logic.
    pub fn bind(&self, design: &Design) -> Design {
        let mut bound = design.clone();
        for (stage, sized) in bound.stages.iter_mut().zip(design.size().ule.stages) {
            let Some(family) =
                stage.gate.topology().and_then(|topology| self.family_for(topology, false))
            else {
                continue;
            };
            let size = family.size_of(0, design.technology.r0_ohm) * sized.cin_ff
                / family.members[0].cin_ff.mean();
            if let Some(member) = family.nearest(family.offered(), size, design.technology.r0_ohm) {
                stage.gate = Gate::Cell(CellGate::new(family.clone(), member));
                stage.pin = 0;
                stage.pinned = stage
                    .pinned
                    .filter(|_| !stage.is_applied())
                    .and(stage.cell_size(&design.technology))
                    .map(ule_core::model::PinnedSize::Size);
            }
        }
        bound.validated().unwrap_or_else(|_| design.clone())
    }
}

/// τ is the inverters' slope, and the unit inverter is the smallest of them. Without any, the
/// simplest gate stands in.
fn technology(liberty: &Liberty, families: &[Arc<Family>]) -> Option<(Technology, String)> {
    // The textbook's gates have a PMOS twice as wide as the NMOS, so each g is a number of thirds.
    // Thirty times that is whole, and can be a key.
    let textbook = |family: &Family| {
        family.shape.filter(|_| !family.is_complement).map(|shape| shape.effort(2.0, 1.0))
    };
    let rank = |family: &&Arc<Family>| {
        (
            textbook(family).map_or(u32::MAX, |effort| (effort.g * 30.0) as u32),
            std::cmp::Reverse(family.offered().count()),
        )
    };
    let family = families.iter().min_by_key(rank)?;
    let effort = textbook(family).unwrap_or(ule_core::model::Effort { g: 1.0, p: 1.0 });
    let smallest = |a: &usize, b: &usize| {
        family.members[*a].cin_ff.mean().total_cmp(&family.members[*b].cin_ff.mean())
    };
    let unit = &family.members[family
        .offered()
        .filter(|&member| family.members[member].line.is_like(family.line))
        .min_by(smallest)
        .unwrap_or(0)];
    let tau_ps = family.line.slope_ps / effort.g;
    let c0_ff = rounded(unit.cin_ff.mean() / effort.g, 6);
    let known = KNOWN_LAYERS
        .iter()
        .filter(|(start, _)| liberty.names[0].to_ascii_lowercase().starts_with(start))
        .flat_map(|(_, layers)| *layers);
    let layers =
        known.map(|&(name, r_ohm_per_um, c_ff_per_um)| Layer::new(name, r_ohm_per_um, c_ff_per_um));
    let technology = Technology {
        r0_ohm: rounded(1000.0 * tau_ps / c0_ff, 6),
        c0_ff,
        p_inv: rounded(family.line.intercept_ps.max(0.0) / tau_ps / effort.p, 4),
        vdd_v: liberty.vdd_v.filter(|vdd_v| (0.1..100.0).contains(vdd_v)).unwrap_or(1.0),
        layers: layers.chain(Technology::ule_65nm().layers).collect(),
        ..Technology::textbook()
    };
    let basis = match (family.shape, family.is_complement) {
        (Some(Topology::Inv), false) => {
            format!("τ is fitted to the inverters, and the unit inverter is {}.", unit.name)
        }
        _ => format!(
            "The library has no inverter, so τ and C0 come from {}, taken to have g = {}.",
            unit.name,
            rounded(effort.g, 3)
        ),
    };
    Some((technology, basis))
}

#[cfg(test)]
mod tests;
