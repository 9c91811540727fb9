//! Many runs of a noisy model.

use super::System;
use crate::error::{Result, refuse};
use crate::query::{EnsembleQuery, EnsembleRecord, Query, RiskPlan, RiskRecord};
use crate::study::Study;

/// # Ensembles
///
/// ```
/// use bifurca::System;
///
/// // After n steps, ln x is normal with mean 0 and standard deviation σ √n.
/// let mut walk = System::from_text("x' = x exp(0.1 normal())")?;
/// walk.set_start(&[1.0])?;
/// let runs = walk.ensemble(4_000, 25)?;
/// assert!((runs.mean[0] - 0.125_f64.exp()).abs() < 4.0 * runs.mean_error[0]);
///
/// // One step takes x below e^(−σ) with the chance Φ(−1).
/// walk.set_extinction(Some("x"), (-0.1_f64).exp())?;
/// let risk = walk.ensemble(4_000, 1)?.risk;
/// assert!((risk.share - 0.158_655).abs() < 2.0 * risk.error);
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// Sets what counts as extinction: the variable `population` at or below `threshold`. With `None` it
    /// is any species, with its stages added up. Unless a study says otherwise, it is any species at 0.
    ///
    /// # Errors
    /// - `UnknownName` if `population` is no variable.
    /// - `InvalidInput` if `threshold` is not finite.
    pub fn set_extinction(&mut self, population: Option<&str>, threshold: f64) -> Result<()> {
        let mut study = self.changed(|study| study.ensemble.threshold = threshold)?;
        study.set_watched(population)?;
        self.study = study;
        Ok(())
    }

    /// Makes `runs` runs from the start, each with draws of its own, and looks at them after `steps`.
    ///
    /// # Errors
    /// - `InvalidInput` if `runs` is 0, or `runs` or `steps` is over 10¹².
    /// - `System` if no thread can be started.
    /// - Those of [any question](Self#errors-of-any-question).
    pub fn ensemble(&self, runs: u64, steps: u64) -> Result<EnsembleRecord> {
        Ok(EnsembleQuery::at_horizon(&self.with_runs(runs, steps)?)
            .answer(&self.parallel()?)?
            .records()
            .remove(0))
    }

    /// [`Self::ensemble`] at each step from 0, or past 2000 steps at evenly spaced ones and the last.
    ///
    /// Use [`Self::ensemble`] if only the last step matters: it is faster, and takes its quantiles from
    /// more runs.
    ///
    /// # Errors
    /// Those of [`Self::ensemble`].
    pub fn ensemble_over_time(&self, runs: u64, steps: u64) -> Result<Vec<EnsembleRecord>> {
        Ok(EnsembleQuery::over_time(&self.with_runs(runs, steps)?).answer(&self.parallel()?)?.records())
    }

    /// The risk of extinction within `steps` at each value of one parameter, or at each pair of values of
    /// two, the first varying fastest.
    ///
    /// # Errors
    /// - `InvalidInput` unless there are one or two `axes`, with different names.
    /// - `UnknownName` if a name is no parameter.
    /// - Those of [`Self::ensemble`].
    pub fn risk(&self, axes: &[(&str, &[f64])], runs: u64, steps: u64) -> Result<Vec<RiskRecord>> {
        if !(1..=2).contains(&axes.len()) {
            refuse!("a risk is found along one parameter or two, not {}", axes.len());
        }
        let study = self.with_runs(runs, steps)?;
        let sweep = Self::sweep_query(&study, axes)?;
        let risks =
            RiskPlan::of(&study).at(&sweep.setup, 0..sweep.count(), |k| sweep.cell(k), &self.parallel()?)?;
        Ok(risks.into_iter().map(RiskRecord::from).collect())
    }

    fn with_runs(&self, runs: u64, horizon: u64) -> Result<Study> {
        self.valued()?;
        self.changed(|study| (study.ensemble.runs, study.ensemble.horizon) = (runs, horizon))
    }
}
