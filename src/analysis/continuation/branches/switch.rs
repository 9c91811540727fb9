//! The first step onto the branch that leaves a flip or a branch point.

use super::detect::Event;
use crate::analysis::continuation::bifurcation::Crossing;
use crate::analysis::cycles::family::{BifurcationKind, Family, Node, moved};

/// A member of the new branch, so near to `event` that nothing has happened to it yet. Of its two
/// sides, one that `is_wanted` is taken.
pub fn offshoot(family: Family, event: &Event, is_wanted: impl Fn(&Node) -> bool) -> Option<Node> {
    let Event { bifurcation, node, direction } = event;
    let laps = if bifurcation.kind == BifurcationKind::Flip { 2 } else { 1 };
    let offspring = Family { period: laps * family.period, ..family };
    let origin = [&node.unknowns[..family.states()].repeat(laps), node.free()].concat();
    let metric = offspring.metric(&origin);
    let mut way = metric.normalised(&offspring.carried(&origin, direction.as_ref()?)?);
    if bifurcation.crossing == Some(Crossing::Transcritical) {
        // In the plane of the eigenvector and this branch, the other is where the quadratic term
        // of the normal form cancels the change of the multiplier.
        let along_q =
            way[..family.dimension()].iter().zip(direction.as_ref()?).map(|(a, b)| a * b).sum::<f64>();
        let rise = bifurcation.speed? * node.tangent[family.states()];
        way = metric.normalised(&moved(&way, -bifurcation.coefficient? * along_q / rise, &node.tangent));
    }
    [4e-3, -4e-3, 1e-3, -1e-3, 2e-4, 4e-5, 1e-5, 1e-6].into_iter().find_map(|length: f64| {
        let guess = moved(&origin, length, &way);
        let first = offspring.correct(guess.clone(), Some(&way))?;
        let close = metric.distance(&guess, &first.unknowns) < 0.3 * length.abs();
        (close
            && is_wanted(&first)
            && first.cycle.distance_from(1.0) < 0.05
            && offspring.is_within_bounds(&first))
        .then_some(first)
    })
}
