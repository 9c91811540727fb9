//! Fixed points and cycles: finding them, following them, and their bifurcations.

mod cycle;
mod eigen;
mod follow;
mod linear;
mod names;
mod newton;
mod scale;
mod search;
mod spectrum;
mod starts;

pub use cycle::{Cycle, PointType};
pub use names::{NamedCycle, name_cycles};
pub use search::{MAX_PERIOD, Search, find_cycles};
pub use spectrum::eigenvalues;
