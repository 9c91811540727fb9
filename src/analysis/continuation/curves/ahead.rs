//! Tracing the curves that cross one line on all cores, ahead of their turn.
//!
//! They are mostly different curves, so little is traced twice. The atlas still takes them in order, and no
//! result depends on the number of threads.

use std::sync::{Arc, Mutex};

use super::atlas::{Atlas, Manner, Tracing};
use super::lines::Crossing;
use super::seed::Seed;
use crate::analysis::continuation::turns::in_turn;
use crate::memo::lock;

/// What is known of a seed before its turn.
enum Foresight {
    /// It gives no curve but those that were known.
    Barren,
    /// Its curve, which a seed before it may also have given.
    Traced(Arc<Tracing>),
    /// It will probably not be wanted.
    Untried,
}

impl Atlas<'_> {
    /// Follows each of `crossings` in turn.
    pub fn follow_all(&mut self, crossings: &[Crossing]) {
        for on_line in crossings.chunk_by(Crossing::shares_line_with) {
            let seeds: Vec<Seed> = on_line.iter().map(Seed::from).collect();
            for (seed, foresight) in seeds.iter().zip(self.foresee(&seeds)) {
                match foresight {
                    Foresight::Barren => self.found.unfinished |= self.room() == 0,
                    Foresight::Traced(tracing) if self.takes(seed) => {
                        self.add(Arc::into_inner(tracing).expect("the threads have let go of it"));
                    }
                    Foresight::Traced(_) => {}
                    Foresight::Untried => _ = self.follow(seed, Manner::Plain),
                }
            }
        }
    }

    fn foresee(&self, seeds: &[Seed]) -> Vec<Foresight> {
        let (plane, so_far) = (self.plane, Mutex::new(Vec::<Arc<Tracing>>::new()));
        let foresee = |seed: &Seed| {
            let new = lock(&so_far).clone();
            let room = self.room_after(new.len(), new.iter().map(|tracing| tracing.negative_work).sum());
            if room == 0 || plane.cancel.check().is_err() {
                return Foresight::Untried;
            } else if self.holds(seed, &seed.unknowns) {
                return Foresight::Barren;
            } else if new.iter().any(|tracing| tracing.curve.holds(plane, seed, &seed.unknowns)) {
                return Foresight::Untried;
            }
            let Some(start) = plane.start(seed, Manner::Plain) else { return Foresight::Barren };
            let tracing = Arc::new(plane.trace(seed.kind, start, Manner::Plain));
            lock(&so_far).push(tracing.clone());
            Foresight::Traced(tracing)
        };
        plane.cancel.in_parallel(|| in_turn(seeds, foresee))
    }
}
