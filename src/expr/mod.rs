//! Text to expression graph, exact derivatives, and plain evaluation.

mod derivative;
mod function;
mod graph;
mod operation;
#[cfg(test)]
pub mod random;

pub use function::Function;
pub use graph::{Builder, Expr, Graph, Input, Node};
pub use operation::{Binary, Unary};
