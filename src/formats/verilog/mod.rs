//! Structural Verilog, as it is written. The text becomes `words`, then `tokens`, then modules (`syntax`).

pub(crate) mod constant;
pub(crate) mod module;
pub(crate) mod syntax;
pub(crate) mod tokens;
mod words;

/// By its first word outside any comment.
pub(super) fn is_verilog(text: &str) -> bool {
    let opens = |word: &str| word.starts_with('`') || ["module", "macromodule", "primitive"].contains(&word);
    words::Words::new(text).next().is_ok_and(opens)
}
