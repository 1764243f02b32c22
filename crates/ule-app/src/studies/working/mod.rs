//! The Working tab: the sums as a student would write them, with this design's numbers.

mod classic;
mod lines;
mod wires;

use crate::editor::settings::WorkingPart;
use lines::Line;
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, rich};
use ule_report::analysis::Analysis;
use ule_report::sizes::width_unit;

impl WorkingPart {
    pub fn name(self, analysis: &Analysis) -> &'static str {
        match self {
            Self::Efforts => "Logical effort",
            Self::Sizes if analysis.is_classic() => "Sizes",
            Self::Sizes => "LE’s sizes",
            Self::Stages => "Each stage",
            Self::Wire => "One wire",
            Self::Balance => "ULE’s sizes",
            Self::StageCount => "Number of stages",
            Self::Widths => "Widths",
        }
    }

    /// Empty for the widths, which are a table.
    fn lines(self, analysis: &Analysis, selected: usize, units: &Units) -> Vec<Line> {
        match self {
            Self::Efforts => classic::efforts(analysis, units),
            Self::Sizes => classic::sizes(analysis, selected, units),
            Self::Stages if analysis.is_classic() => classic::stages(analysis, selected),
            Self::Stages => wires::stages(analysis, selected, units),
            Self::Wire => wires::elmore(analysis, selected, units),
            Self::Balance => wires::balance(analysis, selected, units),
            Self::StageCount => classic::stage_count(analysis, units),
            Self::Widths => Vec::new(),
        }
    }
}

/// The parts that this design has, in two columns. The table of widths goes below them.
pub fn columns(analysis: &Analysis, selected: usize) -> [Vec<WorkingPart>; 2] {
    use WorkingPart::*;
    let columns: [&[_]; 2] = match (analysis.is_classic(), analysis.has_free_gates()) {
        (true, _) => [&[Efforts], &[Sizes, Stages, StageCount]],
        (false, true) => [&[Efforts, Sizes], &[Stages, Balance, Wire]],
        (false, false) => [&[Wire, Stages], &[]],
    };
    let applies = |part: &WorkingPart| match part {
        Efforts | Sizes if analysis.design.has_source() => false,
        Sizes | Balance => analysis.stage_count() > 1,
        Wire => analysis.design.stages[selected].has_wire(),
        _ => true,
    };
    columns.map(|parts| parts.iter().copied().filter(applies).collect())
}

pub fn html(parts: &[WorkingPart], analysis: &Analysis, selected: usize, units: &Units) -> String {
    parts.iter().map(|part| lines::html(&part.lines(analysis, selected, units))).collect()
}

/// The transistors on the switching pin.
pub fn width_table(analysis: &Analysis, units: &Units) -> Table {
    let both = [("LE ", &analysis.le_sizes), ("ULE ", &analysis.ule_sizes)];
    let methods = if analysis.is_classic() { &[("", &analysis.ule_sizes)][..] } else { &both };
    let mut headings = vec!["stage".to_owned(), "gate".to_owned()];
    for (name, _) in methods {
        headings.extend(["size x", "PMOS", "NMOS"].map(|column| format!("{name}{column}")));
    }
    let row = |stage: usize| {
        let mut row =
            vec![Cell::Count(stage + 1), Cell::Text(analysis.design.stages[stage].gate.label())];
        for (_, sizes) in methods {
            let widths = analysis.widths(stage, sizes[stage]);
            let values = [
                Some(sizes[stage]),
                widths.map(|widths| widths.pmos),
                widths.map(|widths| widths.nmos),
            ];
            row.extend(values.map(|value| value.map_or(Cell::Empty, Cell::Figure)));
        }
        row
    };
    let title = format!("Transistor widths, {}", rich::plain(width_unit(units)));
    Table::new(&title, headings).with_rows((0..analysis.stage_count()).map(row))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::storage::gallery;
    use serde_json::json;
    use ule_core::samples::path;
    use ule_report::samples::analysed;

    fn written(design: ule_core::model::Design) -> String {
        let (analysis, units) = analysed(design);
        columns(&analysis, 0)
            .concat()
            .iter()
            .map(|part| format!("{:?}", part.lines(&analysis, 0, &units)))
            .collect()
    }

    #[test]
    fn the_branching_example_is_worked_as_in_the_slides() {
        let working = written((*gallery::open("branching").unwrap().design).clone());
        for step in [
            "4/3 × 4/3 × 4/3 = 64/27",
            "2 × 3 × 1 = 6",
            "64/27 × 6 × 4.5 = 64",
            "(64)^{1/3} = 4",
            "3 × 4 + 6",
            "18.00 τ",
        ] {
            assert!(working.contains(step), "{step} is not in {working}");
        }
        assert!(!working.contains("does not apply"));
    }

    #[test]
    fn a_limit_that_binds_is_said_to_break_the_formula() {
        let working = written(path(
            "textbook",
            json!([{"gate": "inv", "size": 1}, {"gate": "inv", "max_size": 2}]),
            16.0,
        ));
        assert!(
            working.contains("does not apply here:** gate 2 is at its greatest size")
                && working.contains("2 + 8 + 2")
        );
    }

    #[test]
    fn a_path_effort_beyond_a_double_is_still_written() {
        let mut stages = vec![json!({"gate": {"g": 10, "p": 0}}); 400];
        stages[0]["cin_ff"] = 1.into();
        assert!(written(path("textbook", stages.into(), 2.0)).contains("= 2 × 10^{400}"));
    }

    #[test]
    fn a_nand2_with_an_input_of_8_has_transistors_4_wide() {
        let (analysis, units) =
            analysed(path("textbook", json!([{"gate": "nand2", "cin_ff": 8}]), 1.0));
        assert_eq!(
            width_table(&analysis, &units).rows[0][3..],
            [Cell::Figure(4.0), Cell::Figure(4.0)]
        );
    }
}
