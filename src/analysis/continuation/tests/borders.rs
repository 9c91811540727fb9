//! Border collisions, centres and poles.

use super::BifurcationKind::{BorderCollision, BranchPoint as CROSSING, Flip, NeimarkSacker};
use super::*;

fn population(equations: &str) -> System {
    system(equations, "a = 1.5", &[("x", 0.0, 3.0)])
}

#[track_caller]
fn assert_says(point: &Bifurcation, words: &str) {
    assert!(point.meaning.contains(words), "{}", point.meaning);
}

#[test]
fn a_threshold_harvest_stabilises_the_equilibrium_below_it() {
    let found = sweep(&population("x' = min(x*exp(3*(1 - x)), a)"), "a", [0.1, 3.0], 1, 0);
    assert_bifurcations(&found, &[(BorderCollision, 1.0)]);
    assert_close(found.bifurcations[0].cycle.state()[0], 1.0, 1e-13);
    assert_says(&found.bifurcations[0], "persists: stable below that value, unstable above it");
    assert_eq!(found.branches.len(), 2);
}

#[test]
fn skew_tent_maps_persist_or_fold_as_their_slopes_say() {
    let mut rng = fastrand::Rng::with_seed(5);
    for k in 0..12 {
        let [left, right] = [(); 2].map(|()| 6.0 * rng.f64() - 3.0);
        let (mean, half) = (0.5 * (left + right), 0.5 * (right - left));
        let pieces = match k % 3 {
            0 => format!("if(x < 0.3, {left}, {right})*(x - 0.3)"),
            1 => format!("({mean})*(x - 0.3) + ({half})*abs(x - 0.3)"),
            _ => format!("({left})*min(x - 0.3, 0) + ({right})*max(0, x - 0.3)"),
        };
        let found = sweep(&spatial(&format!("x' = a + {pieces}")), "a", [-0.6, 0.7], 1, 0);
        assert_bifurcations(&found, &[(BorderCollision, 0.3)]);
        let folds = (1.0 - left) * (1.0 - right) < 0.0;
        let way = if left < 1.0 { "both vanish as a rises" } else { "both vanish as a falls" };
        assert_says(&found.bifurcations[0], if folds { way } else { "persists" });
        assert_eq!(found.branches.len(), 1, "slopes {left} and {right}");
    }
}

#[test]
fn a_branch_ends_at_a_jump() {
    // The fixed points are 2a below 1, and 2a − 0.5 from 1 on.
    for step in ["heav(x - 1)", "(1 + sign(x - 1))/2", "min(floor(x), 1)"] {
        let found = sweep(&population(&format!("x' = a + x/2 - {step}/4")), "a", [0.1, 1.1], 1, 0);
        assert_bifurcations(&found, &[(BorderCollision, 0.5), (BorderCollision, 0.75)]);
        assert_says(&found.bifurcations[0], "ends at a jump of the map as a rises past 0.5");
        assert_says(&found.bifurcations[1], "ends at a jump of the map as a falls past 0.75");
    }
}

#[test]
fn the_fixed_point_of_the_tent_map_ends_at_a_segment_of_fixed_points() {
    let found = sweep(&population("x' = a*min(x, 1 - x)"), "a", [0.5, 2.0], 1, 0);
    let collision = found.bifurcations.iter().find(|point| point.kind == BorderCollision).unwrap();
    assert_close(collision.cycle.state()[0], 0.5, 1e-12);
    assert_says(collision, "reaches a threshold as a falls past 1, and no isolated fixed point");
}

#[test]
fn a_cycle_collides_too() {
    // The 2-cycle through the cap becomes that of the logistic map when the cap reaches its upper point.
    let r: f64 = 3.2;
    let upper = (r + 1.0 + ((r - 3.0) * (r + 1.0)).sqrt()) / (2.0 * r);
    let found = sweep(&population("x' = min(3.2*x*(1 - x), a)"), "a", [0.5, 0.9], 2, 0);
    assert_bifurcations(&found, &[(BorderCollision, 1.0 - 1.0 / r), (BorderCollision, upper)]);
    assert_eq!(found.bifurcations[1].cycle.period(), 2);
}

