//! Cycles, their bifurcations and their formulas.

use std::ops::RangeInclusive;

use super::{System, interval};
use crate::error::Result;
use crate::query::{
    AlgebraQuery, AlgebraRecord, BifurcationRecord, BranchQuery, BranchesRecord, CurveOptions, CurveQuery,
    CurvesRecord, CycleRecord, CyclesRecord, EvidenceRecord, HomoclinicQuery, PointQuery, Query,
    TangencyQuery, TanglesRecord, WindowQuery,
};
use crate::study::Study;

/// # Cycles and bifurcations
///
/// ```
/// use bifurca::System;
///
/// // The 2-cycle has the multiplier 4 + 2 r − r².
/// let mut logistic = System::open("logistic")?;
/// logistic.set("r", 3.2)?;
/// let found = logistic.search_cycles(2)?;
/// assert!(!found.unfinished && found.cycles.len() == 1);
/// assert!((found.cycles[0].multipliers[0][0] - 0.16).abs() < 1e-9);
///
/// // It is born at r = 3, and flips in turn at 1 + √6.
/// let flips = logistic.branches("r", 2.5..=3.5, 1, 1)?.bifurcations;
/// assert!((flips[0].value - 3.0).abs() < 1e-8);
/// assert!((flips[1].value - 1.0 - 6_f64.sqrt()).abs() < 1e-8);
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// The cycles of least period `period` that a search finds; for 1, the fixed points. The answer also
    /// says whether the search was cut short, or met a curve of them.
    ///
    /// # Errors
    /// - `InvalidInput` if `period` is 0, over 64 seasons, or neither 1 nor a whole number of seasons.
    /// - `NotApplicable` if the map is forced in a way that never repeats.
    /// - Those of [any question](Self#errors-of-any-question).
    pub fn search_cycles(&self, period: usize) -> Result<CyclesRecord> {
        Ok(PointQuery::of(self.valued()?, self.study.control.on, period).answer(&self.signal())?.record())
    }

    /// The list of [`Self::search_cycles`] alone. Use that unless you know the cycles to be few and
    /// isolated, since this does not say when some are missing.
    ///
    /// # Errors
    /// Those of [`Self::search_cycles`].
    pub fn cycles(&self, period: usize) -> Result<Vec<CycleRecord>> {
        Ok(self.search_cycles(period)?.cycles)
    }

    /// The cycles of least period `period` followed along a parameter, with up to `doublings` period
    /// doublings from each flip, and the bifurcations of them all.
    ///
    /// # Errors
    /// - `InvalidInput` unless `range` is finite and rising.
    /// - `UnknownName` if there is no such parameter.
    /// - Those of [`Self::search_cycles`].
    pub fn branches(
        &self,
        parameter: &str,
        range: RangeInclusive<f64>,
        period: usize,
        doublings: usize,
    ) -> Result<BranchesRecord> {
        let (index, study) = (self.study.varied_index(parameter)?, self.with_period(period)?);
        let query = BranchQuery::along(&study, index, <[f64; 2]>::from(range.into_inner()).into(), doublings)
            .without_fixed_points()
            .with_negative();
        Ok(query.answer(&self.signal())?.record(self.model()))
    }

    /// The bifurcations of the fixed points in a range of one parameter, by ascending value. It is the list
    /// of [`Self::branches`] for period 1 and no doublings. Use that for cycles, or to learn whether the
    /// continuation was cut short.
    ///
    /// # Errors
    /// Those of [`Self::branches`].
    pub fn bifurcations(
        &self,
        parameter: &str,
        range: RangeInclusive<f64>,
    ) -> Result<Vec<BifurcationRecord>> {
        Ok(self.branches(parameter, range, 1, 0)?.bifurcations)
    }
}

