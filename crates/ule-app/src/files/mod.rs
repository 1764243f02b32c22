//! The user's files, from a drop to a handle. None of them is ever stored.
//!
//! 1. The page puts each drop in a [`DropQueue`], where it waits its turn.
//! 2. [`UserFiles`], which owns every file, gives each a handle and makes an [`OpenRequest`].
//! 3. A worker runs `open`, which tells what the files are, and replies with [`Opened`].
//! 4. [`UserFiles::receive`] keeps the files that are still of use. Later requests name them by
//!    their handles.

mod block_files;
mod library;
mod open;
mod queue;
mod user_files;

pub(crate) use library::read_library;
pub(crate) use open::open;
pub use open::{Content, OpenRequest, Opened};
pub use queue::DropQueue;
pub use user_files::UserFiles;
