//! The worked normal forms as a document, in the order in which papers print them.

mod letters;

use nalgebra::{Complex, Matrix2};

pub use letters::Letters;

use super::document::{Item, Maths};
use super::typeset::{self, Formula};
use super::{Cell, Table};
use crate::analysis::continuation::worked::{
    Flip, NeimarkSacker, Obstacle, Powers, Reduction, Series, Worked, listed,
};
use crate::analysis::continuation::{Bifurcation, BifurcationKind, Criticality};
use crate::analysis::summary::is_biological;
use crate::expr::{Infix, Term, name};
use crate::model::Model;
use crate::number::{pretty, pretty_complex, pretty_point, rounded, superscript};
use crate::query::Followed;

const DIGITS: usize = 6;
/// A part this small of a number on the unit circle is zero but for rounding.
const ROUNDING: f64 = 1e-12;

/// A subsection for each point at which no population is negative.
pub fn items(model: &Model, parameter: usize, followed: &Followed) -> Vec<Item> {
    let Some(swept) = model.parameters.get(parameter) else { return Vec::new() };
    if followed.worked.is_empty() {
        return Vec::new();
    }
    let mut sheet = Sheet { model, swept: &swept.symbol, letters: &Letters::of(model), items: Vec::new() };
    for working in &followed.worked {
        let point = &followed.branches.bifurcations[working.point];
        if is_biological(model, &point.cycle) {
            sheet.point(point, &working.outcome);
        }
    }
    sheet.items
}

struct Sheet<'a> {
    model: &'a Model,
    swept: &'a str,
    letters: &'a Letters,
    items: Vec<Item>,
}

impl<'a> Sheet<'a> {
    fn point(&mut self, point: &Bifurcation, outcome: &Result<Worked, Obstacle>) {
        let kind = if point.kind == BifurcationKind::Flip { "flip" } else { point.kind.name() };
        let title = format!("Worked normal form: {kind} at {} = {}", self.swept, pretty(point.value, DIGITS));
        self.items.push(Item::Subsection(title));
        let worked = match outcome {
            Ok(worked) => worked,
            Err(obstacle) => return self.items.push(Item::Note(excuse(*obstacle))),
        };
        self.shift(point, worked);
        let p = name::symbol(&self.letters.transformation);
        let (decisive, length) = match &worked.reduction {
            Reduction::Flip(flip) => {
                self.flip(worked, flip);
                (&self.letters.alphas[1], "the sum of the squares in the first column of")
            }
            Reduction::NeimarkSacker(turn) => {
                self.neimark_sacker(worked, turn);
                (&self.letters.lyapunov, "a quarter of the sum of the squares in")
            }
        };
        let decisive = name::symbol(decisive);
        let verdict = match point.criticality {
            Some(Criticality::Degenerate) | None => {
                format!("{decisive} is zero as far as rounding can tell.")
            }
            Some(criticality) => format!(
                "{decisive} is {}, so the point is {}. Its size depends on {p}: it is {}, {length} {p}, times \
                 the coefficient {} for an eigenvector of length 1.",
                if worked.decisive() > 0.0 { "positive" } else { "negative" },
                criticality.key(),
                pretty(worked.scale, DIGITS),
                pretty(worked.decisive() / worked.scale, DIGITS),
            ),
        };
        self.items.push(Item::Paragraph(format!("{verdict} {}", point.meaning)));
    }

    fn shift(&mut self, point: &Bifurcation, worked: &Worked) {
        let letters = self.letters;
        let ([u, v], mu) = (symbols(&letters.displacements), name::symbol(&letters.mu));
        let symbol = |k: usize| self.model.variables.get(k).map_or("the delayed term", |x| &x.symbol);
        let (x, y, swept) = (symbol(0), symbol(1), self.swept);
        let state = pretty_point(point.cycle.state(), DIGITS);
        self.items.push(Item::Paragraph(format!(
            "Let {mu} be the displacement of {swept} from this value, and {u} and {v} those of {x} and {y} \
             from the fixed point. That is {state} at {mu} = 0, and is followed as {mu} changes."
        )));
        self.lead("Taylor coefficients to third order, with the factorials divided out");
        self.table(&worked.taylor, self.with_mu(&letters.displacements));
        let [a11, .., a22] = symbols(&letters.entries);
        self.lead(&format!("Jacobian, with the entries {a11} to {a22}"));
        self.push(matrix(&worked.jacobian()).called(&letters.jacobian), "");
    }

