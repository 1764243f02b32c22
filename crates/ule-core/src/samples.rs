//! Designs that unit tests share.

use crate::formats::design;
use crate::model::Design;
use serde_json::{Value, json};

pub fn sketch() -> Design {
    Design::from_json(include_str!("../../../tests/data/sketch.json")).unwrap()
}

pub fn path(technology: &str, stages: Value, load_ff: f64) -> Design {
    design::read(
        &json!({"version": 1, "technology": technology, "stages": stages, "load_ff": load_ff}),
    )
    .unwrap()
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

/// A seeded source of whole numbers below a bound.
pub fn dice(mut seed: u64) -> impl FnMut(usize) -> usize {
    move |sides| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % sides
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "found {found}, expected {expected}"
    );
}

impl crate::model::Stage {
    pub fn length_um(&self) -> f64 {
        self.wire.and_then(crate::model::Wire::length_um).unwrap_or(0.0)
    }
}
