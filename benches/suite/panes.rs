//! The queries behind the panes, on all cores.

use super::models::{self, built_in as study};
use super::{PUBLISHED, best};
use crate::analysis::attractor::Run;
use crate::analysis::cancel::Cancel;
use crate::control::Method;
use crate::figure::painted::Painted;
use crate::figure::{Palette, Style};
use crate::jobs::{PREVIEW_WORK, pass};
use crate::query::Lattice;
use crate::query::{BranchQuery, CurveQuery, DiagramQuery, PlaneQuery, PointQuery};
use crate::query::{Pass, Query};
use crate::study::Study;

fn time<Q: Query>(runs: usize, query: &Q, pass: Pass) -> f64 {
    best(runs, || query.run(pass, None, &Cancel::default()).unwrap())
}

fn painted<Q>(query: Q) -> Painted<Q> {
    Painted { query, style: Style { palette: &Palette::DARK, scale: 1.0, live: true } }
}

fn diagram_job(study: &Study, columns: usize, steps: u64) -> Painted<DiagramQuery> {
    let (parameter, _, range) = study.sweep().unwrap();
    let run = Run { transient: 1000, steps };
    painted(DiagramQuery {
        longer_runs: false,
        setup: study.setup(),
        run,
        parameter,
        range,
        variable: 0,
        averaged: None,
        vertical: None,
        hysteresis: false,
        rotation: false,
        shown: crate::query::Shown::ALL,
        size: [columns, 600],
    })
}

fn plane_job(study: &Study, size: [usize; 2]) -> Painted<PlaneQuery> {
    let both = study.plane_parameters().unwrap();
    let view = study.plane.view.or([0, 1].map(|k| study.range(&both[k].1)));
    painted(PlaneQuery {
        longer_runs: false,
        setup: study.setup(),
        run: Run { transient: 500, steps: 1000 },
        parameters: both.map(|(index, _)| index),
        lattice: Lattice::of_cells(view, size),
    })
}

pub fn diagram() {
    for id in PUBLISHED {
        println!(
            "  {id:24} 1000 columns of 1000 + 5000 steps: {:5.1} ms",
            time(7, &diagram_job(&study(id), 1000, 5000), Pass::Last)
        );
    }
}

pub fn plane() {
    for id in PUBLISHED {
        let job = plane_job(&study(id), [512, 512]);
        println!(
            "  {id:24} 512 × 512 at 1500 steps: first picture {:4.1} ms, complete {:4.0} ms",
            time(5, &job, pass::<PlaneQuery>(0, PREVIEW_WORK)),
            time(3, &job, Pass::Last)
        );
    }
}

pub fn branches() {
    for (id, study) in PUBLISHED.map(|id| (id, study(id))) {
        let (points, branches) = (
            time(9, &PointQuery::of(&study, false, 1), Pass::Last),
            time(5, &BranchQuery::of(&study).unwrap(), Pass::Last),
        );
        println!("  {id:24} fixed points {points:4.1} ms, branches {branches:5.1} ms");
    }
    let mut long = study("logistic");
    long.period = 16;
    let (parameter, _, range) = long.sweep().unwrap();
    let query = BranchQuery::along(&long, parameter, range, 0).without_fixed_points();
    println!("  {:24} branches of period 16: {:.0} ms", "logistic", time(3, &query, Pass::Last));
}

pub fn branches_under_control() {
    for id in PUBLISHED {
        let under = |method: Method| {
            let mut study = study(id);
            study.set_method(method);
            study.control.on = true;
            format!("{} {:3.0} ms", method.key(), time(3, &BranchQuery::of(&study).unwrap(), Pass::Last))
        };
        println!("  {id:24} {}", Method::ALL.map(under).join(", "));
    }
}

pub fn ring() {
    let study = models::ring();
    println!("  fixed points: {:.0} ms", time(3, &PointQuery::of(&study, false, 1), Pass::Last));
    let query = BranchQuery::of(&study).unwrap();
    for (name, runs, pass) in [("the first", 3, pass::<BranchQuery>(0, PREVIEW_WORK)), ("all", 1, Pass::Last)]
    {
        let mut count = 0;
        let time =
            best(runs, || count = query.run(pass, None, &Cancel::default()).unwrap().branches.branches.len());
        println!("  {name} {count} branches: {time:.0} ms");
    }
    let curves = || CurveQuery::of_plane(&study).unwrap();
    println!("  curves: {:.0} ms", time(3, &curves(), Pass::Last));
    println!("  curves with negative populations: {:.0} ms", time(1, &curves().with_negative(), Pass::Last));
}

pub fn noise() {
    let diagram = |term| time(7, &diagram_job(&models::ricker(term), 1000, 5000), Pass::Last);
    let plain = diagram("");
    println!("  plain   {plain:5.1} ms");
    for (name, term) in [("normal", " + 0.05*normal()"), ("uniform", " + uniform(-0.1, 0.1)")] {
        let noisy = diagram(term);
        println!("  {name:7} {noisy:5.1} ms, {:.2} times as long", noisy / plain);
    }
}

pub fn scaling() {
    let study = study(PUBLISHED[0]);
    let diagram = |columns, steps| time(5, &diagram_job(&study, columns, steps), Pass::Last);
    let plane = |rows| time(3, &plane_job(&study, [512, rows]), Pass::Last);
    let base = diagram(1000, 5000);
    println!("  ten times the columns: {:.1} times the time", diagram(10_000, 5000) / base);
    println!("  ten times the steps:   {:.1} times the time", diagram(1000, 500_000) / diagram(1000, 50_000));
    println!("  ten times the cells:   {:.1} times the time", plane(1000) / plane(100));
}
