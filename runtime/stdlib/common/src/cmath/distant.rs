//! The inverse functions for an argument that is huge or not finite, where C libraries other than glibc overflow.
//! They have the names of C's.

use std::f64::consts::{FRAC_PI_2, LN_2};

use crate::os::math::Point;

/// `log(2 * abs(z))`, which all but `atanh` tend to.
fn growth(Point { x, y }: Point) -> f64 {
    (x / 2.0).hypot(y / 2.0).ln() + 2.0 * LN_2
}

pub fn cacos(z @ Point { x, y }: Point) -> Point {
    let angle = if x == 0.0 { FRAC_PI_2 } else { y.abs().atan2(x) };
    Point { x: angle, y: if y.is_nan() { growth(z) } else { -growth(z).copysign(y) } }
}

pub fn cacosh(z @ Point { x, y }: Point) -> Point {
    Point { x: growth(z), y: if x == 0.0 && y.is_nan() { FRAC_PI_2 } else { y.atan2(x) } }
}

pub fn casinh(z @ Point { x, y }: Point) -> Point {
    Point { x: growth(z).copysign(x), y: if y == 0.0 { y } else { y.atan2(x.abs()) } }
}

pub fn catanh(Point { x, y }: Point) -> Point {
    let half = (x / 2.0).hypot(y / 2.0);
    let real = if half.is_infinite() || x == 0.0 { 0.0_f64.copysign(x) } else { x / 4.0 / half / half };
    Point { x: real, y: if half.is_nan() || y.is_nan() { f64::NAN } else { FRAC_PI_2.copysign(y) } }
}
