//! Exports, which run in the background and can be cancelled.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::Instant;

use super::message::Message;
use super::{paint, widgets};
use crate::analysis::cancel::Monitor;
use crate::analysis::pace::long_wait;
use crate::error::{Error, ErrorKind, Result};
use crate::figure::Raster;
use crate::figure::file::{self, Format};
use crate::files;
use crate::jobs::Immediate;
use crate::study::Study;

struct Running {
    outcome: Receiver<Result<String>>,
    monitor: Monitor,
    began: Instant,
}

#[derive(Default)]
pub struct Exports {
    running: Vec<Running>,
    /// Where a picture of the window is to go, and how many frames to wait for dialogs to be gone.
    screenshot: Option<(PathBuf, u32)>,
}

fn saved(path: &Path, bytes: &[u8]) -> Result<String> {
    files::write(path, bytes)?;
    Ok(format!("Saved {}", path.display()))
}

impl Exports {
    pub fn figure(&mut self, ctx: &egui::Context, study: &Study, path: PathBuf) {
        let study = study.clone();
        self.start(ctx, move |source| {
            files::check_writable(&path)?;
            let format = Format::of(&path)?;
            // Without this mark, Excel reads a file in the computer's own code page, and spoils λ and P₁.
            let mark = if format == Format::Csv { "\u{FEFF}" } else { "" };
            saved(&path, &[mark.as_bytes(), &file::render(&study, format, source)?].concat())
        });
    }

    pub fn report(&mut self, ctx: &egui::Context, study: &Study, path: PathBuf) {
        let study = study.clone();
        self.start(ctx, move |source| {
            files::check_writable(&path)?;
            file::save_report(&study, &path, source)?;
            Ok(format!("Saved {}", path.display()))
        });
    }

    pub fn copy_figure(&mut self, ctx: &egui::Context, study: &Study) {
        let (study, clipboard) = (study.clone(), ctx.clone());
        self.start(ctx, move |source| {
            clipboard.copy_image(paint::image(&file::picture(&study, source)?));
            Ok("The figure is on the clipboard.".into())
        });
    }

    pub fn window(&mut self, path: PathBuf) {
        self.screenshot = Some((path, 3));
    }

    fn start(
        &mut self,
        ctx: &egui::Context,
        work: impl FnOnce(&mut Immediate) -> Result<String> + Send + 'static,
    ) {
        let ((sender, outcome), monitor, ctx) = (channel(), Monitor::default(), ctx.clone());
        let cancel = monitor.signal();
        let refusals = sender.clone();
        let started = std::thread::Builder::new().spawn(move || {
            let threads = rayon::ThreadPoolBuilder::new().build().ok().map(Arc::new);
            let _ = sender.send(work(&mut Immediate::new(&cancel.on(threads))));
            ctx.request_repaint();
        });
        if let Err(cause) = started {
            let _ = refusals.send(Err(crate::threads::refusal(cause)));
        }
        self.running.push(Running { outcome, monitor, began: Instant::now() });
    }

    pub fn is_running(&self) -> bool {
        !self.running.is_empty()
    }

    /// News of an export that has ended. It also takes a picture of the window when one is due.
    pub fn poll(&mut self, ctx: &egui::Context, study: &Study) -> Option<Message> {
        if let Some((path, wait)) = self.screenshot.take() {
            if wait == 0 {
                self.take_screenshot(ctx, study.clone(), path);
            } else {
                self.screenshot = Some((path, wait - 1));
            }
            ctx.request_repaint();
        }
        let ended = |(k, running): (usize, &Running)| match running.outcome.try_recv() {
            Err(TryRecvError::Empty) => None,
            outcome => {
                Some((k, outcome.unwrap_or(Err(Error::new("the export failed through a fault in Bifurca")))))
            }
        };
        let (k, outcome) = self.running.iter().enumerate().find_map(ended)?;
        self.running.remove(k);
        Some(Message::of(match outcome {
            Err(error) if error.kind() == ErrorKind::Cancelled => {
                Ok("The export was cancelled, and nothing was written.".into())
            }
            outcome => outcome,
        }))
    }

    fn take_screenshot(&mut self, ctx: &egui::Context, study: Study, path: PathBuf) {
        let (sender, pixels) = channel();
        ctx.request_screenshot(move |image| _ = sender.send(image));
        self.start(ctx, move |source| {
            let image: Arc<egui::ColorImage> = loop {
                source.cancel.check()?;
                match pixels.recv_timeout(std::time::Duration::from_millis(100)) {
                    Err(std::sync::mpsc::RecvTimeoutError::Timeout) => {}
                    image => {
                        break image
                            .map_err(|_| Error::new("the graphics driver gave no picture of the window"))?;
                    }
                }
            };
            let raster = Raster {
                size: image.size,
                pixels: image.pixels.iter().map(|pixel| pixel.to_opaque().to_array()).collect(),
            };
            saved(&path, &file::encode_png(&raster, Some(&study), None)?)
        });
    }

    /// From right to left in the status line. A quick export shows nothing, and so stays out of a
    /// picture of the window.
    pub fn show_progress(&self, ui: &mut egui::Ui) {
        let Some(running) = self.running.first() else { return };
        let seconds = running.began.elapsed().as_secs_f32();
        ui.ctx().request_repaint_after_secs(0.1);
        if seconds > 0.25 {
            if widgets::link(ui, "Cancel").accessible_name("Cancel the export").clicked() {
                self.cancel();
            }
            let wait =
                long_wait(running.monitor.seconds_left()).map_or(String::new(), |wait| format!("; {wait}"));
            ui.label(format!("Exporting, {seconds:.0} s{wait}"));
            match running.monitor.progress() {
                Some(share) => {
                    ui.add(egui::ProgressBar::new(share as f32).desired_width(120.0).desired_height(6.0))
                }
                None => ui.spinner(),
            };
        }
    }

    pub fn cancel(&self) {
        for running in &self.running {
            running.monitor.cancel();
        }
    }
}
