//! What a file is, by its content. Every way in asks here.

use super::{spef, timing_report, verilog};
use serde_json::Value;
use ule_core::error::Result;
use ule_core::formats::{source, text};

/// 256 kB, which is enough to get past a licence.
const START_BYTES: usize = 1 << 18;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// [`JsonKind`] tells more, once it is parsed.
    Json,
    Liberty,
    Verilog,
    TimingReport,
    /// An ISCAS netlist.
    Bench,
    /// SPICE models.
    Card,
    /// A block's constraints, and its wires.
    Sdc,
    Spef,
    Empty,
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JsonKind {
    /// Or anything that is none of the others, so that the path's reader says what it lacks.
    Path,
    Circuit,
    Technology,
    /// A path under `design`, with its view: an example, or what the page has stored.
    Document,
    /// All of a user's designs.
    Collection,
}

/// One part of an example or of a stored document, which is null if it has none.
pub fn part_of_document(mut document: Value, key: &str) -> Result<Value> {
    ule_core::formats::json::check_version(&document, 1).map(|()| document[key].take())
}

impl FileKind {
    pub fn of(text: &str) -> Self {
        let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        let Some(first) = lines.find(|line| !line.starts_with('#')) else {
            return if text.trim().is_empty() { Self::Empty } else { Self::Unknown };
        };
        if is_json(first) {
            Self::Json
        } else if spef::is_spef(text) {
            Self::Spef
        } else if first.starts_with(['*', '.']) && is_card(text) {
            Self::Card
        } else if verilog::is_verilog(text) {
            Self::Verilog
        } else if lines.chain([first]).any(opens_library) {
            Self::Liberty
        } else if timing_report::is_report(text) {
            Self::TimingReport
        } else if text.lines().any(is_constraint) {
            Self::Sdc
        } else if is_bench_line(first) {
            Self::Bench
        } else if is_card(text) {
            Self::Card
        } else {
            Self::Unknown
        }
    }

    /// From its start alone, as it is stored: for a file that may be too large to unpack only to
    /// ask.
    pub fn of_start(bytes: &[u8]) -> Self {
        text::decode(&source::start_of(bytes, START_BYTES))
            .map_or(Self::Unknown, |start| Self::of(&start))
    }

    /// For an error that says what a file is, where another kind was wanted.
    pub fn advice(self) -> Option<&'static str> {
        match self {
            Self::Liberty => {
                Some("this is a Liberty library; use ule library, or give it with --liberty")
            }
            Self::TimingReport => Some("this is a timing report; use ule import"),
            Self::Verilog | Self::Bench => Some("this is a netlist; use ule circuit"),
            Self::Card => Some("this is a SPICE model card; give it with --card"),
            Self::Sdc => Some("this is an SDC file; give it to ule slack with --sdc"),
            Self::Spef => Some("this is a SPEF file; give it to ule slack with --spef"),
            Self::Json | Self::Empty | Self::Unknown => None,
        }
    }
}

/// A log's line may start with `[INFO` or with a time stamp in brackets.
pub fn is_json(text: &str) -> bool {
    let text = text.trim_start();
    let opens_list =
        |rest: &str| rest.trim_start().chars().next().is_none_or(|c| "{[]\"".contains(c));
    text.starts_with('{') || text.strip_prefix('[').is_some_and(opens_list)
}

/// Whether the start of a file is that of a [`JsonKind::Collection`] as the page writes one.
pub fn starts_collection(start: &str) -> bool {
    start.trim_start_matches(['\u{feff}', '{', ' ', '\t', '\r', '\n']).starts_with("\"designs\"")
}

fn is_card(text: &str) -> bool {
    const COMMANDS: [&str; 6] = [".model", ".subckt", ".lib", ".include", ".inc", ".param"];
    let mut first_words = text.lines().filter_map(|line| line.split_whitespace().next());
    first_words.any(|word| COMMANDS.iter().any(|command| word.eq_ignore_ascii_case(command)))
}

fn opens_library(line: &str) -> bool {
    line.strip_prefix("library").is_some_and(|rest| rest.trim_start().starts_with('('))
}

fn is_constraint(line: &str) -> bool {
    const COMMANDS: [&str; 5] =
        ["create_clock", "set_input_delay", "set_output_delay", "set_max_delay", "set_units"];
    line.split_whitespace().next().is_some_and(|word| COMMANDS.contains(&word))
}

fn is_bench_line(line: &str) -> bool {
    // Only the start, since the file may be one huge line.
    let start = line.chars().take(200).collect::<String>().to_ascii_uppercase();
    start.contains('(')
        && (start.starts_with("INPUT") || start.starts_with("OUTPUT") || start.contains('='))
}

impl JsonKind {
    pub fn of(value: &Value) -> Self {
        let has = |key: &str| value.get(key).is_some();
        if has("stages") {
            Self::Path
        } else if has("gates") || has("inputs") || has("outputs") {
            Self::Circuit
        } else if has("r0_ohm") || has("r_ohm_um") {
            Self::Technology
        } else if has("design") && has("version") {
            Self::Document
        } else if has("designs") {
            Self::Collection
        } else {
            Self::Path
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn each_kind_is_told_past_its_comments() {
        for (text, kind) in [
            (" \n{\"version\": 1}", FileKind::Json),
            ("/* licence */\nlibrary (cells) {\n}", FileKind::Liberty),
            ("// library (x)\n`timescale 1ns/1ps\nmodule a; endmodule", FileKind::Verilog),
            ("[INFO] x = f(y)\nStartpoint: a\nEndpoint: b\n", FileKind::TimingReport),
            ("# c17\nINPUT(1)", FileKind::Bench),
            ("* A library (of models)\n.MODEL n nmos level=1", FileKind::Card),
            ("// made by a tool\n*SPEF \"IEEE 1481-1999\"", FileKind::Spef),
            ("set t [expr (2 == 2)]\n  create_clock -period $t clk", FileKind::Sdc),
            (" \n", FileKind::Empty),
            ("Dear Ann,", FileKind::Unknown),
            ("```json\n{}\n```", FileKind::Unknown),
        ] {
            assert_eq!(FileKind::of(text), kind, "{text}");
            assert_eq!(
                FileKind::of_start(&ule_core::samples::gzipped(text.as_bytes())),
                kind,
                "{text}"
            );
        }
        let kinds = [
            json!({"stages": []}),
            json!({"gates": []}),
            json!({"r0_ohm": 1}),
            json!({"version": 1, "design": {}}),
        ];
        let expected =
            [JsonKind::Path, JsonKind::Circuit, JsonKind::Technology, JsonKind::Document];
        assert_eq!(kinds.each_ref().map(JsonKind::of), expected);
    }
}
