//! The curves and tongues in a plane of two parameters, as they are reported.

use super::codim2::{Codim2Kind, Codim2Point};
use crate::analysis::continuation::bifurcation::Criticality;
use crate::analysis::continuation::caveat::caveat;
use crate::analysis::cycles::family::BifurcationKind;

#[derive(Clone, Debug, Default, PartialEq)]
#[expect(clippy::struct_excessive_bools, reason = "each is a separate caveat")]
#[expect(clippy::struct_field_names, reason = "the plainest name")]
pub struct Curves {
    pub curves: Vec<Curve>,
    pub points: Vec<Codim2Point>,
    /// By rising q.
    pub tongues: Vec<Tongue>,
    /// There are cycles that are not isolated, which cannot be followed.
    pub continuum: bool,
    /// A budget ran out.
    pub unfinished: bool,
    /// Cycles with a negative population were met, and not followed.
    pub omits_negative: bool,
    /// There are border collisions, whose curves are not followed.
    pub has_collisions: bool,
}

impl Curves {
    /// How far the result can be trusted, in a sentence.
    pub fn caveat(&self) -> &'static str {
        if self.has_collisions && !self.continuum && !self.unfinished {
            return "There are also border collisions, which are located along one parameter but not followed in two.";
        }
        caveat(self.continuum, self.unfinished)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub kind: BifurcationKind,
    pub period: usize,
    /// In order along the curve. Its codimension-2 points are among them.
    pub points: Vec<CurvePoint>,
    /// The kind of point from which it was found, unless it was found without one.
    pub source: Option<Codim2Kind>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CurvePoint {
    pub values: [f64; 2],
    /// The first point of the cycle.
    pub state: Vec<f64>,
    /// No other multiplier is outside the unit circle, so the curve here bounds a stable region.
    pub bounds_stability: bool,
    /// On a flip or Neimark–Sacker curve.
    pub criticality: Option<Criticality>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tongue {
    /// The cycle makes `p` turns in `q` laps of its parent. At a Neimark–Sacker curve p/q is below ½.
    pub p: usize,
    pub q: usize,
    pub period: usize,
    /// Its resonance on a Neimark–Sacker curve, which may lie outside the ranges.
    pub tip: Option<[f64; 2]>,
    /// Folds, which begin at the tip if they reach it. One that leaves the plane and returns comes in pieces.
    pub edges: Vec<Curve>,
}

impl Tongue {
    pub fn label(&self) -> String {
        format!("{}/{}", self.p, self.q)
    }
}
