//! What is said of an orbit: the kind of its attractor, the exponents, and the rule that decided.

use super::extinction::NOTHING;
use super::rule::Rule;
use crate::analysis::cycles::Cycle;
use crate::model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
/// The kind of an attractor.
pub enum AttractorKind {
    /// A fixed point.
    FixedPoint,
    /// A cycle of period two or more.
    Cycle,
    /// An invariant curve or torus.
    QuasiPeriodic,
    /// One positive Lyapunov exponent.
    Chaotic,
    /// Two or more positive exponents.
    Hyperchaotic,
    /// A coordinate passed 10¹² in size, or became undefined.
    Escaped,
    /// The run was too short to tell.
    Undecided,
    /// A population fell below the smallest number, and what is left is undefined or unstable.
    Extinct,
    /// The model has noise.
    Stochastic,
}

impl AttractorKind {
    /// Whether an orbit of this kind has settled on something that the map alone decides.
    pub(crate) fn is_attractor(self) -> bool {
        !matches!(self, Self::Escaped | Self::Extinct | Self::Undecided | Self::Stochastic)
    }

    /// Its name in the output of commands, such as `quasi-periodic`.
    pub fn key(self) -> &'static str {
        match self {
            Self::FixedPoint => "fixed-point",
            Self::Cycle => "cycle",
            Self::QuasiPeriodic => "quasi-periodic",
            Self::Chaotic => "chaotic",
            Self::Hyperchaotic => "hyperchaotic",
            Self::Escaped => "escaped",
            Self::Undecided => "undecided",
            Self::Extinct => "extinct",
            Self::Stochastic => "stochastic",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Attractor {
    pub kind: AttractorKind,
    /// Why it is of that kind, or what was lacking if it is undecided.
    pub rule: Rule,
    pub period: Option<usize>,
    /// Lyapunov exponents in descending order. An escaped or extinct orbit has none.
    pub exponents: Vec<f64>,
    /// The estimated error of each exponent; zero where multipliers gave it.
    pub errors: Vec<f64>,
    pub escaped_at: Option<u64>,
    /// The last state that the orbit reached. An escaped orbit has none.
    pub state: Vec<f64>,
    /// The step index at which the orbit stood there. It begins a season.
    pub step: u64,
    pub cycle: Option<Cycle>,
    /// For each coordinate, whether it keeps away from zero. An escaped orbit has none.
    pub persists: Vec<bool>,
    /// How many of the first exponents are zero because a curve or torus extends that way.
    pub(super) neutral: usize,
}

impl Attractor {
    pub(super) fn on_cycle(model: &Model, cycle: Cycle, rule: Rule, state: Vec<f64>, step: u64) -> Self {
        // A state that the seasons do not move, such as extinction, is a fixed point in a seasonal model too.
        let is_steady = cycle.laps() == 1 && cycle.points.iter().all(|point| point == cycle.state());
        let (kind, period) =
            if is_steady { (AttractorKind::FixedPoint, 1) } else { (AttractorKind::Cycle, cycle.period()) };
        let (period, exponents) = (Some(period), cycle.exponents.clone());
        let persists = |i: usize| cycle.points.iter().any(|point| point[i].abs() > NOTHING * model.scale(i));
        Self {
            kind,
            rule,
            period,
            errors: vec![0.0; exponents.len()],
            exponents,
            escaped_at: None,
            persists: (0..state.len()).map(persists).collect(),
            neutral: 0,
            state,
            step,
            cycle: Some(cycle),
        }
    }

    pub(super) fn escaped(step: u64) -> Self {
        let (exponents, errors, state) = Default::default();
        Self {
            kind: AttractorKind::Escaped,
            rule: Rule::Escaped,
            period: None,
            exponents,
            errors,
            escaped_at: Some(step),
            state,
            step,
            cycle: None,
            persists: Vec::new(),
            neutral: 0,
        }
    }

    /// An orbit that was left at `state`, where its lost populations are zero.
    pub(super) fn extinct(rule: Rule, state: Vec<f64>, persists: Vec<bool>, step: u64) -> Self {
        Self { kind: AttractorKind::Extinct, rule, escaped_at: None, state, persists, ..Self::escaped(step) }
    }

    /// The kind in words, such as "7-cycle".
    pub fn in_words(&self) -> String {
        match (self.kind, self.period, self.escaped_at) {
            (AttractorKind::FixedPoint, ..) => "fixed point".into(),
            (AttractorKind::Cycle, Some(period), _) => format!("{period}-cycle"),
            (AttractorKind::Escaped, _, Some(step)) => format!("escapes at step {step}"),
            (kind, ..) => kind.key().into(),
        }
    }

    /// The Kaplan–Yorke dimension: how many directions it takes for the exponents to sum to zero.
    pub fn kaplan_yorke(&self) -> Option<f64> {
        match self.kind {
            kind if !kind.is_attractor() => return None,
            AttractorKind::FixedPoint | AttractorKind::Cycle => return Some(0.0),
            // Where nothing contracts, a curve has the exponents of a torus.
            AttractorKind::QuasiPeriodic if self.neutral > 1 && self.neutral == self.exponents.len() => {
                return None;
            }
            _ => {}
        }
        let mut sum = 0.0;
        for (k, &exponent) in self.exponents.iter().enumerate() {
            let exponent = if k < self.neutral { 0.0 } else { exponent };
            if sum + exponent < 0.0 {
                return Some(k as f64 + sum / -exponent);
            }
            sum += exponent;
        }
        Some(self.exponents.len() as f64)
    }
}
