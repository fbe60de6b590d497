//! Has the linker take the functions of mathematics from the Universal C Runtime, as CPython does.
//!
//! MinGW's own use the x87: their `pow` is often a unit off, and the sine of a large number has no right digit.

use std::hint::black_box;

macro_rules! imported {
    ($($name:ident($($parameter:ident),*))*) => {
        #[link(name = "api-ms-win-crt-math-l1-1-0", kind = "raw-dylib")]
        #[expect(dead_code, reason = "the methods of `f64` call them by these names")]
        unsafe extern "C" {
            $(fn $name($($parameter: f64),*) -> f64;)*
        }
    };
}

imported! {
    acos(x) acosh(x) asin(x) asinh(x) atan(x) atan2(y, x) atanh(x) cbrt(x) cos(x) cosh(x) erf(x) erfc(x) exp(x) exp2(x)
    expm1(x) fma(x, y, z) hypot(x, y) log(x) log10(x) log1p(x) log2(x) pow(x, y) sin(x) sinh(x) tan(x) tanh(x)
}

/// The optimiser joins a sine and a cosine into a call of this, which only MinGW has.
// SAFETY: it takes the place of the library's function, and has its prototype.
#[unsafe(no_mangle)]
extern "C" fn sincos(angle: f64, sine: *mut f64, cosine: *mut f64) {
    // SAFETY: the caller gives two places to write to.
    unsafe {
        sine.write(angle.sin());
        cosine.write(black_box(angle).cos());
    }
}
