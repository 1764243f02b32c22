//! The selected gate's choices, and the list of changes.

use super::binding::Binding;
use crate::web::components::{Prose, TableView, TextField};
use leptos::prelude::*;
use ule_app::studies::{BlockAction, BlockExport, GateView};
use ule_core::formats::{Cell, Table};
use ule_report::block::change_in_words;

pub(super) fn inspector(binding: Binding) -> AnyView {
    let has_gate = binding.part(|view| view.gate.is_some());
    let name = Signal::derive(move || binding.settings.read().gate.clone().unwrap_or_default());
    let select = move |name: String| -> ule_core::error::Result<()> {
        binding.set_view(|settings| {
            settings.gate = Some(name.trim().to_owned()).filter(|name| !name.is_empty())
        });
        Ok(())
    };
    let hint = move || match name.read().is_empty() {
        true => "Click a gate on the path, to see each cell that it could be.",
        false => "The block has no instance of that name.",
    };
    view! {
        <aside class="card inspector" aria-label="Inspector">
            <section>
                <TextField label="Gate" value=name placeholder="an instance’s name" on_commit=select />
                {move || if has_gate.get() { untrack(|| gate(binding)) } else { view! { <p class="muted">{hint}</p> }.into_any() }}
            </section>
            {changes(binding)}
            <section class="period">{super::files::period_field(binding)}</section>
        </aside>
    }
    .into_any()
}

fn gate(binding: Binding) -> AnyView {
    let gate = binding.part(|view| view.gate.clone().unwrap_or_default());
    let swap = Callback::new(move |row: usize| {
        let GateView { name, cells, current, .. } = gate.get_untracked();
        if let Some((had, new)) = cells.get(current).zip(cells.get(row)) {
            binding.keep_path();
            binding.revise(|block| block.swap(&name, had, new));
        }
    });
    let add_buffer = move |_| {
        binding.keep_path();
        binding.act(BlockAction::AddBuffer);
    };
    view! {
        <TableView
            table=Memo::new(move |_| gate.read().table.clone())
            marked=Memo::new(move |_| Some(gate.read().current))
            on_row=swap
            on_button=swap
        />
        <button on:click=add_buffer>"Add a buffer on its wire"</button>
        <h2>"Why"</h2>
        <Prose text=Memo::new(move |_| gate.read().why.clone()) />
    }
    .into_any()
}

fn changes(binding: Binding) -> AnyView {
    let changes = Memo::new(move |_| binding.block.read().changes.clone());
    let misfits = binding.part(|view| view.misfits.iter().take(5).cloned().collect::<Vec<_>>());
    let table = Memo::new(move |_| {
        let changes = changes.get();
        let rows = changes.iter().enumerate().rev().map(|(place, change)| {
            vec![
                Cell::Text(format!("{}: {}", change.instance(), change_in_words(change))),
                Cell::Button("Undo".into(), place),
            ]
        });
        Table::new(&format!("Changes ({})", changes.len()), ["the newest first", ""])
            .with_rows(rows)
    });
    let take_back = Callback::new(move |place: usize| {
        changes
            .get_untracked()
            .get(place)
            .inspect(|change| binding.revise(|block| block.take_back(change.instance())));
    });
    let save = move |(label, kind): (&'static str, BlockExport)| view! { <button on:click=move |_| binding.act(BlockAction::Export(kind))>{label}</button> };
    view! {
        <Show when=move || !changes.read().is_empty()>
            <section class="change-list">
                <div class="start" role="group" aria-label="Save the changes">
                    "Save as" {[("Tcl", BlockExport::Tcl), ("Verilog", BlockExport::Verilog), ("SPEF", BlockExport::Spef)].map(save)}
                </div>
                {move || misfits.get().into_iter().map(|words| view! { <p class="warning">{words}</p> }).collect_view()}
                <TableView table on_button=take_back />
                <button on:click=move |_| binding.revise(|block| block.changes = Default::default())>"Undo them all"</button>
            </section>
        </Show>
    }
    .into_any()
}
