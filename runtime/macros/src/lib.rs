//! Declares the built-in functions and types of ophid's runtime. `docs/runtime.md` shows them in use.

mod builtins;
mod exported;
mod payload;
mod signature;

use proc_macro::TokenStream;
use syn::parse_macro_input;

/// Collects the marked functions of an inline module into its `MEMBERS` table. The argument, if any, is the
/// type or module that error messages name.
///
/// - `#[def("pop(self, index=-1, /)")]`: a method if the first parameter is `self`, a class method or `__new__` if it
///   is `cls`, else a function. The Rust parameters match one to one and convert through `FromArg`; `*args` is a
///   `&[Value]` and `**kwargs` a `Keywords`. An `Option` is `None` when the argument is left out, and also when it
///   is `None` if that is the default. Write `...` for a default that Python cannot spell. May be repeated.
/// - `#[shown_as("(iterable, /, *, key=None)")]`: what `inspect.signature` tells of a `def` that binds more loosely.
/// - `#[read_only("name")] fn(this)`: an attribute that shows as a `member_descriptor`, and can have no setter.
/// - `#[getter("name")] fn(this)` and `#[setter("name")] fn(this, value)`. An `Option` value is `None` for `del`.
/// - `#[comparisons] fn(this, other: &Value, op: CompareOp)`: all six methods.
/// - `#[operators(Add, Sub)] fn(left: &Value, right: &Value, op: BinaryOp)`: each plain and reflected method.
#[proc_macro_attribute]
pub fn builtins(owner: TokenStream, module: TokenStream) -> TokenStream {
    let owner = parse_macro_input!(owner as Option<syn::LitStr>).map(|name| name.value()).unwrap_or_default();
    let module = parse_macro_input!(module as syn::ItemMod);
    builtins::expand(&owner, module).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Shows every field to the collector, except those marked `#[untraced]`, which must hold no Python object that
/// can be part of a cycle.
#[proc_macro_derive(Trace, attributes(untraced))]
pub fn derive_trace(item: TokenStream) -> TokenStream {
    payload::trace(&parse_macro_input!(item as syn::DeriveInput)).into()
}

/// Makes a Rust type the content of Python objects: `#[payload(TYPE_DEF)]`. Add `core = Variant` for a type that has
/// a fixed number, and `hooks` for one that implements `Hooks` itself.
#[proc_macro_derive(Payload, attributes(payload))]
pub fn derive_payload(item: TokenStream) -> TokenStream {
    payload::payload(&parse_macro_input!(item as syn::DeriveInput))
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Makes each function of an inline module whose name starts with `Py`, `_Py` or `ophid_` one of the C API. It is only
/// for the crate of extensions.
///
/// C passes an object for `&Value`, `&Obj<T>` or `&Object`, a C string for `&str` or `&CStr`, and a pointer and a length
/// for `&[T]`. An `Option` of these takes a null pointer too. Any other parameter is passed as it is. A `PyResult`
/// becomes C's way to fail, as `Outcome` says.
#[proc_macro_attribute]
pub fn exported(_: TokenStream, module: TokenStream) -> TokenStream {
    exported::expand(parse_macro_input!(module as syn::ItemMod)).into()
}
