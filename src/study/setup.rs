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
}

impl Study {
    /// The dynamics as they are on screen.
    pub fn setup(&self) -> Setup {
        self.setup_with(self.control.on)
    }

    /// The dynamics with control on or off, whatever the switch says.
    pub fn setup_with(&self, on: bool) -> Setup {
        let control = on.then(|| Control { on, ..self.control.clone() });
        Setup {
            model: self.model.compiled.clone(),
            values: self.values(),
            starts: self.starts.clone(),
            control,
        }
    }
}

impl Setup {
    pub fn uncontrolled(&self) -> System {
        System::new(self.model.clone(), self.values.clone())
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

    /// The system, for an analysis that varies the given parameters.
    pub fn system(&self, varied: &[usize]) -> Result<System> {
        Ok(self.controller()?.map_or_else(|| self.uncontrolled(), |controller| controller.varying(varied)))
    }

    /// Whether `other` has the same model and control law, and so differs only in numbers.
    pub fn is_like(&self, other: &Self) -> bool {
        let method = |setup: &Self| setup.control.as_ref().map(|control| control.method);
        self.model == other.model && method(self) == method(other)
    }

    /// Without the starts, unless an automatic choice of the controller depends on the first.
    pub fn ignoring_starts(mut self) -> Self {
        self.starts.truncate(1);
        if self.is_pinned() {
            self.starts = vec![self.model.default_start()];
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
