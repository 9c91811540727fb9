//! The branches over the range of one parameter, as they are reported.

use crate::analysis::continuation::bifurcation::Bifurcation;
use crate::analysis::continuation::caveat::caveat;
use crate::analysis::cycles::Cycle;

#[derive(Clone, Debug, Default, PartialEq)]
#[expect(clippy::struct_field_names, reason = "the plainest name")]
pub struct Branches {
    pub branches: Vec<Branch>,
    /// By ascending value.
    pub bifurcations: Vec<Bifurcation>,
    /// There are cycles that are not isolated, which cannot be followed.
    pub continuum: bool,
    /// A budget ran out.
    pub unfinished: bool,
    /// Cycles with a negative population were met, and not followed.
    pub omits_negative: bool,
}

impl Branches {
    /// How far the result can be trusted, in a sentence.
    pub fn caveat(&self) -> &'static str {
        caveat(self.continuum, self.unfinished)
    }
}

/// One curve of cycles. Its bifurcations are among its points.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    /// In order along the curve. Point k of each cycle continues point k of the one before.
    pub points: Vec<BranchPoint>,
}

/// A point on a branch.
#[derive(Clone, Debug, PartialEq)]
pub struct BranchPoint {
    pub value: f64,
    pub cycle: Cycle,
}

impl Branch {
    pub fn period(&self) -> usize {
        self.points[0].cycle.period()
    }

    /// The stretches that are stable (`true`) or not. Each begins at the point where the last ended.
    pub fn stretches(&self) -> Vec<(bool, &[BranchPoint])> {
        let solid: Vec<bool> =
            self.points.windows(2).map(|pair| pair.iter().any(|point| point.cycle.is_stable())).collect();
        let mut start = 0;
        let stretch = |run: &[bool]| {
            start += run.len();
            (run[0], &self.points[start - run.len()..=start])
        };
        solid.chunk_by(|a, b| a == b).map(stretch).collect()
    }
}
