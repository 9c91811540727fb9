//! The routines that advance orbits and their tangent vectors, written as graphs like any model.
//!
//! The sum of the first k Lyapunov exponents is the growth rate of k-dimensional volumes. Up to
//! three dimensions each volume is carried on its own: a length by J, an area by the cofactors of
//! J, the whole volume by det J. That needs no root, division or logarithm until the next
//! rescaling. In more dimensions, tangent vectors are orthonormalised at every step (Benettin,
//! Galgani, Giorgilli and Strelcyn, Meccanica 15, 1980).

use std::fmt;
use std::ops::Range;

use super::backend::Backend;
use super::lowering::Arithmetic;
use super::machine::Routine;
use super::tape::{Assignments, Tapes};
use crate::expr::{Builder, Draw, Expr, Graph, Input, Unary};

/// Where each quantity of an orbit is kept. The state comes first.
#[derive(Clone, Copy)]
pub struct Slots {
    pub dimension: usize,
    draws: usize,
}

impl Slots {
    pub fn step(self) -> usize {
        self.dimension
    }

    /// The sum of squared step lengths.
    pub fn motion(self) -> usize {
        self.dimension + 1
    }

    /// The logarithms that the last rescaling took out, one for each exponent.
    pub fn growth(self) -> Range<usize> {
        self.dimension + 2..2 * self.dimension + 2
    }

    /// Whether growth k is that of a k-dimensional volume, and not of the k-th direction.
    pub fn cumulative(self) -> bool {
        self.dimension <= 3
    }

    /// The tangent vectors, one after another.
    pub fn vectors(self) -> Range<usize> {
        let count = self.dimension - usize::from(self.cumulative());
        self.growth().end..self.growth().end + count * self.dimension
    }

    /// Running products: the determinant, or the stretch of each orthonormalised vector.
    pub fn products(self) -> Range<usize> {
        self.vectors().end..self.vectors().end + if self.cumulative() { 1 } else { self.dimension }
    }

    /// The random numbers of the present step, which the block fills in.
    pub fn draws(self) -> Range<usize> {
        self.products().end..self.products().end + self.draws
    }

    pub fn count(self) -> usize {
        self.draws().end
    }
}

/// A map compiled for blocks of orbits. It is immutable, and shared between threads.
pub struct Kernel {
    pub(super) slots: Slots,
    pub(super) draws: Vec<Draw>,
    pub(super) seed: u64,
    pub(super) parameters: usize,
    pub(super) rows: usize,
    pub(super) setup: Routine,
    pub(super) step: Routine,
    pub(super) tangent_step: Routine,
    pub(super) rescale: Routine,
}

impl Kernel {
    pub fn new(graph: &Graph, next: &[Expr], arithmetic: Arithmetic, backend: Backend) -> Self {
        let draws = graph.draws(next);
        let slots = Slots { dimension: next.len(), draws: draws.len() };
        let g = graph.extend();
        let index = g.state(slots.step());
        let counts_steps = graph.depends_on(next, Input::Step);
        let next = g.substitute(next, |input| (input == Input::Step).then_some(index));
        let next = g.reading_draws(&next, &draws, slots.draws().start);

        let moves = next.iter().enumerate().map(|(i, &x)| g.sub(x, g.state(i)));
        let motion = moves.fold(g.state(slots.motion()), |sum, d| g.add(sum, g.mul(d, d)));
        let mut step: Assignments = next.iter().copied().enumerate().collect();
        step.push((slots.motion(), motion));
        if counts_steps {
            step.push((slots.step(), g.add(index, g.constant(1.0))));
        }
        let TangentRoutines { tangent, rescale } =
            if slots.cumulative() { volumes(&g, &next, slots) } else { gram_schmidt(&g, &next, slots) };

        let routines = [step.clone(), [step, tangent].concat(), rescale];
        let tapes = Tapes::new(&g.finish(), slots.count(), &routines, arithmetic, backend);
        let routine = |k: usize| Routine::new(&tapes.routines[k], tapes.slots, backend);
        Self {
            slots,
            draws,
            seed: 0,
            parameters: tapes.parameters,
            rows: tapes.rows.max(slots.count()),
            setup: Routine::new(&tapes.setup, tapes.rows, backend.interpreted()),
            step: routine(0),
            tangent_step: routine(1),
            rescale: routine(2),
        }
    }

