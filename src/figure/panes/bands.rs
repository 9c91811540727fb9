//! The median and the bands of many runs, in the time series.

use crate::analysis::ensemble::{Census, Ensemble, QUANTILES};
use crate::figure::ensemble::quantile_columns;
use crate::figure::plot::Slice;
use crate::figure::{Cell, Colour, Glyph, Layer, Palette, Panel, Stroke, Table};
use crate::model::Model;
use crate::number::Interval;

/// The strength of the outer band. The inner one lies on top of it.
const SHADE: f64 = 0.17;
/// The strength of the one run that is drawn with the bands.
pub const SAMPLE: f64 = 0.6;

/// The censuses that are drawn. Once more runs are lost than the outer band leaves out, the rest would
/// mislead: where the growing runs escape, only the extinct are left.
fn telling(ensemble: &Ensemble) -> impl Iterator<Item = &Census> {
    ensemble.censuses.iter().take_while(|census| census.lost as f64 <= QUANTILES[0] * ensemble.runs as f64)
}

/// The ends of the outer band of a variable.
pub fn extent(ensemble: &Ensemble, variable: usize) -> impl Iterator<Item = f64> {
    let ends = telling(ensemble).map(move |census| census.spreads[variable].quantiles);
    ends.flat_map(|[lowest, .., highest]| [lowest, highest]).filter(|x| !x.is_nan())
}

pub fn draw(panel: &mut Panel, ensemble: &Ensemble, variable: usize, colour: Colour) {
    let quantiles = || {
        let at = |census: &Census| (census.step as f64, census.spreads[variable].quantiles);
        telling(ensemble).map(at)
    };
    for [low, high] in [[0, 4], [1, 3]] {
        let band = quantiles().map(|(x, all)| Slice { x, y: Interval::new(all[low], all[high]) });
        panel.layers.push(Layer::Ribbon(band.collect(), colour.faded(SHADE)));
    }
    panel.line(quantiles().map(|(x, [_, _, median, ..])| [x, median]), Stroke::solid(colour, 2.0));
}

/// The keys, and a warning if the bands leave out runs that were lost.
pub fn explain(panel: &mut Panel, ensembles: &[Ensemble], colour: Colour, palette: &Palette) {
    let Some(first) = ensembles.first() else { return };
    panel.key("median", Glyph::Line, colour);
    panel.key("50%", Glyph::Square, colour.faded(2.0 * SHADE));
    panel.key(format!("90% of {} runs", first.quantile_runs), Glyph::Square, colour.faded(SHADE));
    panel.key("one run", Glyph::Line, colour.faded(0.7 * SAMPLE));
    let lost: u64 = ensembles.iter().filter_map(|ensemble| Some(ensemble.censuses.last()?.lost)).sum();
    if let Some(step) = ensembles.iter().filter_map(|ensemble| Some(ensemble.losses.first()?.step)).min() {
        let runs = first.runs * ensembles.len() as u64;
        let words = format!("{lost} of {runs} runs lost, from step {step}");
        panel.label([panel.x.range.high, panel.y.range.high], words, palette.alert, [-1.0, 1.0]);
    }
}

/// The `table` of one run, whose first column is the step, with the quantiles of all where they are known.
pub fn beside(mut table: Table, ensemble: &Ensemble, model: &Model) -> Table {
    let (width, mut rows) = (table.header.len(), std::mem::take(&mut table.rows).into_iter());
    table.header.extend(model.variables.iter().flat_map(|variable| quantile_columns(&variable.name)));
    let [Some(first), Some(last)] = [ensemble.censuses.first(), ensemble.censuses.last()] else {
        return table;
    };
    let mut censuses = ensemble.censuses.iter().peekable();
    for step in first.step..=last.step {
        // The one run may be lost while others go on.
        let mut row = rows.next().unwrap_or_else(|| vec![Cell::count(Some(step))]);
        row.resize(width, Cell::count(None));
        let spreads =
            censuses.next_if(|census| census.step == step).into_iter().flat_map(|census| &census.spreads);
        row.extend(spreads.flat_map(|spread| spread.quantiles).map(Cell::from));
        row.resize(table.header.len(), Cell::count(None));
        table.rows.push(row);
    }
    table
}
