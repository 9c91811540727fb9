//! Normal forms with known coefficients, hidden by changes of coordinates.

use std::fmt::Write;

use Codim2Kind::*;

use super::point::CriticalForm;
use super::site::Site;
use super::*;
use crate::analysis::cancel::Cancel;
use crate::analysis::continuation::normal_form::Jet;
use crate::analysis::continuation::trace::Step;
use crate::analysis::continuation::{Bifurcation, BifurcationKind, CurveScope, Scope, branches, curves};
use crate::analysis::cycles::Cycle;
use crate::analysis::cycles::family::{Family, FreeParameter, Setting};
use crate::analysis::fixtures::{assert_close, scalar, spatial, system};
use crate::analysis::system::System;
use crate::number::Interval;

const RANGE: [f64; 2] = [-0.05, 0.06];

fn setting(system: &System) -> Setting<'_> {
    Setting::new(system, [0, 1].map(|k| FreeParameter::new(system, k, RANGE.into()).unwrap()).to_vec(), &[])
}

/// The normal form of the cycle through the origin, at the system's own two parameters.
fn form_of(system: &System, kind: Codim2Kind, period: usize) -> CriticalForm {
    let cycle =
        Cycle::through(&system.model, &system.values, &vec![0.0; system.dimension()], period).unwrap();
    let free = [system.values[0], system.values[1]];
    CriticalForm::at(&Site::new(kind, &setting(system), &Jet::new(&system.model.map), &cycle, free))
}

/// The map that takes u1, u2, … to `next`, with a further multiplier `across`, in coordinates that are bent
/// but agree with those to first order on the centre, and are measured in a `unit`.
fn disguised(next: &[String], across: f64, unit: f64) -> System {
    let last = next.len();
    let mut text = format!("g = x1*{unit:e}\ns = z - 0.5*g^2 + 0.2*g^3\nu1 = g/(1 - 0.3*g) + 0.4*s\n");
    for j in 2..=last {
        writeln!(text, "u{j} = x{j}*{unit:e}*exp(0.2*g) + 0.3*u{}^2", j - 1).unwrap();
    }
    for (j, formula) in (1..).zip(next) {
        writeln!(text, "v{j} = {formula}").unwrap();
    }
    writeln!(text, "S = {across}*s + u1*u{last} + 0.7*u{last}^2\nT = v1 - 0.4*S\nG = T/(1 + 0.3*T)").unwrap();
    writeln!(text, "x1' = G/{unit:e}").unwrap();
    for j in 2..=last {
        writeln!(text, "x{j}' = (v{j} - 0.3*v{}^2)*exp(-0.2*G)/{unit:e}", j - 1).unwrap();
    }
    let names: Vec<String> = (1..=last).map(|j| format!("x{j}")).collect();
    let centre = names.iter().map(|name| (name.as_str(), -0.5 / unit, 0.5 / unit));
    let variables: Vec<_> = centre.chain([("z", -0.7, 0.7)]).collect();
    system(&(text + "z' = S + 0.5*G^2 - 0.2*G^3"), "a = 0, b = 0", &variables)
}

/// |z|², where √2 z is made of coordinates `j` and `j` + 1.
fn square(j: usize) -> String {
    format!("((u{j}^2 + u{}^2)/2)", j + 1)
}

/// The two equations of z → z (`re` + i `im`) exp(i `angle`).
fn turned(j: usize, angle: &str, re: &str, im: &str) -> Vec<String> {
    let p = format!("(({re})*cos({angle}) - ({im})*sin({angle}))");
    let q = format!("(({re})*sin({angle}) + ({im})*cos({angle}))");
    vec![format!("{p}*u{j} - {q}*u{}", j + 1), format!("{q}*u{j} + {p}*u{}", j + 1)]
}

struct Case {
    next: Vec<String>,
    coefficients: &'static [(&'static str, f64)],
    says: &'static str,
}

