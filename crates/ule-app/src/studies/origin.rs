//! What the page says of a document's block or circuit, while its path is on show.

use crate::editor::{Document, WriteBack};
use ule_core::formats::number::counted;

/// What a path has to do with the block or the circuit that it is kept with.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Origin {
    Block,
    Circuit,
    /// It is the inverter that a document has until a path is opened.
    Unrelated,
}

impl Origin {
    pub fn of(document: &Document) -> Option<Self> {
        let design = &document.design;
        if document.block.is_some() && design.has_cells() {
            Some(Self::Block)
        } else if design.stages.iter().any(|stage| stage.name.is_some()) {
            Some(Self::Circuit)
        } else {
            document.lacks_a_path().then_some(Self::Unrelated)
        }
    }
}

pub fn how_to_open_a_path(document: &Document) -> String {
    let (whole, how) = if document.block.is_some() {
        ("block", "press “Open in Path”")
    } else {
        ("circuit", "open one")
    };
    format!(
        "This inverter is no part of the {whole}. To see a path of the {whole} here, go to Circuit and {how}."
    )
}

/// What stands for its picture in a list. None for a path alone.
pub fn kind_of(document: &Document) -> Option<String> {
    match &document.block {
        Some(block) => {
            Some(format!("Block {}: {}", block.name, counted(block.changes.len(), "change")))
        }
        None => document.circuit.as_ref().map(|_| "A circuit".into()),
    }
}

pub fn in_words(WriteBack { written, newer, left_out }: WriteBack) -> String {
    let mut words = match written {
        0 => "No cell has changed. A size is not yet a cell: in Path, press Apply in the Cells tab first.".into(),
        _ => format!(
            "Wrote {} back. A path does not see its neighbours, so check the figures; Undo takes it all back.",
            counted(written, "cell")
        ),
    };
    if newer > 0 {
        words +=
            &format!(" Kept: the block’s later changes to {} of the path.", counted(newer, "gate"));
    }
    if left_out > 0 {
        let gates = counted(left_out, "gate");
        words += &format!(
            " Left out: {gates} that the block does not have. “Add a buffer on its wire” adds one here."
        );
    }
    words
}
