//! A sheet as pixels, drawn by the rasteriser that also draws the window's letters.

use std::sync::Arc;

use vello_cpu::color::{AlphaColor, PremulRgba8};
use vello_cpu::kurbo::{self, Affine, BezPath, Cap, Join};
use vello_cpu::peniko::{ImageQuality, ImageSampler};
use vello_cpu::{Image, ImageSource, Pixmap, PixmapMut, RenderContext, Resources};

use super::drawing::{Canvas, Sheet};
use super::shaping::Piece;
use crate::error::{Result, refuse};
use crate::figure::{Colour, Raster, Stroke};

pub fn rasterise(sheet: &Sheet, [width, height]: [u32; 2]) -> Result<Raster> {
    let (Ok(columns @ 1..), Ok(rows @ 1..)) = (u16::try_from(width), u16::try_from(height)) else {
        refuse!("a picture cannot have the size {width} × {height}")
    };
    let mut context = RenderContext::new(columns, rows);
    let [across, down] = [f64::from(width) / sheet.size[0], f64::from(height) / sheet.size[1]];
    context.set_transform(Affine::scale_non_uniform(across, down));
    sheet.draw(&mut context);
    let mut raster = Raster::clear([columns.into(), rows.into()]);
    if let Some(target) = PixmapMut::new(columns, rows, raster.pixels.as_flattened_mut()) {
        context.render(target, &mut Resources::new());
    }
    Ok(raster)
}

fn paint(context: &mut RenderContext, Colour([r, g, b, a]): Colour) {
    context.set_paint(AlphaColor::from_rgba8(r, g, b, a));
}

impl Canvas for RenderContext {
    fn fill(&mut self, path: &BezPath, colour: Colour) {
        paint(self, colour);
        self.fill_path(path);
    }

    fn stroke(&mut self, path: &BezPath, stroke: Stroke) {
        let pen = kurbo::Stroke::new(stroke.width).with_caps(Cap::Butt).with_join(Join::Round);
        self.set_stroke(if stroke.dashed { pen.with_dashes(0.0, Stroke::DASH) } else { pen });
        paint(self, stroke.colour);
        self.stroke_path(path);
    }

    fn write(&mut self, piece: &Piece, colour: Colour) {
        let mut path = BezPath::new();
        for placed in &piece.letters {
            placed.letter.trace(piece.placement.pre_translate(placed.at), &mut path);
        }
        self.fill(&path, colour);
    }

    fn image(&mut self, raster: &Raster, rect: kurbo::Rect) {
        // No layer has more pixels along a side than its page.
        let [Ok(columns), Ok(rows)] = raster.size.map(u16::try_from) else { return };
        let pixels = raster.pixels.iter().map(|&pixel| PremulRgba8::from_u8_array(pixel)).collect();
        let image = ImageSource::Pixmap(Arc::new(Pixmap::from_parts(pixels, columns, rows)));
        self.set_paint(Image { image, sampler: ImageSampler::new().with_quality(ImageQuality::Low) });
        let [across, down] = [rect.width() / f64::from(columns), rect.height() / f64::from(rows)];
        self.set_paint_transform(Affine::new([across, 0.0, 0.0, down, rect.x0, rect.y0]));
        self.fill_rect(&rect);
    }

    fn clip(&mut self, path: &BezPath) {
        self.push_clip_path(path);
    }

    fn unclip(&mut self) {
        self.pop_clip_path();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::{Mark, Palette, Rect, Scene, Style};

    const WHITE: Colour = Colour([255; 4]);
    const BLACK: Colour = Colour([0, 0, 0, 255]);

    /// A white sheet of 20 units a side, at two pixels to the unit.
    fn drawn(clip: Option<Rect>, mark: Mark) -> Raster {
        let mut scene = Scene::new(&Style { palette: &Palette::PAPER, scale: 2.0, live: false });
        scene.groups.push((clip, vec![mark]));
        rasterise(&Sheet { scene, size: [20.0; 2], ground: WHITE }, [40; 2]).unwrap()
    }

    #[test]
    fn the_ink_of_a_mark_is_its_area() {
        let across = vec![[2.5, 10.3], [17.5, 10.3]];
        let disc = Mark::Circle([10.0; 2], 8.0, BLACK, Stroke::default());
        let left = Rect::sized([0.0; 2], [10.0, 20.0]);
        for (clip, mark, area) in [
            (None, Mark::Line(across.clone(), Stroke::solid(BLACK, 1.5)), 15.0 * 1.5),
            (None, Mark::Line(across, Stroke::dashed(BLACK, 1.5)), 2.0 * Stroke::DASH[0] * 1.5),
            (None, disc.clone(), 64.0 * std::f64::consts::PI),
            (Some(left), disc, 32.0 * std::f64::consts::PI),
            (None, Mark::Polygon(left.corners(), Colour([0, 0, 0, 51]), Stroke::default()), 40.0),
        ] {
            let ink: f64 = drawn(clip, mark).pixels.iter().map(|pixel| f64::from(255 - pixel[0])).sum();
            assert!((ink / (4.0 * 255.0 * area) - 1.0).abs() < 0.02, "{ink} for an area of {area}");
        }
    }

    #[test]
    fn the_cells_of_an_image_stay_sharp_and_in_place() {
        let cells = [[255, 0, 0, 255], [0, 0, 255, 255], [0; 4], [0, 255, 0, 255]];
        let image = Arc::new(Raster { size: [2, 2], pixels: cells.into() });
        let raster = drawn(None, Mark::Image(image, Rect::sized([0.0; 2], [20.0; 2])));
        for (k, &pixel) in raster.pixels.iter().enumerate() {
            let cell = cells[k / 40 / 20 * 2 + k % 40 / 20];
            assert_eq!(pixel, if cell[3] == 0 { WHITE.0 } else { cell }, "pixel {k}");
        }
    }
}
