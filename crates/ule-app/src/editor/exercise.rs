//! A question about a design, and a student's attempt at it.

use std::sync::Arc;
use ule_core::error::{Error, Result, quoted};
use ule_core::model::Design;

/// A result that can be asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Asked {
    PathLogicalEffort,
    Branching,
    ElectricalEffort,
    PathEffort,
    StageEffort,
    PathParasitic,
    Delay,
    LeDelay,
    BestStages,
    BestStageEffort,
    BestDelay,
    Power,
    RingFrequency,
    LogicalEffort,
    Parasitic,
    Cin,
    Size,
    PmosWidth,
    NmosWidth,
    StageDelay,
    RisingEffort,
    FallingEffort,
    WireResistance,
    WireCapacitance,
    HalfwayDelay,
    Activity,
}

impl Asked {
    /// With their stored names, which never change.
    pub(crate) const OF_PATH: [(Self, &str); 13] = [
        (Self::PathLogicalEffort, "G"),
        (Self::Branching, "B"),
        (Self::ElectricalEffort, "H"),
        (Self::PathEffort, "F"),
        (Self::StageEffort, "f"),
        (Self::PathParasitic, "P"),
        (Self::Delay, "delay"),
        (Self::LeDelay, "le_delay"),
        (Self::BestStages, "best_stages"),
        (Self::BestStageEffort, "best_f"),
        (Self::BestDelay, "best_delay"),
        (Self::Power, "power"),
        (Self::RingFrequency, "ring_frequency"),
    ];
    pub(crate) const OF_GATE: [(Self, &str); 13] = [
        (Self::LogicalEffort, "g"),
        (Self::Parasitic, "p"),
        (Self::Cin, "cin"),
        (Self::Size, "size"),
        (Self::PmosWidth, "pmos"),
        (Self::NmosWidth, "nmos"),
        (Self::StageDelay, "d"),
        (Self::RisingEffort, "g_rise"),
        (Self::FallingEffort, "g_fall"),
        (Self::WireResistance, "wire_r"),
        (Self::WireCapacitance, "wire_c"),
        (Self::HalfwayDelay, "halfway"),
        (Self::Activity, "activity"),
    ];

    pub(crate) fn is_about_stage_count(self) -> bool {
        matches!(self, Self::BestStages | Self::BestStageEffort | Self::BestDelay)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ask {
    pub asked: Asked,
    /// None for a result of the whole path.
    pub stage: Option<usize>,
}

impl Ask {
    /// `F`, or `cin 2` for the second gate.
    pub fn key(self) -> String {
        let mut names = Asked::OF_PATH.iter().chain(&Asked::OF_GATE);
        let name = names.find(|(asked, _)| *asked == self.asked).map_or("", |(_, name)| name);
        self.stage.map_or_else(|| name.to_owned(), |stage| format!("{name} {}", stage + 1))
    }

    pub fn from_key(key: &str) -> Result<Self> {
        let find = |names: &[(Asked, &str)], name: &str| {
            Some(names.iter().find(|(_, known)| *known == name)?.0)
        };
        let ask = || match key.split_once(' ') {
            None => Some(Self { asked: find(&Asked::OF_PATH, key)?, stage: None }),
            Some((name, number)) => {
                let stage = number.parse::<u16>().ok()?.checked_sub(1)?;
                Some(Self { asked: find(&Asked::OF_GATE, name)?, stage: Some(stage.into()) })
            }
        };
        ask().ok_or_else(|| {
            Error::new(format!("{} is not a result that this release can ask for", quoted(key)))
        })
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Exercise {
    /// The lecturer's own words, which are never read as mark-up.
    pub question: String,
    pub asks: Vec<Ask>,
    /// The student chooses each free gate's size, and is told how near the least delay that comes.
    pub is_by_hand: bool,
    /// As a share.
    pub tolerance: f64,
    /// Once the numbers have been varied: by which seed, and the design as it was set.
    pub variation: Option<(u32, Arc<Design>)>,
}

impl Exercise {
    /// A judgement: it passes working that was rounded to two or three digits on the way.
    pub(crate) const USUAL_TOLERANCE: f64 = 0.02;
    /// These two keep an exercise to about a page, and its link short. The messages quote them.
    pub const MAX_CHARS: usize = 2000;
    pub(crate) const MAX_ASKS: usize = 24;

    pub fn validated(self) -> Result<Self> {
        let cause = if self.question.chars().nth(Self::MAX_CHARS).is_some() {
            "the question can have at most 2,000 characters"
        } else if self.asks.len() > Self::MAX_ASKS {
            "an exercise can ask for at most 24 results"
        } else if self.asks.is_empty() && !self.is_by_hand {
            "an exercise must ask for at least one result"
        } else if !(1e-4..=0.25).contains(&self.tolerance) {
            "the tolerance must be from 0.01% to 25%"
        } else {
            return Ok(self);
        };
        Err(Error::new(cause))
    }
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Attempt {
    /// As they were typed, one for each row of the exercise.
    pub answers: Vec<String>,
    pub is_revealed: bool,
}

impl Attempt {
    pub fn answer(&self, row: usize) -> &str {
        self.answers.get(row).map_or("", String::as_str)
    }

    pub fn set_answer(&mut self, row: usize, text: String) {
        self.answers.resize(self.answers.len().max(row + 1), String::new());
        self.answers[row] = text;
    }
}
