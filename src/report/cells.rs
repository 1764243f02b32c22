//! The choice of cells, beside the simpler ways to choose.

use super::advice::{Advice, Totals};
use crate::delay::tables::CellPath;
use crate::error::{Error, Result};
use crate::formats::cell_export;
use crate::formats::number::signed_percent;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::library::Library;
use crate::model::cells::{CellGate, short_name};
use crate::model::freedom::{Freedom, Kept};
use crate::model::{Design, Gate};
use crate::solve::buffers::add_buffers;
use crate::solve::cells::{BEAM, Chooser, Rules, SharedNets, with_kept_cells_pinned, with_members};
use std::collections::BTreeSet;

/// Marks a buffer while the search runs.
const ADDED: &str = "\0";

pub(crate) struct Choice {
    pub key: &'static str,
    pub name: &'static str,
    pub design: Design,
    /// By the tables.
    pub delay_ps: f64,
    pub totals: Totals,
    /// A `max_capacitance` or a `max_transition`.
    pub breaks_limit: bool,
}

impl Choice {
    fn new(key: &'static str, name: &'static str, design: Design) -> Result<Self> {
        let path = CellPath::new(&design)?;
        let members = path.members();
        let breaks_limit = path.fronts(&members).any(|front| front.excess.total() > 0.0);
        Ok(Self { key, name, delay_ps: path.delay_ps(&members), totals: totals(&path), breaks_limit, design })
    }
}

/// A path may pass through one instance twice.
pub(super) fn totals(path: &CellPath) -> Totals {
    let mut seen = BTreeSet::new();
    Totals::of(path.gates.iter().copied().filter(|gate| gate.instance.as_ref().is_none_or(|name| seen.insert(name))))
}

pub(crate) struct Choices {
    /// As drawn, rounded, TILOS, and the best.
    pub all: [Choice; 4],
    pub rules: Rules,
    /// Which of the best one's stages are added buffers.
    pub is_added: Vec<bool>,
    /// The least delay if cells could change their flavours, where they have others and may not.
    pub any_flavour_ps: Option<f64>,
    /// The same if shared nets were ignored, where they are not.
    pub alone_ps: Option<f64>,
}

impl Choices {
    pub fn new(
        design: &Design,
        library: Option<&Library>,
        with_buffers: bool,
        rules: Rules,
        progress: &dyn Fn(f64),
    ) -> Result<Self> {
        let mut design = library.map_or_else(|| design.clone(), |library| library.bind(design)).released();
        if rules.freedom.hold {
            Library::free_delay_cells(library, design.stages.iter_mut().filter_map(|stage| stage.gate.cell_mut()))?;
        }
        let drawn = CellPath::new(&design)?;
        let chooser = Chooser::new(&design, &drawn, rules)?;
        let [now, rounded, tilos] = [drawn.members(), chooser.rounded(), chooser.tilos()];
        let mut best = with_members(&design, &chooser.best(&[&now, &rounded, &tilos], BEAM));
        if with_buffers {
            let buffer = library
                .and_then(|library| library.buffer(drawn.gates[0]))
                .ok_or_else(|| Error::new("adding buffers needs a library that has one"))?;
            let buffered =
                add_buffers(&best, &drawn, &CellGate { was: Some(ADDED.into()), ..buffer }, rules, progress)?;
            let chooser = Chooser::new(&buffered, &drawn, rules)?;
            best = with_members(&buffered, &chooser.best(&[&chooser.path.members()], BEAM));
        }
        let unmark =
            |gate: &mut Gate| gate.cell_mut().is_some_and(|gate| gate.was.take_if(|was| was == ADDED).is_some());
        let is_added = best.stages.iter_mut().map(|stage| unmark(&mut stage.gate)).collect();
        let all = [
            Choice::new("as_drawn", "As drawn", design.clone())?,
            Choice::new("rounded", "ULE, rounded", with_members(&design, &rounded))?,
            Choice::new("tilos", "TILOS", with_members(&design, &tilos))?,
            Choice::new("best", "Best cells", best)?,
        ];
        let has_flavours = !rules.freedom.flavour && drawn.gates.iter().any(|gate| gate.cell().flavour.is_some());
        let minds_readers = rules.shared_nets_of(&design) != SharedNets::Ignore;
        let least_with = |rules: Rules| Ok(drawn.delay_ps(&Chooser::new(&design, &drawn, rules)?.best(&[], BEAM)));
        let any_flavour = Rules { freedom: Freedom { flavour: true, ..rules.freedom }, ..rules };
        let any_flavour_ps = has_flavours.then(|| least_with(any_flavour)).transpose()?;
        let alone_ps =
            minds_readers.then(|| least_with(Rules { shared_nets: SharedNets::Ignore, ..rules })).transpose()?;
        Ok(Self { all, rules, is_added, any_flavour_ps, alone_ps })
    }

    pub fn best(&self) -> &Choice {
        &self.all[3]
    }

    /// Plain ULE's optimum, with sizes free between each family's smallest and largest.
    fn continuous(&self) -> crate::SizedPath {
        with_kept_cells_pinned(&self.all[0].design, self.rules.freedom).size().ule
    }

    pub fn continuous_ps(&self) -> f64 {
        self.continuous().delay_ps
    }

    /// Tcl, Verilog and SPEF for the best choice.
    pub fn exports(&self, advice: &Advice) -> Result<[String; 3]> {
        let (drawn, best) = (CellPath::new(&self.all[0].design)?, CellPath::new(&self.best().design)?);
        let tcl = cell_export::tcl(&drawn, &best, &self.is_added, &advice.remarks());
        Ok([tcl, cell_export::verilog(&best), cell_export::spef(&best)])
    }

    pub fn method_table(&self, units: &Units) -> Table {
        let (time, drawn_ps) = (units.time(), self.all[0].delay_ps);
        let row = |choice: &Choice| {
            vec![
                Cell::text(choice.name),
                Cell::Figure(time.of(choice.delay_ps)),
                Cell::Text(signed_percent(choice.delay_ps / drawn_ps - 1.0)),
                Cell::Figure(choice.totals.area),
            ]
        };
        let headings = ["cells", &heading("delay", time), "change", "area"];
        let mut table = Table::new("Ways to choose, timed by the tables", headings).with_rows(self.all.iter().map(row));
        if let Some(leakages) = self.all.iter().map(|choice| choice.totals.leakage_nw).collect::<Option<Vec<_>>>() {
            table.insert_column(4, "leakage (nW)", leakages.into_iter().map(Cell::Figure));
        }
        if self.all.iter().any(|choice| choice.breaks_limit) {
            let state = |choice: &Choice| Cell::text(if choice.breaks_limit { "broken" } else { "met" });
            table.insert_column(table.headings.len(), "limits", self.all.iter().map(state));
        }
        table
    }

    /// The best choice stage by stage. A cell that stays as it is leaves its place empty.
    pub fn stage_table(&self) -> Table {
        let (mut drawn, sizes) = (0..self.all[0].design.stages.len(), self.continuous().sizes());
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
            let kept =
                cell.filter(|gate| !gate.is_changed()).and_then(|gate| self.rules.freedom.keeps(gate)).map(|kept| {
                    match kept {
                        Kept::Clock => "kept: clock",
                        Kept::DelayCell => "kept: delay cell",
                        Kept::HoldBuffer | Kept::HoldPath => "kept: hold",
                    }
                });
            vec![
                Cell::Text(instance),
                Cell::text(&was),
                kept.map_or_else(|| change(stage.gate.label()), Cell::text),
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
