//! `_warnings`, through which `importlib` warns. The filters are kept by `warnings`, which does without the rest.

use ophid_runtime::import;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "_warnings",
    doc: "Gives warnings. Use it through warnings.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

fn forward(name: &Obj<Str>, positional: &[Value], keywords: Keywords) -> PyResult {
    let function = ops::get_attr(&import::module("warnings")?, name)?;
    ArgBuffer::from_parts(positional, keywords).pass(|args| ops::call_args(&function, args))
}

#[builtins("_warnings")]
mod functions {
    use super::*;

    /// `warnings.warn`
    #[def("warn(*args, **kwargs)")]
    fn warn(positional: &[Value], keywords: Keywords) -> PyResult {
        forward(name!("warn"), positional, keywords)
    }

    /// `warnings.warn_explicit`
    #[def("warn_explicit(*args, **kwargs)")]
    fn warn_explicit(positional: &[Value], keywords: Keywords) -> PyResult {
        forward(name!("warn_explicit"), positional, keywords)
    }
}
