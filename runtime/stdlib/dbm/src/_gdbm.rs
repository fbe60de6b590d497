//! `_gdbm`: a database in one file, which is locked while it is open.

use std::fs;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::format::{Database, Outcome};
use crate::mapping::{self, Dialect, Mapping, datum, to_value};
use crate::opening::{Access, Options, system_path};

pub static MODULE: NativeModule = NativeModule {
    name: "_gdbm",
    doc: "Databases in the format of GNU dbm.",
    functions: &[functions::MEMBERS],
    types: &[&ERROR],
    init: |globals| {
        globals.set_name(name!("open_flags"), "rwcnfsu".into());
        Ok(())
    },
};

pub(crate) static GDBM: TypeDef = TypeDef::of::<Mapping>("_gdbm.gdbm")
    .doc("A file that maps bytes to bytes.")
    .members(&[mapping::methods::MEMBERS, methods::MEMBERS])
    .keyed();
static ERROR: TypeDef = TypeDef::of::<Exception>("_gdbm.error").base(&exc::OSError).subclassable();

static DIALECT: Dialect = Dialect {
    class: &GDBM,
    error: &ERROR,
    name: "gdbm",
    wrong_key: "gdbm mappings have bytes or string indices only",
    wrong_value: "gdbm mappings have bytes or string indices only",
    cannot_store: "Reader can't store",
    cannot_delete: "Reader can't delete",
};

/// Copies the records to a new file, which takes the place of the old one only when it is complete.
fn rewrite(old: &Database, path: &Path, options: Options) -> Outcome<Database> {
    let draft = path.with_added_extension(format!("{}.new", std::process::id()));
    let file = Options { permissions: 0o600, ..options }.for_file().create_new(true).open(&draft)?;
    let fill = || {
        let original = old.file().metadata()?;
        // Only root may give a file away.
        fchown(&file, Some(original.uid()), Some(original.gid())).ok();
        file.set_permissions(original.permissions())?;
        options.lock(&file)?;
        let mut new = Database::create(file, Some(old))?;
        old.copy_to(&mut new)?;
        new.sync()?;
        fs::rename(&draft, path)?;
        Ok(new)
    };
    fill().inspect_err(|_| drop(fs::remove_file(&draft)))
}

fn parse_flags(flags: &str, permissions: i64) -> PyResult<Options> {
    let refuse = |message: String| exceptions::raise_value(ERROR.class().as_value(), &[message.into()]);
    let mut flags = flags.chars();
    let Some(mut options) = Options::new(flags.next().unwrap_or_default(), permissions)? else {
        return Err(refuse("First flag must be one of 'r', 'w', 'c' or 'n'".into()));
    };
    options.locks = true;
    for flag in flags {
        match flag {
            // Fast is the default.
            'f' => {}
            's' => options.syncs = true,
            'u' => options.locks = false,
            _ => return Err(refuse(format!("Flag '{flag}' is not supported."))),
        }
    }
    Ok(options)
}

#[builtins("gdbm")]
mod methods {
    use super::*;

    /// The value for a key. If there is none, the default is stored first.
    #[def("setdefault(self, key, default=None, /)")]
    fn set_default(this: &Obj<Mapping>, key: &Value, default: &Value) -> PyResult {
        this.set_default(key, default)?;
        Ok(this.find(key)?.unwrap_or_default())
    }

    /// The key to start a walk with nextkey from, or None.
    #[def("firstkey(self, /)")]
    fn first_key(this: &Obj<Mapping>) -> PyResult<Option<Value>> {
        Ok(this.with(|database| database.key_after(None))?.map(to_value))
    }

    /// The key that follows this one in the file's own order, or None.
    #[def("nextkey(self, key, /)")]
    fn next_key(this: &Obj<Mapping>, key: &Value) -> PyResult<Option<Value>> {
        let key = datum(key)?;
        Ok(this.with(|database| database.key_after(Some(&key.bytes())))?.map(to_value))
    }

    /// Rewrites the file without its unused space.
    #[def("reorganize(self, /)")]
    fn reorganize(this: &Obj<Mapping>) -> PyResult<()> {
        this.change("Reader can't reorganize", |old| rewrite(old, &this.path, this.options).map(|new| *old = new))
    }

    /// Waits until all changes are on the disk.
    #[def("sync(self, /)")]
    fn sync(this: &Obj<Mapping>) -> PyResult<()> {
        this.with(|database| if this.options.access == Access::Read { Ok(()) } else { database.sync() })
    }
}

#[builtins("_gdbm")]
mod functions {
    use super::*;

    /// Opens a database to read ('r'), to write ('w'), creating it if need be ('c'), or emptied ('n').
    ///
    /// A further 's' waits for the disk after each change, and 'u' leaves the file unlocked.
    #[def("open(filename, flags='r', mode=438, /)")]
    fn open(filename: &Value, flags: &str, permissions: i64) -> PyResult {
        let options = parse_flags(flags, permissions)?;
        let path = system_path(filename, "", options)?;
        let database = options.open(&path).map_err(|fault| DIALECT.raise(fault, Some(filename)))?;
        // The working folder may be another by the time of `reorganize`.
        Ok(Mapping::create(&DIALECT, options, fs::canonicalize(&path).unwrap_or(path), database))
    }
}
