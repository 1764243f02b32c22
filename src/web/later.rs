//! Code that the first screen can do without.
//!
//! A first visit starts with a first part of the page's module, from which `scripts/first-part.mjs` has cut all that only
//! [`only_in_whole`] leads to. The whole is fetched when it is wanted, and takes over the running page.
//! With no link and nothing stored, that part also lacks what only [`only_with_readers`] leads to.

use crate::formats::presets::{FITTED_ARE_ABSENT, FITTED_WERE_MISSED};
use leptos::prelude::*;
use std::sync::atomic::Ordering::Relaxed;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen]
extern "C" {
    /// In `public/boot.js`, and only while the first part runs alone.
    #[wasm_bindgen(js_name = uleFetchWhole)]
    fn fetch_whole() -> js_sys::Promise;
}

#[derive(Clone, Copy, PartialEq)]
enum Whole {
    Absent,
    Coming,
    Failed,
    Here,
}

type Action = Box<dyn FnOnce()>;

thread_local! {
    static WHOLE: ArcRwSignal<Whole> = {
        let is_partial = js_sys::Reflect::has(&js_sys::global(), &"uleFetchWhole".into()).unwrap_or(false);
        FITTED_ARE_ABSENT.store(is_partial, Relaxed);
        ArcRwSignal::new(if is_partial { Whole::Absent } else { Whole::Here })
    };
    static LACKS_READERS: bool = js_sys::Reflect::has(&js_sys::global(), &"uleLacksReaders".into()).unwrap_or(false);
    static WAITING: std::cell::RefCell<Vec<Action>> = const { std::cell::RefCell::new(Vec::new()) };
    /// Something on screen is waiting for it, and not only hoping for it.
    static IS_NEEDED: ArcRwSignal<bool> = ArcRwSignal::new(false);
    /// Apart from `WHOLE`, so that a failure does not wake the views, which would ask again without end.
    static ARRIVAL: ArcTrigger = ArcTrigger::new();
}

/// The script finds these by name. The mark keeps the compiler from merging one with a like function that is not cut.
#[inline(never)]
fn only_in_whole<T>(code: impl FnOnce() -> T) -> T {
    std::hint::black_box("only in the whole");
    code()
}

#[inline(never)]
fn only_with_readers<T>(code: impl FnOnce() -> T) -> T {
    std::hint::black_box("only with the readers");
    code()
}

/// None while the page cannot read a design, because it has had none to read.
pub(super) fn if_reading<T>(code: impl FnOnce() -> T) -> Option<T> {
    (is_here() || !LACKS_READERS.with(|lacks| *lacks)).then(|| only_with_readers(code))
}

/// Does it now, or as soon as the page can read a design.
pub(super) fn run_reading(action: impl FnOnce() + 'static) {
    let action = move || only_with_readers(action);
    match if_reading(|| ()) {
        Some(()) => action(),
        None => run(action),
    }
}

fn is_here() -> bool {
    WHOLE.with(GetUntracked::get_untracked) == Whole::Here
}

/// Starts to fetch the whole, if that has not been tried.
pub(super) fn prefetch() {
    let whole = WHOLE.with(Clone::clone);
    if whole.get_untracked() != Whole::Absent {
        return;
    }
    whole.set(Whole::Coming);
    let fetched = JsFuture::from(fetch_whole());
    wasm_bindgen_futures::spawn_local(async move {
        if fetched.await.is_err() {
            return whole.set(Whole::Failed);
        }
        FITTED_ARE_ABSENT.store(false, Relaxed);
        whole.set(Whole::Here);
        ARRIVAL.with(Notify::notify);
        for action in WAITING.take() {
            action();
        }
    });
}

fn demand() {
    IS_NEEDED.with(|is_needed| is_needed.set(true));
    let whole = WHOLE.with(Clone::clone);
    if whole.get_untracked() == Whole::Failed {
        whole.set(Whole::Absent);
    }
    prefetch();
}

/// None until the whole is here. Nothing is fetched for it.
pub(super) fn if_here<T>(code: impl FnOnce() -> T) -> Option<T> {
    ARRIVAL.with(Track::track);
    is_here().then(|| only_in_whole(code))
}

/// For a view or a memo, which runs again when the whole has come.
pub(super) fn when_here<T>(code: impl FnOnce() -> T) -> Option<T> {
    let result = if_here(code);
    if result.is_none() {
        demand();
    }
    result
}

pub(super) fn view(make: impl Fn() -> AnyView + Send + 'static) -> AnyView {
    (move || when_here(|| untrack(&make))).into_any()
}

/// Does it now, or as soon as the whole has come.
pub(super) fn run(action: impl FnOnce() + 'static) {
    let action = move || only_in_whole(action);
    if is_here() {
        return action();
    }
    WAITING.with_borrow_mut(|waiting| waiting.push(Box::new(action)));
    demand();
}

/// Reads something that may name a fitted preset, which only the whole has. If it does, it is read again once that is here.
pub(super) fn with_presets<T>(read: impl Fn() -> T + 'static, then: impl FnOnce(T) + 'static) {
    let is_whole = is_here();
    FITTED_WERE_MISSED.store(false, Relaxed);
    let first = read();
    if is_whole || !FITTED_WERE_MISSED.load(Relaxed) {
        return then(first);
    }
    WAITING.with_borrow_mut(|waiting| waiting.push(Box::new(move || then(read()))));
    demand();
}

#[component]
pub(super) fn Waiting() -> impl IntoView {
    move || {
        match (IS_NEEDED.with(Get::get), WHOLE.with(Get::get)) {
        (true, Whole::Coming) => view! { <div class="notice waiting" role="status" aria-busy="true">"Loading the rest of the page…"</div> }.into_any(),
        (true, Whole::Failed) => view! {
            <div class="notice error" role="alert">
                <p>"The rest of the page could not be loaded. Your work is unchanged. Check the connection, or reload if the site has been updated."</p>
                <button on:click=|_| demand()>"Try again"</button>
            </div>
        }
        .into_any(),
        _ => ().into_any(),
    }
    }
}
