//! A codimension-2 point with the linear part of its map.
//!
//! Vectors are in units of the frame, which keeps the linear algebra well scaled.

use nalgebra::{Complex, DMatrix, DVector};

use super::point::Codim2Kind;
use crate::analysis::continuation::normal_form::Jet;
use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::Setting;
use crate::model::Model;

pub type Matrix = DMatrix<Complex<f64>>;
pub type Vector = DVector<Complex<f64>>;

/// With one critical multiplier and no other, the Jacobian shows no pace, so it counts as at least this.
const SLOWEST_PACE: f64 = 1e-3;

/// A located point.
pub struct Site<'a> {
    pub kind: Codim2Kind,
    pub setting: &'a Setting<'a>,
    pub jet: &'a Jet,
    pub cycle: &'a Cycle,
    pub free: [f64; 2],
    /// All the parameters.
    pub values: Vec<f64>,
    /// The width of each coordinate's frame.
    pub units: Vec<f64>,
    /// The Jacobian of the iterated map, in those units.
    pub monodromy: Matrix,
}

impl<'a> Site<'a> {
    pub fn new(
        kind: Codim2Kind,
        setting: &'a Setting,
        jet: &'a Jet,
        cycle: &'a Cycle,
        free: [f64; 2],
    ) -> Self {
        let values = setting.values(&free);
        let units: Vec<f64> = setting.frame.iter().map(|frame| frame.width()).collect();
        let (n, jacobian) = (units.len(), cycle.jacobian(&setting.system.model.map, &values));
        let monodromy = Matrix::from_fn(n, n, |i, j| (jacobian[(i, j)] * units[j] / units[i]).into());
        Self { kind, setting, jet, cycle, free, values, units, monodromy }
    }

    pub fn model(&self) -> &Model {
        &self.setting.system.model
    }

    /// How much a step changes the state. A map with a tiny time step has all its coefficients small.
    pub fn pace(&self) -> f64 {
        self.shifted(1.0.into()).camax().clamp(SLOWEST_PACE, 1.0)
    }

    pub fn shifted(&self, multiplier: Complex<f64>) -> Matrix {
        let n = self.units.len();
        &self.monodromy - Matrix::from_diagonal_element(n, n, multiplier)
    }

    /// The length of `vector` in the model's own variables.
    pub fn length(&self, vector: &Vector) -> f64 {
        vector.iter().zip(&self.units).map(|(z, unit)| z.norm_sqr() * unit * unit).sum::<f64>().sqrt()
    }
}
