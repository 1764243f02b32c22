//! The files of a block that the page has in hand, which may come in any order.

use crate::editor::{Document, StoredBlock, Workspace};
use crate::handles::{BlockSource, ConstraintSource, FileId, LibrarySource};
use serde::{Deserialize, Serialize};

const LOST_SPEF: &str = "The SPEF was the last netlist’s, so it is set aside: drop this one’s, or its wires are unknown.";

/// What tells one netlist from another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct NetlistMark {
    top: String,
    /// CRC-32 of its text without the white space, which saving it may change.
    checksum: u32,
}

impl NetlistMark {
    pub(super) fn new(top: String, text: &str) -> Self {
        let mut crc = flate2::Crc::new();
        text.split_ascii_whitespace().for_each(|word| crc.update(word.as_bytes()));
        Self { top, checksum: crc.sum() }
    }

    pub(super) fn top(&self) -> &str {
        &self.top
    }

    fn is_of(&self, block: &StoredBlock) -> bool {
        self.top == block.name && block.checksum.is_none_or(|checksum| checksum == self.checksum)
    }
}

/// Which of some dropped files could be a block's.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(super) struct FoundFiles {
    pub netlist: Option<(FileId, NetlistMark)>,
    pub sdc: Option<FileId>,
    pub spef: Option<FileId>,
}

impl FoundFiles {
    pub fn files(&self) -> Vec<FileId> {
        self.netlist.iter().map(|(file, _)| *file).chain(self.sdc).chain(self.spef).collect()
    }
}

#[derive(Default)]
pub struct BlockFiles {
    held: FoundFiles,
    /// It took the place of the netlist's own, so it may be ahead of the next netlist.
    is_sdc_ahead: bool,
    is_spef_ahead: bool,
    /// The last files brought another netlist, and no SPEF to take the place of the old one's.
    has_lost_spef: bool,
}

impl BlockFiles {
    /// Wires go with their netlist, and constraints with their module.
    pub(super) fn receive(&mut self, found: &FoundFiles) {
        let held = &mut self.held;
        self.has_lost_spef = false;
        if let Some((file, mark)) = &found.netlist {
            if let Some((_, known)) = &held.netlist {
                held.sdc.take_if(|_| known.top != mark.top && !self.is_sdc_ahead);
                let is_old = known != mark && !self.is_spef_ahead;
                self.has_lost_spef =
                    held.spef.take_if(|_| is_old).is_some() && found.spef.is_none();
            }
            held.netlist = Some((*file, mark.clone()));
        }
        if found.netlist.is_some() || found.sdc.is_some() {
            self.is_sdc_ahead = found.netlist.is_none() && held.sdc.is_some();
        }
        if found.netlist.is_some() || found.spef.is_some() {
            self.is_spef_ahead = found.netlist.is_none() && held.spef.is_some();
        }
        held.sdc = found.sdc.or(held.sdc);
        held.spef = found.spef.or(held.spef);
    }

    fn mark(&self) -> Option<&NetlistMark> {
        self.held.netlist.as_ref().map(|(_, mark)| mark)
    }

    pub fn top(&self) -> Option<&str> {
        self.mark().map(NetlistMark::top)
    }

    /// Whether a block's netlist, its SDC and its SPEF are here.
    pub fn has(&self, block: &StoredBlock) -> [bool; 3] {
        let is_its_own = self.mark().is_none_or(|mark| mark.is_of(block));
        [self.held.netlist.is_some(), self.held.sdc.is_some(), self.held.spef.is_some()]
            .map(|has| block.is_example || (has && is_its_own))
    }

    /// None while something is lacking.
    pub(super) fn source(
        &self,
        block: &StoredBlock,
        library: Option<&LibrarySource>,
    ) -> Option<BlockSource> {
        if block.is_example {
            return Some(BlockSource::Example);
        }
        let (netlist, _) = self.held.netlist.as_ref().filter(|(_, mark)| mark.is_of(block))?;
        let period = block.period_ps.map(|period_ps| ConstraintSource::Period { period_ps });
        Some(BlockSource::Files {
            library: library?.clone(),
            netlist: *netlist,
            constraints: self.held.sdc.map(ConstraintSource::Sdc).or(period)?,
            spef: self.held.spef,
        })
    }

    pub(super) fn files(&self) -> Vec<FileId> {
        self.held.files()
    }

