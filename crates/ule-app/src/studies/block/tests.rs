use super::*;
use crate::editor::settings::{BlockSettings, BlockTab};
use crate::editor::{StoredBlock, WriteBack};
use crate::handles::{BlockSource, LibrarySource, NamedBytes};
use crate::jobs::tests::{Rig, block_request};
use crate::studies::{Job, Task};
use std::cell::RefCell;
use std::sync::Arc;
use ule_core::model::{CellGate, Design, Gate};
use ule_sta::block::{ConstraintInput, LinkedNetlist, Source, example};

/// The example, unless a block has been dropped on it.
#[derive(Default)]
struct Worker {
    rig: RefCell<Rig>,
    source: Option<BlockSource>,
}

impl Worker {
    fn of_files(files: &[NamedBytes]) -> Self {
        let mut rig = Rig::default();
        Self { source: Some(rig.drop_block(files)), rig: rig.into() }
    }

    fn run(
        &self,
        block: &StoredBlock,
        settings: &BlockSettings,
        action: BlockAction,
    ) -> BlockReply {
        let source = self.source.clone().unwrap_or(BlockSource::Example);
        let request = BlockRequest { action, ..block_request(source, block, settings) };
        self.rig.borrow_mut().ask_of_block(request).unwrap()
    }

    fn run_on(&self, block: &StoredBlock, gate: &str, action: BlockAction) -> BlockReply {
        self.run(
            block,
            &BlockSettings { gate: Some(gate.into()), ..BlockSettings::default() },
            action,
        )
    }

    fn view(&self, block: &StoredBlock, gate: &str, action: BlockAction) -> BlockView {
        self.run_on(block, gate, action).view
    }
}

impl BlockReply {
    fn changes(&self) -> Arc<Vec<Change>> {
        let BlockOutcome::Changed(changes, _) = &self.outcome else { panic!("{:?}", self.outcome) };
        changes.clone()
    }

    fn path(&self) -> Design {
        let BlockOutcome::Path(design) = &self.outcome else { panic!("{:?}", self.outcome) };
        Design::clone(design)
    }
}

#[test]
fn each_choice_is_what_the_block_then_has_and_each_change_can_be_taken_back() {
    let (worker, mut block) = (Worker::default(), StoredBlock::example());
    let first = worker.view(&block, "u_sum11", BlockAction::Show);
    let gate = first.gate.unwrap();
    block.swap(&gate.name, &gate.cells[gate.current], &gate.cells[2]);
    let swapped = worker.run_on(&block, "u_sum11", BlockAction::AddBuffer);
    let fresh = Worker::default().view(&block, "", BlockAction::Show);
    assert_eq!(
        gate.table.rows[2][2],
        ule_core::formats::Cell::Signed(fresh.now.summary.wns_ps.late.unwrap())
    );
    let same_end = BlockSettings { end: Some(first.ends[0].clone()), ..BlockSettings::default() };
    let caption = Worker::default().run(&block, &same_end, BlockAction::Show).view.caption.clone();
    assert!(caption.starts_with(&gate.table.rows[2][1].shown()), "{caption}");
    assert_ne!(gate.table.rows[2][1], gate.table.rows[2][2]);
    assert_ne!(fresh.now, first.now);

    block.changes = swapped.changes();
    assert_eq!(
        (block.changes.len(), Worker::default().view(&block, "", BlockAction::Show).now),
        (2, swapped.view.now)
    );
    let buffer = block.changes[1].instance().to_owned();
    block.take_back("u_sum11");
    block.take_back(&buffer);
    assert_eq!(worker.view(&block, "", BlockAction::Show).now, first.now);
}

