//! What is kept between launches: the last study, the preferences, and replaced unsaved work.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::files;
use crate::model::text;
use crate::study::Study;

/// Changes are gathered for this long before they are written, so a kill loses no more than that.
const GATHER: Duration = Duration::from_millis(400);
const MOST_RECENT: usize = 10;
const MOST_RECOVERED: usize = 30;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Look {
    #[default]
    System,
    Dark,
    Light,
}

impl From<Look> for egui::ThemePreference {
    fn from(look: Look) -> Self {
        match look {
            Look::System => Self::System,
            Look::Dark => Self::Dark,
            Look::Light => Self::Light,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    pub look: Look,
    pub text_size: f32,
    pub hint_seen: bool,
    pub recent: Vec<PathBuf>,
    /// The file that the last study belongs to.
    pub file: Option<PathBuf>,
    /// Text in the editor that was not yet valid.
    pub draft: Option<String>,
}

impl Preferences {
    pub fn apply(&self, ctx: &egui::Context) {
        ctx.set_theme(self.look);
        if (0.5..=3.0).contains(&self.text_size) {
            ctx.set_zoom_factor(self.text_size);
        }
    }

    pub fn add_recent(&mut self, path: &Path) {
        self.recent.retain(|other| other != path);
        self.recent.insert(0, path.into());
        self.recent.truncate(MOST_RECENT);
    }
}

type State = (Study, Preferences);

pub struct Store {
    pub preferences: Preferences,
    home: Option<PathBuf>,
    last: Option<State>,
    writer: Option<(Sender<State>, JoinHandle<()>)>,
    failures: Receiver<Error>,
}

impl Store {
    /// Also gives the last study, if there is one. A damaged one is set aside, and is an error.
    pub fn open(home: Option<PathBuf>) -> (Self, Option<Result<Study>>) {
        let read = |name: &str| home.as_ref().map(|home| home.join(name)).filter(|path| path.exists());
        let preferences = read("preferences.toml")
            .and_then(|path| text::from_toml(&text::read(&path).ok()?).ok())
            .unwrap_or_default();
        let study = read("last.toml").map(|path| {
            text::read(&path).and_then(|text| Study::from_toml(&text)).map_err(|error| {
                let aside = path.with_file_name("last-unreadable.toml");
                let _ = std::fs::rename(&path, &aside);
                Error::new(format!(
                    "the last study could not be brought back ({error}); it is kept as {}",
                    aside.display()
                ))
            })
        });
        let ((states, inbox), (complaints, failures)) = (channel(), channel());
        let writer = home.clone().and_then(|home| {
            std::thread::Builder::new().spawn(move || keep_writing(&home, &inbox, &complaints)).ok()
        });
        (
            Self { preferences, home, last: None, writer: writer.map(|thread| (states, thread)), failures },
            study,
        )
    }

    /// Has the study and the preferences written soon, if they have changed.
    pub fn remember(&mut self, study: &Study) {
        if self
            .last
            .as_ref()
            .is_none_or(|(old, preferences)| old != study || *preferences != self.preferences)
        {
            let state = self.last.insert((study.clone(), self.preferences.clone()));
            if let Some((states, _)) = &self.writer {
                let _ = states.send(state.clone());
            }
        }
    }

    pub fn failure(&self) -> Option<Error> {
        self.failures.try_recv().ok()
    }

    pub fn recovery(&self) -> Recovery {
        Recovery(self.home.as_ref().map(|home| home.join("unsaved")))
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        if let Some((states, thread)) = self.writer.take() {
            drop(states);
            let _ = thread.join();
        }
    }
}

fn keep_writing(home: &Path, states: &Receiver<State>, complaints: &Sender<Error>) {
    let mut complained = false;
    while let Ok(mut state) = states.recv() {
        let due = Instant::now() + GATHER;
        while let Some(newer) =
            due.checked_duration_since(Instant::now()).and_then(|left| states.recv_timeout(left).ok())
        {
            state = newer;
        }
        let _ = std::fs::create_dir_all(home);
        let preferences = toml::to_string(&state.1).unwrap_or_default();
        let written =
            state.0.to_toml().and_then(|text| files::write(&home.join("last.toml"), text.as_bytes()));
        let written =
            written.and_then(|()| files::write(&home.join("preferences.toml"), preferences.as_bytes()));
        // Once is enough, until writing has worked again.
        if let Some(error) = written.as_ref().err().filter(|_| !complained) {
            let _ = complaints.send(error.clone().within("the state is not being kept for the next launch"));
        }
        complained = written.is_err();
    }
}

/// The folder of studies that had unsaved changes when another took their place.
pub struct Recovery(Option<PathBuf>);

impl Recovery {
    /// The newest first.
    pub fn list(&self) -> Vec<PathBuf> {
        let entries = self.0.iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
        let mut paths: Vec<PathBuf> =
            entries.map(|entry| entry.path()).filter(|path| files::extension(path) == "toml").collect();
        paths.sort_by_key(|path| std::cmp::Reverse(number(path)));
        paths
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.0.as_ref().is_some_and(|folder| path.starts_with(folder))
    }

    pub fn keep(&self, study: &Study) -> Result<()> {
        let Some(folder) = &self.0 else { return Ok(()) };
        let _ = std::fs::create_dir_all(folder);
        let old = self.list();
        let next = old.first().map_or(0, |newest| number(newest)) + 1;
        files::write(
            &folder.join(format!("{next} {}.toml", study.file_stem())),
            study.to_toml()?.as_bytes(),
        )?;
        old.iter().skip(MOST_RECOVERED - 1).for_each(|path| _ = std::fs::remove_file(path));
        Ok(())
    }
}

fn number(path: &Path) -> u64 {
    path.file_name().and_then(|name| name.to_str()?.split(' ').next()?.parse().ok()).unwrap_or(0)
}
