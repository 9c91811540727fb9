//! The eigenvalues of a product of Jacobians, each accurate however far apart they are.
//!
//! The pattern of zeros splits the coordinates into blocks, which keeps the multipliers across an
//! invariant axis exact. A block of two takes its smaller eigenvalue from the product of the
//! determinants. A larger block goes through orthogonal iteration round the cycle, which separates
//! eigenvalues of different sizes before any product is formed. That is costly in many dimensions,
//! so there the product is simply multiplied out wherever that is accurate enough.

use std::f64::consts::LN_2;
use std::ops::Range;

use nalgebra::{Complex, DMatrix};

use super::dense::{identity, multiply, transpose};
use super::givens::Rotation;
use super::qr_eigenvalues::{self, times_power};

/// Up to this size, orthogonal iteration costs little.
const SMALL_BLOCK: usize = 3;
/// Eigenvalues whose logarithms to base 2 differ by less than this need not be separated.
const ALIKE: f64 = 4.0;
/// The bits of an eigenvalue that may be lost by multiplying out a product, which leaves twelve digits.
const SPARE_BITS: f64 = 11.0;

/// How well the eigenvalues far inside the unit circle must be known.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Accuracy {
    /// Each to its own leading digits, as its logarithm needs.
    Relative,
    /// To as many decimal places as those on the circle, which is all that stability depends on.
    Absolute,
}

impl Accuracy {
    /// The logarithm to base 2 of the least modulus against which an error is judged.
    fn floor(self) -> f64 {
        match self {
            Self::Relative => f64::NEG_INFINITY,
            Self::Absolute => 0.0,
        }
    }
}

/// The eigenvalues of a square matrix by descending modulus; NaNs if an entry is not finite.
pub fn eigenvalues(matrix: &DMatrix<f64>) -> Vec<Complex<f64>> {
    let n = matrix.nrows();
    if n == 0 || !matrix.is_square() || !matrix.iter().all(|x| x.is_finite()) {
        return vec![Complex::new(f64::NAN, f64::NAN); n];
    }
    Spectrum::of(n, matrix.as_slice()).multipliers
}

/// Eigenvalues by descending modulus, the upper one of a complex pair first.
pub struct Spectrum {
    pub multipliers: Vec<Complex<f64>>,
    /// ln|μ| for each, good also where μ itself overflows or underflows.
    pub logarithms: Vec<f64>,
}

impl Spectrum {
    /// For the product of the `n` × `n` `factors`, of which the first acts first.
    pub fn of(n: usize, factors: &[f64]) -> Self {
        Self::within(Accuracy::Relative, n, factors)
    }

    /// As [`Self::of`], to the given `accuracy`.
    pub fn within(accuracy: Accuracy, n: usize, factors: &[f64]) -> Self {
        let mut spectrum = Self { multipliers: Vec::with_capacity(n), logarithms: Vec::with_capacity(n) };
        let matrices = || factors.chunks_exact(n * n);
        for_each_block(n, factors, |block| match *block {
            [i] => {
                let (value, power) = product(matrices().map(|a| a[i + n * i]));
                spectrum.insert(value.into(), power);
            }
            [i, j] => spectrum
                .add_pair(matrices().map(|a| [a[i + n * i], a[j + n * i], a[i + n * j], a[j + n * j]])),
            _ => {
                let mut part = Vec::with_capacity(factors.len());
                for a in matrices() {
                    for j in block {
                        part.extend(block.iter().map(|i| a[i + n * j]));
                    }
                }
                let accuracy = if block.len() > SMALL_BLOCK { accuracy } else { Accuracy::Relative };
                spectrum.add_block(block.len(), part, accuracy);
            }
        });
        spectrum
    }

    /// Adds `value` × 2^`power` in its place.
    fn insert(&mut self, value: Complex<f64>, power: i32) {
        let modulus = if value.im == 0.0 { value.re.abs() } else { value.norm() };
        let logarithm = modulus.ln() + f64::from(power) * LN_2;
        let place = self.logarithms.iter().take_while(|&&other| other >= logarithm).count();
        self.logarithms.insert(place, logarithm);
        self.multipliers.insert(place, times_power(value, power) + 0.0);
    }

