//! `_dbm`: the pair of files that GDBM keeps for the `ndbm` interface. The records are in `NAME.pag`.

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::format::{Database, Fault, Outcome};
use crate::mapping::{self, Dialect, Mapping};
use crate::opening::{Access, Options, system_path};

pub static MODULE: NativeModule = NativeModule {
    name: "_dbm",
    doc: "Databases as GNU dbm keeps them for the ndbm interface.",
    functions: &[functions::MEMBERS],
    types: &[&ERROR],
    init: |globals| {
        globals.set_name(name!("library"), "GNU gdbm".into());
        Ok(())
    },
};

static DBM: TypeDef = TypeDef::of::<Mapping>("_dbm.dbm")
    .doc("A pair of files that map bytes to bytes.")
    .members(&[mapping::methods::MEMBERS, methods::MEMBERS])
    .keyed();
static ERROR: TypeDef = TypeDef::of::<Exception>("_dbm.error").base(&exc::OSError).subclassable();

static DIALECT: Dialect = Dialect {
    class: &DBM,
    error: &ERROR,
    name: "dbm",
    wrong_key: "dbm mappings have bytes or string keys only",
    wrong_value: "dbm mappings have bytes or string elements only",
    cannot_store: "cannot add item to database",
    cannot_delete: mapping::CANNOT_DELETE,
};

/// All of `NAME.dir`: a signature, and a release of GDBM that writes such files, 1.23.0.
const MARKER: &[u8; 16] = b"GDBM\0\0\0\x01\0\0\0\x17\0\0\0\0";

/// Tells whether the marker is there. That of another library is refused, before its records could be overwritten.
fn has_marker(marker: &Path, records: &Path) -> Outcome<bool> {
    let found = match fs::metadata(marker) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(false),
        found => found?,
    };
    // Old releases made it a link to the records.
    let is_link = fs::metadata(records).is_ok_and(|other| (other.dev(), other.ino()) == (found.dev(), found.ino()));
    match found.len() {
        0 => Ok(false),
        size if is_link || size == MARKER.len() as u64 && fs::read(marker)?.starts_with(&MARKER[..4]) => Ok(true),
        _ => Err(Fault::Refused("Bad magic number")),
    }
}

fn open_pair(marker: &Path, records: &Path, options: Options) -> Outcome<Database> {
    let is_marked = has_marker(marker, records)?;
    let database = options.open(records)?;
    if !is_marked && options.access != Access::Read {
        options.for_file().create(true).open(marker)?.write_all(MARKER)?;
    }
    Ok(database)
}

#[builtins("dbm")]
mod methods {
    use super::*;

    /// The value for a key. If there is none, the default is stored first.
    #[def("setdefault(self, key, default=..., /)")]
    fn set_default(this: &Obj<Mapping>, key: &Value, default: Option<&Value>) -> PyResult {
        this.set_default(key, &default.cloned().unwrap_or_else(|| Bytes::from_slice(b"").into()))
    }
}

#[builtins("_dbm")]
mod functions {
    use super::*;

    /// Opens a database to read ('r'), to write ('w'), creating it if need be ('c'), or emptied ('n').
    #[def("open(filename, flags='r', mode=438, /)")]
    fn open(filename: &Value, flags: &str, permissions: i64) -> PyResult {
        let flag = if flags == "rw" { 'c' } else { flags.parse().unwrap_or_default() };
        let Some(options) = Options::new(flag, permissions)? else {
            return Err(DIALECT.raise(Fault::Refused("arg 2 to open should be 'r', 'w', 'c', or 'n'"), None));
        };
        let (marker, records) = (system_path(filename, ".dir", options)?, system_path(filename, ".pag", options)?);
        let database = open_pair(&marker, &records, options).map_err(|fault| DIALECT.raise(fault, Some(filename)))?;
        Ok(Mapping::create(&DIALECT, options, records, database))
    }
}
