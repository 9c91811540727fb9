//! The curves along a sweep: Lyapunov exponents, rotation number or Kaplan–Yorke dimension.

use super::Context;
use crate::figure::painted::Picture;
use crate::figure::plot::Axis;
use crate::figure::tables::{exponents, fate_cells, fate_header};
use crate::figure::{Cell, Glyph, Panel, Stroke, Table, Words};
use crate::number::{Interval, pretty, subscript};
use crate::query::{Column, DiagramQuery};
use crate::study::Curve;

/// The exponents that are drawn; the rest are in the data.
const MOST_EXPONENTS: usize = 4;

pub fn draw(
    context: &Context,
    panel: &mut Panel,
    ghost: Option<&Picture<DiagramQuery>>,
    main: Option<&Picture<DiagramQuery>>,
) {
    let (palette, settings) = (context.palette(), &context.study.bifurcation);
    let dimension = context.study.model().dimension();
    let (range, label, count) = match settings.curve {
        Curve::Exponents => (
            exponent_range(main.iter().chain(&ghost).copied()),
            Words::new("Exponent ", "λ"),
            dimension.min(MOST_EXPONENTS),
        ),
        Curve::Mean => return super::means::draw(context, panel, ghost, main),
        Curve::Rotation => (Interval::new(0.0, 0.5).padded(0.06), Words::new("Rotation number ", "ρ"), 1),
        Curve::Dimension => {
            (Interval::new(0.0, dimension.min(4) as f64).padded(0.06), Words::new("Dimension ", "D"), 1)
        }
    };
    panel.y = Axis::new(settings.curve_range.unwrap_or(range), label);
    let value = |column: &Column, k: usize| match settings.curve {
        Curve::Exponents => column.attractor.exponents.get(k).copied(),
        Curve::Mean => column.average.map(|average| average.mean),
        Curve::Rotation => column.rotation,
        Curve::Dimension => column.attractor.kaplan_yorke(),
    };
    if settings.curve == Curve::Exponents {
        panel.horizontal(0.0, Stroke::solid(palette.faint.faded(0.8), 0.8));
    }
    let lesser = |k: usize| [palette.faint, palette.series(2), palette.series(4)][(k + 2) % 3].faded(0.8);
    for (picture, strength) in [(ghost, 0.22), (main, 1.0)] {
        // The first start lies on top, since an attractor has the colour of the first that reaches it.
        for (start, sweep) in picture.iter().flat_map(|picture| picture.sweeps.iter().enumerate().rev()) {
            for k in (0..count).rev().filter(|&k| k == 0 || (start == 0 && strength == 1.0)) {
                let stroke = if k == 0 {
                    Stroke::solid(palette.series(start).faded(strength), 1.4)
                } else {
                    Stroke::solid(lesser(k), 0.8)
                };
                panel.line(
                    sweep.iter().map(|column| [column.value, value(column, k).unwrap_or(f64::NAN)]),
                    stroke,
                );
            }
        }
    }
    for k in (0..count).filter(|_| count > 1) {
        panel.key(
            Words::new("", format!("λ{}", subscript(k + 1))),
            Glyph::Line,
            if k == 0 { palette.series(0) } else { lesser(k) },
        );
    }
}

/// The value of `curve` in one column. A mean has words of its own.
pub fn in_words(curve: Curve, column: &Column) -> Option<String> {
    match curve {
        Curve::Exponents => exponents(&column.attractor, false).into_iter().next(),
        Curve::Rotation => Some(format!("ρ = {}", pretty(column.rotation?, 4))),
        Curve::Dimension => Some(format!("D = {}", pretty(column.attractor.kaplan_yorke()?, 3))),
        Curve::Mean => None,
    }
}

/// All of what is above zero, and as much below as shows the usual values without flattening the rest.
fn exponent_range<'a>(pictures: impl Iterator<Item = &'a Picture<DiagramQuery>>) -> Interval {
    let columns = pictures.flat_map(|picture| &picture.sweeps).flatten();
    let pairs = columns.filter_map(|column| {
        Some((*column.attractor.exponents.first()?, column.attractor.exponents.get(1).copied()))
    });
    let (mut firsts, mut seconds): (Vec<f64>, Vec<f64>) =
        pairs.map(|(first, second)| (first, second.unwrap_or(first))).unzip();
    let quantile = |values: &mut Vec<f64>, share: f64| {
        // Below this an exponent is −∞ but for rounding, as under deadbeat control.
        values.retain(|x| (-11.0..f64::MAX).contains(x));
        let place = (values.len().saturating_sub(1) as f64 * share) as usize;
        if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(place, f64::total_cmp).1 }
    };
    let top = quantile(&mut firsts, 1.0).max(0.0);
    let bottom = (1.3 * quantile(&mut firsts, 0.1))
        .min(-1.5 * top)
        .max(1.3 * quantile(&mut seconds, 0.02))
        .min(-0.2 * top);
    let range = Interval::new(bottom, top.max(-0.12 * bottom));
    if range.is_proper() { range.padded(0.06).rounded_out() } else { Interval::new(-1.0, 1.0) }
}

/// A row for each start and value; with a `variable`, a row for each of the points drawn there.
pub fn table(picture: &Picture<DiagramQuery>, parameter: &str, variable: Option<&str>) -> Table {
    let dimension = picture.sweeps.iter().flatten().map(|c| c.attractor.exponents.len()).max().unwrap_or(0);
    let further = ["rotation_number", "kaplan_yorke"].into_iter().chain(variable).map(String::from);
    let header = ["start".into(), parameter.into()].into_iter().chain(fate_header(dimension)).chain(further);
    let mut rows = Vec::new();
    for (start, column) in
        picture.sweeps.iter().enumerate().flat_map(|(k, sweep)| sweep.iter().map(move |column| (k, column)))
    {
        let measures =
            [column.rotation, column.attractor.kaplan_yorke()].map(|x| Cell::from(x.unwrap_or(f64::NAN)));
        let row = [
            vec![((start + 1) as f64).into(), column.value.into()],
            fate_cells(&column.attractor, dimension),
            measures.to_vec(),
        ]
        .concat();
        match variable {
            Some(_) => rows.extend(
                column
                    .samples
                    .iter()
                    .chain(column.samples.is_empty().then_some(&f64::NAN))
                    .map(|&x| [&row[..], &[x.into()]].concat()),
            ),
            None => rows.push(row),
        }
    }
    Table::new(header, rows)
}
