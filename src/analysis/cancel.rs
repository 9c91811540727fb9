//! How a long computation learns that it should stop.

use std::sync::Arc;

/// The computation was called off, and has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Asked between blocks of work. The default never cancels.
#[derive(Clone, Default)]
pub struct Cancel(Option<Arc<dyn Fn() -> bool + Send + Sync>>);

impl Cancel {
    /// Cancels once `stop` answers true. `stop` may also pause, to give way to other work.
    pub fn when(stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(stop)))
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        match &self.0 {
            Some(stop) if stop() => Err(Cancelled),
            _ => Ok(()),
        }
    }
}
