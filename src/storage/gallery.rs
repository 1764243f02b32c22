//! The examples in `gallery/`: each a document, a few sentences, and something to try.

use super::record;
use crate::analysis::Analysis;
use crate::editor::Document;
use crate::error::{Error, Result, quoted};
use crate::formats::json;
use crate::formats::number::{percent, size};
use crate::formats::units::{Quantity, Units};

macro_rules! examples {
    ($($id:literal),* $(,)?) => {
        &[$(($id, include_str!(concat!("../../gallery/", $id, ".json")))),*]
    };
}

/// The page opens with the first. Links name these ids, so none is ever removed.
const FILES: &[(&str, &str)] = examples![
    "across-the-block",
    "fig-4",
    "fig-5",
    "fig-6",
    "side-load",
    "fo4",
    "nand2-delay",
    "three-nands",
    "three-nands-8c",
    "branching",
    "mixed-gates",
    "and4",
    "tilos",
    "decoder",
    "repeated-wire",
    "one-repeater",
    "adder-on-a-wire",
    "last-few-percent",
    "slew-and-edges",
    "carry-skip",
    "decoder-spread",
];

pub(crate) struct Example {
    pub id: &'static str,
    pub group: String,
    pub document: Document,
    text: String,
    /// Something to try, in rich text.
    pub exercise: String,
}

pub(crate) fn all() -> impl Iterator<Item = Example> {
    FILES.iter().flat_map(|(id, _)| find(id))
}

pub(crate) fn find(id: &str) -> Result<Example> {
    let unknown = || Error::new(format!("there is no example called {}", quoted(id)));
    let &(id, file) = FILES.iter().find(|(known, _)| *known == id).ok_or_else(unknown)?;
    let value = json::parse(file)?;
    let mut document = Document { is_own: false, ..record::read(&value)? };
    document.view.lesson = Some(id.into());
    let words = |key: &str| json::string(&value[key]).map(str::to_owned);
    Ok(Example { id, group: words("group")?, document, text: words("text")?, exercise: words("try")? })
}

pub(crate) fn open(id: &str) -> Result<Document> {
    find(id).map(|example| example.document)
}

/// The first example, without its lesson.
pub(crate) fn first_screen() -> Document {
    let mut document = open(FILES[0].0).expect("the examples are tested");
    document.view.lesson = None;
    document
}

impl Example {
    /// The lesson in rich text, with each `[name]` replaced by a figure computed for the example as it opens.
    pub fn lesson(&self) -> String {
        let analysis = Analysis::new(self.document.design.clone());
        let units = Units::natural(&self.document.design.technology);
        let filled = |part: &str| match part.split_once(']') {
            Some((name, rest)) => {
                format!("**{}**{rest}", figure(name, &analysis, &units).unwrap_or_else(|| format!("[{name}]")))
            }
            None => part.to_owned(),
        };
        self.text.split('[').map(filled).collect()
    }
}

/// `le`, `ule`, `predicted` or `gain`; or `size`, `le_size`, `cin`, `le_cin` or `cin_over_c0`, and a stage's number.
fn figure(name: &str, analysis: &Analysis, units: &Units) -> Option<String> {
    let (sizing, (name, stage)) = (&analysis.sizing, name.split_once(' ').unwrap_or((name, "1")));
    let stage = stage.parse::<usize>().ok()?.checked_sub(1)?;
    let le = sizing.le.stages.get(stage)?;
    let ule = sizing.ule.stages.get(stage)?;
    Some(match name {
        "le" => units.delay(sizing.le.delay_ps),
        "ule" => units.delay(sizing.ule.delay_ps),
        "predicted" => units.delay(sizing.le_predicted_delay_ps),
        "gain" => percent(1.0 - sizing.ule.delay_ps / sizing.le.delay_ps),
        "size" => size(ule.size),
        "le_size" => size(le.size),
        "cin" => units.figure(Quantity::Capacitance, ule.cin_ff),
        "le_cin" => units.figure(Quantity::Capacitance, le.cin_ff),
        "cin_over_c0" => crate::formats::number::figure(ule.cin_ff / units.c0_ff),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_is_listed_and_opens_with_its_figures_filled_in() {
        let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/gallery")).unwrap();
        assert_eq!(files.count(), FILES.len());
        for (id, _) in FILES {
            let example = find(id).unwrap();
            let lesson = example.lesson();
            assert!(
                (lesson.contains("**") || example.document.view.workspace == crate::editor::Workspace::Circuit)
                    && !lesson.contains('['),
                "{lesson}"
            );
        }
        assert!(find("branching").unwrap().lesson().contains("**18.00 τ**"));
    }
}
