//! Fields. What is typed takes effect on Enter or on leaving the field; a refusal is shown beside
//! it.

use crate::web::workbench::workbench;
use leptos::ev;
use leptos::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};
use ule_app::charts::Axis;
use ule_app::editor::{Edit, Parameter};
use ule_core::error::Result;
use ule_core::formats::number::rounded;
use ule_core::formats::units::Quantity;
use ule_core::formats::{quantity, rich};
use web_sys::HtmlInputElement;

/// Refused text stays in its field, with the reason, until the value or the selection changes.
#[derive(Clone, PartialEq)]
struct Refusal {
    text: String,
    message: String,
    under: (String, usize),
}

#[component]
pub(crate) fn TextField(
    /// Rich text.
    #[prop(into)]
    label: String,
    #[prop(into)] value: Signal<String>,
    #[prop(into, optional)] placeholder: Signal<String>,
    #[prop(into)] on_commit: Callback<String, Result<()>>,
) -> impl IntoView {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let id = format!("field-{}", COUNT.fetch_add(1, Ordering::Relaxed));
    let stage = workbench().stage;
    let context = Memo::new(move |_| (value.get(), stage.get()));
    let last_refusal = RwSignal::new(None::<Refusal>);
    let refusal =
        Memo::new(move |_| last_refusal.get().filter(|refusal| refusal.under == context.get()));
    let shown = move || refusal.get().map_or_else(|| context.get().0, |refusal| refusal.text);

    let reset = move |input: &HtmlInputElement| {
        last_refusal.set(None);
        input.set_value(&context.get_untracked().0);
    };
    let changed = move |event: ev::Event| {
        let input = event_target::<HtmlInputElement>(&event);
        match on_commit.run(input.value()) {
            Ok(()) => reset(&input),
            Err(error) => {
                last_refusal.set(Some(Refusal {
                    text: input.value(),
                    message: error.at_field(),
                    under: context.get_untracked(),
                }));
            }
        }
    };
    let escaped = move |event: ev::KeyboardEvent| {
        if event.key() == "Escape" {
            reset(&event_target(&event));
        }
    };
    let message_id = format!("{id}-message");
    view! {
        <div class="field">
            <label for=id.clone() inner_html=rich::html(&label)></label>
            <input
                id=id
                type="text"
                autocomplete="off"
                autocapitalize="off"
                spellcheck="false"
                placeholder=placeholder
                prop:value=shown
                aria-invalid=move || refusal.read().is_some().to_string()
                aria-describedby=message_id.clone()
                on:change=changed
                on:keydown=escaped
            />
            <p id=message_id class="message" aria-live="polite">{move || refusal.get().map(|refusal| refusal.message)}</p>
        </div>
    }
    .into_any()
}

/// A field for one number of the design, with a logarithmic slider if asked.
#[component]
pub(crate) fn ParameterField(
    #[prop(into)] label: String,
    #[prop(into)] parameter: Signal<Parameter>,
    #[prop(into, optional)] placeholder: Signal<String>,
    /// Shows a slider, which rests at this value while the design states none.
    #[prop(into, optional)]
    slider: Option<Signal<f64>>,
) -> impl IntoView {
    let bench = workbench();
    let value = Memo::new(move |_| parameter.get().get(&bench.design.read()));
    // The technology defines C0 and FO4, so its own values cannot be given in those.
    let units = move || {
        if matches!(parameter.get(), Parameter::C0 | Parameter::Fo4) {
            bench.units.get().absolute()
        } else {
            bench.units.get()
        }
    };
    let text = Signal::derive(move || {
        value
            .get()
            .map(|value| units().in_field(parameter.get().quantity(), value))
            .unwrap_or_default()
    });
    let commit = Callback::new(move |text: String| {
        let parameter = parameter.get_untracked();
        let value = match text.trim().to_ascii_lowercase().as_str() {
            "" | "none" | "free" if parameter.is_optional() => None,
            _ => Some(quantity::parse(&text, parameter.quantity(), &untrack(units))?),
        };
        bench.try_apply(&Edit::Set(parameter, value))
    });

    let name = format!("{} slider", rich::plain(&label));
    let slider = slider.map(|resting| {
        let scale = move || {
            let (from, to) = parameter.get().usual_range();
            Axis::log("", "", from, to)
        };
        let slid = move |event| {
            let share = event_target::<HtmlInputElement>(&event).value_as_number();
            bench.preview(&Edit::Set(parameter.get_untracked(), Some(rounded(untrack(scale).value(share), 3))));
        };
        view! {
            <input
                type="range"
                min="0"
                max="1"
                step="0.005"
                aria-label=name
                aria-valuetext=move || Some(text.get()).filter(|text| !text.is_empty())
                prop:value=move || scale().share(value.get().unwrap_or_else(|| resting.get())).clamp(0.0, 1.0)
                on:input=slid
                on:change=move |_| bench.commit()
            />
        }
    });
    view! {
        <TextField label value=text placeholder on_commit=commit />
        {slider}
    }
    .into_any()
}

/// A field for a setting that is no part of the design. An empty one gives None.
#[component]
pub(crate) fn QuantityField(
    label: &'static str,
    #[prop(into)] quantity: Signal<Quantity>,
    #[prop(into)] value: Signal<Option<f64>>,
    #[prop(into, optional)] placeholder: Signal<String>,
    #[prop(into)] on_commit: Callback<Option<f64>, Result<()>>,
) -> impl IntoView {
    let units = workbench().units;
    let text = Signal::derive(move || {
        value.get().map(|value| units.get().exact(quantity.get(), value)).unwrap_or_default()
    });
    let commit = move |text: String| {
        let parse = |text| quantity::parse(text, quantity.get_untracked(), &units.get_untracked());
        on_commit.run(Some(text.trim()).filter(|text| !text.is_empty()).map(parse).transpose()?)
    };
    view! { <TextField label value=text placeholder on_commit=commit /> }
}

/// A parameter of whichever stage is selected.
pub(crate) fn selected(parameter: fn(usize) -> Parameter) -> Signal<Parameter> {
    let stage = workbench().stage;
    Signal::derive(move || parameter(stage.get()))
}
