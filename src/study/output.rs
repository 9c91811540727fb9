//! The figure that is exported: its panes and size, and the values of a row or an animation.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Pane, Study};
use crate::error::{Result, refuse};
use crate::model::Quantity;
use crate::number::Interval;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Output {
    pub panes: Vec<Pane>,
    /// Width and height in pixels.
    pub size: [u32; 2],
    pub dpi: f64,
    pub dark: bool,
    /// The parameter of a row or an animation, if not that of the bifurcation diagram.
    pub parameter: Option<String>,
    /// The panes are repeated in a row, once at each of these values.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<f64>,
    /// The window offers a GIF and not a still figure.
    pub animated: bool,
    /// The values that an animation runs through, if not those of the diagram or the slider.
    pub range: Option<Interval>,
    pub frames: u64,
    /// Frames a second.
    pub fps: u64,
}

impl Default for Output {
    fn default() -> Self {
        Self {
            panes: vec![Pane::Bifurcation, Pane::Lyapunov],
            size: [2008, 1252],
            dpi: 300.0,
            dark: false,
            parameter: None,
            values: Vec::new(),
            animated: false,
            range: None,
            frames: 60,
            fps: 10,
        }
    }
}

impl Output {
    pub const MOST_VALUES: usize = 12;
    pub const FRAMES: RangeInclusive<u64> = 2..=300;
    /// Browsers slow a GIF down if it is any faster.
    pub const FPS: RangeInclusive<u64> = 1..=50;

    /// The extension of the file that the window offers.
    pub fn extension(&self) -> &'static str {
        if self.animated { "gif" } else { "png" }
    }

    /// Lowers the page to suit a single row of a few plots, or raises it for more.
    pub fn fit_row(&mut self) {
        let height = |shape: f64| (f64::from(self.size[0]) * shape).round() as u32;
        match (self.panes.len(), self.values.len()) {
            (1, 2..=4) => self.size[1] = self.size[1].min(height(70.0 / 170.0)),
            (1, 5..) => self.size[1] = self.size[1].max(height(105.0 / 170.0)),
            _ => {}
        }
    }

    pub fn check(&self) -> Result<()> {
        if self.values.len() > Self::MOST_VALUES {
            refuse!("a row has at most {} values, not {}", Self::MOST_VALUES, self.values.len());
        } else if let Some(bad) = self.values.iter().find(|value| !value.is_finite()) {
            refuse!("{bad} is not a usable value for a row");
        } else if let Some(Interval { low, high }) = self.range.filter(|range| !range.is_proper()) {
            refuse!(
                "an animation cannot run from {low} to {high}; it needs two finite numbers, the lower first"
            );
        }
        let counts = [("frames", self.frames, Self::FRAMES), ("frames a second", self.fps, Self::FPS)];
        if let Some((what, count, allowed)) =
            counts.into_iter().find(|(_, count, allowed)| !allowed.contains(count))
        {
            refuse!("an animation has from {} to {} {what}, not {count}", allowed.start(), allowed.end());
        }
        Ok(())
    }
}

/// The parameter that a row or an animation steps through.
pub struct Stepped {
    /// Its position among the model's parameters.
    pub index: usize,
    pub parameter: Quantity,
    /// What an animation covers.
    pub range: Interval,
}

impl Study {
    pub fn stepped(&self) -> Result<Stepped> {
        let (parameters, sweep) = (&self.model().parameters, self.sweep());
        let swept = sweep.as_ref().map(|&(index, ..)| index).filter(|&index| index < parameters.len());
        let named = parameters.iter().position(|p| Some(&p.name) == self.output.parameter.as_ref());
        let index = named.or(swept).unwrap_or(0);
        let Some(parameter) = parameters.get(index) else {
            refuse!("a row or an animation needs a parameter, and this model has none")
        };
        let of_diagram = sweep.filter(|sweep| sweep.0 == index).map(|(.., range)| range);
        let range = self.output.range.or(of_diagram).unwrap_or(self.range(parameter));
        Ok(Stepped { index, parameter: parameter.clone(), range })
    }

    /// Picks the parameter of a row or an animation. Values that were another's are forgotten.
    pub fn set_stepped(&mut self, index: usize) {
        if self.stepped().is_ok_and(|stepped| stepped.index != index) {
            (self.output.values, self.output.range) = Default::default();
        }
        self.output.parameter = self.model().parameters.get(index).map(|parameter| parameter.name.clone());
    }
}
