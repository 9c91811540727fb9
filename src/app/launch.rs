//! Opening the window, or saying plainly why it cannot open.

use std::path::{Path, PathBuf};

use super::screen::Placement;
use super::{App, console};
use crate::error::{Error, Result};
use crate::figure::sentence;
use crate::study::open;
use crate::threads;

pub fn icon() -> egui::IconData {
    eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default()
}

/// The folder for the last state and the preferences.
fn home() -> Option<PathBuf> {
    let usual = || {
        directories::ProjectDirs::from("", "", "Bifurca").map(|folders| folders.data_local_dir().to_owned())
    };
    std::env::var_os("BIFURCA_HOME").map(PathBuf::from).or_else(usual)
}

pub fn open_window(argument: Option<&Path>) -> Result<()> {
    let has_no_terminal = console::leave_if_own();
    run(argument).inspect_err(|error| {
        if has_no_terminal {
            let dialog = rfd::MessageDialog::new()
                .set_title("Bifurca cannot start")
                .set_level(rfd::MessageLevel::Error);
            dialog.set_description(sentence(&error.to_string())).show();
        }
    })
}

fn run(argument: Option<&Path>) -> Result<()> {
    threads::start(None)?;
    // A mistyped name is best answered where it was typed. What is wrong inside a file, the window says.
    if let Some(name) = argument.filter(|name| !name.exists()) {
        open(name, None)?;
    }
    let viewport =
        egui::ViewportBuilder::default().with_title("Bifurca").with_app_id("bifurca").with_icon(icon());
    let options = eframe::NativeOptions { viewport: Placement::first_guess(viewport), ..Default::default() };
    let create = |context: &eframe::CreationContext| {
        let native_dialog = Some(rfd::FileDialog::new().set_parent(context));
        Ok(Box::new(App { native_dialog, ..App::new(&context.egui_ctx, home(), argument) })
            as Box<dyn eframe::App>)
    };
    // Some graphics libraries panic where they should fail, as when a shared library is missing.
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        eframe::run_native("Bifurca", options, Box::new(create))
    })) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(eframe::Error::WinitEventLoop(_))) => Err(advice("there is no display", NO_DISPLAY)),
        Ok(Err(error)) => Err(advice(&format!("graphics could not be started ({error})"), NO_GRAPHICS)),
        Err(fault) => {
            let words =
                fault.downcast_ref::<String>().map(String::as_str).or(fault.downcast_ref::<&str>().copied());
            Err(advice(&format!("it met a fault ({})", words.unwrap_or("unknown")), MISSING_LIBRARY))
        }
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
