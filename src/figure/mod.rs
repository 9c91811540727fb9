//! Answers to figures, and figures to marks that the screen or a file can draw.
//!
//! `panes` asks queries and turns their answers into a [`Figure`] of axes and layers, and `scene` lays
//! a figure out. Screen and file differ only in their source of answers and in their [`Style`].

pub mod algebra;
pub mod codim2;
mod coverage;
pub mod document;
pub mod ensemble;
pub mod file;
pub mod font;
pub mod holding;
pub mod homoclinic;
mod labels;
mod latex;
mod markup;
mod palette;
pub mod panes;
mod plot;
mod raster;

pub mod painted;
mod scene;
mod table;
pub mod tables;
mod text;
mod ticks;
pub mod tongues;
pub mod typeset;
pub mod worked;

pub use coverage::missing_letters;
pub use palette::{Colour, Palette, Ramp};
pub use plot::{Axes, Figure, Glyph, Hotspot, Layer, Panel, Pick, Plot, Rect, Spacing, Stroke, Style};
pub use raster::Raster;
pub use scene::{Mark, Scene};

pub use table::{Cell, Table, csv_row};
pub use text::{Span, Text, Words, sentence, width as text_width};
