//! Curves of bifurcations in a plane of two parameters.
//!
//! The first seeds are the bifurcations along a grid of lines across the plane. The windows of a longer
//! cycle are thin, so they are also sought by iteration and from the resonances at which they begin.

mod ahead;
mod atlas;
mod codim2;
mod curve;
mod emitted;
mod grid;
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

use self::atlas::{Atlas, MOST_CURVES, Manner};
use self::grid::Grid;
use self::plane::{Plane, axes};
use self::seed::Seed;
use super::branches::{Scope, Survey};
use super::normal_form::Jet;
use crate::analysis::cancel::Cancel;
use crate::analysis::cycles::family::FreeParameter;
use crate::analysis::cycles::search::admit;
use crate::analysis::summary::{is_biological, is_possible};
use crate::analysis::system::System;
use crate::error::Result;
use crate::model::{Kinks, Model};
use crate::number::Interval;

/// Each line is searched for cycles at this many values.
const SEARCHES: usize = 6;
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
    let (jet, kinks) = (Jet::new(&system.model.map), Kinks::of(&system.model));
    let (along, kinks) = (Scope { period, doublings: 0, negative }, kinks.as_ref());
    let survey = Survey { system, axis: axes[0], scope: along, searches: SEARCHES, jet: &jet, kinks, cancel };
    let mut grid = Grid::new(survey, axes);
    grid.extend(MOST_CURVES);
    let plane = |setting| Plane { setting, jet: &jet, negative, cancel };
    // A setting is fitted to the crossings, so curves from the first lines are kept only if they fill the atlas.
    let early = (!grid.is_complete()).then(|| grid.setting(axes));
    let filled = early.as_ref().and_then(|early| filled(plane(early), &mut grid));
    let setting = grid.setting(axes);
    let mut atlas = filled.unwrap_or_else(|| {
        let mut atlas = Atlas::new(plane(&setting));
        atlas.follow_all(&grid.leading);
        atlas
    });
    if atlas.is_crowded_by_negatives() {
        let possible = curves(system, parameters, ranges, CurveScope { negative: false, ..scope }, cancel)?;
        return Ok(with_negatives_of(possible, atlas.finish(), &system.model));
    }
    atlas.follow_all(&grid.others);
    grid.add_caveats(&mut atlas.found);
    if period > system.model.map.season {
        tongue::add_edges_of_period(&mut atlas, period);
        for crossing in &lines::scan(atlas.plane, period) {
            atlas.follow(&Seed::from(crossing), Manner::Thin);
        }
    }
    if scope.tongues > 0 {
        let wider = axes.map(|axis| FreeParameter { span: axis.span.padded(TIP_MARGIN), ..axis });
        tongue::add_tongues(&mut atlas, &grid.setting(wider), scope.tongues);
    }
    if scope.emitted {
        emitted::add_all(&mut atlas);
    }
    Ok(atlas.finish())
}

/// The curves that populations can have, followed by those of `some` that they cannot.
fn with_negatives_of(mut possible: Curves, some: Curves, model: &Model) -> Curves {
    let is_negative = |curve: &Curve| curve.points.iter().all(|point| !is_possible(model, &point.state));
    possible.curves.extend(some.curves.into_iter().filter(is_negative));
    possible.points.extend(some.points.into_iter().filter(|point| !is_biological(model, &point.cycle)));
    Curves { unfinished: true, omits_negative: false, ..possible }
}

/// The atlas of the leading bifurcations, if they fill it before the whole `grid` is surveyed.
fn filled<'a>(plane: Plane<'a>, grid: &mut Grid) -> Option<Atlas<'a>> {
    let (mut atlas, mut followed) = (Atlas::new(plane), 0);
    while !grid.is_complete() {
        atlas.follow_all(&grid.leading[followed..]);
        if atlas.room() == 0 {
            return Some(atlas);
        }
        followed = grid.leading.len();
        grid.extend(atlas.room());
    }
    None
}
