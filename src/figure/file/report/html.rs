//! A report as one self-contained web page.

use std::fmt::Write;

use base64::Engine;

use super::Report;
use crate::error::Result;
use crate::figure::Palette;
use crate::figure::document::{Item, Maths};
use crate::figure::file::{Format, svg};
use crate::figure::markup::escape;
use crate::jobs::Immediate;

const STYLE: &str = "body{font:15px/1.5 system-ui,sans-serif;max-width:62em;margin:2em auto;padding:0 1em;color:#171a21}\
h2{margin-top:1.8em;border-bottom:1px solid #ccd}table{border-collapse:collapse;margin:1em 0;font-size:14px}\
th,td{text-align:left;vertical-align:top;padding:.25em 1.1em .25em 0}th{border-bottom:1px solid #171a21}\
tr+tr td{border-bottom:1px solid #e4e6ec}figure{margin:1.2em 0;break-inside:avoid}img{width:100%;max-width:52em}\
figcaption,.note,.maths span{color:#565e6d}pre{background:#f4f5f8;padding:1em;overflow:auto}\
.maths{display:flex;align-items:center;gap:1.5em;margin:.6em 0 .6em 1.5em}.maths svg{max-width:100%;height:auto}";
const SIZE: f64 = 18.0;
/// It fits a printed page.
const WIDTH: f64 = 660.0;
/// Outlines take far more bytes than text, so a huge model goes on as text after this many.
const MOST_OUTLINE_BYTES: usize = 4_000_000;

impl Report<'_> {
    pub fn html(&self, source: &mut Immediate) -> Result<String> {
        let title = escape(self.title());
        let mut html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{title}</title>\n<style>{STYLE}</style>\n<h1>{title}</h1>\n"
        );
        let mut outline_bytes = 0;
        for item in &self.items {
            let part = match item {
                Item::Section(text) => tagged("h2", text),
                Item::Subsection(text) => tagged("h3", text),
                Item::Lead(text) | Item::Paragraph(text) => tagged("p", text),
                Item::Note(text) => format!("<p class=\"note\">{}</p>\n", escape(text)),
                Item::Table(table) => table.html(),
                Item::Maths(maths) => formula(maths, &mut outline_bytes),
                Item::Figure { panes, is_row, caption } => self.figure(panes, *is_row, Format::Png, source).map_or(String::new(), |png| {
                    let (data, caption) = (base64::engine::general_purpose::STANDARD.encode(png), escape(caption));
                    format!("<figure><img alt=\"{caption}\" src=\"data:image/png;base64,{data}\"><figcaption>{caption}</figcaption></figure>\n")
                }),
            };
            html += &part;
        }
        let _ = writeln!(
            html,
            "<h2>The study</h2>\n<p class=\"note\">Made by Bifurca {}. Save this text as a .toml file to open the same study.</p>\n\
            <details><summary>Study file</summary><pre>{}</pre></details>\n</html>",
            env!("CARGO_PKG_VERSION"),
            escape(&self.study.to_toml()?)
        );
        source.cancel.check()?;
        Ok(html)
    }
}

fn tagged(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escape(text))
}

fn formula(maths: &Maths, outline_bytes: &mut usize) -> String {
    let image = (*outline_bytes < MOST_OUTLINE_BYTES)
        .then(|| svg::inline(&maths.formula, SIZE, WIDTH, Palette::LIGHT.text).ok());
    let shown = image.flatten().unwrap_or_else(|| escape(&maths.formula.plain));
    *outline_bytes += shown.len();
    format!("<div class=\"maths\">{shown}<span>{}</span></div>\n", escape(&maths.aside))
}
