//! The choice of cells for a path, in tables and as files.

use super::advice::Advice;
use crate::analysis::cells::{Choice, Choices};
use crate::error::Result;
use crate::formats::cell_export;
use crate::formats::number::signed_percent;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::model::cells::short_name;
use crate::model::freedom::Kept;
use crate::timing::cell_path::CellPath;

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

    /// The chosen cells stage by stage. A cell that stays as it is leaves its place empty.
    pub fn stage_table(&self) -> Table {
        let mut drawn = 0..self.all[0].design.stages.len();
        let sizes = self.continuous.sizes();
        let row = |(stage, &is_added): (&crate::model::Stage, &bool)| {
            let Some(index) = (!is_added).then(|| drawn.next()).flatten() else {
                return [Cell::text("new buffer"), Cell::Empty, Cell::Text(stage.gate.label())]
                    .into_iter()
                    .chain([const { Cell::Empty }; 4])
                    .collect();
            };
            let own = &self.all[0].design.stages[index];
            let cell = stage.gate.cell();
            let was = cell
                .and_then(|gate| gate.was.as_deref())
                .map_or_else(|| own.gate.label(), |was| short_name(was).into());
            let change = |label: String| if label == was { Cell::Empty } else { Cell::Text(label) };
            let instance = cell.and_then(|gate| gate.instance.clone()).unwrap_or_else(|| format!("u{}", index + 1));
            let [rounded, tilos] = [1, 2].map(|choice| change(self.all[choice].design.stages[index].gate.label()));
            let size = stage.cell_size(&self.chosen().design.technology).map_or(Cell::Empty, Cell::Figure);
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
        Table::new("Cells to change", headings)
            .with_rows(self.chosen().design.stages.iter().zip(&self.is_added).map(row))
    }
}
