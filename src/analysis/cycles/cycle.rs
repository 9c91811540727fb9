//! A fixed point or a cycle, with its multipliers and what they say about it.

use nalgebra::{Complex, DMatrix};

use super::newton::{Residual, Shooting};
use super::{scale, slopes};
use crate::linalg::{Accuracy, Spectrum};
use crate::model::{Map, Model};

/// A multiplier whose modulus is this close to 1 is on the unit circle.
const NEUTRAL: f64 = 1e-9;

/// Points that agree to this share of their size, plus [`SAME_ABSOLUTE`] of their scale, are the same.
const SAME_RELATIVE: f64 = 1e-8;
const SAME_ABSOLUTE: f64 = 1e-14;

/// A variable that follows from a total is zero if it is below this share of them all.
const LEFT_OVER: f64 = 1e-14;
/// A multiplier with a lesser logarithm may be zero but for rounding.
const SUPERSTABLE: f64 = -30.0;

/// A periodic orbit. A fixed point has one point.
#[derive(Clone, Debug)]
pub struct Cycle {
    /// In the order in which the map visits them.
    pub points: Vec<Vec<f64>>,
    /// By descending modulus. Those of a long cycle may overflow or underflow. All are NaN if the
    /// cycle is [`PointType::NonSmooth`].
    pub multipliers: Vec<Complex<f64>>,
    /// ln|μ| / period for each multiplier.
    pub exponents: Vec<f64>,
    /// The steps in a season of the map, or 1. The first point stands at the beginning of one.
    pub season: usize,
}

/// A cycle without multipliers is equal to itself, like any other.
impl PartialEq for Cycle {
    fn eq(&self, other: &Self) -> bool {
        (&self.points, self.season) == (&other.points, other.season)
            && ((&self.multipliers, &self.exponents) == (&other.multipliers, &other.exponents)
                || !(self.is_smooth() || other.is_smooth()))
    }
}

/// Where the multipliers lie: inside the unit circle, outside, on both sides, or some on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PointType {
    Sink,
    Source,
    Saddle,
    NonHyperbolic,
    /// The map has no derivative there, so no multipliers tell its stability.
    NonSmooth,
}

impl PointType {
    /// The name in the commands' output.
    pub fn key(self) -> &'static str {
        match self {
            Self::Sink => "sink",
            Self::Source => "source",
            Self::Saddle => "saddle",
            Self::NonHyperbolic => "non-hyperbolic",
            Self::NonSmooth => "non-smooth",
        }
    }
}

impl Cycle {
    /// The cycle on which `state` is taken to lie. `None` where the map is undefined.
    pub fn through(model: &Model, values: &[f64], state: &[f64], period: usize) -> Option<Self> {
        Shooting::with(|shooting| {
            shooting.shoot(model, values, state, period)?;
            shooting.evaluate(model, values, period - 1)?;
            Self::new(model, values, shooting)
        })
    }

    /// The cycle that Newton's method reaches from `guess`. Its least period may divide `period`.
    pub fn near(model: &Model, values: &[f64], guess: &[f64], period: usize) -> Option<Self> {
        Shooting::with(|shooting| {
            shooting.shoot(model, values, guess, period)?;
            shooting.converge(model, values, Residual::Difference)?;
            Self::reduced(model, values, shooting)
        })
    }

    /// The cycle taken to have these `points`, one after the other. `None` unless it has multipliers.
    /// It serves continuation, so in a large model its smallest exponents may be rough.
    pub fn visiting(model: &Model, values: &[f64], points: &[f64]) -> Option<Self> {
        let n = model.dimension();
        Shooting::with(|shooting| {
            shooting.resize(n, points.len() / n);
            shooting.points.copy_from_slice(points);
            shooting.linearise(model, values)?;
            model.reduce_angles(&mut shooting.points);
            Self::within(Accuracy::Absolute, model, values, shooting).filter(Self::is_smooth)
        })
    }

    fn new(model: &Model, values: &[f64], shooting: &Shooting) -> Option<Self> {
        let mut cycle = Self::within(Accuracy::Relative, model, values, shooting)?;
        if cycle.is_on_corner(model, values) {
            cycle.multipliers.fill(f64::NAN.into());
            cycle.exponents.fill(f64::NAN);
        }
        Some(cycle.on_round_numbers(model, values).unwrap_or(cycle))
    }

