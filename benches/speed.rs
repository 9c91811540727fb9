//! `cargo bench --features bench [-- NAME]` prints the figures of `docs/performance.md`.
//!
//! The suite in `suite/` is compiled into the library, since it measures parts that are not public.

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    bifurca::benchmarks(&chosen);
}
