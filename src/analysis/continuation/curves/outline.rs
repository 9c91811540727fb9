//! The outline of a periodic window: the curves that bound the region in which one cycle is stable.
//!
//! The cycle is followed along both axes until it loses its stability. Each curve that it meets is traced
//! for as long as it bounds the region. Its corners, and further lines across the region from points on
//! it, lead to the other curves.

use super::atlas::{Atlas, Manner};
use super::curve::Curves;
use super::emitted;
use super::lines::Stretch;
use super::plane::{Plane, axes, values_of};
use super::seed::Seed;
use crate::analysis::cancel::Cancel;
use crate::analysis::continuation::normal_form::Jet;
use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::{BifurcationKind, Setting};
use crate::analysis::cycles::search::admit;
use crate::analysis::system::System;
use crate::error::Result;
use crate::model::Kinks;
use crate::number::Interval;

/// Lines are drawn across the region from this many points of each curve.
const PROBES: usize = 7;
const MOST_CURVES: usize = 24;

/// The outline of the window of `cycle`, which is stable at the system's values of the two parameters.
///
/// # Errors
/// As for [`curves`](super::curves).
pub fn outline(
    system: &System,
    parameters: [usize; 2],
    ranges: [Interval; 2],
    cycle: &Cycle,
    cancel: &Cancel,
) -> Result<Curves> {
    let period = admit(system, cycle.period())?;
    let setting = Setting::new(system, axes(system, parameters, ranges)?.to_vec(), &[cycle]);
    let jet = Jet::new(&system.model.map);
    let mut atlas = Atlas::new(Plane { setting: &setting, jet: &jet, negative: true, cancel });
    let mut breaks_off = cross(&mut atlas, cycle, parameters.map(|index| system.values[index]));
    let (mut corners, mut probed) = (0, 0);
    while probed < atlas.traced.len().min(MOST_CURVES) {
        while let Some(point) = atlas.found.points.get(corners).cloned() {
            let add =
                if point.cycle.period() == period { emitted::add_through } else { emitted::add_doubled };
            add(&mut atlas, &point, Manner::Outline(period));
            corners += 1;
        }
        let curve = &atlas.traced[probed];
        probed += 1;
        // From these, a line would as well follow the other cycle that meets ours there.
        if curve.period != period || curve.kind == BifurcationKind::BranchPoint {
            continue;
        }
        let spacing = curve.nodes.len().div_ceil(PROBES);
        let probes: Vec<_> = curve.nodes.iter().skip(spacing / 2).step_by(spacing).cloned().collect();
        let (family, is_fold) = (atlas.plane.family(period, None), curve.kind == BifurcationKind::Fold);
        for node in probes {
            if !is_fold || family.start_in_neck(&node.unknowns, &node.tangent).is_none() {
                breaks_off |= cross(&mut atlas, &node.cycle, values_of(&node.unknowns));
            }
        }
    }
    atlas.found.unfinished |= probed < atlas.traced.len();
    atlas.found.has_collisions = breaks_off && Kinks::of(&system.model).is_some();
    Ok(atlas.finish())
}

/// Adds the curves that the cycle meets along each axis. Tells whether it also ended without one.
fn cross(atlas: &mut Atlas, cycle: &Cycle, values: [f64; 2]) -> bool {
    let stretches = [0, 1].map(|held| Stretch::through(atlas.plane, cycle, values, held));
    for end in stretches.iter().flatten().flat_map(|stretch| &stretch.ends) {
        atlas.follow(&Seed::from(end), Manner::Outline(cycle.period()));
    }
    stretches.iter().flatten().any(|stretch| stretch.breaks_off)
}