    /// A superstable fixed point that is a round number but for rounding, as ½ is in the logistic map. Only at
    /// that very number is its multiplier zero.
    fn on_round_numbers(&self, model: &Model, values: &[f64]) -> Option<Self> {
        let ([state], &least) = (&self.points[..], self.exponents.last()?) else { return None };
        if !(f64::MIN..SUPERSTABLE).contains(&least) {
            return None;
        }
        let round: Vec<f64> = state.iter().map(|x| (x * 1e6).round() / 1e6).collect();
        if round == *state || !scale::agree(model, state, &round, 8.0 * f64::EPSILON, 0.0) {
            return None;
        }
        let mut shooting = Shooting::default();
        shooting.shoot(model, values, &round, 1)?;
        shooting.linearise(model, values)?;
        shooting
            .defects
            .iter()
            .all(|&defect| defect == 0.0)
            .then(|| Self::within(Accuracy::Relative, model, values, &shooting))?
    }

    fn within(accuracy: Accuracy, model: &Model, values: &[f64], shooting: &Shooting) -> Option<Self> {
        let Shooting { points, jacobians, .. } = shooting;
        let (n, season) = (model.dimension(), model.map.season);
        let Spectrum { mut multipliers, logarithms: mut exponents } =
            slopes::spectrum(model, values, points, jacobians, accuracy);
        multipliers.truncate(model.map.degrees());
        exponents.truncate(model.map.degrees());
        // A lift keeps its turns, so that the cycle lies beside the orbit that led to it.
        let reduced =
            |(i, &x): (usize, &f64)| model.angle(i).filter(|a| !a.is_lift).map_or(x, |a| a.reduced(x));
        let mut points: Vec<Vec<f64>> =
            points.chunks_exact(n).map(|point| point.iter().enumerate().map(reduced).collect()).collect();
        // What is left of a total is a difference, whose rounding must not pass for a population.
        for total in model.totals() {
            for point in &mut points {
                if point[total.dependent].abs() < LEFT_OVER * point.iter().map(|x| x.abs()).sum::<f64>() {
                    point[total.dependent] = 0.0;
                }
            }
        }
        for exponent in &mut exponents {
            *exponent /= points.len() as f64;
        }
        let cycle = Self { points, multipliers, exponents, season };
        (cycle.is_smooth() || jacobians.iter().any(|x| !x.is_finite())).then_some(cycle)
    }

    /// Whether it lies where the map changes its slope, as on a threshold of harvesting.
    pub fn is_on_corner(&self, model: &Model, values: &[f64]) -> bool {
        slopes::is_on_corner(model, values, &self.points)
    }

    fn is_smooth(&self) -> bool {
        !self.exponents.iter().any(|e| e.is_nan())
    }

    /// The cycle that `shooting` has converged to, gone round once only.
    pub(super) fn reduced(model: &Model, values: &[f64], shooting: &mut Shooting) -> Option<Self> {
        let cycle = Self::new(model, values, shooting)?;
        let period = cycle.period();
        if cycle.laps() == 1 {
            return Some(cycle);
        }
        // At a flip the shorter cycle is a triple root, which rounding blurs into a longer one.
        let blur: f64 = if cycle.distance_from(1.0) < 1e-8 { 1e-4 } else { 1e-14 };
        for divisor in (cycle.season..=period / 2).step_by(cycle.season).filter(|&d| period.is_multiple_of(d))
        {
            let mut pairs = cycle.points.iter().zip(&cycle.points[divisor..]);
            if pairs.all(|(a, b)| scale::agree(model, a, b, blur.max(1e-7), blur)) {
                shooting.points.copy_from_slice(&cycle.points.concat());
                shooting.resize(model.dimension(), divisor);
                if shooting.converge(model, values, Residual::Difference).is_some() {
                    return Self::new(model, values, shooting);
                }
                shooting.resize(model.dimension(), period);
            }
        }
        Some(cycle)
    }

    pub fn period(&self) -> usize {
        self.points.len()
    }

    /// The period in seasons. It is 1 for a fixed point of the map of one season.
    pub fn laps(&self) -> usize {
        self.period() / self.season
    }

    /// The first point.
    pub fn state(&self) -> &[f64] {
        &self.points[0]
    }

    /// Whether every multiplier is inside the unit circle.
    pub fn is_stable(&self) -> bool {
        self.point_type() == PointType::Sink
    }

