//! The `render`, `report` and `script` commands.

use super::arguments::{Common, Page, Varied};
use super::options::{Purpose, numbers, range_and_count};
use super::output::{Stop, print, remark};
use super::progress::{Progress, run_sizes};
use super::rehearsal;
use crate::analysis::cancel::Cancel;
use crate::error::{Error, Result, refuse};
use crate::figure::file::{self, Format, UNITS_PER_INCH};
use crate::figure::missing_letters;
use crate::files;
use crate::jobs::Immediate;
use crate::model::Language;
use crate::study::{Opened, Output, Pane, Study, View};

/// The width of a journal's page, which a size in pixels is taken to fill.
const PAGE_INCHES: f64 = 170.0 / 25.4;

pub fn render(varied: &Varied, page: &Page) -> Result<(), Stop> {
    let Some(path) = &varied.common.output else {
        refuse!("render needs a file to write, such as -o figure.png")
    };
    let format = Format::of(path)?;
    let stepped: Vec<String> = page.row.iter().chain(&page.animate).cloned().collect();
    let Opened { mut study, origin, .. } = varied.common.opened(Purpose::Orbits, &stepped)?;
    let is_bare = origin.is_bare();
    page.apply(&mut study.output, is_bare)?;
    frame(varied, &mut study)?;
    page.step(&mut study, format)?;
    if let Some(warning) =
        missing_letters(study.model()).filter(|_| matches!(format, Format::Png | Format::Pdf | Format::Gif))
    {
        remark(&format!("note: {warning}"));
    }
    let bytes = file::render(
        &study,
        format,
        &mut Immediate::new(&signal(&study, format == Format::Gif, rehearsal::of_figure(&study, format))),
    )?;
    Ok(files::write(path, &bytes)?)
}

pub fn report(varied: &Varied) -> Result<(), Stop> {
    let mut study = varied.common.study(Purpose::Orbits)?;
    frame(varied, &mut study)?;
    let source = &mut Immediate::new(&signal(&study, false, rehearsal::of_report(&study)));
    match &varied.common.output {
        Some(path) => Ok(file::save_report(&study, path, source)?),
        None => print(None, &file::report(&study, source)?),
    }
}

/// The signal of the figures of `study`, which are expected to take `seconds`.
fn signal(study: &Study, is_animation: bool, seconds: f64) -> Cancel {
    /// No usual size is larger. Up to it, the frames are the likelier cause, and a pane's setting is not.
    const USUAL: u64 = 100_000;
    let Study { plane, convergence, ensemble, .. } = study;
    let settings = [
        ("plane.transient", plane.transient),
        ("plane.steps", plane.steps),
        ("convergence.transient", convergence.transient),
        ("convergence.steps", convergence.steps),
        ("ensemble.runs", ensemble.runs),
        ("ensemble.horizon", ensemble.horizon),
    ];
    let raised = settings.into_iter().filter(|&(_, size)| size > USUAL);
    let frames = is_animation.then_some(("count in --animate", USUAL));
    // The options come last, and so win a tie with the settings that they set.
    let progress = Progress::new(&raised.chain(frames).chain(run_sizes(study)).collect::<Vec<_>>());
    progress.foresee(seconds);
    progress.signal()
}

pub fn script(common: &Common, language: Option<&str>) -> Result<(), Stop> {
    let path = common.output.as_deref();
    let by_extension =
        |language: &Language| path.is_some_and(|path| files::extension(path) == language.extension());
    let language = Language::ALL
        .into_iter()
        .find(|known| language.map_or(by_extension(known), |key| key == known.key()));
    let study = common.study(Purpose::Orbits)?;
    if study.control.on {
        remark("note: the script is of the model alone, without its controller");
    }
    print(path, &study.definition().script(language.unwrap_or(Language::Python))?)
}

/// Takes `--vary` as the sweep if it is given once, as the plane if twice, and for variables as the portrait's axes.
fn frame(varied: &Varied, study: &mut Study) -> Result<()> {
    let Some(first) = varied.vary.first() else { return Ok(()) };
    let of_variables = study.model().variable_index(first.split('=').next().unwrap_or(first)).is_ok();
    let all = if of_variables {
        varied.variables(study, 2)?
    } else {
        varied.parameters(study, varied.vary.len().min(2), 2)?
    };
    let [x, y] = [0, 1].map(|k| all.get(k).map(|variation| variation.quantity.name.clone()));
    let view =
        View { x: Some(all[0].span()?), y: all.get(1).map(super::options::Variation::span).transpose()? };
    if of_variables {
        (study.phase.x, study.phase.y, study.phase.view) = (x, y, view);
    } else if y.is_some() {
        (study.plane.x, study.plane.y, study.plane.view) = (x, y, view);
    } else {
        (study.bifurcation.parameter, study.bifurcation.view) = (x, view);
    }
    Ok(())
}

