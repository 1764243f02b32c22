//! Thin wrappers around the browser's own facilities.

pub(super) use crate::worker::now;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, BlobPropertyBag, Element, HtmlAnchorElement, ResizeObserver, Url};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn measure(name: &str, options: &JsValue);

    #[wasm_bindgen(js_namespace = ["navigator", "storage"], catch)]
    fn persist() -> Result<js_sys::Promise, JsValue>;
}

/// `then` is given the time at which the frame began. A timer that is set then runs once the main
/// thread has finished it.
pub(super) fn when_painted(then: impl FnOnce(f64) + 'static) {
    let then: Box<dyn FnOnce(f64)> = Box::new(then);
    request_animation_frame(move || {
        let frame_start = now();
        set_timeout(move || then(frame_start), std::time::Duration::ZERO);
    });
}

pub(super) fn measure_until_painted(name: &'static str, start: f64) {
    when_painted(move |_| measure(name, &object(&[("start", start.into())])));
}

pub(super) async fn next_task() {
    let timer =
        js_sys::Promise::new(&mut |resolve, _| drop(window().set_timeout_with_callback(&resolve)));
    JsFuture::from(timer).await.ok();
}

pub(super) fn object(entries: &[(&str, JsValue)]) -> JsValue {
    let object = js_sys::Object::new();
    for (key, value) in entries {
        js_sys::Reflect::set(&object, &(*key).into(), value).ok();
    }
    object.into()
}

/// The inner size of an element in CSS pixels, once it has one.
pub(super) fn size_of<E>(node: NodeRef<E>) -> ReadSignal<(f64, f64)>
where
    E: leptos::html::ElementType + 'static,
    E::Output: JsCast + Clone + 'static,
{
    let (size, set_size) = signal((0.0, 0.0));
    let held = StoredValue::new_local(None);
    node.on_load(move |element| {
        let element: Element = element.unchecked_into();
        let observed = element.clone();
        let resized = Closure::<dyn Fn()>::new(move || {
            set_size
                .try_set((f64::from(observed.client_width()), f64::from(observed.client_height())));
        });
        if let Ok(observer) = ResizeObserver::new(resized.as_ref().unchecked_ref()) {
            observer.observe(&element);
            held.set_value(Some(Observing(observer, resized)));
        }
    });
    size
}

struct Observing(
    ResizeObserver,
    #[expect(dead_code, reason = "kept alive for the observer")] Closure<dyn Fn()>,
);

impl Drop for Observing {
    fn drop(&mut self) {
        self.0.disconnect();
    }
}

pub(super) fn text_blob(text: &str, media_type: &str) -> Result<Blob, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    Blob::new_with_str_sequence_and_options(&js_sys::Array::of1(&text.into()), &options)
}

pub(super) fn download(file_name: &str, blob: &Blob) -> Result<(), JsValue> {
    let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    let url = Url::create_object_url_with_blob(blob)?;
    link.set_href(&url);
    link.set_download(file_name);
    link.click();
    set_timeout(move || drop(Url::revoke_object_url(&url)), std::time::Duration::from_secs(60));
    Ok(())
}

/// Keeps a drag's events coming to `target`'s handlers wherever the pointer goes.
pub(super) fn capture(event: &web_sys::PointerEvent) {
    if let Some(target) = event.current_target() {
        target.unchecked_into::<Element>().set_pointer_capture(event.pointer_id()).ok();
    }
}

/// Whether a key press belongs to a field that is being typed in.
pub(super) fn is_typing(event: &web_sys::KeyboardEvent) -> bool {
    closest(event, "input[type=text], textarea").is_some()
}

/// The number in `attribute` on the clicked element or on one around it.
pub(super) fn index_at(event: &web_sys::Event, attribute: &str) -> Option<usize> {
    closest(event, &format!("[{attribute}]"))?.get_attribute(attribute)?.parse().ok()
}

/// Takes the focus from a text field, which commits what was typed in it.
pub(super) fn blur_field() {
    if let Some(input) = document()
        .active_element()
        .and_then(|active| active.dyn_into::<web_sys::HtmlInputElement>().ok())
    {
        input.blur().ok();
    }
}

pub(super) fn address_without_fragment() -> String {
    window().location().href().unwrap_or_default().split('#').next().unwrap_or_default().to_owned()
}

/// Draws an SVG file at twice its size, or as large as a canvas can be.
pub(super) async fn png_of(svg: &str) -> Result<Blob, JsValue> {
    const WIDEST: f64 = 16_000.0;
    let (image, url) = (
        web_sys::HtmlImageElement::new()?,
        Url::create_object_url_with_blob(&text_blob(svg, "image/svg+xml")?)?,
    );
    image.set_src(&url);
    JsFuture::from(image.decode()).await?;
    let scale = (WIDEST / f64::from(image.width())).min(2.0);
    let [width, height] =
        [image.width(), image.height()].map(|length| (f64::from(length) * scale).ceil());
    let canvas: web_sys::HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width(width as u32);
    canvas.set_height(height as u32);
    let context: web_sys::CanvasRenderingContext2d =
        canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, width, height)?;
    Url::revoke_object_url(&url)?;
    JsFuture::from(js_sys::Promise::new(&mut |resolve, _| drop(canvas.to_blob(&resolve))))
        .await?
        .dyn_into()
}

/// False where the browser does not allow it, as on a page that is not served securely.
pub(super) async fn copy(text: &str) -> bool {
    let clipboard = window().navigator().clipboard();
    !clipboard.is_undefined() && JsFuture::from(clipboard.write_text(text)).await.is_ok()
}

/// The value of `?name` or `?name=value` in the address.
pub(super) fn parameter(name: &str) -> Option<String> {
    let search = window().location().search().ok()?;
    let mut pairs = search
        .trim_start_matches('?')
        .split('&')
        .map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    pairs.find(|(key, _)| *key == name).map(|(_, value)| value.to_owned())
}

pub(super) fn is_embedded() -> bool {
    parameter("embed").is_some()
}

/// Asks the browser never to erase this site's storage by itself. False if it will not promise, or
/// cannot be asked.
pub(super) async fn keep_storage() -> bool {
    let Ok(answer) = persist() else { return false };
    JsFuture::from(answer).await.is_ok_and(|is_kept| is_kept.is_truthy())
}

/// In CSS pixels.
pub(super) fn window_size() -> (f64, f64) {
    let pixels = |length: Result<JsValue, JsValue>| {
        length.ok().and_then(|length| length.as_f64()).unwrap_or(0.0)
    };
    (pixels(window().inner_width()), pixels(window().inner_height()))
}

pub(super) fn element(selector: &str) -> Option<web_sys::HtmlElement> {
    document().query_selector(selector).ok()?.map(JsCast::unchecked_into)
}

/// The element that an event came from, or the nearest around it, that matches a selector.
pub(super) fn closest(event: &web_sys::Event, selector: &str) -> Option<Element> {
    event.target()?.dyn_into::<Element>().ok()?.closest(selector).ok()?
}

/// Gives a text field the focus, and selects its text once the views have caught up.
pub(super) fn select_field(selector: &str) {
    let Some(input) = element(selector).map(JsCast::unchecked_into::<web_sys::HtmlInputElement>)
    else {
        return;
    };
    input.focus().ok();
    leptos::task::spawn_local(async move {
        leptos::task::tick().await;
        input.select();
    });
}
