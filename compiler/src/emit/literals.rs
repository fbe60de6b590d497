//! Constants. What Rust has no literal for is text in Python's syntax, which the runtime reads once.

use std::fmt::Write;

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
            let mut text = String::new();
            write_constant(&mut text, constant).expect("a string takes whatever is written");
            Code::borrowed(quote!(constant!(#text)))
        }
    }
}

fn write_constant(out: &mut String, constant: &Constant) -> std::fmt::Result {
    match constant {
        Constant::None => out.write_str("None"),
        Constant::Ellipsis => out.write_str("..."),
        Constant::Bool(truth) => out.write_str(if *truth { "True" } else { "False" }),
        Constant::Int(int) => write!(out, "{int}"),
        Constant::BigInt(digits) => out.write_str(digits),
        Constant::Float(float) => write!(out, "{float:?}"),
        Constant::Imaginary(imag) => write!(out, "{imag:?}j"),
        Constant::Str(text) => write_quoted(out, "", text),
        Constant::Bytes(bytes) => write_quoted(out, "b", bytes),
        Constant::Tuple(items) => {
            out.write_char('(')?;
            for (index, item) in items.iter().enumerate() {
                out.write_str(if index > 0 { ", " } else { "" })?;
                write_constant(out, item)?;
            }
            out.write_str(if items.len() == 1 { ",)" } else { ")" })
        }
    }
}

fn write_quoted(out: &mut String, prefix: &str, content: &[u8]) -> std::fmt::Result {
    write!(out, "{prefix}'")?;
    for chunk in content.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\'' | '\\' => write!(out, "\\x{:02x}", u32::from(character))?,
                _ => out.write_char(character)?,
            }
        }
        chunk.invalid().iter().try_for_each(|byte| write!(out, "\\x{byte:02x}"))?;
    }
    out.write_char('\'')
}