    fn add_pair(&mut self, factors: impl Iterator<Item = [f64; 4]>) {
        let (mut m, mut power) = ([1.0, 0.0, 0.0, 1.0], 0);
        let (mut determinant, mut determinant_power) = ([1.0], 0);
        for mut a in factors {
            let own = rescale(&mut a);
            m = [
                a[0] * m[0] + a[2] * m[1],
                a[1] * m[0] + a[3] * m[1],
                a[0] * m[2] + a[2] * m[3],
                a[1] * m[2] + a[3] * m[3],
            ];
            power += own + rescale(&mut m);
            determinant[0] *= a[0] * a[3] - a[1] * a[2];
            determinant_power += 2 * own + rescale(&mut determinant);
        }
        let [large, small] = qr_eigenvalues::pair(m);
        self.insert(large, power);
        // Where both are lost in rounding, the quotient would be meaningless.
        let quotient = determinant[0] / large.re;
        let quotient_power = determinant_power - power;
        if large.im == 0.0 && libm::ldexp(quotient.abs(), quotient_power - power) < 0.5 * large.re.abs() {
            self.insert(quotient.into(), quotient_power);
        } else {
            self.insert(small, power);
        }
    }

    fn add_block(&mut self, n: usize, mut factors: Vec<f64>, accuracy: Accuracy) {
        if factors.len() == n * n {
            return qr_eigenvalues::dense(n, &mut factors)
                .into_iter()
                .for_each(|value| self.insert(value, 0));
        }
        qr_eigenvalues::balance(n, &mut factors);
        if n > SMALL_BLOCK
            && let Some(values) = of_plain_product(n, &factors, accuracy)
        {
            return values.into_iter().for_each(|value| self.insert(value, 0));
        }
        let (triangles, cuts) = triangulate(n, &factors, accuracy);
        for cut in cuts.windows(2) {
            let (block, size) = (cut[0]..cut[1], cut[1] - cut[0]);
            let (mut m, mut power) = (identity(size), 0);
            let (mut part, mut next) = (m.clone(), m.clone());
            for a in triangles.chunks_exact(n * n) {
                for (column, j) in part.chunks_exact_mut(size).zip(block.clone()) {
                    column.copy_from_slice(&a[n * j..][block.clone()]);
                }
                multiply(size, &part, &m, &mut next);
                std::mem::swap(&mut m, &mut next);
                power += rescale(&mut m);
            }
            for value in qr_eigenvalues::dense(size, &mut m) {
                self.insert(value, power);
            }
        }
    }
}

/// The eigenvalues of the product as it is multiplied out, unless its rounding would spoil one of them.
fn of_plain_product(n: usize, factors: &[f64], accuracy: Accuracy) -> Option<Vec<Complex<f64>>> {
    // The rounding is in proportion to the product of the factors' absolute values. These are its row sums.
    let (mut sums, mut size) = (vec![1.0_f64; n], 1.0_f64);
    for a in factors.chunks_exact(n * n) {
        for (column, weight) in a.chunks_exact(n).zip(std::mem::replace(&mut sums, vec![0.0; n])) {
            sums.iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry.abs() * weight);
        }
        size = sums.iter().copied().fold(0.0, f64::max);
        if !(1e-100..1e100).contains(&size) {
            return None;
        }
    }
    let least = size.log2() - SPARE_BITS;
    if accuracy == Accuracy::Absolute && least > accuracy.floor() {
        return None;
    }
    let (mut m, mut next) = (factors[..n * n].to_vec(), vec![0.0; n * n]);
    for a in factors.chunks_exact(n * n).skip(1) {
        multiply(n, a, &m, &mut next);
        std::mem::swap(&mut m, &mut next);
    }
    let values = qr_eigenvalues::dense(n, &mut m);
    let is_sound =
        |z: &Complex<f64>| !z.re.is_nan() && (0.5 * z.norm_sqr().log2()).max(accuracy.floor()) >= least;
    values.iter().all(is_sound).then_some(values)
}

