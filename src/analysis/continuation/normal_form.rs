//! Normal-form coefficients from exact second and third derivatives.
//!
//! The convention is Kuznetsov's, with |q| = 1 and ⟨p, q⟩ = 1. For a cycle the map is the iterate
//! from its first point: the size of a coefficient depends on that choice, and its sign does not.

use nalgebra::{Complex, DMatrix, DVector};

use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::Setting;
use crate::expr::{Function, Input};
use crate::model::Map;

type Vector = DVector<Complex<f64>>;

/// A map together with its derivatives along three directions a, b and c.
///
/// It takes eight vectors to eight: the state, and the mixed derivative for each subset of the
/// directions, numbered in binary. Applying it again is the chain rule.
pub struct Jet(Function);

impl Jet {
    pub fn new(map: &Map) -> Self {
        let g = map.graph.extend();
        let mut outputs = map.next.clone();
        for _ in 0..3 {
            let size = outputs.len();
            outputs.extend(g.directional(&outputs, |input| match input {
                Input::State(i) => Some(g.state(i + size)),
                _ => None,
            }));
        }
        Self(Function::new(&g.finish(), &outputs))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Coefficient {
    pub value: f64,
    /// It is zero as far as rounding can tell.
    pub vanishes: bool,
}

/// The iterated map at a cycle, along the eigenvectors of one multiplier.
pub struct NormalForm<'a> {
    jet: &'a Jet,
    map: &'a Map,
    cycle: &'a Cycle,
    values: Vec<f64>,
    monodromy: DMatrix<Complex<f64>>,
    multiplier: Complex<f64>,
    q: Vector,
    p: Vector,
    /// How far along q it is across the frame.
    reach: f64,
}

impl<'a> NormalForm<'a> {
    pub fn new(
        setting: &Setting<'a>,
        jet: &'a Jet,
        cycle: &'a Cycle,
        free: &[f64],
        multiplier: Complex<f64>,
    ) -> Option<Self> {
        let values = setting.values(free);
        let monodromy = cycle.jacobian(&setting.system.model.map, &values).map(Complex::from);
        let units: Vec<f64> = setting.frame.iter().map(|frame| frame.width()).collect();
        let n = units.len();
        let scaled = DMatrix::from_fn(n, n, |i, j| monodromy[(i, j)] * (units[j] / units[i]));
        let right = eigenvector(&scaled, multiplier)?;
        let left = eigenvector(&scaled.transpose(), multiplier.conj())?;
        let q = Vector::from_fn(n, |i, _| right[i] * units[i]);
        let p = Vector::from_fn(n, |i, _| left[i] / units[i]);
        let (reach, q) = (q.norm(), q.normalize());
        let p = &p / q.dotc(&p);
        Some(Self { jet, map: &setting.system.model.map, cycle, values, monodromy, multiplier, q, p, reach })
    }

    /// The eigenvector q of a real multiplier.
    pub fn direction(&self) -> Vec<f64> {
        self.q.iter().map(|z| z.re).collect()
    }

    /// ½ ⟨p, B(q,q)⟩, at a multiplier +1.
    pub fn quadratic(&self) -> Option<Coefficient> {
        let value = 0.5 * self.p.dotc(&self.form(&[&self.q, &self.q])).re;
        let vanishes = value.abs() * self.reach < 1e-8 * self.pace();
        value.is_finite().then_some(Coefficient { value, vanishes })
    }

    /// ⅙ ⟨p, C(q,q,q) + 3 B(q, (I − A)⁻¹ B(q,q))⟩, at a flip or a pitchfork.
    pub fn cubic(&self) -> Option<Coefficient> {
        let q = &self.q;
        let h = self.resolve(1.0.into(), &self.form(&[q, q]))?;
        self.sum(&[(1.0 / 6.0, self.form(&[q, q, q])), (0.5, self.form(&[q, &h]))], 1.0.into())
    }

    /// The first Lyapunov coefficient, at a Neimark–Sacker point.
    pub fn lyapunov(&self) -> Option<Coefficient> {
        let (q, conjugate, turn) = (&self.q, &self.q.conjugate(), self.multiplier);
        let h11 = self.resolve(1.0.into(), &self.form(&[q, conjugate]))?;
        let h20 = self.resolve(turn * turn, &self.form(&[q, q]))?;
        let terms = [
            (0.5, self.form(&[q, q, conjugate])),
            (1.0, self.form(&[q, &h11])),
            (0.5, self.form(&[conjugate, &h20])),
        ];
        self.sum(&terms, turn.conj())
    }

    /// The real part of `phase` × ⟨p, Σ weight × term⟩.
    fn sum(&self, terms: &[(f64, Vector)], phase: Complex<f64>) -> Option<Coefficient> {
        let parts = || terms.iter().map(|(weight, term)| self.p.dotc(term) * phase * *weight);
        let value: f64 = parts().map(|part| part.re).sum();
        let size: f64 = parts().map(Complex::norm).sum();
        let vanishes = value.abs() < 1e-9 * size + 1e-11 * self.pace() / self.reach.powi(2);
        value.is_finite().then_some(Coefficient { value, vanishes })
    }

    /// A map with a tiny time step has all its multipliers near 1, and all its coefficients small.
    fn pace(&self) -> f64 {
        let fastest = self.cycle.multipliers.iter().map(|m| (m - 1.0).norm()).fold(0.0, f64::max);
        fastest.clamp(1e-3, 1.0)
    }

    /// (`shift` I − A)⁻¹ `side`; where `shift` is the multiplier itself, apart from its direction.
    fn resolve(&self, shift: Complex<f64>, side: &Vector) -> Option<Vector> {
        let mut matrix = DMatrix::from_diagonal_element(side.len(), side.len(), shift) - &self.monodromy;
        if shift == self.multiplier {
            matrix += &self.q * self.p.adjoint();
        }
        matrix.lu().solve(side)
    }

    /// B or C of two or three complex vectors, from their real and imaginary parts.
    fn form(&self, vectors: &[&Vector]) -> Vector {
        let n = self.q.len();
        let all = (1usize << vectors.len()) - 1;
        let mut sum = Vector::zeros(n);
        for imaginary in 0..=all {
            let mut jet = vec![0.0; 8 * n];
            for (k, vector) in vectors.iter().enumerate() {
                for (slot, z) in jet[n << k..].iter_mut().zip(vector.iter()) {
                    *slot = if imaginary >> k & 1 == 1 { z.im } else { z.re };
                }
            }
            if (0..vectors.len()).any(|k| jet[n << k..][..n].iter().all(|&x| x == 0.0)) {
                continue;
            }
            for (k, point) in self.cycle.points.iter().enumerate() {
                jet[..n].copy_from_slice(point);
                jet = self.jet.0.values(&jet, &self.values, self.map.late(k));
            }
            let factor = Complex::<f64>::i().powu(imaginary.count_ones());
            sum.iter_mut().zip(&jet[all * n..]).for_each(|(z, x)| *z += factor * x);
        }
        sum
    }
}

/// By inverse iteration. Its largest entry is real and positive.
fn eigenvector(matrix: &DMatrix<Complex<f64>>, eigenvalue: Complex<f64>) -> Option<Vector> {
    let n = matrix.nrows();
    let factors = (matrix - DMatrix::from_diagonal_element(n, n, eigenvalue * (1.0 + 3e-13))).lu();
    let mut vector = Vector::from_fn(n, |i, _| (1.0 + i as f64).sin().into());
    for _ in 0..3 {
        vector = factors.solve(&vector)?;
        vector /= vector[vector.icamax()];
    }
    vector.iter().all(|z| z.is_finite()).then_some(vector)
}
