//! Small dense linear algebra: solving, and the eigenvalues of products of matrices.

mod dense;
mod givens;
mod inverse;
mod product_spectrum;
mod qr_eigenvalues;
#[cfg(test)]
mod tests;
mod vectors;

pub use dense::{all_finite, least_squares, multiply, solve};
pub use inverse::invert;
pub use product_spectrum::{Accuracy, Spectrum, eigenvalues, reciprocal_pair};
pub use vectors::vectorised;
