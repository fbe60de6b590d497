//! The builtins that CPython's `site` module adds. Each explains itself in its `repr`.

use crate::io::standard::{self, Stream};
use crate::memory::ArgBuffer;
use crate::modules::sys;
use crate::prelude::*;
use crate::{import, io};

static QUITTER: TypeDef = TypeDef::of::<Named>("_sitebuiltins.Quitter").members(&[quitter::MEMBERS]);
static PRINTER: TypeDef = TypeDef::of::<Named>("_sitebuiltins._Printer").members(&[printer::MEMBERS]);
static HELPER: TypeDef = TypeDef::of::<Named>("_sitebuiltins._Helper")
    .doc("Shows the documentation of an object, through pydoc.")
    .members(&[helper::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(QUITTER)]
struct Named(Obj<Str>);

pub(super) fn add_to(globals: &Obj<Dict>) {
    let all = [
        (name!("quit"), &QUITTER),
        (name!("exit"), &QUITTER),
        (name!("copyright"), &PRINTER),
        (name!("credits"), &PRINTER),
        (name!("license"), &PRINTER),
        (name!("help"), &HELPER),
    ];
    for (name, def) in all {
        globals.set_name(name, Obj::with_def(def, Named(name.clone())).into());
    }
}

#[builtins("Quitter")]
mod quitter {
    use super::*;

    /// Ends the program, by raising SystemExit.
    #[def("__call__(self, code=None)")]
    fn call(_: &Value, code: &Value) -> PyResult<()> {
        Err(exceptions::raise_with(&exc::SystemExit, std::slice::from_ref(code)))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Named>) -> String {
        format!("Use {}() or Ctrl-D (i.e. EOF) to exit", this.0)
    }

    #[getter("name")]
    fn name(this: &Obj<Named>) -> Obj<Str> {
        this.0.clone()
    }
}

#[builtins("_Printer")]
mod printer {
    use super::*;

    /// Prints the notice.
    #[def("__call__(self, /)")]
    fn call(this: &Obj<Named>) -> PyResult<()> {
        let text = Str::from_text(&format!("{}\n", notice(this)?));
        io::write_text(&standard::required(Stream::Output, "")?, &text)
    }

    #[def("__repr__(self, /)")]
    fn notice(this: &Obj<Named>) -> PyResult<Obj<Str>> {
        Ok(Str::from_text(match this.0.as_str() {
            Some("credits") => "Built with ophid. Python and its library are the work of the Python community.",
            Some("license") => {
                "ophid's runtime is under the MIT or the Apache 2.0 licence, and Python's library under the PSF licence."
            }
            _ => return ops::str(&sys::get("copyright").unwrap_or_default()),
        }))
    }
}

#[builtins("_Helper")]
mod helper {
    use super::*;

    #[def("__call__(self, /, *args, **kwargs)")]
    fn call(_: &Value, args: &[Value], keywords: Keywords) -> PyResult {
        let help = ops::get_attr(&import::module("pydoc")?, name!("help"))?;
        ArgBuffer::from_parts(args, keywords).pass(|args| ops::call_args(&help, args))
    }

    #[def("__repr__(self, /)")]
    fn repr(_: &Value) -> &'static str {
        "Type help() for interactive help, or help(object) for help about object."
    }
}
