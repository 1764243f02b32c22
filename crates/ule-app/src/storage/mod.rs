//! Documents at rest: in links, in the gallery, and in the browser's storage. No browser is needed.

pub mod collection;
mod exercise;
pub mod gallery;
mod lesson;
pub mod link;
pub mod record;
mod store;
mod v1;
mod v1_block;

pub use lesson::{Move, step_from};
pub use store::{DesignStore, Entry, Storage};
