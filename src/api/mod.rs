//! The library's public face: a thin client of `query`. Whatever is here must keep working.

mod control;
mod cycles;
mod ensembles;
mod orbits;

use std::ops::RangeInclusive;
use std::path::Path;

use serde::Serialize;

use crate::analysis::cancel::{Cancel, Monitor};
use crate::error::{Result, refuse};
use crate::model::import::Surroundings;
use crate::model::{Language, Model};
use crate::number::Interval;
use crate::query::{SweepQuery, Values, jacobian};
use crate::study::{Opened, Origin, Study, open, open_text};

/// A map with values for its parameters, a start, and a controller if one is on.
///
/// Each question has the answer that the command of that name, the window and the report give. The
/// methods are grouped by subject below, and each group begins with an example.
///
/// # Which method to use
///
/// | For | Use | Its twin |
/// |---|---|---|
/// | A model in a string | [`from_text`](Self::from_text), which reads pastes, model files and studies | [`from_toml`](Self::from_toml) reads only a model file, and so never guesses |
/// | What an orbit settles on | [`attractor`](Self::attractor) | [`finite_attractor`](Self::finite_attractor) gives exponents over a set time, as some papers print them |
/// | Attractors along one or two parameters | [`survey`](Self::survey), which runs undecided orbits longer | [`sweep`](Self::sweep) and [`plane`](Self::plane) keep to a run length that you give |
/// | Fixed points and cycles | [`search_cycles`](Self::search_cycles) | [`cycles`](Self::cycles) gives the list, but not whether it is whole |
/// | Bifurcations | [`branches`](Self::branches) | [`bifurcations`](Self::bifurcations) gives the list for fixed points, but not whether it is whole |
/// | Bifurcation curves | [`curves`](Self::curves) | [`curves_with`](Self::curves_with) adds tongues, emitted curves or a window |
/// | Many runs | [`ensemble`](Self::ensemble) | [`ensemble_over_time`](Self::ensemble_over_time) gives the steps on the way too |
///
/// # Errors of any question
///
/// Each method names its errors by their [`ErrorKind`](crate::ErrorKind). Those that compute share these:
///
/// - `InvalidInput` while a parameter of a [paste](Self::from_text) has no value.
/// - `Cancelled` once the [monitor](Self::set_monitor) has been cancelled.
/// - While control is on, those of a controller that cannot be built, which [`control`](Self::control) lists.
/// - While control is on, `NotApplicable` if a varied parameter sets the length of the season. While it is
///   off, `InvalidInput` if a varied name is that of a gain.
#[derive(Clone, Debug)]
pub struct System {
    study: Study,
    /// It was opened as a model alone, with no settings of a study.
    is_bare: bool,
    notes: Vec<String>,
    /// The parameters that a paste gave no value, and that have not been set since.
    unvalued: Vec<String>,
    monitor: Option<Monitor>,
}

/// A parameter of a model.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in ASCII, such as `alpha`.
    pub name: String,
    /// What it means, if the model says.
    pub label: String,
    /// Its present value.
    pub value: f64,
    /// The ends of its slider.
    pub range: RangeInclusive<f64>,
}

