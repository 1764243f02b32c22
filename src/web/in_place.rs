//! Typing over a value on the drawing.

use super::surface::Surface;
use super::workbench::Workbench;
use leptos::prelude::*;
use leptos::{ev, html};
use ule_app::drawing::Blanks;
use ule_app::editor::Field;
use ule_core::error::Result;

#[derive(Clone, Copy)]
pub(super) struct InPlace {
    bench: Workbench,
    surface: Surface,
    blanks: Memo<Option<Blanks>>,
    input: NodeRef<html::Input>,
    /// With the text that it opened with.
    field: RwSignal<Option<(Field, String)>>,
    refusal: RwSignal<Option<String>>,
}

impl InPlace {
    pub fn new(bench: Workbench, surface: Surface, blanks: Memo<Option<Blanks>>) -> Self {
        Self {
            bench,
            surface,
            blanks,
            input: NodeRef::new(),
            field: RwSignal::new(None),
            refusal: RwSignal::new(None),
        }
    }

    pub fn is_open(self) -> bool {
        self.field.read_untracked().is_some()
    }

    /// None if the value cannot be typed over. In an exercise, only a size that is chosen by hand
    /// can.
    fn text(self, field: Field) -> Option<String> {
        let analysis = self.bench.analysis.get_untracked();
        match &*self.blanks.read_untracked() {
            Some(blanks) => blanks.answer(field).map(|(_, text)| text.to_owned()),
            None => field
                .is_in(&analysis.design)
                .then(|| field.text(&analysis, &self.bench.units.get_untracked())),
        }
    }

    pub fn open(self, field: Field) {
        let Some((text, input)) = self.text(field).zip(self.input.get_untracked()) else { return };
        field.selection().inspect(|&selection| self.bench.select(selection));
        self.surface.bring_into_view(
            field.stage().unwrap_or(self.bench.design.read_untracked().stages.len() - 1),
        );
        self.refusal.set(None);
        input.set_value(&text);
        self.field.set(Some((field, text)));
        // A phone shows its keyboard only for a focus that is given at once, so this cannot wait
        // for the view.
        input.parent_element().inspect(|holder| drop(holder.remove_attribute("hidden")));
        input.focus().ok();
        input.select();
    }

    fn close(self) {
        self.field.set(None);
        self.input
            .get_untracked()
            .and_then(|input| input.parent_element())
            .inspect(|holder| drop(holder.set_attribute("hidden", "")));
    }

    fn apply(self, field: Field, text: String) -> Result<()> {
        let bench = self.bench;
        let row =
            self.blanks.read_untracked().as_ref().and_then(|blanks| Some(blanks.answer(field)?.0));
        if let Some(row) = row {
            bench.set_view(|view| view.attempt.set_answer(row, text));
            return Ok(());
        }
        bench.try_apply(&field.edit(
            &text,
            &bench.analysis.get_untracked(),
            &bench.units.get_untracked(),
        )?)
    }

    /// Gives the field that was open, unless what was typed is refused. Text that was not changed
    /// does nothing, so that a size which is only looked at stays free.
    fn commit(self) -> Option<Field> {
        let (field, before) = self.field.get_untracked()?;
        let text = self.input.get_untracked()?.value();
        if text != before
            && let Err(error) = self.apply(field, text)
        {
            self.refusal.set(Some(error.at_field()));
            return None;
        }
        self.field.set(None);
        Some(field)
    }

    fn beside(self, field: Field, is_forward: bool) -> Option<Field> {
        let mut fields: Vec<_> = Field::all(&self.bench.design.get_untracked()).collect();
        if !is_forward {
            fields.reverse();
        }
        fields
            .into_iter()
            .skip_while(|other| *other != field)
            .skip(1)
            .find(|other| self.text(*other).is_some())
    }

    fn keyed(self, event: &ev::KeyboardEvent) {
        let key = event.key();
        if !matches!(&*key, "Enter" | "Tab" | "Escape") || event.is_composing() {
            return;
        }
        event.prevent_default();
        event.stop_propagation();
        if key != "Escape" {
            let Some(field) = self.commit() else { return };
            if let Some(next) = self.beside(field, !event.shift_key()).filter(|_| key == "Tab") {
                return self.open(next);
            }
        }
        self.field.set(None);
        self.surface.node.get_untracked().inspect(|node| drop(node.focus()));
        self.close();
    }

    pub fn view(self) -> impl IntoView {
        let field = Memo::new(move |_| self.field.read().as_ref().map(|(field, _)| *field));
        let place = move || {
            let (x, y) = self.surface.on_screen(self.surface.layout.read().place(field.get()?)?);
            Some(format!("--x:{x:.0}px;top:{y:.0}px"))
        };
        let name = move || field.get().map(|field| field.name(&self.bench.design.read()));
        let hint = move || {
            let usual = || {
                field.get().map(|field| {
                    if self.bench.hides_answers.get() { Field::Load } else { field }
                        .hint()
                        .to_owned()
                })
            };
            self.refusal.get().or_else(usual)
        };
        // A value that was refused stays open, until anything else changes the design.
        Effect::new(move || {
            self.bench.design.track();
            if self.refusal.read_untracked().is_some() {
                self.close();
            }
        });
        let left = move |_| {
            if self.commit().is_some() {
                self.close();
            }
        };
        view! {
            <div class="in-place" hidden style=place>
                <input
                    node_ref=self.input
                    type="text"
                    autocomplete="off"
                    autocapitalize="off"
                    spellcheck="false"
                    enterkeyhint="done"
                    aria-label=name
                    aria-describedby="in-place-hint"
                    aria-invalid=move || self.refusal.read().is_some().to_string()
                    on:keydown=move |event| self.keyed(&event)
                    on:blur=left
                />
                <p id="in-place-hint" aria-live="polite">{hint}</p>
            </div>
        }
    }
}
