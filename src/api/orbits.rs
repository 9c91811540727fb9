//! Orbits, and what they settle on.

use std::ops::RangeInclusive;

use super::{System, all_differ, interval};
use crate::analysis::averages::Average;
use crate::analysis::orbit::Stretch;
use crate::analysis::sweep::GridAxis;
use crate::error::{Result, refuse};
use crate::query::{AttractorRecord, BasinQuery, BasinsRecord, FateQuery, OrbitQuery, Query};
use crate::study::{Asked, Study};

/// # Orbits
///
/// ```
/// use bifurca::{Kind, System};
///
/// let mut logistic = System::open("logistic")?;
/// logistic.set("r", 2.5)?;
/// logistic.set_start(&[0.5])?;
/// assert_eq!(logistic.orbit(1)?, [[0.5], [0.625]]);
///
/// // The fixed point is 1 − 1/r, and its multiplier is 2 − r.
/// let found = logistic.attractor(1_000, 1_000)?;
/// assert_eq!(found.kind, Kind::FixedPoint);
/// assert!((found.state[0] - 0.6).abs() < 1e-9);
/// assert!((found.exponents[0] - 0.5_f64.ln()).abs() < 1e-9);
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// The states of steps 0 to `steps`, or up to the last before an escape.
    ///
    /// Every state is kept in memory. For a long run, use [`Self::attractor`] or [`Self::averages`], which
    /// keep none.
    ///
    /// # Errors
    /// Those of [any question](Self#errors-of-any-question).
    pub fn orbit(&self, steps: u64) -> Result<Vec<Vec<f64>>> {
        let (query, mut states) = (OrbitQuery::of(self.valued()?, Stretch::of(steps)), Vec::new());
        query.visit(&self.signal(), |visit| states.push(visit.variables.to_vec()))?;
        Ok(states)
    }

    /// The outputs at each state of [`Self::orbit`], with the draws that lead to the next state.
    ///
    /// # Errors
    /// Those of [`Self::orbit`].
    pub fn output_series(&self, steps: u64) -> Result<Vec<Vec<f64>>> {
        let (query, mut series) = (OrbitQuery::of(self.valued()?, Stretch::of(steps)), Vec::new());
        query.visit(&self.signal(), |visit| series.push(visit.outputs.to_vec()))?;
        Ok(series)
    }

    /// Discards `transient` steps, and measures the next `steps`. An orbit that is still undecided runs
    /// on for a second or two.
    ///
    /// # Errors
    /// - `InvalidInput` if `transient` or `steps` is over 10¹².
    /// - Those of [any question](Self#errors-of-any-question).
    pub fn attractor(&self, transient: u64, steps: u64) -> Result<AttractorRecord> {
        let summaries = FateQuery::of_first_start(&self.running(transient, steps)?).answer(&self.signal())?;
        Ok(AttractorRecord::new(self.model(), &summaries[0]))
    }

    /// As [`Self::attractor`], but with no longer run, and with the exponents over exactly these `steps`.
    ///
    /// Use it to repeat exponents that were published for a set time. For those of the attractor,
    /// [`Self::attractor`] is faster and more accurate.
    ///
    /// # Errors
    /// - `InvalidInput` if `steps` is 0.
    /// - `NotApplicable` if the model draws counts, which have no derivative.
    /// - Those of [`Self::attractor`].
    pub fn finite_attractor(&self, transient: u64, steps: u64) -> Result<AttractorRecord> {
        let query = FateQuery::of_first_start(&self.running(transient, steps)?);
        Ok(AttractorRecord::over_set_time(self.model(), &query.over_set_time(&self.signal())?))
    }
}