/// Calls `visit` with each largest set of coordinates that all influence one another.
fn for_each_block(n: usize, factors: &[f64], mut visit: impl FnMut(&[usize])) {
    const MOST: usize = 32;
    if n > MOST {
        return visit(&(0..n).collect::<Vec<_>>());
    }
    let mut reach = [0u32; MOST];
    for a in factors.chunks_exact(n * n) {
        for (j, column) in a.chunks_exact(n).enumerate() {
            column.iter().enumerate().for_each(|(i, &x)| reach[j] |= u32::from(x != 0.0 || i == j) << i);
        }
    }
    for via in 0..n {
        let onwards = reach[via];
        reach[..n].iter_mut().filter(|set| **set >> via & 1 == 1).for_each(|set| *set |= onwards);
    }
    let mut block = [0; MOST];
    for first in (0..n).filter(|&i| !reach[..i].contains(&reach[i])) {
        let mut size = 0;
        for i in (first..n).filter(|&i| reach[i] == reach[first]) {
            block[size] = i;
            size += 1;
        }
        visit(&block[..size]);
    }
}

/// Triangular factors and a last, orthogonal one with a similar product, and the places where that
/// product splits into diagonal blocks.
fn triangulate(n: usize, factors: &[f64], accuracy: Accuracy) -> (Vec<f64>, Vec<usize>) {
    let mut result = vec![0.0; factors.len() + n * n];
    let (triangles, closing) = result.split_at_mut(factors.len());
    let mut frame = identity(n);
    let mut cuts = Vec::new();
    // Eigenvalues still together after this many rounds are within a factor of 20 or so.
    for _ in 0..12 {
        let mut first = frame.clone();
        for (a, r) in factors.chunks_exact(n * n).zip(triangles.chunks_exact_mut(n * n)) {
            multiply(n, a, &frame, r);
            frame.fill(0.0);
            (0..n).for_each(|i| frame[i + n * i] = 1.0);
            // Rows are turned, which is quicker while they lie along the memory.
            transpose(n, r);
            for j in 0..n {
                for i in j + 1..n {
                    if let Some(rotation) = Rotation::clearing(r[j + n * j], r[j + n * i]) {
                        rotation.apply_to_columns(n, r, [j, i], j..n);
                        rotation.apply_to_columns(n, &mut frame, [j, i], 0..i + 1);
                        r[j + n * i] = 0.0;
                    }
                }
            }
            transpose(n, r);
        }
        transpose(n, &mut first);
        multiply(n, &first, &frame, closing);
        let splits = |&cut: &usize| (0..cut).all(|j| (cut..n).all(|i| closing[i + n * j].abs() < 1e-14));
        cuts = (0..=n).filter(splits).collect();
        if cuts.windows(2).all(|cut| is_settled(n, triangles, cut[0]..cut[1], accuracy)) {
            break;
        }
    }
    (result, cuts)
}

/// Whether a block is one eigenvalue, or several that grow at much the same rate.
fn is_settled(n: usize, triangles: &[f64], block: Range<usize>, accuracy: Accuracy) -> bool {
    let growth = |i: usize| {
        let (value, power) = product(triangles.chunks_exact(n * n).map(|r| r[i + n * i]));
        (value.abs().log2() + f64::from(power)).max(accuracy.floor() + SPARE_BITS - ALIKE)
    };
    (block.start + 1..block.end).all(|i| (growth(i) - growth(block.start)).abs() < ALIKE)
}

/// A product as a number and a power of two.
fn product(factors: impl Iterator<Item = f64>) -> (f64, i32) {
    factors.fold((1.0, 0), |(value, power), factor| {
        let mut next = [factor];
        let own = rescale(&mut next);
        next[0] *= value;
        let joint = rescale(&mut next);
        (next[0], power + own + joint)
    })
}

/// Takes a power of two out of entries that have strayed far from 1, and returns it.
fn rescale(entries: &mut [f64]) -> i32 {
    if (1e-40..1e40).contains(&entries.iter().map(|x| x.abs()).sum::<f64>()) {
        return 0;
    }
    qr_eigenvalues::normalise(entries)
}

/// The two multipliers, conjugate or both real, whose product is nearest to 1.
pub fn reciprocal_pair(multipliers: &[Complex<f64>]) -> Option<[Complex<f64>; 2]> {
    let pairs =
        multipliers.iter().enumerate().flat_map(|(k, &a)| multipliers[..k].iter().map(move |&b| [b, a]));
    let miss = |[a, b]: &[Complex<f64>; 2]| ((a * b).re - 1.0).abs();
    pairs.filter(|[a, b]| a.im == -b.im).min_by(|x, y| miss(x).total_cmp(&miss(y)))
}