fn case(kind: Codim2Kind) -> Case {
    let texts = |texts: &[&str]| texts.iter().map(ToString::to_string).collect::<Vec<_>>();
    let (r1, r2, r3) = (square(1), square(2), square(3));
    let resonant = |angle: &str, terms: [&str; 2]| -> Vec<String> {
        let plain = turned(1, angle, &format!("1 + a - 0.8*{r1}"), &format!("b + 1.3*{r1}"));
        plain.iter().zip(terms).map(|(plain, term)| format!("{plain} + {term}")).collect()
    };
    let (next, coefficients, says): (_, &'static [_], _) = match kind {
        Cusp => (texts(&["a + (1 + b)*u1 - 0.7*u1^3"]), &[("c", -0.7)], "two stable fixed points"),
        GeneralisedFlip => {
            (texts(&["-(1 + a)*u1 + b*u1^3 + 0.6*u1^5"]), &[("c", 0.6)], "a stable 2-cycle coexists")
        }
        Chenciner => (
            turned(1, "1.1", &format!("1 + a + b*{r1} - 0.9*{r1}^2"), &format!("0.4*{r1}")),
            &[("l2", -0.82)],
            "a stable invariant curve coexists",
        ),
        Resonance(1) => (
            texts(&["u1 + u2", "u2 + a + b*u2 + 0.7*u1^2 + 0.9*u1*u2"]),
            &[("a", 0.7), ("b", 0.9)],
            "curve is stable",
        ),
        Resonance(2) => (
            texts(&["-u1 + u2", "a*u1 + (b - 1)*u2 + 0.7*u1^3 - 1.9*u1^2*u2"]),
            &[("c", 0.7), ("d", -1.9)],
            "is stable. Since c > 0",
        ),
        Resonance(3) => (
            resonant("2*pi/3", ["0.6*(u1^2 - u2^2)/sqrt(2)", "(-1.2)*u1*u2/sqrt(2)"]),
            &[("b", 0.6), ("c", -1.16)],
            "saddle 3-cycle",
        ),
        Resonance(_) => (
            resonant("pi/2", ["0.25*(u1^3 - 3*u1*u2^2)", "0.25*(u2^3 - 3*u1^2*u2)"]),
            &[("a", -1.6), ("b", 2.6)],
            "a pair of 4-cycles",
        ),
        FoldFlip => (
            texts(&["a + (1 + b)*u1 + 0.7*u1^2 + 0.4*u2^2 - 0.9*u1^3 + 1.3*u1*u2^2", "-u2 + u1*u2"]),
            &[("a", 0.7), ("b", 0.4), ("c", -0.9), ("d", 1.3)],
            "invariant curves born on it is stable",
        ),
        FoldNeimarkSacker => (
            [
                vec![format!("a + u1 + u1^2 - {r2} + 0.3*u1^3")],
                turned(2, "1.1", "1 + b + 0.5*u1 - 0.8*u1^2", "0.2*u1 + 0.6*u1^2"),
            ]
            .concat(),
            &[("s", -1.0), ("a_re", 0.5), ("a_im", 0.2), ("b_re", -0.8), ("b_im", 0.6), ("c", 0.3)],
            "a torus can be born",
        ),
        FlipNeimarkSacker => (
            [
                vec![format!("-u1*(1 + a - u1^2 - 0.5*{r2})")],
                turned(2, "1.1", &format!("1 + b + 0.7*u1^2 - 2*{r2}"), "0.3*u1^2"),
            ]
            .concat(),
            &[("a11", -1.0), ("a12", -0.5), ("a21", 0.7), ("a22", -2.0)],
            "combines them is stable",
        ),
        DoubleNeimarkSacker => (
            [
                turned(1, "1.1", &format!("1 + a + 0.3*b - {r1} - 3*{r3}"), &r3),
                turned(3, "1.8 + a", &format!("1 + b + 2*a^2 - 1.5*{r1} - 2*{r3}"), "0"),
            ]
            .concat(),
            &[("a11", -1.0), ("a12", -3.0), ("a21", -1.5), ("a22", -2.0)],
            "stable side by side",
        ),
    };
    Case { next, coefficients, says }
}

fn kinds() -> impl Iterator<Item = Codim2Kind> {
    let named = [Cusp, GeneralisedFlip, Chenciner, FoldFlip, FoldNeimarkSacker, FlipNeimarkSacker];
    named.into_iter().chain([DoubleNeimarkSacker]).chain((1..=4).map(Resonance))
}

