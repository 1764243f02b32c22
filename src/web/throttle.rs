//! Views that follow a drag less often than the drawing does, so that the drawing keeps up with the
//! pointer.

use super::browser;
use super::workbench::Workbench;
use leptos::prelude::*;
use std::time::Duration;

/// Words and small figures cannot be read any faster.
const WORDS_EVERY_MS: f64 = 200.0;
/// Curves follow every frame, or this often where painting such a frame takes longer than
/// `SLOW_PAINT_MS`.
const CURVES_EVERY_MS: f64 = 100.0;
/// A quarter of a frame.
const SLOW_PAINT_MS: f64 = 4.0;
/// A step of the drag that comes this soon brings a view along, which spares it a frame of its own.
const GRACE_MS: f64 = 50.0;

#[derive(Clone, Copy)]
struct Throttled(Workbench);

/// The workbench as words and small figures see it. Its edits go to the one document.
pub(super) fn throttled() -> Workbench {
    expect_context::<Throttled>().0
}

/// Every component in the view sees the calm workbench.
pub(super) fn throttle(make: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    let view = move || {
        provide_context(throttled());
        untrack(&make)
    };
    view.into_any()
}

pub(super) fn start(bench: Workbench) {
    provide_context(Throttled(paced(bench, Pace::Words)));
}

/// The workbench as curves see it.
pub(super) fn as_time_allows(bench: Workbench) -> Workbench {
    paced(bench, Pace::Curves)
}

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    Words,
    Curves,
}

fn paced(bench: Workbench, pace: Pace) -> Workbench {
    let live = Memo::new(move |_| {
        (bench.analysis.get(), bench.selection.get(), bench.units.get(), bench.is_dragging.get())
    });
    // A signal, since a memo would still wake all that reads it, to look.
    let shown = RwSignal::new(live.get_untracked());
    let (shown_at, paint_ms, is_waiting) =
        (StoredValue::new(0.0), StoredValue::new(0.0), StoredValue::new(false));
    let every_ms = move || match pace {
        Pace::Words => WORDS_EVERY_MS,
        Pace::Curves if paint_ms.get_value() > SLOW_PAINT_MS => CURVES_EVERY_MS,
        Pace::Curves => 0.0,
    };
    let has_waited = Trigger::new();
    let wake = move || {
        is_waiting.try_set_value(false);
        has_waited.notify();
    };
    Effect::new(move || {
        has_waited.track();
        let latest = live.get();
        if latest == *shown.read_untracked() {
            return;
        }
        let (_, selection, _, is_dragging) = latest;
        let wait_ms = shown_at.get_value() + every_ms() - browser::now();
        if !is_dragging || wait_ms <= 0.0 || selection != shown.read_untracked().1 {
            shown_at.set_value(browser::now());
            shown.set(latest);
            if is_dragging && pace == Pace::Curves {
                browser::when_painted(move |frame_start| {
                    _ = paint_ms.try_set_value(browser::now() - frame_start)
                });
            }
        } else if !std::mem::replace(&mut *is_waiting.write_value(), true) {
            set_timeout(wake, Duration::from_millis((wait_ms + GRACE_MS) as u64));
        }
    });
    Workbench {
        analysis: Memo::new(move |_| shown.read().0.clone()),
        design: Memo::new(move |_| shown.read().0.design.clone()),
        selection: Memo::new(move |_| shown.read().1),
        stage: Memo::new(move |_| shown.read().1.stage),
        units: Memo::new(move |_| shown.read().2),
        ..bench
    }
}
