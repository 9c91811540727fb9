//! The inverse of a small matrix, by elimination on whole rows.
#![allow(clippy::inline_always, reason = "only inlined code gets the instruction set")]

use super::vectorised;

/// Replaces the `n` × `n` matrix `a` by its inverse, and gives its determinant. If a pivot is zero it gives
/// `None`, and leaves `a` as it was.
pub fn invert(n: usize, a: &mut [f64]) -> Option<f64> {
    // Each row of the matrix, and after it that of the identity.
    let mut rows = vec![0.0; 2 * n * n];
    for (i, row) in rows.chunks_exact_mut(2 * n).enumerate() {
        row.iter_mut().zip(a.chunks_exact(n)).for_each(|(entry, column)| *entry = column[i]);
        row[n + i] = 1.0;
    }
    let determinant = vectorised(
        #[inline(always)]
        || {
            let determinant = eliminate(n, &mut rows)?;
            substitute(n, &mut rows);
            Some(determinant)
        },
    )?;
    for (i, row) in rows.chunks_exact(2 * n).enumerate() {
        row[n..].iter().zip(a.chunks_exact_mut(n)).for_each(|(entry, column)| column[i] = *entry);
    }
    Some(determinant)
}

/// Makes the left half triangular, but for rounding that is never read, and gives its determinant.
#[inline(always)]
fn eliminate(n: usize, rows: &mut [f64]) -> Option<f64> {
    let (width, mut determinant) = (2 * n, 1.0);
    for k in 0..n {
        let (own, later) = rows[width * k..].split_at_mut(width);
        let (mut largest, mut best) = (own[k].abs(), None);
        for row in later.chunks_exact_mut(width) {
            if row[k].abs() > largest {
                (largest, best) = (row[k].abs(), Some(row));
            }
        }
        if largest == 0.0 {
            return None;
        } else if let Some(best) = best {
            own.swap_with_slice(best);
            determinant = -determinant;
        }
        determinant *= own[k];
        let reciprocal = own[k].recip();
        for row in later.chunks_exact_mut(width) {
            subtract(row[k] * reciprocal, own, row);
        }
    }
    Some(determinant)
}

#[inline(always)]
fn substitute(n: usize, rows: &mut [f64]) {
    let width = 2 * n;
    for k in (0..n).rev() {
        let (earlier, own) = rows[..width * (k + 1)].split_at_mut(width * k);
        let pivot = own[k];
        own[n..].iter_mut().for_each(|entry| *entry /= pivot);
        for row in earlier.chunks_exact_mut(width) {
            subtract(row[k], &own[n..], &mut row[n..]);
        }
    }
}

#[inline(always)]
fn subtract(factor: f64, row: &[f64], from: &mut [f64]) {
    // Most entries of a large model's Jacobian are zero.
    if factor != 0.0 {
        from.iter_mut().zip(row).for_each(|(entry, x)| *entry -= factor * x);
    }
}
