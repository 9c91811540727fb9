//! The plane of two gains, or the line of one, with how well each point controls.

use super::{Grid, Lattice, Pass, Point, Query, Work};
use crate::analysis::cancel::Cancel;
use crate::analysis::sweep::cell;
use crate::control::{Controller, Design, Method, Plant, Shape, Slice, settling_times};
use crate::error::{Error, ErrorKind, Result};

use crate::number::Interval;
use crate::study::{Setup, Shading, Study, View};

/// The steps after switching on within which an orbit must settle to count.
const SETTLING_STEPS: u64 = 1000;

#[derive(Clone, PartialEq)]
pub struct GainQuery {
    setup: Setup,
    axes: [usize; 2],
    shading: Shading,
    view: View,
    size: [usize; 2],
}

pub struct GainMap {
    pub view: [Interval; 2],
    pub axes: [usize; 2],
    pub shading: Shading,
    /// The range of the values in `plane`.
    pub scale: Interval,
    /// With two gains or more: at each point the spectral radius, or the common logarithm of the steps
    /// to settle. It is NaN where control fails.
    pub plane: Option<(Slice, Grid<f32>)>,
    pub boundary: Vec<(&'static str, Vec<Point>)>,
    /// With one gain: the spectral radius against it.
    pub curve: Vec<Point>,
    /// The gains with the smallest spectral radius, if they lie in this slice.
    pub fastest: Option<Point>,
}

impl GainQuery {
    pub fn of(study: &Study, size: [usize; 2]) -> Self {
        let (mut setup, axes) = (study.setup_with(true), study.gain_axes());
        // Dragging the gains about their plane changes nothing in it.
        if let Some(control) =
            setup.control.as_mut().filter(|c| c.design == Design::Manual && c.limit.is_some())
        {
            control.weight = 0.5;
            control
                .gains
                .iter_mut()
                .enumerate()
                .filter(|(i, _)| axes.contains(i))
                .for_each(|(_, gain)| *gain = 0.0);
        }
        Self { setup, axes, shading: study.gains.shading, view: study.gains.view, size }
    }
}

impl Query for GainQuery {
    type Answer = GainMap;
    const PREVIEWS: u32 = 2;

    fn follows(&self, older: &Self) -> bool {
        self.setup.is_like(&older.setup) && self.axes == older.axes
    }

    fn run(&self, pass: Pass, _: Option<&GainMap>, cancel: &Cancel) -> Result<GainMap> {
        let controller = self.setup.required_controller()?;
        let aim = controller.aim.as_ref().ok_or_else(|| {
            Error::new("no fixed point was found, so there is no stable region").of_kind(ErrorKind::NotFound)
        })?;
        let (plant, method) = (&aim.plant, controller.method);
        let fastest = plant.design(method, Design::Deadbeat, &[])?;
        if controller.gains.len() == 1 {
            return Ok(self.line(plant, method, fastest[0]));
        }
        let slice = Slice::new(plant, method, &controller.gains, self.axes);
        let centre = self.axes.map(|axis| fastest[axis]);
        let view = self.view.or(frame(&slice, plant, centre));
        let (grid, scale) = match self.shading {
            Shading::Radius => {
                // A slice of a larger space has a polynomial to solve in each cell.
                let is_slice = matches!(slice.shape, Shape::Slice(_));
                let of_a_cell = if is_slice { 3000 * controller.gains.len().pow(2) as u64 } else { 2000 };
                let size = if pass.budget().is_some() {
                    pass.grid(self.size, |work| work.0 / of_a_cell)
                } else {
                    self.size
                };
                (radii(&slice, Lattice::of_cells(view, size), cancel)?, Interval::new(0.0, 1.0))
            }
            Shading::Settling => {
                let system = &controller.system;
                let coarsest = |work: Work| work.steps(&system.model) / (SETTLING_STEPS + system.switch_on);
                let lattice = Lattice::of_cells(view, pass.grid(self.size, coarsest));
                (
                    self.settling(&controller, lattice, cancel)?,
                    Interval::new(0.5, (SETTLING_STEPS as f64).log10()),
                )
            }
        };
        let elsewhere = (0..fastest.len())
            .any(|i| !self.axes.contains(&i) && (fastest[i] - controller.gains[i]).abs() > 1e-9);
        Ok(GainMap {
            view,
            axes: self.axes,
            shading: self.shading,
            scale,
            boundary: slice.boundary(view),
            fastest: (!elsewhere && aim.obstacle.is_none()).then_some(centre),
            plane: Some((slice, grid)),
            curve: Vec::new(),
        })
    }
}

impl GainQuery {
    fn line(&self, plant: &Plant, method: Method, fastest: f64) -> GainMap {
        let x = self.view.x.unwrap_or(line_range(plant, method, fastest));
        let curve: Vec<Point> = (0..400)
            .map(|k| x.sample(k, 400))
            .map(|gain| [gain, plant.spectral_radius(method, &[gain])])
            .collect();
        let radii = Interval::around(curve.iter().map(|point| point[1].min(2.0)).chain([1.0]))
            .filter(|radii| radii.is_proper());
        let y = self.view.y.unwrap_or(radii.map_or(Interval::new(0.0, 2.0), |radii| radii.padded(0.12)));
        let fastest =
            Some([fastest, plant.spectral_radius(method, &[fastest])]).filter(|point| point[1] < 1.0);
        GainMap {
            view: [x, y],
            axes: [0, 0],
            shading: Shading::Radius,
            scale: y,
            plane: None,
            boundary: Vec::new(),
            curve,
            fastest,
        }
    }

