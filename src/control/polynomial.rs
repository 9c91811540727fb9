//! Real polynomials as lists of coefficients, the constant first.

use nalgebra::{Complex, DMatrix};

/// This many halvings find a radius to a millionth of its bound.
const RADIUS_HALVINGS: usize = 20;

/// The monic polynomial with these roots, which must come in conjugate pairs.
pub fn with_roots(roots: &[Complex<f64>]) -> Vec<f64> {
    let mut terms = vec![Complex::new(1.0, 0.0)];
    for root in roots {
        terms.insert(0, Complex::default());
        for k in 0..terms.len() - 1 {
            terms[k] = terms[k] - root * terms[k + 1];
        }
    }
    terms.iter().map(|term| term.re).collect()
}

pub fn at(terms: &[f64], z: Complex<f64>) -> Complex<f64> {
    terms.iter().rev().fold(Complex::default(), |sum, term| sum * z + term)
}

pub fn at_matrix(terms: &[f64], matrix: &DMatrix<f64>) -> DMatrix<f64> {
    let identity = DMatrix::identity(matrix.nrows(), matrix.nrows());
    terms.iter().rev().fold(0.0 * &identity, |sum, term| sum * matrix + *term * &identity)
}

/// The largest modulus of a monic polynomial's roots if that is below `bound`, to a millionth of `bound`.
pub fn radius_below(terms: &[f64], bound: f64) -> Option<f64> {
    let radius = match *terms {
        [c, _] => c.abs(),
        [c, b, _] if b * b < 4.0 * c => c.sqrt(),
        [c, b, _] => b.abs().midpoint((b * b - 4.0 * c).sqrt()),
        _ if roots_within(terms, bound) => {
            let (mut low, mut high) = (0.0, bound);
            for _ in 0..RADIUS_HALVINGS {
                let middle = f64::midpoint(low, high);
                *(if roots_within(terms, middle) { &mut high } else { &mut low }) = middle;
            }
            low
        }
        _ => bound,
    };
    (radius < bound).then_some(radius)
}

/// The most coefficients that a closed loop's polynomial has: its degree is at most 17, for 16
/// coordinates and a delay.
pub const MOST_TERMS: usize = 18;

/// The Schur–Cohn test.
fn roots_within(terms: &[f64], radius: f64) -> bool {
    // A cubic's is written out as Jury's conditions, which need no division.
    if let [c, b, a, _] = *terms {
        let (b, a, top) = (b * radius, a * radius * radius, radius.powi(3));
        return (a + c).abs() < top + b && (top * b - a * c).abs() < top * top - c * c;
    }
    let (mut c, mut power) = ([0.0; MOST_TERMS], 1.0);
    for (scaled, term) in c.iter_mut().zip(terms) {
        *scaled = term * power;
        power *= radius;
    }
    for degree in (1..terms.len()).rev() {
        let reflection = c[0] / c[degree];
        if reflection.is_nan() || reflection.abs() >= 1.0 {
            return false;
        }
        let old = c;
        (0..degree).for_each(|k| c[k] = old[k + 1] - reflection * old[degree - 1 - k]);
    }
    true
}
