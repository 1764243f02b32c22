//! What is kept of a block: its name and its changes, which are its ECO. Its files never are.

use std::sync::Arc;
use ule_core::model::Design;
use ule_sta::block::changes::Change;

#[derive(Debug, Clone, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct StoredBlock {
    /// Its top module's. Empty until its netlist has come.
    pub name: String,
    /// Of the netlist that the changes were made to. With none, any netlist of that name will do.
    pub checksum: Option<u32>,
    pub is_example: bool,
    /// For a block with no SDC.
    pub period_ps: Option<f64>,
    /// The oldest first.
    pub changes: Arc<Vec<Change>>,
}

impl StoredBlock {
    pub fn example() -> Self {
        Self { name: ule_sta::block::example::NAME.into(), is_example: true, ..Self::default() }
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
        if was != new {
            changes.push(Change::Swap { instance: instance.into(), was, cell: new.into() });
        }
    }

    pub fn take_back(&mut self, instance: &str) {
        Arc::make_mut(&mut self.changes).retain(|change| change.instance() != instance);
    }

    /// Takes the cells that were changed on a path that was opened from it. They then count as the
    /// path's own.
    pub fn take_cells_of(&mut self, design: &mut Design) -> WriteBack {
        let mut outcome = WriteBack::default();
        for stage in &mut design.stages {
            let gate = stage.gate.cell_mut();
            let Some((instance, had, gate)) =
                gate.and_then(|cell| Some((cell.instance.clone()?, cell.was.clone()?, cell)))
            else {
                outcome.left_out += 1;
                continue;
            };
            if gate.is_changed() {
                self.swap(&instance, &had, &gate.cell().name);
                gate.was = Some(gate.cell().name.clone());
                outcome.written += 1;
            } else if self
                .changes
                .iter()
                .any(|change| change.instance() == instance && change.cell() != had)
            {
                outcome.newer += 1;
            }
        }
        outcome
    }
}

/// What became of a path's gates, when its cells were written back.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct WriteBack {
    pub written: usize,
    /// The block has changed these since, and the path has not.
    pub newer: usize,
    /// The block does not have these.
    pub left_out: usize,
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
        assert_eq!(
            block.changes[1],
            Change::Swap { instance: "a".into(), was: "X1".into(), cell: "X4".into() }
        );
        block.swap("a", "X4", "X1");
        block.take_back("b");
        assert!(block.changes.is_empty());
    }
}