    fn settling(&self, controller: &Controller, lattice: Lattice, cancel: &Cancel) -> Result<Grid<f32>> {
        let axes = lattice.axes(self.axes.map(|axis| controller.gain_parameters().0 + axis));
        let start = &self.setup.starts[0];
        let times =
            settling_times(controller, start, lattice.count(), |k| cell(&axes, k), SETTLING_STEPS, cancel)?;
        let logarithm = |step: u64| ((step - controller.system.switch_on) as f32).log10();
        Ok(Grid { lattice, cells: times.into_iter().map(|step| step.map_or(f32::NAN, logarithm)).collect() })
    }
}

fn radii(slice: &Slice, lattice: Lattice, cancel: &Cancel) -> Result<Grid<f32>> {
    let ([x, y], mut cells) = (lattice.axes([0, 1]), Vec::with_capacity(lattice.count()));
    for row in 0..y.count {
        cancel.check()?;
        let radius = |column| slice.radius([x.value(column), y.value(row)]);
        cells.extend((0..x.count).map(|column| radius(column).map_or(f32::NAN, |radius| radius as f32)));
    }
    Ok(Grid { lattice, cells })
}

/// A view that holds the region, or the part of it around `centre` if it has no end.
fn frame(slice: &Slice, plant: &Plant, centre: Point) -> [Interval; 2] {
    let reach = Some(2.5 / plant.b.norm()).filter(|reach| reach.is_finite()).unwrap_or(1.0);
    [0, 1].map(|k| {
        let bounds = match slice.shape {
            Shape::Triangle(corners) => Interval::around(corners.iter().map(|corner| corner[k])),
            Shape::Slice(Some(bounds)) => Some(bounds[k]),
            _ => Interval::around([centre[k] - reach, centre[k] + reach, 0.0]),
        };
        let padded = bounds.map(|bounds| bounds.padded(if k == 0 { 0.08 } else { 0.16 }).rounded_out());
        padded.filter(|range| range.is_proper()).unwrap_or(Interval::new(-1.0, 1.0))
    })
}

/// The range of a lone gain or of the weight.
fn line_range(plant: &Plant, method: Method, fastest: f64) -> Interval {
    let reach = 2.0 / plant.b[0].abs();
    let around =
        Some(Interval::new(fastest - reach, fastest + reach).rounded_out()).filter(|range| range.is_proper());
    if method.has_weight() { Interval::new(0.0, 1.0) } else { around.unwrap_or(Interval::new(-1.0, 1.0)) }
}

/// A range for each gain's slider that holds its stable values. None depends on its own gain, so a
/// slider keeps still while it is dragged.
pub fn gain_ranges(controller: &Controller) -> Vec<Interval> {
    let (method, gains) = (controller.method, &controller.gains);
    let designed = controller
        .aim
        .as_ref()
        .and_then(|aim| Some((&aim.plant, aim.plant.design(method, Design::Deadbeat, &[]).ok()?)));
    let gentle =
        designed.as_ref().and_then(|(plant, _)| plant.design(method, method.usual_design(), &[]).ok());
    let range = |k: usize| match &designed {
        None => controller.gain_parameters().1[k].range,
        Some((plant, fastest)) if gains.len() == 1 => line_range(plant, method, fastest[0]),
        Some((plant, fastest)) => {
            let axes = [k, usize::from(k == 0)];
            let around =
                frame(&Slice::new(plant, method, fastest, axes), plant, axes.map(|axis| fastest[axis]))[0];
            // With three gains or more, a gentle design can lie far from the slice through the fastest.
            match gentle
                .as_ref()
                .map(|gains| gains[k])
                .filter(|gain| gain.is_finite() && !around.contains(*gain))
            {
                Some(gain) => around.including(gain).padded(0.1).rounded_out(),
                None => around,
            }
        }
    };
    (0..gains.len()).map(range).collect()
}
