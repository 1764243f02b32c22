//! Version 1's shape for a block's changes, and for its view.

use crate::editor;
use crate::editor::settings;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use ule_core::formats::Frozen;
use ule_core::{frozen_enum, frozen_struct, model};
use ule_sta::block::changes;

frozen_struct! {
    #[derive(Default)]
    #[serde(default)]
    struct StoredBlock for editor::StoredBlock {
        "name" => name: String,
        "checksum" => checksum: Option<u32>,
        "is_example" => is_example: bool,
        "period_ps" => period_ps: Option<f64>,
        "changes" => changes: Changes,
    }
}

#[derive(Serialize, Deserialize, Default)]
pub struct Changes(Vec<Change>);

/// A swap has the cell that it `was`, and a buffer has `readers`, which are its sinks.
#[derive(Serialize, Deserialize)]
struct Change {
    instance: String,
    cell: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    was: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[serde(rename = "readers")]
    sinks: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    at_ohm: Option<f64>,
}

impl Frozen<Arc<Vec<changes::Change>>> for Changes {
    fn freeze(all: &Arc<Vec<changes::Change>>) -> Self {
        let freeze = |change: changes::Change| match change {
            changes::Change::Swap { instance, was, cell } => {
                Change { instance, cell, was: Some(was), sinks: Vec::new(), at_ohm: None }
            }
            changes::Change::Buffer { instance, cell, sinks, at_ohm } => {
                Change { instance, cell, was: None, sinks, at_ohm: Some(at_ohm) }
            }
        };
        Self(all.iter().cloned().map(freeze).collect())
    }

    fn thaw(self) -> Arc<Vec<changes::Change>> {
        let thaw = |Change { instance, cell, was, sinks, at_ohm }| match was {
            Some(was) => changes::Change::Swap { instance, was, cell },
            None => {
                changes::Change::Buffer { instance, cell, sinks, at_ohm: at_ohm.unwrap_or(0.0) }
            }
        };
        Arc::new(self.0.into_iter().map(thaw).collect())
    }
}

frozen_struct! {
    #[serde(default)]
    struct BlockSettings for settings::BlockSettings {
        "tab" => tab: BlockTab,
        "check" => early_late: EarlyLate,
        "endpoint" => end: Option<String>,
        "gate" => gate: Option<String>,
        "search" => search: String,
        "no_buffers" => spares_buffers: bool,
    }
}

impl Default for BlockSettings {
    fn default() -> Self {
        Self {
            tab: BlockTab::Timing,
            early_late: EarlyLate::Late,
            end: None,
            gate: None,
            search: String::new(),
            spares_buffers: false,
        }
    }
}

frozen_enum! {
    enum BlockTab for settings::BlockTab {
        "timing" => Timing,
        "path" => Path,
        "limits" => DesignRules,
        "repair" => Repair,
        "constraints" => Constraints,
    }
}

frozen_enum! {
    enum EarlyLate for model::EarlyLate {
        "setup" => Late,
        "hold" => Early,
    }
}
