//! `_symtable`: the scopes of a source text, for the `symtable` module.

use ophid_frontend::{Options, Outline, outline};
use ophid_runtime::exec::stack;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::intern;

use crate::report::Report;
use crate::{compile, source};

pub static MODULE: NativeModule = NativeModule {
    name: "_symtable",
    doc: "Finds the scopes of a source text, and what each does with its names.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        CONSTANTS.iter().for_each(|&(name, value)| globals.set_name(&intern::text(name), value.into()));
        Ok(())
    },
};

const CONSTANTS: &[(&str, i64)] = &[
    ("DEF_GLOBAL", 1),
    ("DEF_LOCAL", 1 << 1),
    ("DEF_PARAM", 1 << 2),
    ("DEF_NONLOCAL", 1 << 3),
    ("USE", 1 << 4),
    ("DEF_FREE_CLASS", 1 << 6),
    ("DEF_IMPORT", 1 << 7),
    ("DEF_ANNOT", 1 << 8),
    ("DEF_COMP_ITER", 1 << 9),
    ("DEF_TYPE_PARAM", 1 << 10),
    ("DEF_COMP_CELL", 1 << 11),
    ("DEF_BOUND", 1 << 1 | 1 << 2 | 1 << 7),
    ("SCOPE_OFF", 12),
    ("SCOPE_MASK", 15),
    ("LOCAL", 1),
    ("GLOBAL_EXPLICIT", 2),
    ("GLOBAL_IMPLICIT", 3),
    ("FREE", 4),
    ("CELL", 5),
    ("TYPE_FUNCTION", 0),
    ("TYPE_CLASS", 1),
    ("TYPE_MODULE", 2),
    ("TYPE_ANNOTATION", 3),
    ("TYPE_TYPE_ALIAS", 4),
    ("TYPE_TYPE_PARAMETERS", 5),
    ("TYPE_TYPE_VARIABLE", 6),
];

static ENTRY: TypeDef = TypeDef::of::<Entry>("symtable entry").has_dict();

#[derive(Trace, Payload)]
#[payload(ENTRY)]
struct Entry;

fn constant(name: &str) -> i64 {
    CONSTANTS.iter().find(|(known, _)| *known == name).map_or(0, |(_, value)| *value)
}

fn entry(outline: &Outline) -> PyResult {
    stack::check(" during compilation")?;
    let (entry, symbols, mut parameters) = (Value::new(Entry), Dict::new(), Vec::new());
    for name in &outline.names {
        let uses: i64 = name.uses.iter().copied().map(constant).sum();
        symbols.set_name(&intern::text(&name.name), (uses | constant(name.home) << constant("SCOPE_OFF")).into());
        parameters.extend(name.uses.contains(&"DEF_PARAM").then(|| Value::from(name.name.as_str())));
    }
    let attributes: [(_, Value); _] = [
        (name!("id"), (entry.identity() as i64).into()),
        (name!("name"), outline.name.as_str().into()),
        (name!("type"), constant(outline.kind).into()),
        (name!("lineno"), outline.line.into()),
        (name!("nested"), i64::from(outline.is_nested).into()),
        (name!("symbols"), symbols.into()),
        (name!("varnames"), parameters.into()),
        (name!("children"), outline.children.iter().map(self::entry).collect::<PyResult<Vec<_>>>()?.into()),
    ];
    for (name, value) in attributes {
        instance::set(&entry, name, value);
    }
    Ok(entry)
}

#[builtins("_symtable")]
mod functions {
    use super::*;

    /// The entry of the outermost scope.
    #[def("symtable(source, filename, startstr, /)")]
    fn symtable(source: &Value, filename: &Value, mode: &str) -> PyResult {
        let filename = &compile::file_name(filename)?;
        let Some(text) = source::text(source, filename)? else {
            fail!(TypeError, "symtable() arg 1 must be a string or bytes object")
        };
        let Some(mode) = compile::known_mode(mode) else {
            fail!(ValueError, "symtable() arg 3 must be 'exec' or 'eval' or 'single'")
        };
        let options = Options { mode, ..Options::default() };
        entry(&outline(&text, options).map_err(|error| Report::in_text(&error, &text).raise(filename))?)
    }
}