    fn with_mu(&self, [first, second]: &'a [String; 2]) -> [&'a str; 3] {
        let letters = self.letters;
        [first, second, &letters.mu]
    }

    fn transform(&mut self, worked: &Worked, choice: &str) {
        let letters = self.letters;
        let ([u, v], [x, y]) = (symbols(&letters.displacements), symbols(&letters.coordinates));
        let p = name::symbol(&letters.transformation);
        self.lead(&format!("Put ({u}, {v}) = {p} ({x}, {y}), where {choice}"));
        self.push(matrix(&worked.transformation).called(&letters.transformation), "");
        self.lead("Coefficients of the transformed map");
        self.table(&worked.transformed, self.with_mu(&letters.coordinates));
    }

    fn flip(&mut self, worked: &Worked, flip: &Flip) {
        let Letters { mu, entries, multipliers, transformation, coordinates, restricted, alphas, .. } =
            self.letters;
        let [mu, p, x, f, second] = [mu, transformation, &coordinates[0], restricted, &multipliers[2]]
            .map(|letter| name::symbol(letter));
        let ([a11, a12, ..], [alpha1, alpha2]) = (symbols(entries), symbols(alphas));
        self.lead("Multipliers");
        self.value(&multipliers[1], -1.0, "");
        self.value(&multipliers[2], flip.second, "neither 1 nor −1");
        let choice = if flip.is_usual {
            format!("{p} has the rows ({a12}, {a12}) and (−1 − {a11}, {second} − {a11})")
        } else {
            format!("the columns of {p} are eigenvectors with an entry 1, since {a12} is zero or nearly so")
        };
        self.transform(worked, &choice);
        self.lead("Centre manifold, to second order");
        self.push(polynomial(&flip.manifold, self.with_mu(coordinates)).called(&coordinates[1]), "");
        self.lead(&format!("The next {x} on it, to third order"));
        self.push(polynomial(&flip.restricted, self.with_mu(coordinates)).called(restricted), "");
        self.lead(&format!(
            "Transversality: {alpha1} = ∂²{f}/∂{x}∂{mu} + ½ (∂{f}/∂{mu}) ∂²{f}/∂{x}² at the origin"
        ));
        self.value(&alphas[0], flip.alpha1, "");
        self.lead(&format!("Non-degeneracy: {alpha2} = (∂³{f}/∂{x}³)/6 + (½ ∂²{f}/∂{x}²)² at the origin"));
        self.value(&alphas[1], flip.alpha2, "");
    }

    fn neimark_sacker(&mut self, worked: &Worked, turn: &NeimarkSacker) {
        let (letters, lambda) = (self.letters, turn.multiplier);
        let Letters { mu, multipliers, transformation, speed, lyapunov, .. } = letters;
        let [mu, l, p, d, decisive] =
            [mu, &multipliers[0], transformation, speed, lyapunov].map(|letter| name::symbol(letter));
        self.lead(&format!("The multipliers are {l} and its conjugate 1/{l}"));
        self.push(complex(lambda).called(&multipliers[0]), "");
        self.lead(&format!("Transversality: {d} = ∂|{l}|/∂{mu} at {mu} = 0"));
        self.value(speed, turn.transversality, "");
        let part = |x: f64| if x.abs() < ROUNDING { 0.0 } else { x };
        let shown = |z: Complex<f64>| pretty_complex(Complex::new(part(z.re), part(z.im)), DIGITS);
        let [second, third, fourth] = [2, 3, 4].map(|k| shown(lambda.powu(k)));
        self.items.push(Item::Paragraph(format!(
            "Non-resonance: the trace {} is none of −2, −1, 0 and 2, so none of {l}, {l}² = {second}, \
             {l}³ = {third} and {l}⁴ = {fourth} is 1.",
            pretty(2.0 * lambda.re, DIGITS)
        )));
        let [a11, a12, ..] = symbols(&letters.entries);
        self.transform(worked, &format!("{p} has the rows ({a12}, 0) and (Re {l} − {a11}, −Im {l})"));
        let ([x, y], [z, w]) = (symbols(&letters.coordinates), symbols(&letters.complex));
        self.lead(&format!(
            "With {z} = {x} + i{y} and its conjugate {w}, the coefficients of {z}², {z}{w}, {w}² and {z}²{w} in \
             the next {z}"
        ));
        for (name, xi) in letters.xis.iter().zip([turn.xi20, turn.xi11, turn.xi02, turn.xi21]) {
            self.push(complex(xi).called(name), "");
        }
        let [xi20, xi11, xi02, xi21] = symbols(&letters.xis);
        self.lead(&format!(
            "{decisive} = −Re[(1 − 2{l}) {xi11} {xi20} / ({l}² (1 − {l}))] − ½ |{xi11}|² − |{xi02}|² + Re({xi21}/{l})"
        ));
        self.value(lyapunov, turn.lyapunov, "");
    }

