//! What the algebra finds. Every formula holds for positive parameters in general.

use std::collections::HashMap;

use crate::analysis::continuation::BifurcationKind;
use crate::expr::{Style, Term};

/// An expression in postfix terms. Within a point, a variable's name means that point's coordinate.
#[derive(Clone, Debug)]
pub struct Formula(pub Vec<Term>);

impl Formula {
    /// In ASCII, with every `*`.
    pub fn plain(&self) -> String {
        Style::Plain.written(&self.0)
    }

    /// Its value, which is NaN where it is not real or a name has no value.
    pub fn value(&self, names: &HashMap<String, f64>) -> f64 {
        crate::expr::evaluate(&self.0, |name| names.get(name).copied())
    }
}

/// A repeated part, or a helper of the model. It may use the names before it.
#[derive(Clone, Debug)]
pub struct Named {
    pub name: String,
    pub formula: Formula,
}

/// A formula that must be positive.
#[derive(Clone, Debug)]
pub struct Condition {
    /// Its name, such as "1 − T + D", or its purpose, such as "needed for x* > 0". It is never a claim,
    /// since it is also shown where the condition fails.
    pub meaning: String,
    pub formula: Formula,
}

/// Where a point undergoes one kind of bifurcation.
#[derive(Clone, Debug)]
pub struct Criterion {
    pub kind: BifurcationKind,
    /// It is zero there. It may use the point's coordinates and names.
    pub vanishes: Formula,
    /// The values of the swept parameter at which it does, in the other parameters and the shared
    /// names alone. There are none if it could not be solved.
    pub thresholds: Vec<Formula>,
    /// What must hold there as well. They may use the point's coordinates and names.
    pub provided: Vec<Condition>,
}

/// The conditions under which a controller holds a point.
#[derive(Clone, Debug)]
pub struct Design {
    /// Such as "Feedback on x".
    pub title: String,
    /// The names of the gains in the conditions, which no other name of the point has.
    pub gains: Vec<String>,
    /// All positive: the point is held.
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Debug, Default)]
pub struct Point {
    /// Each coordinate, if it has a closed form. One may use the other coordinates and the shared names.
    pub state: Vec<Option<Formula>>,
    /// For the coordinates without one, the formulas that vanish at the point.
    pub implicit: Vec<Formula>,
    /// The names that this point's further formulas use, such as its trace.
    pub named: Vec<Named>,
    /// It is empty where the map has no derivative.
    pub jacobian: Vec<Vec<Formula>>,
    /// There are none unless the Jacobian is triangular.
    pub multipliers: Vec<Formula>,
    /// All positive: the point is real, and no population is negative.
    pub exists: Vec<Condition>,
    /// All positive: it is a sink. There are none if that could not be worked out.
    pub stable: Vec<Condition>,
    pub criteria: Vec<Criterion>,
    /// For two variables: feedback on each variable in turn, and then hybrid control.
    pub designs: Vec<Design>,
    /// What could not be done for this point, in sentences without their full stops.
    pub gaps: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Algebra {
    /// The names that all points share, in the parameters alone.
    pub named: Vec<Named>,
    /// The conserved totals, in the variables. Formulas use each name as a further parameter, whose
    /// value is that at the start. Jacobians then have a row for each of the model's free coordinates.
    pub totals: Vec<Named>,
    pub points: Vec<Point>,
    /// What could not be done, in sentences without their full stops.
    pub gaps: Vec<String>,
}
