//! Curves of bifurcations in a plane of two parameters.
//!
//! The first seeds are the bifurcations along a grid of lines across the plane. The windows of a longer
//! cycle are thin, so they are also sought by iteration and from the resonances at which they begin.

mod atlas;
mod codim2;
mod curve;
mod emitted;
mod lines;
mod neck;
mod outline;
mod plane;
mod ring;
mod seed;
mod tongue;
mod winding;

pub use codim2::{Codim2Kind, Codim2Point};
pub use curve::{Curve, CurvePoint, Curves, Tongue};
pub use outline::outline;

use self::atlas::{Atlas, Manner};
use self::plane::{Plane, axes};
use self::seed::Seed;
use super::branches::Scope;
use super::normal_form::Jet;
use crate::analysis::cancel::Cancel;
use crate::analysis::cycles::family::{FreeParameter, Setting};
use crate::analysis::cycles::search::admit;
use crate::analysis::system::System;
use crate::error::Result;
use crate::number::Interval;

/// A tongue that crosses the plane may have its tip outside. Tips are sought this share of each range beyond.
const TIP_MARGIN: f64 = 0.5;

/// Which curves to follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CurveScope {
    /// The least period of the cycles that are followed beside the fixed points.
    pub period: usize,
    /// Whether cycles with a negative population are followed too.
    pub negative: bool,
    /// Whether the curves that start at codimension-2 points are followed too.
    pub emitted: bool,
    /// The Arnold tongues p/q are followed up to this q.
    pub tongues: usize,
}

/// The bifurcation curves of the fixed points, and those others that are within `scope`.
///
/// # Errors
/// If the map depends on time, or the parameters, the ranges or the period are not possible ones.
pub fn curves(
    system: &System,
    parameters: [usize; 2],
    ranges: [Interval; 2],
    scope: CurveScope,
    cancel: &Cancel,
) -> Result<Curves> {
    let (period, negative) = (admit(system, scope.period)?, scope.negative);
    let axes = axes(system, parameters, ranges)?;
    let jet = Jet::new(&system.model.map);
    let mut found = Curves::default();
    let crossings =
        lines::survey(system, axes, Scope { period, doublings: 0, negative }, &jet, cancel, &mut found);
    let known: Vec<_> = crossings.iter().map(|crossing| &crossing.cycle).collect();
    let setting = Setting::new(system, axes.to_vec(), &known);
    let plane = Plane { setting: &setting, jet: &jet, negative, cancel };
    let mut atlas = Atlas { found, ..Atlas::new(plane) };
    for crossing in &crossings {
        atlas.follow(&Seed::from(crossing), Manner::Plain);
    }
    if period > system.model.map.season {
        tongue::add_edges_of_period(&mut atlas, period);
        for crossing in &lines::scan(plane, period) {
            atlas.follow(&Seed::from(crossing), Manner::Thin);
        }
    }
    if scope.tongues > 0 {
        let wider = axes.map(|axis| FreeParameter { span: axis.span.padded(TIP_MARGIN), ..axis });
        tongue::add_tongues(&mut atlas, &Setting::new(system, wider.to_vec(), &known), scope.tongues);
    }
    if scope.emitted {
        emitted::add_all(&mut atlas);
    }
    Ok(atlas.finish())
}
