//! Small pictures for the window: the preview of an export, and the thumbnails of the examples.

use super::{Sheet, animation, page_size, picture, rasterise};
use crate::analysis::cancel::Cancel;
use crate::error::Result;
use crate::figure::panes::Context;
use crate::figure::{Layer, Palette, Raster, Rect, Scene, Style};
use crate::jobs::Immediate;
use crate::query::{Pass, Query};
use crate::study::{Pane, Study};

/// The figure that `study` would export, at a resolution that fits it into `room` pixels.
#[derive(PartialEq)]
pub struct Preview {
    pub study: Study,
    pub room: [f64; 2],
}

impl Query for Preview {
    type Answer = Raster;
    const PREVIEWS: u32 = 1;
    const QUICK: bool = false;

    fn follows(&self, older: &Self) -> bool {
        self.study.model == older.study.model
    }

    fn run(&self, pass: Pass, _: Option<&Raster>, cancel: &Cancel) -> Result<Raster> {
        let mut study = self.study.clone();
        // Continuation has no coarse pass, and can take seconds.
        study.bifurcation.branches &= pass == Pass::Last;
        study.plane.curves &= pass == Pass::Last;
        let output = &mut study.output;
        if output.animated {
            *output = animation::of_frames(output);
        }
        page_size(output)?;
        let fit = (self.room[0] / f64::from(output.size[0])).min(self.room[1] / f64::from(output.size[1]));
        let dpi = (output.dpi * fit).clamp(30.0, 2400.0);
        (output.size, output.dpi) =
            (output.size.map(|pixels| (f64::from(pixels) * dpi / output.dpi).ceil() as u32), dpi);
        let source = &mut Immediate::new(cancel).drafting(pass != Pass::Last);
        if study.output.animated { animation::still(&study, source) } else { picture(&study, source) }
    }
}

/// Just the inside of the first plot that `study` would export.
#[derive(PartialEq)]
pub struct Thumbnail {
    pub study: Study,
    pub size: [u32; 2],
    pub palette: &'static Palette,
}

impl Query for Thumbnail {
    type Answer = Raster;
    const PREVIEWS: u32 = 1;
    const QUICK: bool = false;

    fn follows(&self, _: &Self) -> bool {
        true
    }

    fn run(&self, pass: Pass, _: Option<&Raster>, cancel: &Cancel) -> Result<Raster> {
        const INNER: [f64; 2] = [192.0, 112.0];
        let style = Style { palette: self.palette, scale: f64::from(self.size[0]) / INNER[0], live: false };
        let pane = self.study.output.panes.first().copied().unwrap_or(Pane::Bifurcation);
        let source = &mut Immediate::new(cancel).drafting(pass != Pass::Last);
        let mut figure =
            Context::new(pane, &self.study, style, Rect::sized([0.0; 2], [380.0, 190.0]), source).figure();
        figure.panels.truncate(1);
        for panel in &mut figure.panels {
            panel.area = Rect::sized([0.0; 2], INNER);
            panel.layers.retain(|layer| !matches!(layer, Layer::Label(..)));
        }
        let mut scene = Scene::new(&style);
        scene.add(&figure);
        scene.groups.retain(|(clip, _)| clip.is_some());
        rasterise(&Sheet { scene, size: INNER, ground: self.palette.plot }, self.size)
    }
}
