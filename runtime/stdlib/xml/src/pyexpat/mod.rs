//! `pyexpat`: the module, with its `errors` and `model`.

mod attributes;
mod methods;

use ophid_runtime::import;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::module;

pub(crate) use self::attributes::{HANDLER_COUNT, Handler};
use crate::errors::MESSAGES;
use crate::parser::{Parser, Settings};

pub static MODULE: NativeModule = NativeModule {
    name: "pyexpat",
    doc: "A streaming XML parser with the interface of Expat.",
    functions: &[functions::MEMBERS],
    types: &[&ERROR],
    init,
};

pub(crate) static ERROR: TypeDef =
    TypeDef::of::<Exception>("xml.parsers.expat.ExpatError").base(&exc::Exception).subclassable();
pub(crate) static PARSER: TypeDef = TypeDef::of::<Parser>("pyexpat.xmlparser").doc("An XML parser.").members(&[
    attributes::handlers::MEMBERS,
    attributes::switches::MEMBERS,
    attributes::state::MEMBERS,
    methods::parsing::MEMBERS,
]);

/// The release of Expat whose interface this has.
pub(crate) const VERSION: (i64, i64, i64) = (2, 7, 2);

fn number_each(namespace: &Dict, prefix: &str, first: usize, names: &str) -> PyResult<()> {
    let mut numbered = names.split(' ').zip(first..);
    numbered.try_for_each(|(name, number)| namespace.insert(&format!("{prefix}{name}").into(), number.into()))
}

fn submodule(globals: &Dict, name: &str) -> PyResult<Obj<Dict>> {
    let (full_name, namespace) = (Str::from_text(&format!("pyexpat.{name}")), Dict::new());
    let module = module::create(&full_name, namespace.clone());
    import::modules().insert(full_name.as_value(), module.clone())?;
    globals.insert(&name.into(), module).map(|()| namespace)
}

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let (major, minor, patch) = VERSION;
    globals.set_name(name!("EXPAT_VERSION"), format!("expat_{major}.{minor}.{patch}").into());
    globals.set_name(name!("version_info"), VERSION.into());
    globals.set_name(name!("native_encoding"), "UTF-8".into());
    globals.set_name(name!("error"), ERROR.class().to_value());
    globals.set_name(name!("XMLParserType"), PARSER.class().to_value());
    let features = [("sizeof(XML_Char)", 1), ("sizeof(XML_LChar)", 1), ("XML_DTD", 0), ("XML_NS", 0), ("XML_GE", 0)];
    globals.set_name(name!("features"), Vec::from(features.map(Value::from)).into());
    number_each(globals, "XML_PARAM_ENTITY_PARSING_", 0, "NEVER UNLESS_STANDALONE ALWAYS")?;

    let model = submodule(globals, "model")?;
    number_each(&model, "XML_CTYPE_", 1, "EMPTY ANY MIXED NAME CHOICE SEQ")?;
    number_each(&model, "XML_CQUANT_", 0, "NONE OPT REP PLUS")?;

    let (errors, codes, messages) = (submodule(globals, "errors")?, Dict::new(), Dict::new());
    for (&(name, message), code) in MESSAGES.iter().zip(1..) {
        errors.insert(&format!("XML_ERROR_{name}").into(), message.into())?;
        codes.insert(&message.into(), code.into())?;
        messages.insert(&code.into(), message.into())?;
    }
    errors.set_name(name!("codes"), codes.into());
    errors.set_name(name!("messages"), messages.into());
    Ok(())
}

pub(crate) fn optional_text<'a>(value: &'a Value, what: &str) -> PyResult<Option<&'a str>> {
    match value.downcast::<Str>() {
        None if !value.is_none() => fail!(TypeError, "{what} must be str or None, not {}", value.type_name()),
        text => text.map(Obj::<Str>::to_utf8).transpose(),
    }
}

#[builtins("pyexpat")]
mod functions {
    use super::*;

    /// A parser for one document. With a separator, it resolves namespaces.
    #[def("ParserCreate(encoding=None, namespace_separator=None, intern=...)")]
    fn create(encoding: &Value, separator: &Value, names: Option<&Value>) -> PyResult<Obj<Parser>> {
        let encoding = optional_text(encoding, "ParserCreate() argument 'encoding'")?;
        let separator = optional_text(separator, "ParserCreate() argument 'namespace_separator'")?;
        if separator.is_some_and(|separator| separator.len() > 1) {
            fail!(ValueError, "namespace_separator must be at most one character, omitted, or None");
        }
        let names = match names {
            None => Some(Dict::new()),
            Some(names) if names.is_none() => None,
            Some(names) => {
                Some(names.downcast().cloned().ok_or_else(|| error!(TypeError, "intern must be a dictionary"))?)
            }
        };
        let separator = separator.map(|separator| separator.chars().next().unwrap_or('\0'));
        let settings = Settings { separator, buffer_size: 8192, defers_reparsing: true, ..Settings::default() };
        Ok(Obj::new(Parser::new(encoding, settings, names, Default::default(), Default::default())))
    }

    /// The message for the number of an error.
    #[def("ErrorString(code, /)")]
    fn error_string(code: i64) -> Option<&'static str> {
        Some(MESSAGES.get(usize::try_from(code).ok()?.checked_sub(1)?)?.1)
    }
}