#[track_caller]
fn assert_coefficients(form: &CriticalForm, expected: &[(&str, f64)]) {
    let agree = |(a, b): (&(&str, f64), &(&str, f64))| a.0 == b.0 && (a.1 - b.1).abs() < 1e-7 * b.1.abs();
    let same = form.coefficients.len() == expected.len() && form.coefficients.iter().zip(expected).all(agree);
    assert!(same && form.is_generic, "{form:?}, not {expected:?}");
}

#[test]
fn all_eleven_kinds_keep_their_coefficients_in_disguise() {
    for kind in kinds() {
        let Case { next, coefficients, says } = case(kind);
        for across in [0.5, -1.7] {
            let form = form_of(&disguised(&next, across, 1.0), kind, 1);
            assert_coefficients(&form, coefficients);
            assert!(form.meaning.contains(says), "{kind:?}: {}", form.meaning);
            assert_eq!(form.meaning.contains("nothing nearby attracts"), across < -1.0);
        }
    }
}

#[test]
fn units_scale_the_coefficients_and_change_no_verdict() {
    for unit in [1e-6, 1e5] {
        for kind in kinds() {
            let Case { next, says, .. } = case(kind);
            let form = form_of(&disguised(&next, 0.5, unit), kind, 1);
            assert!(form.is_generic && form.meaning.contains(says), "{kind:?}: {}", form.meaning);
        }
        let form = form_of(&disguised(&case(GeneralisedFlip).next, 0.5, unit), GeneralisedFlip, 1);
        assert_coefficients(&form, &[("c", 0.6 * unit.powi(4))]);
        let flat =
            form_of(&disguised(&["-(1 + a)*u1 + b*u1^3 + u1^7".into()], 0.5, unit), GeneralisedFlip, 1);
        assert_eq!((flat.is_generic, &flat.coefficients[..]), (false, &[("c", 0.0)][..]));
        assert!(flat.meaning.contains("degenerate: c vanishes"));
    }
}

#[test]
fn a_cycle_and_a_season_have_the_form_of_their_iterate() {
    // One step applies the normal form and a change of coordinates, and the next undoes that change.
    let steps = "f = -(1 + a)*x + b*x^3 + 0.6*x^5\nx' = (1 - y)*2*f/(1 - f) + y*x/(2 + x)";
    let form = form_of(&spatial(&format!("{steps}\ny' = 1 - y^2")), GeneralisedFlip, 2);
    assert_coefficients(&form, &[("c", 0.6)]);
    assert!(form.meaning.contains("a stable 4-cycle coexists with the stable 2-cycle"));

    let forced = spatial(&format!("y = (1 - cos(pi*n))/2\n{steps}"));
    let seasonal = System::new(forced.model.prepared(&forced.values, &[0.0], &[]), forced.values.clone());
    assert_eq!(seasonal.model.map.season, 2);
    assert_coefficients(&form_of(&seasonal, GeneralisedFlip, 2), &[("c", 0.6)]);
}

#[test]
fn points_that_are_not_generic_say_why_and_have_no_coefficients() {
    let fifth = turned(1, "2*pi/5", &format!("1 + a + b*{0} - {0}^2", square(1)), "0");
    for (system, kind, cause) in [
        (spatial("x' = x*(1 + a - x + y)\ny' = (b - 1)*y + x + y^2"), FoldFlip, "transcritical–flip"),
        (spatial("x' = x*(1 + a - x^2 + y^2)\ny' = (b - 1)*y + y^3"), FoldFlip, "pitchfork–flip"),
        (spatial("x' = a + x + x^2 + y\ny' = y*(1 + b + x)"), Resonance(1), "curve of branch points"),
        (spatial("x' = (a - 1)*x + x^3 + y\ny' = y*(b - 1 + x)"), Resonance(2), "invariant axis"),
        (spatial("x' = (a - 1)*x + y^3\ny' = (b - 1)*y + x^3"), Resonance(2), "two eigenvectors"),
        (spatial("x' = a - x^2 - (1 + b)*y\ny' = x"), Resonance(4), "preserves area"),
        (spatial("x' = a + (1 + b)*x - x^3\ny' = -y"), Cusp, "further multiplier"),
        (scalar("a + (1 + b)*x - x^3 + x^2*abs(x)/2"), Cusp, "kink"),
        (scalar("-(1 + a)*x + b*x^3 + x^4.5"), GeneralisedFlip, "too few derivatives"),
        (disguised(&fifth, 0.5, 1.0), Chenciner, "further resonance"),
    ] {
        let form = form_of(&system, kind, 1);
        assert!(
            form.meaning.contains(cause) && form.coefficients.is_empty() && !form.is_generic,
            "{cause}: {form:?}"
        );
    }
    let clamped = spatial("x' = a + (1 + b)*x - x^3 + y\ny' = max(0, y*(0.5 + x))");
    assert_coefficients(&form_of(&clamped, Cusp, 1), &[("c", -1.0)]);
}

