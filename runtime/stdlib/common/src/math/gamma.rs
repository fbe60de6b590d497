//! The gamma function away from its poles. CPython uses Lanczos's approximation of 13 terms rather than the C library,
//! and the last digits of the two differ.

use std::f64::consts::PI;

/// The parameter of the approximation.
const G: f64 = 6.024_680_040_776_73;

/// The coefficients of the numerator and of the denominator, from the constant term up.
const TERMS: [(f64, f64); 13] = [
    (23_531_376_880.410_76, 0.0),
    (42_919_803_642.649_1, 39_916_800.0),
    (35_711_959_237.355_67, 120_543_840.0),
    (17_921_034_426.037_21, 150_917_976.0),
    (6_039_542_586.352_028, 105_258_076.0),
    (1_439_720_407.311_721_6, 45_995_730.0),
    (248_874_557.862_054_17, 13_339_535.0),
    (31_426_415.585_400_194, 2_637_558.0),
    (2_876_370.628_935_372_5, 357_423.0),
    (186_056.265_395_223_48, 32_670.0),
    (8_071.672_002_365_816, 1_925.0),
    (210.824_277_751_579_36, 66.0),
    (2.506_628_274_631_000_2, 1.0),
];

/// Below this, gamma is the reciprocal to the last digit.
const TINY: f64 = 1e-20;

/// For a large `x`, the polynomials are taken in its reciprocal so that they cannot overflow.
fn series(x: f64) -> f64 {
    let (top, bottom) = if x < 5.0 {
        TERMS.iter().rfold((0.0, 0.0), |sum, term| (sum.0 * x + term.0, sum.1 * x + term.1))
    } else {
        TERMS.iter().fold((0.0, 0.0), |sum, term| (sum.0 / x + term.0, sum.1 / x + term.1))
    };
    top / bottom
}

/// `sin(pi * x)` for a positive `x`, which is reduced exactly before it meets the inexact pi.
fn sin_pi(x: f64) -> f64 {
    let turn = x % 2.0;
    let quarters = (2.0 * turn).round();
    let angle = PI * (turn - quarters / 2.0);
    let magnitude = if quarters % 2.0 == 0.0 { angle.sin() } else { angle.cos() };
    if quarters % 4.0 < 2.0 { magnitude } else { -magnitude }
}

pub(super) fn gamma(x: f64) -> f64 {
    let size = x.abs();
    match x {
        1.0..=23.0 if x.fract() == 0.0 => return (2..x as u32).map(f64::from).product(),
        200.0.. => return f64::INFINITY,
        ..-200.0 => return 0.0_f64.copysign(-sin_pi(size)),
        _ if size < TINY || x.is_nan() => return 1.0 / x,
        _ => {}
    }
    let base = size + (G - 0.5);
    // What rounding has added to the base, and the relative error that this makes in the result.
    let excess = base - size.max(G - 0.5) - size.min(G - 0.5);
    let error = excess * G / base;
    // A power that might overflow is applied as two square roots.
    let roots = if size < 140.0 { 1 } else { 2 };
    let powers = std::iter::repeat_n(base.powf((size - 0.5) / roots as f64), roots);
    if x > 0.0 {
        let factor = series(size) / base.exp();
        powers.fold(factor + error * factor, |result, power| result * power)
    } else {
        let factor = -PI / sin_pi(size) / size * base.exp() / series(size);
        powers.fold(factor - error * factor, |result, power| result / power)
    }
}

pub(super) fn log_gamma(x: f64) -> f64 {
    let size = x.abs();
    if !x.is_finite() {
        return size;
    } else if x == 1.0 || x == 2.0 {
        return 0.0;
    } else if size < TINY {
        return -size.ln();
    }
    let positive = series(size).ln() - G + (size - 0.5) * ((size + G - 0.5).ln() - 1.0);
    if x > 0.0 { positive } else { PI.ln() - sin_pi(size).abs().ln() - size.ln() - positive }
}
