//! The benchmarks. Each time is the best of several runs, unless it says otherwise.
#![allow(clippy::unwrap_used, reason = "a benchmark that cannot run should stop")]

mod algebra;
mod commands;
mod curves;
mod kernel;
pub mod models;
mod panes;

use std::time::Instant;

pub const PUBLISHED: [&str; 5] =
    ["rosenzweig-macarthur", "food-chain", "fractional-competition", "ratio-dependent", "nsfd-harvesting"];

/// Runs the benchmarks named in `chosen`, or all of them.
pub fn benchmarks(chosen: &[String]) {
    let all: [(&str, fn()); 16] = [
        ("kernel", kernel::against_hand_vectorised),
        ("functions", commands::functions),
        ("animation", commands::animation),
        ("diagram", panes::diagram),
        ("plane", panes::plane),
        ("branches", panes::branches),
        ("control", panes::branches_under_control),
        ("ring", panes::ring),
        ("noise", panes::noise),
        ("curves", curves::built_in_models),
        ("scaling", panes::scaling),
        ("algebra", algebra::built_in_models),
        ("launch", crate::app::benchmark::launch),
        ("drag", crate::app::benchmark::drag),
        ("drag-panes", crate::app::benchmark::drag_with_more_panes),
        ("drag-ring", crate::app::benchmark::drag_ring),
    ];
    for (name, run) in
        all.into_iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| word == name))
    {
        println!("\n{name}");
        run();
    }
}

/// The milliseconds of the quickest of `runs` runs.
pub fn best<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let began = Instant::now();
        std::hint::black_box(work());
        1e3 * began.elapsed().as_secs_f64()
    };
    (0..runs).map(time).fold(f64::INFINITY, f64::min)
}
