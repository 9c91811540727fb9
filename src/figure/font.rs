//! The bundled DejaVu fonts, and the measures and outlines of their letters.

use std::sync::LazyLock;

use skrifa::instance::{LocationRef, Size};
use skrifa::metrics::GlyphMetrics;
use skrifa::outline::OutlinePen;
use skrifa::{FontRef, GlyphId, MetadataProvider, charmap::Charmap, outline::OutlineGlyphCollection};
use vello_cpu::kurbo::{self, Affine, BezPath};

/// Every DejaVu font has this many units to the em.
pub const UNITS: f64 = 2048.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Font {
    Sans,
    Oblique,
    Bold,
    Serif,
    Italic,
}

/// The parts of a font's file that are looked up for every letter.
struct Tables {
    file: FontRef<'static>,
    letters: Charmap<'static>,
    metrics: GlyphMetrics<'static>,
    outlines: OutlineGlyphCollection<'static>,
}

impl Font {
    pub const ALL: [Self; 5] = [Self::Sans, Self::Oblique, Self::Bold, Self::Serif, Self::Italic];

    /// Each place that this was inlined into could get its own copy of the fonts.
    #[inline(never)]
    pub fn bytes(self) -> &'static [u8] {
        match self {
            Self::Sans => dejavu::sans::regular(),
            Self::Oblique => dejavu::sans::oblique(),
            Self::Bold => dejavu::sans::bold(),
            Self::Serif => dejavu::serif_condensed::regular(),
            Self::Italic => dejavu::serif_condensed::italic(),
        }
    }

    fn tables(self) -> &'static Tables {
        static TABLES: LazyLock<[Tables; 5]> = LazyLock::new(|| {
            Font::ALL.map(|font| {
                let file = FontRef::new(font.bytes()).expect("the bundled fonts are sound");
                let metrics = file.glyph_metrics(Size::unscaled(), LocationRef::default());
                Tables { letters: file.charmap(), metrics, outlines: file.outline_glyphs(), file }
            })
        });
        &TABLES[self as usize]
    }

    pub fn file(self) -> &'static FontRef<'static> {
        &self.tables().file
    }

    pub fn letter(self, c: char) -> Option<Letter> {
        Some(Letter { font: self, id: self.tables().letters.map(c)?.to_u32() as u16 })
    }
}

/// A glyph of a font. Its measures are in ems, with y upwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Letter {
    pub font: Font,
    /// Glyph 0 is the box that stands for a missing letter.
    pub id: u16,
}

impl Letter {
    pub fn advance(self) -> f64 {
        f64::from(self.font.tables().metrics.advance_width(GlyphId::from(self.id)).unwrap_or(0.0)) / UNITS
    }

    /// The box around its outline, unless it is a space.
    pub fn ink(self) -> Option<kurbo::Rect> {
        let ink = self.font.tables().metrics.bounds(GlyphId::from(self.id))?;
        let [left, bottom, right, top] = [ink.x_min, ink.y_min, ink.x_max, ink.y_max].map(f64::from);
        (left < right).then(|| kurbo::Rect::new(left, bottom, right, top).scale_from_origin(1.0 / UNITS))
    }

    /// Adds its outline to `path`, where `placement` takes it.
    pub fn trace(self, placement: Affine, path: &mut BezPath) {
        let mut pen = Pen { path, placement: placement.pre_scale(1.0 / UNITS) };
        if let Some(outline) = self.font.tables().outlines.get(GlyphId::from(self.id)) {
            // Only a damaged font has an outline that cannot be drawn.
            let _ = outline.draw(Size::unscaled(), &mut pen);
        }
    }
}

struct Pen<'a> {
    path: &'a mut BezPath,
    placement: Affine,
}

impl Pen<'_> {
    fn at(&self, x: f32, y: f32) -> kurbo::Point {
        self.placement * kurbo::Point::new(x.into(), y.into())
    }
}

impl OutlinePen for Pen<'_> {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.at(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.at(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.at(x1, y1), self.at(x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.curve_to(self.at(x1, y1), self.at(x2, y2), self.at(x, y));
    }

    fn close(&mut self) {
        self.path.close_path();
    }
}