#[test]
fn a_seasonal_cycle_collides_in_its_own_season() {
    // Without the cap the cycle is 8/3, 4/3.
    let mut system = population("x' = min(x/2 + 1 - cos(pi*n), a)");
    system.model = system.model.prepared(&system.values, &[1.0], &[0]);
    assert_bifurcations(&sweep(&system, "a", [0.5, 4.0], 1, 0), &[(BorderCollision, 8.0 / 3.0)]);
}

#[test]
fn clamps_and_unused_formulas_are_no_collisions() {
    for next in ["max(0, a*x*(1 - x))", "max(a*x*(1 - x), 0)", "min(a*x*(1 - x), 5 + abs(x - 0.5))"] {
        let found = sweep(&population(&format!("x' = {next}")), "a", [0.5, 3.3], 1, 0);
        assert_bifurcations(&found, &[(CROSSING, 1.0), (Flip, 3.0)]);
    }
}

#[test]
fn a_curve_of_branch_points_is_followed_along_a_clamp() {
    // The parasitoid invades the host's equilibrium, x = 1, at c = 1.
    for attack in ["(1 - exp(-y))", "y/(1 + y)"] {
        let equations = format!("x' = x*exp(r*(1 - x) - y)\ny' = max(0, c*x*{attack})");
        let system = system(&equations, "c = 2, r = 1.5", &[("x", 0.0, 3.0), ("y", 0.0, 3.0)]);
        let found = plane(&system, ["c", "r"], [[0.5, 2.0], [0.5, 1.0]], 1);
        let curves: Vec<_> = found.curves.iter().filter(|curve| curve.kind == CROSSING).collect();
        assert!(curves.len() == 1 && !found.unfinished, "{attack}");
        for point in &curves[0].points {
            assert_close(point.values[0], 1.0, 1e-9);
        }
    }
}

#[test]
fn a_pair_that_jumps_out_of_the_circle_is_no_neimark_sacker_point() {
    let system = spatial("x' = a + x/2 + y\ny' = -if(x < 0, 0.5, 1.5)*x");
    let found = sweep(&system, "a", [-0.6, 0.7], 1, 0);
    assert_bifurcations(&found, &[(BorderCollision, 0.0)]);
    assert_says(&found.bifurcations[0], "stable focus below that value, unstable focus above it");
}

#[test]
fn a_map_that_preserves_area_has_no_neimark_sacker_point() {
    let standard = "x' = mod(x + a*sin(y), 2*pi)\ny' = mod(y + x + a*sin(y), 2*pi)";
    let standard = system(standard, "a = 1", &[("x", 0.0, 6.3), ("y", 0.0, 6.3)]);
    for (system, range) in [(standard, [6.0, 6.5]), (spatial("x' = y\ny' = a - x - y^2"), [-2.0, 4.0])] {
        let found = sweep(&system, "a", range, 1, 0);
        assert!(
            found.bifurcations.iter().all(|point| point.kind != NeimarkSacker),
            "{:?}",
            found.bifurcations
        );
    }
}

#[test]
fn a_pole_is_no_branch_point() {
    let equations = "x' = x*(1 + 4.44*x/(x + 0.117))/(1 + 4.44*x)*exp(-(2.7*x/(1 + (x/1.1)^2)*y + 0.307))\n\
                     y' = y*exp(c*2.7*x/(1 + (x/1.1)^2)*x - 0.32)";
    let found =
        sweep(&system(equations, "c = 1", &[("x", 0.0, 2.0), ("y", 0.0, 2.0)]), "c", [0.05, 2.9], 1, 0);
    let is_at_pole = |point: &Bifurcation| (1.0 + 4.44 * point.cycle.state()[0]).abs() < 1e-4;
    assert!(!found.bifurcations.is_empty() && !found.bifurcations.iter().any(is_at_pole));
}

#[test]
fn an_equilibrium_on_a_threshold_has_no_multiplier_and_no_flip() {
    // The slopes on its two sides are 1 − a and 0.2 − a. It is stable up to a = 1.677, and not 1.2 or 2.
    let system = population("x' = x*exp(a*(1 - x)) - 0.8*max(0, x - 1)");
    let there = system.with(&[(index(&system, "a"), 1.5)]);
    let cycles = find_cycles(&there, 1, &Cancel::default()).unwrap().cycles;
    let types: Vec<PointType> = cycles.iter().map(Cycle::point_type).collect();
    assert_eq!(types, [PointType::Source, PointType::NonSmooth]);
    assert_bifurcations(&sweep(&system, "a", [0.5, 2.5], 1, 0), &[]);
}
