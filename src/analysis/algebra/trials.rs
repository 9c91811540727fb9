//! Tries formulas against the numerical engine, at seeded random values of the parameters.

use std::collections::HashMap;

use nalgebra::{Complex, DMatrix, DVector};

use super::equations::{Equations, is_positive};
use super::exact::budget;
use super::{Condition, Formula, Named, Point};
use crate::linalg::eigenvalues;
use crate::scatter::keyed;

/// A formula and the engine must agree to this share. Rounding in long formulas stays well below it.
const AGREEMENT: f64 = 1e-6;
/// Values this far from the model's own scale lose too many digits to be evidence either way.
const EXTREME: f64 = 1e6;
/// The sets of values that are drawn, and how many of them a formula should meet, and must.
pub const DRAWS: usize = 120;
pub const WANTED: usize = 12;
pub const NEEDED: usize = 3;
/// The starts and the steps of Newton's method, for a point without a closed form.
const STARTS: usize = 3;
const NEWTON_STEPS: usize = 30;

/// One set of parameter values, a point there, and the engine's Jacobian at it.
#[derive(Clone)]
pub struct Trial {
    pub values: HashMap<String, f64>,
    pub state: Vec<f64>,
    pub is_fixed: bool,
    pub jacobian: DMatrix<f64>,
}

pub struct Trials<'a> {
    pub equations: &'a Equations<'a>,
    pub shared: &'a [Named],
}

/// What a random number is for, so that no two things share one.
#[derive(Clone, Copy)]
pub enum Drawn {
    Sign,
    Size,
    Total,
    Start,
    Gain,
}

/// A number between −1 and 1 for item `index` of a draw.
pub fn scatter(what: Drawn, draw: usize, index: usize) -> f64 {
    2.0 * keyed(&[what as usize, draw, index]) - 1.0
}

pub fn agree(a: f64, b: f64) -> bool {
    b.is_finite() && (a - b).abs() <= AGREEMENT * b.abs().max(1.0)
}

/// What the multipliers of a matrix say of it, which formulas say through its trace and determinant.
pub struct Spectrum(pub Vec<Complex<f64>>);

impl Spectrum {
    pub fn of(matrix: &DMatrix<f64>) -> Self {
        Self(eigenvalues(matrix))
    }

    /// The product of 1 − sign · λ, which vanishes where a multiplier is `sign`.
    pub fn at(&self, sign: f64) -> f64 {
        self.0.iter().map(|lambda| 1.0 - sign * lambda).product::<Complex<f64>>().re
    }

    /// 1 − λμ for each pair of multipliers.
    pub fn pairs(&self) -> impl Iterator<Item = Complex<f64>> {
        self.0.iter().enumerate().flat_map(|(i, a)| self.0[..i].iter().map(move |b| 1.0 - a * b))
    }

    /// The sum of all products of `order` multipliers: the trace for 1, and the determinant for all.
    pub fn symmetric(&self, order: u32) -> f64 {
        let chosen =
            |bits: u32| self.0.iter().enumerate().filter(move |(k, _)| bits >> k & 1 == 1).map(|(_, l)| l);
        let sets = (0..1_u32 << self.0.len()).filter(|bits| bits.count_ones() == order);
        sets.map(|bits| chosen(bits).product::<Complex<f64>>().re).sum()
    }

    pub fn radius(&self) -> f64 {
        self.0.iter().map(|lambda| lambda.norm()).fold(0.0, f64::max)
    }
}

impl Trial {
    pub fn value(&self, formula: &Formula) -> f64 {
        value(formula, &self.values)
    }

    pub fn meets(&self, conditions: &[Condition]) -> bool {
        conditions.iter().all(|condition| self.value(&condition.formula) > 0.0)
    }

    pub fn define(&mut self, names: &[Named]) {
        define(&mut self.values, names);
    }

    pub fn spectrum(&self, block: &[usize]) -> Spectrum {
        Spectrum::of(&self.jacobian.select_rows(block).select_columns(block))
    }
}

fn value(formula: &Formula, values: &HashMap<String, f64>) -> f64 {
    if budget::spend(1 + formula.0.len() / 8) { formula.value(values) } else { f64::NAN }
}

fn define(values: &mut HashMap<String, f64>, names: &[Named]) {
    for Named { name, formula } in names {
        values.insert(name.clone(), value(formula, values));
    }
}