/// # Models and their values
///
/// ```
/// use bifurca::System;
///
/// let mut henon = System::from_text("x' = 1 - a x^2 + y\ny' = b x")?;
/// henon.set("a", 1.5)?;
/// henon.set("b", 0.25)?;
/// // The Jacobian is [[−2 a x, 1], [b, 0]].
/// assert_eq!(henon.jacobian(&[2.0, 0.0])?, [[-6.0, 1.0], [0.25, 0.0]]);
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// A built-in model or preset by its id, or any file that the program opens by its path.
    ///
    /// # Errors
    /// - `UnknownName` if `name` is no id and no file.
    /// - `File` if the file cannot be read.
    /// - `InvalidModel` if what it holds cannot be understood.
    /// - `InvalidInput` if a setting of a study cannot be used.
    pub fn open(name: impl AsRef<Path>) -> Result<Self> {
        open(name.as_ref(), None).map(Self::new)
    }

    /// The model in a paper's equations or in a script, read as the window reads a paste. Questions are
    /// refused until each parameter that the text gives no value has been [set](Self::set).
    ///
    /// It also reads the text of a model file or a study, so use it for any text that a user gives.
    ///
    /// # Errors
    /// - `InvalidModel` if the text has no equations, or they cannot be understood.
    /// - `InvalidInput` if a setting of a study cannot be used.
    pub fn from_text(text: &str) -> Result<Self> {
        open_text(text, &Surroundings::default()).map(Self::new)
    }

    fn new(Opened { study, origin, notes, unvalued }: Opened) -> Self {
        Self { study, is_bare: origin.is_bare(), notes, unvalued, monitor: None }
    }

    /// The model in the text of a model file. Use it in place of [`Self::from_text`] where any other text
    /// should be refused.
    ///
    /// # Errors
    /// `InvalidModel` if the text is not a model file, or its equations cannot be understood.
    pub fn from_toml(text: &str) -> Result<Self> {
        Ok(Self::new(Opened::new(Study::of(Model::from_toml(text)?.into()), Origin::Text)))
    }

    /// How anything doubtful in the model's text was read, and what of it was skipped.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What results refer to at the present values and start: a season, or the level of a conserved total.
    pub fn remarks(&self) -> Vec<String> {
        self.study.remarks()
    }

    /// After how many steps the forcing repeats, if the model depends on the step and it does.
    pub fn season(&self) -> Option<usize> {
        self.model().season(&self.study.values())
    }

    /// The model, at its present values and start, as a script that prints its orbit.
    ///
    /// # Errors
    /// - `InvalidInput` while a parameter of a paste has no value.
    /// - `NotApplicable` for XPPAUT if the model draws a `binomial`.
    pub fn script(&self, language: Language) -> Result<String> {
        self.valued()?.definition().script(language)
    }

    /// The names of the variables, in the order of a state.
    pub fn variables(&self) -> Vec<&str> {
        self.model().variables.iter().map(|variable| &*variable.name).collect()
    }

    /// The names of the outputs: the helpers that are shown and averaged beside the variables.
    pub fn outputs(&self) -> Vec<&str> {
        self.model().outputs.iter().map(|(name, _)| &**name).collect()
    }

    /// The parameters, with their present values.
    pub fn parameters(&self) -> Vec<Parameter> {
        let parameters = self.model().parameters.iter().map(|parameter| {
            let Interval { low, high } = self.study.range(parameter);
            let (name, label) = (parameter.name.clone(), parameter.label.clone());
            Parameter { name, label, value: self.study.value(parameter), range: low..=high }
        });
        parameters.collect()
    }

    /// Sets a parameter to a finite value.
    ///
    /// # Errors
    /// - `UnknownName` if there is no such parameter.
    /// - `InvalidInput` if `value` is not finite.
    pub fn set(&mut self, parameter: &str, value: f64) -> Result<()> {
        let parameter = self.model().parameters[self.model().parameter_index(parameter)?].clone();
        self.study = self.changed(|study| study.set_value(&parameter, value))?;
        self.unvalued.retain(|name| *name != parameter.name);
        Ok(())
    }

    /// Multiplies each next value by `exp(σ normal())`. σ becomes the last parameter, with the value `strength`.
    ///
    /// # Errors
    /// - `InvalidInput` if `strength` is negative or not finite.
    /// - `InvalidModel` if the noise takes the model past a limit on its size.
    pub fn add_noise(&mut self, strength: f64) -> Result<()> {
        self.study.add_noise(strength)
    }

    /// Chooses the draws of a model with noise. The seed is 0 at first.
    pub fn set_seed(&mut self, seed: u64) {
        self.study.seed = seed;
    }

    /// The state at step 0.
    pub fn start(&self) -> &[f64] {
        &self.study.starts[0]
    }

    /// Sets the state at step 0.
    ///
    /// # Errors
    /// `InvalidInput` unless `start` has one finite number for each variable.
    pub fn set_start(&mut self, start: &[f64]) -> Result<()> {
        self.study = self.changed(|study| study.starts = vec![start.to_vec()])?;
        Ok(())
    }

    /// Lets another thread follow and cancel every later question through `monitor`.
    pub fn set_monitor(&mut self, monitor: &Monitor) {
        self.monitor = Some(monitor.clone());
    }

    /// The exact Jacobian at `state`, row after row. Each past value that the map keeps adds a row and
    /// a column.
    ///
    /// # Errors
    /// - `InvalidInput` unless `state` has one finite number for each variable.
    /// - Those of [any question](Self#errors-of-any-question), except `Cancelled`.
    pub fn jacobian(&self, state: &[f64]) -> Result<Vec<Vec<f64>>> {
        self.changed(|study| study.starts = vec![state.to_vec()])?;
        jacobian(&self.valued()?.setup(), state)
    }

    fn sweep_query(study: &Study, axes: &[(&str, &[f64])]) -> Result<SweepQuery> {
        let longer_runs =
            if axes.len() == 1 { study.bifurcation.longer_runs } else { study.plane.longer_runs };
        let indices: Vec<usize> =
            axes.iter().map(|(name, _)| study.varied_index(name)).collect::<Result<_>>()?;
        all_differ(indices.iter().copied())?;
        let axes = axes
            .iter()
            .zip(indices)
            .map(|((_, values), index)| Values::Listed { index, values: values.to_vec() });
        Ok(SweepQuery { setup: study.setup(), axes: axes.collect(), run: study.run(), longer_runs })
    }

    fn model(&self) -> &Model {
        self.study.model()
    }

    fn signal(&self) -> Cancel {
        self.monitor.as_ref().map_or_else(Cancel::default, Monitor::signal)
    }

    /// The signal for work on all cores.
    fn parallel(&self) -> Result<Cancel> {
        crate::threads::start(None).map(|()| self.signal())
    }

    fn valued(&self) -> Result<&Study> {
        if !self.unvalued.is_empty() {
            refuse!("the text gives no value for {}; set each first", self.unvalued.join(", "));
        }
        Ok(&self.study)
    }

    /// A copy of the study after `edit`, unless that has made it unusable.
    fn changed(&self, edit: impl FnOnce(&mut Study)) -> Result<Study> {
        let mut study = self.study.clone();
        edit(&mut study);
        study.check().map(|()| study)
    }
}

fn interval(range: &RangeInclusive<f64>) -> Result<Interval> {
    let interval = Interval::new(*range.start(), *range.end());
    if !interval.is_proper() {
        refuse!("{range:?} is not a range; it needs two finite numbers, the lower first");
    }
    Ok(interval)
}

fn all_differ(mut indices: impl Iterator<Item = usize>) -> Result<()> {
    if indices.next().is_some_and(|first| indices.next() == Some(first)) {
        refuse!("the same name is on both axes; two different ones are needed");
    }
    Ok(())
}
