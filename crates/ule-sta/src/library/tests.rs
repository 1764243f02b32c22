//! The choice of cells, on a library that is made to be hard for it.

use super::Library;
use crate::formats::liberty;
use serde_json::json;
use ule_core::formats::source::Location;
use ule_core::model::limits::MAX_STAGES;
use ule_core::solve::Status;
use ule_core::solve::cells::{BEAM, Chooser, Rules};
use ule_core::timing::CellPath;

/// Forty inverters, whose delays grow as their slews shrink, so that many choices are worth
/// keeping.
fn large_family() -> Library {
    let cell = |size: u32| {
        let table = |name: &str, base: u32| {
            let ps = 400.0 / f64::from(size);
            format!(
                "{name} (t) {{ values (\"{base}, {}\", \"{}, {}\"); }}",
                f64::from(base) + ps,
                base + 80,
                f64::from(base + 80) + ps
            )
        };
        let delays = table("cell_rise", size) + &table("cell_fall", size);
        let slews = table("rise_transition", 50 - size) + &table("fall_transition", 50 - size);
        format!(
            "cell (INV{size}) {{ area : {size}; pin (A) {{ direction : input; capacitance : {size}; }}
                 pin (Y) {{ direction : output; function : \"!A\";
                 timing () {{ related_pin : \"A\"; timing_sense : negative_unate; {delays} {slews} }} }} }}"
        )
    };
    let tiny = include_str!("../../../../tests/data/cases/side_slew/tiny.lib");
    let text = format!(
        "{}{}}}",
        &tiny[..tiny.find("cell (").unwrap()],
        (1..=40).map(cell).collect::<String>()
    );
    Library::new(liberty::read(text.as_bytes(), Location::nowhere(), &|_| {}).unwrap()).unwrap()
}

#[test]
fn a_search_that_must_narrow_its_beam_says_so() {
    let library = large_family();
    let ending = |count: usize| {
        let mut stages = vec![json!({"gate": {"cell": "INV4", "pin": "A"}}); count];
        stages[0]["size"] = 4.into();
        let design =
            library.read_design(&json!({"version": 1, "stages": stages, "load_ff": 90})).unwrap();
        Chooser::new(&design, &CellPath::new(&design).unwrap(), Rules::default())
            .unwrap()
            .best(&[], BEAM)
            .1
    };
    assert!(ending(5).has_converged());
    let long = ending(MAX_STAGES);
    assert!(long.status == Status::OutOfSteps && long.residual > 0.0 && long.residual < 1.0);
}
