//! The complex functions, by the formulas of Kahan's "Branch Cuts for Complex Elementary Functions" (1987), whose last
//! digits Python programs expect. The C library takes the arguments that are extreme or not finite.

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
use super::distant;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
use crate::os::math as distant;
use crate::os::math::{self, Point};

/// No square of a part overflows or underflows.
fn is_moderate(z: Point) -> bool {
    [z.x, z.y].into_iter().all(|part| part == 0.0 || (1e-150..1e150).contains(&part.abs()))
}

/// Whether the formulas of the inverse functions serve. Only glibc does better with a tiny part.
fn is_near(z: Point) -> bool {
    if cfg!(all(target_os = "linux", target_env = "gnu")) {
        is_moderate(z)
    } else {
        z.x.abs() < 1e150 && z.y.abs() < 1e150
    }
}

/// The exponential neither overflows nor underflows.
fn has_moderate_exponential(z: Point) -> bool {
    z.x.abs() < 700.0 && z.y.is_finite()
}

/// Multiplies by `i`.
pub fn turn(z: Point) -> Point {
    Point { x: -z.y, y: z.x }
}

/// `-i * function(i * z)`, which makes a circular function of a hyperbolic one.
pub fn turned(function: fn(Point) -> Point, z: Point) -> Point {
    let Point { x, y } = function(turn(z));
    Point { x: y, y: -x }
}

pub fn sqrt(z @ Point { x, y }: Point) -> Point {
    if !is_moderate(z) || x == 0.0 && y == 0.0 {
        return math::csqrt(z);
    }
    let larger = ((x.abs() + x.hypot(y)) / 2.0).sqrt();
    let smaller = y.abs() / (2.0 * larger);
    if x >= 0.0 { Point { x: larger, y: smaller.copysign(y) } } else { Point { x: smaller, y: larger.copysign(y) } }
}

pub fn exp(z @ Point { x, y }: Point) -> Point {
    if !has_moderate_exponential(z) {
        return math::cexp(z);
    }
    Point { x: x.exp() * y.cos(), y: x.exp() * y.sin() }
}

pub fn log(z @ Point { x, y }: Point) -> Point {
    if !is_moderate(z) {
        return math::clog(z);
    }
    let (larger, smaller) = (x.abs().max(y.abs()), x.abs().min(y.abs()));
    let real = match x.hypot(y) {
        0.71..=1.73 => ((larger - 1.0) * (larger + 1.0) + smaller * smaller).ln_1p() / 2.0,
        modulus => modulus.ln(),
    };
    Point { x: real, y: y.atan2(x) }
}

pub fn cosh(z @ Point { x, y }: Point) -> Point {
    if !has_moderate_exponential(z) {
        return math::ccosh(z);
    }
    Point { x: y.cos() * x.cosh(), y: y.sin() * x.sinh() }
}

pub fn sinh(z @ Point { x, y }: Point) -> Point {
    if !has_moderate_exponential(z) {
        return math::csinh(z);
    }
    Point { x: y.cos() * x.sinh(), y: y.sin() * x.cosh() }
}

pub fn tanh(z @ Point { x, y }: Point) -> Point {
    if !has_moderate_exponential(z) {
        // MinGW's gives NaN here.
        if cfg!(windows) && x.abs() >= 700.0 && y.is_finite() {
            return Point { x: 1.0_f64.copysign(x), y: 0.0_f64.copysign(y.sin() * y.cos()) };
        }
        return math::ctanh(z);
    }
    let (hyperbolic, circular, secant) = (x.tanh(), y.tan(), 1.0 / x.cosh());
    let divisor = 1.0 + (hyperbolic * circular).powi(2);
    Point { x: hyperbolic * (1.0 + circular * circular) / divisor, y: circular / divisor * secant * secant }
}

pub fn acos(z @ Point { x, y }: Point) -> Point {
    if !is_near(z) {
        return distant::cacos(z);
    }
    let (below, above) = (sqrt(Point { x: 1.0 - x, y: -y }), sqrt(Point { x: 1.0 + x, y }));
    Point { x: 2.0 * below.x.atan2(above.x), y: math::asinh(above.x * below.y - above.y * below.x) }
}

pub fn acosh(z @ Point { x, y }: Point) -> Point {
    if !is_near(z) {
        return distant::cacosh(z);
    }
    let (below, above) = (sqrt(Point { x: x - 1.0, y }), sqrt(Point { x: x + 1.0, y }));
    Point { x: math::asinh(below.x * above.x + below.y * above.y), y: 2.0 * below.y.atan2(above.x) }
}

pub fn asinh(z @ Point { x, y }: Point) -> Point {
    if !is_near(z) {
        return distant::casinh(z);
    }
    let (above, below) = (sqrt(Point { x: 1.0 + y, y: -x }), sqrt(Point { x: 1.0 - y, y: x }));
    Point { x: math::asinh(above.x * below.y - below.x * above.y), y: y.atan2(above.x * below.x - above.y * below.y) }
}

pub fn atanh(z @ Point { x, y }: Point) -> Point {
    if !is_near(z) {
        return distant::catanh(z);
    }
    let (size, gap) = (x.abs(), 1.0 - x.abs());
    let real = match gap == 0.0 && y.abs() < 1e-150 {
        // The square would underflow.
        true => (std::f64::consts::LN_2 - y.abs().ln()) / 2.0,
        false => (4.0 * size / (gap * gap + y * y)).ln_1p() / 4.0,
    };
    Point { x: real.copysign(x), y: (2.0 * y).atan2(gap * (1.0 + size) - y * y) / 2.0 }
}
