//! The files of a block that the page has in hand, which may come in any order.

use super::block::BlockSource;
use crate::editor::{Document, StoredBlock, Workspace};
use serde::{Deserialize, Serialize};

/// Which of some dropped files are a block's, by their places.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(crate) struct FoundFiles {
    /// With the name of its top module.
    pub netlist: Option<(usize, String)>,
    pub sdc: Option<usize>,
    pub spef: Option<usize>,
    /// They are to be shown as a block. A netlist alone is a circuit.
    pub is_wanted: bool,
}

pub(crate) struct BlockFiles<File> {
    netlist: Option<(File, String)>,
    sdc: Option<File>,
    spef: Option<File>,
    /// It changes whenever they do.
    handle: u64,
}

impl<File: Clone> BlockFiles<File> {
    pub(super) fn new() -> Self {
        Self { netlist: None, sdc: None, spef: None, handle: 0 }
    }

    /// Another design's constraints and wires go with its netlist.
    pub(super) fn receive(&mut self, found: &FoundFiles, sent: &[File]) {
        let file = |place: Option<usize>| sent.get(place?).cloned();
        if let Some((place, top)) = &found.netlist {
            if self.top().is_some_and(|known| known != top) {
                (self.sdc, self.spef) = (None, None);
            }
            self.netlist = file(Some(*place)).map(|file| (file, top.clone()));
        }
        self.sdc = file(found.sdc).or(self.sdc.take());
        self.spef = file(found.spef).or(self.spef.take());
        self.handle += u64::from(found.netlist.is_some() || found.sdc.is_some() || found.spef.is_some());
    }

    pub fn top(&self) -> Option<&str> {
        self.netlist.as_ref().map(|(_, top)| top.as_str())
    }

    /// Whether a block's netlist, its SDC and its SPEF are here.
    pub fn has(&self, block: &StoredBlock) -> [bool; 3] {
        let is_its_own = self.top().is_none_or(|top| top == block.name);
        [self.netlist.is_some(), self.sdc.is_some(), self.spef.is_some()]
            .map(|has| block.is_example || (has && is_its_own))
    }

    /// None while something is lacking.
    pub fn source(&self, block: &StoredBlock, library: Option<u64>) -> Option<BlockSource> {
        let [has_netlist, has_sdc, _] = self.has(block);
        let period_ps = block.period_ps.filter(|_| !has_sdc);
        let of_files = library.map(|library| BlockSource::Files { handles: (self.handle, library), period_ps });
        block
            .is_example
            .then_some(BlockSource::Example)
            .or(of_files.filter(|_| has_netlist && (has_sdc || period_ps.is_some())))
    }

    /// In the order that a job needs them.
    pub fn all(&self) -> Vec<File> {
        self.netlist.iter().map(|(file, _)| file).chain(&self.sdc).chain(&self.spef).cloned().collect()
    }

    /// The document for these files: the open one or a `stored` one, with its changes, if it is for the same module.
    pub fn document(&self, open: &Document, stored: impl Iterator<Item = Document>) -> Document {
        let name = self.top().unwrap_or_default();
        let is_for_it = |document: &Document| {
            document
                .block
                .as_ref()
                .is_some_and(|block| !block.is_example && (block.name == name || self.top().is_none()))
        };
        let found = [open.clone()]
            .into_iter()
            .filter(is_for_it)
            .chain(stored.filter(|own| !name.is_empty() && is_for_it(own)))
            .next();
        let mut document =
            found.unwrap_or_else(|| Document::of_block(StoredBlock { name: name.into(), ..StoredBlock::default() }));
        document.view.workspace = Workspace::Circuit;
        document
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_come_in_any_order_and_find_the_changes_that_were_made_to_them() {
        let mut files = BlockFiles::new();
        files.receive(&FoundFiles { sdc: Some(0), ..FoundFiles::default() }, &["sdc"]);
        let waiting = files.document(&Document::textbook(), std::iter::empty());
        assert_eq!(files.has(waiting.block.as_ref().unwrap()), [false, true, false]);

        files.receive(
            &FoundFiles { netlist: Some((1, "gcd".into())), spef: Some(0), ..FoundFiles::default() },
            &["spef", "v"],
        );
        let mut block = StoredBlock { name: "gcd".into(), ..StoredBlock::default() };
        block.swap("a", "X1", "X2");
        let stored = [StoredBlock::example(), block.clone()].map(Document::of_block);
        assert_eq!(files.document(&waiting, stored.into_iter()).block, Some(block.clone()));
        assert_eq!((files.all(), files.source(&block, None)), (vec!["v", "sdc", "spef"], None));
        assert!(files.source(&block, Some(1)).is_some());

        files.receive(&FoundFiles { netlist: Some((0, "other".into())), ..FoundFiles::default() }, &["v2"]);
        assert_eq!((files.all(), files.source(&block, Some(1))), (vec!["v2"], None));
    }
}
