//! Questions about a system, one to a file.

pub mod cancel;
pub mod geometry;
pub mod periodic;
pub mod system;
