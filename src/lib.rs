//! Bifurca explores discrete-time population models and other maps.
#![allow(dead_code, unused_imports)]

mod analysis;
mod control;
mod error;
mod expr;
mod figure;
mod files;
mod jobs;
mod kernel;
mod memo;
mod model;
mod number;
mod study;

pub use error::{Error, Result};
