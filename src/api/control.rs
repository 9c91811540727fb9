//! Controllers.

use super::System;
use crate::error::Result;
use crate::query::{CompareQuery, ComparisonRecord, ControlRecord, Query, SteeringQuery};
use crate::study::ControlRequest;

/// # Control
///
/// ```
/// use bifurca::{ControlRequest, Design, Method, System};
///
/// // Feedback takes its gain from the multiplier, 2 − r, so the deadbeat gain equals that.
/// let mut logistic = System::open("logistic")?;
/// logistic.set("r", 3.9)?;
/// logistic.set_control(Some(&ControlRequest::new(Method::Feedback).design(Design::Deadbeat)))?;
/// let design = logistic.control()?.design;
/// assert!(design.gains.is_some_and(|gains| (gains[0] + 1.9).abs() < 1e-9));
/// assert!(design.target.is_some_and(|target| (target[0] - (1.0 - 1.0 / 3.9)).abs() < 1e-9));
/// # Ok::<(), bifurca::Error>(())
/// ```
impl System {
    /// Switches a controller on for every later question, or with `None` switches it off.
    ///
    /// # Errors
    /// - `UnknownName` if [`via`](ControlRequest::via) names nothing that the method can act on.
    /// - `InvalidInput` if the request has a part that its method does not take, decides the gains in two
    ///   ways, has a target of the wrong length, or has a number out of range.
    ///
    /// The controller is built by the first question, which may then fail as [`Self::control`] does.
    pub fn set_control(&mut self, request: Option<&ControlRequest>) -> Result<()> {
        let mut study = self.study.clone();
        request.cloned().unwrap_or_default().switched(request.is_some()).apply(&mut study, self.is_bare)?;
        self.study = study;
        Ok(())
    }

    /// The controller as it is set, and what it does from the start.
    ///
    /// # Errors
    /// - `NotFound` if there is no fixed point or cycle to aim at.
    /// - `NotApplicable` if the method acts through a parameter and the model has none, or the map is
    ///   forced in a way that never repeats.
    /// - `InvalidInput` if the gains or poles are not as many as are needed, a complex pole lacks its
    ///   conjugate, the input follows from a conserved total, or the period is no whole number of seasons.
    /// - `InvalidInput` and `Cancelled` as for [any question](Self#errors-of-any-question).
    ///
    /// A target that no gains can hold is no error: the design gives the `reason`.
    pub fn control(&self) -> Result<ControlRecord> {
        Ok(SteeringQuery::of(self.valued()?).answer(&self.signal())?.record())
    }

    /// Every control law on the present target.
    ///
    /// # Errors
    /// `InvalidInput` while a parameter of a paste has no value, and `Cancelled`. A law that cannot be
    /// built or cannot hold the target has its error in its own `outcome`.
    pub fn compare_controls(&self) -> Result<Vec<ComparisonRecord>> {
        Ok(CompareQuery::of(self.valued()?)
            .answer(&self.signal())?
            .iter()
            .map(ComparisonRecord::new)
            .collect())
    }
}
