//! Codimension-2 points: where they lie on a bifurcation curve, and what their normal forms say.
//!
//! `watcher` and `further` find them. At each `site`, `centre` takes the critical eigenvectors, `genericity`
//! looks for an `obstacle` to the generic theory, `reduction` solves the homological equation, and `reading`
//! turns its terms into the usual coefficients and a sentence.

mod centre;
mod estimate;
mod further;
mod genericity;
mod obstacle;
mod point;
mod reading;
mod reduction;
mod site;
#[cfg(test)]
mod tests;
mod watcher;
mod words;

pub use point::{Codim2Kind, Codim2Point};
pub(super) use watcher::{Sighting, Watcher};
