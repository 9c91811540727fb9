//! The mathematical part of a model: the next state as a function of the present one.

use std::sync::{Arc, OnceLock};

use super::Level;
use crate::expr::{Binary, Expr, Function, Graph, Input, Node, Unary};
use crate::kernel::{Arithmetic, Backend, Kernel};

/// A number of seasons after which any control has been switched on.
const LATE: usize = 1 << 30;

#[derive(Debug)]
pub struct Map {
    pub graph: Graph,
    /// The next value of each coordinate of the state, with each draw at its mean. Points, branches and
    /// designs are of this map.
    pub next: Vec<Expr>,
    /// The same with its draws. Orbits follow this one, and a rewrite starts from it.
    pub drawn: Vec<Expr>,
    /// It decides the draws.
    pub seed: u64,
    /// The first value of each memory coordinate, from the variables' starts and the parameters.
    /// Memory coordinates are the last of the state.
    pub memory: Vec<Expr>,
    /// The equations use the step index in a way that is not known to repeat, so there are no cycles to
    /// speak of. Preparing a model turns forcing that does repeat into a season.
    pub forced: bool,
    /// The steps after which the equations repeat. It is 1 unless they are seasonal.
    pub season: usize,
    /// The totals that the map is held to.
    pub levels: Vec<Level>,
    /// The map that this one holds to its levels, if that is all that it does.
    pub unheld: Option<Arc<Map>>,
    /// How many coordinates follow from the others. Each adds a multiplier of zero, which is left out.
    pub redundant: usize,
    /// The next state has a jump, if only at the cut of a circle.
    pub jumps: bool,
    pub arithmetic: Arithmetic,
    /// The equations change from one formula to another somewhere, with a jump or a corner.
    pub is_piecewise: bool,
    plain: OnceLock<Function>,
    linearised: OnceLock<Function>,
    first: OnceLock<Function>,
    kernel: OnceLock<Kernel>,
}

impl Map {
    pub fn new(mut graph: Graph, drawn: Vec<Expr>, memory: Vec<Expr>) -> Self {
        let forced = graph.depends_on(&drawn, Input::Step);
        let mut next = drawn.clone();
        if !graph.draws(&drawn).is_empty() {
            let g = graph.extend();
            next = g.at_means(&drawn);
            graph = g.finish();
        }
        let jumps = graph.needed_by(&next).iter().any(|(_, node)| {
            matches!(
                node,
                Node::Unary(Unary::Sign | Unary::Floor, _)
                    | Node::Binary(Binary::Mod | Binary::Less | Binary::LessOrEqual | Binary::Equal, ..)
                    | Node::Select(..)
            )
        });
        let has_corner = |(_, node): &(Expr, Node)| {
            matches!(node, Node::Unary(Unary::Abs, _) | Node::Binary(Binary::Min | Binary::Max, ..))
        };
        let is_piecewise = jumps || graph.needed_by(&next).iter().any(has_corner);
        let (plain, linearised, first, kernel) = Default::default();
        Self {
            graph,
            next,
            drawn,
            seed: 0,
            memory,
            forced,
            season: 1,
            levels: Vec::new(),
            unheld: None,
            redundant: 0,
            jumps,
            arithmetic: if jumps { Arithmetic::WithJumps } else { Arithmetic::Fast },
            is_piecewise,
            plain,
            linearised,
            first,
            kernel,
        }
    }

    /// This map with other equations. What a rewrite adds, such as switching a controller on, does not
    /// count as forcing or as a jump.
    pub fn rewritten(&self, graph: Graph, next: Vec<Expr>, memory: Vec<Expr>) -> Self {
        let Self { seed, forced, season, redundant, jumps, arithmetic, is_piecewise, .. } = *self;
        Self {
            seed,
            forced,
            season,
            levels: self.levels.clone(),
            redundant,
            jumps,
            arithmetic,
            is_piecewise,
            ..Self::new(graph, next, memory)
        }
    }

    /// The map whose Jacobian is shown: that of the equations, and not of their restriction to a level.
    pub fn as_written(&self) -> &Self {
        self.unheld.as_deref().unwrap_or(self)
    }

    pub fn is_noisy(&self) -> bool {
        self.drawn != self.next
    }

    /// The number of multipliers, and of Lyapunov exponents.
    pub fn degrees(&self) -> usize {
        self.dimension() - self.redundant
    }

    /// The step index at which point `k` of a cycle is evaluated.
    pub fn late(&self, k: usize) -> f64 {
        LATE as f64 * self.season as f64 + k as f64
    }

    pub fn dimension(&self) -> usize {
        self.next.len()
    }

    /// Gives the next state.
    pub fn function(&self) -> &Function {
        self.plain.get_or_init(|| Function::new(&self.graph, &self.next))
    }

    /// Gives the next state, then the Jacobian column after column.
    pub fn linearised(&self) -> &Function {
        self.linearised.get_or_init(|| {
            let g = self.graph.extend();
            let outputs = [self.next.clone(), g.jacobian(&self.next)].concat();
            Function::new(&g.finish(), &outputs)
        })
    }

    /// Advances blocks of orbits.
    pub fn kernel(&self) -> &Kernel {
        self.kernel.get_or_init(|| {
            Kernel::new(&self.graph, &self.drawn, self.arithmetic, Backend::chosen()).seeded(self.seed)
        })
    }

    /// The whole state at step 0, from the variables' `start`.
    pub fn initial_state(&self, start: &[f64], values: &[f64]) -> Vec<f64> {
        let first = self.first.get_or_init(|| Function::new(&self.graph, &self.memory));
        [start, &first.values(start, values, 0.0)].concat()
    }
}
