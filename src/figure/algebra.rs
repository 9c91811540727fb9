//! The algebra as a document: each formula with its present value, and each condition with its verdict.

#[cfg(test)]
mod tests;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::document::{Item, Maths};
use super::tables::capitalised;
use super::{typeset, worked};
use crate::analysis::algebra::{Condition, Criterion, Formula, Named, Point, Standing, Values};
use crate::error::Result;
use crate::expr::{Infix, Style, Term};
use crate::jobs::Source;
use crate::model::Model;
use crate::number::pretty;
use crate::query::{
    AlgebraQuery, AtThreshold, BranchQuery, Evaluated, EvaluatedPoint, Outcome, PointQuery, Solved,
};
use crate::study::Study;

const DIGITS: usize = 5;

pub struct Page {
    /// Each point is a subsection, and so is each worked normal form after them.
    pub items: Vec<Item>,
    /// The position of the point to read first.
    pub foremost: Option<usize>,
    /// It changes with the equations, and not with the values.
    pub identity: u64,
}

/// The document for a study, once both the algebra and the numerical points are there. The worked normal
/// forms join it when the branches come.
pub fn of(study: &Study, source: &mut dyn Source) -> Option<Result<Page>> {
    let (solved, found) = (source.get(AlgebraQuery::of(study)), source.get(PointQuery::of(study, false, 1)));
    let worked = worked_forms(study, source).unwrap_or_default();
    let (solved, found): (Result<Arc<Solved>>, _) = (solved?, found?);
    Some(found.and_then(|found| {
        let (solved, mut hasher) = (solved?, DefaultHasher::new());
        let evaluated = solved.at(&found);
        (&solved.model.definition.equations, evaluated.points.len()).hash(&mut hasher);
        let mut items = items(&evaluated);
        items.extend(worked);
        Ok(Page { items, foremost: evaluated.foremost(), identity: hasher.finish() })
    }))
}

fn worked_forms(study: &Study, source: &mut dyn Source) -> Option<Vec<Item>> {
    let (parameter, ..) = study.sweep().filter(|_| study.model().dimension() == 2 && !study.control.on)?;
    let followed = source.get(BranchQuery::of(study)?)?.ok()?;
    Some(worked::items(study.model(), parameter, &followed))
}

pub fn items(evaluated: &Evaluated) -> Vec<Item> {
    let Solved { model, algebra, .. } = evaluated.solved;
    let letters = worked::Letters::of(model);
    let mut sheet = Sheet { model, evaluated, letters, values: &evaluated.values, items: Vec::new() };
    if evaluated.is_mean {
        let note = "These are the formulas of the mean model, which has each draw at its mean.";
        sheet.items.push(Item::Note(note.into()));
    }
    sheet.gaps(&evaluated.gaps);
    sheet.totals();
    sheet.named("Throughout", &algebra.named);
    for point in &evaluated.points {
        sheet.values = &point.values;
        sheet.point(point);
    }
    sheet.items
}

struct Sheet<'a> {
    model: &'a Model,
    evaluated: &'a Evaluated<'a>,
    letters: worked::Letters,
    values: &'a Values,
    items: Vec<Item>,
}

