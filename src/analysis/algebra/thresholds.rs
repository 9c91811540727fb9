//! Where a point bifurcates, solved for the swept parameter.

use super::exact::{Quotient, Symbol, budget};
use super::point::Working;
use super::solve::{Solution, solve};
use super::stability::{Block, Edge};
use super::trials::{DRAWS, NEEDED, Trial};
use super::writer::size;
use super::{Condition, Criterion, Formula, TASK, note};
use crate::analysis::continuation::BifurcationKind;
use crate::expr::{Term, Unary};

/// At a fold rounding may leave the point unreal, so values this share to either side are tried too.
const NUDGE: f64 = 1e-13;
/// A multiplier moves with the square root of such a nudge, so it must come only this close.
const ON_THE_CIRCLE: f64 = 1e-4;
/// A threshold that few values reach gets this many draws, so that luck does not decide whether it is given.
const MOST_DRAWS: usize = 4 * DRAWS;
/// A threshold of more symbols than this, multiplied out, would fill half a page.
const LONGEST_THRESHOLD: usize = 300;

impl Working<'_> {
    /// Adds the criteria of one edge, unless the point can never reach it.
    pub fn add_criteria(&mut self, block: &Block, edge: Edge) {
        let margin = Quotient::sum(edge.parts(&block.sums));
        let exact = self.spelt_out(&margin);
        // Where a coordinate is infinite there is no point to bifurcate.
        let is_pole = |factor| {
            self.place.solution.values.iter().any(|(_, x)| x.factors.get(factor).is_some_and(|&k| k < 0))
        };
        let is_signed = |q| self.desk.symbols.sign(q, &[]).is_some();
        let never_while_present =
            edge != Edge::One && self.desk.symbols.sign(&margin, &self.place.present).is_some();
        if is_signed(&margin) || is_signed(&exact) || never_while_present || exact.zeros().all(is_pole) {
            return;
        }
        let kind = self.kind(block, edge, None);
        let Some(vanishes) = self.margin(block, edge) else {
            return note(
                &mut self.point.gaps,
                format!("the {} condition could not be confirmed", kind.key()),
            );
        };
        let general =
            Criterion { kind, vanishes, thresholds: Vec::new(), provided: self.side_conditions(block, edge) };
        let mut criteria: Vec<Criterion> = Vec::new();
        for criterion in self.solved(&general, &exact, block, edge) {
            let is_alike = |known: &&mut Criterion| {
                let both_general =
                    [&known.provided, &criterion.provided].iter().all(|p| p.len() == general.provided.len());
                known.kind == criterion.kind && both_general
            };
            match criteria.iter_mut().find(is_alike) {
                Some(known) => known.thresholds.extend(criterion.thresholds),
                None => criteria.push(criterion),
            }
        }
        self.point.criteria.extend(if criteria.is_empty() { vec![general] } else { criteria });
    }

    /// One criterion for each root of `exact` in the swept parameter.
    fn solved(&mut self, general: &Criterion, exact: &Quotient, block: &Block, edge: Edge) -> Vec<Criterion> {
        let (desk, mut criteria) = (self.desk, Vec::new());
        let Some(swept) = desk.swept else { return criteria };
        let (symbol, parameter) = (desk.equations.parameters[swept], &desk.equations.model.parameters[swept]);
        let unsolved = format!(
            "the {} condition could not be solved in full for {}",
            general.kind.key(),
            parameter.symbol
        );
        // A reduced equation ties the coordinates to the parameter, and the point's own gap says so.
        if !self.place.is_closed() {
            return criteria;
        }
        let Some(roots) =
            budget::within(TASK / 4, || solve(desk.symbols, vec![exact.clone()], &[symbol], &[]))
        else {
            note(&mut self.point.gaps, unsolved);
            return criteria;
        };
        for root in roots {
            let Some((_, value)) = root.values.first() else {
                note(&mut self.point.gaps, unsolved.clone());
                continue;
            };
            if self.is_out_of_reach(symbol, value, &root) {
                continue;
            }
            if size(desk.symbols, value) > LONGEST_THRESHOLD {
                let gap = format!(
                    "a root of the {} condition in {} is too long to be of use",
                    general.kind.key(),
                    parameter.symbol
                );
                note(&mut self.point.gaps, gap);
                continue;
            }
            let mut criterion = Criterion {
                kind: self.kind(block, edge, Some(&root)),
                thresholds: vec![desk.threshold_writer.formula(value)],
                ..general.clone()
            };
            let further =
                root.provided.iter().map(|q| desk.symbols.essence(q)).filter(|q| !q.factors.is_empty());
            criterion.provided.extend(further.map(|q| Condition {
                meaning: "needed for a root of this point".into(),
                formula: desk.writer.sign_of(&q),
            }));
            if self.is_borne_out(&criterion, swept, block, edge) {
                criteria.push(criterion);
            } else {
                let (kind, name) = (criterion.kind.key(), &parameter.symbol);
                let gap = format!(
                    "a root of the {kind} condition in {name} is left out, since no trial confirmed it"
                );
                note(&mut self.point.gaps, gap);
            }
        }
        criteria
    }

    /// Whether the parameter cannot have this value, or the point is then undefined or always negative.
    fn is_out_of_reach(&self, parameter: Symbol, value: &Quotient, root: &Solution) -> bool {
        let symbols = self.desk.symbols;
        let is_negative = |q: &Quotient| symbols.essence(q).top < 0 && symbols.essence(q).factors.is_empty();
        let is_positive = symbols.sign(&Quotient::symbol(parameter), &[]).is_some();
        let is_lost = |(x, coordinate): &(Symbol, Quotient)| {
            let there = symbols.substitute(coordinate, &root.values);
            there.is_undefined() || (self.place.present.contains(x) && is_negative(&there))
        };
        (is_positive && (value.is_zero() || is_negative(value)))
            || root.provided.iter().any(is_negative)
            || budget::within(TASK / 10, || self.place.solution.values.iter().any(is_lost)) == Some(true)
    }

    /// A point that is one branch of a square root folds where the root vanishes. Any other closed form
    /// goes on through a multiplier of 1, so there it meets another branch.
    fn kind(&self, block: &Block, edge: Edge, root: Option<&Solution>) -> BifurcationKind {
        let (symbols, solution) = (self.desk.symbols, &self.place.solution);
        let folds = || {
            let inside = solution.values.iter().flat_map(|(_, value)| symbols.all_in(value));
            let mut radicands = inside.filter_map(|symbol| symbols.argument(Unary::Sqrt, symbol));
            radicands.any(|u| match root {
                Some(root) => symbols.substitute(&u, &root.values).is_zero(),
                None => symbols.sign(&u, &[]).is_none(),
            })
        };
        let free = self.desk.equations.model.free_coordinates();
        let is_absent = |&i: &usize| self.place.absent.contains(&self.desk.equations.coordinates[free[i]]);
        match edge {
            Edge::MinusOne => BifurcationKind::Flip,
            Edge::Pair => BifurcationKind::NeimarkSacker,
            Edge::One if !block.indices.iter().all(is_absent) && (!self.place.is_closed() || folds()) => {
                BifurcationKind::Fold
            }
            Edge::One => BifurcationKind::BranchPoint,
        }
    }

    /// On the edge, the block's other multipliers follow from its trace and determinant.
    fn side_conditions(&self, block: &Block, edge: Edge) -> Vec<Condition> {
        let (writer, whole) = (&self.desk.writer, Quotient::whole);
        let not_zero = |parts: &[Quotient]| Condition {
            meaning: "needed for no other |λ| = 1".into(),
            formula: Formula([writer.sum(parts).0, vec![Term::call("abs")]].concat()),
        };
        let complex = |sum: Quotient| Condition {
            meaning: "needed for a complex pair".into(),
            formula: writer.sum(&[whole(4), -sum.power(2)]),
        };
        match (edge, &block.names[..]) {
            (Edge::Pair, [t, _]) => vec![complex(t.clone())],
            (Edge::Pair, [t, _, d]) => vec![complex(t.clone() - d), not_zero(&[whole(1), -d.power(2)])],
            (_, [_, d]) => vec![not_zero(&[whole(1), -d.power(2)])],
            (_, [t, _, d]) => {
                let critical = whole(if edge == Edge::One { 1 } else { -1 });
                let others = [t.clone() - &critical, critical * d];
                let margins = Edge::of(2).iter().map(|edge| Quotient::sum(edge.parts(&others)));
                vec![not_zero(&[margins.fold(whole(1), |product, margin| product * &margin)])]
            }
            _ => Vec::new(),
        }
    }

    /// Whether the engine has the critical multipliers at the threshold, whenever the side conditions hold.
    fn is_borne_out(&self, criterion: &Criterion, swept: usize, block: &Block, edge: Edge) -> bool {
        let (trials, model) = (&self.desk.trials, self.desk.equations.model);
        let is_critical = |trial: Trial| {
            let spectrum = trial.spectrum(&block.indices);
            let distance =
                |target: f64| spectrum.0.iter().map(|l| (l - target).norm()).fold(f64::INFINITY, f64::min);
            match edge {
                Edge::One => distance(1.0) < ON_THE_CIRCLE,
                Edge::MinusOne => distance(-1.0) < ON_THE_CIRCLE,
                Edge::Pair => {
                    spectrum.0.iter().any(|l| l.im != 0.0 && (l.norm() - 1.0).abs() < ON_THE_CIRCLE)
                }
            }
        };
        let verdict = |draw: usize| {
            let values = trials.parameters(draw);
            let threshold = trials.with_shared(values.clone(), &criterion.thresholds[0]);
            let is_allowed =
                threshold > 0.0 || (threshold.is_finite() && !super::equations::is_positive(model, swept));
            let trial = |nudge: f64| {
                let mut values = values.clone();
                values.insert(model.parameters[swept].name.clone(), threshold * (1.0 + nudge));
                trials.run(&self.point, values, draw).filter(|trial| trial.is_fixed)
            };
            let trial = [NUDGE, -NUDGE].into_iter().filter(|_| is_allowed).find_map(trial)?;
            let is_clear = |condition: &Condition| trial.value(&condition.formula) > ON_THE_CIRCLE;
            let applies = criterion.provided.iter().all(is_clear) && self.is_within_piece(&trial);
            applies.then(|| is_critical(trial))
        };
        let mut verdicts: Vec<bool> = (0..DRAWS).filter_map(verdict).take(2 * NEEDED).collect();
        if (1..NEEDED).contains(&verdicts.len()) {
            verdicts.extend((DRAWS..MOST_DRAWS).filter_map(verdict).take(NEEDED - verdicts.len()));
        }
        verdicts.len() >= NEEDED && !verdicts.contains(&false)
    }

    fn is_within_piece(&self, trial: &Trial) -> bool {
        let named = |name: &str| trial.values.get(name).copied().unwrap_or(f64::NAN);
        self.place.borders.iter().all(|border| self.desk.symbols.value(border, &named) > 0.0)
    }
}
