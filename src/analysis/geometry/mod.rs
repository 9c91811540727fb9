//! Invariant manifolds and critical curves of planar maps.
