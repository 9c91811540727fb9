//! The commands that run orbits: `orbit`, `attractor`, `sweep`, `plane` and `basins`.

use super::arguments::{Added, Common, Surveyed, Varied};
use super::ensemble::risk_columns;
use super::options::Purpose;
use super::output::{Stop, print, print_json, remark, stream};
use super::progress::{Progress, grid_size, run_sizes};
use crate::analysis::attractor::{Attractor, Survivors, populations};
use crate::analysis::averages::{Average, Statistic};
use crate::analysis::cancel::Monitor;
use crate::analysis::orbit::{Seed, Stretch};
use crate::analysis::summary::cause_of_escape;
use crate::analysis::sweep::GridAxis;
use crate::error::refuse;
use crate::figure::ensemble::RISK_COLUMNS;
use crate::figure::tables::{self, fate_cells, fate_header};
use crate::figure::{Cell, Table, csv_row};
use crate::number::{pretty, pretty_point, subscript};
use crate::query::{AttractorRecord, Basin, BasinQuery, FateQuery, OrbitQuery, Query, SweepQuery, Values};

fn csv_only(common: &Common) -> Result<(), Stop> {
    if common.json {
        refuse!("--json: this command prints a table, which is always CSV");
    }
    Ok(())
}

pub fn orbit(common: &Common) -> Result<(), Stop> {
    csv_only(common)?;
    let study = common.study(Purpose::Orbits)?;
    let header = Table::new(["step"].into_iter().chain(study.model().observable_names()), []).csv();
    let stretch = Stretch::of(common.steps.unwrap_or(100)).skipping(common.transient.unwrap_or(0));
    // A controller that cannot be built is refused before anything is printed.
    study.setup().controller()?;
    stream(common.output.as_deref(), |out| {
        let (mut written, monitor) = (out.write_all(header.as_bytes()), Monitor::default());
        // The rows may be going to the terminal, so there is no line of progress.
        let signal = Progress::new(&run_sizes(&study)).forecasting(monitor.signal());
        let walked = OrbitQuery::of(&study, stretch).visit(&signal, |visit| {
            let step = [visit.step as f64];
            let row: Vec<Cell> =
                step.iter().chain(visit.variables).chain(visit.outputs).map(|&x| x.into()).collect();
            if written.is_ok() {
                written = out.write_all(csv_row(&row).as_bytes());
            } else {
                monitor.cancel();
            }
        });
        written?;
        if let Some(step) = walked? {
            remark(&format!("note: the orbit escapes at step {step}, so the table ends before it"));
            let system = study.setup().system_as_written()?;
            let cause = cause_of_escape(
                &system.model,
                &Seed::new(&system, &study.starts[0], &[]),
                step,
                &monitor.signal(),
            );
            if let Ok(Some(cause)) = cause {
                remark(&format!("note: {cause}"));
            }
        }
        Ok(())
    })
}

pub fn attractor(common: &Common, finite: bool) -> Result<(), Stop> {
    let study = common.study(Purpose::Orbits)?;
    let (query, model) = (FateQuery::of_first_start(&study), study.model());
    let signal = || Progress::new(&run_sizes(&study)).signal();
    let summary = if finite { query.over_set_time(&signal())? } else { query.answer(&signal())?.remove(0) };
    if common.json {
        let record = if finite { AttractorRecord::over_set_time } else { AttractorRecord::new };
        return print_json(common.output.as_deref(), &record(model, &summary));
    }
    let attractor = &summary.attractor;
    let mut lines =
        vec![format!("{}. {}", tables::capitalised(&attractor.in_words()), tables::meaning(attractor.kind))];
    let points = attractor.cycle.iter().flat_map(|cycle| cycle.points.iter().take(16));
    lines.extend(points.map(|point| format!("  at {}", pretty_point(model.visible(point), 9))));
    let over_set_time = |(k, &exponent): (usize, &f64)| {
        format!("λ{} = {} over the set time", subscript(k + 1), pretty(exponent, 6))
    };
    let measures = if finite {
        attractor.exponents.iter().enumerate().map(over_set_time).collect()
    } else {
        tables::measures(&summary)
    };
    lines.extend(measures.iter().map(|line| format!("  {line}")));
    lines.push(format!("Evidence: {}", attractor.rule.reason()));
    lines.extend(summary.warnings.iter().map(|warning| format!("Warning: {warning}.")));
    print(common.output.as_deref(), &(lines.join("\n") + "\n"))
}

/// The statistics among the further columns, each once and in the order given.
fn statistics(add: &[Added]) -> Vec<Statistic> {
    let statistic = |(_, added): (usize, &Added)| match added {
        Added::Mean => Some(Statistic::Mean),
        Added::Min => Some(Statistic::Min),
        Added::Max => Some(Statistic::Max),
        Added::Sd => Some(Statistic::Sd),
        Added::Persist | Added::Risk => None,
    };
    add.iter().enumerate().filter(|&(k, added)| !add[..k].contains(added)).filter_map(statistic).collect()
}

