//! The nouns of the sentences about a codimension-2 point.

/// The names of what is born near a cycle of this period.
#[derive(Clone, Copy)]
pub struct Words {
    pub period: usize,
}

impl Words {
    /// The cycle with a `multiple` of the period.
    pub fn cycle(self, multiple: usize) -> String {
        match multiple * self.period {
            1 => "fixed point".into(),
            period => format!("{period}-cycle"),
        }
    }

    /// An invariant curve round each point of that cycle.
    pub fn curve(self, multiple: usize) -> String {
        match multiple * self.period {
            1 => "invariant curve".into(),
            period => format!("cycle of {period} invariant curves"),
        }
    }
}