#[test]
fn cells_that_are_tried_in_slices_or_broken_off_give_the_figures_of_those_tried_at_once() {
    let [_, netlist, sdc, spef] = example::files(1);
    let new = || {
        let linked = LinkedNetlist::read(
            Source::of(&netlist),
            &example::library().unwrap(),
            Default::default(),
        )
        .unwrap();
        linked
            .time(ConstraintInput::Sdc(Source::of(&sdc)), Some(Source::of(&spef)), &|_| {})
            .unwrap()
            .timer
    };
    let [mut whole, mut sliced] = [new(), new()];
    let (id, given) = (whole.block().instance_called("u_adding").unwrap(), whole.summary());
    let [mut at_once, mut in_slices] =
        [&whole, &sliced].map(|timer| Trials::new(timer, id, None, &[], None));
    at_once.go_on(&mut whole, usize::MAX);
    let view =
        |trials: &Trials, timer: &_| trials.view(timer, ule_core::model::EarlyLate::Late, "");
    let mut slices = 0;
    while in_slices.is_unfinished() {
        let last_visit = sliced.visits + 7;
        in_slices.go_on(&mut sliced, last_visit);
        slices += 1;
        if slices == 2 {
            in_slices.break_off(&mut sliced);
            sliced.update();
            assert_eq!(sliced.summary(), given);
        }
    }
    assert!(slices > 2, "it was never broken off");
    assert_eq!(sliced.summary(), given);
    assert_eq!(view(&in_slices, &sliced), view(&at_once, &whole));
}

#[test]
fn after_a_long_update_the_figures_come_first_and_the_details_in_later_jobs() {
    let [worker, fresh] = [&example::files(24)[..]; 2].map(Worker::of_files);
    let mut block = StoredBlock::default();
    let finished = |worker: &Worker, block: &StoredBlock, gate: &str| {
        std::iter::repeat_with(|| worker.view(block, gate, BlockAction::Show))
            .take(100)
            .find(|view| !view.is_unfinished)
    };
    assert!(worker.view(&block, "u_clock_8_0", BlockAction::Show).is_unfinished);
    for first in [0, 8, 16] {
        block.swap(&format!("u_clock_8_{first}"), "BUF_X8", "BUF_X1");
    }
    let first = worker.view(&block, "u_clock_8_0", BlockAction::Show);
    let last = finished(&worker, &block, "u_clock_8_0").unwrap();
    assert!(first.is_unfinished && first.drawing.contains(">…<") && !last.drawing.contains(">…<"));
    assert!(first.now == last.now && last.now != last.given);
    assert_eq!(Some(last), finished(&fresh, &block, "u_clock_8_0"));
}

#[test]
fn a_path_from_the_example_may_take_the_buffers_of_its_library() {
    let down_the_bus = BlockSettings { end: Some("u_far11/D".into()), ..BlockSettings::default() };
    let opened =
        Worker::default().run(&StoredBlock::example(), &down_the_bus, BlockAction::OpenPath);
    let task = Task::Cells {
        with_buffers: true,
        rules: Default::default(),
        library: Some(LibrarySource::Example),
    };
    let mut design = opened.path();
    let offers = Job::sheet_of(design.clone(), task).unwrap().offers;
    let buffered = offers.iter().find(|offer| offer.stages.len() > design.stages.len()).unwrap();

    let mut block = StoredBlock::example();
    assert!(block.take_cells_of(&mut design) == WriteBack::default() && block.changes.is_empty());
    let outcome = block.take_cells_of(&mut buffered.clone());
    assert_eq!(
        (outcome.left_out, outcome.written),
        (buffered.stages.len() - design.stages.len(), block.changes.len())
    );
    assert!(outcome.written > 0);
}

#[test]
fn a_path_gives_back_only_the_cells_that_were_changed_on_it_and_each_once() {
    let mut block = StoredBlock::example();
    let opened = Worker::default().run(&block, &BlockSettings::default(), BlockAction::OpenPath);
    let mut design = opened.path();
    let [first, second] = [1, 2].map(|stage| design.stages[stage].gate.cell().unwrap().clone());
    let larger = |gate: &CellGate, steps: usize| gate.with_member(gate.member + steps);
    let swap = |block: &mut StoredBlock, gate: &CellGate, steps: usize| {
        block.swap(
            gate.instance.as_ref().unwrap(),
            &gate.cell().name,
            &larger(gate, steps).cell().name,
        )
    };
    swap(&mut block, &first, 1);
    design.stages[2].gate = Gate::Cell(larger(&second, 1));
    let mut expected = block.clone();
    swap(&mut expected, &second, 1);
    assert_eq!(block.take_cells_of(&mut design), WriteBack { written: 1, newer: 1, left_out: 0 });
    assert_eq!(block, expected);

    swap(&mut block, &second, 2);
    let expected = block.clone();
    assert_eq!(block.take_cells_of(&mut design), WriteBack { written: 0, newer: 2, left_out: 0 });
    assert_eq!(block, expected);
}

