//! The fixed points and their stability as formulas, and what those are worth at the present values.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Found, Pass, Query};
use crate::analysis::algebra::{Algebra, Formula, Point, Standing, Values, work_out};
use crate::analysis::cancel::Cancel;
use crate::analysis::cycles::{NamedCycle, name_of_fixed_point};
use crate::analysis::rounding::Estimate;
use crate::analysis::summary::is_biological;
use crate::error::Result;
use crate::model::Model;
use crate::study::Study;

/// A formula is that of a point of the numerical search if they agree to this share of each scale.
/// Where two points meet, the search has only half its digits.
const SAME_POINT: f64 = 1e-6;

/// It has no values, so it is answered once for each model and swept parameter.
#[derive(PartialEq)]
pub struct AlgebraQuery {
    model: Arc<Model>,
    swept: Option<usize>,
}

pub struct Solved {
    pub model: Arc<Model>,
    /// The parameter of the thresholds.
    pub swept: Option<usize>,
    pub algebra: Algebra,
}

/// The algebra at one set of values.
pub struct Evaluated<'a> {
    pub solved: &'a Solved,
    /// The parameters, the levels of conserved totals and the shared names.
    pub values: Values,
    /// The model has noise at these values, and the formulas are those of its mean.
    pub is_mean: bool,
    pub points: Vec<EvaluatedPoint<'a>>,
    /// What could not be done, in sentences without their full stops.
    pub gaps: Vec<String>,
}

pub struct EvaluatedPoint<'a> {
    pub point: &'a Point,
    /// As in the table of fixed points, if it is there.
    pub name: String,
    /// Also its coordinates and its own names. What is not real here is NaN.
    pub values: Values,
}

impl AlgebraQuery {
    /// Of the model without its controller.
    pub fn of(study: &Study) -> Self {
        let swept =
            study.swept().map(|(index, _)| index).filter(|&index| index < study.model().parameters.len());
        Self { model: study.model.compiled.clone(), swept }
    }
}

impl Query for AlgebraQuery {
    type Answer = Solved;
    const QUICK: bool = false;
    const SHARED: bool = true;

    fn follows(&self, older: &Self) -> bool {
        self.model == older.model
    }

    fn run(&self, _: Pass, _: Option<&Solved>, cancel: &Cancel) -> Result<Solved> {
        let algebra = work_out(&self.model, self.swept, cancel)?;
        Ok(Solved { model: self.model.clone(), swept: self.swept, algebra })
    }
}

impl Solved {
    /// At the values of the numerical search, which gives the names and what has no closed form.
    pub fn at(&self, found: &Found) -> Evaluated<'_> {
        let values = self.shared(found);
        let mut unclaimed: Vec<&NamedCycle> = found.cycles.iter().collect();
        unclaimed.sort_by_key(|named| !is_biological(&found.system.model, &named.cycle));
        // Closed forms claim their points first, since a reduced equation may hold at those too.
        let all = &self.algebra.points;
        let mut order: Vec<usize> = (0..all.len()).collect();
        order.sort_by_key(|&k| all[k].state.iter().any(Option::is_none));
        let mut partners = vec![None; all.len()];
        for k in order {
            let position = unclaimed.iter().position(|named| self.describes(&all[k], named, &values, found));
            partners[k] = position.map(|position| unclaimed.remove(position));
        }
        let mut taken: Vec<String> = partners.iter().flatten().map(|named| named.name.clone()).collect();
        let evaluated = |(point, partner): (_, Option<&NamedCycle>)| EvaluatedPoint {
            point,
            name: partner.map_or_else(|| self.fresh_name(point, &mut taken), |named| named.name.clone()),
            values: self.located(point, partner, values.clone()),
        };
        let points = all.iter().zip(partners).map(evaluated).collect();
        let is_left_out = |named: &&NamedCycle| {
            is_biological(&found.system.model, &named.cycle)
                && !all.iter().any(|point| self.describes(point, named, &values, found))
        };
        let left_out: Vec<&str> = found.cycles.iter().filter(is_left_out).map(|named| &*named.name).collect();
        let mut gaps = self.algebra.gaps.clone();
        if !left_out.is_empty() && !all.is_empty() {
            gaps.push(format!(
                "no formula here gives these points of the numerical search: {}",
                left_out.join(", ")
            ));
        }
        let is_mean = !self.model.is_quiet(&found.system.values, &[]);
        Evaluated { solved: self, values, is_mean, points, gaps }
    }

    fn shared(&self, found: &Found) -> Values {
        let mut values = Values::default();
        for (parameter, &value) in self.model.parameters.iter().zip(&found.system.values) {
            values.set(&parameter.name, Estimate::of(value));
        }
        for (total, level) in self.algebra.totals.iter().zip(&found.system.model.map.levels) {
            values.set(&total.name, Estimate::of(level.value()));
        }
        values.define(&self.algebra.named);
        values
    }

    fn with_state(&self, state: &[f64], mut values: Values) -> Values {
        for (variable, &x) in self.model.variables.iter().zip(state) {
            values.set(&variable.name, Estimate::of(x));
        }
        values
    }

    fn describes(&self, point: &Point, named: &NamedCycle, values: &Values, found: &Found) -> bool {
        let (state, values) = (named.cycle.state(), self.with_state(named.cycle.state(), values.clone()));
        point.state.iter().zip(state).enumerate().all(|(i, (formula, &x))| match formula {
            Some(formula) => {
                (values.of(formula) - x).abs() <= SAME_POINT * found.system.model.scale(i).max(x.abs())
            }
            None => x != 0.0 || !self.model.is_population(i),
        })
    }

    /// `values` with the coordinates and the names of `point`. Each round settles at least one more
    /// coordinate.
    pub(super) fn located(&self, point: &Point, partner: Option<&NamedCycle>, values: Values) -> Values {
        let mut values = self.with_state(partner.map_or(&[][..], |named| named.cycle.state()), values);
        for _ in &point.state {
            for (variable, formula) in self.model.variables.iter().zip(&point.state) {
                if let Some(formula) = formula {
                    values.set(&variable.name, values.estimate(formula));
                }
            }
        }
        values.define(&point.named);
        values
    }

    /// Whether each coordinate has a finite value.
    pub(super) fn is_finite(&self, values: &Values) -> bool {
        self.model.variables.iter().all(|variable| values.named(&variable.name).is_finite())
    }

    /// For a point that the numerical search does not have at these values.
    fn fresh_name(&self, point: &Point, taken: &mut Vec<String>) -> String {
        let is_zero = |formula: &Formula| formula.value(&HashMap::new()) == 0.0;
        let present: Vec<bool> =
            point.state.iter().map(|formula| !formula.as_ref().is_some_and(is_zero)).collect();
        let name = name_of_fixed_point(&self.model, &present, taken);
        taken.push(name.clone());
        name
    }
}

impl Evaluated<'_> {
    /// The position of the last point that exists at these values. Interior points come last.
    pub fn foremost(&self) -> Option<usize> {
        let exists = |EvaluatedPoint { point, values, .. }: &EvaluatedPoint| {
            self.solved.is_finite(values)
                && point.exists.iter().all(|condition| values.standing(condition) == Some(Standing::Holds))
        };
        self.points.iter().rposition(exists).or(self.points.len().checked_sub(1))
    }
}
