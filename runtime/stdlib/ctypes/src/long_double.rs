//! C's `long double`: x87's 80 bits on x86-64, and IEEE's 128 elsewhere. Both have a sign and 15 bits of exponent.

/// It is a plain `double` to the compilers of Windows, and on Apple's own processors.
pub const SIZE: usize = if cfg!(any(windows, all(target_os = "macos", target_arch = "aarch64"))) { 8 } else { 16 };

const IS_X87: bool = cfg!(target_arch = "x86_64");
/// The bits below the exponent.
const SIGNIFICAND_BITS: u32 = if IS_X87 { 64 } else { 112 };
/// The position of the leading one, which only x87 stores.
const LEADING: u32 = if IS_X87 { 63 } else { 112 };
const SIGNIFICAND: u128 = (1 << SIGNIFICAND_BITS) - 1;
const BIAS: i32 = 16383;
const NOT_FINITE: i32 = 0x7FFF;

pub fn from_f64(float: f64) -> u128 {
    let (exponent, fraction) = ((float.to_bits() >> 52 & 0x7FF) as i32, u128::from(float.to_bits() & ((1 << 52) - 1)));
    let normal = (fraction | 1 << 52) << (LEADING - 52);
    let (exponent, significand) = match (exponent, fraction.checked_ilog2()) {
        (0, None) => (0, 0),
        (0, Some(top)) => (top as i32 - 1074 + BIAS, fraction << (LEADING - top)),
        (0x7FF, _) => (NOT_FINITE, normal),
        _ => (exponent - 1023 + BIAS, normal),
    };
    (u128::from(float.is_sign_negative()) << 15 | exponent as u128) << SIGNIFICAND_BITS | significand & SIGNIFICAND
}

pub fn to_f64(bits: u128) -> f64 {
    let (head, fraction) = ((bits >> SIGNIFICAND_BITS) as u16, bits & ((1 << LEADING) - 1));
    let magnitude = match i32::from(head) & NOT_FINITE {
        0 => 0.0,
        NOT_FINITE if fraction == 0 => f64::INFINITY,
        NOT_FINITE => f64::NAN,
        exponent => {
            // Each half of the scale is a power of two that a float can hold.
            let scale = (exponent - BIAS - LEADING as i32).clamp(-2000, 2000);
            (fraction | 1 << LEADING) as f64 * 2f64.powi(scale / 2) * 2f64.powi(scale - scale / 2)
        }
    };
    if head >> 15 == 1 { -magnitude } else { magnitude }
}
