//! Eigenvalues of one dense block: closed form for 2 × 2, else balancing and Francis's double-shift
//! QR iteration, done with plane rotations.
//!
//! A defective eigenvalue of multiplicity m is good only to the m-th root of the rounding error.

use std::ops::Range;

use nalgebra::Complex;

use super::dense::all_finite;
use super::givens::Rotation;

/// A sweep puts this many entries below the subdiagonal of a column.
const BULGE: usize = 2;

/// The eigenvalues of the `n` × `n` matrix `a`, in no order, or NaNs if the iteration fails.
pub fn dense(n: usize, a: &mut [f64]) -> Vec<Complex<f64>> {
    let failure = || vec![Complex::new(f64::NAN, f64::NAN); n];
    if !all_finite(a) {
        return failure();
    }
    balance(n, a);
    let power = normalise(a);
    let mut h = Hessenberg { n, a };
    h.restore(&(0..n), n);
    let mut found = Vec::with_capacity(n);
    let (mut end, mut sweeps) = (n, 0);
    while end > 0 {
        let start = (1..end).rev().find(|&i| h.splits_at(i, sweeps)).unwrap_or(0);
        match end - start {
            1 => found.push(h.at(start, start).into()),
            2 => found.extend(pair(h.corner(end))),
            _ if sweeps == 300 => return failure(),
            _ => {
                sweeps += 1;
                h.sweep(&(start..end), sweeps);
                continue;
            }
        }
        (end, sweeps) = (start, 0);
    }
    found.into_iter().map(|z| times_power(z, power)).collect()
}

/// The eigenvalues of a 2 × 2 matrix of moderate size, the larger or the upper one first.
pub fn pair([a, c, b, d]: [f64; 4]) -> [Complex<f64>; 2] {
    let (mean, gap) = (0.5 * (a + d), 0.5 * (a - d));
    let discriminant = gap * gap + b * c;
    let root = discriminant.abs().sqrt();
    if discriminant < 0.0 {
        [Complex::new(mean, root), Complex::new(mean, -root)]
    } else {
        [(mean + root.copysign(mean)).into(), (mean - root.copysign(mean)).into()]
    }
}

/// Divides by the power of two that brings the largest entry near 1, and returns it.
pub fn normalise(entries: &mut [f64]) -> i32 {
    let power = binary_size(entries);
    let factor = libm::ldexp(1.0, -power);
    for x in entries {
        *x = if factor.is_normal() { *x * factor } else { libm::ldexp(*x, -power) };
    }
    power
}

/// The power of two of the largest entry.
fn binary_size(entries: &[f64]) -> i32 {
    libm::frexp(entries.iter().fold(0.0, |size, x| x.abs().max(size))).1
}

pub fn times_power(z: Complex<f64>, power: i32) -> Complex<f64> {
    if power == 0 { z } else { Complex::new(libm::ldexp(z.re, power), libm::ldexp(z.im, power)) }
}

/// Rescales the coordinates by powers of two, alike in each of the `n` × `n` `matrices`, until rows
/// and columns are of one size.
pub fn balance(n: usize, matrices: &mut [f64]) {
    for _ in 0..40 {
        let mut changed = false;
        for i in 0..n {
            let others = || (0..n).filter(move |&j| j != i);
            let (mut column, mut row) = (0.0, 0.0);
            for a in matrices.chunks_exact(n * n) {
                let (own, across) = (&a[n * i..][..n], &a[i..]);
                for j in 0..n {
                    let is_other = j != i;
                    column += if is_other { own[j].abs() } else { 0.0 };
                    row += if is_other { across[n * j].abs() } else { 0.0 };
                }
            }
            if row < 4.0 * column && column < 4.0 * row {
                continue;
            }
            let power = (binary_size(&[row]) - binary_size(&[column])) / 2;
            if row > 0.0 && column > 0.0 && power.abs() > 1 {
                changed = true;
                for a in matrices.chunks_exact_mut(n * n) {
                    for j in others() {
                        a[j + n * i] = libm::ldexp(a[j + n * i], power);
                        a[i + n * j] = libm::ldexp(a[i + n * j], -power);
                    }
                }
            }
        }
        if !changed {
            break;
        }
    }
}

/// A matrix, column after column, whose largest entry is about 1.
struct Hessenberg<'a> {
    n: usize,
    a: &'a mut [f64],
}

impl Hessenberg<'_> {
    fn at(&self, row: usize, column: usize) -> f64 {
        self.a[row + self.n * column]
    }

    fn corner(&self, end: usize) -> [f64; 4] {
        let (i, j) = (end - 2, end - 1);
        [self.at(i, i), self.at(j, i), self.at(i, j), self.at(j, j)]
    }

    /// A slow iteration settles for an error that is small beside the whole matrix.
    fn splits_at(&self, i: usize, sweeps: usize) -> bool {
        let beside = self.at(i - 1, i - 1).abs() + self.at(i, i).abs();
        self.at(i, i - 1).abs() <= f64::EPSILON * (beside + (sweeps / 20) as f64)
    }

    /// Turns rows `i` and `j` within the given `columns`, and then those columns within the given `rows`.
    /// What lies outside must be zero, or no part of the block.
    #[inline]
    fn rotate(&mut self, rotation: Rotation, [i, j]: [usize; 2], columns: Range<usize>, rows: Range<usize>) {
        let n = self.n;
        for column in self.a[n * columns.start..n * columns.end].chunks_exact_mut(n) {
            rotation.apply(column, i, j);
        }
        rotation.apply_to_columns(n, self.a, [i, j], rows);
    }

    /// Clears what lies below the subdiagonal, which is at most `depth` entries of the first column.
    fn restore(&mut self, block: &Range<usize>, depth: usize) {
        for column in block.clone() {
            let end = column + 2 + depth;
            for row in column + 2..end.min(block.end) {
                if let Some(turn) = Rotation::clearing(self.at(column + 1, column), self.at(row, column)) {
                    self.rotate(
                        turn,
                        [column + 1, row],
                        column..block.end,
                        block.start..block.end.min(end + 1),
                    );
                    self.a[row + self.n * column] = 0.0;
                }
            }
        }
    }

    fn sweep(&mut self, block: &Range<usize>, count: usize) {
        let corner = self.corner(block.end);
        let mut shifts = pair(corner);
        if count.is_multiple_of(10) {
            // An arbitrary shift breaks the symmetry of a permutation.
            let size = corner[1].abs() + self.at(block.end - 2, block.end - 3).abs();
            let shift = corner[3] + Complex::from_polar(size, count as f64);
            shifts = [shift, shift.conj()];
        }
        let i = block.start;
        let [first, second] = shifts.map(|shift| self.at(i, i) - shift);
        let below = self.at(i + 1, i);
        let mut column = [
            (first * second).re + self.at(i, i + 1) * below,
            below * (first.re + self.at(i + 1, i + 1) - shifts[1].re),
            below * self.at(i + 2, i + 1),
        ];
        for k in [1, 2] {
            if let Some(rotation) = Rotation::clearing(column[0], column[k]) {
                rotation.apply(&mut column, 0, k);
                self.rotate(rotation, [i, i + k], block.clone(), i..block.end.min(i + 2 + BULGE));
            }
        }
        self.restore(block, BULGE);
    }
}