    /// Whether some coordinate is below zero.
    pub fn is_negative(&self) -> bool {
        self.points.iter().flatten().any(|&x| x < 0.0)
    }

    pub fn point_type(&self) -> PointType {
        let margin = NEUTRAL / self.period() as f64;
        let outside = self.exponents.iter().filter(|&&e| e > margin).count();
        let inside = self.exponents.iter().filter(|&&e| e < -margin).count();
        match (outside, inside) {
            _ if !self.is_smooth() => PointType::NonSmooth,
            _ if outside + inside < self.exponents.len() => PointType::NonHyperbolic,
            (0, _) => PointType::Sink,
            (_, 0) => PointType::Source,
            _ => PointType::Saddle,
        }
    }

    /// The type in more detail, such as "stable focus" or "flip saddle".
    pub fn description(&self) -> &'static str {
        let spirals = self.multipliers.iter().any(|m| m.im != 0.0);
        let flips = self.multipliers.iter().any(|m| m.re < -1.0);
        match (self.point_type(), spirals) {
            (PointType::NonHyperbolic, _) => "non-hyperbolic",
            (PointType::NonSmooth, _) => "non-smooth",
            (PointType::Sink, _) if self.multipliers.len() == 1 => "stable",
            (PointType::Source, _) if self.multipliers.len() == 1 => "unstable",
            (PointType::Sink, false) => "stable node",
            (PointType::Sink, true) => "stable focus",
            (PointType::Source, false) => "unstable node",
            (PointType::Source, true) => "unstable focus",
            (PointType::Saddle, true) => "saddle-focus",
            (PointType::Saddle, false) if flips => "flip saddle",
            (PointType::Saddle, false) => "saddle",
        }
    }

    /// The Jacobian at a fixed point; for a cycle, the monodromy matrix from its first point.
    pub fn jacobian(&self, map: &Map, values: &[f64]) -> DMatrix<f64> {
        let n = map.dimension();
        let at = |k: usize| {
            DMatrix::from_column_slice(
                n,
                n,
                &map.linearised().values(&self.points[k], values, map.late(k))[n..],
            )
        };
        (1..self.period()).fold(at(0), |product, k| at(k) * product)
    }

    /// Whether `other` is this cycle, from whichever of its points.
    pub fn coincides(&self, model: &Model, other: &Self) -> bool {
        // A multiple root is known only roughly.
        let blurred = || self.distance_from(1.0).max(other.distance_from(1.0)) < 1e-6;
        self.matches(model, other, 1e-3, 1e-3)
            && (self.matches(model, other, SAME_RELATIVE, SAME_ABSOLUTE) || blurred())
    }

    /// Whether a cycle through `points`, one after the other, coincides with this whatever its multipliers.
    pub(super) fn passes_through(&self, model: &Model, points: &[f64]) -> bool {
        let n = self.state().len();
        let agree = |(a, b): (&Vec<f64>, &[f64])| scale::agree(model, a, b, SAME_RELATIVE, SAME_ABSOLUTE);
        let from = |shift: usize| {
            let (before, after) = points.split_at(shift * n);
            self.points.iter().zip(after.chunks_exact(n).chain(before.chunks_exact(n))).all(agree)
        };
        points.len() == n * self.period() && (0..self.period()).step_by(self.season).any(from)
    }

    /// Whether the points agree in some phase, to the tolerances of [`scale::agree`].
    pub fn matches(&self, model: &Model, other: &Self, relative: f64, absolute: f64) -> bool {
        let agree = |(a, b): (&Vec<f64>, &Vec<f64>)| scale::agree(model, a, b, relative, absolute);
        let from =
            |shift| self.points.iter().zip(other.points[shift..].iter().chain(&other.points)).all(agree);
        self.period() == other.period() && (0..other.period()).step_by(self.season).any(from)
    }

    /// How far the nearest multiplier is from `value`.
    pub fn distance_from(&self, value: f64) -> f64 {
        self.multipliers.iter().map(|m| (m - value).norm_sqr()).fold(f64::INFINITY, f64::min).sqrt()
    }

    /// The same cycle, starting from its point with the least coordinates.
    pub fn in_standard_phase(mut self) -> Self {
        let points = &self.points;
        let first = (0..points.len())
            .step_by(self.season)
            .fold(0, |best, k| if points[k] < points[best] { k } else { best });
        self.points.rotate_left(first);
        self
    }
}
