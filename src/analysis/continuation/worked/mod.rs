//! The normal form at a flip or Neimark–Sacker point of a planar map, with the steps that papers print.
//!
//! The formulas are those of Guckenheimer and Holmes. They share nothing with `normal_form`, whose
//! coefficient must come out again, times a known scale, before a result is given.

mod expansion;
mod series;

use std::cell::LazyCell;

use nalgebra::{Complex, Matrix2, Vector2};

use super::bifurcation::{Bifurcation, Criticality};
use crate::analysis::cycles::family::BifurcationKind;
use crate::analysis::system::System;
use crate::model::{Kinks, Model};
use expansion::{Derivatives, following};
use series::{Pair, composed, jacobian, multiplied, net, terms};
pub use series::{Powers, Series};

/// Below this, in units of the variables' scales, a₁₂ would leave a column of P to rounding.
const NEGLIGIBLE: f64 = 1e-6;
/// A second multiplier this close to ±1 is critical too.
const CRITICAL: f64 = 1e-6;
/// The share by which the result may differ from the bifurcation's own coefficient.
const AGREEMENT: f64 = 1e-6;
/// A point within this share of the variables' scales from a kink is on it.
const ON_KINK: f64 = 1e-9;

/// The working at one bifurcation, or why there is none.
pub struct Working {
    /// The position of the bifurcation in its list.
    pub point: usize,
    pub outcome: Result<Worked, Obstacle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Resonance(&'static str),
    SecondMultiplier,
    NotSmooth,
    Rounding,
}

#[derive(Clone, Debug)]
pub struct Worked {
    /// The map in displacements (u, v) from the fixed point. Only a flip keeps the parameter's terms.
    pub taylor: Pair,
    /// (u, v) = P (X, Y).
    pub transformation: Matrix2<f64>,
    /// The map in X and Y.
    pub transformed: Pair,
    pub reduction: Reduction,
    /// α₂ or L is this times the bifurcation's coefficient.
    pub scale: f64,
}

#[derive(Clone, Debug)]
pub enum Reduction {
    Flip(Flip),
    NeimarkSacker(NeimarkSacker),
}

#[derive(Clone, Debug)]
pub struct Flip {
    /// The multiplier beside −1.
    pub second: f64,
    /// P has the first row a₁₂, a₁₂. Otherwise a₁₂ vanishes, and each column has an entry 1.
    pub is_usual: bool,
    /// Y on the centre manifold, to second order.
    pub manifold: Series,
    /// The next X on it.
    pub restricted: Series,
    pub alpha1: f64,
    pub alpha2: f64,
}

#[derive(Clone, Debug)]
pub struct NeimarkSacker {
    /// The one above the real axis.
    pub multiplier: Complex<f64>,
    /// The derivative of its modulus by the parameter.
    pub transversality: f64,
    pub xi20: Complex<f64>,
    pub xi11: Complex<f64>,
    pub xi02: Complex<f64>,
    pub xi21: Complex<f64>,
    /// L.
    pub lyapunov: f64,
}

/// The terms that occur in any of the series, in the order of print, with their coefficient in each.
pub fn listed(series: &[Series]) -> impl Iterator<Item = (Powers, Vec<f64>)> {
    let row = |powers| (powers, series.iter().map(|one| one.coefficient(powers)).collect::<Vec<_>>());
    terms().map(row).filter(|(_, coefficients)| coefficients.iter().any(|&c| c != 0.0))
}

/// The working at each flip and Neimark–Sacker point of a fixed point, if the map is planar.
pub fn work_through(system: &System, parameter: usize, points: &[Bifurcation]) -> Vec<Working> {
    let (model, map) = (&system.model, &system.model.map);
    if map.dimension() != 2 || map.season > 1 || !map.levels.is_empty() {
        return Vec::new();
    }
    let derivatives = LazyCell::new(|| Derivatives::new(map, parameter));
    let work = |point: &Bifurcation| {
        let (state, values) = (point.cycle.state(), system.values_with(&[(parameter, point.value)]));
        let series = derivatives.series(state, &values, map.late(0));
        let series = series.filter(|_| !is_on_kink(model, state, &values)).ok_or(Obstacle::NotSmooth)?;
        Worked::at(point, &series, model.scale(1) / model.scale(0))
    };
    let applies = |(_, point): &(usize, &Bifurcation)| {
        point.cycle.period() == 1
            && matches!(point.kind, BifurcationKind::Flip | BifurcationKind::NeimarkSacker)
    };
    points.iter().enumerate().filter(applies).map(|(k, at)| Working { point: k, outcome: work(at) }).collect()
}

fn is_on_kink(model: &Model, state: &[f64], values: &[f64]) -> bool {
    let (Some(kinks), step) = (Kinks::of(model), model.map.late(0)) else { return false };
    (0..2).any(|i| {
        let [below, above] = [-ON_KINK, ON_KINK].map(|share| {
            let mut beside = state.to_vec();
            beside[i] += share * model.scale(i);
            beside
        });
        kinks.is_outside(&kinks.piece(&below, values, step), &above, values, step)
    })
}

impl Worked {
    /// `aspect` is the scale of the second variable over that of the first.
    fn at(point: &Bifurcation, series: &Pair, aspect: f64) -> Result<Self, Obstacle> {
        if let Some(ratio) = point.resonance {
            return Err(Obstacle::Resonance(ratio));
        }
        let taylor = following(series).ok_or(Obstacle::SecondMultiplier)?;
        let worked = match point.kind {
            BifurcationKind::Flip => Self::flip(taylor, aspect)?,
            _ => Self::neimark_sacker(&taylor)?,
        };
        let expected = point.coefficient.ok_or(Obstacle::Rounding)? * worked.scale;
        let error = (worked.decisive() - expected).abs();
        let vanishes = point.criticality == Some(Criticality::Degenerate);
        let agrees = error <= AGREEMENT * expected.abs() || (vanishes && error.is_finite());
        agrees.then_some(worked).ok_or(Obstacle::Rounding)
    }

