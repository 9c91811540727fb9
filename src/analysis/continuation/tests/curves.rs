use std::f64::consts::PI;
use std::sync::Arc;

use Codim2Kind::{Chenciner, Cusp, FoldFlip, GeneralisedFlip, Resonance};

use super::*;

const SQUARE: [[f64; 2]; 2] = [[-0.3, 0.4], [-0.35, 0.3]];

/// These points and no others, each to 1e-8.
#[track_caller]
pub fn assert_points(found: &Curves, expected: &[(Codim2Kind, [f64; 2])]) {
    let got: Vec<_> = found.points.iter().map(|point| (point.kind, point.values)).collect();
    let is_found = |(kind, [a, b]): &(Codim2Kind, [f64; 2])| {
        got.iter().any(|(other, [p, q])| other == kind && (a - p).hypot(b - q) < 1e-8)
    };
    assert!(got.len() == expected.len() && expected.iter().all(is_found), "{got:?}, not {expected:?}");
}

/// There are `count` curves of this kind and period, and they satisfy `equation` = 0.
#[track_caller]
fn assert_curves(
    found: &Curves,
    which: (BifurcationKind, usize),
    count: usize,
    equation: impl Fn(f64, f64) -> f64,
) {
    let curves: Vec<&Curve> =
        found.curves.iter().filter(|curve| (curve.kind, curve.period) == which).collect();
    assert_eq!(curves.len(), count);
    for point in curves.iter().flat_map(|curve| &curve.points) {
        assert_close(equation(point.values[0], point.values[1]), 0.0, 1e-8);
    }
}

#[test]
fn a_quadratic_map_has_its_triangle_and_every_resonance() {
    // At a fixed point the trace is −2x and the determinant b, and a = x² + (1 + b)x.
    let system = system("x' = a - x^2 - b*y\ny' = x", "a = 0, b = 0", &[("x", -3.0, 3.0), ("y", -3.0, 3.0)]);
    let found = plane(&system, ["a", "b"], [[-1.5, 3.5], [-1.4, 1.5]], 1);
    assert_curves(&found, (BifurcationKind::Fold, 1), 1, |a, b| a + 0.25 * (1.0 + b).powi(2));
    assert_curves(&found, (BifurcationKind::Flip, 1), 1, |a, b| a - 0.75 * (1.0 + b).powi(2));
    assert_curves(&found, (BifurcationKind::NeimarkSacker, 1), 1, |_, b| b - 1.0);
    let resonances = [(1, -1.0), (2, 3.0), (3, 1.25), (4, 0.0)].map(|(k, a)| (Resonance(k), [a, 1.0]));
    assert_points(&found, &[&resonances[..], &[(FoldFlip, [0.0, -1.0])]].concat());
}

#[test]
fn a_cusp_joins_two_folds() {
    let found = plane(&scalar("x + a + b*x - x^3"), ["a", "b"], SQUARE, 1);
    assert_curves(&found, (BifurcationKind::Fold, 1), 1, |a, b| 27.0 * a * a - 4.0 * b.powi(3));
    assert_points(&found, &[(Cusp, [0.0, 0.0])]);
}

#[test]
fn a_fold_of_doubled_cycles_ends_at_the_generalised_flip() {
    let found = plane(&scalar("-(1 + a)*x + b*x^3 + x^5"), ["a", "b"], [[-0.05, 0.04], [-0.35, 0.3]], 2);
    assert_curves(&found, (BifurcationKind::Flip, 1), 1, |a, _| a);
    assert_curves(&found, (BifurcationKind::Fold, 2), 1, |a, b| a + 0.25 * b * b);
    assert_points(&found, &[(GeneralisedFlip, [0.0, 0.0])]);
}

#[test]
fn a_closed_curve_has_its_chenciner_points_in_three_dimensions() {
    let equations = "s = 1.04 - a^2 - b^2 + (b - 0.62)*(x^2 + y^2) + z\n\
                     x' = s*(0.6*x - 0.8*y)\ny' = s*(0.8*x + 0.6*y)\nz' = z/2 + (x^2 + y^2)/4";
    let found = plane(&spatial(equations), ["a", "b"], SQUARE, 1);
    assert_curves(&found, (BifurcationKind::NeimarkSacker, 1), 1, |a, b| a.hypot(b) - 0.2);
    assert_points(&found, &[(Chenciner, [-0.16, 0.12]), (Chenciner, [0.16, 0.12])]);
}

