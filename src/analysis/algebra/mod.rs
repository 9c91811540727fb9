//! Fixed points, their stability and their thresholds as formulas, from the equations alone.
//!
//! `places` finds the points in exact arithmetic. Each is then worked on in stages, and `trials` holds
//! every formula against the numerical engine. A stage that fails leaves a gap, and nothing else.

mod designs;
mod equations;
mod exact;
mod findings;
mod naming;
mod places;
mod point;
mod solve;
mod stability;
#[cfg(test)]
mod tests;
mod thresholds;
mod trials;
mod values;
mod writer;

pub use equations::is_positive;
pub use findings::{Algebra, Condition, Criterion, Design, Formula, Named, Point};
pub use values::{Standing, Values};

use equations::{Equations, Helper};
use exact::{Quotient, budget};
use naming::Namer;
use point::{Desk, Working};
use stability::{Block, Edge};
use trials::Trials;
use writer::Writer;

use super::cancel::Cancel;
use crate::error::Result;
use crate::model::Model;

/// The operations on terms that finding the points may take, and then those for all the work on them.
const SEARCH: usize = 3_000_000;
const WORK: usize = 12_000_000;
/// Those that one stage may take, and one attempt at a neater form.
const TASK: usize = 1_000_000;
const ATTEMPT: usize = 20_000;
/// The Jury conditions of more coupled variables than this are too long to read.
const LARGEST_BLOCK: usize = 3;

/// The algebra of an unprepared model with each draw at its mean, with thresholds in the parameter `swept`.
pub fn work_out(model: &Model, swept: Option<usize>, cancel: &Cancel) -> Result<Algebra> {
    let refusal = |gap: &str| Ok(Algebra { gaps: vec![gap.into()], ..Algebra::default() });
    if model.map.forced {
        return refusal("the equations change from step to step, so there are no fixed points to solve for");
    }
    budget::grant(SEARCH);
    let (mut namer, mut algebra) = (Namer::of(model), Algebra::default());
    let Some(equations) = Equations::of(model, &mut namer) else {
        return refusal("the equations cannot be put in exact arithmetic");
    };
    if (0..model.dimension()).any(|i| model.angle(i).is_some()) {
        note(&mut algebra.gaps, "points at which an angle advances by whole turns were not sought".into());
    }
    let places = places::places(&equations, &mut algebra.gaps, cancel)?;
    budget::grant(WORK);
    let helpers = budget::within(TASK, || equations.helpers()).unwrap_or_default();
    let plain = Writer::new(&equations, []);
    let named = |name: &String, value| {
        budget::within(ATTEMPT, || Named { name: name.clone(), formula: plain.literal(value) })
    };
    let (helpers, shared): (Vec<&Helper>, Vec<Named>) =
        helpers.iter().filter_map(|helper| Some((helper, named(&helper.name, &helper.value)?))).unzip();
    algebra.totals = equations.totals.iter().filter_map(|total| named(&total.name, &total.sum)).collect();

    let swept = swept.filter(|&index| index < model.parameters.len());
    let is_fixed = |helper: &&Helper| {
        swept.is_none_or(|i| !equations.symbols.depends(&helper.value, &[equations.parameters[i]]))
    };
    let writer = |helpers: Vec<&Helper>| {
        budget::within(TASK, || Writer::new(&equations, helpers))
            .unwrap_or_else(|| Writer::new(&equations, []))
    };
    let desk = Desk {
        equations: &equations,
        symbols: &equations.symbols,
        threshold_writer: writer(helpers.iter().copied().filter(is_fixed).collect()),
        writer: writer(helpers),
        trials: Trials { equations: &equations, shared: &shared },
        namer: namer.clone(),
        swept,
    };
    // All points are located before any is studied, so that a long study cannot cost a later point its place.
    let mut located = Vec::new();
    for place in &places {
        cancel.check()?;
        let whereabouts = places::whereabouts(&equations, &place.absent);
        let reason = match budget::within(TASK, || Working::begin(&desk, place)) {
            Some(Some(working)) => {
                located.push(working);
                continue;
            }
            Some(None) => "the trials did not confirm it",
            None => "it would take too much work",
        };
        note(&mut algebra.gaps, format!("a solution {whereabouts} is left out, since {reason}"));
    }
    for mut working in located {
        study(&mut working, cancel)?;
        algebra.points.push(working.point);
    }
    algebra.named.clone_from(&shared);
    naming::abbreviate(&mut algebra, model, namer);
    Ok(algebra)
}

fn note(gaps: &mut Vec<String>, gap: String) {
    if !gaps.contains(&gap) {
        gaps.push(gap);
    }
}

/// Runs one stage. If that fails, the point is as it was before, but for a gap about `subject`.
fn stage<'a, T>(
    working: &mut Working<'a>,
    subject: &str,
    work: impl FnOnce(&mut Working<'a>) -> Option<T>,
) -> Option<T> {
    let before = working.point.clone();
    let reason = match budget::within(TASK, || work(working)) {
        Some(Some(result)) => return Some(result),
        Some(None) => "could not be confirmed numerically",
        None => "would take too much work",
    };
    working.point = before;
    note(&mut working.point.gaps, format!("{subject} {reason}"));
    None
}

/// The Jacobian of a point, and all that follows from it.
fn study(working: &mut Working, cancel: &Cancel) -> Result<()> {
    if !working.place.is_closed() {
        note(
            &mut working.point.gaps,
            "no closed form was found for the point or its thresholds, and it may stand for several roots"
                .into(),
        );
    }
    if working.place.is_on_border() {
        note(&mut working.point.gaps, "the point lies on a kink or a jump, so no Jacobian is given".into());
        return Ok(());
    }
    cancel.check()?;
    let Some(matrix) = stage(working, "the Jacobian", Working::jacobian) else { return Ok(()) };
    let sets = stability::coupled(&matrix);
    if sets.len() == matrix.len() {
        working.point.multipliers = (0..matrix.len()).map(|i| working.point.jacobian[i][i].clone()).collect();
    }
    if sets.iter().any(|set| set.len() > LARGEST_BLOCK) {
        note(
            &mut working.point.gaps,
            "stability is worked out only where at most three variables affect each other".into(),
        );
        return Ok(());
    }
    let blocks = stage(working, "the conditions for stability", |working| {
        let blocks: Vec<Block> = sets.iter().map(|set| working.block(&matrix, set)).collect::<Option<_>>()?;
        working.point.stable = working.sink_conditions(&blocks)?;
        Some(blocks)
    });
    for block in blocks.iter().flatten() {
        for &edge in Edge::of(block.indices.len()) {
            cancel.check()?;
            stage(working, "a condition for a bifurcation", |working| {
                working.add_criteria(block, edge);
                Some(())
            });
        }
    }
    add_designs(working, &matrix, blocks.as_deref().unwrap_or_default());
    Ok(())
}

fn add_designs(working: &mut Working, matrix: &[Vec<Quotient>], blocks: &[Block]) {
    if matrix.len() == 2 && working.desk.equations.model.dimension() == 2 && working.point.state.len() == 2 {
        stage(working, "the conditions for control", |working| {
            working.point.designs = if let [whole] = blocks {
                working.designs(matrix, whole)?
            } else {
                let whole = working.block(matrix, &[0, 1])?;
                working.designs(matrix, &whole)?
            };
            Some(())
        });
    }
}
