//! A lesson's steps: a few sentences each, with the tab and the gate that they are about.

use super::gallery::Example;
use super::{gallery, v1};
use crate::editor::settings::WorkingPart;
use crate::editor::{Document, Selection, Tab, View};
use serde_json::Value;
use ule_core::formats::number::percent;
use ule_core::formats::read as read_frozen;
use ule_core::formats::units::{SizeStyle, Units};
use ule_report::analysis::{Analysis, Method};

#[derive(Debug, Clone, PartialEq)]
pub struct Step {
    /// In rich text.
    pub text: String,
    tab: Tab,
    working: WorkingPart,
    selection: Selection,
}

impl Example {
    /// Each `[name]` is replaced by that figure of the example as it opens, in the units of `view`.
    /// The last step is something to try. An exercise has none.
    pub fn steps(&self, view: &View) -> Vec<Step> {
        let analysis = Analysis::new(self.document.design.clone());
        let units = view.units_for(&analysis.design.technology);
        let step = |text: &str, step_view: Option<&Value>| {
            let step_view =
                step_view.and_then(|step_view| read_frozen::<v1::View, View>(step_view).ok());
            let View { tab, working, selection, .. } =
                *step_view.as_ref().unwrap_or(&self.document.view);
            Step { text: filled(text, &analysis, &units), tab, working, selection }
        };
        let file = &self.file;
        let parts = [file].into_iter().chain(file["steps"].as_array().into_iter().flatten());
        let told = parts.filter_map(|part| Some(step(part["text"].as_str()?, part.get("view"))));
        told.chain(file["try"].as_str().map(|task| step(&format!("**Try it.** {task}"), None)))
            .collect()
    }

    /// Whether its figure is in a tab, and not the drawing itself.
    pub fn is_about_its_tab(&self) -> bool {
        self.document.exercise.is_none()
            && !matches!(self.document.view.tab, Tab::Curves | Tab::Working)
    }
}

fn filled(text: &str, analysis: &Analysis, units: &Units) -> String {
    let fill = |part: &str| match part.split_once(']') {
        Some((name, rest)) => {
            format!(
                "**{}**{rest}",
                figure(name, analysis, units).unwrap_or_else(|| format!("[{name}]"))
            )
        }
        None => part.to_owned(),
    };
    text.split('[').map(fill).collect()
}

/// `le`, `le_with_wire_c`, `ule`, `fall`, `predicted` or `gain`; or `size`, `le_size` or `cin`, and
/// a stage's number.
fn figure(name: &str, analysis: &Analysis, units: &Units) -> Option<String> {
    let sizing = &analysis.sizing;
    let (name, number) = name.split_once(' ').unwrap_or((name, "1"));
    let stage = number.parse::<usize>().ok()?.checked_sub(1)?;
    let ule = sizing.ule.stages.get(stage)?;
    Some(match name {
        "le" => units.delay(sizing.le.delay_ps),
        "le_with_wire_c" => units.delay(analysis.sized(Method::LeWithWireC).delay_ps),
        "ule" => units.delay(sizing.ule.delay_ps),
        "predicted" => units.delay(sizing.le_predicted_delay_ps),
        "gain" => percent(1.0 - sizing.ule.delay_ps / sizing.le.delay_ps),
        "size" => analysis.size_words(stage, ule.size, units),
        "le_size" => analysis.size_words(stage, analysis.le_sizes[stage], units),
        "cin" => analysis.size_words(stage, ule.size, &Units { sizes: SizeStyle::Cin, ..*units }),
        _ => return None,
    })
}

/// Where an arrow leads.
#[derive(Debug, PartialEq)]
pub enum Move {
    /// Within the lesson. The design stays as it is.
    Show(Box<View>),
    Open(Box<Document>),
}

/// None at either end of the course, and for a document that is no part of it.
pub fn step_from(view: &View, is_forward: bool) -> Option<Move> {
    let id = view.lesson.as_ref()?;
    let wanted =
        if is_forward { view.lesson_step.checked_add(1) } else { view.lesson_step.checked_sub(1) };
    let steps = gallery::find(id).ok()?.steps(view);
    Some(match wanted.and_then(|wanted| Some((wanted, steps.get(wanted)?))) {
        Some((lesson_step, &Step { tab, working, selection, .. })) => {
            Move::Show(View { lesson_step, tab, working, selection, ..view.clone() }.into())
        }
        None => Move::Open(gallery::beside(id, is_forward)?.document.into()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arrows_lead_through_every_step_of_the_course_with_its_figures_filled_in() {
        let mut view = gallery::all().next().unwrap().document.view;
        assert_eq!(step_from(&view, false), None);
        let mut opened = 1;
        while let Some(step) = step_from(&view, true) {
            view = match step {
                Move::Show(view) => *view,
                Move::Open(document) => {
                    opened += 1;
                    document.view
                }
            };
            let steps = gallery::find(view.lesson.as_ref().unwrap()).unwrap().steps(&view);
            assert!(steps.iter().all(|step| !step.text.contains('[')), "{steps:?}");
        }
        assert_eq!(opened, gallery::all().count());
    }

    #[test]
    fn a_lesson_quotes_its_figures_in_the_units_on_show() {
        let example = gallery::find("branching").unwrap();
        let words = |units| format!("{:?}", example.steps(&View { units, ..View::default() }));
        assert!(words(None).contains("**18.00 τ**"));
        assert!(words(Some(ule_core::formats::units::UnitSystem::Fo4)).contains("**3.60 FO4**"));
    }
}
