//! Branches of cycles along one parameter and curves in two, with the bifurcations on them.
//!
//! `curves/` starts from what `branches/` finds along lines across its plane. The files beside them serve
//! both: stepping along a family, locating a place on it, and normal forms.

mod bifurcation;
mod branches;
mod caveat;
mod curves;
mod directions;
mod negative;
mod normal_form;
mod segment;
#[cfg(test)]
pub mod tests;
mod tolerances;
mod trace;
mod turns;
pub mod worked;

pub use bifurcation::{Bifurcation, Criticality};
pub use branches::{Branch, Branches, Scope, branches, first_branches};
pub use curves::{Codim2Kind, Codim2Point, Curve, CurvePoint, CurveScope, Curves, Tongue, curves, outline};

pub use super::cycles::family::BifurcationKind;
