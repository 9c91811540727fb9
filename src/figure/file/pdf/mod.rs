//! A sheet as a PDF of one page. Dense layers are images, text stays text, and the rest is vector.

mod fonts;
mod objects;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use fonts::{PER_EM, Subset};
use objects::File;
use pdf_writer::types::LineJoinStyle;
use pdf_writer::{Content, Finish, Name, Ref, Str, TextStr};
use vello_cpu::kurbo::{self, Affine, BezPath, PathEl, QuadBez, Vec2};

use super::drawing::{Canvas, POINTS_PER_UNIT, Sheet};
use super::shaping::Piece;
use crate::error::Result;
use crate::figure::font::Font;
use crate::figure::{Colour, Raster, Stroke};

pub fn write(sheet: &Sheet) -> Result<Vec<u8>> {
    let [width, height] = sheet.size.map(|units| units * POINTS_PER_UNIT);
    let mut page = Page {
        file: File::new(),
        content: Content::new(),
        opacities: BTreeSet::new(),
        images: Vec::new(),
        fonts: BTreeMap::new(),
    };
    // A scene's y runs down from the top, and a PDF's runs up.
    page.content.transform(matrix(Affine::new([POINTS_PER_UNIT, 0.0, 0.0, -POINTS_PER_UNIT, 0.0, height])));
    page.content.set_line_join(LineJoinStyle::RoundJoin);
    sheet.draw(&mut page);
    page.finish(pdf_writer::Rect::new(0.0, 0.0, width as f32, height as f32))
}

struct Page {
    file: File,
    content: Content,
    opacities: BTreeSet<u8>,
    images: Vec<Ref>,
    fonts: BTreeMap<Font, Subset>,
}

impl Page {
    /// Sets the colour of what `draw` adds, and leaves the state as it was.
    fn with_colour(&mut self, Colour([r, g, b, a]): Colour, draw: impl FnOnce(&mut Content, [f32; 3])) {
        self.content.save_state();
        if a < u8::MAX {
            self.opacities.insert(a);
            self.content.set_parameters(Name(key('A', a.into()).as_bytes()));
        }
        draw(&mut self.content, [r, g, b].map(share));
        self.content.restore_state();
    }

    fn finish(self, paper: pdf_writer::Rect) -> Result<Vec<u8>> {
        let Self { mut file, content, opacities, images, fonts } = self;
        let fonts = fonts.into_iter().map(|(font, subset)| Ok((font, subset.embed(font, &mut file)?)));
        let fonts: Vec<(Font, Ref)> = fonts.collect::<Result<_>>()?;
        let contents = file.stream(&content.finish());
        let [catalogue, tree, only, info] = [(); 4].map(|()| file.reserve());
        let mut pdf = file.pdf;
        pdf.catalog(catalogue).pages(tree);
        pdf.pages(tree).kids([only]).count(1);
        pdf.document_info(info).producer(TextStr("Bifurca"));

        let mut page = pdf.page(only);
        page.parent(tree).media_box(paper).contents(contents);
        if !(opacities.is_empty() && images.is_empty()) {
            // Without this, some viewers blend what is translucent in the colours of a press.
            page.group().transparency().color_space().device_rgb();
        }
        let mut resources = page.resources();
        let mut states = resources.ext_g_states();
        for a in opacities {
            let entry = states.insert(Name(key('A', a.into()).as_bytes()));
            entry
                .start::<pdf_writer::writers::ExtGraphicsState>()
                .stroking_alpha(share(a))
                .non_stroking_alpha(share(a));
        }
        states.finish();
        let mut named = resources.x_objects();
        for (k, image) in images.into_iter().enumerate() {
            named.pair(Name(key('I', k).as_bytes()), image);
        }
        named.finish();
        let mut named = resources.fonts();
        for (font, id) in fonts {
            named.pair(Name(key('F', font as usize).as_bytes()), id);
        }
        named.finish();
        resources.finish();
        page.finish();
        Ok(pdf.finish())
    }
}

impl Canvas for Page {
    fn fill(&mut self, path: &BezPath, colour: Colour) {
        self.with_colour(colour, |content, [r, g, b]| {
            trace(content.set_fill_rgb(r, g, b), path).fill_nonzero();
        });
    }

