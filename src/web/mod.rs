//! The page: Leptos components that show what the modules above compute.

mod app;
mod autosave;
mod block;
mod browser;
mod canvas;
mod circuit;
mod commands;
mod components;
mod delays;
mod dialogs;
mod display_mode;
mod downloads;
mod drops;
mod exercise;
mod files;
mod gestures;
mod header;
mod in_place;
mod inspector;
mod jobs;
mod throttle;

mod lesson;
mod origin;
mod own_files;
mod palette;
mod settings;
mod simulate_button;
mod store;
mod surface;
mod tabs;
mod technology;
mod wire_fields;
mod workbench;
mod worker;

#[wasm_bindgen::prelude::wasm_bindgen]
extern "C" {
    /// In `public/boot.js`.
    #[wasm_bindgen(js_name = uleCrashed, catch)]
    fn show_crash() -> Result<(), wasm_bindgen::JsValue>;
}

fn report_panics() {
    std::panic::set_hook(Box::new(|panic| {
        leptos::logging::error!("{panic}");
        show_crash().ok();
    }));
}

/// Puts the page in the document.
pub fn run_page() {
    report_panics();
    let (first, fault) = autosave::first_document();
    leptos::mount::mount_to_body(move || app::app(first, fault));
}
