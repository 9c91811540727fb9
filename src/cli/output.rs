//! Where a command's words go: a file or standard output, and a progress bar on a terminal.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::analysis::cancel::Cancelled;
use crate::error::Error;
use crate::figure::Failure;
use crate::files;
use crate::memo::lock;

/// Why a command ends early.
pub enum Stop {
    /// The reader has gone, as `head` does. That is no error.
    PipeClosed,
    Refused(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        Self::Refused(failure.into())
    }
}

impl From<Cancelled> for Stop {
    fn from(cancelled: Cancelled) -> Self {
        Failure::from(cancelled).into()
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::PipeClosed,
            _ => Error::new(format!("cannot write the output: {error}")).into(),
        }
    }
}

/// Lets `produce` write to `file`, or to standard output.
pub fn stream(
    file: Option<&Path>,
    produce: impl FnOnce(&mut dyn Write) -> Result<(), Stop>,
) -> Result<(), Stop> {
    if let Some(path) = file {
        return files::write_with(path, produce);
    }
    let mut out = BufWriter::new(io::stdout().lock());
    produce(&mut out)?;
    Ok(out.flush()?)
}

pub fn print(file: Option<&Path>, text: &str) -> Result<(), Stop> {
    stream(file, |out| Ok(out.write_all(text.as_bytes())?))
}

pub fn print_json(file: Option<&Path>, value: &Value) -> Result<(), Stop> {
    print(file, &format!("{value:#}\n"))
}

/// A line on standard error, where there is nothing to be done if that is closed.
pub fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A number for JSON, which has no infinities.
pub fn number(value: f64) -> Value {
    if value.is_infinite() { value.to_string().into() } else { (value + 0.0).into() }
}

pub fn numbers(values: &[f64]) -> Value {
    values.iter().copied().map(number).collect()
}

/// A line on standard error that shows how far the work is. It appears only on a terminal, and
/// only if the work takes a while.
pub struct Progress {
    total: Option<usize>,
    began: Instant,
    visible: bool,
    /// How much is done, and when that was last shown.
    state: Mutex<(usize, Option<Instant>)>,
}

impl Progress {
    /// Without a `total`, it shows the time taken.
    pub fn new(total: Option<usize>) -> Self {
        Self { total, began: Instant::now(), visible: io::stderr().is_terminal(), state: Mutex::default() }
    }

    pub fn advance(&self, count: usize) {
        if !self.visible {
            return;
        }
        let (done, shown) = &mut *lock(&self.state);
        *done += count;
        if shown.unwrap_or(self.began).elapsed() > Duration::from_millis(150) {
            *shown = Some(Instant::now());
            let bar = self.total.map_or("working".into(), |total| {
                let percent = (100 * *done / total.max(1)).min(100);
                format!("[{:30}] {percent:3}%", "=".repeat(percent * 3 / 10))
            });
            let _ = write!(io::stderr(), "\r{bar}  {:.0} s ", self.began.elapsed().as_secs_f64());
        }
    }

    /// Takes the line away, so that other output can use the terminal.
    pub fn clear(&self) {
        if lock(&self.state).1.take().is_some() {
            let _ = write!(io::stderr(), "\r{:50}\r", "");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.clear();
    }
}

/// A signal that never cancels, and shows the time taken whenever the work looks at it.
pub fn ticking() -> crate::analysis::cancel::Cancel {
    let progress = Progress::new(None);
    crate::analysis::cancel::Cancel::when(move || {
        progress.advance(0);
        false
    })
}
