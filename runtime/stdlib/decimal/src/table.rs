//! The named operations that differ only in what they compute. Most are methods of both `Decimal` and `Context`.

use ophid_runtime::prelude::*;

use crate::arithmetic::{Kind, Number};
use crate::context::Context;
use crate::convert::Operand;
use crate::current::Chosen;
use crate::decimal::Decimal;
use crate::text;

/// A row has a name, the signature in `Decimal`, and that in `Context`. A row without an expression calls the
/// calculator's method of that name.
macro_rules! operations {
    (
        rounding { $($(#[$doc:meta])* $name:ident($($operand:ident),*) $own:tt $lent:tt;)* }
        alone($alone:ident) { $($(#[$a_doc:meta])* $a_name:ident $a_own:tt $a_lent:tt $a_result:expr;)* }
        paired($first:ident, $second:ident) {
            $($(#[$p_doc:meta])* $p_name:ident $p_own:tt $p_lent:tt $p_result:expr;)*
        }
        judged($judged:ident, $judge:ident) {
            $($(#[$j_doc:meta])* $j_name:ident $j_own:tt $j_lent:tt $j_result:expr;)*
        }
        only_of_context { $($(#[$c_doc:meta])* $c_name:ident($($c_operand:ident),*) $($c_lent:literal)+;)* }
    ) => {
        #[builtins("decimal.Decimal")]
        pub mod of_decimal {
            use super::*;

            $($(#[$doc])* #[def($own)]
            fn $name(this: &Obj<Decimal>, $($operand: Operand,)* context: Chosen) -> PyResult {
                context.0.compute(|calculator| calculator.$name(&this.0, $(&$operand),*))
            })*

            $($(#[$a_doc])* #[def($a_own)]
            fn $a_name(this: &Obj<Decimal>) -> Value {
                let $alone = &this.0;
                Value::from($a_result)
            })*

            $($(#[$p_doc])* #[def($p_own)]
            fn $p_name(this: &Obj<Decimal>, other: Operand, _context: Chosen) -> PyResult {
                let ($first, $second) = (&this.0, &*other);
                Ok($p_result.into())
            })*

            $($(#[$j_doc])* #[def($j_own)]
            fn $j_name(this: &Obj<Decimal>, context: Chosen) -> Value {
                let ($judged, $judge) = (&this.0, context.0);
                $j_result.into()
            })*
        }

        #[builtins("decimal.Context")]
        pub mod of_context {
            use super::*;

            $($(#[$doc])* #[def($lent)]
            fn $name(this: &Obj<Context>, number: Operand, $($operand: Operand),*) -> PyResult {
                this.compute(|calculator| calculator.$name(&number, $(&$operand),*))
            })*

            $($(#[$a_doc])* #[def($a_lent)]
            fn $a_name(_this: &Obj<Context>, number: Operand) -> Value {
                let $alone = &*number;
                Value::from($a_result)
            })*

            $($(#[$p_doc])* #[def($p_lent)]
            fn $p_name(_this: &Obj<Context>, number: Operand, other: Operand) -> PyResult {
                let ($first, $second) = (&*number, &*other);
                Ok($p_result.into())
            })*

            $($(#[$j_doc])* #[def($j_lent)]
            fn $j_name(this: &Obj<Context>, number: Operand) -> Value {
                let ($judged, $judge) = (&*number, this);
                $j_result.into()
            })*

            $($(#[$c_doc])* $(#[def($c_lent)])+
            fn $c_name(this: &Obj<Context>, $($c_operand: Operand),*) -> PyResult {
                this.run(|calculator| calculator.$c_name($(&$c_operand),*)).map(Value::from)
            })*
        }
    };
}

operations! {
    rounding {
        /// e to the power of the number.
        exp() "exp(self, context=None)" "exp(self, x, /)";
        /// The natural logarithm.
        ln() "ln(self, context=None)" "ln(self, x, /)";
        /// The logarithm to base ten.
        log10() "log10(self, context=None)" "log10(self, x, /)";
        /// The exponent of the first digit.
        logb() "logb(self, context=None)" "logb(self, x, /)";
        /// Swaps the zeros and ones, over the whole precision.
        logical_invert() "logical_invert(self, context=None)" "logical_invert(self, x, /)";
        /// The greatest lesser number that the context holds.
        next_minus() "next_minus(self, context=None)" "next_minus(self, x, /)";
        /// The least greater number that the context holds.
        next_plus() "next_plus(self, context=None)" "next_plus(self, x, /)";
        /// The number rounded, and without zeros at its end.
        normalize() "normalize(self, context=None)" "normalize(self, x, /)";
        /// The square root.
        sqrt() "sqrt(self, context=None)" "sqrt(self, x, /)";
        /// -1, 0, 1 or NaN.
        compare(other) "compare(self, other, context=None)" "compare(self, x, y, /)";
        /// As compare(), but any NaN signals.
        compare_signal(other) "compare_signal(self, other, context=None)" "compare_signal(self, x, y, /)";
        /// The digitwise `and` of zeros and ones.
        logical_and(other) "logical_and(self, other, context=None)" "logical_and(self, x, y, /)";
        /// The digitwise `or` of zeros and ones.
        logical_or(other) "logical_or(self, other, context=None)" "logical_or(self, x, y, /)";
        /// The digitwise exclusive `or` of zeros and ones.
        logical_xor(other) "logical_xor(self, other, context=None)" "logical_xor(self, x, y, /)";
        /// The greater number, preferring any to a quiet NaN.
        max(other) "max(self, other, context=None)" "max(self, x, y, /)";
        /// As max(), by magnitude.
        max_mag(other) "max_mag(self, other, context=None)" "max_mag(self, x, y, /)";
        /// The lesser number, preferring any to a quiet NaN.
        min(other) "min(self, other, context=None)" "min(self, x, y, /)";
        /// As min(), by magnitude.
        min_mag(other) "min_mag(self, other, context=None)" "min_mag(self, x, y, /)";
        /// The neighbour of the first number on the side of the second.
        next_toward(other) "next_toward(self, other, context=None)" "next_toward(self, x, y, /)";
        /// The remainder that is nearest to zero.
        remainder_near(other) "remainder_near(self, other, context=None)" "remainder_near(self, x, y, /)";
        /// Rotates the digits leftwards, within the precision.
        rotate(other) "rotate(self, other, context=None)" "rotate(self, x, y, /)";
        /// Adds the second number to the exponent of the first.
        scaleb(other) "scaleb(self, other, context=None)" "scaleb(self, x, y, /)";
        /// Shifts the digits leftwards, within the precision.
        shift(other) "shift(self, other, context=None)" "shift(self, x, y, /)";
        /// x * y + z, rounded only once.
        ///
        /// >>> Decimal('1.5').fma(4, 1)
        /// Decimal('7.0')
        fused_multiply_add(other, third) "fma(self, other, third, context=None)" "fma(self, x, y, z, /)";
    }
    alone(number) {
        /// Whether it is neither infinite nor a NaN.
        is_finite "is_finite(self, /)" "is_finite(self, x, /)" number.is_finite();
        /// Whether it is an infinity.
        is_infinite "is_infinite(self, /)" "is_infinite(self, x, /)" number.is_infinite();
        /// Whether it is a NaN of either kind.
        is_nan "is_nan(self, /)" "is_nan(self, x, /)" number.is_nan();
        /// Whether it is a quiet NaN.
        is_qnan "is_qnan(self, /)" "is_qnan(self, x, /)" number.kind == Kind::QuietNan;
        /// Whether it is a signaling NaN.
        is_snan "is_snan(self, /)" "is_snan(self, x, /)" number.is_signalling();
        /// Whether it has a minus sign, as a zero or a NaN may too.
        is_signed "is_signed(self, /)" "is_signed(self, x, /)" number.is_negative;
        /// Whether it is a zero.
        is_zero "is_zero(self, /)" "is_zero(self, x, /)" number.is_zero();
        /// The number without its sign, and not rounded.
        copy_abs "copy_abs(self, /)" "copy_abs(self, x, /)" number.with_sign(false);
        /// The number with the other sign, and not rounded.
        copy_negate "copy_negate(self, /)" "copy_negate(self, x, /)" number.with_sign(!number.is_negative);
    }
    paired(number, other) {
        /// -1, 0 or 1, in an order that tells all representations apart.
        ///
        /// >>> Decimal('1.00').compare_total(Decimal('1.0'))
        /// Decimal('-1')
        compare_total "compare_total(self, other, context=None)" "compare_total(self, x, y, /)"
            Number::from(number.compare_total(other)?);
        /// As compare_total(), without the signs.
        compare_total_mag "compare_total_mag(self, other, context=None)" "compare_total_mag(self, x, y, /)"
            Number::from(number.compare_total_magnitude(other)?);
        /// The first number with the sign of the second.
        ///
        /// >>> Decimal('4.20').copy_sign(-1)
        /// Decimal('-4.20')
        copy_sign "copy_sign(self, other, context=None)" "copy_sign(self, x, y, /)"
            number.with_sign(other.is_negative);
        /// Whether both have the same exponent.
        same_quantum "same_quantum(self, other, context=None)" "same_quantum(self, x, y, /)"
            number.has_quantum_of(other);
    }
    judged(number, context) {
        /// Whether it is finite, and neither zero nor subnormal.
        is_normal "is_normal(self, context=None)" "is_normal(self, x, /)"
            context.calculator.get().is_normal(number);
        /// Whether it is not zero, yet has its first digit below Emin.
        is_subnormal "is_subnormal(self, context=None)" "is_subnormal(self, x, /)"
            context.calculator.get().is_subnormal(number);
        /// Its kind and sign, such as '-Normal', '+Zero' or 'sNaN'.
        number_class "number_class(self, context=None)" "number_class(self, x, /)"
            context.calculator.get().number_class(number);
        /// A string in which any exponent is a multiple of three.
        to_eng_string "to_eng_string(self, context=None)" "to_eng_string(self, x, /)"
            text::write(number, context.capitals.get(), true);
    }
    only_of_context {
        /// The magnitude, rounded.
        abs(x) "abs(self, x, /)";
        /// The number, rounded.
        plus(x) "plus(self, x, /)";
        /// The negation, rounded.
        minus(x) "minus(self, x, /)";
        /// The number fitted to the context.
        apply(x) "_apply(self, x, /)";
        /// Rounds to an integer, without Inexact or Rounded.
        round_to_integral(x) "to_integral(self, x, /)" "to_integral_value(self, x, /)";
        /// Rounds to an integer.
        round_to_integral_exact(x) "to_integral_exact(self, x, /)";
        /// The sum.
        add(x, y) "add(self, x, y, /)";
        /// The difference.
        subtract(x, y) "subtract(self, x, y, /)";
        /// The product.
        multiply(x, y) "multiply(self, x, y, /)";
        /// The quotient.
        divide(x, y) "divide(self, x, y, /)";
        /// The integer part of the quotient.
        divide_int(x, y) "divide_int(self, x, y, /)";
        /// The remainder, with the sign of the dividend.
        remainder(x, y) "remainder(self, x, y, /)";
        /// The integer part of the quotient, and the remainder.
        divmod(x, y) "divmod(self, x, y, /)";
    }
}
