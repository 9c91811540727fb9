//! Tick marks whose labels stay short at any zoom.
//!
//! Digits that all the ticks share move into the axis label, as in "K − 0.4052631 (×10⁻⁹)".

use crate::number::{Interval, pretty, round_step, superscript};

/// The most characters in a label.
const LONGEST: i32 = 6;

#[derive(Debug, Default, PartialEq)]
pub struct Ticks {
    pub marks: Vec<(f64, String)>,
    /// What the axis label needs at its end for the marks to be read rightly.
    pub suffix: String,
}

/// About `count` ticks in `range`, no closer than `least`.
pub fn linear(range: Interval, count: f64, least: f64) -> Ticks {
    let size = range.low.abs().max(range.high.abs());
    let step = round_step((range.width() / count.max(2.5)).max(least).max(size * 1e-15));
    if !range.is_proper() || !step.is_normal() {
        return Ticks::default();
    }
    let order = |x: f64| (x.log10() + 1e-9).floor() as i32;
    let (last, mut first) = (order(step), order(size));
    let (mut offset, mut suffix) = (0.0, String::new());
    if first - last + 2 > LONGEST {
        let unit = 10f64.powi(order(range.width()) + 1);
        offset = (range.low / unit).round() * unit;
        suffix = format!(" {} {}", if offset < 0.0 { '+' } else { '−' }, pretty(offset.abs(), 15));
        first = order(range.width()) + 1;
    }
    let length = i32::from(range.low < 0.0) + first.max(0) + 1 + if last < 0 { 1 - last } else { 0 };
    let power = if length > LONGEST { first.div_euclid(3) * 3 } else { 0 };
    if power != 0 {
        suffix = format!("{suffix} (×10{})", superscript(power));
    }
    let decimals = (power - last).max(0) as usize;
    let mark = |multiple: i64| {
        let value = multiple as f64 * step;
        let shown = ((value - offset) / step).round() * step / 10f64.powi(power) + 0.0;
        (value, format!("{shown:.decimals$}").replace('-', "−"))
    };
    let multiples = (range.low / step - 1e-6).ceil() as i64..=(range.high / step + 1e-6).floor() as i64;
    Ticks { marks: multiples.take(100).map(mark).collect(), suffix }
}

/// Ticks at powers of ten, for an axis that holds common logarithms.
pub fn logarithmic(range: Interval, count: f64) -> Ticks {
    let power = |(value, _): (f64, String)| match value.round() as i32 {
        power @ 0..=3 => (value, 10_u32.pow(power as u32).to_string()),
        power => (value, format!("10{}", superscript(power))),
    };
    Ticks { marks: linear(range, count, 1.0).marks.into_iter().map(power).collect(), suffix: String::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(low: f64, high: f64) -> (String, String) {
        let ticks = linear(Interval::new(low, high), 5.0, 0.0);
        (ticks.marks.iter().map(|(_, text)| &**text).collect::<Vec<_>>().join(" "), ticks.suffix)
    }

    #[test]
    fn labels_stay_short_and_say_what_was_taken_out() {
        assert_eq!(labels(-0.2, 0.3), ("−0.2 −0.1 0.0 0.1 0.2 0.3".into(), String::new()));
        assert_eq!(labels(0.0, 4e7), ("0 10 20 30 40".into(), " (×10⁶)".into()));
        assert_eq!(labels(0.405_263_102, 0.405_263_106), ("2 3 4 5 6".into(), " − 0.4052631 (×10⁻⁹)".into()));
    }

    #[test]
    fn no_range_is_too_wide_or_too_narrow() {
        for (low, high) in [(-1e300, 1e300), (1.0, 1.0 + 4e-16), (0.0, 5e-324), (1.0, 1.0), (f64::NAN, 1.0)] {
            let ticks = linear(Interval::new(low, high), 6.0, 0.0);
            assert!(ticks.marks.iter().all(|(_, text)| text.chars().count() < 9), "{ticks:?}");
        }
    }
}
