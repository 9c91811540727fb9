//! The usual coefficients of each normal form, and what their signs mean.
//!
//! The forms and their unfoldings are those of Kuznetsov and Meijer (2005), with no factorials. Every
//! term is read divided by the multiplier of its equation, so those of a multiplier −1 change sign.

use super::estimate::Estimate;
use super::genericity::generic_centre;
use super::point::{Codim2Kind, CriticalForm};
use super::reduction::{Reduction, Term};
use super::site::Site;
use super::words::Words;

/// A quantity with its name.
type Named = (&'static str, Estimate);

struct Reading {
    coefficients: Vec<Named>,
    /// What must not vanish for the sentence to hold.
    conditions: Vec<Named>,
    sentence: String,
}

impl Reading {
    /// No coefficients, if one of the `divisors` that scale them vanishes.
    fn unless_scalable(divisors: &[Named]) -> Option<Self> {
        let fails = divisors.iter().any(|(_, divisor)| divisor.vanishes());
        fails.then(|| Self {
            coefficients: Vec::new(),
            conditions: divisors.to_vec(),
            sentence: String::new(),
        })
    }
}

impl CriticalForm {
    pub(super) fn at(site: &Site) -> Self {
        let words = Words { period: site.cycle.period() };
        let form = generic_centre(site).and_then(|centre| {
            let reduction = Reduction::new(site, &centre)?;
            Ok(read(site.kind, &reduction, words, centre.is_attracting()))
        });
        form.unwrap_or_else(|obstacle| Self {
            coefficients: Vec::new(),
            is_generic: false,
            meaning: obstacle.explain(site.kind, words),
        })
    }
}

fn read(kind: Codim2Kind, form: &Reduction, words: Words, is_attracting: bool) -> CriticalForm {
    let Reading { coefficients, conditions, sentence } = match kind {
        Codim2Kind::Cusp => cusp(form, words),
        Codim2Kind::GeneralisedFlip => {
            let c = -form.term(0, &[5]).re();
            change_of_criticality("flip", ("c", c), c.value > 0.0, &words.cycle(2), words)
        }
        Codim2Kind::Chenciner => {
            let twist = form.term(0, &[2, 1]).im();
            let l2 = form.term(0, &[3, 2]).re() + 0.5 * twist * twist;
            change_of_criticality(
                "Neimark–Sacker bifurcation",
                ("l2", l2),
                l2.value < 0.0,
                &words.curve(1),
                words,
            )
        }
        Codim2Kind::Resonance(1) => one_to_one(form, words),
        Codim2Kind::Resonance(2) => one_to_two(form, words),
        Codim2Kind::Resonance(3) => one_to_three(form, words),
        Codim2Kind::Resonance(_) => one_to_four(form, words),
        Codim2Kind::FoldFlip => fold_flip(form, words),
        Codim2Kind::FoldNeimarkSacker => fold_neimark_sacker(form, words),
        Codim2Kind::FlipNeimarkSacker => {
            let terms = [(0, [3, 0, 0]), (0, [1, 1, 1]), (1, [2, 1, 0]), (1, [0, 2, 1])];
            let names = [words.cycle(2), words.curve(1), words.curve(2)];
            two_oscillations(terms.map(|(equation, powers)| form.term(equation, &powers).re()), &names)
        }
        Codim2Kind::DoubleNeimarkSacker => {
            let terms = [(0, [2, 1, 0, 0]), (0, [1, 0, 1, 1]), (2, [1, 1, 1, 0]), (2, [0, 0, 2, 1])];
            let curve = words.curve(1);
            let names = [format!("slower {curve}"), format!("faster {curve}"), "torus".into()];
            two_oscillations(terms.map(|(equation, powers)| form.term(equation, &powers).re()), &names)
        }
    };
    let vanishing = conditions.iter().find(|(_, quantity)| quantity.vanishes());
    let meaning = match vanishing {
        Some((name, _)) => {
            format!(
                "The point is degenerate: {name} vanishes, so these terms do not decide what happens nearby."
            )
        }
        None if is_attracting => sentence,
        None => format!(
            "Another multiplier is outside the unit circle, so nothing nearby attracts, and “stable” means \
             only within the centre manifold. {sentence}"
        ),
    };
    let coefficients =
        coefficients.into_iter().map(|(key, coefficient)| (key, coefficient.rounded())).collect();
    CriticalForm { coefficients, is_generic: vanishing.is_none(), meaning }
}

/// Such as "c < 0".
fn sign((name, quantity): Named) -> String {
    format!("{name} {} 0", if quantity.value < 0.0 { "<" } else { ">" })
}

/// The stability of what is stable when `quantity` is negative.
fn stability(quantity: Estimate) -> &'static str {
    if quantity.value < 0.0 { "stable" } else { "unstable" }
}

