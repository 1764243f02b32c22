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

/// A name as it must be written: escaped, with a space to end it, unless it is a plain word that is
/// not a keyword.
pub(crate) fn spelled(name: &str) -> String {
    const KEYWORDS: &str = "always and assign begin buf case cell config default design else end event for function if \
        initial inout input integer library logic module nand nor not or output parameter real reg table task time tri \
        use wait wire xnor xor";
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c));
    match is_word && !KEYWORDS.split(' ').any(|keyword| keyword == name) {
        true => name.into(),
        false => format!(
            "\\{} ",
            name.strip_prefix('\\').unwrap_or(name).replace(char::is_whitespace, "_")
        ),
    }
}
