//! The `ensemble` command, and the columns of `--add risk`.

use std::ops::Range;

use super::arguments::{Common, RiskOptions};
use super::options::Purpose;
use super::output::{Stop, print, print_json, remark};
use super::progress::Progress;
use crate::analysis::cancel::Cancel;
use crate::error::{Result, refuse};
use crate::figure::ensemble::{over_time, risk_cells, summary};
use crate::figure::{Cell, document};
use crate::files;
use crate::query::{EnsembleQuery, Query, RiskPlan, SweepQuery};
use crate::study::Study;

pub fn ensemble(common: &Common, options: &RiskOptions, csv: bool) -> Result<(), Stop> {
    let path = common.output.as_deref();
    if common.transient.is_some_and(|steps| steps > 0) {
        refuse!("--transient: runs are watched from their start, so no steps are discarded; use --steps");
    } else if common.steps.is_some() && options.horizon.is_some() {
        refuse!("--steps and --horizon both set the length of the runs; give one");
    }
    let mut study = common.study(Purpose::Orbits)?;
    study.ensemble.horizon = common.steps.unwrap_or(study.ensemble.horizon);
    options.apply(&mut study)?;
    let csv = csv || (!common.json && path.is_some_and(|path| files::extension(path) == "csv"));
    let query = if csv { EnsembleQuery::over_time(&study) } else { EnsembleQuery::at_horizon(&study) };
    let length = if common.steps.is_some() { "--steps" } else { "--horizon" };
    let sizes = [("--runs", study.ensemble.runs), (length, study.ensemble.horizon)];
    let records = query.answer(&Progress::new(&sizes).signal())?.records();
    let last = &records[records.len() - 1];
    if csv {
        last.warnings.iter().for_each(|warning| remark(&format!("note: {warning}")));
        print(path, &over_time(study.model(), &records).csv())
    } else if common.json {
        print_json(path, last)
    } else {
        print(path, &document::plain(&summary(study.model(), last)))
    }
}

impl RiskOptions {
    fn apply(&self, study: &mut Study) -> Result<()> {
        if let Some(name) = &self.population {
            study.set_watched(Some(name)).map_err(|error| error.within("--population"))?;
        }
        let settings = &mut study.ensemble;
        settings.runs = self.runs.unwrap_or(settings.runs);
        settings.horizon = self.horizon.unwrap_or(settings.horizon);
        settings.threshold = self.threshold.unwrap_or(settings.threshold);
        study.check()
    }

    /// The risk that a sweep or a plane is to add, if it `is_wanted`. Standard error says which it is.
    pub fn plan(&self, study: &Study, is_wanted: bool) -> Result<Option<RiskPlan>> {
        if !is_wanted {
            if *self != Self::default() {
                refuse!("--runs, --horizon, --threshold and --population need --add risk");
            }
            return Ok(None);
        }
        let mut study = study.clone();
        self.apply(&mut study)?;
        let plan = RiskPlan::of(&study);
        remark(&format!("note: the risk is that {}", plan.in_words(study.model())));
        for caveat in plan.caveats(&study.setup()) {
            remark(&format!("note: {caveat}"));
        }
        Ok(Some(plan))
    }
}

/// The columns of the risk, for each of some `cells` of a sweep.
pub fn risk_columns(
    plan: &RiskPlan,
    sweep: &SweepQuery,
    cells: Range<usize>,
    cancel: &Cancel,
) -> Result<Vec<[Cell; 5]>> {
    Ok(plan.at(&sweep.setup, cells, |k| sweep.cell(k), cancel)?.into_iter().map(risk_cells).collect())
}
