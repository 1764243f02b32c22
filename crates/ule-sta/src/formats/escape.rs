//! How a name is escaped in each kind of file that is written: Tcl, SPEF and Verilog.

use ule_core::formats::text::one_line;
use ule_core::model::bus_bit;

fn backslashed(text: &str, is_plain: impl Fn(char) -> bool) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if !is_plain(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// One Tcl word that nothing is substituted in.
pub(crate) fn tcl(text: &str) -> String {
    let text = one_line(text);
    let escapes_brace = text.chars().rev().take_while(|&c| c == '\\').count() % 2 == 1;
    match text.contains(['{', '}']) || escapes_brace {
        false => format!("{{{text}}}"),
        true => backslashed(&text, char::is_alphanumeric),
    }
}

/// One level of a name.
pub(crate) fn spef(name: &str) -> String {
    backslashed(name, |c| c.is_alphanumeric() || c == '_')
}

/// A pin or a port. The brackets of a bus's bit are not part of a name, so they are not escaped.
pub(crate) fn spef_bit(name: &str) -> String {
    bus_bit(name).map_or_else(|| spef(name), |(bus, index)| format!("{}[{index}]", spef(bus)))
}

/// Verilog's escaped identifier, with the space that ends it.
pub(crate) fn verilog(name: &str) -> String {
    format!("\\{} ", bare(name).replace(char::is_whitespace, "_"))
}

/// A Verilog name as it must be written: escaped, unless it is a plain word that is not a keyword.
pub(crate) fn spelled(name: &str) -> String {
    const KEYWORDS: &str = "always and assign begin buf case cell config default design else end \
        event for function if initial inout input integer library logic module nand nor not or \
        output parameter real reg table task time tri use wait wire xnor xor";
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c));
    let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == name);
    if is_word && !is_keyword { name.into() } else { verilog(name) }
}

/// A Verilog name without the backslash that escapes it.
pub(crate) fn bare(name: &str) -> &str {
    name.strip_prefix('\\').unwrap_or(name)
}
