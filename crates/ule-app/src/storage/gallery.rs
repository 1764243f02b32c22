//! The lessons in `gallery/` and the exercises in `exercises/`, in the order of the course.

use super::record;
use crate::editor::{Document, StoredCircuit};
use serde_json::Value;
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::json;

macro_rules! course {
    ($($chapter:literal: [$($folder:ident $id:literal),* $(,)?],)*) => {
        &[$($(($chapter, $id, include_str!(concat!("../../", stringify!($folder), "/", $id, ".json"))),)*)*]
    };
}

/// Each file's chapter, id and text. Links name these ids, so none is ever removed.
const FILES: &[(&str, &str, &str)] = course! {
    "1. One gate": [
        gallery "fo4", exercises "one-inverter", gallery "nand2-delay", exercises "one-nor", exercises "in-picoseconds",
    ],
    "2. A path of gates": [
        gallery "three-nands", gallery "three-nands-8c", exercises "three-inverters", gallery "mixed-gates",
        exercises "size-a-path", exercises "widths", gallery "branching", exercises "with-branches", exercises "by-hand",
    ],
    "3. Choosing the stages": [
        gallery "stage-count", exercises "drive-a-pad", gallery "and4", gallery "decoder",
    ],
    "4. Wires, and unified logical effort": [
        gallery "side-load", exercises "a-side-load", gallery "one-wire", exercises "wire-delay", gallery "fig-4",
        exercises "between-wires", gallery "across-the-block", gallery "resistance-decides", exercises "le-against-ule",
        exercises "wires-by-hand",
    ],
    "5. Gates from transistors": [
        gallery "function-gate", exercises "a-function", gallery "skewed-gate", exercises "a-skewed-gate",
    ],
    "6. Trees, forks and rings": [
        gallery "rc-tree", exercises "elmore-tree", gallery "a-stub", gallery "fork", exercises "one-leg", gallery "ring",
        exercises "ring-frequency",
    ],
    "7. Wire geometry, and power": [
        gallery "wire-width", exercises "wire-geometry", gallery "switching-power", exercises "activity",
    ],
    "8. Checked by a simulator": [
        gallery "fig-4-checked", gallery "fig-8", gallery "table-1", gallery "shrinking",
    ],
    "More: long wires and energy": [
        gallery "fig-5", gallery "fig-6", gallery "repeated-wire", gallery "one-repeater", gallery "adder-on-a-wire",
        gallery "last-few-percent",
    ],
    "More: beyond logical effort": [
        gallery "tilos", gallery "slew-and-edges", gallery "carry-skip", gallery "decoder-spread",
    ],
};

pub struct Example {
    pub id: &'static str,
    pub chapter: &'static str,
    pub document: Document,
    /// The whole file, for a lesson's words.
    pub(super) file: Value,
}

pub fn all() -> impl Iterator<Item = Example> {
    FILES.iter().flat_map(|(_, id, _)| find(id))
}

pub fn find(id: &str) -> Result<Example> {
    let unknown = || Error::new(format!("there is no example called {}", quoted(id)));
    let &(chapter, id, text) =
        FILES.iter().find(|(_, known, _)| *known == id).ok_or_else(unknown)?;
    let mut file = json::parse(text)?;
    // An example's circuit is written out, where a stored one is a string.
    let circuit = file.as_object_mut().and_then(|keys| keys.shift_remove("drawn_circuit"));
    let circuit = circuit.map(|drawn| {
        StoredCircuit::new(
            drawn["name"].as_str().unwrap_or_default().into(),
            false,
            drawn.to_string().into(),
        )
    });
    let mut document = Document { is_user_work: false, circuit, ..record::read(&file)? };
    document.view.lesson = Some(id.into());
    Ok(Example { id, chapter, document, file })
}

pub fn open(id: &str) -> Result<Document> {
    find(id).map(|example| example.document)
}

/// The one that comes next in the course, or the one before.
pub fn beside(id: &str, is_forward: bool) -> Option<Example> {
    let place = FILES.iter().position(|(_, known, _)| *known == id)?;
    find(FILES.get(if is_forward { place + 1 } else { place.checked_sub(1)? })?.1).ok()
}

/// The example `across-the-block`, without its lesson.
pub fn first_screen() -> Document {
    let mut document = open("across-the-block").expect("the gallery is tested");
    document.view.lesson = None;
    document
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::exercise::Attempt;
    use crate::exercises::Marked;
    use crate::exercises::numbers::{question, with_new_numbers};
    use ule_report::analysis::Analysis;

    #[test]
    fn every_file_is_listed_and_opens() {
        let count = |folder: &str| {
            std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap().count()
        };
        assert_eq!(
            (count("gallery") + count("exercises"), all().count()),
            (FILES.len(), FILES.len())
        );
    }

    /// The answers are worked by hand, or by a separate script; the file says how.
    #[test]
    fn every_exercise_takes_its_independent_answers() {
        let key = json::parse(include_str!("../../../../tests/data/exercises.json")).unwrap();
        let exercises: Vec<_> =
            all().filter(|example| example.document.exercise.is_some()).collect();
        assert!(exercises.len() >= 12);
        for Example { id, document, .. } in exercises {
            let (analysis, units) = (Analysis::new(document.design.clone()), document.units());
            let exercise = crate::editor::exercise::Exercise {
                tolerance: 2e-3,
                ..document.exercise.clone().unwrap()
            };
            let answers = json::typed(&key[id]["answers"]).unwrap();
            let marked =
                Marked::new(&exercise, &Attempt { answers, is_revealed: false }, &analysis, &units);
            assert!(
                marked.is_all_right()
                    && marked.marks.len() == key[id]["answers"].as_array().unwrap().len(),
                "{id}: {marked:?}"
            );
            assert!(!question(&exercise, &analysis, &units).contains('['), "{id}");
            let varied = with_new_numbers(&document).unwrap();
            assert_eq!(record::read(&record::write(&varied)).unwrap().exercise, varied.exercise);
        }
    }
}
