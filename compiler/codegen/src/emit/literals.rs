//! Constants. What Rust has no literal for is text in Python's syntax, which the runtime reads once.

use ophid_frontend::hir::Constant;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::code::{Code, Kind};

/// The integers that the runtime keeps without allocating.
const SMALL_INTS: std::ops::Range<i64> = -(1 << 50)..1 << 50;

pub fn constant(constant: &Constant) -> Code {
    match constant {
        Constant::None => Code::owned(quote!(Value::NONE)),
        Constant::Ellipsis => Code::owned(quote!(Value::ELLIPSIS)),
        Constant::Bool(true) => Code::owned(quote!(Value::TRUE)),
        Constant::Bool(false) => Code::owned(quote!(Value::FALSE)),
        Constant::Int(int) if SMALL_INTS.contains(int) => {
            let literal = Code::new(Kind::Int, Literal::i64_unsuffixed(*int));
            if i32::try_from(*int).is_ok() { literal } else { Code::owned(literal.value()) }
        }
        Constant::Float(float) if float.is_finite() => Code::new(
            Kind::Float,
            format!("{float:?}").parse::<TokenStream>().expect("a finite float prints as a literal"),
        ),
        Constant::Str(text) if let Ok(text) = std::str::from_utf8(text) => Code::borrowed(quote!(text!(#text))),
        _ => {
            let text = constant.to_text();
            Code::borrowed(quote!(constant!(#text)))
        }
    }
}
