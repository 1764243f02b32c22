//! The page.

fn main() {
    ule::run_page();
}
