//! Documents at rest: in links, in the gallery, and in the browser's storage. No browser is needed.

pub(crate) mod collection;
mod exercise;
pub(crate) mod gallery;
pub(crate) mod lesson;
pub(crate) mod link;
pub(crate) mod record;
pub(crate) mod shelf;
mod v1;
mod v1_block;