    fn table(&mut self, map: &[Series], letters: [&str; 3]) {
        let next = |k: usize| format!("Next {}", name::symbol(letters[k]));
        let header = ["Term".into(), next(0), next(1)];
        let rows = listed(map).map(|(powers, coefficients)| {
            let power = |(letter, power): (&str, usize)| match power {
                1 => name::symbol(letter),
                _ => name::symbol(letter) + &superscript(power as i32),
            };
            let term = Cell::Text(factors(powers, letters).map(power).collect());
            [term].into_iter().chain(coefficients.into_iter().map(Cell::Number)).collect()
        });
        self.items.push(Item::Table(Table::new(header, rows)));
    }

    fn value(&mut self, name: &str, value: f64, aside: &str) {
        self.push(sum([(value, Vec::new())]).called(name), aside);
    }

    fn push(&mut self, formula: Formula, aside: &str) {
        self.items.push(Item::Maths(Maths { formula, aside: aside.into(), holds: None }));
    }

    fn lead(&mut self, text: &str) {
        self.items.push(Item::Lead(text.into()));
    }
}

fn symbols<const N: usize>(names: &[String; N]) -> [String; N] {
    names.each_ref().map(|letter| name::symbol(letter))
}

fn excuse(obstacle: Obstacle) -> String {
    let reason = match obstacle {
        Obstacle::Resonance(ratio) => &format!("the multipliers are in {ratio} resonance"),
        Obstacle::SecondMultiplier => "the second multiplier is on the unit circle too",
        Obstacle::NotSmooth => "the map has a kink here, or lacks a derivative up to the third",
        Obstacle::Rounding => "rounding spoils the result",
    };
    format!("The usual working does not apply, since {reason}.")
}

fn factors(powers: Powers, letters: [&str; 3]) -> impl Iterator<Item = (&str, usize)> {
    letters.into_iter().zip(powers).filter(|&(_, power)| power > 0)
}

fn polynomial(series: &Series, letters: [&str; 3]) -> Formula {
    let terms = listed(std::slice::from_ref(series));
    sum(terms.map(|(powers, coefficients)| (coefficients[0], factors(powers, letters).collect())))
}

fn complex(z: Complex<f64>) -> Formula {
    sum([(z.re, Vec::new()), (z.im, vec![("i", 1)])])
}

fn matrix(matrix: &Matrix2<f64>) -> Formula {
    typeset::matrix(&[0, 1].map(|i| (0..2).map(|j| sum([(matrix[(i, j)], Vec::new())])).collect()))
}

/// A sum of rounded coefficients, each times some powers of letters.
fn sum<'a>(parts: impl IntoIterator<Item = (f64, Vec<(&'a str, usize)>)>) -> Formula {
    let mut terms = Vec::new();
    for (coefficient, factors) in parts.into_iter().filter(|part| part.0 != 0.0) {
        let (is_first, is_negative) = (terms.is_empty(), coefficient < 0.0);
        let size = rounded(coefficient.abs(), DIGITS).parse().unwrap_or(f64::NAN);
        let number = (size != 1.0 || factors.is_empty()).then(|| vec![Term::Number(size)]);
        let powers = factors.into_iter().map(|(letter, power)| match power {
            1 => vec![Term::name(letter)],
            _ => vec![Term::name(letter), Term::Number(power as f64), Term::Infix(Infix::Pow)],
        });
        for (k, factor) in number.into_iter().chain(powers).enumerate() {
            terms.extend(factor);
            terms.extend((k == 0 && is_first && is_negative).then_some(Term::Negate));
            terms.extend((k > 0).then_some(Term::Infix(Infix::Mul)));
        }
        terms.extend((!is_first).then_some(Term::Infix(if is_negative { Infix::Sub } else { Infix::Add })));
    }
    typeset::formula(if terms.is_empty() { &[Term::Number(0.0)] } else { &terms })
}
