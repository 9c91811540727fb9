//! Bifurca explores discrete-time population models and other maps.
//!
//! The product is the `bifurca` program. This library gives other programs its engine through one
//! type, [`System`].
//!
//! ```
//! use bifurca::{Kind, System};
//!
//! let mut logistic = System::from_toml(
//!     r#"
//!     equations = "x' = r x (1 - x)"
//!     parameters = { r = 4 }
//!     variables = { x = 0.3 }
//!     "#,
//! )?;
//! let chaos = logistic.attractor(1_000, 100_000)?;
//! assert_eq!(chaos.kind, Kind::Chaotic);
//! assert!((chaos.exponents[0] - 2f64.ln()).abs() < 1e-3);
//!
//! logistic.set("r", 3.2)?;
//! assert_eq!(logistic.attractor(1_000, 1_000)?.period, Some(2));
//!
//! let flip = &logistic.bifurcations("r", 2.5..=3.2)?[0];
//! assert!(flip.kind == "flip" && (flip.value - 3.0).abs() < 1e-9);
//! # Ok::<(), bifurca::Error>(())
//! ```
//!
//! With `default-features = false` the window is not built. With `--cfg bifurca_engine_only` among the
//! compiler's flags as well, nor are the commands and the figures, and there is no `run`.
#![cfg_attr(
    not(feature = "window"),
    allow(dead_code, unused_imports, reason = "some code serves only the window")
)]

#[cfg(all(bifurca_engine_only, feature = "window"))]
compile_error!(
    "`--cfg bifurca_engine_only` leaves out what the window needs; set `default-features = false`"
);

mod analysis;
mod api;
#[cfg(feature = "window")]
mod app;
#[cfg(not(bifurca_engine_only))]
mod cli;
mod control;
mod error;
mod expr;
#[cfg(not(bifurca_engine_only))]
mod figure;
mod files;
#[cfg(not(bifurca_engine_only))]
mod jobs;
mod kernel;
mod linalg;
mod memo;
mod model;
mod number;
mod query;
mod scatter;
mod shell;
mod study;
#[cfg(feature = "bench")]
#[path = "../benches/suite/mod.rs"]
mod suite;
mod threads;

pub use analysis::attractor::AttractorKind as Kind;
pub use analysis::averages::Average;
pub use analysis::cancel::Monitor;
pub use api::{Parameter, System};
#[cfg(not(bifurca_engine_only))]
pub use cli::run;
pub use control::{Design, Method};
pub use error::{Error, ErrorKind, Result};
pub use model::Language;
pub use query::{
    AlgebraRecord as Algebra, AttractorRecord as Attractor, BasinRecord as Basin, BasinsRecord as Basins,
    BifurcationRecord as Bifurcation, BranchPointRecord as BranchPoint, BranchRecord as Branch,
    BranchesRecord as Branches, Codim2Record as Codim2Point, ComparisonRecord as Comparison,
    ControlRecord as Control, CrossingRecord as HomoclinicOrbit, CurveOptions, CurveRecord as Curve,
    CurvesRecord as Curves, CycleRecord as Cycle, CyclesRecord as Cycles, DefinitionRecord as Definition,
    DesignRecord as Controller, EdgeRecord as TangleEnd, EnsembleRecord as Ensemble,
    EvidenceRecord as ChaosEvidence, ExaminedRecord as ExaminedPoint, FormulasRecord as PointFormulas,
    GainConditionsRecord as GainConditions, HoldingRecord as Holding, LevelRecord as Level,
    RiskRecord as Risk, SnapBackRecord as SnapBack, TangleRecord as Tangle, TanglesRecord as Tangles,
    TermRecord as TaylorTerm, ThresholdRecord as Threshold, TongueRecord as Tongue,
    WindowRecord as PeriodicWindow, WorkedRecord as WorkedForm,
};
pub use study::ControlRequest;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use suite::benchmarks;
