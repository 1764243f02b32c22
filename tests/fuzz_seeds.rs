//! Replays the seeds of the fuzzer, and all that it has found.

#[path = "../fuzz/readers.rs"]
mod readers;