    /// α₂ or L.
    pub fn decisive(&self) -> f64 {
        match &self.reduction {
            Reduction::Flip(flip) => flip.alpha2,
            Reduction::NeimarkSacker(turn) => turn.lyapunov,
        }
    }

    pub fn jacobian(&self) -> Matrix2<f64> {
        jacobian(&self.taylor, 0)
    }

    fn flip(taylor: Pair, aspect: f64) -> Result<Self, Obstacle> {
        let a = jacobian(&taylor, 0);
        let second = net(&[a.m11, a.m22, 1.0]);
        if (second.abs() - 1.0).abs() < CRITICAL {
            return Err(Obstacle::SecondMultiplier);
        }
        // One step of Newton's method takes out the error in the place of the flip.
        let slip = (1.0 + a.trace() + a.determinant()) / (1.0 + second);
        let is_usual = (a.m12 * aspect).abs() > NEGLIGIBLE;
        let eigenvector = |lambda: f64| match (net(&[lambda, -a.m11]), net(&[lambda, -a.m22])) {
            (gap, _) if is_usual => Vector2::new(a.m12, gap),
            (gap, other) if gap.abs() > other.abs() => Vector2::new(a.m12 / gap, 1.0),
            (_, gap) => Vector2::new(1.0, a.m21 / gap),
        };
        let transformation = Matrix2::from_columns(&[slip - 1.0, second - slip].map(eigenvector));
        let transformed = conjugated(&taylor, &transformation, &Matrix2::new(-1.0, 0.0, 0.0, second))?;
        let [f, g] = &transformed;
        let manifold = Series::from_iter([
            ([2, 0, 0], g.coefficient([2, 0, 0]) / (1.0 - second)),
            ([1, 0, 1], -g.coefficient([1, 0, 1]) / (1.0 + second)),
        ]);
        let restricted = f.after(&[Series::term([1, 0, 0], 1.0), manifold.clone()]);
        let alpha1 = restricted.coefficient([1, 0, 1]);
        let alpha2 = net(&[restricted.coefficient([3, 0, 0]), restricted.coefficient([2, 0, 0]).powi(2)]);
        let reduction = Reduction::Flip(Flip { second, is_usual, manifold, restricted, alpha1, alpha2 });
        let scale = transformation.column(0).norm_squared();
        Ok(Self { taylor, transformation, transformed, reduction, scale })
    }

    /// A complex pair needs a₁₂ a₂₁ < 0, so the usual P always serves.
    fn neimark_sacker(moving: &Pair) -> Result<Self, Obstacle> {
        let (a, rate) = (jacobian(moving, 0), jacobian(moving, 1));
        let re = 0.5 * a.trace();
        let im = (-a.m12 * a.m21 - (re - a.m11).powi(2)).sqrt();
        // The modulus is the root of the determinant.
        let transversality =
            0.5 * net(&[a.m11 * rate.m22, a.m22 * rate.m11, -a.m12 * rate.m21, -a.m21 * rate.m12]);
        let taylor = moving.each_ref().map(|series| series.only(|[.., k]| k == 0));
        let transformation = Matrix2::new(a.m12, 0.0, net(&[re, -a.m11]), -im);
        let transformed = conjugated(&taylor, &transformation, &Matrix2::new(re, -im, im, re))?;
        let [f, g] = &transformed;
        let c = |i, j| Complex::new(f.coefficient([i, j, 0]), g.coefficient([i, j, 0]));
        let (i, lambda) = (Complex::<f64>::i(), Complex::new(re, im));
        let sum = |parts: &[Complex<f64>]| {
            let (re, im): (Vec<f64>, Vec<f64>) = parts.iter().map(|z| (z.re, z.im)).unzip();
            Complex::new(net(&re), net(&im))
        };
        let xi20 = sum(&[c(2, 0), -c(0, 2), -i * c(1, 1)]) / 4.0;
        let xi11 = sum(&[c(2, 0), c(0, 2)]) / 2.0;
        let xi02 = sum(&[c(2, 0), -c(0, 2), i * c(1, 1)]) / 4.0;
        let xi21 = sum(&[3.0 * c(3, 0), c(1, 2), -i * c(2, 1), -3.0 * i * c(0, 3)]) / 8.0;
        let weight = (1.0 - 2.0 * lambda) * lambda.conj().powu(2) / (1.0 - lambda);
        let lyapunov =
            (lambda.conj() * xi21 - weight * xi11 * xi20).re - 0.5 * xi11.norm_sqr() - xi02.norm_sqr();
        let turn = NeimarkSacker { multiplier: lambda, transversality, xi20, xi11, xi02, xi21, lyapunov };
        let (reduction, scale) = (Reduction::NeimarkSacker(turn), transformation.norm_squared() / 4.0);
        Ok(Self { taylor, transformation, transformed, reduction, scale })
    }
}

/// P⁻¹ ∘ `map` ∘ P, whose `linear` part is known and so is kept free of rounding.
fn conjugated(map: &Pair, t: &Matrix2<f64>, linear: &Matrix2<f64>) -> Result<Pair, Obstacle> {
    let inverse = t.try_inverse().ok_or(Obstacle::Rounding)?;
    let higher = map.each_ref().map(|series| series.only(|powers| powers.iter().sum::<usize>() > 1));
    let higher = multiplied(&inverse, &composed(&higher, &multiplied(t, &Series::identity())));
    let linear = multiplied(linear, &Series::identity());
    Ok([0, 1].map(|i| linear[i].plus(&higher[i])))
}
