//! How long a figure or a report will take. It asks many questions in turn, and the pace of the first
//! says nothing of the rest. So it is rehearsed, with each question stopped once its pace is known.

use std::sync::{Arc, Mutex, Once};
use std::time::{Duration, Instant};

use crate::analysis::cancel::Cancel;
use crate::figure::file::{self, Format};
use crate::jobs::Immediate;
use crate::memo::lock;
use crate::study::{Pane, Study};

/// How long each question runs, so that a report's are all heard in about a second.
const HEARING: Duration = Duration::from_millis(100);
/// Three spans of its pace fit into that, from this one, in seconds.
const FIRST_SPAN: f64 = 0.012;
/// One that is slow to show its pace may run this long.
const LONGEST_HEARING: Duration = Duration::from_millis(600);
/// Up to these steps of an orbit, and of all the runs of an ensemble, only a picture of many cells can take
/// long. It is reached in a second or two and then warns for itself, so a rehearsal would be time lost.
const FEW_STEPS: u64 = 1_000_000;
const FEW_RUN_STEPS: u64 = 10_000_000;
/// The frames that stand for an animation: both ends of its range, and the middle.
const FRAMES: u64 = 3;

/// The seconds that `file::render` will take, or zero if it is not worth asking.
pub fn of_figure(study: &Study, format: Format) -> f64 {
    if format == Format::Gif {
        return of_animation(study);
    } else if is_small(study, study.output.values.len().max(1) as u64) {
        return 0.0;
    }
    let clock = Clock::start();
    // What is wrong with the figure will be said when it is made in earnest.
    let _ = file::render(study, Format::Svg, &mut Immediate::new(&clock.signal()));
    clock.seconds()
}

/// As [`of_figure`], for the report.
pub fn of_report(study: &Study) -> f64 {
    if is_small(study, 1) {
        return 0.0;
    }
    let clock = Clock::start();
    let _ = file::report(study, &mut Immediate::new(&clock.signal()));
    clock.seconds()
}

fn of_animation(study: &Study) -> f64 {
    let has_cells =
        study.output.panes.iter().any(|pane| [Pane::Plane, Pane::Basins, Pane::Risk].contains(pane));
    if !has_cells && is_small(study, study.output.frames) {
        return 0.0;
    }
    let (clock, mut short, starts) = (Clock::start(), study.clone(), Arc::new(Mutex::new(Vec::new())));
    short.output.frames = FRAMES;
    // An animation reports its progress as each frame starts.
    let (watch, noted) = (clock.clone(), starts.clone());
    let signal = clock.signal().reporting_to(move |_| lock(&noted).push(watch.seconds()));
    let _ = file::render(&short, Format::Gif, &mut Immediate::new(&signal));
    let first_frame = lock(&starts).first_chunk().map_or(0.0, |[first, second]| second - first);
    for_all_frames(clock.seconds(), first_frame, study.output.frames)
}

/// The first frame also pays for whatever stays the same in the others, so only they are multiplied.
fn for_all_frames(rehearsed: f64, first_frame: f64, frames: u64) -> f64 {
    first_frame + (rehearsed - first_frame) * (frames - 1) as f64 / (FRAMES - 1) as f64
}

fn is_small(study: &Study, pictures: u64) -> bool {
    let Study { plane, convergence, ensemble, .. } = study;
    let orbits =
        [study.run().total(), plane.transient + plane.steps, convergence.transient + convergence.steps];
    orbits.iter().all(|steps| steps * pictures <= FEW_STEPS)
        && ensemble.runs.saturating_mul(ensemble.horizon.max(1) * pictures) <= FEW_RUN_STEPS
}

/// The time that has passed, with that which the stopped questions would have taken.
#[derive(Clone)]
struct Clock {
    began: Instant,
    skipped: Arc<Mutex<f64>>,
}

impl Clock {
    fn start() -> Self {
        Self { began: Instant::now(), skipped: Arc::default() }
    }

    fn seconds(&self) -> f64 {
        self.began.elapsed().as_secs_f64() + *lock(&self.skipped)
    }

    fn signal(&self) -> Cancel {
        let skipped = self.skipped.clone();
        Cancel::default().with_each_question(move || hearing(skipped.clone()))
    }
}

/// The signal of one question. It stops it after a moment, and adds the time that was left to `skipped`.
fn hearing(skipped: Arc<Mutex<f64>>) -> Cancel {
    // A search never says anything, and other work says zero until it has a pace.
    let (began, left, stopped) = (Instant::now(), Arc::new(Mutex::new(None)), Once::new());
    let told = left.clone();
    let is_heard = move || {
        let left = *lock(&left);
        let is_over = began.elapsed() > if left == Some(0.0) { LONGEST_HEARING } else { HEARING };
        if is_over {
            stopped.call_once(|| *lock(&skipped) += left.unwrap_or(0.0));
        }
        is_over
    };
    Cancel::when(is_heard).forecasting(FIRST_SPAN, move |seconds| *lock(&told) = Some(seconds))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{Asked, ModelRef};

    #[test]
    fn what_the_frames_share_is_counted_once() {
        // A diagram of 1000 s serves all the frames, and each takes 5 s more.
        assert_eq!(for_all_frames(1015.0, 1005.0, 300), 2500.0);
    }

    #[test]
    fn only_large_sizes_are_rehearsed() {
        let mut study = Study::of(ModelRef::built_in("henon").unwrap());
        assert!(is_small(&study, 1) && is_small(&study, study.output.frames));
        let mut many_runs = study.clone();
        (many_runs.ensemble.runs, many_runs.ensemble.horizon) = (Study::MOST_STEPS, Study::MOST_STEPS);
        assert!(!is_small(&many_runs, 300));
        study.ask_for(Asked { transient: None, steps: Some(100_000) });
        assert!(is_small(&study, 1) && !is_small(&study, 60));
    }
}
