//! Graph to tape, and its execution in vector lanes.
