//! The questions that can be asked of a study, one to a file.
//!
//! A request holds all its inputs, its run length among them, so the window, the commands, the report
//! and the library get the same answer. An answer is complete in itself and carries its own caveats.
//! Its *record* is the plain form that the commands print as JSON and the library returns. Pictures
//! are answered as counts or classes for each cell; `figure` colours them.

mod algebra;
mod algebra_record;
mod algebra_thresholds;
mod averages;
mod basins;
mod branches;
mod comparison;
mod convergence;
mod curves;
mod diagram;
mod ensemble;
mod fates;
mod gain_map;
mod geometry;
mod graph;
mod grid;
mod homoclinic;
mod jacobian;
mod json;
mod orbit;
mod pass;
mod plane;
mod point_types;
mod points;
mod portrait;
mod projection;
mod risk;
mod series;
mod sharing;
mod shown;
mod steering;
mod sweep;
mod tangency;
mod window;
mod worked;

pub use algebra::{AlgebraQuery, Evaluated, EvaluatedPoint, Solved};
pub use algebra_record::{
    AlgebraRecord, DefinitionRecord, FormulasRecord, GainConditionsRecord, LevelRecord, ThresholdRecord,
};
pub use algebra_thresholds::{AtThreshold, Outcome};
pub use averages::{AveragePlaneQuery, AverageQuery};
pub use basins::{Basin, BasinMap, BasinQuery, BasinRecord, BasinsRecord};
pub use branches::{
    BifurcationRecord, BranchPointRecord, BranchQuery, BranchRecord, BranchesRecord, Followed,
};
pub use comparison::{CompareQuery, ComparisonRecord};
pub use convergence::ConvergenceQuery;
pub use curves::{Codim2Record, CurveOptions, CurveQuery, CurveRecord, CurvesRecord, TongueRecord};
pub use diagram::{Column, Diagram, DiagramQuery};
pub use ensemble::{BandQuery, EnsembleQuery, EnsembleRecord};
pub use fates::{AttractorRecord, FateQuery};
pub use gain_map::{GainMap, GainQuery};
pub use geometry::GeometryQuery;
pub use graph::{GraphQuery, IterateQuery};
pub use grid::{Grid, Lattice};
pub use homoclinic::{
    CrossingRecord, Evidence, EvidenceRecord, Examined, ExaminedRecord, Finding, HomoclinicQuery,
    SnapBackRecord,
};
pub use jacobian::jacobian;
pub use orbit::OrbitQuery;
pub use pass::{Pass, Work};
pub use plane::{PlaneCell, PlaneQuery};
pub use point_types::{PointClass, TypeMap, TypeQuery};
pub use points::{CycleRecord, CyclesRecord, Found, PointQuery, periods};
pub use portrait::{Density, Portrait, PortraitQuery};
pub use projection::Projection;
pub use risk::{RiskPlan, RiskQuery, RiskRecord};
pub use series::{PathQuery, SeriesLines, SeriesQuery, Step};
pub use sharing::SharingQuery;
pub use shown::Shown;
pub use steering::{ControlRecord, DesignRecord, HoldingRecord, Steered, SteeringQuery, exact_region};
pub use sweep::{SweepQuery, Values};
pub use tangency::{EdgeRecord, TangencyQuery, TangleRecord, Tangles, TanglesRecord};
pub use window::{WindowQuery, WindowRecord};
pub use worked::{TermRecord, WorkedRecord};

use crate::analysis::cancel::Cancel;
use crate::error::Result;

/// A point of a plot, in the coordinates of its data.
pub type Point = [f64; 2];

/// A question, as a value that holds all its inputs.
pub trait Query: PartialEq + Send + Sync + 'static {
    type Answer: Send + Sync + 'static;

    /// How many rougher answers, each finer than the one before, can be shown before the full one.
    const PREVIEWS: u32 = 0;
    /// The first pass takes a frame or two, and goes before other work.
    const QUICK: bool = true;
    /// Every pane asks the same, so one computation serves them all.
    const SHARED: bool = false;

    /// Whether the answer to `older` may stay on screen until this has one.
    fn follows(&self, older: &Self) -> bool;

    /// As [`Self::QUICK`], for a question that is slow only in some cases.
    fn is_quick(&self) -> bool {
        Self::QUICK
    }

    /// Tells apart the requests of this type that one pane makes side by side.
    fn variant(&self) -> Variant {
        Variant::default()
    }

    /// `previous` is the answer now on screen, if any, for keeping names and numbering steady.
    fn run(&self, pass: Pass, previous: Option<&Self::Answer>, cancel: &Cancel) -> Result<Self::Answer>;

    /// The full answer.
    fn answer(&self, cancel: &Cancel) -> Result<Self::Answer> {
        let cancel = &cancel.for_question();
        let answer = self.run(Pass::Last, None, cancel)?;
        // A search that is called off returns what it has, which must not pass for the whole.
        cancel.check()?;
        Ok(answer)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Variant {
    controlled: bool,
    of_cycles: bool,
}

impl Variant {
    fn of(setup: &crate::study::Setup) -> Self {
        Self { controlled: setup.control.is_some(), of_cycles: false }
    }
}
