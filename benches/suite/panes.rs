//! The jobs behind the panes, on all cores.

use super::{PUBLISHED, best};
use crate::analysis::attractor::Run;
use crate::analysis::cancel::Cancel;
use crate::figure::results::{BranchJob, Diagram, Plane, Points};
use crate::figure::{Job, Palette, Style};
use crate::study::{ModelRef, Study, presets};

fn study(id: &str) -> Study {
    presets::opening(ModelRef::built_in(id).unwrap())
}

fn time<J: Job>(runs: usize, job: &J, pass: u32) -> f64 {
    best(runs, || job.run(pass, None, &Cancel::default()).unwrap())
}

fn diagram_job(study: &Study, columns: usize, steps: u64) -> Diagram {
    let (parameter, _, range) = study.sweep().unwrap();
    let (run, style) =
        (Run { transient: 1000, steps }, Style { palette: &Palette::DARK, scale: 1.0, live: true });
    Diagram {
        setup: study.setup(),
        run,
        parameter,
        range,
        variable: 0,
        vertical: None,
        hysteresis: false,
        rotation: false,
        size: [columns, 600],
        style,
    }
}

fn plane_job(study: &Study, size: [usize; 2]) -> Plane {
    let both = study.plane_parameters().unwrap();
    let view = study.plane.view.or([0, 1].map(|k| study.range(&both[k].1)));
    Plane {
        setup: study.setup(),
        run: Run { transient: 500, steps: 1000 },
        parameters: both.map(|(index, _)| index),
        view,
        size,
        palette: &Palette::DARK,
    }
}

pub fn diagram() {
    for id in PUBLISHED {
        println!(
            "  {id:24} 1000 columns of 1000 + 5000 steps: {:5.1} ms",
            time(7, &diagram_job(&study(id), 1000, 5000), 1)
        );
    }
}

pub fn plane() {
    for id in PUBLISHED {
        let job = plane_job(&study(id), [512, 512]);
        println!(
            "  {id:24} 512 × 512 at 1500 steps: first picture {:4.1} ms, complete {:4.0} ms",
            time(5, &job, 0),
            time(3, &job, Plane::PASSES - 1)
        );
    }
}

pub fn branches() {
    for (id, study) in PUBLISHED.map(|id| (id, study(id))) {
        let (points, branches) =
            (time(9, &Points::of(&study, false, 1), 0), time(5, &BranchJob::of(&study).unwrap(), 0));
        println!("  {id:24} fixed points {points:4.1} ms, branches {branches:5.1} ms");
    }
}

pub fn scaling() {
    let study = study(PUBLISHED[0]);
    let diagram = |columns, steps| time(5, &diagram_job(&study, columns, steps), 1);
    let plane = |rows| time(3, &plane_job(&study, [512, rows]), Plane::PASSES - 1);
    let base = diagram(1000, 5000);
    println!("  ten times the columns: {:.1} times the time", diagram(10_000, 5000) / base);
    println!("  ten times the steps:   {:.1} times the time", diagram(1000, 500_000) / diagram(1000, 50_000));
    println!("  ten times the cells:   {:.1} times the time", plane(1000) / plane(100));
}
