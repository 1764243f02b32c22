//! A path of stages in a technology.

use super::cells::Origin;
use super::fit::Edge;
use super::limits::{MAX_STAGES, NON_NEGATIVE, POSITIVE};
use super::switching::Switching;
use super::{Gate, PinnedSize, Stage, Technology, Wire, limits};
use crate::error::{Error, Result};

/// The edge at a path's output whose delay the sizes are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum OutputEdge {
    #[default]
    Mean,
    One(Edge),
    Slower,
}

impl OutputEdge {
    pub const ALL: [Self; 4] =
        [Self::Mean, Self::One(Edge::Rise), Self::One(Edge::Fall), Self::Slower];

    pub fn label(self) -> &'static str {
        match self {
            Self::Mean => "the mean of both edges",
            Self::One(Edge::Rise) => "the rising output",
            Self::One(Edge::Fall) => "the falling output",
            Self::Slower => "the slower edge",
        }
    }
}

/// A chain of gates and wires that ends in a load. Make one with [`Design::from_json`].
#[derive(Debug, Clone, PartialEq)]
pub struct Design {
    pub name: String,
    pub technology: Technology,
    pub stages: Vec<Stage>,
    pub load_ff: f64,
    /// From 10% to 90%, or between a cell library's thresholds.
    pub input_slew_ps: Option<f64>,
    /// The edge that matters, where a timing report has named one.
    pub input_edge: Option<Edge>,
    pub output_edge: OutputEdge,
    pub switching: Switching,
    pub origin: Option<Origin>,
}

impl Design {
    /// Not yet validated.
    pub fn new(technology: Technology, stages: Vec<Stage>, load_ff: f64) -> Self {
        Self {
            name: String::new(),
            technology,
            stages,
            load_ff,
            input_slew_ps: None,
            input_edge: None,
            output_edge: OutputEdge::Mean,
            switching: Switching::default(),
            origin: None,
        }
    }

    /// Where none is given, about the slew in a chain of inverters with a fan-out of four.
    pub fn slew_ps(&self) -> f64 {
        /// A rule of thumb, from 10% to 90%. Results that name no slew depend on it.
        const SLEW_PER_FO4: f64 = 1.5;
        self.input_slew_ps.unwrap_or(SLEW_PER_FO4 * self.technology.fo4_ps())
    }

    /// Every design that comes from a file or an edit passes through here, and the solvers rely on
    /// that.
    pub fn validated(mut self) -> Result<Self> {
        limits::check_name("name", &self.name)?;
        self.technology.validate().map_err(|e| e.within("technology"))?;
        Self::check_stage_count(self.stages.len())?;
        for (index, stage) in self.stages.iter().enumerate() {
            stage.validate(&self.technology).map_err(|e| e.in_stage(index))?;
        }
        if let Some(size) = self.stages[0].cell_size(&self.technology) {
            // A flip-flop's size barely changes what its clock sees, so the choice of cells may
            // change it.
            let is_launch = self.stages[0].is_clocked();
            self.stages[0].pinned.get_or_insert(if is_launch {
                PinnedSize::Applied(size)
            } else {
                PinnedSize::Size(size)
            });
        }
        if let Some(index) = (1..self.stages.len()).find(|&index| self.stages[index].is_clocked()) {
            return Err(Error::new("a flip-flop's clock can only start a path").in_stage(index));
        }
        self.validate_wiring()?;
        self.switching.validate()?;
        if self.stages[0].pinned.is_none() {
            let cause =
                "the first gate must be pinned with size or cin_ff, or it would grow without end";
            return Err(Error::new(cause).in_stage(0));
        }
        if self.output_edge != OutputEdge::Mean && self.has_cells() {
            return Err(Error::at(
                "output_edge",
                "is not for library cells, whose tables give each edge; use input_edge",
            ));
        }
        // A free gate that drives nothing would shrink without end.
        let is_open_wire = self.stages[self.stages.len() - 1].has_wire()
            && self.stages.iter().all(|stage| stage.pinned.is_some() && !stage.is_applied());
        if is_open_wire { NON_NEGATIVE } else { POSITIVE }.check("load_ff", self.load_ff)?;
        self.origin.as_ref().map_or(Ok(()), Origin::validate).map_err(|e| e.within("origin"))?;
        self.input_slew_ps
            .map_or(Ok(()), |slew_ps| NON_NEGATIVE.check("input_slew_ps", slew_ps))?;
        Ok(self)
    }

    /// An ideal source has no size, so it is given one.
    fn validate_wiring(&mut self) -> Result<()> {
        let has_source = self.has_source();
        if has_source {
            self.stages[0].pinned = Some(PinnedSize::Size(1.0));
        }
        for (index, stage) in self.stages.iter().enumerate() {
            let cause = if stage.tree.as_ref().is_some_and(|tree| tree.next().is_none()) {
                "no piece of its wire ends at \"next\", where the path goes on"
            } else if index > 0 && stage.gate == Gate::Source {
                "an ideal source can only start a path"
            } else if index == 1 && has_source && (stage.pinned.is_none() || stage.is_applied()) {
                "the gate after an ideal source must have its size given, or logical effort would grow it without end"
            } else {
                continue;
            };
            return Err(Error::new(cause).in_stage(index));
        }
        Ok(())
    }

