//! Whether a threshold's formula gives a bifurcation at the present values of the other parameters.

use super::algebra::Evaluated;
use crate::analysis::algebra::{Criterion, Formula, Point, Standing, Values, is_positive};
use crate::analysis::continuation::BifurcationKind;

/// What becomes of a point at a threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The point exists, and all side conditions hold.
    Bifurcates,
    /// None fails, but one is on its edge.
    Degenerate,
    /// A side condition fails, as at a neutral saddle.
    Unmet,
    /// The point is not real there, or has a negative population.
    Absent,
    /// The formulas take the parameter to be positive, and the threshold is not.
    NotPositive,
}

pub struct AtThreshold {
    pub outcome: Outcome,
    /// With the swept parameter at the threshold, and the point where it then lies.
    pub values: Values,
}

impl Evaluated<'_> {
    /// There is none if the threshold or one of its conditions cannot be evaluated.
    pub fn at_threshold(
        &self,
        point: &Point,
        criterion: &Criterion,
        threshold: &Formula,
    ) -> Option<AtThreshold> {
        let (solved, swept) = (self.solved, self.solved.swept?);
        let threshold = Some(self.values.estimate(threshold)).filter(|t| t.value.is_finite())?;
        let mut shared = self.values.clone();
        shared.set(&solved.model.parameters[swept].name, threshold);
        shared.define(&solved.algebra.named);
        let values = solved.located(point, None, shared);
        let [exists, provided] = [&point.exists, &criterion.provided]
            .map(|all| all.iter().map(|condition| values.standing(condition)).collect::<Vec<_>>());
        let [on_edge, fails] = [Standing::OnEdge, Standing::Fails].map(Some);
        // At a multiplier 1 a point is born or crosses an axis, so the edge of existence is its usual place.
        let may_appear = matches!(criterion.kind, BifurcationKind::Fold | BifurcationKind::BranchPoint);
        let outcome = if threshold.value <= 0.0 && is_positive(&solved.model, swept) {
            Outcome::NotPositive
        } else if exists.contains(&fails) {
            Outcome::Absent
        } else if provided.contains(&fails) {
            Outcome::Unmet
        } else if !solved.is_finite(&values)
            || exists.iter().chain(&provided).any(Option::is_none)
            || values.of(&criterion.vanishes) != 0.0
        {
            return None;
        } else if provided.contains(&on_edge) || (exists.contains(&on_edge) && !may_appear) {
            Outcome::Degenerate
        } else {
            Outcome::Bifurcates
        };
        Some(AtThreshold { outcome, values })
    }
}
