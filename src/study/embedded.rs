//! The study that an exported PNG carries, as TOML in an international text chunk.

use std::path::Path;

use crate::error::{Error, Result, refuse};

pub const PNG_KEYWORD: &str = "Bifurca study";

pub fn read(path: &Path) -> Result<String> {
    let unreadable =
        |error: &dyn std::fmt::Display| Error::new(format!("this is not a readable PNG: {error}"));
    let file = std::fs::File::open(path).map_err(|error| unreadable(&error))?;
    let reader =
        png::Decoder::new(std::io::BufReader::new(file)).read_info().map_err(|error| unreadable(&error))?;
    let Some(mut chunk) = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == PNG_KEYWORD).cloned()
    else {
        refuse!("this picture holds no study; only a PNG exported by Bifurca, and not edited since, does");
    };
    // Unpacking it first keeps the text within the decoder's size limit.
    chunk.decompress_text().and_then(|()| chunk.get_text()).map_err(|error| unreadable(&error))
}
