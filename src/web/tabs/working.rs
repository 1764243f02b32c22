//! The Working tab.

use crate::studies::working::{html, logical_effort, unified_effort, width_table};
use crate::web::components::TableView;
use crate::web::workbench::workbench;
use leptos::prelude::*;

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let columns = [logical_effort, unified_effort].map(|part| {
        let sums = bench.derive(move |analysis, units| html(&part(analysis, bench.stage.get(), units)));
        view! { <div class="working" inner_html=sums></div> }
    });
    view! {
        <div class="columns">{columns}</div>
        <TableView table=bench.derive(|analysis, _| width_table(analysis)) marked=Signal::derive(move || Some(bench.stage.get())) />
    }
    .into_any()
}
