//! Questions about a system, one to a file.

pub mod algebra;
pub mod attractor;
pub mod averages;
pub mod basins;
pub mod cancel;
pub mod continuation;
pub mod cycles;
pub mod ensemble;
pub mod finite_time;
#[cfg(test)]
mod fixtures;
pub mod gauge;
pub mod geometry;
pub mod hysteresis;
pub mod likeness;
mod lyapunov;
pub mod orbit;
pub mod pace;
mod recurrence;
pub mod rotation;
pub mod rounding;
pub mod summary;
pub mod sweep;
pub mod system;
#[cfg(test)]
mod tests;
