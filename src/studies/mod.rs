//! What each tab shows, as charts, tables and words. No browser is needed.

pub(crate) mod curves;
