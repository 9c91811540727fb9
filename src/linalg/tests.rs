//! Eigenvalues of matrices and products that are built to have known ones.

use nalgebra::{Complex, DMatrix};

use super::{Accuracy, Spectrum, eigenvalues, invert, least_squares, multiply, solve};

#[track_caller]
fn assert_eigenvalues(matrix: &DMatrix<f64>, expected: &[Complex<f64>], tolerance: f64) {
    let mut found = eigenvalues(matrix);
    assert!(found.is_sorted_by(|a, b| a.norm() >= b.norm() * (1.0 - 1e-12)), "{found:?}");
    for value in expected {
        let partner = found.iter().position(|z| (z - value).norm() <= tolerance);
        found.remove(partner.unwrap_or_else(|| panic!("{value} is not among {found:?}")));
    }
}

fn orthogonal(n: usize, rng: &mut fastrand::Rng) -> DMatrix<f64> {
    DMatrix::from_fn(n, n, |_, _| rng.f64() - 0.5).qr().q()
}

#[test]
fn zero_nilpotent_and_permutation_matrices_have_their_eigenvalues() {
    for n in 1..=17 {
        let zeros = vec![Complex::from(0.0); n];
        assert_eigenvalues(&DMatrix::zeros(n, n), &zeros, 0.0);
        assert_eigenvalues(&DMatrix::from_fn(n, n, |i, j| f64::from(i > j)), &zeros, 0.0);
        let root = |k| Complex::from_polar(1.0, std::f64::consts::TAU * k as f64 / n as f64);
        let shift = DMatrix::from_fn(n, n, |i, j| f64::from(i == (j + 1) % n));
        assert_eigenvalues(&shift, &(0..n).map(root).collect::<Vec<_>>(), 1e-13);
    }
    let dense = DMatrix::from_row_slice(3, 3, &[5.0, -3.0, 2.0, 15.0, -9.0, 6.0, 10.0, -6.0, 4.0]);
    assert_eigenvalues(&dense, &[0.0.into(); 3], 1e-6);
    assert!(eigenvalues(&DMatrix::from_element(3, 3, f64::INFINITY)).iter().all(|z| z.is_nan()));
}

#[test]
fn badly_scaled_matrices_keep_their_eigenvalues() {
    let mut rng = fastrand::Rng::with_seed(2);
    for n in (2..=17).cycle().take(200) {
        let mut blocks = DMatrix::from_fn(n, n, |i, j| f64::from(i == j) * (4.0 * rng.f64() - 2.0));
        let mut expected: Vec<Complex<f64>> = blocks.diagonal().iter().map(Complex::from).collect();
        for k in (1..n).step_by(3) {
            let z = Complex::new(expected[k].re, rng.f64());
            (blocks[(k - 1, k - 1)], blocks[(k, k - 1)], blocks[(k - 1, k)]) = (z.re, z.im, -z.im);
            (expected[k - 1], expected[k]) = (z, z.conj());
        }
        let q = orthogonal(n, &mut rng);
        let dense = &q * blocks * q.transpose();
        let units: Vec<f64> = (0..n).map(|_| 10f64.powi(rng.i32(-9..9))).collect();
        assert_eigenvalues(
            &DMatrix::from_fn(n, n, |i, j| dense[(i, j)] * units[i] / units[j]),
            &expected,
            1e-11,
        );
    }
}

#[test]
fn long_products_keep_every_exponent() {
    let mut rng = fastrand::Rng::with_seed(3);
    let rates = [0.5, -0.01, -0.011, -3.0, -14.0];
    for (n, period) in [(1, 1024), (2, 1024), (3, 2), (3, 1024), (5, 3), (5, 40), (5, 1024)] {
        let rates: Vec<f64> = if n == 2 { vec![0.5, -14.0] } else { rates[5 - n..].to_vec() };
        let frames: Vec<_> = (0..period).map(|_| orthogonal(n, &mut rng)).collect();
        let stretch = DMatrix::from_fn(n, n, |i, j| f64::from(i == j) * rates[i].exp());
        let factor = |k: usize| &frames[(k + 1) % period] * &stretch * frames[k].transpose();
        let factors: Vec<f64> = (0..period).flat_map(|k| factor(k).as_slice().to_vec()).collect();
        for (logarithm, &rate) in Spectrum::of(n, &factors).logarithms.iter().zip(&rates) {
            let got = logarithm / period as f64;
            assert!((got - rate).abs() <= 1e-9 * rate.abs().max(1.0), "{got}, not {rate}");
        }
    }
}

