//! Small dense linear algebra on slices, column after column, for loops that must not allocate.
#![allow(clippy::inline_always, reason = "only inlined code is compiled for a known size")]

use super::givens::Rotation;
use super::vectorised;

/// From this size on, a column is long enough for the widest vector instructions.
const WIDE: usize = 8;

/// Calls a function whose first argument is a size. The commonest sizes get copies of their own, in which
/// the loops are unrolled.
macro_rules! by_size {
    ($function:ident($size:expr, $($argument:expr),*)) => {
        match $size {
            1 => $function(1, $($argument),*),
            2 => $function(2, $($argument),*),
            3 => $function(3, $($argument),*),
            4 => $function(4, $($argument),*),
            n => $function(n, $($argument),*),
        }
    };
}

pub fn all_finite(entries: &[f64]) -> bool {
    // Without an early exit, the test runs in vectors.
    entries.iter().fold(true, |all, x| all & x.is_finite())
}

pub fn identity(n: usize) -> Vec<f64> {
    (0..n * n).map(|k| f64::from(k % (n + 1) == 0)).collect()
}

/// `out` = `a` `b`, where `a` is `n` × `n` and `b` has any number of columns.
pub fn multiply(n: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    if n >= WIDE {
        return vectorised(
            #[inline(always)]
            || multiply_sized(n, a, b, out),
        );
    }
    by_size!(multiply_sized(n, a, b, out));
}

#[inline(always)]
fn multiply_sized(n: usize, a: &[f64], b: &[f64], out: &mut [f64]) {
    let a = &a[..n * n];
    for (result, column) in out.chunks_exact_mut(n).zip(b.chunks_exact(n)) {
        let done = multiply_rows::<16>(0, a, column, result);
        let done = multiply_rows::<8>(done, a, column, result);
        let done = multiply_rows::<2>(done, a, column, result);
        multiply_rows::<1>(done, a, column, result);
    }
}

/// Fills `result` from row `first` on, `ROWS` at a time so that their sums stay in vector registers.
/// Gives the first row that is left.
#[inline(always)]
fn multiply_rows<const ROWS: usize>(
    mut first: usize,
    a: &[f64],
    column: &[f64],
    result: &mut [f64],
) -> usize {
    let n = column.len();
    while first + ROWS <= n {
        let mut sums = [-0.0; ROWS];
        for (j, x) in column.iter().enumerate() {
            for (sum, entry) in sums.iter_mut().zip(&a[first + n * j..][..ROWS]) {
                *sum += entry * x;
            }
        }
        result[first..][..ROWS].copy_from_slice(&sums);
        first += ROWS;
    }
    first
}

pub fn transpose(n: usize, a: &mut [f64]) {
    for j in 1..n {
        (0..j).for_each(|i| a.swap(i + n * j, j + n * i));
    }
}

/// Replaces `b` by the solution of `a` x = `b`, by elimination, and tells whether `a` is regular.
///
/// Unknowns that a singular `a` leaves free are set to zero. So, exactly, are those whose equations
/// are homogeneous and involve no others, which keeps a point on an invariant axis.
pub fn solve(a: &mut [f64], b: &mut [f64]) -> bool {
    if b.len() >= WIDE {
        return vectorised(
            #[inline(always)]
            || solve_sized(b.len(), a, b),
        );
    }
    by_size!(solve_sized(b.len(), a, b))
}

#[inline(always)]
fn solve_sized(n: usize, a: &mut [f64], b: &mut [f64]) -> bool {
    let (a, b) = (&mut a[..n * n], &mut b[..n]);
    if b.contains(&0.0) {
        detach_homogeneous(a, b);
    }
    let mut regular = true;
    for k in 0..n {
        let size = |i: usize| a[i + n * k].abs();
        let pivot = (k..n).fold(k, |best, i| if size(i) > size(best) { i } else { best });
        if size(pivot) == 0.0 {
            regular = false;
            continue;
        }
        if pivot != k {
            (k..n).for_each(|j| a.swap(k + n * j, pivot + n * j));
            b.swap(k, pivot);
        }
        let (own, later) = a[n * k..].split_at_mut(n);
        for i in k + 1..n {
            own[i] /= own[k];
            b[i] -= own[i] * b[k];
        }
        for j in 0..n - k - 1 {
            let column = &mut later[n * j..][..n];
            let top = column[k];
            // Most entries of a large model's Jacobian are zero.
            if top == 0.0 {
                continue;
            }
            for (entry, factor) in column[k + 1..].iter_mut().zip(&own[k + 1..]) {
                let new = *entry - factor * top;
                // What survives such a cancellation is rounding, and must not become a pivot.
                *entry = if new.abs() < 2e-15 * entry.abs() { 0.0 } else { new };
            }
        }
    }
    for k in (0..n).rev() {
        let rest: f64 = (k + 1..n).map(|j| a[k + n * j] * b[j]).sum();
        b[k] = if a[k + n * k] == 0.0 { 0.0 } else { (b[k] - rest) / a[k + n * k] };
    }
    regular
}

fn detach_homogeneous(a: &mut [f64], b: &[f64]) {
    let n = b.len();
    let has = |set: u64, i: usize| i < 64 && set >> i & 1 == 1;
    let mut set = (0..n.min(64)).fold(0, |set, i| set | u64::from(b[i] == 0.0) << i);
    let is_coupled = |set, i| has(set, i) && (0..n).any(|j| !has(set, j) && a[i + n * j] != 0.0);
    while let Some(i) = (0..n).find(|&i| is_coupled(set, i)) {
        set &= !(1 << i);
    }
    for j in (0..n).filter(|&j| has(set, j)) {
        (0..n).for_each(|i| a[i + n * j] = f64::from(i == j));
    }
}

/// The least-squares solution of more equations than `n` unknowns, and the length of its residual. Each of the
/// `rows` ends with its right-hand side.
pub fn least_squares(n: usize, rows: &mut [f64]) -> (Vec<f64>, f64) {
    let (width, count) = (n + 1, rows.len() / (n + 1));
    vectorised(
        #[inline(always)]
        || {
            // The rotations of one antidiagonal share no row, so none waits for the square root of the last.
            for sum in 1..count + n - 1 {
                for j in (sum + 1).saturating_sub(count)..n.min(sum.div_ceil(2)) {
                    let i = sum - j;
                    if let Some(rotation) = Rotation::clearing(rows[j + width * j], rows[j + width * i]) {
                        rotation.apply_to_columns(width, rows, [j, i], j..width);
                    }
                }
            }
        },
    );
    let mut solution = vec![0.0; n];
    for (k, row) in rows.chunks_exact(width).enumerate().take(n).rev() {
        solution[k] = (row[n] - (k + 1..n).map(|j| row[j] * solution[j]).sum::<f64>()) / row[k];
    }
    (solution, rows.chunks_exact(width).skip(n).map(|row| row[n] * row[n]).sum::<f64>().sqrt())
}
