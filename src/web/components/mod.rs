//! Components that know nothing of where they are used.

mod allowances;
mod brush;
mod chart;
mod choice;
mod field;
mod fill;
mod patched;
mod sheet;
mod table;

pub(super) use allowances::Allowances;
pub(super) use chart::{ChartView, Pick};
pub(super) use choice::{Choice, Switch};
pub(super) use field::{ParameterField, QuantityField, TextField, selected};
pub(super) use fill::FillButton;
use leptos::prelude::*;
pub(super) use patched::{patch_node, patched};
pub(super) use sheet::{Progress, SheetView};
pub(super) use table::TableView;
use ule_core::formats::rich;

/// A paragraph of our own rich text.
#[component]
pub(super) fn Prose(
    #[prop(into)] text: Signal<String>,
    #[prop(optional)] class: &'static str,
) -> impl IntoView {
    view! { <p class=class node_ref=patched(move || rich::html(&text.read()))></p> }
}
