//! The class statement.

use super::TYPE;
use super::create::most_derived;
use crate::memory::ArgBuffer;
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::code::CodeKind;
use crate::types::function::Function;

/// `__build_class__(body, name, *written_bases, **keywords)`
pub fn build(body: &Obj<Function>, name: &Value, written_bases: &[Value], keywords: Keywords) -> PyResult {
    let written_bases = Tuple::from_slice(written_bases);
    let bases = resolve_bases(&written_bases)?;
    let mut metaclass = keywords
        .get("metaclass")
        .cloned()
        .unwrap_or_else(|| bases.first().map_or_else(|| TYPE.class().clone(), Value::class).into());
    if let Some(class) = metaclass.downcast() {
        metaclass = most_derived(class, &bases)?.into();
    }
    let call = |callee: &Value, args: &[Value]| {
        ArgBuffer::from_parts(args, keywords.except("metaclass")).pass(|args| ops::call_args(callee, args))
    };
    let namespace = match ops::find_attr(&metaclass, name!("__prepare__"))? {
        Some(prepare) => call(&prepare, &[name.clone(), bases.to_value()])?,
        None => Dict::new().into(),
    };
    if namespace.special(Special::GetItem).is_none() {
        let owner = metaclass.downcast::<Class>().map_or("<metaclass>".to_owned(), |class| class.message_name());
        fail!(TypeError, "{owner}.__prepare__() must return a mapping, not {}", namespace.type_name());
    }
    let cell = match body.code.get().kind {
        CodeKind::Class => ops::call(body.as_value(), [&namespace])?,
        _ => ops::call(body.as_value(), [])?,
    };
    if !bases.is(&written_bases) {
        ops::set_item(&namespace, name!("__orig_bases__").as_value(), written_bases.as_value())?;
    }
    let class = call(&metaclass, &[name.clone(), bases.into(), namespace])?;
    if let Some(cell) = cell.downcast::<Cell>().filter(|_| class.downcast::<Class>().is_some()) {
        check_class_cell(cell, name, &class)?;
    }
    Ok(class)
}

/// Replaces each base that has `__mro_entries__`. Gives the same tuple if there is none.
fn resolve_bases(written: &Obj<Tuple>) -> PyResult<Obj<Tuple>> {
    let (mut bases, mut has_changed) = (Vec::new(), false);
    for base in written.iter() {
        let is_class = base.downcast::<Class>().is_some();
        let Some(entries) = (if is_class { None } else { ops::find_attr(base, name!("__mro_entries__"))? }) else {
            bases.push(base.clone());
            continue;
        };
        let Ok(entries) = ops::call(&entries, [written.as_value()])?.into_obj::<Tuple>() else {
            fail!(TypeError, "__mro_entries__ must return a tuple")
        };
        bases.extend_from_slice(&entries);
        has_changed = true;
    }
    Ok(if has_changed { Tuple::from_vec(bases) } else { written.clone() })
}

fn check_class_cell(cell: &Cell, name: &Value, class: &Value) -> PyResult<()> {
    let defining = || PyResult::Ok(format!("defining {} as {}", ops::repr(name)?, ops::repr(class)?));
    match cell.0.get() {
        Some(content) if content.is(class) => Ok(()),
        Some(other) => fail!(TypeError, "__class__ set to {} {}", ops::repr(&other)?, defining()?),
        None => fail!(RuntimeError, "__class__ not set {}. Was __classcell__ propagated to type.__new__?", defining()?),
    }
}
