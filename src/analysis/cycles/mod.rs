//! Fixed points and cycles at given parameter values: finding, naming and following them.

#[cfg(test)]
mod angle_tests;
mod cycle;
pub(super) mod family;
mod follow;
mod names;
mod newton;
#[cfg(test)]
mod power_tests;
mod scale;
pub(super) mod search;
mod slopes;
mod starts;
#[cfg(test)]
mod tests;

pub use cycle::{Cycle, PointType};
pub use names::{MOST_FOLLOWED, NamedCycle, name_cycles, name_of_fixed_point};
pub use scale::ranges;
pub use search::{MAX_PERIOD, Search, admit, find_cycles, glance_at_cycles};
