//! The curves that start at a codimension-2 point, or pass through it.
//!
//! No normal form predicts them. The equations of each curve that the multipliers allow are solved a
//! little way from the point, so a curve that does not exist there is simply not found.

use std::f64::consts::TAU;

use super::atlas::{Atlas, Manner};
use super::codim2::{Codim2Kind, Codim2Point};
use super::ring::Resonant;
use super::seed::Seed;
use crate::analysis::cycles::MAX_PERIOD;
use crate::analysis::cycles::family::BifurcationKind::{BranchPoint, Flip, Fold, NeimarkSacker};
use crate::analysis::cycles::family::moved;

/// A condition that is this nearly met at a point holds there.
const MET: f64 = 1e-6;
/// How far from a point, as a share of the plane, the other curves through it are picked up.
const ASIDE: f64 = 1e-3;
/// The sizes, in the metric, at which a doubled cycle is sought beside its parent.
const SIZES: [f64; 5] = [0.01, 0.003, 0.03, 1e-3, 3e-4];
/// On an emitted curve, a point this near to its source is only the source again.
const AT_THE_SOURCE: f64 = 1e-5;

/// Adds the curves of every point. Those of longer cycles have points too, which would lead on through a
/// whole cascade, so only one such generation is followed.
pub fn add_all(atlas: &mut Atlas) {
    let mut known = 0;
    while let Some(point) = atlas.found.points.get(known).cloned() {
        add_through(atlas, &point, Manner::Thin);
        known += 1;
    }
    for point in atlas.found.points.clone() {
        add_doubled(atlas, &point, Manner::Thin);
        add_resonant(atlas, &point);
    }
}

/// The curves of the point's own cycle.
pub fn add_through(atlas: &mut Atlas, point: &Codim2Point, manner: Manner) {
    let (plane, period) = (atlas.plane, point.cycle.period());
    for kind in [BranchPoint, Fold, Flip, NeimarkSacker] {
        let family = plane.family(period, Some(kind));
        let origin = family.repeating(&point.cycle.points, &point.values);
        if !family.residuals(kind, &origin).is_some_and(|all| all.iter().all(|r| r.abs() < MET)) {
            continue;
        }
        // Several directions, since a curve may leave on one side only, and two of one kind may cross.
        for turn in (0..8).map(|k| TAU * (f64::from(k) + 0.1) / 8.0) {
            let mut along = vec![0.0; family.states()];
            along.extend(
                [turn.cos(), turn.sin()].iter().zip(&plane.setting.axes).map(|(x, a)| x * a.span.width()),
            );
            let Some(node) = family.correct(moved(&origin, ASIDE, &along), Some(&along)) else { continue };
            let is_near = family.metric(&origin).distance(&origin, &node.unknowns) < 30.0 * ASIDE;
            if is_near && let Some(curve) = atlas.follow(&Seed::at(kind, node), manner) {
                curve.source = Some(point.kind);
            }
        }
    }
}

/// The curves of the doubled cycle, at a point with a multiplier of −1.
pub fn add_doubled(atlas: &mut Atlas, point: &Codim2Point, manner: Manner) {
    let (plane, cycle) = (atlas.plane, &point.cycle);
    // Rounding splits a double multiplier by the root of the error.
    if cycle.distance_from(-1.0) > MET.sqrt() || 2 * cycle.laps() > MAX_PERIOD {
        return;
    }
    // Where the multiplier 1 is that of an absent species, it can invade the doubled cycle too.
    let kinds: &[_] =
        if point.kind == Codim2Kind::GeneralisedFlip { &[Fold] } else { &[BranchPoint, NeimarkSacker] };
    for &kind in kinds {
        let family = plane.family(2 * cycle.period(), Some(kind));
        let origin = family.repeating(&cycle.points, &point.values);
        let Some(way) = family.critical_direction(&origin, cycle.period(), |m, identity| m + identity) else {
            return;
        };
        let solved = |size| family.correct(moved(&origin, size, &way), Some(&way));
        let node = SIZES.into_iter().filter_map(solved).find(|node| family.is_within_bounds(node));
        if let Some(node) = node {
            add(atlas, &Seed::at(kind, node), point, &origin, manner);
        }
    }
}

/// The curves of the 3-cycle or the 4-cycle at a strong resonance.
fn add_resonant(atlas: &mut Atlas, point: &Codim2Point) {
    let Codim2Kind::Resonance(q @ (3 | 4)) = point.kind else { return };
    let Some(cycles) = Resonant::new(atlas.plane, &point.cycle.points, point.values, 1, q.into()) else {
        return;
    };
    // Beside a 1:3 resonance the 3-cycle is a saddle, and it folds only some way off.
    let rings = cycles.rings().take(if q == 3 { usize::MAX } else { 1 });
    let mut seeds = Vec::new();
    for ring in rings {
        seeds.extend([Fold, NeimarkSacker, Flip].into_iter().flat_map(|kind| ring.seeds(kind)));
        if seeds.iter().any(|seed| seed.kind == Fold) {
            break;
        }
    }
    for seed in &seeds {
        add(atlas, seed, point, &cycles.origin, Manner::Thin);
    }
}

fn add(atlas: &mut Atlas, seed: &Seed, source: &Codim2Point, origin: &[f64], manner: Manner) {
    let (plane, known) = (atlas.plane, atlas.found.points.len());
    let Some(curve) = atlas.follow(seed, manner) else { return };
    curve.source = Some(source.kind);
    curve.join(plane, origin);
    let mut new = atlas.found.points.split_off(known);
    new.retain(|point| plane.distance(point.values, source.values) > AT_THE_SOURCE);
    atlas.found.points.extend(new);
}
