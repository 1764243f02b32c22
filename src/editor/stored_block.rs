//! What is kept of a block: its name and its changes. Its files never are.

use crate::block::changes::Change;
use crate::formats::number::counted;
use crate::model::{Design, Stage};
use std::sync::Arc;

#[derive(Debug, Clone, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct StoredBlock {
    /// Its top module's. Empty until its netlist has come.
    pub name: String,
    pub is_example: bool,
    /// For a block with no SDC.
    pub period_ps: Option<f64>,
    /// The oldest first.
    pub changes: Arc<Vec<Change>>,
}

impl StoredBlock {
    pub fn example() -> Self {
        Self { name: crate::block::example::NAME.into(), is_example: true, ..Self::default() }
    }

    /// `had` is the instance's cell now. A swap back to the netlist's own leaves no change.
    pub fn swap(&mut self, instance: &str, had: &str, new: &str) {
        let changes = Arc::make_mut(&mut self.changes);
        let place = changes.iter().position(|change| change.instance() == instance);
        let was = match place.map(|place| (place, &mut changes[place])) {
            Some((_, Change::Buffer { cell, .. })) => return *cell = new.into(),
            Some((_, Change::Swap { cell, .. })) if cell == new => return,
            Some((place, Change::Swap { was, .. })) => {
                let was = was.clone();
                changes.remove(place);
                was
            }
            None => had.into(),
        };
        changes.extend((was != new).then(|| Change::Swap { instance: instance.into(), was, cell: new.into() }));
    }

    pub fn take_back(&mut self, instance: &str) {
        Arc::make_mut(&mut self.changes).retain(|change| change.instance() != instance);
    }

    /// Takes the cells of a path that was opened from it, and says what came of that.
    pub fn take_cells_of(&mut self, design: &Design) -> String {
        let before = self.changes.clone();
        for gate in design.stages.iter().filter_map(|stage| stage.gate.cell()) {
            if let Some((instance, was)) = gate.instance.as_ref().zip(gate.was.as_ref()) {
                self.swap(instance, was, &gate.cell().name);
            }
        }
        let outcome = match self.changes == before {
            true => "No cell has changed. A size is not yet a cell: in Path, press Apply in the Cells tab first.",
            false => "The path’s new cells are now among the block’s changes.",
        };
        let is_added = |stage: &Stage| stage.gate.cell().is_none_or(|gate| gate.instance.is_none());
        match design.stages.iter().filter(|stage| is_added(stage)).count() {
            0 => outcome.into(),
            count => format!(
                "{outcome} Left out: {} that the block does not have. “Add a buffer on its wire” adds one here.",
                counted(count, "gate")
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_instance_has_one_change_at_most() {
        let mut block = StoredBlock::default();
        block.swap("a", "X1", "X2");
        block.swap("b", "X1", "X2");
        block.swap("a", "X2", "X4");
        assert_eq!(block.changes[1], Change::Swap { instance: "a".into(), was: "X1".into(), cell: "X4".into() });
        block.swap("a", "X4", "X1");
        block.take_back("b");
        assert!(block.changes.is_empty());
    }
}
