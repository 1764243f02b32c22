//! Words and small figures cannot be read at 60 frames a second, so during a drag they follow less often.

use super::browser;
use super::workbench::Workbench;
use leptos::prelude::*;
use std::time::Duration;

const EVERY_MS: f64 = 160.0;

#[derive(Clone, Copy)]
struct Calm(Workbench);

/// The workbench as those views see it. Its edits go to the one document.
pub(super) fn calm() -> Workbench {
    expect_context::<Calm>().0
}

/// Every component in the view sees the calm workbench.
pub(super) fn calmly(make: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    let view = move || {
        provide_context(calm());
        untrack(&make)
    };
    view.into_any()
}

pub(super) fn start(bench: Workbench) {
    let live =
        Memo::new(move |_| (bench.analysis.get(), bench.selection.get(), bench.units.get(), bench.is_dragging.get()));
    // A signal, since a memo would still wake all that reads it, to look.
    let shown = RwSignal::new(live.get_untracked());
    let (shown_at, is_due) = (StoredValue::new(0.0), StoredValue::new(false));
    let catch_up = move || {
        is_due.set_value(false);
        shown_at.set_value(browser::now());
        shown.set(live.get_untracked());
    };
    Effect::new(move || {
        let (_, selection, _, is_dragging) = live.get();
        if !is_dragging || selection != shown.read_untracked().1 {
            catch_up();
        } else if !std::mem::replace(&mut *is_due.write_value(), true) {
            let wait_ms = (shown_at.get_value() + EVERY_MS - browser::now()).max(0.0);
            set_timeout(catch_up, Duration::from_millis(wait_ms as u64));
        }
    });
    provide_context(Calm(Workbench {
        analysis: Memo::new(move |_| shown.read().0.clone()),
        design: Memo::new(move |_| shown.read().0.design.clone()),
        selection: Memo::new(move |_| shown.read().1),
        stage: Memo::new(move |_| shown.read().1.stage),
        units: Memo::new(move |_| shown.read().2),
        ..bench
    }));
}
