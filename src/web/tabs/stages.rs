//! The Stages tab.

use crate::web::components::{Prose, Switch, TableView};
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::Selection;
use ule_report::analysis::Method;
use ule_report::stages::{evidence, stage_table};

const LEGEND: &str = "A stage takes $d = g(h + h_{w}) + p + p_{w}$ times τ. Here h is the next gate’s load over C_{in}; \
                      h_{w} is the wire’s and the side loads’; p_{w} is the wire’s own delay.";

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let method = bench.viewing(|view| view.method);
    view! {
        <div class="controls">
            <Switch
                label="Sizes"
                options=[("ULE sizes", Method::Ule), ("LE sizes", Method::Le), ("LE with wire C", Method::LeWithWireC)]
                chosen=method
                on_choose=move |method| bench.set_view(|view| view.method = method)
            />
            <Prose class="muted" text=LEGEND />
        </div>
        <div class="stages">
            <TableView
                table=bench.derive(move |analysis, units| stage_table(analysis, method.get(), units))
                marked=Signal::derive(move || Some(bench.stage.get()))
                on_row=Callback::new(move |stage| bench.select(Selection::gate(stage)))
            />
        </div>
        <Prose class="muted" text=bench.derive(|analysis, _| evidence(analysis)) />
    }
    .into_any()
}