/// Each family is taken on both sides of the value of k at which its invariant curve changes stability.
#[test]
fn the_stability_of_a_curve_agrees_with_the_lyapunov_coefficient_nearby() {
    let fold_flip = "x' = a + (1 + b)*x + 0.7*x^2 + 0.4*y^2 + k*x^3 + 1.3*x*y^2\ny' = -y + x*y";
    for (kind, equations, sides, a, period) in [
        (Resonance(1), "x' = x + y\ny' = y + a + b*y + 0.7*x^2 + k*x*y", [1.3, 1.5], -1e-5, 1),
        (Resonance(2), "x' = -x + y\ny' = a*x + (b - 1)*y + 0.7*x^3 + k*x^2*y", [-1.9, -2.3], -1e-3, 1),
        (FoldFlip, fold_flip, [1.4, 2.1], -1e-3, 2),
    ] {
        for (k, is_stable) in sides.into_iter().zip([true, false]) {
            let system = spatial(&format!("k = {k}\n{equations}"));
            assert_eq!(form_of(&system, kind, 1).meaning.contains("is stable"), is_stable, "{kind:?}");
            let (beside, scope) = (system.with(&[(0, a)]), Scope { period, doublings: 0, negative: true });
            let found = branches(&beside, 1, [-0.01, 0.011].into(), scope, &Cancel::default()).unwrap();
            let is_near = |point: &&Bifurcation| {
                point.kind == BifurcationKind::NeimarkSacker && point.cycle.state()[0].abs() < 0.1
            };
            let lyapunov = found.bifurcations.iter().find(is_near).unwrap().coefficient.unwrap();
            assert_eq!(lyapunov < 0.0, is_stable, "{kind:?}");
        }
    }
}

/// The points on the one curve that passes near the origin at these parameters.
fn points_along(system: &System, kind: BifurcationKind, free: [f64; 2], along: usize) -> Vec<Codim2Point> {
    let (setting, jet, n) = (setting(system), Jet::new(&system.model.map), system.dimension());
    let family = Family { setting: &setting, period: 1, condition: Some(kind) };
    let way: Vec<f64> = (0..n + 2).map(|k| f64::from(k == n + along)).collect();
    let start = family.correct([vec![0.0; n], free.to_vec()].concat(), Some(&way)).unwrap();
    let (watcher, mut sightings, mut points) = (Watcher { family, kind, jet: &jet }, Vec::new(), Vec::new());
    let (nodes, _) =
        family.trace(start, &Cancel::default(), |step| watcher.inspect(step, &mut sightings), |_| None);
    watcher.record(&sightings, &mut points);
    assert!(nodes.len() > 20);
    points
}