impl Trials<'_> {
    /// Values around the defaults, near them in some draws and up to twenty times off in others.
    pub fn parameters(&self, draw: usize) -> HashMap<String, f64> {
        let (model, spread) = (self.equations.model, [0.3, 1.0, 2.0, 3.0][draw % 4]);
        let usual = |value: f64| if value == 0.0 { 0.5 } else { value };
        let drawn = model.parameters.iter().enumerate().map(|(i, parameter)| {
            let sign = if is_positive(model, i) || draw.is_multiple_of(4) {
                1.0
            } else {
                scatter(Drawn::Sign, draw, i).signum()
            };
            (
                parameter.name.clone(),
                sign * usual(parameter.value) * (spread * scatter(Drawn::Size, draw, i)).exp(),
            )
        });
        let totals = self.equations.totals.iter().enumerate().map(|(i, total)| {
            (total.name.clone(), usual(total.usual) * scatter(Drawn::Total, draw, i).exp())
        });
        drawn.chain(totals).collect()
    }

    /// The value of a formula in the parameters and the shared names.
    pub fn with_shared(&self, mut values: HashMap<String, f64>, formula: &Formula) -> f64 {
        define(&mut values, self.shared);
        value(formula, &values)
    }

    /// The point at these parameter values, which may be neither real nor fixed. There is no trial if
    /// its equations were not solved, or the numbers are extreme.
    pub fn run(&self, point: &Point, mut values: HashMap<String, f64>, draw: usize) -> Option<Trial> {
        let (model, map) = (self.equations.model, &self.equations.model.map);
        define(&mut values, self.shared);
        if !point.implicit.is_empty() {
            (0..STARTS).find(|start| self.newton(point, &mut values, STARTS * draw + start).is_some())?;
        }
        let closed =
            model.variables.iter().zip(&point.state).filter_map(|(v, x)| Some((&v.name, x.as_ref()?)));
        // A coordinate may use others, so each round settles at least one more.
        for _ in &point.state {
            for (name, formula) in closed.clone() {
                if values.get(name).is_none_or(|x| x.is_nan()) {
                    values.insert(name.clone(), value(formula, &values));
                }
            }
        }
        let state: Vec<f64> =
            self.equations.sources.iter().map(|&i| values[&model.variables[i].name]).collect();
        let parameters: Vec<f64> = model.parameters.iter().map(|parameter| values[&parameter.name]).collect();
        budget::spend(map.linearised().cost() / 16);
        let (n, image) = (state.len(), map.linearised().values(&state, &parameters, 0.0));
        let is_extreme = |(i, x): (usize, &f64)| x.abs() > EXTREME * model.scale(i);
        if state.iter().enumerate().any(is_extreme)
            || image[n..].iter().any(|x| x.is_finite() && x.abs() > EXTREME)
        {
            return None;
        }
        let is_fixed = (0..n).all(|i| agree(image[i] / model.scale(i), state[i] / model.scale(i)));
        let whole = DMatrix::from_column_slice(n, n, &image[n..]);
        let (free, totals) = (model.free_coordinates(), &self.equations.totals);
        let on_level = |i: usize, j: usize| {
            totals
                .iter()
                .fold(whole[(i, j)], |slope, total| slope - whole[(i, total.dependent)] * total.weights[j])
        };
        let jacobian = DMatrix::from_fn(free.len(), free.len(), |i, j| on_level(free[i], free[j]));
        let mut trial = Trial { values, state, is_fixed, jacobian };
        trial.define(&point.named);
        Some(trial)
    }

    /// Puts a root of the reduced equations into `values`. Populations move in their logarithms,
    /// which keeps them from the roots at zero.
    fn newton(&self, point: &Point, values: &mut HashMap<String, f64>, seed: usize) -> Option<()> {
        const NUDGE: f64 = 1e-7;
        const CONVERGED: f64 = 1e-11;
        let model = self.equations.model;
        let unknown: Vec<usize> = (0..point.state.len()).filter(|&i| point.state[i].is_none()).collect();
        let mut residual = |u: &DVector<f64>| {
            for (&i, &u) in unknown.iter().zip(u) {
                let x = if model.is_population(i) { (u - 1.0).exp() } else { u };
                values.insert(model.variables[i].name.clone(), x * model.scale(i));
            }
            DVector::from_iterator(point.implicit.len(), point.implicit.iter().map(|f| value(f, values)))
        };
        let mut u = DVector::from_fn(unknown.len(), |i, _| 2.0 * scatter(Drawn::Start, seed, i));
        for _ in 0..NEWTON_STEPS {
            let here = residual(&u);
            let slope = |j: usize| {
                let mut moved = u.clone();
                moved[j] += NUDGE;
                (residual(&moved) - &here) / NUDGE
            };
            let slopes = DMatrix::from_columns(&(0..u.len()).map(slope).collect::<Vec<_>>());
            let step = (slopes.tr_mul(&slopes)).lu().solve(&slopes.tr_mul(&here))?;
            let length = Some(step.norm()).filter(|length| length.is_finite())?;
            u -= step / length.max(1.0);
            if length < CONVERGED {
                let is_root = residual(&u).norm() <= AGREEMENT * slopes.norm();
                // Near zero a population's equation can vanish by rounding alone.
                return (is_root && u.min() > -EXTREME.ln()).then_some(());
            }
        }
        None
    }
}
