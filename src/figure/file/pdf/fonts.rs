//! The letters of a font that a PDF uses, embedded with the text that each stands for.

use std::collections::BTreeMap;

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Rect, Ref, Str};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};
use skrifa::string::StringId;
use subsetter::GlyphRemapper;

use super::objects::{File, deflated};
use crate::error::{Error, Result};
use crate::figure::file::shaping::Placed;
use crate::figure::font::{Font, Letter};

/// PDF measures letters in thousandths of an em.
pub const PER_EM: f64 = 1000.0;
/// Codes stand for glyphs, and not for the characters of any standard.
const GLYPH_CODES: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// The format asks for the thickness of upright stems, though only a viewer without the font would use it.
const STEM: f32 = 95.0;

/// A letter has a code for each text that it stands for, so even the boxes of missing letters copy rightly.
#[derive(Default)]
pub struct Subset {
    codes: BTreeMap<(u16, String), u16>,
}

impl Subset {
    pub fn code(&mut self, placed: &Placed) -> u16 {
        // Code 0 is kept for the missing letter that stands for nothing.
        let next = u16::try_from(self.codes.len() + 1).unwrap_or(0);
        *self.codes.entry((placed.letter.id, placed.text.clone())).or_insert(next)
    }

    pub fn embed(self, font: Font, file: &mut File) -> Result<Ref> {
        let (mut kept, mut texts) = (GlyphRemapper::new(), UnicodeCmap::new(Name(b"Custom"), GLYPH_CODES));
        let (mut glyphs, mut widths) = (vec![[0; 2]; self.codes.len() + 1], vec![0.0; self.codes.len() + 1]);
        for ((id, text), &code) in &self.codes {
            glyphs[usize::from(code)] = kept.remap(*id).to_be_bytes();
            widths[usize::from(code)] = (Letter { font, id: *id }.advance() * PER_EM) as f32;
            if !text.is_empty() {
                texts.pair_with_multiple(code, text.chars());
            }
        }
        let outlines = subsetter::subset(font.bytes(), 0, &kept)
            .map_err(|error| Error::new(format!("the PDF's font cannot be made: {error}")))?;
        let (texts, glyphs) = (file.stream(&texts.finish()), file.stream(glyphs.as_flattened()));
        let [whole, by_code, descriptor, program] = [(); 4].map(|()| file.reserve());
        let name = name(font, &outlines);
        let (name, pdf) = (Name(name.as_bytes()), &mut file.pdf);

        let mut type0 = pdf.type0_font(whole);
        type0
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(by_code)
            .to_unicode(texts);
        type0.finish();
        let mut cid = pdf.cid_font(by_code);
        cid.subtype(CidFontType::Type2).base_font(name).system_info(GLYPH_CODES).font_descriptor(descriptor);
        cid.cid_to_gid_map_stream(glyphs).widths().consecutive(0, widths);
        cid.finish();

        let metrics = font.file().metrics(Size::new(PER_EM as f32), LocationRef::default());
        let ink = metrics.bounds.unwrap_or_default();
        let slant = if metrics.italic_angle == 0.0 { FontFlags::empty() } else { FontFlags::ITALIC };
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC | slant)
            .bbox(Rect::new(ink.x_min, ink.y_min, ink.x_max, ink.y_max))
            .italic_angle(metrics.italic_angle)
            .ascent(metrics.ascent)
            .descent(metrics.descent)
            .cap_height(metrics.cap_height.unwrap_or(metrics.ascent))
            .stem_v(STEM)
            .font_file2(program);
        pdf.stream(program, &deflated(&outlines))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), outlines.len() as i32);
        Ok(whole)
    }
}

/// The font's name after six capitals that tell this subset from those of other figures in the same paper.
fn name(font: Font, outlines: &[u8]) -> String {
    let mut sum = flate2::Crc::new();
    sum.update(outlines);
    let tag = (0..6).map(|place| char::from(b'A' + (sum.sum() / 26u32.pow(place) % 26) as u8));
    let own = font.file().localized_strings(StringId::POSTSCRIPT_NAME).english_or_first();
    tag.chain(['+']).chain(own.iter().flat_map(skrifa::string::LocalizedString::chars)).collect()
}
