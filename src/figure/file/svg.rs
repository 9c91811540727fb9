//! A scene as SVG. Dense layers are embedded images, and everything else is vector.

use std::fmt::Write;

use base64::Engine;
use vello_cpu::kurbo::{BezPath, PathEl};

use super::drawing::{POINTS_PER_UNIT, Sheet, round_ribbon};
use super::encode_png;
use crate::error::Result;
use crate::figure::markup::escape;
use crate::figure::plot::Point;
use crate::figure::typeset::Formula;
use crate::figure::{Colour, Mark, Rect, Span, Stroke, Text};

pub fn write(&Sheet { ref scene, size, ground }: &Sheet) -> Result<String> {
    let points = size.map(|units| units * POINTS_PER_UNIT);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{:.3}pt\" \
         height=\"{:.3}pt\" viewBox=\"0 0 {:.3} {:.3}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" \
         stroke-linejoin=\"round\">\n<rect width=\"100%\" height=\"100%\"{}/>\n",
        points[0],
        points[1],
        size[0],
        size[1],
        paint("fill", ground)
    );
    for (k, (clip, marks)) in scene.groups.iter().enumerate() {
        let _ = match clip {
            Some(rect) => writeln!(
                svg,
                "<clipPath id=\"c{k}\"><rect{}/></clipPath>\n<g clip-path=\"url(#c{k})\">",
                place(rect)
            ),
            None => writeln!(svg, "<g>"),
        };
        for mark in marks {
            svg += &element(mark)?;
            svg.push('\n');
        }
        svg += "</g>\n";
    }
    Ok(svg + "</svg>\n")
}

/// A formula as an image inside an HTML page, in type of `size` pixels and no wider than `width`.
pub fn inline(formula: &Formula, size: f64, width: f64, colour: Colour) -> Result<String> {
    let block = formula.lay_out(size, width);
    let marks: String = block.marks([1.0; 2], colour).iter().map(element).collect::<Result<_>>()?;
    let (width, height) = ((block.width + 2.0).ceil(), (block.height() + 2.0).ceil());
    Ok(format!(
        "<svg role=\"img\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         stroke-linejoin=\"round\"><title>{}</title>{marks}</svg>",
        escape(&formula.plain)
    ))
}

fn element(mark: &Mark) -> Result<String> {
    let list =
        |points: &[Point]| points.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ");
    Ok(match mark {
        Mark::Line(points, stroke) => {
            format!("<polyline points=\"{}\" fill=\"none\"{}/>", list(points), outline(*stroke))
        }
        Mark::Polygon(points, fill, stroke) => {
            format!("<polygon points=\"{}\"{}{}/>", list(points), paint("fill", *fill), outline(*stroke))
        }
        Mark::Ribbon(edges, fill) => {
            let corners: Vec<Point> = round_ribbon(edges).collect();
            format!("<polygon points=\"{}\"{}/>", list(&corners), paint("fill", *fill))
        }
        Mark::Circle([x, y], radius, fill, stroke) => {
            format!(
                "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\"{}{}/>",
                paint("fill", *fill),
                outline(*stroke)
            )
        }
        Mark::Text(text) => line_of(text),
        Mark::Run(run, fill) => {
            format!("<path d=\"{}\"{}/>", path_data(&run.outline()), paint("fill", *fill))
        }
        Mark::Image(raster, rect) => {
            let data = base64::engine::general_purpose::STANDARD.encode(encode_png(raster, None, None)?);
            format!(
                "<image{} preserveAspectRatio=\"none\" image-rendering=\"optimizeSpeed\" xlink:href=\"data:image/png;base64,{data}\"/>",
                place(rect)
            )
        }
    })
}

