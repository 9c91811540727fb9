//! Undo and redo.

use std::collections::VecDeque;

use super::Study;

const MOST_STEPS: usize = 300;

/// The present study, and those before and after it.
pub struct History {
    past: VecDeque<Study>,
    present: Study,
    future: Vec<Study>,
    /// A drag or the like is under way, and has made its one step already.
    gesture: bool,
}

impl History {
    pub fn new(study: Study) -> Self {
        Self { past: VecDeque::new(), present: study, future: Vec::new(), gesture: false }
    }

    pub fn present(&self) -> &Study {
        &self.present
    }

    /// Makes `study` the present. All changes up to the first call that is not `ongoing` are one step.
    pub fn record(&mut self, study: &Study, ongoing: bool) {
        if *study != self.present {
            let old = std::mem::replace(&mut self.present, study.clone());
            if !self.gesture {
                self.past.push_back(old);
                self.past.drain(..self.past.len().saturating_sub(MOST_STEPS));
            }
            self.future.clear();
            self.gesture = true;
        }
        self.gesture &= ongoing;
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.future.extend(self.past.pop_back().map(|study| std::mem::replace(&mut self.present, study)));
        self.gesture = false;
    }

    pub fn redo(&mut self) {
        self.past.extend(self.future.pop().map(|study| std::mem::replace(&mut self.present, study)));
        self.gesture = false;
    }
}
