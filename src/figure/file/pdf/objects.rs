//! The numbered objects that a PDF is made of.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::{Filter, Name, Pdf, Ref};

/// The objects written so far.
pub struct File {
    pub pdf: Pdf,
    next: Ref,
}

impl File {
    pub fn new() -> Self {
        Self { pdf: Pdf::new(), next: Ref::new(1) }
    }

    pub fn reserve(&mut self) -> Ref {
        self.next.bump()
    }

    pub fn stream(&mut self, bytes: &[u8]) -> Ref {
        let id = self.reserve();
        self.pdf.stream(id, &deflated(bytes)).filter(Filter::FlateDecode);
        id
    }

    /// An image with one sample for each pixel, or three.
    pub fn image(&mut self, samples: &[u8], [width, height]: [usize; 2], opacity: Option<Ref>) -> Ref {
        let (id, packed) = (self.reserve(), deflated(samples));
        let mut image = self.pdf.image_xobject(id, &packed);
        image.filter(Filter::FlateDecode);
        image.width(width as i32).height(height as i32).bits_per_component(8).interpolate(false);
        image.color_space_name(Name(if samples.len() > width * height {
            b"DeviceRGB"
        } else {
            b"DeviceGray"
        }));
        if let Some(mask) = opacity {
            image.s_mask(mask);
        }
        id
    }
}

pub fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("writing to memory does not fail")
}
