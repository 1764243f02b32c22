//! The choice of cells, on a library that is made to be hard for it.

use super::Library;
use crate::formats::liberty;
use serde_json::json;
use ule_core::formats::source::Location;
use ule_core::model::Design;
use ule_core::solve::cells::{BEAM, Chooser, MAX_STAGES, Rules};
use ule_core::solve::{Ending, Status};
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

/// Inverters in a row, of which the first is pinned.
fn inverters(library: &Library, count: usize) -> Design {
    let mut stages = vec![json!({"gate": {"cell": "INV4", "pin": "A"}}); count];
    stages[0]["size"] = 4.into();
    library.read_design(&json!({"version": 1, "stages": stages, "load_ff": 90})).unwrap()
}

/// The search alone, with no rival to hide behind: its delay, and how it ended.
fn searched(design: &Design, beam: usize) -> (f64, Ending) {
    let path = CellPath::new(design).unwrap();
    let (members, ending) = Chooser::new(design, &path, Rules::default()).unwrap().best(&[], beam);
    (path.delay_with_ps(&members), ending)
}

#[test]
fn a_search_converges_only_if_its_beam_dropped_nothing_and_is_then_exact() {
    let design = inverters(&large_family(), 4);
    let path = CellPath::new(&design).unwrap();
    let first = path.members()[0];
    let least_ps = (0..40 * 40 * 40)
        .map(|code| path.delay_with_ps(&[first, code % 40, code / 40 % 40, code / 1600]))
        .fold(f64::INFINITY, f64::min);

    let (wide_ps, wide) = searched(&design, usize::MAX);
    assert_eq!((wide_ps, wide.status, wide.residual), (least_ps, Status::Converged, 0.0));
    assert_eq!(searched(&design, BEAM).0, least_ps);
    let (_, narrow) = searched(&design, 1);
    assert_eq!(narrow.status, Status::OutOfSteps);
    assert!(narrow.residual > 0.0 && narrow.residual < 1.0, "{narrow:?}");
}

#[test]
fn a_search_that_must_narrow_its_beam_says_so() {
    let (_, long) = searched(&inverters(&large_family(), MAX_STAGES), usize::MAX);
    assert!(long.status == Status::OutOfSteps && long.residual > 0.0 && long.residual < 1.0);
}
