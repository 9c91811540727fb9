//! How long the work under way will take, from the pace at which it goes.
//!
//! Work is counted in steps of a block of orbits. It says beforehand how many it expects, and the loops
//! count them as they go. The pace is measured and not predicted, since the cost of a step depends on the
//! machine, its load and what watches the step, and an orbit that escapes or closes takes no more steps.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::Instant;

use crate::kernel::LANES;

/// The first span of a [`Pace`], in seconds, that gives an estimate within a second.
pub const FIRST_SPAN: f64 = 0.2;
/// Spans grow to this many seconds, which evens out work that goes by fits and starts.
const LONGEST_SPAN: f64 = 4.0;
/// A span needs this many readings, so that one hiccup cannot pass for the pace.
const FEWEST_READINGS: u32 = 8;
/// So many seconds without a reading are a pause: the program was suspended, or its reader was not reading.
const PAUSE: f64 = 2.0;

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;
const YEAR: f64 = 365.25 * DAY;

/// The steps of blocks that take `orbits` orbits through `steps` steps. Setting a block up counts as one.
pub fn block_steps(orbits: usize, steps: u64) -> f64 {
    orbits.div_ceil(LANES) as f64 * (steps as f64 + 1.0)
}

/// How many threads the blocks of `orbits` orbits keep busy.
pub fn threads_for(orbits: usize) -> f64 {
    orbits.div_ceil(LANES).clamp(1, rayon::current_num_threads()) as f64
}

/// Such as "this will take about 3 days", if `seconds` are more than an hour.
pub fn long_wait(seconds: f64) -> Option<String> {
    let (unit, name) = match seconds {
        _ if seconds.is_nan() || seconds <= HOUR => return None,
        ..5400.0 => return Some("this will take about an hour".into()),
        _ if seconds < 2.0 * DAY => (HOUR, "hours"),
        _ if seconds < 2.0 * YEAR => (DAY, "days"),
        _ if seconds < 1e6 * YEAR => (YEAR, "years"),
        _ => return Some("this will take over a million years".into()),
    };
    // The estimate is not good for more than two figures.
    let count = seconds / unit;
    let step = 10_f64.powf((count.log10().floor() - 1.0).max(0.0));
    Some(format!("this will take about {:.0} {name}", (count / step).round() * step))
}

/// The steps that were done by some time, in seconds.
#[derive(Clone, Copy, Default)]
struct Reading {
    time: f64,
    done: f64,
}

/// Measures the pace over spans of time, each twice as long as the one before. The first is thrown away,
/// since it holds the setting up, and the orbits that end at once.
#[derive(Default)]
struct Pace {
    span: f64,
    opening: Reading,
    latest: f64,
    readings: u32,
    is_warm: bool,
}

impl Pace {
    /// The seconds that are left until `expected` steps are done, if this reading ends a span.
    fn read(&mut self, now: Reading, expected: f64) -> Option<f64> {
        if now.time - std::mem::replace(&mut self.latest, now.time) > PAUSE {
            (self.opening, self.readings) = (now, 0);
        }
        self.readings = self.readings.saturating_add(1);
        let (seconds, steps) = (now.time - self.opening.time, now.done - self.opening.done);
        if seconds < self.span || self.readings < FEWEST_READINGS || steps <= 0.0 {
            return None;
        }
        (self.opening, self.readings, self.span) = (now, 0, (2.0 * self.span).min(LONGEST_SPAN));
        std::mem::replace(&mut self.is_warm, true).then(|| (expected - now.done).max(0.0) * seconds / steps)
    }
}

/// Who is told the seconds that are left: from time to time, and zero when the work begins and ends.
#[derive(Clone)]
pub struct Forecast {
    pub first_span: f64,
    pub tell: Arc<dyn Fn(f64) + Send + Sync>,
}

/// Counts the steps of some work. Those that it never takes count as done when it is dropped.
pub struct Meter {
    expected: f64,
    /// The bits of an `f64`, since runs times steps can pass 2⁶⁴.
    done: AtomicU64,
    role: Role,
}

enum Role {
    Whole { began: Instant, pace: Mutex<Pace>, forecast: Forecast },
    Piece { outer: Arc<Meter>, weight: f64 },
}