impl Sheet<'_> {
    fn totals(&mut self) {
        let totals = &self.evaluated.solved.algebra.totals;
        if !totals.is_empty() {
            self.lead("Conserved, at the level that the start gives");
        }
        for Named { name, formula } in totals {
            self.push(typeset::formula(&formula.0).called(name), worth(self.values.named(name)), None);
        }
    }

    /// With a conserved total, the variables that follow from the others have no row.
    fn jacobian_lead(&self) -> String {
        let totals = &self.evaluated.solved.algebra.totals;
        if totals.is_empty() {
            return "Jacobian".into();
        }
        let levels: Vec<String> = totals.iter().map(|total| crate::expr::name::symbol(&total.name)).collect();
        let free = self.model.free_coordinates().into_iter().filter_map(|i| self.model.variables.get(i));
        let free: Vec<&str> = free.map(|variable| &*variable.symbol).collect();
        format!("Jacobian in {}, on the level {}", free.join(", "), levels.join(", "))
    }

    fn point(&mut self, EvaluatedPoint { point, name, .. }: &EvaluatedPoint) {
        self.items.push(Item::Subsection(capitalised(name)));
        for (variable, formula) in self.model.variables.iter().zip(&point.state) {
            let star = format!("{}*", variable.name);
            if let Some(formula) = formula {
                self.equation(&star, formula);
            }
        }
        let open = self.model.variables.iter().zip(&point.state).filter(|(_, formula)| formula.is_none());
        let open: Vec<String> = open
            .map(|(variable, _)| match self.values.named(&variable.name) {
                value if value.is_finite() => {
                    format!("{}* (here {})", variable.symbol, pretty(value, DIGITS))
                }
                _ => format!("{}*", variable.symbol),
            })
            .collect();
        if !open.is_empty() {
            self.lead(&format!(
                "No closed form was found for {}. The reduced equation is",
                open.join(" and ")
            ));
            point.implicit.iter().for_each(|formula| self.vanishing(formula, String::new()));
        }
        self.conditions("It exists if", &point.exists);
        if !point.jacobian.is_empty() {
            self.lead(&self.jacobian_lead());
            let rows = point.jacobian.iter().map(|row| row.iter().map(|entry| self.set(&entry.0)).collect());
            let matrix = typeset::matrix(&rows.collect::<Vec<_>>());
            self.push(matrix.called(&self.letters.jacobian), String::new(), None);
        }
        self.named("With", &point.named);
        if !point.multipliers.is_empty() {
            self.lead("Multipliers");
            let stem = self.letters.multipliers[0].clone();
            for (k, formula) in point.multipliers.iter().enumerate() {
                self.equation(&format!("{stem}{}", k + 1), formula);
            }
        }
        self.conditions("It is a sink if", &point.stable);
        point.criteria.iter().for_each(|criterion| self.criterion(point, criterion));
        for design in &point.designs {
            self.conditions(&format!("{} holds it if", design.title), &design.conditions);
        }
        self.gaps(&point.gaps);
    }

    fn criterion(&mut self, point: &Point, criterion: &Criterion) {
        let Criterion { kind, vanishes, thresholds, provided } = criterion;
        self.lead(&format!("{} where", kind.name()));
        let mut is_judged = false;
        match self.evaluated.solved.swept.filter(|_| !thresholds.is_empty()) {
            Some(swept) => {
                for formula in thresholds {
                    is_judged |= self.threshold(point, criterion, swept, formula);
                }
            }
            None => self.vanishing(vanishes, self.now(vanishes)),
        }
        // These count at the threshold, so their present values would mislead.
        for Condition { formula, .. } in provided.iter().filter(|_| !is_judged) {
            self.push(self.compared(formula, Infix::Greater), "must hold there too".into(), None);
        }
    }

    /// A threshold with what happens there. Returns whether its side conditions were written and judged.
    fn threshold(&mut self, point: &Point, criterion: &Criterion, swept: usize, formula: &Formula) -> bool {
        let parameter = &self.model.parameters[swept];
        let Some(AtThreshold { outcome, values }) = self.evaluated.at_threshold(point, criterion, formula)
        else {
            self.equation(&parameter.name, formula);
            return false;
        };
        let out_of_reach = format!("{} is taken to be positive", parameter.symbol);
        let (link, verdict, holds) = match outcome {
            Outcome::Bifurcates if point.exists.is_empty() && criterion.provided.is_empty() => ("", "", None),
            Outcome::Bifurcates => (", and ", "its conditions hold there", Some(true)),
            Outcome::Degenerate => (", ", "a degenerate case: on the edge of a condition", None),
            Outcome::Unmet => (", but ", "no bifurcation: a condition fails there", Some(false)),
            Outcome::Absent => (", but ", "no bifurcation: the point does not exist there", Some(false)),
            Outcome::NotPositive => (", but ", out_of_reach.as_str(), None),
        };
        let aside = match formula.0[..] {
            [Term::Number(_)] => verdict.into(),
            _ => worth(self.values.of(formula)) + link + verdict,
        };
        self.push(self.set(&formula.0).called(&parameter.name), aside, holds);
        let is_there = !matches!(outcome, Outcome::Absent | Outcome::NotPositive);
        for condition in criterion.provided.iter().filter(|_| is_there) {
            self.condition(condition, &values, "there");
        }
        is_there
    }

    fn named(&mut self, lead: &str, names: &[Named]) {
        if !names.is_empty() {
            self.lead(lead);
            for named in names {
                self.equation(&named.name, &named.formula);
            }
        }
    }

    fn conditions(&mut self, lead: &str, conditions: &[Condition]) {
        if !conditions.is_empty() {
            self.lead(lead);
        }
        for condition in conditions {
            self.condition(condition, self.values, "now");
        }
    }

    /// `when` is the word for these `values`.
    fn condition(&mut self, condition: &Condition, values: &Values, when: &str) {
        let Condition { meaning, formula } = condition;
        let is_named = *meaning != Style::Unicode.written(&formula.0);
        let (verdict, holds) = match values.standing(condition) {
            Some(Standing::Holds) => (Some("holds"), Some(true)),
            Some(Standing::OnEdge) => (Some("on the edge"), None),
            Some(Standing::Fails) => (Some("fails"), Some(false)),
            None => (None, None),
        };
        let value = pretty(values.of(formula), DIGITS);
        let aside = match (is_named, verdict) {
            (true, Some(verdict)) => format!("{meaning}: {verdict}, {when} {value}"),
            (false, Some(verdict)) => format!("{verdict}: {when} {value}"),
            (true, None) => meaning.clone(),
            (false, None) => String::new(),
        };
        self.push(self.compared(formula, Infix::Greater), aside, holds);
    }

    fn equation(&mut self, name: &str, formula: &Formula) {
        let is_number = matches!(formula.0[..], [Term::Number(_)]);
        let aside = if is_number { String::new() } else { worth(self.values.of(formula)) };
        self.push(self.set(&formula.0).called(name), aside, None);
    }

    fn vanishing(&mut self, formula: &Formula, aside: String) {
        self.push(self.compared(formula, Infix::Equal), aside, None);
    }

    fn now(&self, formula: &Formula) -> String {
        let value = self.values.of(formula);
        if value.is_nan() { String::new() } else { format!("now {}", pretty(value, DIGITS)) }
    }

    fn compared(&self, formula: &Formula, relation: Infix) -> typeset::Formula {
        self.set(&[&formula.0[..], &[Term::Number(0.0), Term::Infix(relation)]].concat())
    }

    /// A variable gets a star, since it stands for the point's coordinate.
    fn set(&self, terms: &[Term]) -> typeset::Formula {
        let starred = terms.iter().map(|term| match term {
            Term::Name(name, _) if self.model.variables.iter().any(|variable| variable.name == *name) => {
                Term::name(&format!("{name}*"))
            }
            term => term.clone(),
        });
        typeset::formula(&starred.collect::<Vec<_>>())
    }

    fn push(&mut self, formula: typeset::Formula, aside: String, holds: Option<bool>) {
        self.items.push(Item::Maths(Maths { formula, aside, holds }));
    }

    fn lead(&mut self, text: &str) {
        self.items.push(Item::Lead(text.into()));
    }

    fn gaps(&mut self, gaps: &[String]) {
        self.items.extend(gaps.iter().map(|gap| Item::Note(capitalised(gap) + ".")));
    }
}

fn worth(value: f64) -> String {
    match value {
        _ if value.is_nan() => "no real value here".into(),
        _ if value.is_infinite() => "no finite value here".into(),
        _ => format!("= {}", pretty(value, DIGITS)),
    }
}
