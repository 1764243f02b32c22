//! Structural Verilog, as it is written. The text becomes `words`, then `tokens`, then modules
//! (`syntax`).

pub(crate) mod constant;
pub(crate) mod module;
pub(crate) mod syntax;
pub(crate) mod tokens;
mod words;

/// By its first word outside any comment.
pub(super) fn is_verilog(text: &str) -> bool {
    let is_directive = |word: &str| word.starts_with('`') && word.len() > 1;
    let opens =
        |word: &str| is_directive(word) || ["module", "macromodule", "primitive"].contains(&word);
    words::Words::new(text).next().is_ok_and(opens)
}

/// Some bits as one connection, in braces if they are several.
pub(crate) fn joined(bits: &[String]) -> String {
    if bits.len() > 1 { format!("{{{}}}", bits.join(", ")) } else { bits.concat() }
}
