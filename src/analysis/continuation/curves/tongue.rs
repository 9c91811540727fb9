//! Arnold tongues: the regions in which motion round an invariant curve locks onto p turns in q steps.
//!
//! They begin at the weak resonances of a Neimark–Sacker curve. A map of an angle has them without one.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::atlas::{Atlas, Manner, Traced};
use super::curve::{Curve, Curves, Tongue};
use super::plane::{Plane, values_of};
use super::ring::Resonant;
use super::seed::{Root, Seed};
use super::winding;
use crate::analysis::cycles::family::{BifurcationKind, Node, Setting};

/// Resonances with a smaller q are strong, and have no tongue of the usual shape.
const FIRST_WEAK: usize = 5;
/// No tongue is followed whose cycle lasts more seasons.
const MOST_LAPS: usize = 128;
/// A seed this near to a fold of its period, as a share of the plane, is of the same thin tongue.
const BESIDE: f64 = 2e-4;

/// Adds the tongues with a q up to `highest`. The Neimark–Sacker curves that have been traced are followed on
/// into the `wider` setting, which has the same ranges, to find their tips.
pub fn add_tongues(atlas: &mut Atlas, wider: &Setting, highest: usize) {
    let (plane, wide) = (atlas.plane, Plane { setting: wider, ..atlas.plane });
    let mut parents = Atlas::new(wide);
    for curve in atlas.traced.iter().filter(|curve| curve.kind == BifurcationKind::NeimarkSacker) {
        parents.follow(&Seed::at(curve.kind, curve.nodes[curve.nodes.len() / 2].clone()), Manner::Plain);
    }
    let of_order = |q: usize| {
        let resonant: Vec<Root> =
            parents.traced.iter().flat_map(|curve| resonances(wide, curve, q)).collect();
        [grown(wide, q, &resonant), grown(plane, q, &winding::roots(plane, q))]
    };
    let orders: Vec<[Curves; 2]> = plane
        .cancel
        .in_parallel(|| (2..=highest).collect::<Vec<_>>().into_par_iter().map(of_order).collect());
    for found in orders.into_iter().flatten() {
        atlas.found.tongues.extend(found.tongues);
        atlas.found.unfinished |= found.unfinished;
        atlas.found.omits_negative |= found.omits_negative;
    }
}

/// The tongues of one `q` that cross the ranges, with the caveats of their tracing.
fn grown(plane: Plane, q: usize, roots: &[Root]) -> Curves {
    let mut atlas = Atlas::new(plane);
    for root in roots {
        let first = atlas.traced.len();
        follow(&mut atlas, root, Manner::Edge);
        let copy = |edge: &Traced| Traced { nodes: edge.nodes.clone(), ..*edge };
        let edges: Vec<Curve> =
            atlas.traced[first..].iter().flat_map(|edge| plane.curves(copy(edge), &[])).collect();
        let Some(period) = edges.first().map(|edge| edge.period) else { continue };
        let (tip, tongues) = (root.origin.as_deref().map(values_of), &mut atlas.found.tongues);
        match tongues.iter_mut().find(|known| (known.p, known.tip) == (root.p, tip)) {
            Some(known) => known.edges.extend(edges),
            None => tongues.push(Tongue { p: root.p, q, period, tip, edges }),
        }
    }
    atlas.found.tongues.sort_by_key(|tongue| tongue.p);
    atlas.found
}

/// Adds the edges of the tongues of one period as ordinary curves.
pub fn add_edges_of_period(atlas: &mut Atlas, period: usize) {
    let plane = atlas.plane;
    let parents = atlas.traced.iter().filter(|curve| period.is_multiple_of(curve.period));
    let mut roots: Vec<Root> =
        parents.flat_map(|curve| resonances(plane, curve, period / curve.period)).collect();
    roots.extend(winding::roots(plane, period / plane.setting.system.model.map.season));
    for root in &roots {
        follow(atlas, root, Manner::Thin);
    }
}

fn follow(atlas: &mut Atlas, root: &Root, manner: Manner) {
    let plane = atlas.plane;
    // In a neck no equations tell whether a seed is on a known curve, so its place must.
    let is_known = |seed: &Seed| {
        let family = plane.family(seed.period, Some(seed.kind));
        let mut peers =
            atlas.traced.iter().filter(|other| (other.period, other.kind) == (seed.period, seed.kind));
        family.start_in_neck(&seed.unknowns, &seed.along).is_some()
            && peers.any(|other| passes_beside(plane, &other.nodes, seed.values()))
    };
    let fresh: Vec<&Seed> = root.seeds.iter().filter(|seed| !is_known(seed)).collect();
    for seed in fresh {
        if let Some((edge, origin)) = atlas.follow(seed, manner).zip(root.origin.as_ref()) {
            edge.join(plane, origin);
        }
    }
}

fn passes_beside(plane: Plane, nodes: &[Node], values: [f64; 2]) -> bool {
    nodes.windows(2).any(|pair| {
        let [a, b] = [0, 1].map(|k| values_of(&pair[k].unknowns));
        plane.distance(a, values) + plane.distance(values, b) < plane.distance(a, b) + BESIDE
    })
}

/// The tongues that begin on `curve` with this `q`.
fn resonances(plane: Plane, curve: &Traced, q: usize) -> Vec<Root> {
    let (kind, family) = (curve.kind, plane.family(curve.period, Some(curve.kind)));
    if kind != BifurcationKind::NeimarkSacker || q < FIRST_WEAK || q * family.laps() > MOST_LAPS {
        return Vec::new();
    }
    let is_reduced = |&p: &usize| (2..=p).all(|d| !(p.is_multiple_of(d) && q.is_multiple_of(d)));
    let root = |p: usize, pair: &[Node]| {
        let cosine = (TAU * p as f64 / q as f64).cos();
        let test = |node: &Node| kind.multiplier(&node.cycle).re - cosine;
        let (before, after) = (test(&pair[0]), test(&pair[1]));
        // A resonance that holds all along the curve marks no tip.
        if (before > 0.0) == (after > 0.0) || (before - after).abs() < 1e-12 || plane.cancel.check().is_err()
        {
            return None;
        }
        let tip = Some(family.locate(&pair[0], &pair[1], test)).filter(|tip| test(tip).abs() < 1e-8)?;
        let cycles = Resonant::new(plane, &tip.cycle.points, values_of(&tip.unknowns), p, q)?;
        let mut seeds = Vec::new();
        // A ring that breaks off may hold one edge only.
        for ring in cycles.rings() {
            let found = ring.seeds(BifurcationKind::Fold);
            if found.len() > seeds.len() {
                seeds = found;
            }
            if seeds.len() > 1 {
                break;
            }
        }
        // A symmetric map has each edge twice, for a cycle and for its mirror image.
        seeds.truncate(2);
        Some(Root { p, origin: Some(cycles.origin.clone()), seeds })
    };
    let places =
        (1..=q / 2).filter(is_reduced).flat_map(|p| curve.nodes.windows(2).map(move |pair| (p, pair)));
    places.filter_map(|(p, pair)| root(p, pair)).collect()
}
