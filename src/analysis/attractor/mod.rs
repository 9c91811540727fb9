//! What orbits settle on.
//!
//! `settle` runs the orbits and gathers `evidence`. The rules in `motion` and `periodic` weigh it against
//! the `thresholds`, and the `verdict` records the [`Rule`] that decided. `extinction` and `invariant`
//! find the orbits whose end says nothing about the starts beside them.

#[cfg(test)]
mod ecology_tests;
mod evidence;
pub(super) mod extinction;
mod invariant;
mod motion;
mod periodic;
mod rule;
mod settle;
mod survivors;
#[cfg(test)]
mod tests;
mod thresholds;
mod verdict;

pub use extinction::populations;
pub(super) use invariant::{Repeller, left_by_rounding};
#[cfg(test)]
pub use rule::Rule;
pub use settle::{Run, settle};
pub use survivors::Survivors;
pub(super) use thresholds::{NEUTRAL_EXPONENT, TRANSIENT_GROWTH};
pub use verdict::{Attractor, AttractorKind};