#[test]
fn with_no_gate_chosen_it_shows_one_that_a_larger_cell_helps() {
    let reply = Worker::default().run(
        &StoredBlock::example(),
        &BlockSettings::default(),
        BlockAction::Show,
    );
    let gate = reply.view.gate.clone().unwrap();
    let worst_ps = |row: usize| {
        if let ule_core::formats::Cell::Signed(slack_ps) = gate.table.rows[row][2] {
            slack_ps
        } else {
            f64::NAN
        }
    };
    assert!(
        worst_ps(gate.current + 1) > worst_ps(gate.current) + 50.0
            && gate.why.contains("would suit"),
        "{gate:?}"
    );
}

#[test]
fn the_example_fails_until_it_is_repaired_and_its_changes_apply_again() {
    let mut block = StoredBlock::example();
    let options = RepairOptions { adds_buffers: true, recovers_area: false };
    let reply = Worker::default().run_on(&block, "", BlockAction::Repair(options));
    let repaired = &reply.view;
    assert!(
        repaired.given.summary.wns_ps.late < Some(-100.0) && repaired.given.violations[0] > 0,
        "{:?}",
        repaired.given
    );
    assert_eq!(
        (repaired.now.summary.failing, repaired.now.violations, repaired.doubts),
        (Default::default(), [0; 3], 0)
    );
    block.changes = reply.changes();
    let again = Worker::default().view(&block, "", BlockAction::Show);
    assert!(
        again.misfits.is_empty()
            && (again.now.summary.wns_ps.late.unwrap() - repaired.now.summary.wns_ps.late.unwrap())
                .abs()
                < 0.01
    );
}

#[test]
fn a_change_that_does_not_fit_is_named_and_a_search_finds_paths_by_their_cells() {
    let (worker, mut block) = (Worker::default(), StoredBlock::example());
    block.swap("gone", "INV_X1", "INV_X2");
    block.swap("u_keep", "INV_X4", "INV_X2");
    let misfits = worker.view(&block, "", BlockAction::Show).misfits;
    assert!(
        misfits[0].contains("no such instance") && misfits[1].contains("now has \"INV_X1\""),
        "{misfits:?}"
    );
    let settings = BlockSettings { search: "CARRY10".into(), ..BlockSettings::default() };
    assert_eq!(
        worker.run(&block, &settings, BlockAction::Show).view.ends,
        ["u_total11/D", "u_far11/D"]
    );
    for search in ["u_term11/CK", "in11", "u_*dding/Q"] {
        let settings = BlockSettings { search: search.into(), ..BlockSettings::default() };
        let caption = worker.run(&block, &settings, BlockAction::Show).view.caption.clone();
        assert!(caption.contains(&search.replace("u_*dding/Q", "u_adding/CK")), "{caption}");
    }
    for tab in [
        BlockTab::Timing,
        BlockTab::Path,
        BlockTab::DesignRules,
        BlockTab::Repair,
        BlockTab::Constraints,
    ] {
        assert!(
            !worker
                .run(&block, &BlockSettings { tab, ..BlockSettings::default() }, BlockAction::Show)
                .sheet
                .tables[0]
                .rows
                .is_empty()
        );
    }
}

