//! The Working tab: all of it, or on a projector one part at a time.

use super::elmore;
use crate::web::components::{Switch, TableView, patched};
use crate::web::throttle::throttle;
use crate::web::workbench::{Workbench, workbench};
use leptos::prelude::*;
use ule_app::editor::WorkingPart;
use ule_app::studies::{columns, html, width_table};

fn sums(bench: Workbench, parts: impl Fn() -> Vec<WorkingPart> + Send + Sync + 'static) -> AnyView {
    let sums =
        bench.derive(move |analysis, units| html(&parts(), analysis, bench.stage.get(), units));
    view! { <div class="working" node_ref=patched(move || sums.get())></div> }.into_any()
}

fn widths(bench: Workbench) -> AnyView {
    view! { <TableView table=bench.derive(width_table) marked=Signal::derive(move || Some(bench.stage.get())) /> }
        .into_any()
}

fn in_parts(bench: Workbench) -> AnyView {
    let parts = bench.derive(move |analysis, _| {
        let parts =
            columns(analysis, bench.stage.get()).concat().into_iter().chain([WorkingPart::Widths]);
        parts.map(|part| (part.name(analysis), part)).collect::<Vec<_>>()
    });
    let chosen = bench.viewing(move |view| {
        let parts = parts.read();
        parts.iter().find(|(_, part)| *part == view.working).unwrap_or(&parts[0]).1
    });
    view! {
        <div class="controls">
            {move || view! { <Switch label="Part" options=parts.get() chosen on_choose=move |part| bench.set_view(|view| view.working = part) /> }}
        </div>
        {move || match chosen.get() {
            WorkingPart::Widths => untrack(|| widths(bench)),
            WorkingPart::Wire => untrack(elmore::view),
            part => untrack(|| sums(bench, move || vec![part])),
        }}
    }
    .into_any()
}

fn whole(bench: Workbench) -> AnyView {
    let parts = bench.derive(move |analysis, _| columns(analysis, bench.stage.get()));
    let column = move |side: usize| {
        sums(bench, move || {
            parts.read()[side].iter().copied().filter(|&part| part != WorkingPart::Wire).collect()
        })
    };
    // Where the wire is what the path is about, it comes first.
    let wire_is_first = bench.derive(move |analysis, _| {
        let stage = &analysis.design.stages[bench.stage.get()];
        stage.has_wire().then(|| stage.tree.is_some() || !analysis.has_free_gates())
    });
    let wire = move |is_first: bool| {
        move || (wire_is_first.get() == Some(is_first)).then(|| untrack(elmore::view))
    };
    let has_gates = bench
        .derive(|analysis, _| analysis.design.stages.iter().any(|stage| !stage.gate.is_driver()));
    let rest = move || {
        let sums = || view! { <div class="columns">{column(0)} {column(1)}</div> {wire(false)} {widths(bench)} };
        has_gates.get().then(|| untrack(sums))
    };
    view! { {wire(true)} {rest} }.into_any()
}

pub(super) fn panel() -> AnyView {
    throttle(|| {
        let bench = workbench();
        (move || {
            if bench.is_presenting.get() {
                untrack(|| in_parts(bench))
            } else {
                untrack(|| whole(bench))
            }
        })
        .into_any()
    })
}
