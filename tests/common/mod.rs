//! What the integration tests and the benchmarks share. Each uses a part of it.
#![allow(dead_code)]

pub mod blocks;
pub mod judge;
pub mod library;
pub mod logic;
pub mod opensta;
pub mod oracle;
pub mod paths;
pub mod ptm;

use serde_json::Value;
use std::io::Write;
use std::process::{Command, Output, Stdio};

pub fn reference(name: &str) -> Vec<Value> {
    let path = format!("{}/tests/data/{name}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

/// A file in the folder of other people's model cards, libraries, reports and netlists.
/// Only tests marked `#[ignore]` may use it; `scripts/test` runs those when the folder is there.
pub fn data(name: &str) -> String {
    let folder = std::env::var("ULE_DATA")
        .unwrap_or_else(|_| format!("{}/../shared/data", env!("CARGO_MANIFEST_DIR")));
    format!("{folder}/{name}")
}

/// An empty folder for one test's files.
pub fn scratch(name: &str) -> String {
    let folder = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::remove_dir_all(&folder).ok();
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn size(design: &Value) -> ule::Sizing {
    ule::Design::from_json(&design.to_string()).unwrap().size()
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64, what: impl std::fmt::Display) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{what}: found {found}, expected {expected}"
    );
}

/// Runs `ule` with `input` on standard input.
pub fn ule(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ule"));
    let mut child = command
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A refusal may come before all the input is read.
    child.stdin.take().unwrap().write_all(input.as_ref()).ok();
    child.wait_with_output().unwrap()
}

#[track_caller]
pub fn ule_text(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let output = ule(arguments, input);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn ule_json(arguments: &[&str], design: &Value) -> Value {
    serde_json::from_str(&ule_text(&[arguments, &["--json"]].concat(), design.to_string())).unwrap()
}

/// The message of a run that must be refused as bad input.
#[track_caller]
pub fn refusal(arguments: &[&str], input: impl AsRef<[u8]>) -> String {
    let output = ule(arguments, input);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0), "{message}");
    message
}

/// Seeded whole numbers below a limit.
pub fn dice(mut state: u64) -> impl FnMut(usize) -> usize {
    move |limit| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % limit
    }
}
