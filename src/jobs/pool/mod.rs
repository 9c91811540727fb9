//! Background work: each job runs on its own thread, from a coarse pass to finer ones.
//!
//! The window asks for every result that it needs, every frame, and gets the newest there is. A job
//! starts when its inputs change. Its first pass always finishes, so a continuous drag keeps
//! producing pictures, and input that arrives meanwhile collapses to the newest. Later passes are
//! cancelled by new input, and give way to other jobs' first passes and to frames. A job that nobody asks for stops.

mod slot;
#[cfg(test)]
mod tests;

use std::any::TypeId;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use slot::Slot;

use super::source::{AnyResult, Asker, Job, PREVIEW_WORK, Source};
use crate::query::{Variant, Work};

const AMPLE_CORES: usize = 4;

/// What all the workers share.
struct Shared {
    /// Called when there is something new to show.
    wake: Box<dyn Fn() + Send + Sync>,
    preview_work: Work,
    /// The window is building a frame.
    in_frame: AtomicBool,
    /// How many quick first passes are running.
    urgent: AtomicUsize,
    /// How many passes have panicked.
    faults: AtomicUsize,
    /// A drag is under way, so refinement waits for a pause in it.
    dragging: AtomicBool,
    /// Slow passes spread their orbits over these threads, which keeps the global ones free.
    background: Option<Arc<rayon::ThreadPool>>,
}

pub struct Pool {
    shared: Arc<Shared>,
    /// Each slot, and whether it was asked for in this frame.
    slots: HashMap<(TypeId, Variant, Asker), (Arc<Slot>, bool)>,
}

impl Pool {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let background = rayon::ThreadPoolBuilder::new().build().ok().map(Arc::new);
        // A move starts several previews at once. With few cores they must be coarser, to be done in a frame.
        let cores = std::thread::available_parallelism().map_or(1, usize::from).clamp(2, AMPLE_CORES);
        let shared = Shared {
            wake: Box::new(wake),
            preview_work: Work(PREVIEW_WORK.0 * cores as u64 / AMPLE_CORES as u64),
            in_frame: false.into(),
            urgent: 0.into(),
            faults: 0.into(),
            dragging: false.into(),
            background,
        };
        Self { shared: Arc::new(shared), slots: HashMap::new() }
    }

    /// Slow work gives way until the frame ends.
    pub fn begin_frame(&self) {
        self.shared.in_frame.store(true, Ordering::Relaxed);
    }

    /// Stops the jobs that nobody has asked for since the last call.
    pub fn end_frame(&mut self, dragging: bool) {
        self.shared.in_frame.store(false, Ordering::Relaxed);
        self.shared.dragging.store(dragging, Ordering::Relaxed);
        for (slot, asked) in self.slots.values_mut() {
            if !std::mem::take(asked) {
                slot.suspend();
            }
        }
    }

    /// Whether any job has passes left to run.
    pub fn is_busy(&self) -> bool {
        self.slots.values().any(|(slot, _)| slot.is_running())
    }

    /// How long the slowest job will take yet. It is zero while that is not known.
    pub fn seconds_left(&self) -> f64 {
        self.slots.values().map(|(slot, _)| slot.seconds_left()).fold(0.0, f64::max)
    }

    #[cfg(test)]
    pub fn faults(&self) -> usize {
        self.shared.faults.load(Ordering::SeqCst)
    }

    /// Whether any quick job has yet to show a picture of its newest input.
    #[cfg(feature = "bench")]
    pub fn is_behind(&self) -> bool {
        self.slots.values().any(|(slot, _)| slot.is_behind())
    }
}

impl Source for Pool {
    fn fetch(&mut self, asker: Asker, job: Arc<dyn Job>) -> Option<AnyResult> {
        let (slot, asked) = self.slots.entry((job.kind(), job.variant(), asker)).or_default();
        *asked = true;
        slot.request(&job, &self.shared)
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.slots.values().for_each(|(slot, _)| slot.suspend());
    }
}
