//! How a long computation learns that it should stop, tells how far it is and how long it will take,
//! and finds its threads.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use rayon::ThreadPool;

use super::pace::{FIRST_SPAN, Forecast, Meter};
use crate::error::{Error, ErrorKind};
use crate::memo::lock;
use crate::number::Interval;

/// The computation was called off, and has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

impl From<Cancelled> for Error {
    fn from(Cancelled: Cancelled) -> Self {
        Self::new("cancelled").of_kind(ErrorKind::Cancelled)
    }
}

/// Is told the share of the work that is done, or `None` when that is no longer known.
type Listener = Arc<dyn Fn(Option<f64>) + Send + Sync>;

/// Asked between blocks of work, and told of progress. The default never cancels.
#[derive(Clone, Default)]
pub struct Cancel {
    stop: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    fired: Arc<AtomicBool>,
    listener: Option<Listener>,
    threads: Option<Arc<ThreadPool>>,
    forecast: Option<Forecast>,
    /// Of the innermost work that has said how many steps it expects.
    meter: Option<Arc<Meter>>,
    each_question: Option<Arc<dyn Fn() -> Self + Send + Sync>>,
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

    /// Has `tell` told the seconds that are left, first after three times `first_span` seconds.
    pub fn forecasting(self, first_span: f64, tell: impl Fn(f64) + Send + Sync + 'static) -> Self {
        Self { forecast: Some(Forecast { first_span, tell: Arc::new(tell) }), ..self }
    }

    /// For a preview, whose full answer will take `factor` times as long.
    pub fn foreseeing(&self, factor: f64) -> Self {
        let Some(Forecast { first_span, tell }) = self.forecast.clone() else { return self.clone() };
        self.clone().forecasting(first_span, move |seconds| tell(factor * seconds))
    }

    /// For work of up to `steps` steps of blocks, which is over when the signal is dropped. The outermost
    /// such work is what is forecast. Work within it needs a signal of its own only if it may end early.
    pub fn expecting(&self, steps: f64) -> Self {
        self.expecting_slow(steps, 1.0)
    }

    /// As [`Self::expecting`], if each step takes as long as `weight` of those of the work around it.
    pub fn expecting_slow(&self, steps: f64, weight: f64) -> Self {
        let meter = match &self.meter {
            Some(outer) => Some(Meter::piece(steps, weight, outer.clone())),
            None => self.forecast.clone().map(|forecast| Meter::whole(steps, forecast)),
        };
        Self { meter: meter.map(Arc::new), ..self.clone() }
    }

    /// Counts `steps` steps of a block as done.
    pub fn count(&self, steps: f64) {
        if let Some(meter) = &self.meter {
            meter.count(steps);
        }
    }

    /// Gives each question its own `signal`, so that one can be stopped while the next goes on.
    pub fn with_each_question(self, signal: impl Fn() -> Self + Send + Sync + 'static) -> Self {
        Self { each_question: Some(Arc::new(signal)), ..self }
    }

    pub fn for_question(&self) -> Self {
        self.each_question.as_ref().map_or_else(|| self.clone(), |signal| signal())
    }

    /// For a piece of the work that takes the whole from one share to another.
    pub fn part(&self, shares: Interval) -> Self {
        let whole = self.clone();
        self.clone().reporting_to(move |share| whole.report(Some(shares.at(share.unwrap_or(1.0)))))
    }

    /// For a piece of the work whose progress says nothing about the whole.
    pub fn silent(&self) -> Self {
        Self { listener: None, ..self.clone() }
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

/// A handle with which another thread follows a computation, or stops it. Clones share their state.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    share: Arc<Mutex<Option<f64>>>,
    seconds_left: Arc<Mutex<f64>>,
}

impl Monitor {
    /// Stops the work under way, and any that is started later under this monitor.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// The share that is done of the sweep, plane or basins under way, if there is one.
    pub fn progress(&self) -> Option<f64> {
        *lock(&self.share)
    }

    /// For the question under way. It is zero while that is not known.
    pub(crate) fn seconds_left(&self) -> f64 {
        *lock(&self.seconds_left)
    }

    /// The end that the computation holds.
    pub(crate) fn signal(&self) -> Cancel {
        let Self { cancelled, share, seconds_left } = self.clone();
        Cancel::when(move || cancelled.load(Ordering::Relaxed))
            .reporting_to(move |done| *lock(&share) = done)
            .forecasting(FIRST_SPAN, move |seconds| *lock(&seconds_left) = seconds)
    }
}
