//! The record of a worked normal form.

use nalgebra::Complex;
use serde::Serialize;

use super::json;
use crate::analysis::continuation::worked::{Reduction, Series, Worked, listed};

/// The steps to the normal form at a flip or Neimark–Sacker point of a fixed point of a planar map.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WorkedRecord {
    /// The map in displacements (u, v) from the fixed point, which moves with the parameter.
    pub taylor: Vec<TermRecord>,
    /// The rows of P, where (u, v) = P (X, Y).
    #[serde(serialize_with = "json::numbers")]
    pub transformation: [[f64; 2]; 2],
    /// The map in X and Y.
    pub transformed: Vec<TermRecord>,
    /// At a flip, Y on the centre manifold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub centre_manifold: Option<Vec<TermRecord>>,
    /// At a flip, the next X on the centre manifold.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub restricted: Option<Vec<TermRecord>>,
    /// At a flip, α₁: the derivative of the critical multiplier by the parameter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha1: Option<f64>,
    /// At a flip, α₂. It is positive if the flip is supercritical.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha2: Option<f64>,
    /// At a Neimark–Sacker point, the derivative of the multipliers' modulus by the parameter.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transversality: Option<f64>,
    /// There, the real and imaginary part of ξ₂₀.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub xi20: Option<[f64; 2]>,
    /// Likewise ξ₁₁.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub xi11: Option<[f64; 2]>,
    /// Likewise ξ₀₂.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub xi02: Option<[f64; 2]>,
    /// Likewise ξ₂₁.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub xi21: Option<[f64; 2]>,
    /// There, L. It is negative if the point is supercritical.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lyapunov: Option<f64>,
    /// α₂ or L is this positive number times the bifurcation's coefficient.
    pub scale: f64,
}

/// A term of a Taylor series. Those that vanish are left out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TermRecord {
    /// The powers of the first coordinate, the second, and the displacement of the parameter.
    pub powers: [usize; 3],
    /// Its coefficient in each equation, with the factorials divided out.
    pub coefficients: Vec<f64>,
}

impl WorkedRecord {
    pub(super) fn new(worked: &Worked) -> Self {
        let shared = Self {
            taylor: terms(&worked.taylor),
            transformation: worked.transformation.transpose().into(),
            transformed: terms(&worked.transformed),
            scale: worked.scale,
            ..Self::default()
        };
        let parts = |z: Complex<f64>| Some([z.re, z.im]);
        match &worked.reduction {
            Reduction::Flip(flip) => Self {
                centre_manifold: Some(terms(std::slice::from_ref(&flip.manifold))),
                restricted: Some(terms(std::slice::from_ref(&flip.restricted))),
                alpha1: Some(flip.alpha1),
                alpha2: Some(flip.alpha2),
                ..shared
            },
            Reduction::NeimarkSacker(turn) => Self {
                transversality: Some(turn.transversality),
                xi20: parts(turn.xi20),
                xi11: parts(turn.xi11),
                xi02: parts(turn.xi02),
                xi21: parts(turn.xi21),
                lyapunov: Some(turn.lyapunov),
                ..shared
            },
        }
    }
}

fn terms(series: &[Series]) -> Vec<TermRecord> {
    listed(series).map(|(powers, coefficients)| TermRecord { powers, coefficients }).collect()
}