impl Meter {
    pub fn whole(expected: f64, forecast: Forecast) -> Self {
        (forecast.tell)(0.0);
        let pace = Mutex::new(Pace { span: forecast.first_span, ..Pace::default() });
        Self { expected, done: 0.into(), role: Role::Whole { began: Instant::now(), pace, forecast } }
    }

    /// Each of its steps counts as `weight` of those of `outer`.
    pub fn piece(expected: f64, weight: f64, outer: Arc<Self>) -> Self {
        Self { expected, done: 0.into(), role: Role::Piece { outer, weight } }
    }

    /// Steps past those expected count for nothing, so that one piece cannot use up another's share.
    pub fn count(&self, steps: f64) {
        let after = |before: u64| (f64::from_bits(before) + steps).min(self.expected);
        let advanced = |before| (after(before) > f64::from_bits(before)).then(|| after(before).to_bits());
        let Ok(before) = self.done.try_update(Relaxed, Relaxed, advanced) else { return };
        match &self.role {
            Role::Piece { outer, weight } => outer.count(weight * (after(before) - f64::from_bits(before))),
            Role::Whole { began, pace, forecast } => {
                // No thread waits for another to read the clock.
                let Ok(mut pace) = pace.try_lock() else { return };
                let now = Reading { time: began.elapsed().as_secs_f64(), done: self.done() };
                if let Some(seconds) = pace.read(now, self.expected) {
                    (forecast.tell)(seconds);
                }
            }
        }
    }

    fn done(&self) -> f64 {
        f64::from_bits(self.done.load(Relaxed))
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        match &self.role {
            Role::Piece { .. } => self.count(self.expected),
            Role::Whole { forecast, .. } => (forecast.tell)(0.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The time and the value of each estimate, with 64 readings a second of the steps `done` by then.
    fn estimates(times: impl Iterator<Item = u32>, done: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
        let mut pace = Pace { span: 0.25, ..Pace::default() };
        let read = |time| Some((time, pace.read(Reading { time, done: done(time) }, 1e9)?));
        times.map(|tick| f64::from(tick) / 64.0).filter_map(read).collect()
    }

    #[test]
    fn a_steady_pace_gives_the_time_that_is_left() {
        let wanted = [0.75, 1.75, 3.75, 7.75, 11.75].map(|time| (time, 1e6 - time));
        assert_eq!(estimates(1..800, |time| 1000.0 * time), wanted);
    }

    #[test]
    fn orbits_that_end_at_once_do_not_set_the_pace() {
        assert_eq!(estimates(1..64, |time| 6e8 + 1000.0 * time), [(0.75, 4e5 - 0.75)]);
    }

    #[test]
    fn a_pause_is_not_taken_for_slow_work() {
        let worked = |time: f64| if time > 100.0 { time - 100.0 } else { time };
        let found = estimates((1..32).chain(6432..6480), |time| 1000.0 * worked(time));
        assert_eq!(found, [(101.0, 1e6 - 1.0)]);
    }

    #[test]
    fn a_piece_counts_for_its_share_whatever_it_takes() {
        let forecast = Forecast { first_span: FIRST_SPAN, tell: Arc::new(|_| {}) };
        let whole = Arc::new(Meter::whole(1000.0, forecast));
        let [short, long] = [1.0, 3.0].map(|weight| Meter::piece(100.0, weight, whole.clone()));
        short.count(10.0);
        long.count(20.0);
        assert_eq!(whole.done(), 70.0);
        long.count(5000.0);
        assert_eq!(whole.done(), 310.0);
        drop([short, long]);
        assert_eq!(whole.done(), 400.0);
    }

    #[test]
    fn only_a_wait_of_over_an_hour_is_put_in_words() {
        for seconds in [0.0, 3599.0, f64::NAN] {
            assert_eq!(long_wait(seconds), None);
        }
        for (seconds, words) in [
            (3601.0, "about an hour"),
            (5400.0, "about 2 hours"),
            (130_000.0, "about 36 hours"),
            (260_000.0, "about 3 days"),
            (1e7, "about 120 days"),
            (1e8, "about 3 years"),
            (1e12, "about 32000 years"),
            (1e24, "over a million years"),
            (f64::INFINITY, "over a million years"),
        ] {
            assert_eq!(long_wait(seconds).unwrap(), format!("this will take {words}"));
        }
    }
}
