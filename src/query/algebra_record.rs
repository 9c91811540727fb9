//! The algebra as text, for JSON and the library.

use serde::Serialize;

use super::algebra::{Evaluated, EvaluatedPoint};
use crate::analysis::algebra::{Condition, Formula, Named};

/// Fixed points, stability conditions and thresholds as formulas in ASCII. They hold for positive
/// parameters in general.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AlgebraRecord {
    /// The names of the variables. Within a point, each means that point's coordinate.
    pub variables: Vec<String>,
    /// The parameter of which the thresholds are values.
    pub parameter: Option<String>,
    /// The conserved totals. Formulas use each name as a further parameter, and Jacobians are those on
    /// its level.
    pub totals: Vec<LevelRecord>,
    /// The names that all points share, in the parameters and the totals alone.
    #[serde(rename = "where")]
    pub definitions: Vec<DefinitionRecord>,
    /// The fixed points, whether or not they exist at the present values.
    pub points: Vec<FormulasRecord>,
    /// What could not be done.
    pub gaps: Vec<String>,
}

/// A name, and the formula that it stands for. That may use the names before it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DefinitionRecord {
    /// The name.
    pub name: String,
    /// What it stands for.
    pub formula: String,
}

/// A sum of the variables that no step changes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LevelRecord {
    /// Its name in the formulas.
    pub name: String,
    /// The sum.
    pub formula: String,
    /// Its value at the start.
    pub value: f64,
}

/// One fixed point in formulas.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FormulasRecord {
    /// Its name in the table of fixed points.
    pub name: String,
    /// Each coordinate, if it has a closed form. One may use the others.
    pub state: Vec<Option<String>>,
    /// For the coordinates without one, the formulas that vanish at the point.
    pub implicit: Vec<String>,
    /// The names of this point alone, such as its trace.
    #[serde(rename = "where")]
    pub definitions: Vec<DefinitionRecord>,
    /// Row after row.
    pub jacobian: Vec<Vec<String>>,
    /// There are none unless the Jacobian is triangular.
    pub multipliers: Vec<String>,
    /// All positive: the point is real, and no population is negative.
    pub exists: Vec<String>,
    /// All positive: it is a sink. There are none if that could not be worked out.
    pub stable: Vec<String>,
    /// The values of the parameter at which it bifurcates.
    pub thresholds: Vec<ThresholdRecord>,
    /// The formula that vanishes at each kind of bifurcation, solved or not.
    pub criteria: Vec<ThresholdRecord>,
    /// The conditions under which each controller holds it.
    pub control: Vec<GainConditionsRecord>,
    /// What could not be done for it.
    pub gaps: Vec<String>,
}

/// A formula that locates a bifurcation.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ThresholdRecord {
    /// `fold`, `branch-point`, `flip` or `neimark-sacker`.
    pub kind: &'static str,
    /// The value of the parameter, or for a criterion what vanishes.
    pub formula: String,
    /// What must be positive there as well.
    pub provided: Vec<String>,
}

/// The gains with which a controller holds a point.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GainConditionsRecord {
    /// The controller, in words.
    pub title: String,
    /// The names of its gains.
    pub gains: Vec<String>,
    /// All positive: the point is held.
    pub stable: Vec<String>,
}

impl Evaluated<'_> {
    pub fn record(&self) -> AlgebraRecord {
        let model = &self.solved.model;
        let level = |Named { name, formula }: &Named| LevelRecord {
            name: name.clone(),
            formula: formula.plain(),
            value: self.values.named(name),
        };
        AlgebraRecord {
            variables: model.variables.iter().map(|variable| variable.name.clone()).collect(),
            parameter: self.solved.swept.map(|index| model.parameters[index].name.clone()),
            totals: self.solved.algebra.totals.iter().map(level).collect(),
            definitions: definitions(&self.solved.algebra.named),
            points: self.points.iter().map(FormulasRecord::new).collect(),
            gaps: self.gaps.clone(),
        }
    }
}

impl FormulasRecord {
    fn new(EvaluatedPoint { point, name, .. }: &EvaluatedPoint) -> Self {
        let (mut thresholds, mut criteria) = (Vec::new(), Vec::new());
        for criterion in &point.criteria {
            let record = |formula: &Formula| ThresholdRecord {
                kind: criterion.kind.key(),
                formula: formula.plain(),
                provided: conditions(&criterion.provided),
            };
            thresholds.extend(criterion.thresholds.iter().map(record));
            criteria.push(record(&criterion.vanishes));
        }
        let control = point.designs.iter().map(|design| GainConditionsRecord {
            title: design.title.clone(),
            gains: design.gains.clone(),
            stable: conditions(&design.conditions),
        });
        Self {
            name: name.clone(),
            state: point.state.iter().map(|formula| formula.as_ref().map(Formula::plain)).collect(),
            implicit: texts(&point.implicit),
            definitions: definitions(&point.named),
            jacobian: point.jacobian.iter().map(|row| texts(row)).collect(),
            multipliers: texts(&point.multipliers),
            exists: conditions(&point.exists),
            stable: conditions(&point.stable),
            thresholds,
            criteria,
            control: control.collect(),
            gaps: point.gaps.clone(),
        }
    }
}

fn texts(formulas: &[Formula]) -> Vec<String> {
    formulas.iter().map(Formula::plain).collect()
}

fn conditions(all: &[Condition]) -> Vec<String> {
    all.iter().map(|condition| condition.formula.plain()).collect()
}

fn definitions(all: &[Named]) -> Vec<DefinitionRecord> {
    all.iter()
        .map(|named| DefinitionRecord { name: named.name.clone(), formula: named.formula.plain() })
        .collect()
}
