//! The page: Leptos components that show what the modules above compute.

mod app;
mod browser;
mod canvas;
mod components;
mod delays;
mod files;
mod header;
mod inspector;
mod palette;
mod surface;
mod tabs;
mod technology;
mod workbench;

/// Puts the page in the document.
pub fn start() {
    std::panic::set_hook(Box::new(|panic| leptos::logging::error!("{panic}")));
    leptos::mount::mount_to_body(app::App);
}
