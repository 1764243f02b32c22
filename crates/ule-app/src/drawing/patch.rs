//! Turns one piece of our own mark-up into another, by changing only what differs.
//!
//! A browser keeps the style and the layout of all that is left alone, which is most of a drawing
//! during a drag.

use std::borrow::Cow;

/// A node of a document that has been made from the old mark-up.
pub trait Target: Sized {
    fn child(&self, index: usize) -> Option<Self>;
    fn set_attribute(&self, name: &str, value: &str);
    fn set_text(&self, text: &str);
    fn set_content(&self, markup: &str);
}

#[derive(Debug, PartialEq)]
enum Node<'a> {
    Text(&'a str),
    Element { tag: &'a str, content: &'a str },
}

/// The nodes at the top level. Our mark-up closes every element, and escapes each `<`, `>` and `"`
/// that is text.
fn nodes(markup: &str) -> Vec<Node<'_>> {
    let mut nodes = Vec::new();
    let (mut depth, mut start, mut node_start, mut content_start) = (0, 0, 0, 0);
    for (at, byte) in markup.bytes().enumerate() {
        if byte == b'<' {
            start = at;
            if depth == 0 {
                if at > node_start {
                    nodes.push(Node::Text(&markup[node_start..at]));
                }
                node_start = at;
            }
        } else if byte == b'>' {
            let tag = &markup[start..=at];
            if depth == 0 {
                content_start = at + 1;
            }
            depth += if tag.starts_with("</") {
                -1
            } else {
                i32::from(!tag.ends_with("/>") && tag != "<br>")
            };
            if depth == 0 {
                let (tag, content) = (
                    &markup[node_start..content_start],
                    &markup[content_start..start.max(content_start)],
                );
                nodes.push(Node::Element { tag, content });
                node_start = at + 1;
            }
        }
    }
    if markup.len() > node_start {
        nodes.push(Node::Text(&markup[node_start..]));
    }
    nodes
}

fn unescaped(text: &str) -> Cow<'_, str> {
    const ENTITIES: [(&str, &str); 5] =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'"), ("&amp;", "&")];
    match text.contains('&') {
        true => ENTITIES
            .iter()
            .fold(text.to_owned(), |text, (entity, plain)| text.replace(entity, plain))
            .into(),
        false => text.into(),
    }
}

/// Whether they differ at most in their text, their attributes' values and their content.
fn are_alike(old: &Node, new: &Node) -> bool {
    match (old, new) {
        (Node::Text(_), Node::Text(_)) => true,
        (Node::Element { tag: old, .. }, Node::Element { tag: new, .. }) => {
            old == new || old.split('"').step_by(2).eq(new.split('"').step_by(2))
        }
        _ => false,
    }
}

fn patch_attributes(element: &impl Target, old_tag: &str, new_tag: &str) {
    let mut pieces = old_tag.split('"').zip(new_tag.split('"'));
    while let Some(((before, _), (old, new))) = pieces.next().zip(pieces.next()) {
        if old != new {
            element.set_attribute(
                before.trim_end_matches('=').rsplit(' ').next().unwrap_or_default(),
                &unescaped(new),
            );
        }
    }
}

/// `old` is what `parent` holds now.
pub fn patch(parent: &impl Target, old: &str, new: &str) {
    if old == new {
        return;
    }
    let (old_nodes, new_nodes) = (nodes(old), nodes(new));
    if old_nodes.len() != new_nodes.len()
        || !old_nodes.iter().zip(&new_nodes).all(|(old, new)| are_alike(old, new))
    {
        return parent.set_content(new);
    }
    for (index, pair) in
        old_nodes.iter().zip(&new_nodes).enumerate().filter(|(_, (old, new))| old != new)
    {
        match (parent.child(index), pair) {
            (Some(child), (_, Node::Text(text))) => child.set_text(&unescaped(text)),
            (
                Some(child),
                (Node::Element { tag: old_tag, content: old }, Node::Element { tag, content }),
            ) => {
                patch_attributes(&child, old_tag, tag);
                patch(&child, old, content);
            }
            _ => return parent.set_content(new),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::RefCell;

    struct Logged<'a>(String, &'a RefCell<Vec<String>>);

    impl Target for Logged<'_> {
        fn child(&self, index: usize) -> Option<Self> {
            Some(Self(format!("{}/{index}", self.0), self.1))
        }
        fn set_attribute(&self, name: &str, value: &str) {
            self.1.borrow_mut().push(format!("{} {name}={value}", self.0));
        }
        fn set_text(&self, text: &str) {
            self.1.borrow_mut().push(format!("{} text {text}", self.0));
        }
        fn set_content(&self, markup: &str) {
            self.1.borrow_mut().push(format!("{} holds {markup}", self.0));
        }
    }

    #[test]
    fn only_what_differs_is_touched_and_text_stays_text() {
        let log = RefCell::default();
        let old = r#"a<g x="1" y="2"><path d="M0"/><br><text>µ</text></g><p></p><b><i>k</i></b>z"#;
        let new = r#"a<g x="1" y="&quot;"><path d="M1"/><br><text>&lt;b&gt;&amp;lt;</text></g><p>n</p><b><u>k</u></b>z"#;
        patch(&Logged(String::new(), &log), old, new);
        assert_eq!(
            log.take(),
            ["/1 y=\"", "/1/0 d=M1", "/1/2/0 text <b>&lt;", "/2 holds n", "/3 holds <u>k</u>"]
        );
    }
}
