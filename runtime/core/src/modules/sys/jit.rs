//! `sys._jit`. Nothing is compiled to machine code while a program runs.

use crate::modules::NativeModule;
use crate::prelude::*;

pub static MODULE: NativeModule = NativeModule {
    name: "sys._jit",
    doc: "Tells about just-in-time compilation.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

#[builtins("sys._jit")]
mod functions {
    /// Whether there is a just-in-time compiler at work.
    #[def("is_available()")]
    #[def("is_enabled()")]
    #[def("is_active()")]
    fn is_present() -> bool {
        false
    }
}
