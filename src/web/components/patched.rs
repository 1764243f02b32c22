//! An element that holds mark-up of ours, and follows it by changing only what differs.

use leptos::html::ElementType;
use leptos::prelude::*;
use ule_app::drawing::{Target, patch};
use wasm_bindgen::JsCast;
use web_sys::{Element, Node};

struct DomNode(Node);

impl Target for DomNode {
    fn child(&self, index: usize) -> Option<Self> {
        self.0.child_nodes().get(index as u32).map(Self)
    }

    fn set_attribute(&self, name: &str, value: &str) {
        self.0.unchecked_ref::<Element>().set_attribute(name, value).ok();
    }

    fn set_text(&self, text: &str) {
        self.0.set_node_value(Some(text));
    }

    fn set_content(&self, markup: &str) {
        self.0.unchecked_ref::<Element>().set_inner_html(markup);
    }
}

/// Changes what `holder` shows from the `old` mark-up to the `new`.
pub(crate) fn patch_node(holder: &Node, old: &str, new: &str) {
    patch(&DomNode(holder.clone()), old, new);
}

/// For the `node_ref` of an element that has no children of its own.
pub(crate) fn patched<E>(markup: impl Fn() -> String + Send + Sync + 'static) -> NodeRef<E>
where
    E: ElementType + 'static,
    E::Output: JsCast + Clone + 'static,
{
    let holder = NodeRef::<E>::new();
    follow(
        Box::new(move || holder.get().map(JsCast::unchecked_into)),
        Memo::new(move |_| markup()),
    );
    holder
}

fn follow(holder: Box<dyn Fn() -> Option<Node>>, markup: Memo<String>) {
    Effect::new(move |shown: Option<Option<(Node, String)>>| {
        let (holder, new) = (holder()?, markup.get());
        let old = shown.flatten().filter(|(known, _)| *known == holder).map(|(_, old)| old);
        patch_node(&holder, &old.unwrap_or_default(), &new);
        Some((holder, new))
    });
}
