//! Our own marked-up text, as HTML: `**bold**`, `C_{in}`, and maths between `$` signs, set as
//! MathML.
//!
//! Maths takes `_{}`, `^{}`, `\frac{}{}` and `\text{}`. Pass a user's text through [`literal`]
//! first.

use super::text::escape_markup;
use std::iter::Peekable;
use std::str::Chars;

/// A user's text, with nothing in it read as mark-up.
pub fn literal(text: &str) -> String {
    text.chars()
        .flat_map(|c| "\\$*_{}".contains(c).then_some('\\').into_iter().chain([c]))
        .collect()
}

/// Where no mark-up can be set: `h_{w}` becomes `h_w`.
pub fn plain(rich: &str) -> String {
    let rich = rich.replace("C_{in}", "Cin");
    let mut text = String::new();
    let mut chars = rich.chars();
    while let Some(c) = chars.next() {
        match c {
            '\\' => text.extend(chars.next()),
            '{' | '}' | '*' | '$' => {}
            c => text.push(c),
        }
    }
    text
}

pub fn html(rich: &str) -> String {
    let mut html = String::new();
    let mut chars = rich.chars().peekable();
    let mut bold = false;
    while let Some(c) = chars.next() {
        match c {
            '*' if chars.next_if_eq(&'*').is_some() => {
                bold = !bold;
                html.push_str(if bold { "<strong>" } else { "</strong>" });
            }
            '_' if chars.next_if_eq(&'{').is_some() => {
                html += &format!("<sub>{}</sub>", until(&mut chars, '}'))
            }
            '$' => html += &equation(&chars.by_ref().take_while(|&c| c != '$').collect::<String>()),
            '\\' => html += &escape_markup(&String::from_iter(chars.next())),
            '&' | '<' | '>' => html += &escape_markup(&c.to_string()),
            c => html.push(c),
        }
    }
    html
}

fn until(chars: &mut Peekable<Chars>, end: char) -> String {
    escape_markup(&chars.by_ref().take_while(|&c| c != end).collect::<String>())
}

/// Browsers do not break a `<math>` across lines, so each `= …` is one of its own.
fn equation(source: &str) -> String {
    let part = |(index, part): (usize, &str)| {
        let equals = if index == 0 { "" } else { "<mo lspace=\"0\" rspace=\"0.3em\">=</mo>" };
        format!("<math displaystyle=\"true\">{equals}{}</math>", row(&mut part.chars().peekable()))
    };
    source.split(" = ").enumerate().map(part).collect::<Vec<_>>().join(" ")
}

/// Up to the closing brace, or the end.
fn row(chars: &mut Peekable<Chars>) -> String {
    let mut atoms: Vec<String> = Vec::new();
    while let Some(c) = chars.next().filter(|&c| c != '}') {
        let mut run = |belongs: fn(char) -> bool| {
            std::iter::once(c)
                .chain(std::iter::from_fn(|| chars.next_if(|&c| belongs(c))))
                .collect::<String>()
        };
        let atom = match c {
            ' ' => continue,
            '{' => row(chars),
            '_' | '^' => {
                let tag = if c == '_' { "msub" } else { "msup" };
                let base = atoms.pop().unwrap_or_default();
                format!("<{tag}>{base}{}</{tag}>", group(chars))
            }
            '\\' => match until(chars, '{').as_str() {
                "frac" => format!("<mfrac>{}{}</mfrac>", row(chars), group(chars)),
                _ => format!("<mtext>{}</mtext>", until(chars, '}').replace(' ', "\u{a0}")),
            },
            // With any exponent; a true minus sign is not a hyphen.
            '0'..='9' => format!("<mn>{}</mn>", run(|c| c.is_ascii_digit() || ".e-".contains(c))),
            // CSS slants single letters, so that no font of mathematical italics is needed.
            _ if c.is_alphabetic() => match run(char::is_alphabetic) {
                word if word.chars().count() == 1 => {
                    format!("<mi mathvariant=\"normal\" class=\"v\">{word}</mi>")
                }
                word => format!("<mi>{word}</mi>"),
            },
            '(' | ')' | '/' | ',' => {
                format!("<mo stretchy=\"false\" lspace=\"0\" rspace=\"0\">{c}</mo>")
            }
            c => format!("<mo>{}</mo>", escape_markup(&c.to_string())),
        };
        atoms.push(atom);
    }
    format!("<mrow>{}</mrow>", atoms.concat())
}

fn group(chars: &mut Peekable<Chars>) -> String {
    chars.next_if_eq(&'{');
    row(chars)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mark_up_is_set() {
        assert_eq!(html("**D_{C}** < 3"), "<strong>D<sub>C</sub></strong> &lt; 3");
        let maths = html(r"$\frac{4}{in}^{2}$");
        assert!(maths.contains(
            "<msup><mfrac><mrow><mn>4</mn></mrow><mrow><mi>in</mi></mrow></mfrac><mrow><mn>2</mn>"
        ));
    }

    #[test]
    fn a_users_text_stays_text() {
        let name = r"<b>**a_{b}$1$\";
        assert_eq!(html(&literal(name)), r"&lt;b&gt;**a_{b}$1$\");
        assert_eq!(plain(&literal(name)), name);
    }
}
