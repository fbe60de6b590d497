//! The two entries that `sys.meta_path` starts with. Each finds and loads modules that the program carries.

use super::program::{Embedded, candidates, embedded};
use super::spec::{self, Origin};
use super::{Folder, ModuleKind, PROGRAM, import_error, search_path, split_name};
use crate::modules::{self, NativeModule};
use crate::object::instance;
use crate::os::path;
use crate::prelude::*;
use crate::types::code::Code;

static BUILTIN_IMPORTER: TypeDef = TypeDef::of::<Importer>("_frozen_importlib.BuiltinImporter")
    .doc("Imports the modules that are written in Rust.")
    .members(&[methods::MEMBERS]);
static BUNDLE_IMPORTER: TypeDef = TypeDef::of::<Importer>("_frozen_importlib.BundleImporter")
    .doc("Imports the Python modules that are compiled into the executable.")
    .members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(BUNDLE_IMPORTER)]
pub struct Importer {
    is_native: bool,
}

/// A module that the program carries.
#[derive(Clone, Copy)]
enum Carried {
    Native(&'static NativeModule),
    Source(Embedded),
}

pub static NATIVE: Importer = Importer { is_native: true };

pub fn builtin_importer() -> &'static Value {
    static IMPORTER: Lazy<Value> = Lazy::new();
    IMPORTER.get(|| Obj::with_def(&BUILTIN_IMPORTER, Importer { is_native: true }).into())
}

pub fn bundle_importer() -> &'static Value {
    static IMPORTER: Lazy<Value> = Lazy::new();
    IMPORTER.get(|| Value::new(Importer { is_native: false }))
}

/// The compiler leaves out a module of the program's that a standard one hides, so the program's come first.
pub fn default_meta_path() -> Vec<Value> {
    vec![bundle_importer().clone(), builtin_importer().clone()]
}

fn native_modules() -> impl Iterator<Item = &'static NativeModule> {
    modules::ALWAYS_PRESENT.iter().chain(PROGRAM.get().native_modules).copied()
}

pub fn native_names() -> impl Iterator<Item = &'static str> {
    native_modules().map(|module| module.name)
}

fn sources() -> impl Iterator<Item = Embedded> {
    embedded().filter(|source| source.entry.kind.is_some())
}

fn source_named(name: &Str) -> Option<Embedded> {
    candidates(name).find(|source| source.entry.kind.is_some() && *name == *source.entry.name)
}

pub fn is_carried(name: &Str) -> bool {
    NATIVE.named(name).is_some() || source_named(name).is_some()
}

pub(super) fn expect_embedded(name: &Obj<Str>) -> PyResult<Embedded> {
    source_named(name).ok_or_else(|| cannot_load(name))
}

fn cannot_load(name: &Obj<Str>) -> Raised {
    import_error(&exc::ImportError, format!("cannot load '{name}'"), &[(name!("name"), name.as_value())])
}

pub(super) fn create_extension(spec: &Value) -> PyResult {
    if !native_names().any(|native| native == "_extensions") {
        let (name, path) = (ops::get_attr(spec, name!("name"))?, ops::get_attr(spec, name!("origin"))?);
        let message = format!(
            "cannot load '{}': the program was built without C extensions; build it with `--include-module _extensions`",
            ops::str(&name)?
        );
        return Err(import_error(&exc::ImportError, message, &[(name!("name"), &name), (name!("path"), &path)]));
    }
    ops::call_method(&super::module("_extensions")?, name!("create"), [spec])
}

pub(super) fn execute_extension(module: &Value) -> PyResult<()> {
    ops::call_method(&super::module("_extensions")?, name!("execute"), [module]).map(drop)
}

