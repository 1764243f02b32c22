//! Handles to the user's files. A request names files by these, and a worker reads a file only when
//! it holds nothing that was made from the same handles.

use serde::{Deserialize, Serialize};

/// A file as it was when it was dropped. No two of one visit have the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FileId(pub u32);

/// A file's name and its bytes.
pub type NamedBytes = (String, Vec<u8>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum LibrarySource {
    /// The example block's.
    Example,
    /// Each part is the files of one drop, since an included file is looked for among those.
    Parts(Vec<Vec<FileId>>),
}

impl LibrarySource {
    pub(crate) fn files(&self) -> Vec<FileId> {
        match self {
            Self::Example => Vec::new(),
            Self::Parts(parts) => parts.concat(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum ConstraintSource {
    Sdc(FileId),
    /// For every clock.
    Period {
        period_ps: f64,
    },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum BlockSource {
    Example,
    Files {
        library: LibrarySource,
        netlist: FileId,
        constraints: ConstraintSource,
        spef: Option<FileId>,
    },
}

impl BlockSource {
    pub(crate) fn library(&self) -> &LibrarySource {
        match self {
            Self::Example => &LibrarySource::Example,
            Self::Files { library, .. } => library,
        }
    }

    pub(crate) fn files(&self) -> Vec<FileId> {
        let Self::Files { library, netlist, constraints, spef } = self else { return Vec::new() };
        let sdc = match constraints {
            ConstraintSource::Sdc(sdc) => Some(*sdc),
            ConstraintSource::Period { .. } => None,
        };
        library.files().into_iter().chain([*netlist]).chain(sdc).chain(*spef).collect()
    }
}
