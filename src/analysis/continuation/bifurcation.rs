//! A bifurcation of a fixed point or a cycle: its numbers, and what it means.

use std::f64::consts::TAU;

use nalgebra::Complex;

use super::normal_form::{Coefficient, NormalForm};
use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::BifurcationKind;
use crate::number::pretty;

/// How two branches meet at a branch point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Crossing {
    Transcritical,
    Pitchfork,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criticality {
    Supercritical,
    Subcritical,
    /// The coefficient does not decide: it vanishes, or there is a strong resonance or a further
    /// multiplier on the unit circle.
    Degenerate,
}

impl Criticality {
    pub fn key(self) -> &'static str {
        match self {
            Self::Supercritical => "supercritical",
            Self::Subcritical => "subcritical",
            Self::Degenerate => "degenerate",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Bifurcation {
    pub kind: BifurcationKind,
    /// For a branch point that is not degenerate.
    pub crossing: Option<Crossing>,
    /// The value of the parameter.
    pub value: f64,
    pub cycle: Cycle,
    /// d|μ|/dp of the critical multiplier. It has none where the branch turns back.
    pub speed: Option<f64>,
    /// The argument of the critical multiplier, from 0 to π. A border collision has none, and gives 0.
    pub angle: f64,
    /// A strong resonance, from "1:1" to "1:4".
    pub resonance: Option<&'static str>,
    /// Of the normal form: quadratic at a fold or a transcritical point, else cubic.
    pub coefficient: Option<f64>,
    /// None for an ordinary fold or transcritical point, or a border collision.
    pub criticality: Option<Criticality>,
    /// What happens, in one sentence.
    pub meaning: String,
}

/// How the branch passes through a bifurcation.
#[derive(Clone, Copy)]
pub(super) enum Passage {
    /// Onwards, with this d|μ|/dp.
    Onwards(f64),
    /// It turns back, and lies above the value or below it.
    Turning {
        above: bool,
    },
    Unknown,
}

/// An angle this close to that of a strong resonance counts as one.
const RESONANT: f64 = 1e-4;
/// Multipliers this close are one. Rounding splits a double one by about its square root.
const REPEATED: f64 = 1e-6;
/// A further multiplier whose modulus is this close to 1 is on the unit circle.
const ALSO_CRITICAL: f64 = 1e-9;

impl Bifurcation {
    /// "Transcritical" or "Pitchfork" where that is known, else the name of the kind.
    pub fn name(&self) -> &'static str {
        match self.crossing {
            Some(Crossing::Transcritical) => "Transcritical",
            Some(Crossing::Pitchfork) => "Pitchfork",
            None => self.kind.name(),
        }
    }

    pub(super) fn new(
        kind: BifurcationKind,
        (symbol, value): (&str, f64),
        cycle: &Cycle,
        form: Option<&NormalForm>,
        passage: Passage,
    ) -> Self {
        let critical = kind.multiplier(cycle);
        let others = other_multipliers(cycle, critical);
        let angle = critical.arg().abs();
        let repeated = is_repeated(cycle, critical);
        let resonance = [(0.0, "1:1"), (TAU / 2.0, "1:2"), (TAU / 3.0, "1:3"), (TAU / 4.0, "1:4")]
            .into_iter()
            .find(|(resonant, _)| {
                kind == BifurcationKind::NeimarkSacker && (angle - resonant).abs() < RESONANT
            })
            .map(|(_, name)| name);
        let form = form.filter(|_| !repeated && matches!(resonance, None | Some("1:4")));
        let (coefficient, crossing) = form.map_or((None, None), |form| coefficient(kind, form));
        let ordinary = resonance.is_none() && others.iter().all(|m| (m.norm() - 1.0).abs() > ALSO_CRITICAL);
        let criticality = match coefficient.filter(|c| ordinary && !c.vanishes) {
            None => Some(Criticality::Degenerate),
            Some(_) if kind == BifurcationKind::Fold || crossing == Some(Crossing::Transcritical) => None,
            Some(c) if (c.value > 0.0) == (kind == BifurcationKind::Flip) => Some(Criticality::Supercritical),
            Some(_) => Some(Criticality::Subcritical),
        };
        let mut point = Self {
            kind,
            crossing,
            value,
            cycle: cycle.clone(),
            speed: if let Passage::Onwards(speed) = passage { Some(speed) } else { None },
            angle,
            resonance,
            coefficient: coefficient.map(|c| c.value),
            criticality,
            meaning: String::new(),
        };
        point.meaning = point.explain(symbol, passage, others.iter().all(|m| m.norm() < 1.0));
        point
    }

    fn explain(&self, symbol: &str, passage: Passage, otherwise_stable: bool) -> String {
        let (value, period) = (pretty(self.value, 6), self.cycle.period());
        let subject = if period == 1 { "fixed point".into() } else { format!("{period}-cycle") };
        let passing = |rises| format!("as {symbol} {} past {value}", if rises { "rises" } else { "falls" });
        let at = format!("at {symbol} = {value}");
        // Onwards, this is the way in which the multiplier leaves the unit circle.
        let when = match passage {
            Passage::Onwards(speed) => passing(speed > 0.0),
            Passage::Turning { above } if self.kind == BifurcationKind::Fold => passing(above),
            _ => at.clone(),
        };
        let offspring = match self.kind {
            BifurcationKind::Flip => format!("{}-cycle", 2 * period),
            BifurcationKind::NeimarkSacker if period == 1 => "invariant curve".into(),
            BifurcationKind::NeimarkSacker => format!("cycle of {period} invariant curves"),
            _ => format!("pair of {subject}s"),
        };
        let caution = "another multiplier is outside the unit circle";
        match (self.criticality, otherwise_stable) {
            (Some(Criticality::Degenerate), _) => self.explain_degenerate(&subject, &at),
            (None, true) if self.kind == BifurcationKind::Fold => {
                format!("A stable and an unstable {subject} are born together {when}.")
            }
            (None, false) if self.kind == BifurcationKind::Fold => {
                format!("Two unstable {subject}s are born together {when}.")
            }
            (None, true) => format!("Two {subject}s pass through each other and exchange stability {at}."),
            (None, false) => format!("Two {subject}s pass through each other {at}, and both stay unstable."),
            (Some(Criticality::Supercritical), true) => format!("An attracting {offspring} is born {when}."),
            (Some(Criticality::Supercritical), false) => {
                format!("An unstable {offspring} is born {when}; it cannot attract, since {caution}.")
            }
            (Some(Criticality::Subcritical), true) => format!(
                "An unstable {offspring} shrinks onto the {subject} {when}; the {subject} loses its \
                 stability and leaves no attractor nearby."
            ),
            (Some(Criticality::Subcritical), false) => format!(
                "An unstable {offspring} shrinks onto the {subject} {when}; the {subject} is unstable \
                 on both sides, since {caution}."
            ),
        }
    }

    fn explain_degenerate(&self, subject: &str, at: &str) -> String {
        let event = match self.kind {
            BifurcationKind::Fold | BifurcationKind::BranchPoint => {
                format!("A multiplier of the {subject} reaches 1")
            }
            BifurcationKind::BorderCollision => format!("The {subject} reaches a threshold"),
            BifurcationKind::Flip => format!("A multiplier of the {subject} passes −1"),
            BifurcationKind::NeimarkSacker => {
                format!("Two multipliers of the {subject} cross the unit circle")
            }
        };
        match self.resonance {
            Some(ratio) => format!("{event} {at} in {ratio} resonance, so no invariant curve need be born."),
            None => {
                format!("{event} {at}, but the point is degenerate, and its normal form decides nothing.")
            }
        }
    }
}

fn coefficient(kind: BifurcationKind, form: &NormalForm) -> (Option<Coefficient>, Option<Crossing>) {
    match kind {
        BifurcationKind::BorderCollision => (None, None),
        BifurcationKind::Fold => (form.quadratic(), None),
        BifurcationKind::Flip => (form.cubic(), None),
        BifurcationKind::NeimarkSacker => (form.lyapunov(), None),
        BifurcationKind::BranchPoint => match form.quadratic() {
            Some(quadratic) if quadratic.vanishes => {
                let cubic = form.cubic();
                (cubic, cubic.filter(|c| !c.vanishes).map(|_| Crossing::Pitchfork))
            }
            quadratic => (quadratic, quadratic.map(|_| Crossing::Transcritical)),
        },
    }
}

pub(super) fn is_repeated(cycle: &Cycle, critical: Complex<f64>) -> bool {
    cycle.multipliers.iter().filter(|m| (*m - critical).norm() < REPEATED).count() > 1
}

/// The multipliers but for the one nearest to `critical`, and its conjugate.
pub(super) fn other_multipliers(cycle: &Cycle, critical: Complex<f64>) -> Vec<Complex<f64>> {
    let mut others = cycle.multipliers.clone();
    for target in [critical, critical.conj()].into_iter().take(1 + usize::from(critical.im != 0.0)) {
        others.sort_by(|a, b| (b - target).norm().total_cmp(&(a - target).norm()));
        others.pop();
    }
    others
}
