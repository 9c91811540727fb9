//! Running queries: at once for a file, or in the background and from rough to fine for the window.

#[cfg(feature = "window")]
mod pool;
mod source;

#[cfg(feature = "window")]
pub use pool::Pool;
pub use source::{Asker, Immediate, Source};
#[cfg(feature = "bench")]
pub use source::{PREVIEW_WORK, pass};
