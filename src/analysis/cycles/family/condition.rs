//! The equations that hold at a bifurcation, besides those of the cycle.
//!
//! With M the monodromy matrix, a fold or a flip has det(M ∓ I) = 0. A branch point also has
//! adj(M − I) ∂F/∂p = 0: more equations than unknowns, but they are regular where the branches are
//! not. Dividing by the size of the adjugate keeps these of order one in any dimension. At a
//! Neimark–Sacker point two multipliers have the product 1, as they do at a neutral saddle.

use nalgebra::DMatrixView;

use super::kind::BifurcationKind;
use super::linearisation::Linearisation;
use super::setting::Setting;
use crate::linalg::{Spectrum, invert, multiply, reciprocal_pair};
use crate::number::Interval;

/// A matrix that is exactly singular is shifted by the least of these that rounding does not swallow.
const SHIFTS: [f64; 4] = [0.0, 1e-16, 1e-15, 1e-13];

/// Numbers that all vanish at a bifurcation of the given kind.
pub fn residuals(setting: &Setting, kind: BifurcationKind, linear: &Linearisation) -> Option<Vec<f64>> {
    let n = linear.n;
    if kind == BifurcationKind::NeimarkSacker {
        let [a, b] = reciprocal_pair(&Spectrum::of(n, &linear.jacobians).multipliers)?;
        return Some(vec![(a * b).re - 1.0]);
    }
    let spans = setting.axes.iter().map(|axis| axis.span);
    let units: Vec<f64> = setting.frame.iter().copied().chain(spans).map(Interval::width).collect();
    let mut scaled = linear.closing()[..n * units.len()].to_vec();
    for (column, own) in scaled.chunks_exact_mut(n).zip(&units) {
        column.iter_mut().zip(&units).for_each(|(entry, unit)| *entry = *entry * own / unit);
    }
    let (shifted, rates) = scaled.split_at_mut(n * n);
    let multiplier = if kind == BifurcationKind::Flip { -1.0 } else { 1.0 };
    (0..n).for_each(|i| shifted[i + n * i] -= multiplier);
    let (determinant, adjugate) = determinant_and_adjugate(n, shifted)?;
    let mut residuals =
        vec![determinant; if kind == BifurcationKind::BranchPoint { 1 + rates.len() } else { 1 }];
    multiply(n, &adjugate, rates, &mut residuals[1..]);
    Some(residuals)
}

/// The determinant and the adjugate of the `n` × `n` `matrix`, both divided by the norm of the adjugate.
///
/// The inverse of a nearly singular matrix is wrong by the same factor as its determinant, so their
/// product is right.
fn determinant_and_adjugate(n: usize, matrix: &[f64]) -> Option<(f64, Vec<f64>)> {
    SHIFTS.into_iter().find_map(|shift| {
        let mut entries = matrix.to_vec();
        (0..n).for_each(|i| entries[i + n * i] += shift);
        let scale = invert(n, &mut entries)?.signum() / DMatrixView::from_slice(&entries, n, n).norm();
        for entry in &mut entries {
            *entry *= scale;
        }
        scale.is_normal().then_some((scale, entries))
    })
}