    pub fn has_dynamic_gates(&self) -> bool {
        self.stages.iter().any(|stage| stage.gate.is_precharged())
    }

    /// The edge at each gate's output, for one at the path's. Each gate inverts. A dynamic gate's
    /// input can only make it fall, so a path that has one has only the edges that go with that.
    pub fn stage_edges(&self, output: Edge) -> Vec<Edge> {
        let first_dynamic = self.stages.iter().position(|stage| stage.gate.is_precharged());
        let mut known =
            first_dynamic.map_or((self.stages.len() - 1, output), |stage| (stage, Edge::Fall));
        let edge = |(index, stage): (usize, &Stage)| {
            if stage.gate.is_precharged() {
                known = (index, Edge::Fall);
            }
            if index % 2 == known.0 % 2 { known.1 } else { known.1.inverted() }
        };
        self.stages.iter().enumerate().map(edge).collect()
    }

    /// Whether its end could be joined to its start to oscillate: it inverts, and its load is its
    /// own input.
    pub fn is_ring(&self) -> bool {
        let inverts = |stage: &Stage| matches!(stage.gate, Gate::Standard(_) | Gate::Built(_));
        let count = self.stages.len();
        count >= 3
            && count % 2 == 1
            && self.stages.iter().all(inverts)
            && (self.load_ff / self.input_ff() - 1.0).abs() < 1e-9
    }

    pub fn has_source(&self) -> bool {
        self.stages[0].gate == Gate::Source
    }

    /// Whether it says how often its nodes switch. If not, its energy is that of one transition at
    /// each.
    pub fn has_activity(&self) -> bool {
        let Switching { frequency_mhz, input_probability, activity, .. } = self.switching;
        frequency_mhz.or(input_probability).or(activity).is_some()
            || self
                .stages
                .iter()
                .any(|stage| stage.activity.is_some() || !stage.side_probabilities.is_empty())
    }

    pub fn check_stage_count(count: usize) -> Result<()> {
        match count {
            0 => Err(Error::at("stages", "a path needs at least one stage")),
            1..=MAX_STAGES => Ok(()),
            _ => Err(Error::at(
                "stages",
                format!("a path can have at most 10,000 stages, not {count}"),
            )),
        }
    }

    /// The same path with each free gate pinned at its entry in `sizes`, in the given manner.
    pub fn pinned_at(mut self, sizes: &[f64], pin: fn(f64) -> PinnedSize) -> Self {
        for (stage, &size) in self.stages.iter_mut().zip(sizes) {
            stage.pinned.get_or_insert(pin(size));
        }
        self
    }

    /// The same path with the sizes that suggestions chose set free again.
    pub fn released(mut self) -> Self {
        for stage in self.stages.iter_mut().skip(1).filter(|stage| stage.is_applied()) {
            stage.pinned = None;
        }
        self
    }

    /// A path of cells with each size stated, in a way that leaves the cells free to be chosen
    /// again.
    pub fn with_cell_sizes(self) -> Self {
        let sizes: Vec<_> =
            self.stages.iter().filter_map(|stage| stage.cell_size(&self.technology)).collect();
        self.pinned_at(&sizes, PinnedSize::Applied)
    }

    /// The first gate's input capacitance.
    pub fn input_ff(&self) -> f64 {
        let first = &self.stages[0];
        match first.pinned {
            Some(PinnedSize::CinFf(cin_ff)) => cin_ff,
            _ => {
                first.pinned_size(&self.technology).unwrap_or(1.0)
                    * first.unit_cin_ff(&self.technology)
            }
        }
    }

    /// Its name, or else its first gates.
    pub fn title(&self) -> String {
        const MOST_GATES: usize = 6;
        if !self.name.is_empty() {
            return self.name.clone();
        }
        let gates: Vec<_> =
            self.stages.iter().take(MOST_GATES).map(|stage| stage.gate.label()).collect();
        gates.join(", ") + if self.stages.len() > MOST_GATES { ", …" } else { "" }
    }

    /// Whether a rising and a falling output may take different times, by plain ULE.
    pub fn has_unlike_edges(&self) -> bool {
        let is_built = |stage: &Stage| matches!(stage.gate, Gate::Built(_));
        self.output_edge != OutputEdge::Mean
            || self.technology.mobility_ratio.is_some()
            || self.stages.iter().any(is_built)
    }

    pub fn has_cells(&self) -> bool {
        self.stages.iter().any(|stage| stage.gate.cell().is_some())
    }

    /// Whether any has another cell than it was imported with.
    pub fn has_changed_cells(&self) -> bool {
        self.stages.iter().filter_map(|stage| stage.gate.cell()).any(|gate| gate.is_changed())
    }

    /// The layer for a new wire: that of the path's first wire, or else the technology's first.
    pub fn usual_layer(&self) -> Option<usize> {
        let used = self.stages.iter().flat_map(Stage::wires).find_map(Wire::layer);
        used.or((!self.technology.layers.is_empty()).then_some(0))
    }
}