    pub fn seeded(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The work of one step with its exponents, in arithmetic instructions, for sizing budgets.
    pub fn cost(&self) -> usize {
        self.tangent_step.cost()
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Kernel of {} rows", self.rows)
    }
}

fn read(g: &Builder, slots: Range<usize>) -> Vec<Expr> {
    slots.map(|slot| g.state(slot)).collect()
}

/// Gives 1/x, or 0 if x is the length of a vector that a singular Jacobian has mapped to zero.
fn inverse(g: &Builder, x: Expr) -> Expr {
    g.select(x, g.div(g.constant(1.0), x), g.constant(0.0))
}

fn product(g: &Builder, matrix: &[Expr], vector: &[Expr]) -> Vec<Expr> {
    let n = vector.len();
    (0..n).map(|row| g.sum((0..n).map(|column| g.mul(matrix[row + n * column], vector[column])))).collect()
}

/// The work that measures Lyapunov exponents beside an orbit.
struct TangentRoutines {
    /// Carries the tangent vectors and the running products through one step.
    tangent: Assignments,
    /// Records their growth after a stride, and scales them back so that they do not overflow.
    rescale: Assignments,
}

/// Carries a length, an area and a volume separately, which works in up to three dimensions.
fn volumes(g: &Builder, next: &[Expr], slots: Slots) -> TangentRoutines {
    let n = next.len();
    let jacobian = g.jacobian(next);
    let at = |row: usize, column: usize| jacobian[row % n + n * (column % n)];
    let minor = |r, c| g.sub(g.mul(at(r, c), at(r + 1, c + 1)), g.mul(at(r, c + 1), at(r + 1, c)));
    let (matrices, determinant) = match n {
        1 => (vec![], jacobian[0]),
        2 => (vec![jacobian.clone()], minor(0, 0)),
        _ => {
            let cofactors: Vec<Expr> = (0..9).map(|k| minor(k % 3 + 1, k / 3 + 1)).collect();
            let determinant = g.dot(&jacobian[..3], &cofactors[..3]);
            (vec![jacobian.clone(), cofactors], determinant)
        }
    };
    let (vectors, volume) = (read(g, slots.vectors()), g.state(slots.products().start));
    let carried = matrices.iter().zip(vectors.chunks(n)).flat_map(|(matrix, v)| product(g, matrix, v));
    let mut tangent: Assignments = slots.vectors().zip(carried).collect();
    tangent.push((slots.products().start, g.mul(volume, determinant)));

    // The sum of absolute values serves as the length, since squares would halve the usable range.
    let size = |v: &[Expr]| g.sum(v.iter().map(|&x| g.unary(Unary::Abs, x)));
    let sizes: Vec<Expr> = vectors.chunks(n).chain([&[volume][..]]).map(size).collect();
    let scaled = vectors.iter().enumerate().map(|(k, &x)| g.mul(x, inverse(g, sizes[k / n])));
    TangentRoutines { tangent, rescale: rescaling(g, slots, &sizes, slots.vectors().zip(scaled).collect()) }
}

/// Orthonormalises the tangent vectors at every step, which works in any dimension.
fn gram_schmidt(g: &Builder, next: &[Expr], slots: Slots) -> TangentRoutines {
    let jacobian = g.jacobian(next);
    let stretches = read(g, slots.products());
    let mut basis: Vec<Vec<Expr>> = Vec::new();
    let mut tangent = Assignments::new();
    for (vector, slot) in read(g, slots.vectors()).chunks(next.len()).zip(slots.products()) {
        let mut image = product(g, &jacobian, vector);
        for earlier in &basis {
            let along = g.dot(&image, earlier);
            image = image.iter().zip(earlier).map(|(&x, &e)| g.sub(x, g.mul(along, e))).collect();
        }
        let length = g.unary(Unary::Sqrt, g.dot(&image, &image));
        tangent.push((slot, g.mul(g.state(slot), length)));
        basis.push(image.iter().map(|&x| g.mul(x, inverse(g, length))).collect());
    }
    tangent.extend(slots.vectors().zip(basis.concat()));
    TangentRoutines { tangent, rescale: rescaling(g, slots, &stretches, Assignments::new()) }
}

/// Adds to `rescale` the logarithms of `sizes`, and the reset of the running products.
fn rescaling(g: &Builder, slots: Slots, sizes: &[Expr], mut rescale: Assignments) -> Assignments {
    rescale.extend(slots.growth().zip(sizes.iter().map(|&size| g.unary(Unary::Ln, size))));
    rescale.extend(slots.products().map(|slot| (slot, g.constant(1.0))));
    rescale
}
