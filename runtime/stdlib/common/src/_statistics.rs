//! `_statistics`: quantiles of the normal distribution, by Wichura's algorithm AS 241 (Applied Statistics 37, 1988).

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_statistics",
    doc: "The fast parts of the statistics module.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

/// Of two polynomials, whose highest coefficients come first.
struct Ratio {
    numerator: [f64; 8],
    denominator: [f64; 8],
}

const CENTRE: Ratio = Ratio {
    numerator: [
        2509.0809287301227,
        33430.57558358813,
        67265.7709270087,
        45921.95393154987,
        13731.69376550946,
        1971.5909503065513,
        133.14166789178438,
        3.3871328727963665,
    ],
    denominator: [
        5226.495278852854,
        28729.085735721943,
        39307.89580009271,
        21213.794301586597,
        5394.196021424751,
        687.1870074920579,
        42.31333070160091,
        1.0,
    ],
};
const NEAR_TAIL: Ratio = Ratio {
    numerator: [
        0.0007745450142783414,
        0.022723844989269184,
        0.2417807251774506,
        1.2704582524523684,
        3.6478483247632045,
        5.769497221460691,
        4.630337846156546,
        1.4234371107496835,
    ],
    denominator: [
        1.0507500716444169e-09,
        0.0005475938084995345,
        0.015198666563616457,
        0.14810397642748008,
        0.6897673349851,
        1.6763848301838038,
        2.053191626637759,
        1.0,
    ],
};
const FAR_TAIL: Ratio = Ratio {
    numerator: [
        2.0103343992922881e-07,
        2.7115555687434876e-05,
        0.0012426609473880784,
        0.026532189526576124,
        0.29656057182850487,
        1.7848265399172913,
        5.463784911164114,
        6.657904643501103,
    ],
    denominator: [
        2.0442631033899397e-15,
        1.421511758316446e-07,
        1.8463183175100548e-05,
        0.0007868691311456133,
        0.014875361290850615,
        0.1369298809227358,
        0.599832206555888,
        1.0,
    ],
};

impl Ratio {
    fn at(&self, x: f64, factor: f64) -> f64 {
        let evaluate = |polynomial: &[f64; 8]| polynomial.iter().fold(0.0, |sum, coefficient| sum * x + coefficient);
        evaluate(&self.numerator) * factor / evaluate(&self.denominator)
    }
}

#[builtins("_statistics")]
mod functions {
    use super::*;

    /// The value below which a normal variable falls with probability p.
    #[def("_normal_dist_inv_cdf(p, mu, sigma, /)")]
    fn quantile(probability: f64, mean: f64, deviation: f64) -> PyResult<f64> {
        if probability <= 0.0 || probability >= 1.0 {
            fail!(ValueError, "inv_cdf undefined for these parameters");
        }
        let offset = probability - 0.5;
        let standard = if offset.abs() <= 0.425 {
            CENTRE.at(0.180625 - offset * offset, offset)
        } else {
            match (-probability.min(1.0 - probability).ln()).sqrt() {
                depth @ ..=5.0 => NEAR_TAIL.at(depth - 1.6, offset.signum()),
                depth => FAR_TAIL.at(depth - 5.0, offset.signum()),
            }
        };
        Ok(mean + standard * deviation)
    }
}
