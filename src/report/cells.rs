//! The choice of cells, beside the simpler ways to choose.

use crate::delay::tables::CellPath;
use crate::error::{Error, Result};
use crate::formats::cell_export;
use crate::formats::number::signed_percent;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::library::Library;
use crate::model::cells::{CellGate, Origin, short_name};
use crate::model::fit::Edge;
use crate::model::{Design, Gate};
use crate::solve::buffers::add_buffers;
use crate::solve::cells::{BEAM, Chooser, with_members};

/// Marks a buffer while the search runs.
const ADDED: &str = "\0";

pub(crate) struct Choice {
    pub key: &'static str,
    pub name: &'static str,
    pub design: Design,
    /// By the tables.
    pub delay_ps: f64,
    pub area: f64,
}

pub(crate) struct Choices {
    /// As drawn, rounded, TILOS, and the best.
    pub all: [Choice; 4],
    /// Which of the best one's stages are added buffers.
    is_added: Vec<bool>,
}

impl Choices {
    pub fn new(design: &Design, library: Option<&Library>, with_buffers: bool, progress: &dyn Fn(f64)) -> Result<Self> {
        let design = library.map_or_else(|| design.clone(), |library| library.bind(design)).released();
        let drawn = CellPath::new(&design)?;
        let chooser = Chooser::new(&design, &drawn)?;
        let [now, rounded, tilos] = [drawn.members(), chooser.rounded(), chooser.tilos()];
        let mut best = with_members(&design, &chooser.best(&[&now, &rounded, &tilos], BEAM));
        if with_buffers {
            let buffer = library
                .and_then(Library::buffer)
                .ok_or_else(|| Error::new("adding buffers needs a library that has one"))?;
            let buffered = add_buffers(&best, &drawn, &CellGate { was: Some(ADDED.into()), ..buffer }, progress)?;
            let chooser = Chooser::new(&buffered, &drawn)?;
            best = with_members(&buffered, &chooser.best(&[&chooser.path.members()], BEAM));
        }
        let unmark = |gate: &mut Gate| {
            if let Gate::Cell(gate) = gate { gate.was.take_if(|was| was == ADDED).is_some() } else { false }
        };
        let is_added = best.stages.iter_mut().map(|stage| unmark(&mut stage.gate)).collect();
        let choice = |key, name, design: Design| {
            let path = CellPath::new(&design)?;
            let (delay_ps, area) =
                (path.delay_ps(&path.members()), path.gates.iter().map(|gate| gate.cell().area).sum());
            Ok(Choice { key, name, design, delay_ps, area })
        };
        let [now, rounded, tilos] = [now, rounded, tilos].map(|members| with_members(&design, &members));
        let all = [
            choice("as_drawn", "As drawn", now)?,
            choice("rounded", "ULE, rounded", rounded)?,
            choice("tilos", "TILOS", tilos)?,
            choice("best", "Best cells", best)?,
        ];
        Ok(Self { all, is_added })
    }

    pub fn best(&self) -> &Choice {
        &self.all[3]
    }

    /// Plain ULE's least delay, with sizes free between each family's smallest and largest.
    pub fn continuous_ps(&self) -> f64 {
        self.all[0].design.size().ule.delay_ps
    }

    /// Tcl, Verilog and SPEF for the best choice.
    pub fn exports(&self) -> Result<[String; 3]> {
        let (drawn, best) = (CellPath::new(&self.all[0].design)?, CellPath::new(&self.best().design)?);
        Ok([cell_export::tcl(&drawn, &best, &self.is_added), cell_export::verilog(&best), cell_export::spef(&best)])
    }

    pub fn method_table(&self, units: &Units) -> Table {
        let (time, drawn_ps) = (units.time(), self.all[0].delay_ps);
        let row = |choice: &Choice| {
            vec![
                Cell::text(choice.name),
                Cell::Figure(time.of(choice.delay_ps)),
                Cell::Text(signed_percent(choice.delay_ps / drawn_ps - 1.0)),
                Cell::Figure(choice.area),
            ]
        };
        Table::new("Ways to choose, timed by the tables", ["cells", &heading("delay", time), "change", "area"])
            .with_rows(self.all.iter().map(row))
    }

