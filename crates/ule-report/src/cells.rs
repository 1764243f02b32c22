//! The choice of cells for a path, beside the simpler ways to choose.

use crate::advice::Advice;
use std::collections::BTreeSet;
use ule_core::error::{Error, Result};
use ule_core::formats::number::signed_percent;
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::freedom::{Freedom, Kept};
use ule_core::model::{CellGate, Design, Gate, short_name};
use ule_core::solve::cells::{
    BEAM, Chooser, Rules, SharedNets, with_kept_cells_pinned, with_members,
};
use ule_core::solve::sizing::SizedPath;
use ule_core::solve::{BufferLimits, Ending, Status, add_buffers};
use ule_core::timing::CellPath;
use ule_sta::formats::cell_export;
use ule_sta::library::Library;

/// Marks a buffer while the search runs. No cell can have this name.
const ADDED: &str = "\0";
/// The best cells' place in `Choices::all`.
const BEST: usize = 3;

/// What some cells cost, in their library's own unit of area.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Totals {
    pub area: f64,
    /// None if the library does not give it for every cell.
    pub leakage_nw: Option<f64>,
}

impl Totals {
    pub fn of<'a>(gates: impl Iterator<Item = &'a CellGate>) -> Self {
        let mut totals = Self { area: 0.0, leakage_nw: Some(0.0) };
        for gate in gates {
            totals.area += gate.cell().area;
            totals.leakage_nw =
                totals.leakage_nw.zip(gate.cell().leakage_nw).map(|(sum, cell)| sum + cell);
        }
        totals
    }
}

pub struct Choice {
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
        let breaks_limit = path.graph.nets().any(|net| path.graph.excess(net).total() > 0.0);
        Ok(Self {
            key,
            name,
            delay_ps: path.delay_ps(),
            totals: totals(&path),
            breaks_limit,
            design,
        })
    }
}

/// A path may pass through one instance twice.
pub fn totals(path: &CellPath) -> Totals {
    let mut seen = BTreeSet::new();
    Totals::of(
        path.gates
            .iter()
            .copied()
            .filter(|gate| gate.instance.as_ref().is_none_or(|name| seen.insert(name))),
    )
}

pub struct Choices {
    /// As drawn, rounded, TILOS, and the best.
    pub all: [Choice; 4],
    /// Of the beam search for the best.
    pub(crate) beam_ending: Ending,
    /// Its width.
    pub(crate) beam: usize,
    pub(crate) buffer_limits: BufferLimits,
    pub rules: Rules,
    /// Plain ULE's optimum, with sizes free between each family's smallest and largest.
    pub continuous: SizedPath,
    /// The place of the one that is advised on and exported.
    chosen: usize,
    /// Which of its stages are added buffers.
    pub is_added: Vec<bool>,
    /// The least delay if cells could change their Vt, where they have others and may not.
    pub any_vt_ps: Option<f64>,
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
        let mut design =
            library.map_or_else(|| design.clone(), |library| library.bind(design)).released();
        if rules.freedom.hold {
            Library::free_delay_cells(
                library,
                design.stages.iter_mut().filter_map(|stage| stage.gate.cell_mut()),
            )?;
        }
        let drawn = CellPath::new(&design)?;
        let chooser = Chooser::new(&design, &drawn, rules)?;
        let [now, rounded, tilos] = [drawn.members(), chooser.rounded(), chooser.tilos()];
        let (members, mut beam_ending) = chooser.best(&[&now, &rounded, &tilos], BEAM);
        let mut best = with_members(&design, &members);
        let mut beam = chooser.beam(BEAM);
        let mut buffer_limits = BufferLimits::default();
        if with_buffers {
            let buffer = library
                .and_then(|library| library.buffer(drawn.gates[0]))
                .ok_or_else(|| Error::new("adding buffers needs a library that has one"))?;
            let (buffered, limits) = add_buffers(
                &best,
                &drawn,
                &CellGate { was: Some(ADDED.into()), ..buffer },
                rules,
                progress,
            )?;
            let chooser = Chooser::new(&buffered, &drawn, rules)?;
            let (members, ending) = chooser.best(&[&chooser.path.members()], BEAM);
            beam_ending = ending;
            beam = chooser.beam(BEAM);
            buffer_limits = limits;
            best = with_members(&buffered, &members);
        }
        let unmark = |gate: &mut Gate| {
            gate.cell_mut().is_some_and(|gate| gate.was.take_if(|was| was == ADDED).is_some())
        };
        let is_added = best.stages.iter_mut().map(|stage| unmark(&mut stage.gate)).collect();
        let all = [
            Choice::new("as_drawn", "As drawn", design.clone())?,
            Choice::new("rounded", "ULE, rounded", with_members(&design, &rounded))?,
            Choice::new("tilos", "TILOS", with_members(&design, &tilos))?,
            Choice::new("best", "Best cells", best)?,
        ];
        let has_vts = !rules.freedom.vt && drawn.gates.iter().any(|gate| gate.cell().vt.is_some());
        let minds_sinks = rules.shared_nets_of(&design) != SharedNets::Ignore;
        let least_with = |rules: Rules| {
            Ok(drawn.delay_with_ps(&Chooser::new(&design, &drawn, rules)?.best(&[], BEAM).0))
        };
        let any_vt = Rules { freedom: Freedom { vt: true, ..rules.freedom }, ..rules };
        let any_vt_ps = has_vts.then(|| least_with(any_vt)).transpose()?;
        let alone_ps = minds_sinks
            .then(|| least_with(Rules { shared_nets: SharedNets::Ignore, ..rules }))
            .transpose()?;
        let continuous = with_kept_cells_pinned(&design, rules.freedom).size().ule;
        Ok(Self {
            all,
            beam_ending,
            beam,
            buffer_limits,
            rules,
            continuous,
            chosen: BEST,
            is_added,
            any_vt_ps,
            alone_ps,
        })
    }

    /// Of the whole search: it has converged only if neither the beam nor the buffers met a limit.
    pub fn ending(&self) -> Ending {
        if self.buffer_limits == BufferLimits::default() {
            self.beam_ending
        } else {
            Ending { status: Status::OutOfSteps, ..self.beam_ending }
        }
    }

    pub fn best(&self) -> &Choice {
        &self.all[BEST]
    }

    pub(crate) fn chosen(&self) -> &Choice {
        &self.all[self.chosen]
    }

    pub fn is_applied_chosen(&self) -> bool {
        self.chosen != BEST
    }

    /// Where other cells than the best have been applied to the path, they are chosen.
    pub fn prefer_applied(&mut self) {
        let [drawn, best] = [0, BEST].map(|place| &self.all[place].design);
        let [drawn_gates, best_gates] =
            [drawn, best].map(|design| design.stages.iter().map(|stage| &stage.gate));
        if drawn.has_changed_cells() && drawn_gates.ne(best_gates) {
            self.chosen = 0;
            self.is_added = vec![false; drawn.stages.len()];
        }
    }

    pub fn continuous_ps(&self) -> f64 {
        self.continuous.delay_ps
    }
}