/// A package's `__path__` decides what is in it, whatever name the package goes by.
fn source_in(folder: &Str, name: &Str) -> Option<Embedded> {
    candidates(name)
        .filter(|source| source.entry.kind.is_some() && source.entry.name != "__main__")
        .filter(|source| matches!(source.entry.name.as_bytes().strip_suffix(name.as_bytes()), Some([] | [.., b'.'])))
        .find(|source| {
            let full = path::in_folder(source.entry.folder, source.place());
            full.rsplit_once(path::SEPARATOR).is_some_and(|(parent, _)| *folder == *parent)
        })
}

/// The `__path__` of a package. The parts of a namespace package may lie in several folders.
fn package_folders(package: &Embedded) -> Option<Vec<Value>> {
    let has_part = |folder: &Folder| {
        let is_inside = |path: &str| path.strip_prefix(package.place()).is_some_and(|rest| rest.starts_with('/'));
        *folder == package.entry.folder
            || package.is(ModuleKind::NamespacePackage)
                && sources().any(|source| source.entry.folder == *folder && is_inside(source.entry.path))
    };
    let full = |folder| path::in_folder(folder, package.place()).into();
    package.has_submodules().then(|| Folder::ALL.into_iter().filter(has_part).map(full).collect())
}

impl Importer {
    fn named(&self, name: &Str) -> Option<Carried> {
        if self.is_native {
            native_modules().find(|module| *name == *module.name).map(Carried::Native)
        } else {
            source_named(name).map(Carried::Source)
        }
    }

    fn expect(&self, name: &Obj<Str>) -> PyResult<Carried> {
        self.named(name).ok_or_else(|| cannot_load(name))
    }

    /// `path` is the `__path__` of the package, or `None` at the top.
    pub fn find(&self, name: &Obj<Str>, path: &Value) -> PyResult<Option<Value>> {
        let added = if self.is_native { None } else { search_path::find_spec(name, path)? };
        added.map_or_else(|| self.find_carried(name, path), |spec| Ok(Some(spec)))
    }

    fn find_carried(&self, name: &Obj<Str>, path: &Value) -> PyResult<Option<Value>> {
        let found = if path.is_none() || self.is_native {
            self.named(name)
        } else {
            let (folders, last) = (ops::to_vec(path)?, split_name(name).1);
            folders.iter().find_map(|folder| source_in(folder.downcast::<Str>()?, &last)).map(Carried::Source)
        };
        let spec = found.map(|found| match found {
            Carried::Native(_) => spec::create(name, builtin_importer(), Origin::BuiltIn, None),
            Carried::Source(source) => {
                let has_file = !source.is(ModuleKind::NamespacePackage);
                let origin = if has_file { Origin::File(source.filename()) } else { Origin::Namespace };
                let spec = spec::create(name, bundle_importer(), origin, package_folders(&source));
                instance::set(&spec, name!("loader_state"), source.entry.name.into());
                spec
            }
        });
        spec.map(spec::genuine).transpose()
    }

    /// `None` itself asks for an ordinary module.
    pub fn create(&self, spec: &Value) -> PyResult {
        let origin = ops::get_attr(spec, name!("origin"))?;
        let is_extension = origin.downcast::<Str>().is_some_and(|origin| origin.as_bytes().ends_with(b".so"));
        if is_extension { create_extension(spec) } else { Ok(Value::NONE) }
    }

    /// Fills a new module, or fills one again.
    pub fn execute(&self, module: &Value) -> PyResult<()> {
        let spec = ops::get_attr(module, name!("__spec__"))?;
        let name = ops::get_attr(&spec, if self.is_native { name!("name") } else { name!("loader_state") })?;
        let Some(globals) = instance::dict(module) else {
            fail!(TypeError, "cannot run a module in a '{}' object", module.type_name());
        };
        match self.expect(&ops::str(&name)?)? {
            Carried::Native(native) => native.fill(module, &globals),
            Carried::Source(source) if source.is(ModuleKind::NamespacePackage) => {
                globals.set_name(name!("__file__"), Value::NONE);
                Ok(())
            }
            Carried::Source(source) if source.is(ModuleKind::Extension) => execute_extension(module),
            Carried::Source(source) => {
                globals.get_or_insert(name!("__builtins__").as_value(), modules::builtins::dict().as_value())?;
                source.run(&globals)
            }
        }
    }
}

