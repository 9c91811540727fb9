//! The commands: the engine without a display.

mod algebra;
mod arguments;
mod controlling;
mod ensemble;
mod exporting;
mod further_curves;
mod homoclinic;
mod options;
mod orbits;
mod output;
mod periodic;
mod progress;
mod rehearsal;

use std::ffi::OsString;
use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use output::Stop;

use crate::model::library;
use crate::shell;
use crate::study::presets;

/// Runs the `bifurca` program with the given arguments, the first being its own name.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> ExitCode {
    let arguments =
        match Arguments::try_parse_from(arguments.into_iter().map(|word| shell::decoded(word.into()))) {
            Ok(arguments) => arguments,
            Err(message) => {
                let _ = message.print();
                return ExitCode::from(message.exit_code() as u8);
            }
        };
    match dispatch(arguments) {
        Ok(()) | Err(Stop::PipeClosed) => ExitCode::SUCCESS,
        Err(Stop::Refused(error)) => {
            output::remark(&format!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn dispatch(arguments: Arguments) -> Result<(), Stop> {
    match arguments.command {
        #[cfg(feature = "window")]
        None => Ok(crate::app::open_window(arguments.model.as_deref())?),
        #[cfg(not(feature = "window"))]
        None => {
            crate::error::refuse!("this build of Bifurca has no window; `bifurca --help` lists its commands")
        }
        Some(Command::List { json }) => list(json),
        Some(Command::Completions { shell }) => {
            // The generator panics if a write fails, as it does on a closed pipe.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "bifurca", &mut script);
            output::print(None, &String::from_utf8_lossy(&script))
        }
        Some(Command::Orbit(common)) => orbits::orbit(&common),
        Some(Command::Attractor { common, finite }) => orbits::attractor(&common, finite),
        Some(Command::Sweep(surveyed)) => orbits::grid(&surveyed, 1),
        Some(Command::Plane(surveyed)) => orbits::grid(&surveyed, 2),
        Some(Command::Ensemble { common, risk, csv }) => ensemble::ensemble(&common, &risk, csv),
        Some(Command::Basins(varied)) => orbits::basins(&varied),
        Some(Command::FixedPoints(common)) => periodic::fixed_points(&common),
        Some(Command::Bifurcations { varied, doublings }) => {
            periodic::bifurcations(&varied, doublings.into())
        }
        Some(Command::Homoclinic(varied)) => homoclinic::homoclinic(&varied),
        Some(Command::Algebra(varied)) => algebra::algebra(&varied),
        Some(Command::Curves { varied, further }) => periodic::curves(&varied, &further),
        Some(Command::Control { common, compare }) => controlling::control(&common, compare),
        Some(Command::Render { varied, page }) => exporting::render(&varied, &page),
        Some(Command::Script { common, language }) => exporting::script(&common, language.as_deref()),
        Some(Command::Report(varied)) => exporting::report(&varied),
    }
}

fn list(json: bool) -> Result<(), Stop> {
    let name = |id| library::model(id).map(|model| model.name.clone()).unwrap_or_default();
    let models = library::entries().iter().map(|entry| (entry.group, entry.id, name(entry.id)));
    let examples = presets::all().iter().map(|preset| Ok(("Presets", preset.id, preset.study()?.title)));
    let all: Vec<(&str, &str, String)> = models.map(Ok).chain(examples).collect::<crate::Result<_>>()?;
    if json {
        let entries = |presets: bool| {
            let chosen = all.iter().filter(|(group, ..)| (*group == "Presets") == presets);
            chosen.map(|(_, id, name)| serde_json::json!({ "id": id, "name": name })).collect::<Vec<_>>()
        };
        return output::print_json(
            None,
            &serde_json::json!({ "models": entries(false), "presets": entries(true) }),
        );
    }
    let groups = all.chunk_by(|a, b| a.0 == b.0).map(|group| {
        let width = group.iter().map(|(_, id, _)| id.len()).max().unwrap_or(0).max(24);
        let lines: Vec<String> =
            group.iter().map(|(_, id, name)| format!("  {id:width$}  {name}\n")).collect();
        format!("{}\n{}", group[0].0, lines.concat())
    });
    output::print(None, &groups.collect::<Vec<_>>().join("\n"))
}
