//! `_pickle`

use std::cell::Cell;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::read::{self, Dialect, Input, Source};
use crate::write::{self, Hooks, Settings};
use crate::{buffer, errors};

pub static MODULE: NativeModule = NativeModule {
    name: "_pickle",
    doc: "The functions and types of the pickle module.",
    functions: &[functions::MEMBERS],
    types: &[
        &write::PICKLER,
        &read::UNPICKLER,
        &buffer::PICKLE_BUFFER,
        &errors::BASE,
        &errors::PICKLING,
        &errors::UNPICKLING,
    ],
    init: |_| Ok(()),
};

fn load_once(mut source: Source, fix_imports: bool) -> PyResult {
    read::load(&mut source, &read::Memo::default(), &Cell::new(Dialect { protocol: 0, fix_imports }), None)
}

#[builtins("_pickle")]
mod functions {
    use super::*;

    /// Writes the pickle of an object to a binary file.
    #[def("dump(obj, file, protocol=None, *, fix_imports=True, buffer_callback=None)")]
    fn dump(
        object: &Value,
        file: &Value,
        protocol: Option<i64>,
        fix_imports: bool,
        callback: Option<&Value>,
    ) -> PyResult<()> {
        let settings = Settings::new(Some(file), protocol, fix_imports, callback)?;
        write::dump(object, &settings, &Hooks::default(), &write::Memo::default()).map(drop)
    }

    /// The pickle of an object, as bytes.
    #[def("dumps(obj, protocol=None, *, fix_imports=True, buffer_callback=None)")]
    fn dumps(
        object: &Value,
        protocol: Option<i64>,
        fix_imports: bool,
        callback: Option<&Value>,
    ) -> PyResult<Obj<Bytes>> {
        let settings = Settings::new(None, protocol, fix_imports, callback)?;
        write::dump(object, &settings, &Hooks::default(), &write::Memo::default()).map(Bytes::from_vec)
    }

    /// Reads one pickle from a binary file. `encoding` and `errors` are for the strings of Python 2.
    #[def("load(file, *, fix_imports=True, encoding='ASCII', errors='strict', buffers=...)")]
    #[shown_as("($module, /, file, *, fix_imports=True, encoding='ASCII', errors='strict', buffers=())")]
    fn load(
        file: &Value,
        fix_imports: bool,
        encoding: &Obj<Str>,
        errors: &Obj<Str>,
        buffers: Option<&Value>,
    ) -> PyResult {
        load_once(Source::new(Input::of_file(file)?, encoding, errors, buffers)?, fix_imports)
    }

    /// Reads the pickle at the start of some bytes. `encoding` and `errors` are for the strings of Python 2.
    #[def("loads(data, /, *, fix_imports=True, encoding='ASCII', errors='strict', buffers=...)")]
    #[shown_as("($module, data, /, *, fix_imports=True, encoding='ASCII', errors='strict', buffers=())")]
    fn loads(
        data: &Value,
        fix_imports: bool,
        encoding: &Obj<Str>,
        errors: &Obj<Str>,
        buffers: Option<&Value>,
    ) -> PyResult {
        load_once(Source::new(Input::of_bytes(read::to_bytes(data)?), encoding, errors, buffers)?, fix_imports)
    }
}
