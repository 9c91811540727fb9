//! One function for each pane, from a study and the results at hand to a figure.
//!
//! They run for every frame of the window, so they only arrange what jobs have computed.

mod basins;
mod bifurcation;
mod cobweb;
mod curves;
mod gains;
mod multipliers;
mod phase;
mod plane;
mod space;
mod time;

use std::sync::Arc;

pub use phase::point_colour;

use super::results::{Found, Points, Step};
use super::text::capitalised;
use super::{Figure, Glyph, Job, Palette, Panel, Plot, Rect, Source, Style};
use crate::study::{Pane, Study};

pub struct Context<'a> {
    pub study: &'a Study,
    pub style: Style,
    pub frame: Rect,
    pub source: &'a mut dyn Source,
    /// The latest steps of an orbit that is being played.
    pub trail: Option<&'a [Step]>,
}

/// The figure of `pane`. With `stacked`, the bifurcation diagram has its curves under it.
pub fn figure(pane: Pane, stacked: bool, context: &mut Context) -> Figure {
    let mut figure = match pane {
        Pane::Phase => phase::figure(context),
        Pane::Basins => basins::figure(context),
        Pane::Cobweb => cobweb::figure(context),
        Pane::Space => space::figure(context),
        Pane::Time => time::figure(context),
        Pane::Multipliers => multipliers::figure(context),
        Pane::Bifurcation if stacked => {
            bifurcation::figure(context, "stacked", &[(Plot::Diagram, 0.69), (Plot::Curve, 0.31)])
        }
        Pane::Bifurcation => bifurcation::figure(context, "diagram", &[(Plot::Diagram, 1.0)]),
        Pane::Lyapunov => bifurcation::figure(context, "curve", &[(Plot::Curve, 1.0)]),
        Pane::Plane => plane::figure(context),
        Pane::Gains => gains::figure(context),
        Pane::Points | Pane::Design => Figure::default(),
    };
    // A reader of the file has not seen the picture fade as control came on.
    let has_ghost =
        matches!(pane, Pane::Phase | Pane::Space | Pane::Time | Pane::Bifurcation | Pane::Lyapunov);
    if has_ghost && context.study.control.on && !context.style.live {
        figure.panels[0].key("no control", Glyph::Line, context.palette().text.faded(0.25));
    }
    figure
}

impl<'a> Context<'a> {
    pub fn new(study: &'a Study, style: Style, frame: Rect, source: &'a mut dyn Source) -> Self {
        Self { study, style, frame, source, trail: None }
    }

    fn palette(&self) -> &'static Palette {
        self.style.palette
    }

    /// A figure of one panel, with `side` left free at its right.
    fn single(&self, plot: Plot, side: f64) -> Figure {
        Figure::new(self.frame, &self.style, &[(plot, 1.0)], side)
    }

    /// The output of a job that `panel` depends on. If it fails, the panel says why.
    fn need<J: Job>(&mut self, name: &'static str, job: J, panel: &mut Panel) -> Option<Arc<J::Output>> {
        self.source
            .get(name, job)?
            .map_err(|error| panel.notice = Some(format!("{}.", capitalised(&error.to_string()))))
            .ok()
    }

    /// The output of a job that only adds to a panel.
    fn want<J: Job>(&mut self, name: &'static str, job: J) -> Option<Arc<J::Output>> {
        self.source.get(name, job)?.ok()
    }

    fn points(&mut self, controlled: bool) -> Vec<Arc<Found>> {
        points(self.study, controlled, self.source).into_iter().flatten().collect()
    }
}

/// The fixed points, and then the cycles of the study's period if that is above 1.
pub fn points(study: &Study, controlled: bool, source: &mut dyn Source) -> Vec<crate::Result<Arc<Found>>> {
    let names = if controlled { ["controlled points", "controlled cycles"] } else { ["points", "cycles"] };
    let periods = [1, study.period].into_iter().zip(names).take(if study.period > 1 { 2 } else { 1 });
    periods.filter_map(|(period, name)| source.get(name, Points::of(study, controlled, period))).collect()
}

/// Dims what has been drawn so far, as the picture without control is dimmed behind the one with it.
fn veil(panel: &mut Panel, palette: &Palette) {
    panel.layers.push(super::Layer::Band(panel.x.range, palette.plot.faded(0.66)));
}
