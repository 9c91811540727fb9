//! How large a model may be. Each limit is far above real use, and bounds the time and memory
//! that any text can take. `docs/models.md` lists them.

/// Bytes of equations.
pub const TEXT: usize = 100_000;
/// Characters in a name.
pub const NAME: usize = 64;
/// Brackets, signs and powers inside one another. Only the parsers recurse, and only this deep.
pub const NESTING: usize = 100;
/// Numbers, names and operations in the equations as written.
pub const TERMS: usize = 50_000;
/// Variables, and the earlier values that delays keep.
pub const COORDINATES: usize = 16;
pub const PARAMETERS: usize = 500;
/// Arguments of a function.
pub const ARGUMENTS: usize = 32;
/// Variables, helpers and functions.
pub const EQUATIONS: usize = 1000;
/// Distinct operations once functions are expanded.
pub const GRAPH: usize = 10_000;
/// Operations copied in expanding functions, whether or not they turn out to be distinct.
pub const EXPANSION: usize = 200_000;
/// Distinct operations once the Jacobian is added.
pub const LINEARISED_GRAPH: usize = 100_000;
