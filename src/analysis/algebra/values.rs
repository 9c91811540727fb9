//! What formulas are worth at given values, with what cancels read as zero.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::equations::FUNCTIONS;
use super::{Condition, Formula, Named};
use crate::analysis::rounding::Estimate;
use crate::expr::{Binary, Infix, Term, Unary};

/// The value of each name.
#[derive(Clone, Default)]
pub struct Values(HashMap<String, Estimate>);

/// How a condition stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Holds,
    /// Its formula is zero, as far as rounding can tell.
    OnEdge,
    Fails,
}

impl Values {
    pub fn set(&mut self, name: &str, value: Estimate) {
        self.0.insert(name.into(), value);
    }

    pub fn define(&mut self, names: &[Named]) {
        for Named { name, formula } in names {
            self.set(name, self.estimate(formula));
        }
    }

    pub fn named(&self, name: &str) -> f64 {
        self.0.get(name).map_or(f64::NAN, |estimate| estimate.value)
    }

    /// It is NaN where the formula is not real, or a name has no value.
    pub fn of(&self, formula: &Formula) -> f64 {
        self.estimate(formula).value
    }

    /// There is none if the formula has no value.
    pub fn standing(&self, condition: &Condition) -> Option<Standing> {
        Some(match self.of(&condition.formula).partial_cmp(&0.0)? {
            std::cmp::Ordering::Greater => Standing::Holds,
            std::cmp::Ordering::Equal => Standing::OnEdge,
            std::cmp::Ordering::Less => Standing::Fails,
        })
    }

    /// Each step is settled, so that a root of what cancels is real.
    pub fn estimate(&self, formula: &Formula) -> Estimate {
        let mut stack: Vec<Estimate> = Vec::new();
        for term in &formula.0 {
            let first = stack.len().saturating_sub(term.operand_count());
            let result = self.step(term, &stack[first..]).unwrap_or(Estimate::UNKNOWN);
            stack.truncate(first);
            stack.push(result.settled());
        }
        stack.pop().unwrap_or(Estimate::UNKNOWN)
    }

    fn step(&self, term: &Term, operands: &[Estimate]) -> Option<Estimate> {
        Some(match (term, operands) {
            (Term::Number(value), _) => Estimate::of(*value),
            (Term::Pi, _) => Estimate::of(PI),
            (Term::Name(name, 0), _) => *self.0.get(name)?,
            (Term::Negate, &[a]) => Estimate::unary(Unary::Neg, a),
            (Term::Infix(infix), &[a, b]) => Estimate::binary(arithmetic(*infix)?, a, b),
            (Term::Call(builtin, _), &[a]) => {
                let mut known = FUNCTIONS.into_iter().chain([(Unary::Abs, "abs")]);
                Estimate::unary(known.find(|(_, name)| builtin.names.contains(name))?.0, a)
            }
            _ => return None,
        })
    }
}

fn arithmetic(infix: Infix) -> Option<Binary> {
    Some(match infix {
        Infix::Add => Binary::Add,
        Infix::Sub => Binary::Sub,
        Infix::Mul => Binary::Mul,
        Infix::Div => Binary::Div,
        Infix::Pow => Binary::Pow,
        _ => return None,
    })
}