#[builtins]
mod methods {
    use super::*;

    #[getter("__module__")]
    fn module(_this: &Obj<Importer>) -> &'static str {
        "_frozen_importlib"
    }

    /// The spec of a module, or None if this importer does not have it.
    #[def("find_spec(self, fullname, path=None, target=None)")]
    fn find_spec(this: &Obj<Importer>, name: &Obj<Str>, path: &Value, _target: &Value) -> PyResult<Option<Value>> {
        this.find(name, path)
    }

    /// The spec of a module in one of the executable's virtual folders, or None.
    #[def("find_embedded(self, fullname, folder)")]
    fn find_embedded(this: &Obj<Importer>, name: &Obj<Str>, folder: &Value) -> PyResult<Option<Value>> {
        let folder = path::decode_native(&path::normalized(&path::native(folder)?))?;
        this.find_carried(name, &vec![Value::from(folder)].into())
    }

    /// The module of a C extension, or None, which asks for an ordinary one.
    #[def("create_module(self, spec)")]
    fn create_module(this: &Obj<Importer>, spec: &Value) -> PyResult {
        this.create(spec)
    }

    /// Runs the module's code in its globals.
    #[def("exec_module(self, module)")]
    fn exec_module(this: &Obj<Importer>, module: &Value) -> PyResult<()> {
        this.execute(module)
    }

    /// The module's source text, or None if the executable has none.
    #[def("get_source(self, fullname)")]
    fn get_source(this: &Obj<Importer>, name: &Obj<Str>) -> PyResult<Option<String>> {
        Ok(match this.expect(name)? {
            Carried::Native(_) => None,
            Carried::Source(source) => source.text(),
        })
    }

    /// The code of the module's body, or None if it is written in Rust.
    #[def("get_code(self, fullname)")]
    fn get_code(this: &Obj<Importer>, name: &Obj<Str>) -> PyResult<Option<Obj<Code>>> {
        match this.expect(name)? {
            Carried::Native(_) => Ok(None),
            Carried::Source(source) if source.is(ModuleKind::Extension) => Ok(None),
            Carried::Source(source) => source.code().map(Some),
        }
    }

    /// The module's file, in a virtual folder.
    #[def("get_filename(self, fullname)")]
    fn get_filename(_: &Value, name: &Obj<Str>) -> PyResult<String> {
        expect_embedded(name).map(|source| source.filename())
    }

    /// The bytes of a file.
    #[def("get_data(self, path)")]
    fn get_data(_: &Value, path: &Value) -> PyResult {
        let open = ops::get_attr(&crate::import::module("_io")?, name!("open"))?;
        let file = ops::call(&open, [path, &"rb".into()])?;
        let data = ops::call_method(&file, name!("read"), [])?;
        ops::call_method(&file, name!("close"), []).map(|_| data)
    }

    /// What importlib.resources reads the files beside the module through.
    #[def("get_resource_reader(self, fullname)")]
    fn get_resource_reader(_: &Value, name: &Obj<Str>) -> PyResult {
        let Some(source) = source_named(name) else { return Ok(Value::NONE) };
        let place =
            source.entry.path.to_owned() + if source.is(ModuleKind::NamespacePackage) { "/__init__.py" } else { "" };
        let file = path::in_folder(source.entry.folder, &place);
        let external = crate::import::module("_frozen_importlib_external")?;
        let loader = ops::call_method(&external, name!("SourceFileLoader"), [name.as_value(), &file.into()])?;
        ops::call_method(&loader, name!("get_resource_reader"), [name.as_value()])
    }

    /// Whether the module can have submodules.
    #[def("is_package(self, fullname)")]
    fn is_package(this: &Obj<Importer>, name: &Obj<Str>) -> PyResult<bool> {
        Ok(matches!(this.expect(name)?, Carried::Source(source) if source.has_submodules()))
    }
}
