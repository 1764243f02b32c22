//! Choosing one of a few values.

use leptos::prelude::*;

/// A drop-down list. With `is_row`, its label is shown beside it.
#[component]
pub(crate) fn Choice<T: Clone + PartialEq + Send + Sync + 'static>(
    label: &'static str,
    #[prop(into)] options: Signal<Vec<(String, T)>>,
    #[prop(into)] chosen: Signal<T>,
    on_choose: impl Fn(T) + 'static,
    #[prop(optional)] is_row: bool,
) -> impl IntoView {
    let names = Memo::new(move |_| options.read().iter().map(|(name, _)| name.clone()).collect());
    let index = Signal::derive(move || {
        chosen.with(|chosen| options.read().iter().position(|(_, value)| value == chosen))
    });
    let choose = move |index: usize| {
        if let Some((_, value)) = options.get_untracked().into_iter().nth(index) {
            on_choose(value);
        }
    };
    select(label, is_row, names, index, Box::new(choose))
}

/// The part that does not depend on the type of value, so that it is compiled once.
fn select(
    label: &'static str,
    is_row: bool,
    names: Memo<Vec<String>>,
    chosen: Signal<Option<usize>>,
    choose: Box<dyn Fn(usize)>,
) -> AnyView {
    let changed = move |event| {
        let select = event_target::<web_sys::HtmlSelectElement>(&event);
        choose(select.selected_index() as usize);
        // A refused choice snaps back.
        select.set_selected_index(chosen.get_untracked().map_or(-1, |index| index as i32));
    };
    let options = move || {
        let option = |(index, name)| view! { <option prop:selected=move || chosen.get() == Some(index)>{name}</option> };
        names.get().into_iter().enumerate().map(option).collect_view()
    };
    view! {
        <label class:field=is_row>
            <span class:unseen=!is_row>{label}</span>
            <select aria-label=label title=label on:change=changed>{options}</select>
        </label>
    }
    .into_any()
}

/// Buttons side by side, of which one is down.
#[component]
pub(crate) fn Switch<T: Copy + PartialEq + Send + Sync + 'static>(
    label: &'static str,
    #[prop(into)] options: Vec<(&'static str, T)>,
    chosen: Memo<T>,
    on_choose: impl Fn(T) + Copy + 'static,
) -> impl IntoView {
    let button = |&(name, value): &(&'static str, T)| {
        view! {
            <button aria-pressed=move || (chosen.get() == value).to_string() on:click=move |_| on_choose(value)>
                {name}
            </button>
        }
    };
    view! { <div class="switch" role="group" aria-label=label>{options.iter().map(button).collect_view()}</div> }
}
