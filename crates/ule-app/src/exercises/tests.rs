use super::numbers::{changes, question, with_new_numbers};
use super::setting::{draft, set};
use super::{Mark, Marked};
use crate::editor::exercise::{Ask, Attempt, Exercise};
use crate::editor::{Document, Edit, Editor, Parameter};
use ule_report::analysis::Analysis;

fn exercise(path: &str, asks: &[&str]) -> Document {
    let document = Document::typed(path).unwrap();
    let keys = asks.iter().map(|key| Ask::from_key(key).unwrap()).collect();
    let draft = draft(&Analysis::new(document.design.clone()));
    set(&document, "", Exercise { asks: keys, is_by_hand: asks.is_empty(), ..draft }).unwrap()
}

fn marked(document: &Document, answers: &[&str]) -> Marked {
    let attempt =
        Attempt { answers: answers.iter().map(|&text| text.into()).collect(), is_revealed: false };
    Marked::new(
        document.exercise.as_ref().unwrap(),
        &attempt,
        &Analysis::new(document.design.clone()),
        &document.units(),
    )
}

fn hint(path: &str, ask: &str, answer: &str) -> String {
    match marked(&exercise(path, &[ask]), &[answer]).marks.remove(0) {
        Mark::Wrong(hint) => hint,
        other => format!("{other:?}"),
    }
}

/// G = 64/27, B = 6, H = 4.5, F = 64, f = 4, D = 18, and both free gates have a Cin of 1.5.
const BRANCHED: &str = "nand2 b 2, nand2 b 3, nand2, cin 1, load 4.5";
const WIRE: &str = "driver 2k, wire 1.5mm 0.5ohm/um 0.2fF/um, load 1fF";
const PAD: &str = "6 inv, cin 7.2, load 20000";

#[test]
fn answers_are_taken_within_the_tolerance_as_fractions_and_with_units() {
    for (path, ask, answers) in [
        (BRANCHED, "G", &["64/27", "2.37", "2,4", "G = 2.37"][..]),
        (BRANCHED, "delay", &["18", "18 τ", "18tau", "3.6 FO4", "17.7", "D = 12 + 6 = 18"]),
        (BRANCHED, "cin 2", &["1.5", "3/2", "1½", "1 1/2 C", "1.5 λ"]),
        (BRANCHED, "pmos 2", &["0.75", "3/4 λ"]),
        (WIRE, "delay", &["715", "0.715 ns"]),
        (PAD, "best_stages", &["6", "6 stages"]),
        (PAD, "best_f", &["3.75"]),
    ] {
        for answer in answers {
            assert_eq!(hint(path, ask, answer), "Right", "{ask}: {answer}");
        }
    }
}

#[test]
fn each_common_slip_has_its_own_hint() {
    for (path, ask, answer, words) in [
        (BRANCHED, "delay", "12", "parasitic delay p"),
        // Five stages of 2 τ, twice round, are 80 ps.
        ("ring of 5 inv, tau 4 ps", "ring_frequency", "12.5", "If yours is in GHz"),
        (BRANCHED, "delay", "12.6", "branching"),
        (BRANCHED, "F", "32/3", "branching"),
        (BRANCHED, "F", "27", "logical effort g"),
        (BRANCHED, "cin 2", "9/8", "That is the size x"),
        (BRANCHED, "size 2", "1.5", "That is the input capacitance"),
        (BRANCHED, "f", "64/3", "Nth root"),
        (BRANCHED, "H", "2/9", "upside down"),
        (BRANCHED, "delay", "3.6", "If yours is in FO4"),
        (BRANCHED, "delay", "19", "too large"),
        (BRANCHED, "delay", "<b>**", "\"<b>\\*\\*\" is not a time"),
        (WIRE, "delay", "602", "not its resistance"),
        (WIRE, "delay", "828", "only half"),
        (PAD, "best_stages", "7", "Nearly"),
        (PAD, "best_stages", "8", "ln F"),
        (PAD, "best_stages", "5.99", "too small"),
    ] {
        let hint = hint(path, ask, answer);
        assert!(hint.contains(words), "{ask} = {answer}: {hint}");
    }
}

