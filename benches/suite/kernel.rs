//! The kernel against the same arithmetic vectorised by hand for one model, on one core.

use pulp::Simd;

use super::best;
use crate::kernel::{Arithmetic, Backend, Block, Kernel, LANES, STRIDE};
use crate::model::library;

const STRIDES: u64 = 2000;

fn capacity(lane: usize) -> f64 {
    0.5 + 0.05 * lane as f64 / LANES as f64
}

pub fn against_hand_vectorised() {
    let model = library::model("rosenzweig-macarthur").unwrap();
    let values: Vec<Vec<f64>> =
        (0..LANES).map(|lane| [&[capacity(lane)], &model.default_values()[1..]].concat()).collect();
    let (start, steps) = (model.default_start(), (STRIDES * STRIDE) as f64);
    let per_step = |milliseconds: f64| 1e6 * milliseconds / (steps * LANES as f64);
    let mut by_hand = 0.0;
    let hand = per_step(best(15, || {
        by_hand = pulp::Arch::new().dispatch(ByHand(model.default_values())) / (steps * LANES as f64);
    }));
    println!("  by hand    {hand:5.2} ns a step");
    let mut generated = None;
    for backend in [Backend::Native, Backend::Avx2, Backend::Vector, Backend::Portable] {
        let kernel = Kernel::new(&model.map.graph, &model.map.next, Arithmetic::Fast, backend);
        let mut exponent = 0.0;
        let time = per_step(best(15, || {
            let mut block = Block::new(&kernel, values.iter().map(|values| (&values[..], &start[..])), 0);
            let mut stride = |_| {
                block.measure(STRIDE, None);
                block.growth(0).sum::<f64>()
            };
            exponent = (0..STRIDES).map(&mut stride).sum::<f64>() / (steps * LANES as f64);
        }));
        assert!((exponent - by_hand).abs() < 0.005, "the mean exponents differ: {exponent} and {by_hand}");
        let (name, generated) = (format!("{backend:?}"), *generated.get_or_insert(time));
        println!(
            "  {name:10} {time:5.2} ns a step, {:.2} times as long as by hand, {:.2} as the first",
            time / hand,
            time / generated
        );
    }
}

/// The Rosenzweig–MacArthur map with its tangent vector, determinant and squared step lengths. It
/// gives the growth of the vector, summed over all lanes.
struct ByHand(Vec<f64>);

impl pulp::WithSimd for ByHand {
    type Output = f64;

    #[allow(clippy::inline_always, reason = "only inlined code gets the instruction set")]
    #[inline(always)]
    fn with_simd<S: Simd>(self, s: S) -> f64 {
        let [_, r, b, c, m, half, h] = self.0[..] else { panic!("the model has seven parameters") };
        let [growth, hb, hc, survival, half, one] =
            [1.0 + h * r, h * b, h * c, 1.0 - h * m, half, 1.0].map(|x| s.splat_f64s(x));
        // Per lane: x, y, the vector, the determinant, the motion, and h r / K.
        let mut rows = [0.176, 0.5259, 0.6, 0.8, 1.0, 0.0, 0.0].map(|x| [x; LANES]);
        rows[6] = std::array::from_fn(|lane| h * r / capacity(lane));
        let mut total = 0.0;
        for _ in 0..STRIDES {
            let [xs, ys, us, vs, dets, motions, crowdings] =
                rows.each_mut().map(|row| S::as_mut_simd_f64s(row).0);
            for _ in 0..STRIDE {
                for k in 0..LANES / S::F64_LANES {
                    let (x, y, u, v) = (xs[k], ys[k], us[k], vs[k]);
                    let w = s.div_f64s(one, s.add_f64s(x, half));
                    let (g, slope) = (s.mul_f64s(x, w), s.mul_f64s(s.mul_f64s(y, w), s.mul_f64s(half, w)));
                    let rate = s.negate_mul_add_e_f64s(crowdings[k], x, growth);
                    let (loss, gain) = (s.mul_f64s(hb, g), s.mul_add_e_f64s(hc, g, survival));
                    let prey =
                        s.negate_mul_add_e_f64s(hb, slope, s.negate_mul_add_e_f64s(crowdings[k], x, rate));
                    let feed = s.mul_f64s(hc, slope);
                    xs[k] = s.negate_mul_add_e_f64s(loss, y, s.mul_f64s(x, rate));
                    ys[k] = s.mul_f64s(y, gain);
                    us[k] = s.negate_mul_add_e_f64s(loss, v, s.mul_f64s(prey, u));
                    vs[k] = s.mul_add_e_f64s(feed, u, s.mul_f64s(gain, v));
                    dets[k] = s.mul_f64s(dets[k], s.mul_add_e_f64s(prey, gain, s.mul_f64s(loss, feed)));
                    let (dx, dy) = (s.sub_f64s(xs[k], x), s.sub_f64s(ys[k], y));
                    motions[k] = s.mul_add_e_f64s(dx, dx, s.mul_add_e_f64s(dy, dy, motions[k]));
                }
            }
            // One logarithm for all lanes, which leaves this side less to do than the kernel has.
            let sizes: [f64; LANES] = std::array::from_fn(|lane| rows[2][lane].abs() + rows[3][lane].abs());
            total += sizes.iter().product::<f64>().ln();
            for (lane, size) in sizes.iter().enumerate() {
                (rows[2][lane], rows[3][lane]) = (rows[2][lane] / size, rows[3][lane] / size);
            }
            std::hint::black_box(&rows);
            rows[4] = [1.0; LANES];
        }
        total
    }
}
