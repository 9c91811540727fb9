//! Branches of cycles along one parameter and curves in two, with the bifurcations on them.

mod ahead;
mod atlas;
mod bifurcation;
mod border;
mod branch;
mod codim2;
mod curve;
mod detect;
mod directions;
mod emitted;
mod lines;
mod neck;
mod negative;
mod normal_form;
mod outline;
mod ring;
mod seeds;
mod segment;
mod switch;
#[cfg(test)]
pub mod tests;
mod tolerances;
mod tongue;
mod trace;
mod winding;
pub mod worked;

pub use bifurcation::{Bifurcation, Criticality, Crossing};
pub use branch::{Branch, Branches, Scope, branches, first_branches};
pub use codim2::{Codim2Kind, Codim2Point};
pub use curve::{Curve, CurvePoint, CurveScope, Curves, curves};
pub use outline::outline;
pub use tongue::Tongue;

pub use super::cycles::family::BifurcationKind;
