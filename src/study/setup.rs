//! The part of a study that decides the dynamics, and the system that follows from it.

use std::sync::Arc;

use super::Study;
use crate::analysis::system::System;
use crate::control::{Control, Controller};
use crate::error::{Result, refuse};
use crate::memo::Memo;
use crate::model::Model;

/// Background work is repeated only when its setup changes, so each job leaves out what it ignores.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub model: Arc<Model>,
    pub values: Vec<f64>,
    pub starts: Vec<Vec<f64>>,
    pub control: Option<Control>,
    /// It decides the draws of a model with noise.
    pub seed: u64,
}

impl Study {
    /// The dynamics as they are on screen.
    pub fn setup(&self) -> Setup {
        self.setup_with(self.control.on)
    }

    /// What must be known of the model, at these values and the first start, to understand its results.
    pub fn remarks(&self) -> Vec<String> {
        self.model().remarks(&self.values(), &self.starts[0])
    }

    /// The steps in a season, if the diagram of the `swept` parameter can show one of them alone.
    pub fn steady_season(&self, swept: usize) -> Option<usize> {
        let (model, values) = (self.model(), self.values());
        let is_open = swept < values.len() && model.season_depends_on(swept, &values);
        model.season(&values).filter(|&steps| steps > 1 && !is_open)
    }

    /// The dynamics with control on or off, whatever the switch says.
    pub fn setup_with(&self, on: bool) -> Setup {
        let control = on.then(|| Control { on, ..self.control.clone() });
        Setup {
            model: self.model.compiled.clone(),
            values: self.values(),
            starts: self.starts.clone(),
            control,
            seed: self.seed,
        }
    }
}

impl Setup {
    pub fn uncontrolled(&self) -> System {
        self.uncontrolled_varying(&[])
    }

    fn uncontrolled_varying(&self, varied: &[usize]) -> System {
        /// Every pane asks for the same at each move of a slider, and preparing runs an orbit.
        static RECENT: Memo<(Setup, Vec<usize>), System> = Memo::new();
        let free = Self { starts: self.starts[..1].to_vec(), control: None, ..self.clone() };
        RECENT.get((free, varied.to_vec()), || {
            let model = self.model.seeded(self.seed, &self.values, varied);
            System::new(model.prepared(&self.values, &self.starts[0], varied), self.values.clone())
        })
    }

    pub fn required_controller(&self) -> Result<Arc<Controller>> {
        static RECENT: Memo<Setup, Result<Arc<Controller>>> = Memo::new();
        let Some(control) = &self.control else { refuse!("control is off") };
        RECENT.get(self.clone(), || {
            Controller::new(&self.uncontrolled(), control, &self.starts[0]).map(Arc::new)
        })
    }

    pub fn controller(&self) -> Result<Option<Arc<Controller>>> {
        self.control.is_some().then(|| self.required_controller()).transpose()
    }

    /// The system whose orbit is printed: an angle that the equations do not reduce keeps its turns.
    pub fn system_as_written(&self) -> Result<System> {
        if self.control.is_some() { self.system(&[]) } else { Ok(self.uncontrolled()) }
    }

    /// The system, for an analysis that varies the given parameters.
    pub fn system(&self, varied: &[usize]) -> Result<System> {
        let Some(controller) = self.controller()? else {
            let System { model, values, .. } = self.uncontrolled_varying(varied);
            return Ok(System::new(model.on_circles(), values));
        };
        let parameters = self.model.parameters.iter().enumerate().filter(|(index, _)| varied.contains(index));
        for (index, parameter) in parameters {
            if controller.system.model.map.season > 1 && self.model.season_depends_on(index, &self.values) {
                refuse!(
                    NotApplicable,
                    "{} sets the length of the season, so it cannot be varied under control",
                    parameter.symbol
                );
            }
        }
        // Noise that is at zero now need not be so along a sweep. The automatic choices stay as they are.
        if let Some(mut control) = self.control.clone()
            && !controller.is_noisy()
            && !self.model.is_quiet(&self.values, varied)
        {
            control.limit = Some(controller.limit);
            if let Some(input) = control.input_mut() {
                *input = controller.input().map(|input| input.name.clone());
            }
            let model = self.model.seeded(self.seed, &self.values, varied).prepared(
                &self.values,
                &self.starts[0],
                &[],
            );
            let base = System::new(model, self.values.clone());
            return Ok(Controller::new(&base, &control, &self.starts[0])?.varying(varied));
        }
        Ok(controller.varying(varied))
    }

    /// The system for the orbit from each start. They differ only if the model conserves a total, since
    /// each start then has a level of its own.
    pub fn systems(&self, varied: &[usize]) -> Result<Vec<System>> {
        if self.model.totals().is_empty() {
            return Ok(vec![self.system(varied)?; self.starts.len()]);
        }
        self.starts
            .iter()
            .map(|start| Self { starts: vec![start.clone()], ..self.clone() }.system(varied))
            .collect()
    }

    /// With each draw at its mean.
    pub fn without_noise(self) -> Self {
        Self { model: self.model.without_noise(), seed: 0, ..self }
    }

    /// Whether `other` has the same model and control law, and so differs only in numbers.
    pub fn is_like(&self, other: &Self) -> bool {
        let method = |setup: &Self| setup.control.as_ref().map(|control| control.method);
        self.model == other.model && method(self) == method(other)
    }

    /// Without the starts, unless the first gives the level of a total or an automatic choice of the
    /// controller. Otherwise only its units are kept, as a power of 1000, for the scales.
    pub fn ignoring_starts(mut self) -> Self {
        self.starts.truncate(1);
        if self.is_pinned() && self.model.totals().is_empty() {
            for (x, variable) in self.starts[0].iter_mut().zip(&self.model.variables) {
                let thousands = ((*x / variable.value).abs().log10() / 3.0).trunc();
                *x = variable.value * if thousands.is_finite() { 1000_f64.powf(thousands) } else { 1.0 };
            }
        }
        self
    }

    /// Without the present values of the parameters that an analysis varies itself.
    pub fn ignoring_values(mut self, varied: &[usize]) -> Self {
        let count = if self.is_pinned() { self.values.len() } else { 0 };
        for &index in varied.iter().filter(|&&index| index < count) {
            let parameter = &self.model.parameters[index];
            self.values[index] = match &mut self.control {
                None => parameter.value,
                // The target is followed from where it was picked, wherever the slider is now.
                Some(control) => control.picked_at.remove(&parameter.name).unwrap_or(self.values[index]),
            };
        }
        self
    }

    fn is_pinned(&self) -> bool {
        self.control.as_ref().is_none_or(|control| control.limit.is_some() && control.target.is_some())
    }
}