/// # Sweeps, planes and averages
///
/// ```
/// use bifurca::System;
///
/// // The period doubles at r = 3, and again at 1 + √6 = 3.449.
/// let logistic = System::open("logistic")?;
/// let found = logistic.survey(&[("r", &[2.9, 3.1, 3.4, 3.5])])?;
/// assert!(found.iter().map(|attractor| attractor.period).eq([1, 2, 2, 4].map(Some)));
///
/// // The mean of the 2-cycle is (r + 1)/(2 r).
/// let averages = logistic.averages(&[("r", &[3.2])], 1_000, 1_000)?;
/// assert!(averages[0][0].is_some_and(|x| (x.mean - 4.2 / 6.4).abs() < 1e-9));
///
/// // The Hénon map flips at a = 3 (1 − b)²/4, which is 0.61 and 0.48 at these b.
/// let plane = System::open("henon")?.plane([("a", &[0.3, 0.55]), ("b", &[0.1, 0.2])], 2_000, 2_000)?;
/// assert!(plane.iter().map(|attractor| attractor.period).eq([1, 1, 1, 2].map(Some)));
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// The attractor at each value of one parameter, or at each pair of values of two, the first varying
    /// fastest. It takes the study's own run length, and what that leaves undecided is run again for
    /// longer, as in the window and the commands.
    ///
    /// Use it unless you need to set the run length, which [`Self::sweep`] and [`Self::plane`] do.
    ///
    /// # Errors
    /// - `InvalidInput` unless there are one or two `axes`, with different names.
    /// - `UnknownName` if a name is no parameter.
    /// - `System` if no thread can be started.
    /// - Those of [any question](Self#errors-of-any-question).
    pub fn survey(&self, axes: &[(&str, &[f64])]) -> Result<Vec<AttractorRecord>> {
        if !(1..=2).contains(&axes.len()) {
            refuse!("a survey varies one parameter or two, not {}", axes.len());
        }
        self.attractors(self.valued()?, axes)
    }

    /// The attractor at each of a parameter's `values`, on all cores.
    ///
    /// No orbit runs longer than is asked, so more are undecided near a bifurcation than with
    /// [`Self::survey`].
    ///
    /// # Errors
    /// - `InvalidInput` if `transient` or `steps` is over 10¹².
    /// - Those of [`Self::survey`].
    pub fn sweep(
        &self,
        parameter: &str,
        values: &[f64],
        transient: u64,
        steps: u64,
    ) -> Result<Vec<AttractorRecord>> {
        self.attractors(&self.running(transient, steps)?, &[(parameter, values)])
    }

    /// As [`Self::sweep`], at each pair of values of two parameters, the first varying fastest. Use
    /// [`Self::survey`] unless you need to set the run length.
    ///
    /// # Errors
    /// Those of [`Self::sweep`].
    pub fn plane(
        &self,
        axes: [(&str, &[f64]); 2],
        transient: u64,
        steps: u64,
    ) -> Result<Vec<AttractorRecord>> {
        self.attractors(&self.running(transient, steps)?, &axes)
    }

    /// The averages of the variables and then of the outputs: at the present values for no `axes`, along
    /// a sweep for one, and over a plane for two, the first varying fastest. There is none where the orbit
    /// escapes or the quantity is undefined.
    ///
    /// # Errors
    /// - `InvalidInput` if there are over two `axes`, both have the same name, or `transient` or `steps` is
    ///   over 10¹².
    /// - `UnknownName` if a name is no parameter.
    /// - `System` if no thread can be started.
    /// - Those of [any question](Self#errors-of-any-question).
    pub fn averages(
        &self,
        axes: &[(&str, &[f64])],
        transient: u64,
        steps: u64,
    ) -> Result<Vec<Vec<Option<Average>>>> {
        if axes.len() > 2 {
            refuse!("averages vary at most two parameters, not {}", axes.len());
        }
        Self::sweep_query(&self.running(transient, steps)?, axes)?.averages(&self.parallel()?)
    }
}

/// # Basins
///
/// ```
/// use bifurca::System;
///
/// // The map is odd, so its sinks at ±1 share the starts equally.
/// let map = System::from_text("x' = x + x (1 - x^2)/2")?;
/// let found = map.basins(&[("x", -1.2..=1.2)], 20, 500, 500)?;
/// assert!(found.attractors.iter().map(|basin| basin.share).eq([0.5, 0.5]));
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// The attractors that a grid of starts reaches. It has `count` values, both ends included, along
    /// each of one or two variables. The other variables are as in the start.
    ///
    /// # Errors
    /// - `InvalidInput` unless there are one or two `axes` with different names and finite, rising ranges,
    ///   and `count` is from 1 to 10,000; or if `transient` or `steps` is over 10¹².
    /// - `UnknownName` if a name is no variable.
    /// - `System` if no thread can be started.
    /// - Those of [any question](Self#errors-of-any-question).
    pub fn basins(
        &self,
        axes: &[(&str, RangeInclusive<f64>)],
        count: usize,
        transient: u64,
        steps: u64,
    ) -> Result<BasinsRecord> {
        if !(1..=2).contains(&axes.len()) || !(1..=10_000).contains(&count) {
            refuse!("a grid of starts needs one or two variables, and from 1 to 10000 values of each");
        }
        let axis = |(name, range): &(&str, RangeInclusive<f64>)| {
            Ok(GridAxis { index: self.model().variable_index(name)?, range: interval(range)?, count })
        };
        let axes: Vec<GridAxis> = axes.iter().map(axis).collect::<Result<_>>()?;
        all_differ(axes.iter().map(|axis| axis.index))?;
        let query = BasinQuery::along(&self.running(transient, steps)?, &axes);
        Ok(query.answer(&self.parallel()?)?.record(self.model()))
    }

    fn attractors(&self, study: &Study, axes: &[(&str, &[f64])]) -> Result<Vec<AttractorRecord>> {
        let query = Self::sweep_query(study, axes)?;
        query.all(&self.parallel()?, |_, attractor| AttractorRecord::brief(study.model(), attractor))
    }

    fn running(&self, transient: u64, steps: u64) -> Result<Study> {
        self.valued()?;
        self.changed(|study| study.ask_for(Asked { transient: Some(transient), steps: Some(steps) }))
    }
}
