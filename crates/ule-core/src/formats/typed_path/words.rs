//! Cuts a typed path into words, each number with its unit.

use crate::formats::presets;
use crate::model::Topology;
use std::ops::Range;

/// Words that take a value, by each of their spellings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    Cin,
    Load,
    ElectricalEffort,
    Size,
    LogicalEffort,
    Parasitic,
    Branching,
    Wire,
    SideLoad,
    /// A resistor in the wire, and a capacitor at the point that it has reached.
    Resistor,
    Capacitor,
    Driver,
    Fo4,
    Tau,
    PInv,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Word {
    /// More than one for a gate that does not invert.
    Gates(Vec<Topology>),
    /// As it was typed: `!(AB + C)`.
    Function(String),
    Source,
    Ring,
    /// The brackets around a branch of a wire.
    Fork,
    Back,
    Key(Key),
    Preset(&'static str),
    Value(String),
    Unknown(String),
}

const FILLERS: &str = "a an and the then with of path drives driving into gate gates ideal long wide area fringe oscillator";

fn key(word: &str) -> Option<Key> {
    Some(match word {
        "cin" | "from" | "in" | "input" => Key::Cin,
        "load" | "to" | "cout" | "out" | "cl" => Key::Load,
        "h" => Key::ElectricalEffort,
        "size" => Key::Size,
        "g" => Key::LogicalEffort,
        "p" => Key::Parasitic,
        "b" | "branch" | "branching" => Key::Branching,
        "wire" => Key::Wire,
        "side" => Key::SideLoad,
        "driver" => Key::Driver,
        "fo4" => Key::Fo4,
        "tau" | "τ" => Key::Tau,
        "pinv" | "p_inv" => Key::PInv,
        _ => return None,
    })
}

/// A gate's name as people say it. `nand` has two inputs, and `and3` is a NAND3 and an inverter.
pub(super) fn gates(word: &str) -> Option<Vec<Topology>> {
    let word = word.strip_suffix('s').unwrap_or(word);
    match word {
        "inverter" | "not" => Some(vec![Topology::Inv]),
        "buf" | "buffer" => Some(vec![Topology::Inv; 2]),
        "nand" | "nor" | "xor" | "xnor" | "mux" => gates(&format!("{word}2")),
        "aoi" | "oai" => gates(&format!("{word}21")),
        "and" | "or" => None,
        _ if word.starts_with("and") || word.starts_with("or") => {
            Some(vec![Topology::parse(&format!("n{word}")).ok()?, Topology::Inv])
        }
        _ => Some(vec![Topology::parse(word).ok()?]),
    }
}

fn preset(word: &str) -> Option<&'static str> {
    let name = if word.replace(' ', "") == "65nm" { "ule-65nm" } else { word };
    presets::PRESETS.iter().map(|preset| preset.name).find(|known| *known == name)
}

fn starts_number(text: &str) -> bool {
    text.trim_start_matches(['-', '−', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// Commas, arrows and dashes part words, but not the digits of a number or a preset's name.
fn spaced(text: &str) -> String {
    let chars: Vec<char> = text.chars().collect();
    let is_at = |place: usize, test: fn(&char) -> bool| chars.get(place).is_some_and(test);
    let ends_number = |place: usize| {
        let digits = chars[..place].iter().rev().take_while(|c| c.is_ascii_digit()).count();
        digits > 0 && !is_at((place - digits).wrapping_sub(1), char::is_ascii_alphabetic)
    };
    let keeps = |place: usize| match chars[place] {
        ',' => ends_number(place) && is_at(place + 1, char::is_ascii_digit),
        '-' | '.' => is_at(place + 1, char::is_ascii_digit),
        other => !";:=>→–—()\"“”".contains(other),
    };
    (0..chars.len()).map(|place| if keeps(place) { chars[place] } else { ' ' }).collect()
}

/// The place of the first `!(…)`, `~(…)` or `NOT(…)`, up to its closing bracket or else the end.
fn first_function(text: &str) -> Option<Range<usize>> {
    let lower = text.to_ascii_lowercase();
    let start = ["!(", "~(", "not("].iter().filter_map(|opening| lower.find(opening)).min()?;
    let mut depth = 0;
    let closes = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ')' && depth == 0
    };
    Some(start..text[start..].find(closes).map_or(text.len(), |length| start + length + 1))
}

pub(super) fn words(mut text: &str) -> Vec<Word> {
    let mut words = Vec::new();
    while let Some(function) = first_function(text) {
        words.extend(plain_words(&text[..function.start]));
        words.push(Word::Function(text[function.clone()].into()));
        text = &text[function.end..];
    }
    words.extend(plain_words(text));
    words
}

fn plain_words(text: &str) -> Vec<Word> {
    let mut words = Vec::new();
    let text = spaced(text).replace('[', " [ ").replace(']', " ] ");
    let mut all = text.split_whitespace().peekable();
    while let Some(typed) = all.next() {
        let lower = crate::formats::text::lowered(typed);
        let size = lower.strip_prefix(['x', '×']).filter(|rest| starts_number(rest));
        let known = key(&lower)
            .map(Word::Key)
            .or(gates(&lower).map(Word::Gates))
            .or(preset(&lower).map(Word::Preset));
        // Before anything but a number, an R or a C is a unit.
        let has_value = all.peek().is_some_and(|next| starts_number(next));
        let known = match &*lower {
            "source" => Some(Word::Source),
            "ring" => Some(Word::Ring),
            "[" => Some(Word::Fork),
            "]" => Some(Word::Back),
            "r" if has_value => Some(Word::Key(Key::Resistor)),
            "c" if has_value => Some(Word::Key(Key::Capacitor)),
            _ => known,
        };
        match (known, size, words.last_mut()) {
            (Some(word), ..) => words.push(word),
            (None, Some(size), _) => words.extend([Word::Key(Key::Size), Word::Value(size.into())]),
            _ if FILLERS.split(' ').any(|filler| filler == lower) => {}
            _ if starts_number(typed) => words.push(Word::Value(typed.into())),
            (.., Some(Word::Value(value)))
                if value.ends_with(|c: char| c.is_ascii_digit()) && !value.contains(' ') =>
            {
                *value += &format!(" {typed}");
                if let Some(name) = preset(&crate::formats::text::lowered(value)) {
                    words.pop();
                    words.push(Word::Preset(name));
                }
            }
            _ => words.push(Word::Unknown(typed.into())),
        }
    }
    put_wires_first(&mut words);
    words
}

/// “1.5 mm of wire” becomes “wire 1.5 mm”, unless the word before the length has claimed it.
fn put_wires_first(words: &mut [Word]) {
    for place in 1..words.len().saturating_sub(1) {
        let is_claimed = matches!(words[place - 1], Word::Key(key) if key != Key::Driver);
        let is_length = matches!(&words[place], Word::Value(value) if ["mm", "um", "µm", "μm"].iter().any(|unit| value.ends_with(unit)));
        if is_length && !is_claimed && words[place + 1] == Word::Key(Key::Wire) {
            words.swap(place, place + 1);
        }
    }
}
