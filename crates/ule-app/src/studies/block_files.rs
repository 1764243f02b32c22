//! The files of a block that the page has in hand, which may come in any order.

use super::block::BlockSource;
use crate::editor::{Document, StoredBlock, Workspace};
use serde::{Deserialize, Serialize};

const LOST_SPEF: &str = "The SPEF was the last netlist’s, so it is set aside: drop this one’s, or its wires are unknown.";

/// What tells one netlist from another.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct NetlistMark {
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
        self.top == block.name && block.checksum.is_none_or(|own| own == self.checksum)
    }
}

/// Which of some dropped files are a block's, by their places.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct FoundFiles {
    pub netlist: Option<(usize, NetlistMark)>,
    pub sdc: Option<usize>,
    pub spef: Option<usize>,
    /// They are to be shown as a block. A netlist alone is a circuit.
    pub is_wanted: bool,
}

pub struct BlockFiles<File> {
    netlist: Option<(File, NetlistMark)>,
    sdc: Option<File>,
    spef: Option<File>,
    /// The SPEF took the place of the netlist's own, so it may be ahead of the next netlist.
    is_spef_ahead: bool,
    /// The last files brought another netlist, and no SPEF to take the place of the old one's.
    has_lost_spef: bool,
    /// It changes whenever they do.
    handle: u64,
}

impl<File: Clone> BlockFiles<File> {
    pub(super) fn new() -> Self {
        Self {
            netlist: None,
            sdc: None,
            spef: None,
            is_spef_ahead: false,
            has_lost_spef: false,
            handle: 0,
        }
    }

    /// Wires go with their netlist, and constraints with their module.
    pub(super) fn receive(&mut self, found: &FoundFiles, sent: &[File]) {
        let file = |place: Option<usize>| sent.get(place?).cloned();
        self.has_lost_spef = false;
        if let Some((place, mark)) = &found.netlist {
            if let Some((_, known)) = self.netlist.take() {
                self.sdc.take_if(|_| known.top != mark.top);
                let is_old = known != *mark && !self.is_spef_ahead;
                self.has_lost_spef =
                    self.spef.take_if(|_| is_old).is_some() && found.spef.is_none();
            }
            self.netlist = file(Some(*place)).map(|file| (file, mark.clone()));
        }
        if found.netlist.is_some() || found.spef.is_some() {
            self.is_spef_ahead = found.netlist.is_none() && self.spef.is_some();
        }
        self.sdc = file(found.sdc).or(self.sdc.take());
        self.spef = file(found.spef).or(self.spef.take());
        self.handle +=
            u64::from(found.netlist.is_some() || found.sdc.is_some() || found.spef.is_some());
    }

    fn mark(&self) -> Option<&NetlistMark> {
        self.netlist.as_ref().map(|(_, mark)| mark)
    }

    pub fn top(&self) -> Option<&str> {
        self.mark().map(NetlistMark::top)
    }

    /// Whether a block's netlist, its SDC and its SPEF are here.
    pub fn has(&self, block: &StoredBlock) -> [bool; 3] {
        let is_its_own = self.mark().is_none_or(|mark| mark.is_of(block));
        [self.netlist.is_some(), self.sdc.is_some(), self.spef.is_some()]
            .map(|has| block.is_example || (has && is_its_own))
    }

    /// None while something is lacking.
    pub fn source(&self, block: &StoredBlock, library: Option<u64>) -> Option<BlockSource> {
        let [has_netlist, has_sdc, _] = self.has(block);
        let period_ps = block.period_ps.filter(|_| !has_sdc);
        let of_files = library
            .map(|library| BlockSource::Files { handles: (self.handle, library), period_ps });
        block
            .is_example
            .then_some(BlockSource::Example)
            .or(of_files.filter(|_| has_netlist && (has_sdc || period_ps.is_some())))
    }

    /// In the order that a job needs them.
    pub fn all(&self) -> Vec<File> {
        self.netlist
            .iter()
            .map(|(file, _)| file)
            .chain(&self.sdc)
            .chain(&self.spef)
            .cloned()
            .collect()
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
        let own_block =
            |document: &Document| document.block.clone().filter(|block| !block.is_example);
        let all: Vec<_> =
            [open.clone()].into_iter().chain(stored.filter(|_| !name.is_empty())).collect();
        let is_for_it = |own: &&Document| {
            own_block(own).is_some_and(|block| self.mark().is_none_or(|mark| mark.is_of(&block)))
        };
        if let Some(found) = all.iter().find(is_for_it) {
            let mut document = found.clone();
            document.view.workspace = Workspace::Circuit;
            return (document, words);
        }
        let has_namesake = all
            .iter()
            .filter_map(own_block)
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

    #[test]
    fn files_come_in_any_order_and_find_the_changes_that_were_made_to_them() {
        let mut files = BlockFiles::new();
        files.receive(&FoundFiles { sdc: Some(0), ..FoundFiles::default() }, &["sdc"]);
        let waiting = files.document(&Document::textbook(), std::iter::empty()).0;
        assert_eq!(files.has(waiting.block.as_ref().unwrap()), [false, true, false]);

        files.receive(
            &FoundFiles {
                netlist: Some((1, NetlistMark::new("gcd".into(), "a b"))),
                spef: Some(0),
                ..FoundFiles::default()
            },
            &["spef", "v"],
        );
        let mut block = StoredBlock { name: "gcd".into(), ..StoredBlock::default() };
        block.swap("a", "X1", "X2");
        let stored = [StoredBlock::example(), block.clone()].map(Document::of_block);
        assert_eq!(files.document(&waiting, stored.into_iter()).0.block, Some(block.clone()));
        assert_eq!((files.all(), files.source(&block, None)), (vec!["v", "sdc", "spef"], None));
        assert!(files.source(&block, Some(1)).is_some());

        files.receive(
            &FoundFiles {
                netlist: Some((0, NetlistMark::new("other".into(), "a b"))),
                ..FoundFiles::default()
            },
            &["v2"],
        );
        assert_eq!((files.all(), files.source(&block, Some(1))), (vec!["v2"], None));
    }

    #[test]
    fn another_netlist_of_the_same_name_gets_neither_the_changes_nor_the_wires() {
        let netlist = |text| FoundFiles {
            netlist: Some((0, NetlistMark::new("gcd".into(), text))),
            ..FoundFiles::default()
        };
        let mut files = BlockFiles::new();
        files.receive(
            &FoundFiles { sdc: Some(1), spef: Some(2), ..netlist("a\nb") },
            &["v", "sdc", "spef"],
        );
        let (mut changed, _) = files.document(&Document::textbook(), std::iter::empty());
        changed.block.as_mut().unwrap().swap("a", "X1", "X2");

        files.receive(&netlist("a\r\nb\r\n"), &["saved again"]);
        assert_eq!(
            (files.document(&changed, std::iter::empty()), files.all().len()),
            ((changed.clone(), vec![]), 3)
        );

        files.receive(&netlist("a c"), &["other"]);
        let (fresh, words) = files.document(&changed, std::iter::empty());
        assert!(fresh.block.unwrap().changes.is_empty() && words.len() == 2);
        assert_eq!(
            (files.all(), files.has(changed.block.as_ref().unwrap())),
            (vec!["other", "sdc"], [false; 3])
        );

        for spef in ["its spef", "the next one's spef"] {
            files.receive(&FoundFiles { spef: Some(0), ..FoundFiles::default() }, &[spef]);
        }
        files.receive(&netlist("a d"), &["next"]);
        assert_eq!(files.all(), ["next", "sdc", "the next one's spef"]);
    }
}
