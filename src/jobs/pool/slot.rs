//! One line of work: the newest input, the newest result, and at most one thread between them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::Shared;
use crate::analysis::cancel::Cancel;
use crate::analysis::pace::{FIRST_SPAN, long_wait};
use crate::error::Error;
use crate::jobs::source::{AnyResult, Job};
use crate::memo::lock;

/// During a drag, refinement starts only after this long without new input. Pictures would
/// otherwise alternate between coarse and fine.
const DRAG_PAUSE: Duration = Duration::from_millis(150);
/// The longest that slow work gives way at a time, so that it is never starved.
const LONGEST_YIELD: Duration = Duration::from_millis(40);
/// A first pass that has been overtaken is given up after this long; it is no longer a quick one.
const PATIENCE: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Slot {
    state: Mutex<State>,
    /// Counts changes of input. It stops refinement.
    version: AtomicU64,
    /// Counts the changes that make work under way useless. It stops first passes too.
    epoch: AtomicU64,
    seconds_left: Mutex<f64>,
}

#[derive(Default)]
struct State {
    job: Option<Arc<dyn Job>>,
    /// How many of the job's passes are done.
    done: u32,
    result: Option<AnyResult>,
    wanted: bool,
    running: bool,
}

impl Slot {
    pub fn request(self: &Arc<Self>, job: &Arc<dyn Job>, shared: &Arc<Shared>) -> Option<AnyResult> {
        let mut state = lock(&self.state);
        if !state.job.as_ref().is_some_and(|old| job.equals(&**old)) {
            // What a hidden pane last showed may be long out of date.
            if !(state.wanted && state.job.as_ref().is_some_and(|old| job.can_follow(&**old))) {
                state.result = None;
                self.epoch.fetch_add(1, SeqCst);
            }
            self.version.fetch_add(1, SeqCst);
            (state.job, state.done) = (Some(job.clone()), 0);
        }
        state.wanted = true;
        if !state.running && state.done < job.pass_count() {
            let (slot, shared) = (self.clone(), shared.clone());
            match std::thread::Builder::new().spawn(move || slot.work(&shared)) {
                Ok(_) => state.running = true,
                Err(cause) => return Some(Err(crate::threads::refusal(cause))),
            }
        }
        state.result.clone()
    }

    pub fn suspend(&self) {
        if std::mem::take(&mut lock(&self.state).wanted) {
            self.version.fetch_add(1, SeqCst);
            self.epoch.fetch_add(1, SeqCst);
        }
    }

    pub fn is_running(&self) -> bool {
        lock(&self.state).running
    }

    pub fn seconds_left(&self) -> f64 {
        *lock(&self.seconds_left)
    }

    #[cfg(feature = "bench")]
    pub fn is_behind(&self) -> bool {
        let state = lock(&self.state);
        state.wanted && state.done == 0 && state.job.as_ref().is_some_and(|job| job.is_quick())
    }

    fn work(self: &Arc<Self>, shared: &Arc<Shared>) {
        loop {
            let mut state = lock(&self.state);
            let Some(job) = state.job.clone().filter(|job| state.wanted && state.done < job.pass_count())
            else {
                state.running = false;
                drop(state);
                return (shared.wake)();
            };
            let (pass, previous) = (state.done, state.result.clone().and_then(Result::ok));
            let (version, epoch) = (self.version.load(SeqCst), self.epoch.load(SeqCst));
            drop(state);

            let urgent = pass == 0 && job.is_quick();
            if pass > 0 {
                pause_while(DRAG_PAUSE, || {
                    shared.dragging.load(SeqCst) && self.version.load(SeqCst) == version
                });
            }
            let (slot, others, began) = (self.clone(), shared.clone(), Instant::now());
            let cancel = Cancel::when(move || {
                let overtaken =
                    || slot.version.load(SeqCst) != version && (pass > 0 || began.elapsed() > PATIENCE);
                let stop = || overtaken() || slot.epoch.load(SeqCst) != epoch;
                if !urgent {
                    let is_in_the_way = || others.urgent.load(SeqCst) > 0 || others.in_frame.load(SeqCst);
                    pause_while(LONGEST_YIELD, || is_in_the_way() && !stop());
                }
                stop()
            });
            let (slot, others) = (self.clone(), shared.clone());
            let foresee = move |seconds: f64| {
                let before = std::mem::replace(&mut *lock(&slot.seconds_left), seconds);
                if long_wait(before) != long_wait(seconds) {
                    (others.wake)();
                }
            };
            let cancel =
                cancel.forecasting(FIRST_SPAN, foresee).on(shared.background.clone().filter(|_| !urgent));

            shared.urgent.fetch_add(usize::from(urgent), SeqCst);
            let run = || {
                cancel
                    .check()
                    .map_err(Error::from)
                    .and_then(|()| job.run_pass(pass, shared.preview_work, previous.as_deref(), &cancel))
            };
            let outcome = catch_unwind(AssertUnwindSafe(run));
            shared.urgent.fetch_sub(usize::from(urgent), SeqCst);
            shared.faults.fetch_add(usize::from(outcome.is_err()), SeqCst);
            let result = match outcome {
                // Work that was told to stop may have returned early with only part of its answer.
                _ if cancel.has_fired() => continue,
                Ok(result) => result,
                Err(_) => Err(Error::new("this computation failed through a fault in Bifurca")),
            };

            let mut state = lock(&self.state);
            if self.epoch.load(SeqCst) == epoch {
                if self.version.load(SeqCst) == version {
                    state.done = if result.is_ok() { pass + 1 } else { job.pass_count() };
                }
                state.result = Some(result);
                drop(state);
                (shared.wake)();
            }
        }
    }
}

fn pause_while(longest: Duration, condition: impl Fn() -> bool) {
    let mut began = None;
    while condition() && began.get_or_insert_with(Instant::now).elapsed() < longest {
        std::thread::sleep(Duration::from_millis(1));
    }
}