/// `sweep` for one axis, and `plane` for two.
pub fn grid(Surveyed { add, varied, risk }: &Surveyed, axes: usize) -> Result<(), Stop> {
    let common = &varied.common;
    csv_only(common)?;
    let mut study = varied.study(Purpose::Orbits)?;
    let variations = varied.parameters(&mut study, axes, if axes == 1 { 500 } else { 128 })?;
    let (model, with_survivors) = (study.model(), add.contains(&Added::Persist));
    if with_survivors && populations(model).next().is_none() {
        refuse!("--add persist: no variable of this model is a population; give one role = \"population\"");
    }
    let longer_runs = if axes == 1 { study.bifurcation.longer_runs } else { study.plane.longer_runs };
    let axes = variations.iter().map(|variation| Values::Even(variation.axis)).collect();
    let query = SweepQuery { setup: study.setup(), axes, run: study.run(), longer_runs };
    let dimension = query.setup.system(&[])?.dimension();
    let header = variations.iter().map(|variation| variation.name.clone()).chain(fate_header(dimension));
    let header = header.chain(with_survivors.then(|| "persist".into()));
    let statistics = statistics(add);
    let header = header.chain(
        statistics.iter().flat_map(|statistic| model.observable_names().map(|name| statistic.column(name))),
    );
    let averaged: Vec<usize> =
        (0..model.observable_names().count()).filter(|_| !statistics.is_empty()).collect();
    let risk = risk.plan(&study, add.contains(&Added::Risk))?;
    let header = header.chain(risk.iter().flat_map(|_| RISK_COLUMNS.map(String::from)));
    let row = |k, attractor: Attractor, averages: Vec<Option<Average>>| {
        let averages = statistics.iter().flat_map(|&statistic| {
            averages
                .iter()
                .map(move |average| average.map_or(f64::NAN, |average| average.get(statistic)).into())
        });
        let values = query.cell(k).into_iter().map(|(_, value)| value.into());
        let survivors =
            || Survivors::of(model, &attractor).map(|set| set.listed(model)).unwrap_or_default().into();
        let cells = values.chain(fate_cells(&attractor, dimension)).chain(with_survivors.then(survivors));
        // Writing numbers out is slow enough to be worth doing on every core.
        csv_row(&cells.chain(averages).collect::<Vec<Cell>>())
    };
    let (count, mut sizes) = (query.count(), run_sizes(&study).to_vec());
    sizes.push(grid_size(count));
    sizes.extend(risk.iter().flat_map(|plan| [("--runs", plan.runs), ("--horizon", plan.horizon)]));
    let progress = Progress::new(&sizes);
    let risk_steps = risk.as_ref().map_or(0.0, |plan| plan.block_steps(model, count));
    let signal = progress.signal().expecting(query.block_steps(count) + risk_steps);
    stream(common.output.as_deref(), |out| {
        out.write_all(Table::new(header, []).csv().as_bytes())?;
        let mut done = 0;
        for rows in query.in_lots(&averaged, &signal, row) {
            let mut rows = rows?;
            let cells = done..done + rows.len();
            done = cells.end;
            if let Some(plan) = &risk {
                let columns = risk_columns(plan, &query, cells, &signal)?;
                for (row, columns) in rows.iter_mut().zip(columns) {
                    *row = format!("{},{}", row.trim_end_matches('\n'), csv_row(&columns));
                }
            }
            common.output.is_none().then(|| progress.clear());
            out.write_all(rows.concat().as_bytes())?;
            out.flush()?;
        }
        Ok(())
    })
}

pub fn basins(varied: &Varied) -> Result<(), Stop> {
    let common = &varied.common;
    let study = common.study(Purpose::Orbits)?;
    let axes: Vec<GridAxis> = varied.variables(&study, 128)?.iter().map(|variation| variation.axis).collect();
    let sizes = [&run_sizes(&study)[..], &[grid_size(axes.iter().map(|axis| axis.count).product())]].concat();
    let map = BasinQuery::along(&study, &axes).answer(&Progress::new(&sizes).signal())?;
    if let Some(caveat) = map.caveat() {
        remark(&format!("note: {caveat}"));
    }
    if common.json {
        return print_json(common.output.as_deref(), &map.record(study.model()));
    }
    let percent = |share: f64| Cell::from(format!("{}%", pretty(100.0 * share, 3)));
    let rows = map.largest_first().into_iter().map(|Basin { summary, share, .. }| {
        vec![
            summary.attractor.in_words().into(),
            percent(*share),
            pretty_point(study.model().visible(&summary.attractor.state), 5).into(),
            tables::exponents(&summary.attractor, false).join(", ").into(),
        ]
    });
    let rest = [("escapes", map.escaped), ("extinct", map.extinct), ("undecided", map.undecided)]
        .into_iter()
        .filter(|&(_, share)| share > 0.0);
    let rows = rows.chain(rest.map(|(name, share)| vec![name.into(), percent(share)]));
    print(common.output.as_deref(), &Table::new(["Attractor", "Share", "Through", "Exponents"], rows).plain())
}