fn cusp(form: &Reduction, words: Words) -> Reading {
    let c = ("c", form.term(0, &[3]).re());
    let (outer, inner, outside) = if c.1.value < 0.0 {
        ("stable", "an unstable", "the state jumps when it leaves the wedge, with hysteresis")
    } else {
        ("unstable", "a stable", "no attractor is left nearby outside the wedge")
    };
    let sentence = format!(
        "Since {}, two {outer} {}s lie on either side of {inner} one in the wedge between the folds, and {outside}.",
        sign(c),
        words.cycle(1)
    );
    Reading { coefficients: vec![c], conditions: vec![c], sentence }
}

/// A generalised flip or a Chenciner point, which `is_soft` if the outer `offspring` is the stable one.
fn change_of_criticality(event: &str, key: Named, is_soft: bool, offspring: &str, words: Words) -> Reading {
    let nearby = if is_soft {
        format!(
            "on the subcritical side a stable {offspring} coexists with the stable {}, until it meets the \
             unstable one between them",
            words.cycle(1)
        )
    } else {
        format!(
            "on the supercritical side the stable {offspring} soon meets an unstable one around it, and no \
             attractor is left nearby"
        )
    };
    let sentence =
        format!("The {event} changes between super- and subcritical. Since {}, {nearby}.", sign(key));
    Reading { coefficients: vec![key], conditions: vec![key], sentence }
}

/// The start of a sentence on the Neimark–Sacker curve through a strong resonance.
fn birth(reason: Named, stability: &str, words: Words) -> String {
    format!("Since {}, the {} born on the Neimark–Sacker curve is {stability}", sign(reason), words.curve(1))
}

fn one_to_one(form: &Reduction, words: Words) -> Reading {
    let (a, b) = (form.term(1, &[2, 0]).re(), form.term(1, &[1, 1]).re());
    let damping = b - 2.0 * a;
    let start = birth(("a(b − 2a)", a * damping), stability(a * damping), words);
    Reading {
        coefficients: vec![("a", a), ("b", b)],
        conditions: vec![("a", a), ("b − 2a", damping)],
        sentence: format!("{start}. It breaks up in a homoclinic tangle of the saddle from the fold."),
    }
}

fn one_to_two(form: &Reduction, words: Words) -> Reading {
    let (c, d) = (-form.term(1, &[3, 0]).re(), -form.term(1, &[2, 1]).re());
    let damping = ("d + 3c", d + 3.0 * c);
    let (start, doubled) = (birth(damping, stability(-damping.1), words), words.cycle(2));
    let sentence = if c.value > 0.0 {
        format!("{start}. Since c > 0, it breaks up in a tangle of the saddle {doubled} from the flip.")
    } else {
        format!(
            "{start}. Since c < 0, the {doubled} from the flip has a Neimark–Sacker curve of its own, of the \
             opposite criticality."
        )
    };
    Reading { coefficients: vec![("c", c), ("d", d)], conditions: vec![("c", c), damping], sentence }
}

fn one_to_three(form: &Reduction, words: Words) -> Reading {
    let b = form.term(0, &[0, 2]).modulus();
    let c = form.term(0, &[2, 1]).re() - b * b;
    let sentence = format!(
        "{}. It breaks up in a tangle of a saddle {}, which exists on every side of the point.",
        birth(("c", c), stability(c), words),
        words.cycle(3)
    );
    Reading { coefficients: vec![("b", b), ("c", c)], conditions: vec![("b", b), ("c", c)], sentence }
}

fn one_to_four(form: &Reduction, words: Words) -> Reading {
    let (cubic, resonant) = (form.term(0, &[2, 1]), form.term(0, &[0, 3]).modulus());
    Reading::unless_scalable(&[("the resonant cubic term", resonant)]).unwrap_or_else(|| {
        let (a, b) = (cubic.re() / resonant, cubic.im() / resonant);
        let excess = a * a + b * b - Estimate::exact(1.0);
        let (start, locked) = (birth(("a", a), stability(a), words), words.cycle(4));
        let sentence = if excess.value > 0.0 {
            format!(
                "{start}. Since a² + b² > 1, a pair of {locked}s exists in a tongue between two fold curves."
            )
        } else {
            format!("{start}. Since a² + b² < 1, a saddle {locked} exists on every side of the point.")
        };
        let conditions = vec![("a", a), ("b", b), ("a² + b² − 1", excess)];
        Reading { coefficients: vec![("a", a), ("b", b)], conditions, sentence }
    })
}

