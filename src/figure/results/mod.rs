//! The jobs behind the panes. Each output is complete in itself, so that it can stay on screen
//! while the study has moved on.

mod basin_map;
mod continuation;
mod diagram;
mod facts;
mod gain_map;
mod plane;
mod point_types;
mod portrait;
mod projection;
mod raster_columns;
mod series;

pub use basin_map::{BasinMap, BasinPicture};
pub use continuation::{BranchJob, CurveJob, Geometry};
pub use diagram::{Column, Diagram, DiagramPicture};
pub use facts::{Compare, Fates, Found, Points, Steered, Steering};
pub use gain_map::{GainMap, GainPicture};
pub use plane::{Plane, PlaneCell};
pub use point_types::PointTypes;
pub use portrait::{Portrait, PortraitPicture};
pub use projection::Projection;
pub use series::{Graph, Paths, Series, SeriesLines, Step};

use crate::analysis::attractor::Run;
use crate::model::Model;

/// The work of a coarse pass, in instructions on one lane: about 5 ms on one core. Several
/// run for each move of a slider.
const COARSE_WORK: u64 = 90_000_000;

/// How many steps of all its orbits together a coarse pass can afford.
fn coarse_steps(model: &Model) -> u64 {
    COARSE_WORK / (model.map.kernel().cost() as u64 + 10)
}

/// How many steps of a single orbit a coarse pass can afford. One lane waits on every result, so
/// its step costs as much as some thirty lanes' do.
fn coarse_orbit_steps(model: &Model) -> u64 {
    (coarse_steps(model) / 30).max(500)
}

/// `run`, cut down in proportion if it has more than `most` steps.
fn shortened(run: Run, most: u64) -> Run {
    let steps = run.steps.min(most / 2).max(most.saturating_sub(run.transient).min(run.steps));
    Run { transient: run.transient.min(most - steps), steps }
}

/// The grid of pass `pass` out of `passes`, for a picture that is `size` when complete. The first
/// has about `first` cells.
fn grid_of_pass(size: [usize; 2], first: usize, pass: u32, passes: u32) -> [usize; 2] {
    let coarsest = (first as f64 / (size[0] * size[1]) as f64).sqrt().min(1.0);
    let share = coarsest.powf(1.0 - f64::from(pass) / f64::from(passes - 1));
    size.map(|full| ((full as f64 * share).round() as usize).clamp(2.min(full), full))
}
