//! A plane of two free parameters.

use crate::analysis::cancel::Cancel;
use crate::analysis::continuation::normal_form::Jet;
use crate::analysis::cycles::family::{BifurcationKind, Family, FreeParameter, Setting};
use crate::analysis::system::System;
use crate::error::{Result, refuse};
use crate::number::Interval;

/// What all work in one plane shares.
#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub setting: &'a Setting<'a>,
    pub jet: &'a Jet,
    /// Whether cycles with a negative population are followed.
    pub negative: bool,
    pub cancel: &'a Cancel,
}

impl<'a> Plane<'a> {
    pub fn family(self, period: usize, condition: Option<BifurcationKind>) -> Family<'a> {
        Family { setting: self.setting, period, condition }
    }

    /// The distance between two pairs of parameters, where each range has length 1.
    pub fn distance(self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let [x, y] = [0, 1].map(|k| (a[k] - b[k]) / self.setting.axes[k].span.width());
        x.hypot(y)
    }
}

/// The two parameters among the unknowns of a member.
pub fn values_of(unknowns: &[f64]) -> [f64; 2] {
    [unknowns[unknowns.len() - 2], unknowns[unknowns.len() - 1]]
}

pub fn axes(system: &System, parameters: [usize; 2], ranges: [Interval; 2]) -> Result<[FreeParameter; 2]> {
    let axes = [
        FreeParameter::new(system, parameters[0], ranges[0])?,
        FreeParameter::new(system, parameters[1], ranges[1])?,
    ];
    if parameters[0] == parameters[1] {
        let name = &system.model.parameters[parameters[0]].name;
        refuse!("curves need two different parameters, but both are {name}");
    }
    Ok(axes)
}