    fn stroke(&mut self, path: &BezPath, stroke: Stroke) {
        self.with_colour(stroke.colour, |content, [r, g, b]| {
            if stroke.dashed {
                content.set_dash_pattern(Stroke::DASH.map(|length| length as f32), 0.0);
            }
            trace(content.set_stroke_rgb(r, g, b).set_line_width(stroke.width as f32), path).stroke();
        });
    }

    fn write(&mut self, piece: &Piece, colour: Colour) {
        let subset = self.fonts.entry(piece.font).or_default();
        let letters: Vec<_> = piece.letters.iter().map(|placed| (subset.code(placed), placed)).collect();
        self.with_colour(colour, |content, [r, g, b]| {
            let font = key('F', piece.font as usize);
            content.set_fill_rgb(r, g, b).begin_text().set_font(Name(font.as_bytes()), 1.0);
            for level in letters.chunk_by(|a, b| a.1.at.y == b.1.at.y) {
                let Vec2 { x: mut pen, y } = level[0].1.at;
                content.set_text_matrix(matrix(piece.placement.pre_translate(Vec2::new(pen, y))));
                let mut shown = content.show_positioned();
                let mut items = shown.items();
                for (code, placed) in level {
                    if placed.at.x != pen {
                        items.adjust(((pen - placed.at.x) * PER_EM) as f32);
                    }
                    items.show(Str(&code.to_be_bytes()));
                    pen = placed.at.x + placed.letter.advance();
                }
            }
            content.end_text();
        });
    }

    fn image(&mut self, raster: &Raster, rect: kurbo::Rect) {
        let pixels = raster.straight();
        let pixels = pixels.as_chunks::<4>().0;
        let colours: Vec<u8> = pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect();
        let opacities: Vec<u8> = pixels.iter().map(|pixel| pixel[3]).collect();
        let mask = (!raster.is_opaque()).then(|| self.file.image(&opacities, raster.size, None));
        let placement = Affine::new([rect.width(), 0.0, 0.0, -rect.height(), rect.x0, rect.y1]);
        let name = key('I', self.images.len());
        self.content
            .save_state()
            .transform(matrix(placement))
            .x_object(Name(name.as_bytes()))
            .restore_state();
        self.images.push(self.file.image(&colours, raster.size, mask));
    }

    fn clip(&mut self, path: &BezPath) {
        trace(self.content.save_state(), path).clip_nonzero().end_path();
    }

    fn unclip(&mut self) {
        self.content.restore_state();
    }
}

/// The name by which the page knows one of its fonts, images or opacities.
fn key(kind: char, index: usize) -> String {
    format!("{kind}{index}")
}

fn share(byte: u8) -> f32 {
    f32::from(byte) / 255.0
}

fn matrix(affine: Affine) -> [f32; 6] {
    affine.as_coeffs().map(|entry| entry as f32)
}

fn trace<'a>(content: &'a mut Content, path: &BezPath) -> &'a mut Content {
    // A hundredth of a unit is far below what a printer shows, and keeps the file short.
    let short = |point: kurbo::Point| [point.x, point.y].map(|x| ((100.0 * x).round() / 100.0) as f32);
    let mut last = kurbo::Point::ZERO;
    for &step in path.elements() {
        let mut curve = |points: [kurbo::Point; 3]| {
            let [[x1, y1], [x2, y2], [x, y]] = points.map(short);
            content.cubic_to(x1, y1, x2, y2, x, y);
        };
        match step {
            PathEl::CurveTo(first, second, end) => curve([first, second, end]),
            PathEl::QuadTo(middle, end) => {
                let cubic = QuadBez::new(last, middle, end).raise();
                curve([cubic.p1, cubic.p2, end]);
            }
            PathEl::MoveTo(end) => _ = content.move_to(short(end)[0], short(end)[1]),
            PathEl::LineTo(end) => _ = content.line_to(short(end)[0], short(end)[1]),
            PathEl::ClosePath => _ = content.close_path(),
        }
        last = step.end_point().unwrap_or(last);
    }
    content
}
