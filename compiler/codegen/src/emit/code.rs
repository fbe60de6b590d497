//! A Rust expression that stands for a Python value, and how to use it in each position.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A `Value`.
    Owned,
    /// A `Value` from a block or an `if`, which needs parentheses before a method.
    Compound,
    /// A `&Value`.
    Borrowed,
    /// The name of a `&mut Value`.
    Variable,
    /// An `i32` literal.
    Int,
    /// An `f64` literal.
    Float,
}

#[derive(Clone)]
pub struct Code {
    tokens: TokenStream,
    pub kind: Kind,
}

impl Code {
    pub fn new(kind: Kind, tokens: impl ToTokens) -> Self {
        Code { tokens: tokens.into_token_stream(), kind }
    }

    pub fn owned(tokens: impl ToTokens) -> Self {
        Code::new(Kind::Owned, tokens)
    }

    pub fn borrowed(tokens: impl ToTokens) -> Self {
        Code::new(Kind::Borrowed, tokens)
    }

    /// As a `Value`.
    pub fn value(self) -> TokenStream {
        let tokens = self.tokens;
        match self.kind {
            Kind::Owned | Kind::Compound => tokens,
            Kind::Borrowed | Kind::Variable => quote!(#tokens.clone()),
            Kind::Int => quote!(py::int(#tokens)),
            Kind::Float => quote!(py::float(#tokens)),
        }
    }

    /// As an argument of an operation.
    pub fn operand(self) -> TokenStream {
        let tokens = self.tokens;
        if self.kind == Kind::Variable { quote!(&#tokens) } else { tokens }
    }

    /// Before `.operation()`.
    pub fn receiver(self) -> TokenStream {
        let tokens = &self.tokens;
        match self.kind {
            Kind::Owned | Kind::Borrowed | Kind::Variable => self.tokens,
            Kind::Compound => quote!((#tokens)),
            Kind::Int | Kind::Float => self.value(),
        }
    }

    /// As a `&Value`. Never the address of a variable, which would keep all of them out of registers.
    pub fn reference(self) -> TokenStream {
        if self.kind == Kind::Borrowed {
            return self.tokens;
        }
        let value = self.value();
        quote!(&#value)
    }

    /// Passes it through an expression that gives back what it is given.
    pub fn through(self, wrap: impl FnOnce(TokenStream) -> TokenStream) -> Code {
        let tokens = &self.tokens;
        match self.kind {
            Kind::Borrowed => Code::borrowed(wrap(self.tokens)),
            Kind::Variable => Code::borrowed(wrap(quote!(&*#tokens))),
            _ => Code::owned(wrap(self.value())),
        }
    }
}
