//! Fixed points and cycles: finding them, following them, and their bifurcations.
