//! An exercise as JSON, inside its document's.

use crate::editor::exercise::{Ask, Exercise};
use serde_json::Value;
use ule_core::error::Result;
use ule_core::formats::json::{Object, write_number, write_object};
use ule_core::formats::{design, json};

const KEYS: &[&str] = &["question", "asks", "by_hand", "tolerance", "seed", "original"];

pub(super) fn write(exercise: &Exercise) -> Value {
    let variation = exercise.variation.as_ref();
    write_object([
        ("question", Some(exercise.question.as_str().into())),
        ("asks", Some(exercise.asks.iter().map(|ask| ask.key()).collect())),
        ("by_hand", exercise.is_by_hand.then_some(true.into())),
        ("tolerance", Some(write_number(exercise.tolerance))),
        ("seed", variation.map(|(seed, _)| (*seed).into())),
        ("original", variation.map(|(_, original)| design::write(original))),
    ])
}

pub(super) fn read(value: &Value) -> Result<Exercise> {
    let object = Object::new(value, KEYS)?;
    let read_asks =
        |asks| json::list(asks)?.iter().map(|key| Ask::from_key(json::string(key)?)).collect();
    let seed = object.number_or("seed", 0.0)? as u32;
    let exercise = Exercise {
        question: object.required("question", json::string)?.into(),
        asks: object.optional("asks", read_asks)?.unwrap_or_default(),
        is_by_hand: object.optional("by_hand", json::flag)?.unwrap_or(false),
        tolerance: object.number_or("tolerance", Exercise::USUAL_TOLERANCE)?,
        variation: object
            .optional("original", design::read)?
            .map(|original| (seed, original.into())),
    };
    exercise.validated()
}
