//! The views of a block.

use super::binding::Binding;
use crate::web::components::{Choice, FillButton, SheetView, Switch};
use leptos::prelude::*;
use ule_app::editor::BlockTab;
use ule_app::studies::BlockAction;
use ule_core::model::EarlyLate;
use ule_sta::block::repair::RepairOptions;

pub(super) fn tabs(binding: Binding) -> AnyView {
    let tab = Memo::new(move |_| binding.settings.read().tab);
    let doubts = binding.part(|view| view.doubts);
    let show_row = Callback::new(move |row: usize| {
        let end = untrack(|| binding.view()).and_then(|view| view.ends.get(row).cloned());
        if tab.get_untracked() == BlockTab::Timing {
            binding.set_view(|settings| settings.end = end);
        }
    });
    let shown_row = binding.part(|view| view.shown_row);
    let marked = Signal::derive(move || shown_row.get().filter(|_| tab.get() == BlockTab::Timing));
    let names = [
        ("Timing", BlockTab::Timing),
        ("This path", BlockTab::Path),
        ("Design rules", BlockTab::DesignRules),
        ("Repair", BlockTab::Repair),
        ("Constraints", BlockTab::Constraints),
    ];
    let doubt_words =
        move || format!("⚠ {}", ule_core::formats::number::counted(doubts.get(), "warning"));
    view! {
        <section class="card tabs" aria-label="Views">
            <div class="panel" tabindex="0">
                <div class="controls">
                    <Switch label="View" options=names chosen=tab on_choose=move |tab| binding.set_view(|settings| settings.tab = tab) />
                    {move || match tab.get() {
                        BlockTab::Timing => untrack(|| search(binding)),
                        BlockTab::Repair => untrack(|| repair(binding)),
                        _ => ().into_any(),
                    }}
                    <button
                        class="link lacking"
                        hidden=move || doubts.get() == 0 || tab.get() == BlockTab::Constraints
                        on:click=move |_| binding.set_view(|settings| settings.tab = BlockTab::Constraints)
                    >
                        {doubt_words}
                    </button>
                </div>
                <SheetView study=binding.study on_button=show_row marked hides_progress=true is_current=Signal::derive(move || binding.is_current()) />
            </div>
            <FillButton name="the views" />
        </section>
    }
    .into_any()
}

fn search(binding: Binding) -> AnyView {
    view! {
        <Choice
            label="Check"
            options=vec![("setup".to_owned(), EarlyLate::Late), ("hold".to_owned(), EarlyLate::Early)]
            chosen=Signal::derive(move || binding.settings.read().early_late)
            on_choose=move |early_late| binding.set_view(|settings| (settings.early_late, settings.end) = (early_late, None))
        />
        <input
            type="text"
            class="search"
            aria-label="Find a pin or an instance"
            placeholder="Find a pin or an instance"
            prop:value=move || binding.settings.read().search.clone()
            on:input=move |event| binding.set_view(|settings| (settings.search, settings.end) = (event_target_value(&event), None))
        />
    }
    .into_any()
}

fn repair(binding: Binding) -> AnyView {
    let spares_buffers = Memo::new(move |_| binding.settings.read().spares_buffers);
    let recover = move |_| {
        binding.act(BlockAction::Repair(RepairOptions {
            adds_buffers: !spares_buffers.get_untracked(),
            recovers_area: true,
        }))
    };
    view! {
        <label class="check">
            <input
                type="checkbox"
                prop:checked=move || !spares_buffers.get()
                on:change=move |event| binding.set_view(|settings| settings.spares_buffers = !event_target_checked(&event))
            />
            "It may add buffers"
        </label>
        <button on:click=recover>"Repair, and recover area"</button>
    }
    .into_any()
}
