//! Opening the window, or saying plainly why it cannot open.

use std::path::{Path, PathBuf};

use super::App;
use crate::error::{Error, Result};
use crate::figure::Raster;
use crate::figure::file::rasterise;
use crate::study::open;

pub fn icon() -> Result<Raster> {
    rasterise(include_str!("../../assets/icon.svg"), [128; 2])
}

/// The folder for the last state and the preferences.
fn home() -> Option<PathBuf> {
    let usual = || {
        directories::ProjectDirs::from("", "", "Bifurca").map(|folders| folders.data_local_dir().to_owned())
    };
    std::env::var_os("BIFURCA_HOME").map(PathBuf::from).or_else(usual)
}

pub fn open_window(argument: Option<&Path>) -> Result<()> {
    // A mistyped name is best answered where it was typed. What is wrong inside a file, the window says.
    if let Some(name) = argument.filter(|name| !name.exists()) {
        open(name, None)?;
    }
    let icon = icon().map(|icon| egui::IconData { rgba: icon.straight(), width: 128, height: 128 })?;
    let viewport =
        egui::ViewportBuilder::default().with_title("Bifurca").with_app_id("bifurca").with_icon(icon);
    let viewport = viewport
        .with_inner_size([1600.0, 1000.0])
        .with_min_inner_size([640.0, 420.0])
        .with_clamp_size_to_monitor_size(true);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create = |context: &eframe::CreationContext| {
        Ok(Box::new(App { native_dialogs: true, ..App::new(&context.egui_ctx, home(), argument) })
            as Box<dyn eframe::App>)
    };
    // Some graphics libraries panic where they should fail, as when a shared library is missing.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        eframe::run_native("Bifurca", options, Box::new(create))
    })) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(eframe::Error::WinitEventLoop(_))) => Err(advice("there is no display", NO_DISPLAY)),
        Ok(Err(error)) => Err(advice(&format!("graphics could not be started ({error})"), NO_GRAPHICS)),
        Err(_) => Err(advice("it met the fault that is described above", MISSING_LIBRARY)),
    }
}

const NO_DISPLAY: &str = "Run Bifurca in a desktop session. Over SSH, connect with `ssh -X`.";
const NO_GRAPHICS: &str = "Bifurca needs OpenGL 2 or later. Update the graphics driver, or use software rendering: on Linux install \
    Mesa and set LIBGL_ALWAYS_SOFTWARE=1; over Windows remote desktop, put Mesa's opengl32.dll beside the program.";
const MISSING_LIBRARY: &str = "If a library could not be loaded, install it; on Debian, libxkbcommon-x11-0, libxcursor1, libxi6 and libgl1 are needed.";

fn advice(cause: &str, remedy: &str) -> Error {
    Error::new(format!(
        "the window cannot be shown, because {cause}.\n{remedy}\nThe commands need no display: try `bifurca report {} -o report.html`, or `bifurca --help`.",
        super::FIRST_MODEL
    ))
}