impl Choices {
    /// Tcl, Verilog and SPEF for the chosen cells.
    pub fn exports(&self, advice: &Advice) -> Result<[String; 3]> {
        let drawn = CellPath::new(&self.all[0].design)?;
        let chosen = CellPath::new(&self.chosen().design)?;
        let tcl = cell_export::tcl(&drawn, &chosen, &self.is_added, &advice.remarks());
        Ok([tcl, cell_export::verilog(&chosen), cell_export::spef(&chosen)])
    }

    pub fn method_table(&self, units: &Units) -> Table {
        let time = units.time();
        let drawn_ps = self.all[0].delay_ps;
        let row = |choice: &Choice| {
            vec![
                Cell::text(choice.name),
                Cell::Figure(time.of(choice.delay_ps)),
                Cell::Text(signed_percent(choice.delay_ps / drawn_ps - 1.0)),
                Cell::Figure(choice.totals.area),
            ]
        };
        let headings = ["cells", &heading("delay", time), "change", "area"];
        let mut table = Table::new("Ways to choose, timed by the tables", headings)
            .with_rows(self.all.iter().map(row));
        if let Some(leakages) =
            self.all.iter().map(|choice| choice.totals.leakage_nw).collect::<Option<Vec<_>>>()
        {
            table.insert_column(4, "leakage (nW)", leakages.into_iter().map(Cell::Figure));
        }
        if self.all.iter().any(|choice| choice.breaks_limit) {
            let state =
                |choice: &Choice| Cell::text(if choice.breaks_limit { "broken" } else { "met" });
            table.insert_column(table.headings.len(), "limits", self.all.iter().map(state));
        }
        table
    }

    /// The chosen cells stage by stage. A cell that stays as it is leaves its place empty.
    pub fn stage_table(&self) -> Table {
        let mut drawn = 0..self.all[0].design.stages.len();
        let sizes = self.continuous.sizes();
        let row = |(stage, &is_added): (&ule_core::model::Stage, &bool)| {
            let Some(index) = (!is_added).then(|| drawn.next()).flatten() else {
                return [Cell::text("new buffer"), Cell::Empty, Cell::Text(stage.gate.label())]
                    .into_iter()
                    .chain([const { Cell::Empty }; 4])
                    .collect();
            };
            let drawn_stage = &self.all[0].design.stages[index];
            let cell = stage.gate.cell();
            let was = cell
                .and_then(|gate| gate.was.as_deref())
                .map_or_else(|| drawn_stage.gate.label(), |was| short_name(was).into());
            let change = |label: String| if label == was { Cell::Empty } else { Cell::Text(label) };
            let instance = cell
                .and_then(|gate| gate.instance.clone())
                .unwrap_or_else(|| format!("u{}", index + 1));
            let [rounded, tilos] =
                [1, 2].map(|choice| change(self.all[choice].design.stages[index].gate.label()));
            let size =
                stage.cell_size(&self.chosen().design.technology).map_or(Cell::Empty, Cell::Figure);
            let kept = cell
                .filter(|gate| !gate.is_changed())
                .and_then(|gate| self.rules.freedom.keeps(gate))
                .map(|kept| match kept {
                    Kept::Clock => "kept: clock",
                    Kept::DelayCell => "kept: delay cell",
                    Kept::HoldBuffer | Kept::HoldPath => "kept: hold",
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
        let headings =
            ["instance", "was", "change to", "its size x", "ULE’s x", "rounded", "TILOS"];
        Table::new("Cells to change", headings)
            .with_rows(self.chosen().design.stages.iter().zip(&self.is_added).map(row))
    }
}