/// A path has one arc's slew at each pin, and the block the worst of all, so the path is a little
/// quicker.
#[test]
fn a_path_opens_with_nearly_the_delay_that_it_has_in_the_block() {
    let (worker, settings) =
        (Worker::default(), BlockSettings { tab: BlockTab::Path, ..BlockSettings::default() });
    let reply = worker.run(&StoredBlock::example(), &settings, BlockAction::OpenPath);
    let time_ps = |row: &Vec<_>| {
        if let ule_core::formats::Cell::Figure(time_ps) = row[6] { time_ps } else { f64::NAN }
    };
    let rows = &reply.sheet.tables[0].rows;
    let in_block_ps = (time_ps(rows.last().unwrap()) - time_ps(&rows[0])) / 1.03;
    // OpenSTA's figures.
    let verdict = reply.sheet.verdict.clone().unwrap();
    assert!(verdict.contains("at 4109 ps") && verdict.contains("by 2185 ps"), "{verdict}");
    let design = reply.path();
    ule_core::samples::assert_close(
        ule_core::timing::CellPath::new(&design).unwrap().delay_ps(),
        in_block_ps,
        0.03,
    );
}

#[test]
fn it_never_advises_a_cell_larger_than_the_library_has() {
    let (worker, mut block) = (Worker::default(), StoredBlock::example());
    let why =
        |block: &StoredBlock| worker.view(block, "u_sum11", BlockAction::Show).gate.unwrap().why;
    assert!(why(&block).contains("largest cell"), "{}", why(&block));
    block.swap("u_sum11", "XOR2_X1", "XOR2_X4");
    assert!(why(&block).contains("try a buffer"), "{}", why(&block));
}

#[test]
fn the_files_of_a_path_hold_the_cells_and_name_the_buffers_that_were_applied() {
    let down_the_bus = BlockSettings { end: Some("u_far11/D".into()), ..BlockSettings::default() };
    let opened =
        Worker::default().run(&StoredBlock::example(), &down_the_bus, BlockAction::OpenPath);
    let sheet = |design, with_buffers| {
        Job::sheet_of(
            design,
            Task::Cells {
                with_buffers,
                rules: Default::default(),
                library: Some(LibrarySource::Example),
            },
        )
        .unwrap()
    };
    let mut design = opened.path();
    let buffered = sheet(design.clone(), true).offers.pop().unwrap();
    assert!(sheet(buffered, false).downloads[0].text.contains("# Also buffer the wire after"));

    let gate = design.stages[1].gate.cell().unwrap().clone();
    let larger = gate.with_member(gate.member + 1);
    let expected =
        format!("replace_cell {{{}}} {{{}}}", gate.instance.unwrap(), larger.cell().name);
    design.stages[1].gate = Gate::Cell(larger);
    let tcl = sheet(design, false).downloads.remove(0).text;
    assert_eq!(tcl.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>(), [expected]);
}

#[test]
fn changes_stay_in_the_order_in_which_they_were_made() {
    for gates in [["u_sum10", "u_sum3"], ["u_sum3", "u_sum10"]] {
        let (worker, mut block) = (Worker::default(), StoredBlock::example());
        block.changes = worker.run_on(&block, gates[0], BlockAction::AddBuffer).changes();
        block.swap("u_keep", "INV_X1", "INV_X2");
        let changes = worker.run_on(&block, gates[1], BlockAction::AddBuffer).changes();
        assert_eq!((changes.len(), &changes[..2]), (3, &block.changes[..]));
    }
}

#[test]
fn a_spef_with_buffers_that_the_netlist_lacks_is_doubted_beside_the_drawing() {
    let (worker, mut block) = (Worker::default(), StoredBlock::example());
    block.changes = worker.run_on(&block, "u_sum10", BlockAction::AddBuffer).changes();
    let export = worker.run_on(&block, "", BlockAction::Export(BlockExport::Spef));
    let BlockOutcome::Export(spef) = export.outcome else { panic!("{:?}", export.outcome) };
    let mut files = example::files(1);
    files[3].1 = spef.text.into();
    let settings = BlockSettings { tab: BlockTab::Constraints, ..BlockSettings::default() };
    let reply = Worker::of_files(&files).run(&StoredBlock::default(), &settings, BlockAction::Show);
    assert_eq!(reply.view.lacks[1].as_deref(), Some("another netlist’s SPEF? 1 net too many"));
    let warnings = &reply.sheet.warnings;
    assert!(
        !warnings.is_empty() && warnings.iter().all(|warning| !warning.text.contains("twice")),
        "{warnings:?}"
    );
}
