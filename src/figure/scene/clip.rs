//! Lines cut to a rectangle.

use crate::figure::Rect;
use crate::figure::plot::Point;

/// The pieces of a line that lie in `bounds` (Liang and Barsky's method), without points too close to see.
pub fn clip_line(points: impl Iterator<Item = Point>, bounds: Rect) -> Vec<Vec<Point>> {
    let (mut pieces, mut joined, mut last): (Vec<Vec<Point>>, _, _) = (Vec::new(), false, [f64::NAN; 2]);
    for point in points {
        // An infinite coordinate, as of a superstable exponent, draws a line off the plot.
        let to = point.map(|x| if x.is_infinite() { 1e9_f64.copysign(x) } else { x });
        let from = std::mem::replace(&mut last, to);
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (k, (low, high)) in
            [(bounds.left, bounds.right), (bounds.top, bounds.bottom)].into_iter().enumerate()
        {
            let (a, b) = ((low - from[k]) / (to[k] - from[k]), (high - from[k]) / (to[k] - from[k]));
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        let [start, end] = [enter, leave].map(|t| [0, 1].map(|k| from[k] + t * (to[k] - from[k])));
        let visible =
            enter <= leave && [start, end].iter().all(|&point| bounds.expanded(1.0).contains(point));
        match pieces.last_mut() {
            Some(piece) if visible && joined => {
                let close = |other: &Point| (other[0] - end[0]).abs() + (other[1] - end[1]).abs() < 0.3;
                piece.extend((!piece.last().is_some_and(close)).then_some(end));
            }
            _ if visible => pieces.push(vec![start, end]),
            _ => {}
        }
        joined = visible && leave == 1.0;
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_cut_at_the_edge_and_at_gaps() {
        let points = [
            [-10.0, 5.0],
            [5.0, 5.0],
            [5.0, f64::INFINITY],
            [f64::NAN, 0.0],
            [1.0, 1.0],
            [2.0, 2.0],
            [50.0, 2.0],
            [60.0, 2.0],
        ];
        let pieces = clip_line(points.into_iter(), Rect::sized([0.0; 2], [10.0; 2]));
        assert_eq!(pieces, [[[0.0, 5.0], [5.0, 5.0], [5.0, 10.0]], [[1.0, 1.0], [2.0, 2.0], [10.0, 2.0]]]);
    }
}
