//! The page's logic, with no browser in it: the document and its edits, storage, drawings, charts,
//! the course, and jobs.
//!
//! The public items serve this workspace, and are not stable. The stable interface is the crate
//! `ule`.

pub mod charts;
pub mod csv;
pub mod drawing;
pub mod editor;
pub mod exercises;
pub mod files;
pub mod handles;
pub mod jobs;
pub mod storage;
pub mod studies;