/// # Bifurcation curves
///
/// ```
/// use bifurca::System;
///
/// // The Hénon map flips at a = 3 (1 − b)²/4.
/// let found = System::open("henon")?.curves([("a", 0.1..=1.0), ("b", 0.05..=0.4)], 1)?;
/// let flip = found.curves.iter().find(|curve| curve.kind == "flip").expect("a flip curve");
/// assert!(flip.values.iter().all(|[a, b]| (a - 0.75 * (1.0 - b).powi(2)).abs() < 1e-8));
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// The bifurcation curves over two parameters, of the fixed points and of the cycles of least period
    /// `period`, with their codimension-2 points.
    ///
    /// It is [`Self::curves_with`] with the default options, and is the one to use unless you want those.
    ///
    /// # Errors
    /// - `InvalidInput` if both axes have the same name.
    /// - Those of [`Self::branches`], for each axis.
    pub fn curves(&self, axes: [(&str, RangeInclusive<f64>); 2], period: usize) -> Result<CurvesRecord> {
        self.curves_with(axes, period, &CurveOptions::default())
    }

    /// As [`Self::curves`], with emitted curves, Arnold tongues or the outline of a periodic window.
    ///
    /// # Errors
    /// - `InvalidInput` if tongues past q = 32 are asked for, or the window lies outside the ranges.
    /// - Those of [`Self::curves`].
    pub fn curves_with(
        &self,
        [x, y]: [(&str, RangeInclusive<f64>); 2],
        period: usize,
        options: &CurveOptions,
    ) -> Result<CurvesRecord> {
        let parameters = [self.study.varied_index(x.0)?, self.study.varied_index(y.0)?];
        let (view, signal) = ([interval(&x.1)?, interval(&y.1)?], self.signal());
        self.valued()?;
        let study = self.changed(|study| {
            (study.period, study.plane.emitted, study.plane.tongues) =
                (period, options.emitted, options.tongues);
        })?;
        let found = CurveQuery::of(&study, parameters, view).with_negative().answer(&signal)?;
        let window = options.window.map(|at| WindowQuery::of(&study, parameters, view, at).record(&signal));
        Ok(CurvesRecord { window: window.transpose()?.flatten(), ..CurvesRecord::new(self.model(), &found) })
    }
}

/// # Evidence of chaos
///
/// ```
/// use bifurca::System;
///
/// // At r = 4 the repeller is 3/4, and its other preimage is 1/4.
/// let mut logistic = System::open("logistic")?;
/// logistic.set("r", 4.0)?;
/// let found = logistic.homoclinic(1)?;
/// let snap_back = found.points.iter().find_map(|point| point.snap_back.as_ref()).expect("an orbit");
/// assert!((snap_back.orbit[snap_back.steps - 1][0] - 0.25).abs() < 1e-9);
/// assert!((snap_back.orbit[snap_back.steps][0] - 0.75).abs() < 1e-9);
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// Numerical evidence of chaos: transversal homoclinic orbits of planar saddles, and snap-back orbits
    /// of repellers, among the fixed points and the cycles of least period `period`.
    ///
    /// # Errors
    /// - `NotApplicable` if the model conserves a total.
    /// - Those of [`Self::search_cycles`].
    pub fn homoclinic(&self, period: usize) -> Result<EvidenceRecord> {
        Ok(HomoclinicQuery::of(&self.with_period(period)?).answer(&self.signal())?.record(self.model()))
    }

    /// Where along a parameter the manifolds of those saddles begin and cease to cross. A tangency is the
    /// first among the orbits that were found.
    ///
    /// # Errors
    /// - `NotApplicable` unless the map has two coordinates, no seasons and no conserved total.
    /// - Those of [`Self::branches`].
    pub fn tangencies(
        &self,
        parameter: &str,
        range: RangeInclusive<f64>,
        period: usize,
    ) -> Result<TanglesRecord> {
        let (index, study) = (self.study.varied_index(parameter)?, self.with_period(period)?);
        Ok(TangencyQuery::along(&study, index, interval(&range)?)
            .answer(&self.signal())?
            .record(self.model()))
    }
}

/// # Algebra
///
/// ```
/// use bifurca::System;
///
/// let found = System::open("logistic")?.algebra(Some("r"))?;
/// let point = found.points.iter().find(|point| point.name == "equilibrium").expect("a fixed point");
/// assert_eq!(point.multipliers, ["2 - r"]);
/// assert!(point.thresholds.iter().any(|at| at.kind == "flip" && at.formula == "3"));
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// The fixed points of the model without its controller, their stability conditions, and their
    /// thresholds in `parameter`, as formulas. With `None` that is the parameter that the model sweeps.
    ///
    /// # Errors
    /// - `UnknownName` if there is no such parameter.
    /// - `NotApplicable` if the map is forced in a way that never repeats.
    /// - `InvalidInput` and `Cancelled` as for [any question](Self#errors-of-any-question).
    ///
    /// A formula that cannot be found is no error: the answer lists it among its `gaps`.
    pub fn algebra(&self, parameter: Option<&str>) -> Result<AlgebraRecord> {
        let mut study = self.valued()?.clone();
        if let Some(name) = parameter {
            study.set_swept(self.model().parameter_index(name)?);
        }
        let found = PointQuery::of(&study, false, 1).answer(&self.signal())?;
        Ok(AlgebraQuery::of(&study).answer(&self.signal())?.at(&found).record())
    }

    fn with_period(&self, period: usize) -> Result<Study> {
        self.valued()?;
        self.changed(|study| study.period = period)
    }
}