#[test]
fn points_with_a_pair_and_a_further_multiplier_are_found_from_either_curve() {
    use BifurcationKind::{Flip, Fold, NeimarkSacker};
    for (kind, curve, start, along) in [
        (FoldNeimarkSacker, Fold, [0.0, 0.013], 1),
        (FlipNeimarkSacker, Flip, [0.0, 0.013], 1),
        (FlipNeimarkSacker, NeimarkSacker, [0.013, 0.0], 0),
        (DoubleNeimarkSacker, NeimarkSacker, [-0.0039, 0.013], 1),
        (DoubleNeimarkSacker, NeimarkSacker, [0.013, 0.0], 0),
    ] {
        let Case { next, coefficients, .. } = case(kind);
        let mut points = points_along(&disguised(&next, 0.5, 1.0), curve, start, along);
        points.retain(|point| point.kind != Chenciner);
        assert_eq!(points.iter().map(|point| point.kind).collect::<Vec<_>>(), [kind], "on {curve:?}");
        assert_close(points[0].values[0].hypot(points[0].values[1]), 0.0, 1e-9);
        assert_coefficients(&points[0].form, coefficients);
    }
    // Along this Neimark–Sacker curve the fixed point passes round its fold.
    let folded =
        spatial("x' = (1 + b + z)*(0.6*x - 0.8*y)\ny' = (1 + b + z)*(0.8*x + 0.6*y)\nz' = a + z + z^2 - x^2");
    let points = points_along(&folded, NeimarkSacker, [-1e-6, 1e-3], 1);
    assert_eq!(points.iter().map(|point| point.kind).collect::<Vec<_>>(), [FoldNeimarkSacker]);
    assert_close(points[0].values[0].hypot(points[0].values[1]), 0.0, 1e-9);
}

#[test]
fn a_cycle_has_its_double_neimark_sacker_point() {
    // The last variable alternates between 0 and 1, and each pair turns on every step.
    let equations = "p = 1 + a - x^2 - y^2 - u^2 - v^2\nq = 1 + b + a/2 - 2*(u^2 + v^2) - x^2 - y^2\n\
                     x' = p*(0.8*x - 0.6*y)\ny' = p*(0.6*x + 0.8*y)\n\
                     u' = q*(5*u - 12*v)/13\nv' = q*(12*u + 5*v)/13\nz' = 1 - z^2";
    let system = system(equations, "a = 0, b = 0", &["x", "y", "u", "v", "z"].map(|name| (name, -1.0, 1.0)));
    let (setting, jet, kind) =
        (setting(&system), Jet::new(&system.model.map), BifurcationKind::NeimarkSacker);
    let family = Family { setting: &setting, period: 2, condition: Some(kind) };
    let way: Vec<f64> = (0..12).map(|k| f64::from(k == 11)).collect();
    let [from, to] = [-0.0007, 0.001]
        .map(|b| family.correct([vec![0.0; 9], vec![1.0, 0.0, b]].concat(), Some(&way)).unwrap());
    let (watcher, mut sightings, mut points) = (Watcher { family, kind, jet: &jet }, Vec::new(), Vec::new());
    watcher.inspect(&Step { from: &from, to: &to, length: 0.015 }, &mut sightings);
    watcher.record(&sightings, &mut points);
    assert_eq!((points.len(), points[0].kind, points[0].cycle.period()), (1, DoubleNeimarkSacker, 2));
    assert_close(points[0].values[0].hypot(points[0].values[1]), 0.0, 1e-9);
    // There are two steps, and x² + y² is 2|z|².
    assert_coefficients(&points[0].form, &[("a11", -4.0), ("a12", -4.0), ("a21", -4.0), ("a22", -8.0)]);
}

#[test]
fn a_neutral_saddle_marks_no_point() {
    let saddle = "z' = (2 + b)*z\nw' = w/2";
    let flip = spatial("x' = -(1 + a)*x + x^3\ny' = (2 + b)*y\nz' = z/2");
    assert_eq!(points_along(&flip, BifurcationKind::Flip, [0.0, 0.013], 1), []);
    let turning =
        spatial(&format!("s = 1 + a - x^2 - y^2\nx' = s*(0.6*x - 0.8*y)\ny' = s*(0.8*x + 0.6*y)\n{saddle}"));
    assert_eq!(points_along(&turning, BifurcationKind::NeimarkSacker, [0.0, 0.013], 1), []);
}

#[test]
fn a_point_on_two_curves_is_listed_once() {
    let system = spatial(
        "s = 1 + b + z^2 - x^2 - y^2\nx' = s*(0.6*x - 0.8*y)\ny' = s*(0.8*x + 0.6*y)\nz' = -(1 + a)*z + z^3",
    );
    let found = curves(
        &system,
        [0, 1],
        [Interval::from(RANGE); 2],
        CurveScope { period: 1, negative: true, emitted: false, tongues: 0 },
        &Cancel::default(),
    )
    .unwrap();
    assert_eq!(found.points.iter().filter(|point| point.kind == FlipNeimarkSacker).count(), 1);
}
