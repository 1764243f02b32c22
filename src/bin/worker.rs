//! The page's worker. It holds the long computations, and is fetched when first needed.

fn main() {
    ule::run_worker();
}

/// For `scripts/poster.mjs`.
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn poster() -> String {
    ule::poster()
}
