//! A block's figures as a whole, and the button that repairs it.

use super::binding::Binding;
use leptos::prelude::*;
use ule_app::studies::BlockAction;
use ule_report::block::headlines;
use ule_sta::block::repair::RepairOptions;

pub(super) fn bar(binding: Binding) -> AnyView {
    let figures = binding.part(|view| (view.given, view.now));
    let is_current = Memo::new(move |_| binding.is_current());
    let shown = move || {
        let (given, now) = figures.get();
        let figure = |(place, headline): (usize, ule_report::block::Headline)| {
            let is_marked = move || place == 0 && is_current.get();
            let value_ps = move || {
                now.summary.wns_ps.late.filter(|_| is_marked()).map(|slack_ps| slack_ps.to_string())
            };
            view! {
                <div>
                    <dt>{headline.name}</dt>
                    <dd>
                        <strong class:fails=headline.is_met == Some(false) class:meets=headline.is_met == Some(true) data-testid=(place == 0).then_some("worst-slack") data-ps=value_ps>{headline.value}</strong>
                        " " <span class="muted">{headline.was}</span>
                    </dd>
                </div>
            }
        };
        headlines(&given, &now).into_iter().enumerate().map(figure).collect_view()
    };
    let is_busy = Memo::new(move |_| {
        binding.study.progress.get().is_some()
            && (binding.action() != BlockAction::Show || !is_current.get())
    });
    let is_repairing = Memo::new(move |_| binding.action().is_repair());
    let press = move |_| match is_repairing.get_untracked() {
        true => binding.study.stop(),
        false => binding.act(BlockAction::Repair(RepairOptions {
            adds_buffers: !binding.settings.read_untracked().spares_buffers,
            recovers_area: false,
        })),
    };
    view! {
        <section class="card delays figures" aria-label="Result">
            <dl class:stale=move || !is_current.get() aria-live="polite">{shown}</dl>
            <button class:primary=move || !is_repairing.get() on:click=press>
                {move || if is_repairing.get() { "Stop repairing" } else { "Repair timing" }}
            </button>
            <Show when=move || is_busy.get()>
                <progress aria-label="Timing the block" aria-busy="true" value=move || binding.study.progress.get()></progress>
            </Show>
            <p class="problem" role="status">{binding.study.problem}</p>
        </section>
    }
    .into_any()
}
