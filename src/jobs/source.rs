//! Where a pane gets its answers from.

use std::any::{Any, TypeId};
use std::sync::Arc;

use crate::analysis::cancel::Cancel;
use crate::error::Result;
use crate::query::{Pass, Query, Variant, Work};
use crate::study::Pane;

/// The work of a first preview: about 3 ms on one core. Several run for each move of a slider.
pub const PREVIEW_WORK: Work = Work(60_000_000);

/// Pass `index` of a query, counted from 0.
pub fn pass<Q: Query>(index: u32, work: Work) -> Pass {
    if index < Q::PREVIEWS {
        Pass::Preview { work, fineness: f64::from(index) / f64::from(Q::PREVIEWS) }
    } else {
        Pass::Last
    }
}

/// Who wants an answer. A new request replaces the same asker's last one of its type and variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Asker {
    Window,
    Pane(Pane),
    /// The thumbnail of the preset with this id.
    Example(&'static str),
}

pub type AnyResult = Result<Arc<dyn Any + Send + Sync>>;

/// A [`Query`] of any type.
pub trait Job: Any + Send + Sync {
    fn kind(&self) -> TypeId;
    fn variant(&self) -> Variant;
    fn pass_count(&self) -> u32;
    fn is_quick(&self) -> bool;
    fn equals(&self, other: &dyn Job) -> bool;
    fn can_follow(&self, older: &dyn Job) -> bool;
    fn run_pass(
        &self,
        index: u32,
        work: Work,
        previous: Option<&(dyn Any + Send + Sync)>,
        cancel: &Cancel,
    ) -> Result<Arc<dyn Any + Send + Sync>>;
}

impl<Q: Query> Job for Q {
    fn kind(&self) -> TypeId {
        TypeId::of::<Q>()
    }

    fn variant(&self) -> Variant {
        Query::variant(self)
    }

    fn pass_count(&self) -> u32 {
        Q::PREVIEWS + 1
    }

    fn is_quick(&self) -> bool {
        Query::is_quick(self)
    }

    fn equals(&self, other: &dyn Job) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn can_follow(&self, older: &dyn Job) -> bool {
        (older as &dyn Any).downcast_ref().is_some_and(|older| self.follows(older))
    }

    fn run_pass(
        &self,
        index: u32,
        work: Work,
        previous: Option<&(dyn Any + Send + Sync)>,
        cancel: &Cancel,
    ) -> Result<Arc<dyn Any + Send + Sync>> {
        Ok(Arc::new(self.run(
            pass::<Q>(index, work),
            previous.and_then(|output| output.downcast_ref()),
            &cancel.for_question(),
        )?))
    }
}

pub trait Source {
    /// The best result there is for `job`.
    fn fetch(&mut self, asker: Asker, job: Arc<dyn Job>) -> Option<AnyResult>;
}

impl dyn Source + '_ {
    pub fn get_for<Q: Query>(&mut self, asker: Asker, query: Q) -> Option<Result<Arc<Q::Answer>>> {
        let asker = if Q::SHARED { Asker::Window } else { asker };
        self.fetch(asker, Arc::new(query))?.map(|answer| answer.downcast().ok()).transpose()
    }

    pub fn get<Q: Query>(&mut self, query: Q) -> Option<Result<Arc<Q::Answer>>> {
        self.get_for(Asker::Window, query)
    }
}

/// Runs the last pass of each job at once, on the calling thread: the source for files.
#[derive(Default)]
pub struct Immediate {
    pub cancel: Cancel,
    draft: bool,
    done: Vec<(Arc<dyn Job>, AnyResult)>,
    /// What was asked for before the last call of [`Self::move_on`].
    earlier: Vec<(Arc<dyn Job>, AnyResult)>,
}

impl Immediate {
    pub fn new(cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..Self::default() }
    }

    /// With `draft`, it runs the first pass of each job and not the last.
    pub fn drafting(self, draft: bool) -> Self {
        Self { draft, ..self }
    }

    /// Goes on to the next of a series of pictures. The last one's answers are used again where they
    /// still hold, and keep names and colours steady where they do not. Older ones are forgotten.
    pub fn move_on(&mut self) {
        self.earlier = std::mem::take(&mut self.done);
    }
}

impl Source for Immediate {
    fn fetch(&mut self, _: Asker, job: Arc<dyn Job>) -> Option<AnyResult> {
        if let Some((_, result)) = self.done.iter().find(|(other, _)| job.equals(&**other)) {
            return Some(result.clone());
        }
        self.cancel.check().ok()?;
        let pass = if self.draft { 0 } else { job.pass_count() - 1 };
        let result = if let Some((_, result)) = self.earlier.iter().find(|(old, _)| job.equals(&**old)) {
            result.clone()
        } else {
            let followed =
                self.earlier.iter().find(|(old, _)| job.variant() == old.variant() && job.can_follow(&**old));
            job.run_pass(
                pass,
                PREVIEW_WORK,
                followed.and_then(|(_, result)| result.as_deref().ok()),
                &self.cancel,
            )
        };
        self.done.push((job, result.clone()));
        Some(result)
    }
}
