//! Chaos control: the laws as rewrites of a model, the design of gains, and the stable region.

mod actuator;
mod compare;
mod controller;
mod design;
mod holding;
mod laws;
mod placement;
mod plant;
mod polynomial;
mod region;
mod response;
mod rewrite;
mod settings;
mod target;
#[cfg(test)]
mod tests;

pub use compare::{Comparison, compare};
pub use controller::Controller;
pub use design::{Design, Pole};
pub use holding::{Holding, JUDGING_COST, RUN_STEPS, RUNS};
pub use laws::Method;
pub use plant::Plant;
pub use region::{Shape, Slice};
pub use response::{Moment, Response, settling_times};
pub use settings::Control;
