//! Compiles an expression graph to a tape of instructions, and runs it on many orbits side by side.

mod backend;
mod block;
mod chain;
mod elementary;
#[cfg(test)]
mod function_tests;
mod functions;
mod lowering;
mod machine;
#[cfg(target_arch = "x86_64")]
mod native;
mod op;
mod readout;
mod routines;
mod schedule;
mod storage;
mod tape;
#[cfg(test)]
mod tests;
mod wide;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use backend::Backend;
pub use block::{Block, STRIDE, has_escaped};
pub use lowering::Arithmetic;
pub use readout::{Readings, Readout};
pub use routines::Kernel;

/// The number of orbits in a block. A row of them is 512 bytes, so that the rows of a typical
/// model stay in the first-level cache.
pub const LANES: usize = 64;
