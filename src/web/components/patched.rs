//! An element that holds mark-up of ours, and follows it by changing only what differs.

use crate::drawing::patch::{Target, patch};
use leptos::html::ElementType;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, Node};

impl Target for Node {
    fn child(&self, index: usize) -> Option<Self> {
        self.child_nodes().get(index as u32)
    }

    fn set_attribute(&self, name: &str, value: &str) {
        self.unchecked_ref::<Element>().set_attribute(name, value).ok();
    }

    fn set_text(&self, text: &str) {
        self.set_node_value(Some(text));
    }

    fn set_content(&self, markup: &str) {
        self.unchecked_ref::<Element>().set_inner_html(markup);
    }
}

/// For the `node_ref` of an element that has no children of its own.
pub(crate) fn patched<E>(markup: impl Fn() -> String + Send + Sync + 'static) -> NodeRef<E>
where
    E: ElementType + 'static,
    E::Output: JsCast + Clone + 'static,
{
    let holder = NodeRef::<E>::new();
    follow(Box::new(move || holder.get().map(JsCast::unchecked_into)), Memo::new(move |_| markup()));
    holder
}

fn follow(holder: Box<dyn Fn() -> Option<Node>>, markup: Memo<String>) {
    Effect::new(move |shown: Option<Option<(Node, String)>>| {
        let (holder, new) = (holder()?, markup.get());
        let old = shown.flatten().filter(|(known, _)| *known == holder).map(|(_, old)| old);
        patch(&holder, &old.unwrap_or_default(), &new);
        Some((holder, new))
    });
}
