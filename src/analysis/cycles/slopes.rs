//! Jacobians with entries that are infinite or undefined, as under a power below 1 of an absent species,
//! and points that have a different one on each side.

use std::borrow::Cow;

use nalgebra::Complex;

use crate::linalg::{Accuracy, Spectrum, all_finite};
use crate::model::Model;

/// The share of its scale by which a coordinate is moved, to see whether another depends on it.
const NUDGE: f64 = 1e-3;

/// A point that is nearer than this share of its size to a corner of the map is on it.
const ON_CORNER: f64 = 1e-13;
/// Across so short a move, no smooth slope changes by this share.
const CORNER: f64 = 1e-4;

/// Whether some of `points` lie on a corner of the map, so that no one slope tells their stability. An absent
/// population cannot cross its clamp, and is not moved.
pub fn is_on_corner(model: &Model, values: &[f64], points: &[Vec<f64>]) -> bool {
    let is_on = |(k, point): (usize, &Vec<f64>)| {
        let [below, above] = [-ON_CORNER, ON_CORNER].map(|share| {
            let size =
                |i: usize, x: f64| if x == 0.0 && !model.is_population(i) { model.scale(i) } else { x };
            let moved =
                point.iter().enumerate().map(|(i, &x)| x + share * (2.0 + i as f64).sqrt() * size(i, x));
            model.map.linearised().values(&moved.collect::<Vec<_>>(), values, model.map.late(k))
        });
        let mut slopes = below.iter().zip(&above).skip(point.len());
        slopes.any(|(a, b)| (a - b).abs() > CORNER * (1.0 + a.abs()))
    };
    model.map.is_piecewise && points.iter().enumerate().any(is_on)
}

/// The Jacobians with zero for what is not finite. They steer Newton's method along the face on which
/// the slope across is infinite.
pub fn finite(jacobians: &[f64]) -> Cow<'_, [f64]> {
    if all_finite(jacobians) {
        return Cow::Borrowed(jacobians);
    }
    jacobians.iter().map(|&x| if x.is_finite() { x } else { 0.0 }).collect()
}

/// The multipliers of the cycle through `points`, or NaN for each if no linear map describes it.
///
/// A coordinate that no other can move has its own slope as a multiplier, which may be infinite, and how
/// steeply it acts on the others does not matter.
pub fn spectrum(
    model: &Model,
    values: &[f64],
    points: &[f64],
    jacobians: &[f64],
    accuracy: Accuracy,
) -> Spectrum {
    let n = model.dimension();
    let Cow::Owned(mut tame) = finite(jacobians) else { return Spectrum::within(accuracy, n, jacobians) };
    let undefined =
        || Spectrum { multipliers: vec![Complex::new(f64::NAN, 0.0); n], logarithms: vec![f64::NAN; n] };
    for index in (0..jacobians.len()).filter(|&index| !jacobians[index].is_finite()) {
        let (row, column) = (index % n, index / n % n);
        if !is_unmoved(model, values, points, column) {
            return undefined();
        } else if row == column {
            tame[index] = jacobians[index];
        }
    }
    let spectrum = Spectrum::within(accuracy, n, &tame);
    if spectrum.logarithms.iter().any(|x| x.is_nan()) { undefined() } else { spectrum }
}

/// Whether the next value of a coordinate stays the same when the others change, all round the cycle.
fn is_unmoved(model: &Model, values: &[f64], points: &[f64], coordinate: usize) -> bool {
    points.chunks_exact(model.dimension()).enumerate().all(|(k, point)| {
        let next = |state: &[f64]| model.map.function().values(state, values, model.map.late(k))[coordinate];
        let moved = |(i, x): (usize, &f64)| {
            if i == coordinate { *x } else { x + NUDGE * model.scale(i) / (1.0 + i as f64).sqrt() }
        };
        next(point) == next(&point.iter().enumerate().map(moved).collect::<Vec<_>>())
    })
}
