//! Files that version 1 wrote. Every later release must open them whole; never edit the fixtures.

use crate::common::oracle::Path;
use crate::common::{assert_close, number, ule_json};
use serde_json::Value;

fn fixture(name: &str) -> (String, Value) {
    let path = format!("{}/tests/data/v1/{name}.json", env!("CARGO_MANIFEST_DIR"));
    let value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    (path, value)
}

#[test]
fn designs_open_with_every_key() {
    for name in ["path", "cells"] {
        let (_, stored) = fixture(name);
        let written: Value =
            serde_json::from_str(&ule::Design::from_json(&stored.to_string()).unwrap().to_json())
                .unwrap();
        assert_eq!(written, stored, "{name}");
    }
    let (_, stored) = fixture("path");
    let sized = ule_json(&["time", "-"], &stored);
    let oracle = Path::new(&sized["design"]);
    assert_close(
        number(&sized["rise_ps"]),
        oracle.delay_ps(&oracle.pinned_sizes()),
        1e-12,
        "delay",
    );
}

#[test]
fn a_circuit_opens_with_its_optimum() {
    let (r0, cin, tau) = (8.8, 0.74 * 4.0 / 3.0, 6.512);
    let least_ps = 2.0 * f64::sqrt(r0 / 8.0 * cin * r0 * 26.0) + 2.0 * tau + 0.04 * 23.0;
    assert_close(
        number(&ule_json(&["circuit", "-"], &fixture("circuit").1)["delay_ps"]),
        least_ps,
        1e-3,
        "delay",
    );
}

#[test]
fn a_calibration_opens_and_its_preset_has_not_changed() {
    let (path, design) = (fixture("technology").0, crate::common::ptm::random_path(0));
    let timed =
        |more: &[&str]| ule_json(&[&["time", "-", "--model", "xle"], more].concat(), &design);
    assert_eq!(timed(&["--technology", &path]), timed(&[]));
}
