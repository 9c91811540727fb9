//! Fixed points and cycles: finding them, following them, and their bifurcations.

mod bifurcation;
mod branch;
mod codim2;
mod condition;
mod curve;
mod cycle;
mod detect;
mod eigen;
mod family;
mod follow;
mod linear;
mod names;
mod newton;
mod normal_form;
mod scale;
mod search;
mod segment;
mod setting;
mod spectrum;
mod starts;
mod switch;
#[cfg(test)]
pub mod tests;
mod trace;

pub use bifurcation::{Bifurcation, Criticality, Crossing, Kind};
pub use branch::{Branch, Branches, branches};
pub use curve::{CurvePoint, Curves, curves};
pub use cycle::{Cycle, PointType};
pub use names::{NamedCycle, name_cycles};
pub use scale::ranges;
pub use search::{MAX_PERIOD, admit, find_cycles};
pub use spectrum::eigenvalues;
