use super::*;
use crate::editor::StoredBlock;
use crate::editor::settings::BlockSettings;
use crate::handles::{BlockSource, ConstraintSource, FileId, LibrarySource};
use crate::jobs::tests::{Rig, block_request};
use ule_sta::block::repair::RepairOptions;

const EDITED: BlockEvent = BlockEvent::Edited { is_reading_a_drop: false };
const REPAIR: BlockAction =
    BlockAction::Repair(RepairOptions { adds_buffers: true, recovers_area: false });

/// Does what the page does with each effect, and answers only when it is told to.
struct Page {
    machine: BlockMachine,
    rig: Rig,
    source: Option<BlockSource>,
    block: StoredBlock,
    settings: BlockSettings,
    running: Option<BlockRequest>,
    sent: Vec<BlockAction>,
    notices: Vec<String>,
}

impl Page {
    fn of_example() -> Self {
        let mut page = Self {
            machine: BlockMachine::default(),
            rig: Rig::default(),
            source: Some(BlockSource::Example),
            block: StoredBlock::example(),
            settings: BlockSettings::default(),
            running: None,
            sent: Vec::new(),
            notices: Vec::new(),
        };
        page.on(EDITED);
        page.settle();
        page.sent.clear();
        page
    }

    fn wanted(&self) -> Option<BlockRequest> {
        Some(block_request(self.source.clone()?, &self.block, &self.settings))
    }

    fn on(&mut self, event: BlockEvent) {
        for effect in self.machine.on(event, self.wanted()) {
            match effect {
                BlockEffect::Send(request) => {
                    self.sent.push(request.action);
                    assert_eq!(self.running.replace(*request), None, "two requests at once");
                }
                BlockEffect::Cancel => self.running = None,
                BlockEffect::Notify(words) => self.notices.push(words),
                BlockEffect::SetChanges(changes) => self.block.changes = changes,
                BlockEffect::SelectGate(gate) => self.settings.gate = gate,
                BlockEffect::Download(_) | BlockEffect::OpenPath(_) => {}
            }
        }
    }

    fn settle(&mut self) {
        while let Some(request) = self.running.take() {
            assert!(self.sent.len() < 50, "it never settles");
            let reply = self.rig.ask_of_block(request);
            self.on(reply.map_or(BlockEvent::Failed, |reply| BlockEvent::Replied(reply.into())));
        }
    }

    fn swap(&mut self, gate: &str, from: &str, to: &str) {
        self.block.swap(gate, from, to);
        self.on(EDITED);
    }

    fn is_current(&self) -> bool {
        self.machine.is_current(self.wanted().as_ref())
    }
}

#[test]
fn a_block_opens_with_a_gate_chosen_and_is_not_asked_for_again() {
    let mut page = Page::of_example();
    assert!(page.is_current() && page.settings.gate.is_some());
    page.on(EDITED);
    assert_eq!(page.sent, []);
}

#[test]
fn edits_and_a_press_wait_for_the_running_request() {
    let mut page = Page::of_example();
    page.swap("u_sum11", "XOR2_X1", "XOR2_X2");
    page.swap("u_sum10", "XOR2_X1", "XOR2_X2");
    page.on(BlockEvent::Pressed(BlockAction::AddBuffer));
    assert!(page.sent == [BlockAction::Show] && !page.is_current());
    page.settle();
    assert_eq!(page.sent[1], BlockAction::AddBuffer);
    assert!(page.is_current() && page.block.changes.len() == 3);
}

#[test]
fn a_change_during_a_repair_stops_it_and_is_kept() {
    let mut page = Page::of_example();
    page.on(BlockEvent::Pressed(REPAIR));
    page.settings.search = "sum".into();
    page.on(EDITED);
    assert!(page.machine.action().is_repair(), "looking around stops nothing");
    page.swap("u_sum11", "XOR2_X1", "XOR2_X2");
    page.settle();
    assert!(page.notices.len() == 1 && page.block.changes.len() == 1 && page.is_current());
}

#[test]
fn a_buffer_does_not_undo_a_change_that_was_made_while_it_was_being_placed() {
    let mut page = Page::of_example();
    page.on(BlockEvent::Pressed(BlockAction::AddBuffer));
    page.swap("u_sum10", "XOR2_X1", "XOR2_X2");
    page.settle();
    assert_eq!(page.sent[..2], [BlockAction::AddBuffer; 2]);
    assert_eq!(page.block.changes.len(), 2);
}

#[test]
fn a_selected_buffer_that_is_taken_back_gives_way_to_a_gate() {
    let mut page = Page::of_example();
    page.on(BlockEvent::Pressed(BlockAction::AddBuffer));
    page.settle();
    let buffer = page.block.changes[0].instance().to_owned();
    page.settings.gate = Some(buffer.clone());
    page.on(EDITED);
    page.settle();
    page.block.take_back(&buffer);
    page.on(EDITED);
    page.settle();
    assert!(page.settings.gate.is_some_and(|gate| gate != buffer));
}

#[test]
fn other_files_clear_the_view_and_a_refusal_is_tried_again_only_when_asked() {
    let mut page = Page::of_example();
    page.on(BlockEvent::Pressed(REPAIR));
    page.source = Some(BlockSource::Files {
        library: LibrarySource::Example,
        netlist: FileId(7),
        constraints: ConstraintSource::Period { period_ps: 1000.0 },
        spef: None,
    });
    page.on(EDITED);
    page.settle();
    assert!(page.machine.view().is_none() && page.sent == [REPAIR, BlockAction::Show]);
    page.on(BlockEvent::Pressed(BlockAction::Show));
    assert_eq!(page.sent.len(), 3);

    page.source = None;
    page.on(EDITED);
    assert_eq!(page.running, None);
}

#[test]
fn while_a_drop_is_read_nothing_is_asked_but_an_outdated_view_goes() {
    let mut page = Page::of_example();
    page.source = None;
    page.on(BlockEvent::Edited { is_reading_a_drop: true });
    page.source = Some(BlockSource::Example);
    page.on(BlockEvent::Edited { is_reading_a_drop: true });
    assert!(page.machine.view().is_none() && page.sent.is_empty());
    page.on(EDITED);
    assert_eq!(page.sent, [BlockAction::Show]);
}

#[test]
fn after_a_failure_the_last_view_is_asked_for_again() {
    let mut page = Page::of_example();
    page.swap("u_sum11", "XOR2_X1", "XOR2_X2");
    page.running = None;
    page.on(BlockEvent::Failed);
    page.block.take_back("u_sum11");
    page.on(EDITED);
    assert_eq!(page.sent.len(), 2);
}
