//! The two ways to build, as cargo is told them for the runtime and as rustc is for a program.

/// Rust's standard library takes the unwinder from libgcc_s, unless this has supplied it first.
pub const STATIC_UNWINDER: &str = "static:+whole-archive,-bundle=gcc_eh";

/// C extensions look for CPython's functions in the executable. One that loads none has no such symbols.
pub const EXPORT_C_API: &str = "-Wl,--export-dynamic-symbol=Py*,--export-dynamic-symbol=_Py*";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Debug,
    Release,
}

impl Profile {
    /// Cargo's name for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Debug => "dev",
            Self::Release => "release",
        }
    }

    /// Lines of a `[profile]` table. Defaults are among them so that they prevail over a user's configuration.
    pub fn cargo_settings(self) -> &'static [&'static str] {
        match self {
            Self::Debug => &["opt-level = 0", "panic = \"abort\"", "lto = false", "debug = \"line-tables-only\""],
            Self::Release => &[
                "opt-level = 3",
                "panic = \"abort\"",
                "lto = false",
                "strip = true",
                // The core is quicker and smaller as one unit, and the other parts compile beside it.
                "package.ophid-runtime.codegen-units = 1",
                "package.ophid-extensions.codegen-units = 1",
                // The parser is a third of an executable that has it, and seldom where its time goes.
                "package.ophid-compile.opt-level = \"z\"",
                "package.ophid-frontend.opt-level = \"s\"",
                "package.ruff_python_parser.opt-level = \"s\"",
                "package.ruff_python_ast.opt-level = \"z\"",
            ],
        }
    }

    pub fn rustc_flags(self) -> &'static [&'static str] {
        match self {
            Self::Debug => &["-Copt-level=0", "-Cpanic=abort", "-Cdebuginfo=2"],
            Self::Release => &["-Copt-level=3", "-Cpanic=abort"],
        }
    }
}
