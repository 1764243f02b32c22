//! What the page posts to a worker. The browser passes a file by reference, so it costs nothing
//! until it is read.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(extends = js_sys::Object, js_name = Object)]
    pub(crate) type Parcel;

    /// A [`ule_app::jobs::Request`], as JSON.
    #[wasm_bindgen(method, getter)]
    pub(crate) fn request(this: &Parcel) -> String;

    /// Each `File` that it names, by its handle.
    #[wasm_bindgen(method, getter)]
    pub(crate) fn files(this: &Parcel) -> js_sys::Map;

    /// For a request about the document's circuit: its handle, and its text.
    #[wasm_bindgen(method, getter)]
    pub(crate) fn circuit_handle(this: &Parcel) -> Option<f64>;
    #[wasm_bindgen(method, getter)]
    pub(crate) fn circuit_text(this: &Parcel) -> String;

    /// The address of the simulator's folder, if the site has one.
    #[wasm_bindgen(method, getter)]
    pub(crate) fn simulator(this: &Parcel) -> Option<String>;
}