#[test]
fn large_products_keep_the_accuracy_that_is_asked_for() {
    let mut rng = fastrand::Rng::with_seed(5);
    // The first are multiplied out, and the later ones are too far apart for that.
    for (period, highest, spacing) in [(2, 0.3, 0.05), (2, 0.5, 0.6), (4, 2.5, 0.3), (16, 0.2, 0.06)] {
        let n = 12;
        let rates: Vec<f64> = (0..n).map(|k| highest - spacing * k as f64).collect();
        let frames: Vec<_> = (0..period).map(|_| orthogonal(n, &mut rng)).collect();
        let stretch = DMatrix::from_fn(n, n, |i, j| f64::from(i == j) * rates[i].exp());
        let factor = |k: usize| &frames[(k + 1) % period] * &stretch * frames[k].transpose();
        let factors: Vec<f64> = (0..period).flat_map(|k| factor(k).as_slice().to_vec()).collect();
        for (accuracy, floor) in [(Accuracy::Relative, 0.0), (Accuracy::Absolute, 1.0)] {
            let multipliers = Spectrum::within(accuracy, n, &factors).multipliers;
            assert_eq!(multipliers.len(), n);
            for (got, rate) in multipliers.iter().zip(&rates) {
                let expected = (rate * period as f64).exp();
                assert!((got - expected).norm() < 1e-8 * expected.max(floor), "{got}, not {expected}");
            }
        }
    }
}

#[test]
fn products_and_solutions_of_every_size_agree_with_nalgebra() {
    let mut rng = fastrand::Rng::with_seed(6);
    for n in 1..=19 {
        let sparse = DMatrix::from_fn(n, n, |_, _| if rng.bool() { 0.0 } else { rng.f64() - 0.5 });
        // The large entries lie off the diagonal, so rows must be exchanged.
        let mut a = sparse + DMatrix::from_fn(n, n, |i, j| f64::from(i == (j + 1) % n) * n as f64);
        let x = DMatrix::from_fn(n, 3, |_, _| rng.f64() + 0.5);
        let mut b = DMatrix::<f64>::zeros(n, 3);
        multiply(n, a.as_slice(), x.as_slice(), b.as_mut_slice());
        assert!((&b - &a * &x).norm() < 1e-12, "{n}");
        assert!(solve(a.as_mut_slice(), &mut b.as_mut_slice()[..n]));
        assert!((b.column(0) - x.column(0)).norm() < 1e-12, "{n}");
    }
}

#[test]
fn inverses_and_determinants_of_every_size_agree_with_nalgebra() {
    let mut rng = fastrand::Rng::with_seed(7);
    for n in 1..=17 {
        let sparse = DMatrix::from_fn(n, n, |_, _| if rng.bool() { 0.0 } else { rng.f64() - 0.5 });
        let mut a = sparse + DMatrix::from_fn(n, n, |i, j| f64::from(i == (j + 1) % n) * n as f64);
        let mut inverse = a.clone();
        let determinant = invert(n, inverse.as_mut_slice()).unwrap();
        assert!((determinant / a.determinant() - 1.0).abs() < 1e-12, "{n}");
        assert!((&a * inverse - DMatrix::identity(n, n)).norm() < 1e-12, "{n}");
        a.column_mut(n / 2).fill(0.0);
        assert_eq!(invert(n, a.as_mut_slice()), None);
    }
}

#[test]
fn least_squares_leaves_the_part_across_the_columns() {
    let mut rng = fastrand::Rng::with_seed(8);
    for (count, n) in [(2, 1), (3, 2), (7, 3), (50, 18)] {
        let (frame, mixing) = (orthogonal(count, &mut rng), orthogonal(n, &mut rng));
        let (a, x) = (frame.columns(0, n) * mixing, DMatrix::from_fn(n, 1, |_, _| rng.f64()));
        let side = &a * &x + frame.column(n) * 0.25;
        let mut rows = DMatrix::from_fn(n + 1, count, |j, i| if j < n { a[(i, j)] } else { side[i] });
        let (solution, misfit) = least_squares(n, rows.as_mut_slice());
        assert!((DMatrix::from_vec(n, 1, solution) - x).norm() < 1e-12 && (misfit - 0.25).abs() < 1e-12);
    }
}
