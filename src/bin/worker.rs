//! The page's worker. It holds the long computations, and is fetched when first needed.

fn main() {
    ule::run_worker();
}