impl Page {
    /// Sets up the row or the animation.
    fn step(&self, study: &mut Study, format: Format) -> Result<()> {
        let is_animation = format == Format::Gif;
        if is_animation && self.row.is_some() {
            refuse!("--row makes a still figure; for a GIF, use --animate");
        } else if !is_animation && (self.animate.is_some() || self.fps.is_some()) {
            refuse!("--animate and --fps make a GIF, so the file must end in .gif");
        }
        if let Some(text) = &self.row {
            let Some((name, values)) = text.split_once('=') else {
                refuse!("--row: `{text}` must have the form NAME=A,B,…, such as K=0.3,0.45,0.55")
            };
            study.set_stepped(
                study.model().parameter_index(name.trim()).map_err(|error| error.within("--row"))?,
            );
            study.output.values = numbers("--row", values)?;
            if self.size.is_none() {
                study.output.fit_row();
            }
        }
        if let Some(text) = &self.animate {
            let (name, span) =
                text.split_once('=').map_or((&**text, None), |(name, span)| (name, Some(span)));
            let within = |error: Error| error.within("--animate");
            study.set_stepped(study.model().parameter_index(name.trim()).map_err(within)?);
            if let Some(span) = span {
                let (range, frames) = range_and_count(span, study.output.frames as usize).map_err(within)?;
                (study.output.range, study.output.frames) = (Some(range), frames as u64);
                study.output.check().map_err(within)?;
            }
        }
        let output = &mut study.output;
        output.fps = self.fps.unwrap_or(output.fps);
        let size @ [width, height] = file::of_frames(output).size;
        if is_animation && self.size.is_some() && size != output.size {
            remark(&format!("note: the animation is scaled down to {width} × {height} pixels"));
        }
        output.check()
    }

    fn apply(&self, output: &mut Output, is_bare: bool) -> Result<()> {
        let figures = || Pane::ALL.into_iter().filter(|pane| pane.is_figure());
        let pane = |name: &String| {
            let names = figures().map(Pane::key).collect::<Vec<_>>().join(", ");
            figures().find(|pane| pane.key() == name.trim()).ok_or_else(|| {
                Error::new(format!("--pane: there is no pane `{name}`; the panes are {names}"))
            })
        };
        if !self.pane.is_empty() {
            output.panes = self.pane.iter().map(pane).collect::<Result<_>>()?;
        }
        output.dark |= self.dark;
        let Some(size) = self.size.as_deref().or(is_bare.then_some("1600x1000")) else {
            // The page keeps its size on paper.
            let dpi = self.dpi.unwrap_or(output.dpi);
            (output.size, output.dpi) =
                (output.size.map(|pixels| (f64::from(pixels) * dpi / output.dpi).round() as u32), dpi);
            return Ok(());
        };
        let units = [("mm", 25.4), ("cm", 2.54), ("in", 1.0)];
        let unit = units
            .into_iter()
            .find_map(|(suffix, per_inch)| Some((size.strip_suffix(suffix)?, Some(per_inch))));
        let (lengths, per_inch) = unit.unwrap_or((size.trim_end_matches("px"), None));
        let lengths: Vec<f64> =
            lengths.split(['x', 'X', '×']).map(|length| length.trim().parse().unwrap_or(f64::NAN)).collect();
        let [width, height] = lengths[..] else {
            refuse!("--size: `{size}` must be a width and a height, such as 1600x1000 or 85x60mm")
        };
        if !(width > 0.0 && height > 0.0) {
            refuse!("--size: `{size}` must be two positive numbers, such as 1600x1000 or 85x60mm");
        }
        // Pixels alone fill the width of a page, unless that would leave the axes no room.
        let roomy = UNITS_PER_INCH * (width / 340.0).min(height / 230.0);
        let fitting = (width / PAGE_INCHES).max(UNITS_PER_INCH).min(roomy).round().clamp(30.0, 2400.0);
        output.dpi = self.dpi.unwrap_or(if per_inch.is_some() { 300.0 } else { fitting });
        output.size = [width, height]
            .map(|length| per_inch.map_or(length, |per_inch| length / per_inch * output.dpi).round() as u32);
        Ok(())
    }
}