    /// The best choice stage by stage. A cell that stays as it is leaves its place empty.
    pub fn stage_table(&self) -> Table {
        let (mut drawn, sizes) = (0..self.all[0].design.stages.len(), self.all[0].design.size().ule.sizes());
        let row = |(stage, &is_added): (&crate::model::Stage, &bool)| {
            let Some(index) = (!is_added).then(|| drawn.next()).flatten() else {
                return [Cell::text("new buffer"), Cell::Empty, Cell::Text(stage.gate.label())]
                    .into_iter()
                    .chain([const { Cell::Empty }; 4])
                    .collect();
            };
            let (own, cell) = (&self.all[0].design.stages[index], stage.gate.cell());
            let was = cell
                .and_then(|gate| gate.was.as_deref())
                .map_or_else(|| own.gate.label(), |was| short_name(was).into());
            let change = |label: String| if label == was { Cell::Empty } else { Cell::Text(label) };
            let instance = cell.and_then(|gate| gate.instance.clone()).unwrap_or_else(|| format!("u{}", index + 1));
            let [rounded, tilos] = [1, 2].map(|choice| change(self.all[choice].design.stages[index].gate.label()));
            let size = stage.cell_size(&self.best().design.technology).map_or(Cell::Empty, Cell::Figure);
            vec![
                Cell::Text(instance),
                Cell::text(&was),
                change(stage.gate.label()),
                size,
                Cell::Figure(sizes[index]),
                rounded,
                tilos,
            ]
        };
        let headings = ["instance", "was", "change to", "its size x", "ULE’s x", "rounded", "TILOS"];
        Table::new("Cells to change", headings).with_rows(self.best().design.stages.iter().zip(&self.is_added).map(row))
    }
}

/// Where the tables are stretched or broken.
pub(crate) fn warnings(path: &CellPath, units: &Units) -> Vec<String> {
    let (members, mut warnings) = (path.members(), Vec::new());
    let mut first = |what: &str, holds: &dyn Fn(usize) -> bool| {
        warnings
            .extend((0..members.len()).find(|&stage| holds(stage)).map(|stage| format!("Stage {} {what}.", stage + 1)));
    };
    let nets = |stage: usize| path.nets(stage, members.get(stage + 1).copied());
    let inputs: Vec<_> = [path.start()].into_iter().chain(path.fronts(&members)).collect();
    let is_beyond = |axis: &[f64], value: f64| axis.len() > 1 && value > axis[axis.len() - 1];
    first("drives more than its cell’s max_capacitance", &|stage| {
        path.overload(stage, members[stage], &nets(stage)) > 0.0
    });
    first("is beyond the end of its tables, which are continued in a straight line", &|stage| {
        let mut transitions = path.gates[stage].cell().transitions.iter();
        transitions.any(|t| {
            is_beyond(&t.delay.slews_ps, inputs[stage].slews_ps[t.from])
                || is_beyond(&t.delay.loads_ff, nets(stage)[t.to].total_ff)
        })
    });
    let delays_ps = path.delays_ps(&members);
    let blocked = Edge::BOTH.into_iter().find(|&edge| !delays_ps[edge].is_finite());
    warnings.extend(blocked.map(|edge| {
        format!(
            "No arc carries a {} through the path, so both figures are the other edge’s: {}.",
            edge.name(),
            units.delay(delays_ps.most())
        )
    }));
    warnings
}

/// In rich text.
pub(crate) fn beside_the_report(origin: &Origin, units: &Units) -> String {
    let (reported, ours) = (origin.reported_delay_ps, origin.imported_delay_ps);
    let difference =
        if reported > 0.0 { format!(" ({})", signed_percent(ours / reported - 1.0)) } else { String::new() };
    format!(
        "The report gives **{}**; with its cells, our tables give **{}**{difference}.",
        units.delay(reported),
        units.delay(ours)
    )
}
