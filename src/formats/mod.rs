//! Text in and out.

#[cfg(any(test, feature = "web"))]
pub(crate) mod csv;
pub(crate) mod design;
pub(crate) mod json;
pub(crate) mod number;
pub(crate) mod pasted;
pub(crate) mod presets;
pub(crate) mod quantity;
pub(crate) mod rich;
pub(crate) mod spice;
pub(crate) mod table;
pub(crate) mod technology;
pub(crate) mod text;
pub(crate) mod units;
