//! The documentation of what C has defined. It is read each time, since NumPy and others write it later.

use ophid_runtime::call::{Builtin, MethodDescriptor};
use ophid_runtime::object::foreign::Aspect;

use super::functions::CFunction;
use crate::mirror::existing_mirror;
use crate::prelude::*;

/// A text may start with the name and the signature, and then a line of two dashes. Gives those and the rest.
pub fn split_signature<'a>(name: &str, text: &'a str) -> (Option<&'a str>, &'a str) {
    const END: &str = "\n--\n\n";
    let after_name = text.strip_prefix(name.rsplit('.').next().unwrap_or(name)).filter(|rest| rest.starts_with('('));
    match after_name.and_then(|rest| rest.split_once(END)) {
        Some((signature, rest)) if signature.ends_with(')') && !signature.contains("\n\n") => (Some(signature), rest),
        _ => (None, text),
    }
}

fn name_and_text(value: &Value) -> Option<(String, String)> {
    if let Some(mirror) = value.downcast::<Class>().map(type_of) {
        return Some((mirror.title(), mirror.doc.get().text()?));
    }
    let native =
        value.downcast::<Builtin>().map(|it| it.native).or(value.downcast::<MethodDescriptor>().map(|it| it.native))?;
    Some((native.name.to_owned(), CFunction::of(native)?.definition()?.doc.get().text()?))
}

/// CPython's signature for a function that has none in its text.
fn implied_signature(value: &Value) -> Option<&'static str> {
    use crate::abi::method::{CLASS, COEXIST, NO_ARGUMENTS, ONE_ARGUMENT, STATIC};
    let native =
        value.downcast::<Builtin>().map(|it| it.native).or(value.downcast::<MethodDescriptor>().map(|it| it.native))?;
    let flags = CFunction::of(native)?.definition()?.flags & !COEXIST;
    Some(match (flags & (CLASS | STATIC), flags & !(CLASS | STATIC)) {
        (0, NO_ARGUMENTS) => "($self, /)",
        (0, ONE_ARGUMENT) => "($self, object, /)",
        (CLASS, NO_ARGUMENTS) => "($type, /)",
        (CLASS, ONE_ARGUMENT) => "($type, object, /)",
        (STATIC, NO_ARGUMENTS) => "()",
        (STATIC, ONE_ARGUMENT) => "(object, /)",
        _ => return None,
    })
}

pub fn describe(value: &Value, aspect: Aspect) -> Value {
    let mirror = existing_mirror(value);
    if let Some(capsule) = mirror.and_then(Object::as_capsule) {
        return capsule.name.get().text().into();
    } else if aspect == Aspect::Module {
        let module = mirror.and_then(Object::as_c_function).and_then(|function| function.parts[1].peek());
        return module.and_then(|module| value_of(module).map_err(Raised::catch).ok()).into();
    }
    let (name, text) = name_and_text(value).unwrap_or_default();
    match (split_signature(&name, &text), aspect) {
        ((signature, _), Aspect::Signature) => signature.or_else(|| implied_signature(value)).into(),
        ((_, doc), _) => Some(doc).filter(|doc| !doc.is_empty()).into(),
    }
}

pub fn set_module(function: &Value, module: &Value) -> PyResult<()> {
    mirror_of(function).as_c_function().map(|mirror| mirror.parts[1].set(mirror_of(module))).ok_or_else(bad_call)
}
