//! Finding room for labels inside a plot.

use std::f64::consts::FRAC_PI_4;

use super::Rect;
use super::plot::Point;

/// The places already taken in a plot.
pub struct Room {
    area: Rect,
    taken: Vec<Rect>,
}

impl Room {
    /// `markers` are the points that labels belong to, which none may cover.
    pub fn new(area: Rect, markers: impl IntoIterator<Item = Point>) -> Self {
        Self { area, taken: markers.into_iter().map(|at| Rect::sized(at, [0.0; 2]).expanded(4.0)).collect() }
    }

    /// A free box of `size` near `at`, as near the direction `towards` as can be, and whether it
    /// had to move so far that it needs a leader line.
    pub fn claim(&mut self, at: Point, size: Point, towards: Point) -> Option<(Rect, bool)> {
        let preferred = towards[1].atan2(towards[0]);
        let turns = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0];
        let mut candidates =
            [7.0, 24.0].into_iter().flat_map(|gap| turns.map(|turn| (gap, turn))).map(|(gap, turn)| {
                let (sin, cos) = (preferred + turn * FRAC_PI_4).sin_cos();
                let corner = |k: usize, way: f64| {
                    at[k] + gap * way + size[k] * ((3.0 * way).clamp(-1.0, 1.0) - 1.0) / 2.0
                };
                (Rect::sized([corner(0, cos), corner(1, sin)], size), gap > 10.0)
            });
        let inside = self.area.expanded(-2.0);
        let free = |place: &Rect| {
            place.corners().iter().all(|&corner| inside.contains(corner))
                && !self.taken.iter().any(|other| other.overlaps(place))
        };
        let found = candidates.find(|(place, _)| free(place))?;
        self.taken.push(found.0.expanded(2.0));
        Some(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_stay_apart_and_inside() {
        let area = Rect::sized([0.0; 2], [300.0, 120.0]);
        let points: Vec<Point> = (0..20).map(|k| [200.0 + 5.0 * f64::from(k), 10.0]).collect();
        let mut room = Room::new(area, points.clone());
        let boxes: Vec<Rect> =
            points.iter().filter_map(|&at| Some(room.claim(at, [50.0, 14.0], [1.0, -1.0])?.0)).collect();
        assert!(boxes.len() >= 3);
        for (k, place) in boxes.iter().enumerate() {
            assert!(place.corners().iter().all(|&corner| area.contains(corner)));
            assert!(!boxes[..k].iter().any(|other| other.overlaps(place)));
        }
    }
}