fn path_data(path: &BezPath) -> String {
    let step = |step: &PathEl| {
        let (command, points) = match *step {
            PathEl::MoveTo(end) => ('M', vec![end]),
            PathEl::LineTo(end) => ('L', vec![end]),
            PathEl::QuadTo(middle, end) => ('Q', vec![middle, end]),
            PathEl::CurveTo(first, second, end) => ('C', vec![first, second, end]),
            PathEl::ClosePath => ('Z', Vec::new()),
        };
        let numbers: Vec<String> = points.iter().map(|at| format!("{:.2} {:.2}", at.x, at.y)).collect();
        format!("{command}{}", numbers.join(" "))
    };
    path.elements().iter().map(step).collect()
}

fn line_of(text: &Text) -> String {
    let [x, y] = text.at;
    let anchor = ["start", "middle", "end"][(2.0 * text.anchor) as usize];
    let turn = if text.upright { format!(" transform=\"rotate(-90 {x:.2} {y:.2})\"") } else { String::new() };
    let weight = if text.bold { " font-weight=\"bold\"" } else { "" };
    // A shift holds for the rest of the line, so the span after a subscript takes it back.
    let mut was_lowered = false;
    let span = |span: Span| {
        let shift = f64::from(span.lowered) - f64::from(std::mem::replace(&mut was_lowered, span.lowered));
        let attributes = [
            span.italic.then(|| " font-style=\"oblique\"".into()),
            span.lowered.then(|| format!(" font-size=\"{}\"", span.size(text.size))),
            (shift != 0.0).then(|| format!(" dy=\"{:.2}\"", shift * Span::DROP * text.size)),
        ];
        let (attributes, words) = (attributes.into_iter().flatten().collect::<String>(), escape(&span.text));
        if attributes.is_empty() { words } else { format!("<tspan{attributes}>{words}</tspan>") }
    };
    let baseline = y + Text::BASELINE * text.size;
    format!(
        "<text x=\"{x:.2}\" y=\"{baseline:.2}\" font-size=\"{}\" text-anchor=\"{anchor}\"{turn}{weight}{}>{}</text>",
        text.size,
        paint("fill", text.colour),
        text.words.spans().into_iter().map(span).collect::<String>()
    )
}

fn place(rect: &Rect) -> String {
    format!(
        " x=\"{:.3}\" y=\"{:.3}\" width=\"{:.3}\" height=\"{:.3}\"",
        rect.left,
        rect.top,
        rect.width(),
        rect.height()
    )
}

fn paint(attribute: &str, Colour([r, g, b, a]): Colour) -> String {
    match a {
        0 => format!(" {attribute}=\"none\""),
        255 => format!(" {attribute}=\"#{r:02x}{g:02x}{b:02x}\""),
        _ => format!(
            " {attribute}=\"#{r:02x}{g:02x}{b:02x}\" {attribute}-opacity=\"{:.3}\"",
            f64::from(a) / 255.0
        ),
    }
}

fn outline(stroke: Stroke) -> String {
    let [dash, gap] = Stroke::DASH;
    let dashes = if stroke.dashed { format!(" stroke-dasharray=\"{dash} {gap}\"") } else { String::new() };
    match stroke.width {
        0.0 => String::new(),
        width => format!("{} stroke-width=\"{width}\"{dashes}", paint("stroke", stroke.colour)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::{Infix, Term};
    use crate::figure::{Palette, Words, typeset};

    #[test]
    fn the_line_returns_to_its_baseline_after_a_subscript() {
        let svg = line_of(&Text::new(Words::new("", "c_pa = 1"), [0.0; 2], 0.0, 10.0, Palette::LIGHT.text));
        assert!(svg.contains("dy=\"2.00\">pa</tspan><tspan dy=\"-2.00\"> = 1<"), "{svg}");
    }

    #[test]
    fn an_inline_formula_is_outlines_with_its_text_escaped() -> Result<()> {
        let formula = typeset::formula(&[Term::name("a"), Term::name("b"), Term::Infix(Infix::Less)]);
        let svg = inline(&formula, 16.0, 400.0, Palette::LIGHT.text)?;
        assert!(svg.contains("<title>a &lt; b</title>"), "{svg}");
        assert_eq!(svg.matches("<path d=\"M").count(), 3);
        Ok(())
    }
}
