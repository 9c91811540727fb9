//! What standard error says of work that takes a while: on a terminal a line that shows how far it is, and
//! anywhere a warning if it will take over an hour.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, Once};
use std::time::{Duration, Instant};

use super::output::remark;
use crate::analysis::cancel::Cancel;
use crate::analysis::pace::{FIRST_SPAN, long_wait};
use crate::memo::lock;
use crate::study::Study;

/// A size that the user sets, with the option that sets it.
pub type Size = (&'static str, u64);

pub fn run_sizes(study: &Study) -> [Size; 2] {
    [("--transient", study.transient), ("--steps", study.steps)]
}

pub fn grid_size(count: usize) -> Size {
    ("count in --vary", count as u64)
}

/// It names the largest of `sizes`, which is the likeliest to be a slip.
fn warning(seconds: f64, sizes: &[Size]) -> Option<String> {
    let largest = sizes.iter().max_by_key(|(_, size)| size);
    let advice = largest.map_or(String::new(), |(option, _)| format!(", and a smaller {option} shortens it"));
    Some(format!("warning: {}; Ctrl+C stops it{advice}", long_wait(seconds)?))
}

pub struct Progress {
    began: Instant,
    visible: bool,
    state: Mutex<State>,
    sizes: Vec<Size>,
    warned: Once,
}

#[derive(Default)]
struct State {
    /// Without one, the line shows only the time taken.
    share: Option<f64>,
    shown: Option<Instant>,
}

impl State {
    fn clear(&mut self) {
        if self.shown.take().is_some() {
            let _ = write!(io::stderr(), "\r{:50}\r", "");
        }
    }
}

impl Progress {
    pub fn new(sizes: &[Size]) -> Arc<Self> {
        let (began, visible) = (Instant::now(), io::stderr().is_terminal());
        Arc::new(Self { began, visible, state: Mutex::default(), sizes: sizes.to_vec(), warned: Once::new() })
    }

    /// A signal that never cancels, and shows whatever progress the work reports to it.
    pub fn signal(self: &Arc<Self>) -> Cancel {
        let (clock, bar) = (self.clone(), self.clone());
        let tick = move || {
            clock.update(|share| share);
            false
        };
        self.forecasting(Cancel::when(tick).reporting_to(move |share| bar.update(|_| share)))
    }

    /// `signal` with the warning, but without the line.
    pub fn forecasting(self: &Arc<Self>, signal: Cancel) -> Cancel {
        let progress = self.clone();
        signal.forecasting(FIRST_SPAN, move |seconds| progress.foresee(seconds))
    }

    /// Warns, once, if `seconds` are a long wait.
    pub fn foresee(&self, seconds: f64) {
        if let Some(warning) = warning(seconds, &self.sizes) {
            self.warned.call_once(|| {
                // No other thread may draw the line in between.
                let mut state = lock(&self.state);
                state.clear();
                remark(&warning);
            });
        }
    }

    fn update(&self, change: impl FnOnce(Option<f64>) -> Option<f64>) {
        if !self.visible {
            return;
        }
        let State { share, shown } = &mut *lock(&self.state);
        *share = change(*share);
        if shown.unwrap_or(self.began).elapsed() > Duration::from_millis(150) {
            *shown = Some(Instant::now());
            let bar = share.map_or("working".into(), |share| {
                let percent = ((100.0 * share) as usize).min(100);
                format!("[{:30}] {percent:3}%", "=".repeat(percent * 3 / 10))
            });
            let _ = write!(
                io::stderr(),
                "\r{:50}",
                format!("{bar}  {:.0} s", self.began.elapsed().as_secs_f64())
            );
        }
    }

    /// Takes the line away, so that other output can use the terminal.
    pub fn clear(&self) {
        lock(&self.state).clear();
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}

/// The signal of a line that goes away when the signal is dropped.
pub fn ticking() -> Cancel {
    Progress::new(&[]).signal()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_warning_names_the_largest_size() {
        let sizes = [("--steps", 100), ("--runs", 1_000_000_000_000), grid_size(500)];
        assert_eq!(
            warning(3.0 * 86_400.0, &sizes).unwrap(),
            "warning: this will take about 3 days; Ctrl+C stops it, and a smaller --runs shortens it"
        );
        assert_eq!(warning(7200.0, &[]).unwrap(), "warning: this will take about 2 hours; Ctrl+C stops it");
        assert_eq!(warning(3000.0, &sizes), None);
    }
}
