//! Fuzzes the reader that `READER` names: one of the folders in `seeds/`.
#![no_main]

mod readers;

static READER: std::sync::LazyLock<String> =
    std::sync::LazyLock::new(|| std::env::var("READER").expect("READER"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    readers::run(&READER, bytes);
});
