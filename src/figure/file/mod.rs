//! Figures as files. They are computed afresh for their size, with no display, GPU or system font.

mod animation;
mod drawing;
mod page;
mod pdf;
mod pixels;
mod preview;
mod reel;
mod report;
mod row;
mod shaping;
mod stepping;
#[cfg(test)]
mod stepping_tests;
mod svg;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use animation::of_frames;
use drawing::Sheet;
pub use drawing::UNITS_PER_INCH;
use pixels::rasterise;
pub use preview::{Preview, Thumbnail};
pub use report::{report, save_report};

use super::{Figure, Palette, Raster, Rect, Scene, Style, Table};
use crate::error::{Error, Result, refuse};
use crate::files::extension;
use crate::jobs::Immediate;
use crate::study::{Output, PNG_KEYWORD, Study};

const MOST_PIXELS: u64 = 50_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Svg,
    Pdf,
    /// The numbers behind one pane.
    Csv,
    /// An animation along a parameter.
    Gif,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Png, Self::Svg, Self::Pdf, Self::Csv, Self::Gif];

    pub fn extension(self) -> &'static str {
        ["png", "svg", "pdf", "csv", "gif"][self as usize]
    }

    pub fn of(path: &Path) -> Result<Self> {
        let format = Self::ALL.into_iter().find(|format| format.extension() == extension(path));
        format.ok_or_else(|| {
            Error::new(format!("{} must end in .png, .svg, .pdf, .csv or .gif", path.display()))
        })
    }
}

/// The size of `output` in units of layout, or why it cannot be drawn.
pub fn page_size(output: &Output) -> Result<[f64; 2]> {
    let [width, height] = output.size;
    if u64::from(width) * u64::from(height) > MOST_PIXELS || width.max(height) > 16_000 {
        refuse!(
            "the size {width} × {height} is too large; the most is 16000 pixels a side and 50 million in all"
        );
    } else if !(30.0..=2400.0).contains(&output.dpi) {
        refuse!("{} dpi is not a usable resolution; it must be from 30 to 2400", output.dpi);
    } else if output.panes.is_empty() {
        refuse!("no pane is chosen for the figure");
    } else if let Some(pane) = output.panes.iter().find(|pane| !pane.is_figure()) {
        refuse!("{} is a page of tables, not a figure; the report has it", pane.key());
    }
    let size = output.size.map(|pixels| f64::from(pixels) * UNITS_PER_INCH / output.dpi);
    let least = if output.values.is_empty() {
        let [columns, rows] = page::grid(page::cells(&output.panes).len(), size).map(|count| count as f64);
        [170.0 * columns, 110.0 * rows]
    } else {
        row::least_size(output, size)?
    };
    if size[0] < least[0] || size[1] < least[1] {
        refuse!(
            "the size {width} × {height} at {} dpi is too small for the axes and their labels",
            output.dpi.round()
        );
    }
    Ok(size)
}

pub fn style(output: &Output) -> Style {
    let palette = if output.dark { &Palette::DARK } else { &Palette::PAPER };
    Style { palette, scale: output.dpi / UNITS_PER_INCH, live: false }
}

/// The figures of the page of `study.output`, and the scene that they make.
fn compose(study: &Study, source: &mut Immediate) -> Result<(Vec<Figure>, Scene)> {
    let (size, style) = (page_size(&study.output)?, style(&study.output));
    if !study.output.values.is_empty() {
        return row::compose(study, size, style, source);
    }
    let figures = page::figures(study, Rect::sized([0.0; 2], size), style, source);
    source.cancel.check()?;
    figures.iter().try_for_each(page::check_shown)?;
    let scene = page::lettered(&figures, &study.output.panes, style);
    Ok((figures, scene))
}

/// The page of `study.output`.
fn sheet(study: &Study, source: &mut Immediate) -> Result<Sheet> {
    let ((_, scene), size) = (compose(study, source)?, page_size(&study.output)?);
    Ok(Sheet { scene, size, ground: style(&study.output).palette.window })
}

/// The numbers behind the one pane of `study.output`.
fn data(study: &Study, source: &mut Immediate) -> Result<Table> {
    let output = &study.output;
    if page::cells(&output.panes).len() > 1 {
        refuse!("a CSV file holds the data of one pane, but {} are chosen", output.panes.len());
    }
    match &compose(study, source)?.0[..] {
        figures if !output.values.is_empty() => row::table(study, figures),
        [Figure { data: Some(data), .. }] => Ok(data()),
        _ => refuse!("this pane has no data at these settings"),
    }
}

/// The contents of a file that holds the figure of `study.output`.
pub fn render(study: &Study, format: Format, source: &mut Immediate) -> Result<Vec<u8>> {
    let bytes = match format {
        Format::Svg => svg::write(&sheet(study, source)?)?.into_bytes(),
        Format::Png => encode_png(&picture(study, source)?, Some(study), Some(study.output.dpi))?,
        Format::Pdf => pdf::write(&sheet(study, source)?)?,
        Format::Csv => data(study, source)?.csv().into_bytes(),
        Format::Gif => animation::render(study, source)?,
    };
    source.cancel.check()?;
    Ok(bytes)
}

/// The figure of `study.output` as pixels.
pub fn picture(study: &Study, source: &mut Immediate) -> Result<Raster> {
    rasterise(&sheet(study, source)?, study.output.size)
}

/// A PNG that carries `study`, and says at what resolution it is to be printed.
pub fn encode_png(raster: &Raster, study: Option<&Study>, dpi: Option<f64>) -> Result<Vec<u8>> {
    let study = study.map(Study::to_toml).transpose()?;
    let mut bytes = Vec::new();
    let encode = || {
        // Some publishers refuse an opacity channel, so an opaque picture has none.
        let opaque = raster.is_opaque();
        let mut encoder = png::Encoder::new(&mut bytes, raster.size[0] as u32, raster.size[1] as u32);
        encoder.set_color(if opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
        encoder.set_compression(png::Compression::Balanced);
        let per_metre = dpi.map(|dpi| (dpi / 0.0254).round() as u32);
        encoder.set_pixel_dims(per_metre.map(|dots| png::PixelDimensions {
            xppu: dots,
            yppu: dots,
            unit: png::Unit::Meter,
        }));
        study.map_or(Ok(()), |text| encoder.add_itxt_chunk(PNG_KEYWORD.into(), text))?;
        let data = if opaque {
            raster.pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect()
        } else {
            raster.straight()
        };
        encoder.write_header()?.write_image_data(&data)
    };
    encode().map_err(|error| Error::new(format!("the PNG cannot be made: {error}")))?;
    Ok(bytes)
}