#[test]
fn branch_points_form_curves_on_the_axes_and_off_them() {
    let found = plane(&scalar("x + (x - b)*(a + b^2 - (x - b))"), ["a", "b"], SQUARE, 1);
    assert_curves(&found, (BifurcationKind::BranchPoint, 1), 1, |a, b| a + b * b);
    assert_points(&found, &[]);
    // The fold touches the transcritical curve, and that is no cusp.
    let found = plane(&scalar("x*(1 + a + b*x - x^2)"), ["a", "b"], SQUARE, 1);
    assert_curves(&found, (BifurcationKind::BranchPoint, 1), 1, |a, _| a);
    assert_curves(&found, (BifurcationKind::Fold, 1), 1, |a, b| a + 0.25 * b * b);
    assert_points(&found, &[]);
}

#[test]
fn one_parameter_twice_is_refused() {
    let error = curves(&henon(), [1, 1], SQUARE.map(Interval::from), PLAIN, &Cancel::default()).unwrap_err();
    assert!(error.to_string().contains("two different parameters"));
}

#[test]
fn a_first_line_that_fills_the_atlas_gives_its_curves_in_order_on_any_number_of_threads() {
    // The branches x = 0 and x = sin(700b + a) cross wherever that angle is a multiple of π.
    let system = scalar("x + x*(sin(700*b + a) - x)/2");
    let [alone, together] = [1, 3].map(|count| {
        let threads = rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
        let cancel = Cancel::default().on(Some(Arc::new(threads)));
        curves(&system, [0, 1], [[0.0, 1.0], [0.01, 1.0]].map(Interval::from), PLAIN, &cancel).unwrap()
    });
    assert!(alone == together && alone.unfinished);
    assert_eq!(alone.curves.len(), 200);
    for (curve, multiple) in alone.curves.iter().zip(3..) {
        for &CurvePoint { values: [a, b], .. } in &curve.points {
            assert_close(700.0 * b + a, f64::from(multiple) * PI, 1e-9);
        }
    }
}

#[test]
fn many_crossings_of_a_few_curves_leave_no_line_out() {
    // The seven lines along b cross 31 curves each. Only those along a meet the flips.
    let system = spatial("x' = x + x*(sin(100*b) - x)/2\ny' = -(a + 0.6)*y");
    let found = plane(&system, ["a", "b"], [[0.0, 1.0], [0.01, 1.0]], 1);
    assert!(!found.unfinished);
    assert_curves(&found, (BifurcationKind::BranchPoint, 1), 31, |_, b| (100.0 * b).sin() / 100.0);
    assert_curves(&found, (BifurcationKind::Flip, 1), 2, |a, _| a - 0.4);
}

#[test]
fn curves_with_a_negative_population_leave_room_for_the_others() {
    // On y = −1, x has over 200 curves of branch points. On y = 0 and y = 1 it has two values, where z flips.
    let model = crate::model::Model::from_toml(
        r#"
        equations = """
        x' = x + x*(y*(y - 1)*sin(700*b + a)/2 - y - 1 - x)/2
        y' = y - y*(y + 1)*(y - 1)/4
        z' = -(a + 0.6)*z
        """
        parameters = { a = 0.5, b = 0.5 }
        [variables]
        x = { role = "signed", range = [-3, 1] }
        y = { role = "population", range = [0, 2] }
        z = { role = "signed", range = [-1, 1] }
        "#,
    );
    let found =
        plane(&System::new(Arc::new(model.unwrap()), vec![0.5; 2]), ["a", "b"], [[0.0, 1.0], [0.01, 1.0]], 1);
    assert_curves(&found, (BifurcationKind::Flip, 1), 4, |a, _| a - 0.4);
    assert_curves(&found, (BifurcationKind::BranchPoint, 1), 200, |a, b| (700.0 * b + a).sin() / 700.0);
    assert!(found.unfinished && found.curves[0].kind == BifurcationKind::Flip);
}
