//! The places from which curves are traced.

use super::plane::values_of;
use crate::analysis::cycles::family::{BifurcationKind, Node};

/// A place on or very near a curve.
pub struct Seed {
    pub kind: BifurcationKind,
    pub period: usize,
    pub unknowns: Vec<f64>,
    /// A direction that is not at right angles to the curve.
    pub along: Vec<f64>,
}

impl Seed {
    pub fn at(kind: BifurcationKind, node: Node) -> Self {
        Self { kind, period: node.cycle.period(), unknowns: node.unknowns, along: node.tangent }
    }

    pub fn values(&self) -> [f64; 2] {
        values_of(&self.unknowns)
    }
}

/// Where to start on the edges of a tongue.
pub struct Root {
    pub p: usize,
    /// The parent at the tip, as a member of the tongue's family.
    pub origin: Option<Vec<f64>>,
    pub seeds: Vec<Seed>,
}