/// With sizes 1, a and b the delay is a + b/a + 64/b + 3, which is least at 15.
#[test]
fn sizes_by_hand_are_judged_by_their_delay() {
    let document = exercise("3 inv, cin 1, load 64", &[]);
    let far = marked(&document, &["2", "16"]);
    assert!(!far.is_all_right() && far.summary.contains("17.00 τ") && far.summary.contains("13%"));
    assert!(far.summary.contains("Gate 2 is furthest off: it is too small"));
    assert!(marked(&document, &["5", "18"]).is_all_right());
    assert!(
        !marked(&document, &["4"]).is_all_right() && !marked(&document, &["4", "0"]).is_all_right()
    );
}

#[test]
fn asking_only_for_the_number_of_stages_does_not_draw_them() {
    assert_eq!(exercise(PAD, &["best_stages", "best_f"]).design.stages.len(), 1);
    assert_eq!(exercise(PAD, &["best_stages", "cin 3"]).design.stages.len(), 6);
}

#[test]
fn new_numbers_follow_the_seed_and_change_the_answer_and_the_question() {
    let mut document = exercise(BRANCHED, &["delay"]);
    assert_eq!(with_new_numbers(&document), with_new_numbers(&document));
    for _ in 0..50 {
        let before = document.design.clone();
        document = with_new_numbers(&document).unwrap();
        let (analysis, units) = (Analysis::new(document.design.clone()), document.units());
        let exercise = document.exercise.as_ref().unwrap();
        assert!(document.design != before && !marked(&document, &["18"]).is_all_right());
        assert!(
            question(exercise, &analysis, &units)
                .ends_with(&format!("the load is {} C₀.", document.design.load_ff))
        );
        assert!(changes(exercise, &analysis, &units).unwrap().contains(", not "));
    }
}

#[test]
fn brackets_that_name_no_given_value_stay_as_they_are() {
    let document = exercise(BRANCHED, &["delay"]);
    let text = "[1] [ule] [size 2] [wire 1] [[load]";
    let exercise = Exercise { question: text.into(), ..document.exercise.clone().unwrap() };
    let filled = question(&exercise, &Analysis::new(document.design.clone()), &document.units());
    assert_eq!(filled, text.replace("[load]", "4.5 C₀"));
}

#[test]
fn the_numbers_cannot_be_edited_until_the_answers_are_shown_and_a_link_hides_them_again() {
    let mut editor = Editor::new(exercise(BRANCHED, &["delay"]));
    let edit = Edit::Set(Parameter::Load, Some(9.0));
    assert!(editor.apply(&edit).is_err());
    editor
        .set_view(|view| view.attempt = Attempt { answers: vec!["18".into()], is_revealed: true });
    assert!(editor.apply(&edit).is_ok());
    assert_eq!(editor.document().shared().view.attempt, Attempt::default());
}

#[test]
fn what_is_given_says_which_wires_are_on_which_layer() {
    let document = exercise(
        "inv, wire 100 um, inv, wire 1 mm global, inv, wire 20 um intermediate, load 10 fF",
        &["delay"],
    );
    let givens =
        super::givens(&Analysis::new(document.design.clone()), &document.units()).join("\n");
    assert!(
        givens.contains("used after gates 1, 3.") && givens.contains("used after gate 2."),
        "{givens}"
    );
}

#[test]
fn a_question_may_not_name_a_value_that_the_drawing_lacks() {
    let document = crate::editor::Document::new(ule_core::samples::sketch());
    let draft =
        super::setting::draft(&ule_report::analysis::Analysis::new(document.design.clone()));
    let set = |question: &str| {
        super::setting::set(
            &document,
            "",
            crate::editor::exercise::Exercise { question: question.into(), ..draft.clone() },
        )
    };
    assert!(set("Drive [wire 2] and [Load] from a[0].").is_ok());
    assert!(set("Drive [wire 9].").unwrap_err().to_string().contains("[wire 9]"));
}
