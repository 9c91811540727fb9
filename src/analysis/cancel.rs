//! How a long computation learns that it should stop, tells how far it is, and finds its threads.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::ThreadPool;

/// The computation was called off, and has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

/// Is told the share that is done of the grid under way, and `None` when that grid is complete.
type Listener = Arc<dyn Fn(Option<f64>) + Send + Sync>;

/// Asked between blocks of work. The default never cancels.
#[derive(Clone, Default)]
pub struct Cancel {
    stop: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    fired: Arc<AtomicBool>,
    listener: Option<Listener>,
    threads: Option<Arc<ThreadPool>>,
}

impl Cancel {
    /// Cancels once `stop` answers true. `stop` may also pause, to give way to other work.
    pub fn when(stop: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { stop: Some(Arc::new(stop)), ..Self::default() }
    }

    /// Keeps parallel work on `threads`, so that pausing it holds up nothing else.
    pub fn on(self, threads: Option<Arc<ThreadPool>>) -> Self {
        Self { threads, ..self }
    }

    pub fn reporting_to(self, listener: impl Fn(Option<f64>) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }

    pub fn report(&self, share: Option<f64>) {
        self.listener.iter().for_each(|tell| tell(share));
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        if self.has_fired() || self.stop.as_ref().is_some_and(|stop| stop()) {
            self.fired.store(true, Ordering::Relaxed);
            return Err(Cancelled);
        }
        Ok(())
    }

    /// Whether any check so far has called the work off.
    pub fn has_fired(&self) -> bool {
        self.fired.load(Ordering::Relaxed)
    }

    /// Runs `work`, whose parallel iterators then use the right threads.
    pub fn in_parallel<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.threads {
            Some(threads) => threads.install(work),
            None => work(),
        }
    }
}
