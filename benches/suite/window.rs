//! The real app at 1600 × 1000, run frame by frame without a display and without painting.
#![allow(clippy::unwrap_used, reason = "a benchmark that cannot run should stop")]

use std::path::Path;
use std::time::{Duration, Instant};

use super::App;
use crate::suite::{PUBLISHED, best};

const FRAME: Duration = Duration::from_micros(16_667);

struct Window {
    ctx: egui::Context,
    app: App,
    /// The milliseconds of this thread's processor time that each frame took.
    frames: Vec<f64>,
}

impl Window {
    fn open(id: &str) -> Self {
        let ctx = egui::Context::default();
        let mut window = Self { app: App::new(&ctx, None, Some(Path::new(id))), ctx, frames: Vec::new() };
        window.frame(Vec::new());
        while window.app.desk.pool.is_busy() {
            std::thread::sleep(Duration::from_millis(4));
            window.frame(Vec::new());
        }
        window
    }

    fn frame(&mut self, events: Vec<egui::Event>) {
        let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1600.0, 1000.0)));
        let began = cpu_time::ThreadTime::now();
        let mut output = self
            .ctx
            .run_ui(egui::RawInput { screen_rect, events, ..Default::default() }, |ui| self.app.frame(ui));
        output.textures_delta.clear();
        self.frames.push(1e3 * began.elapsed().as_secs_f64());
    }

    /// Moves a parameter at 60 Hz with the button held. Gives the milliseconds from each move to the
    /// end of the frame in which every pane has a picture of it.
    fn drag(&mut self, parameter: usize) -> Vec<f64> {
        let button = |pressed| egui::Event::PointerButton {
            pos: egui::pos2(900.0, 5.0),
            button: egui::PointerButton::Primary,
            pressed,
            modifiers: egui::Modifiers::NONE,
        };
        self.frame(vec![button(true)]);
        let value = self.app.desk.study.values()[parameter];
        let latencies = (1..=60).map(|k| {
            let began = Instant::now();
            self.app.desk.set_varied(parameter, value * (1.0 - 0.0003 * f64::from(k)));
            self.frame(Vec::new());
            while self.app.desk.pool.is_behind() {
                std::thread::sleep(Duration::from_micros(200));
            }
            self.frame(Vec::new());
            let latency = began.elapsed();
            std::thread::sleep(FRAME.saturating_sub(latency));
            1e3 * latency.as_secs_f64()
        });
        let latencies = latencies.collect();
        self.frame(vec![button(false)]);
        latencies
    }
}

fn percentile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).round() as usize]
}

pub fn launch() {
    println!(
        "  from an empty app to every pane at its finest: {:.0} ms",
        best(3, || Window::open(PUBLISHED[0]))
    );
}

/// The swept parameter and then the next one, which makes every pane recompute.
pub fn drag() {
    for (id, controlled) in [false, true].into_iter().flat_map(|on| PUBLISHED.map(|id| (id, on))) {
        let mut window = Window::open(id);
        window.app.desk.study.control.on = controlled;
        window.frames.clear();
        let latency = percentile([window.drag(0), window.drag(1)].concat(), 0.95);
        let (median, slow) = (percentile(window.frames.clone(), 0.5), percentile(window.frames, 0.95));
        let control = if controlled { "control on " } else { "control off" };
        println!(
            "  {id:24} {control}  to new pictures {latency:4.1} ms (95%); a frame {median:3.1} ms (median), {slow:3.1} ms (95%)"
        );
    }
}
