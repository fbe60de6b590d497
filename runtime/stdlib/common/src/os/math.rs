//! The functions of the C library that Rust lacks, or computes less precisely.

// SAFETY: these are the signatures of the C standard, and each function is defined for every argument.
unsafe extern "C" {
    pub safe fn acosh(x: f64) -> f64;
    pub safe fn asinh(x: f64) -> f64;
    pub safe fn atanh(x: f64) -> f64;
    pub safe fn erf(x: f64) -> f64;
    pub safe fn erfc(x: f64) -> f64;
    pub safe fn remainder(x: f64, y: f64) -> f64;
}

/// Passed and returned as C's `double complex` is, on the 64-bit platforms.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

// SAFETY: as above.
unsafe extern "C" {
    pub safe fn ccosh(z: Point) -> Point;
    pub safe fn cexp(z: Point) -> Point;
    pub safe fn clog(z: Point) -> Point;
    pub safe fn csinh(z: Point) -> Point;
    pub safe fn csqrt(z: Point) -> Point;
    pub safe fn ctanh(z: Point) -> Point;
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
// SAFETY: as above.
unsafe extern "C" {
    pub safe fn cacos(z: Point) -> Point;
    pub safe fn cacosh(z: Point) -> Point;
    pub safe fn casinh(z: Point) -> Point;
    pub safe fn catanh(z: Point) -> Point;
}