    /// The document for these files: the open one or a `stored` one, with its changes, if it is for
    /// the same netlist. Also gives words for any wires and changes that were passed over, since
    /// they belong to another netlist.
    pub fn document(
        &self,
        open: &Document,
        stored: impl Iterator<Item = Document>,
    ) -> (Document, Vec<String>) {
        let mut words = Vec::from_iter(self.has_lost_spef.then(|| LOST_SPEF.to_owned()));
        let name = self.top().unwrap_or_default();
        let users_block =
            |document: &Document| document.block.clone().filter(|block| !block.is_example);
        let all: Vec<_> =
            [open.clone()].into_iter().chain(stored.filter(|_| !name.is_empty())).collect();
        let is_for_it = |document: &&Document| {
            users_block(document)
                .is_some_and(|block| self.mark().is_none_or(|mark| mark.is_of(&block)))
        };
        if let Some(found) = all.iter().find(is_for_it) {
            let mut document = found.clone();
            document.view.workspace = Workspace::Circuit;
            return (document, words);
        }
        let has_namesake = all
            .iter()
            .filter_map(users_block)
            .any(|block| block.name == name && !block.changes.is_empty());
        words.extend(has_namesake.then(|| format!("Your changes to {name} were made to another netlist, so this one starts with none. They stay under Your designs.")));
        let checksum = self.mark().map(|mark| mark.checksum);
        (
            Document::of_block(StoredBlock {
                name: name.into(),
                checksum,
                ..StoredBlock::default()
            }),
            words,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(
        netlist: Option<(u32, &str, &str)>,
        sdc: Option<u32>,
        spef: Option<u32>,
    ) -> FoundFiles {
        let netlist =
            netlist.map(|(id, top, text)| (FileId(id), NetlistMark::new(top.into(), text)));
        FoundFiles { netlist, sdc: sdc.map(FileId), spef: spef.map(FileId) }
    }

    fn ids(files: &BlockFiles) -> Vec<u32> {
        files.files().iter().map(|file| file.0).collect()
    }

    #[test]
    fn files_come_in_any_order_and_find_the_changes_that_were_made_to_them() {
        let library = LibrarySource::Parts(vec![vec![FileId(9)]]);
        let mut files = BlockFiles::default();
        files.receive(&found(None, Some(0), None));
        let waiting = files.document(&Document::textbook(), std::iter::empty()).0;
        assert_eq!(files.has(waiting.block.as_ref().unwrap()), [false, true, false]);
        files.receive(&found(Some((2, "gcd", "a b")), None, Some(1)));
        let mut block = StoredBlock { name: "gcd".into(), ..StoredBlock::default() };
        block.swap("a", "X1", "X2");
        let stored = [StoredBlock::example(), block.clone()].map(Document::of_block);
        assert_eq!(files.document(&waiting, stored.into_iter()).0.block, Some(block.clone()));
        assert_eq!((ids(&files), files.source(&block, None)), (vec![2, 0, 1], None));
        assert!(files.source(&block, Some(&library)).is_some());

        files.receive(&found(Some((3, "other", "a b")), None, None));
        assert_eq!((ids(&files), files.source(&block, Some(&library))), (vec![3], None));
    }

    #[test]
    fn the_next_blocks_constraints_and_wires_may_come_before_its_netlist() {
        let mut files = BlockFiles::default();
        files.receive(&found(Some((0, "gcd", "a")), Some(1), Some(2)));
        files.receive(&found(None, Some(3), None));
        files.receive(&found(None, None, Some(4)));
        files.receive(&found(Some((5, "other", "b")), None, None));
        assert_eq!(ids(&files), [5, 3, 4]);
    }

    #[test]
    fn another_netlist_of_the_same_name_gets_neither_the_changes_nor_the_wires() {
        let netlist = |id, text| found(Some((id, "gcd", text)), None, None);
        let mut files = BlockFiles::default();
        files.receive(&found(Some((0, "gcd", "a\nb")), Some(1), Some(2)));
        let (mut changed, _) = files.document(&Document::textbook(), std::iter::empty());
        changed.block.as_mut().unwrap().swap("a", "X1", "X2");
        files.receive(&netlist(3, "a\r\nb\r\n"));
        assert_eq!(files.document(&changed, std::iter::empty()), (changed.clone(), vec![]));
        assert_eq!(ids(&files), [3, 1, 2]);

        files.receive(&netlist(4, "a c"));
        let (fresh, words) = files.document(&changed, std::iter::empty());
        assert!(fresh.block.unwrap().changes.is_empty() && words.len() == 2);
        assert_eq!(
            (ids(&files), files.has(changed.block.as_ref().unwrap())),
            (vec![4, 1], [false; 3])
        );

        // Its own SPEF, and then that of the netlist that follows.
        for spef in [5, 6] {
            files.receive(&found(None, None, Some(spef)));
        }
        files.receive(&netlist(7, "a d"));
        assert_eq!(ids(&files), [7, 1, 6]);
    }
}
