//! Control laws, gain design and the stable region.
