//! Checks that the structure of the model lets the generic theory apply at a point.

use nalgebra::DMatrix;

use super::centre::Centre;
use super::obstacle::Obstacle;
use super::point::Codim2Kind;
use super::site::Site;
use crate::analysis::continuation::bifurcation::Crossing;
use crate::analysis::continuation::normal_form::NormalForm;
use crate::analysis::cycles::family::{BifurcationKind, Family};
use crate::model::Kinks;

/// The equations of a branch point hold if they are missed by less than this.
pub const ON_BRANCH_POINT: f64 = 1e-6;
/// A smaller share of the frame, or of an eigenvector, is the error of a located point.
const DUST: f64 = 1e-7;
/// An invariant axis holds a multiplier of its own if the Jacobian's entry is this close to it.
const OWN_MULTIPLIER: f64 = 1e-6;
/// The shares of the frame by which a state is moved, to see whether a property holds around it too.
const PROBES: [f64; 3] = [0.0137, -0.0419, 0.1093];
/// A determinant that changes by less than this among the probes is constant.
const SAME_AREA: f64 = 1e-11;

/// The centre of a point at which nothing in the model's structure stands in the way.
pub fn generic_centre(site: &Site) -> Result<Centre, Obstacle> {
    if let Some(crossing) = crossing(site) {
        return Err(Obstacle::BranchPoint(crossing));
    }
    if is_split_by_an_axis(site) {
        return Err(Obstacle::InvariantAxis);
    }
    let centre = Centre::new(site)?;
    if is_on_kink(site, &centre) {
        return Err(Obstacle::Kink);
    }
    if centre.coordinates.len() == site.units.len() && preserves_volume(site) {
        return Err(Obstacle::Conservative);
    }
    Ok(centre)
}

/// How branches cross at the point, if its multiplier 1 belongs to a branch point.
fn crossing(site: &Site) -> Option<Crossing> {
    if !matches!(site.kind, Codim2Kind::Resonance(1) | Codim2Kind::FoldFlip | Codim2Kind::FoldNeimarkSacker) {
        return None;
    }
    let family = Family { setting: site.setting, period: site.cycle.period(), condition: None };
    let unknowns = [site.cycle.points.concat(), site.free.to_vec()].concat();
    let residuals = family.residuals(BifurcationKind::BranchPoint, &unknowns)?;
    residuals.iter().all(|r| r.abs() < ON_BRANCH_POINT * site.pace()).then(|| {
        let form = NormalForm::new(site.setting, site.jet, site.cycle, &site.free, 1.0.into());
        let is_symmetric = form.and_then(|form| form.quadratic()).is_some_and(|quadratic| quadratic.vanishes);
        if is_symmetric { Crossing::Pitchfork } else { Crossing::Transcritical }
    })
}

fn is_split_by_an_axis(site: &Site) -> bool {
    let multiplier = match site.kind {
        Codim2Kind::Resonance(1) => 1.0,
        Codim2Kind::Resonance(2) => -1.0,
        _ => return false,
    };
    let is_own = |i: usize| (site.monodromy[(i, i)] - multiplier).norm() < OWN_MULTIPLIER * site.pace();
    (0..site.units.len()).any(|i| is_own(i) && is_absent(site, i))
}

/// Whether coordinate `i` is zero on the cycle, and stays zero whatever the others are.
fn is_absent(site: &Site, i: usize) -> bool {
    let map = &site.model().map;
    let stays = |share: f64| {
        let mut state = probe(site, share);
        state[i] = 0.0;
        map.function().values(&state, &site.values, map.late(0))[i] == 0.0
    };
    // A probe may leave the region where the map is defined, so one that stays is enough.
    site.cycle.points.iter().all(|point| point[i].abs() < DUST * site.units[i])
        && PROBES.into_iter().any(stays)
}

/// The first point, with each coordinate moved by its own multiple of `share`.
fn probe(site: &Site, share: f64) -> Vec<f64> {
    let moved = |(i, x): (usize, &f64)| x + share * site.units[i] / ((1 + i) as f64).sqrt();
    site.cycle.state().iter().enumerate().map(moved).collect()
}

/// The clamp of an absent population is no kink while the centre manifold stays on its axis.
fn is_on_kink(site: &Site, centre: &Centre) -> bool {
    let Some(kinks) = Kinks::of(site.model()) else { return false };
    let matters =
        |&i: &usize| centre.coordinates.iter().any(|w| w.vector[i].norm() > DUST) || !is_absent(site, i);
    (0..site.units.len()).filter(matters).any(|i| {
        site.cycle.points.iter().enumerate().any(|(k, point)| {
            let [below, above] = [-DUST, DUST].map(|share| {
                let mut state = point.clone();
                state[i] += share * site.units[i];
                state
            });
            let step = site.model().map.late(k);
            kinks.is_outside(&kinks.piece(&below, &site.values, step), &above, &site.values, step)
        })
    })
}

/// The determinant has modulus 1 at the cycle, so it is enough that it is the same around it.
fn preserves_volume(site: &Site) -> bool {
    let (map, n) = (&site.model().map, site.units.len());
    let determinant = |share: f64| {
        let (mut state, mut product) = (probe(site, share), 1.0);
        for k in 0..site.cycle.period() {
            state = map.linearised().values(&state, &site.values, map.late(k));
            product *= DMatrix::from_vec(n, n, state.split_off(n)).determinant();
        }
        product
    };
    let own = determinant(0.0);
    // An orbit from a far probe may escape within one period.
    let around: Vec<f64> = PROBES.into_iter().map(determinant).filter(|d| d.is_finite()).collect();
    !around.is_empty() && around.iter().all(|d| (d - own).abs() < SAME_AREA)
}