/// A further quadratic change of coordinates removes the cubic terms of the second equation.
fn fold_flip(form: &Reduction, words: Words) -> Reading {
    let [xx, yy, xxx, xyy] = [[2, 0], [0, 2], [3, 0], [1, 2]].map(|powers| form.term(0, &powers).re());
    let [xy, xxy, yyy] = [[1, 1], [2, 1], [0, 3]].map(|powers| -form.term(1, &powers).re());
    Reading::unless_scalable(&[("the term that couples the flip to the fold", xy)]).unwrap_or_else(|| {
        let (a, b, c) = (xx / xy, yy * xy, xxx / (xy * xy));
        let d = xyy + 2.0 * (yy * xxy - (xx + xy) * yyy) / xy;
        let (mut conditions, doubled) = (vec![("a", a), ("b", b)], words.cycle(2));
        let sentence = if b.value > 0.0 {
            let lyapunov = ("3bc − a(2ab + 3b + d)", 3.0 * b * c - a * (2.0 * a * b + 3.0 * b + d));
            conditions.push(lyapunov);
            format!(
                "Since b > 0, the {doubled} from the flip has a Neimark–Sacker curve that starts here. Since {}, \
                 the {} born on it is {}.",
                sign(lyapunov),
                words.curve(2),
                stability(lyapunov.1)
            )
        } else {
            format!("Since b < 0, the {doubled} from the flip is a saddle, and no invariant curve is born nearby.")
        };
        Reading { coefficients: vec![("a", a), ("b", b), ("c", c), ("d", d)], conditions, sentence }
    })
}

/// A further quadratic change of coordinates removes x|z|² and z|z|². Below, r stands for |z|².
fn fold_neimark_sacker(form: &Reduction, words: Words) -> Reading {
    let [xx, r, xxx, xr] =
        [[2, 0, 0], [0, 1, 1], [3, 0, 0], [1, 1, 1]].map(|powers| form.term(0, &powers).re());
    let [xz, xxz, rz] = [[1, 1, 0], [2, 1, 0], [0, 2, 1]].map(|powers| form.term(1, &powers));
    let divisors =
        [("the fold's quadratic term", xx), ("the term that couples the fold to the oscillation", r)];
    Reading::unless_scalable(&divisors).unwrap_or_else(|| {
        let s = Estimate::exact((xx * r).value.signum());
        let b = |part: fn(Term) -> Estimate| {
            (part(xxz) + (part(xz) * (0.5 * xr + rz.re()) - xx * part(rz)) / r) / (xx * xx)
        };
        let a = xz.re() / xx;
        let fate = if (s * a).value < 0.0 {
            "changes its stability on a further curve, where a torus can be born"
        } else {
            "is a saddle, and no torus is born nearby"
        };
        Reading {
            coefficients: vec![
                ("s", s),
                ("a_re", a),
                ("a_im", xz.im() / xx),
                ("b_re", b(Term::re)),
                ("b_im", b(Term::im)),
                ("c", xxx / (xx * xx)),
            ],
            conditions: vec![("Re a", a)],
            sentence: format!(
                "Since {}, the {} born on the Neimark–Sacker curve {fate}.",
                sign(("s Re a", s * a)),
                words.curve(1)
            ),
        }
    })
}

/// Two amplitudes that compete as in a Lotka–Volterra system. The names are of the first oscillation, the
/// second, and their mixture.
fn two_oscillations([a11, a12, a21, a22]: [Estimate; 4], [first, second, mixed]: &[String; 3]) -> Reading {
    let coefficients = vec![("a11", a11), ("a12", a12), ("a21", a21), ("a22", a22)];
    let determinant = ("a11 a22 − a12 a21", a11 * a22 - a12 * a21);
    let criticality = |own: Estimate| if own.value < 0.0 { "supercritically" } else { "subcritically" };
    let fate = match (determinant.1.value > 0.0, a11.value < 0.0, a22.value < 0.0) {
        (false, true, true) if a12.value < 0.0 => "is a saddle, and the two can be stable side by side",
        (false, ..) => "is a saddle",
        (true, true, true) => "is stable",
        (true, false, false) => "is unstable",
        (true, ..) => "changes its stability on a further curve, where one more frequency can appear",
    };
    let sentence = format!(
        "The {first} is born {} ({}), and the {second} {} ({}). Since {}, the {mixed} that combines them {fate}.",
        criticality(a11),
        sign(coefficients[0]),
        criticality(a22),
        sign(coefficients[3]),
        sign(determinant)
    );
    Reading { conditions: [&coefficients[..], &[determinant]].concat(), coefficients, sentence }
}
