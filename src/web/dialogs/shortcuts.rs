//! The list of shortcuts.

use leptos::prelude::*;

const SHORTCUTS: &[(&str, &[(&str, &str)])] = &[
    (
        "On the schematic",
        &[
            ("← →  Home  End", "Select a gate"),
            ("Enter  T", "Type over its size, or its type; Tab goes on to the next value"),
            ("Shift+Enter", "Type over the load"),
            ("Shift+←  Shift+→", "Move the gate earlier or later"),
            ("↑ ↓", "Stretch or shorten its wire"),
            (",  .", "Slide the gate along its wire"),
            ("F", "Fix the gate in place, or let it move"),
            ("I  N  R  X", "Add an inverter, NAND, NOR or XOR after it"),
            ("M  A  O  Y  C", "Add a MUX, AOI, OAI, function or custom gate after it"),
            ("W  S  B", "Add a wire, a stub, or a branch"),
            ("L  Shift+L", "Add a side load at the far end, or at the gate"),
            ("P", "Pin or free its size; a double click does the same"),
            ("Delete", "Remove what is selected"),
            ("+  −  0", "Zoom in, zoom out, fit"),
            ("Esc", "Cancel a drag"),
        ],
    ),
    (
        "On a circuit",
        &[
            (",  .", "Select the net before, or the next"),
            ("Enter", "Zoom to it"),
            ("I  N  R  X  M  A  O  Y", "Add a gate after it"),
            ("B", "Fork it"),
            ("Delete", "Remove the gate"),
        ],
    ),
    ("On a chart", &[("← →", "Read off values"), ("Enter", "Pick that value")]),
    (
        "Anywhere",
        &[
            ("Ctrl+Z  Ctrl+Y", "Undo, redo; ⌘ works for Ctrl"),
            ("Ctrl+S", "Save the design file"),
            ("Ctrl+P", "Print a report"),
            ("← →", "Step through a lesson"),
            ("Esc", "Give the screen back to all panels, or stop presenting"),
            ("?", "Show this list"),
        ],
    ),
];

pub(super) fn content() -> AnyView {
    let shortcut = |(keys, meaning): &(&str, &str)| {
        let keys: String =
            keys.split_whitespace().map(|key| format!("<kbd>{key}</kbd> ")).collect();
        format!("<dt>{keys}</dt><dd>{meaning}</dd>")
    };
    let group = |(place, shortcuts): &(&str, &[_])| {
        format!("<h3>{place}</h3><dl>{}</dl>", shortcuts.iter().map(shortcut).collect::<String>())
    };
    let html: String = SHORTCUTS.iter().map(group).collect();
    view! { <div class="shortcuts" inner_html=html></div> }.into_any()
}
