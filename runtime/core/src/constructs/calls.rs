//! Calls of methods, and calls whose arguments are not known when compiling.

use crate::cache::Name;
use crate::exec::Frame;
use crate::exec::arguments::Arguments;
use crate::memory::{ArgBuffer, short_vec};
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::{dict, super_object};

/// `receiver.name(*arguments)`, for native code. The last arguments go by the `names`.
pub fn call_method(
    receiver: &Value,
    name: &'static Name,
    arguments: impl Arguments,
    names: Option<&Obj<Tuple>>,
) -> PyResult {
    let cache = name.cache();
    let (target, takes_receiver) =
        cache.method_quickly(receiver).map_or_else(|| cache.method(receiver.borrowed()), Ok)?;
    arguments.pass(&target, Some((receiver.borrowed(), takes_receiver)), names)
}

/// What to call for `function(class, receiver).name`, and whether it takes the receiver first. If `is_bare`, `class` is
/// a cell. It needs no object if the function is `super`.
#[inline(never)]
pub fn super_method(
    frame: &Frame,
    [function, class, receiver]: [&Value; 3],
    is_bare: bool,
    name: &Obj<Str>,
) -> PyResult<(Value, bool)> {
    let after = if is_bare { class.downcast::<Cell>().and_then(|cell| cell.0.get()) } else { Some(class.clone()) };
    if let Some(found) = after.and_then(|after| super_object::plain_method(function, &after, receiver, name)) {
        return Ok(found);
    }
    let proxy = match is_bare {
        true => crate::intrinsics::call_super(frame, function, class, receiver)?,
        false => ops::call(function, [class, receiver])?,
    };
    Ok((ops::get_attr(&proxy, name)?, false))
}

/// Adds to the keywords of a call.
pub fn add_keyword(callee: &Value, keywords: &Dict, name: &Value, value: Value) -> PyResult<()> {
    if keywords.get(name)?.is_some() {
        fail!(TypeError, "{} got multiple values for keyword argument '{}'", title(callee)?, ops::str(name)?);
    }
    keywords.insert(name, value)
}

/// Likewise for `**mapping`.
pub fn add_keywords(callee: &Value, keywords: &Dict, mapping: &Value) -> PyResult<()> {
    if let Some(dict) = mapping.exact::<Dict>().filter(|_| keywords.is_empty()) {
        keywords.copy_from(dict);
    } else if !dict::for_each_item(mapping, |name, value| add_keyword(callee, keywords, &name, value))? {
        fail!(TypeError, "{} argument after ** must be a mapping, not {}", title(callee)?, mapping.type_name());
    }
    Ok(())
}

/// `callee(*iterable, **mapping)`
pub fn call_spread(callee: &Value, iterable: &Value, mapping: Option<&Value>) -> PyResult {
    let (tuple, is_inert) = (iterable.exact::<Tuple>(), iterable.exact::<List>().is_some());
    let keywords = match mapping {
        // Iterating could change the dict.
        Some(mapping) if let Some(dict) = mapping.exact::<Dict>().filter(|_| tuple.is_some() || is_inert) => {
            Some(dict.clone())
        }
        Some(mapping) => {
            Some(Dict::new()).map(|dict| add_keywords(callee, &dict, mapping).map(|()| dict)).transpose()?
        }
        None => None,
    };
    let keywords = keywords.as_deref().filter(|keywords| !keywords.is_empty());
    let positional = match (tuple, keywords) {
        (Some(tuple), None) => return ops::call_args(callee, Args::new(tuple)),
        (Some(tuple), Some(keywords)) => {
            let mut values = short_vec(tuple.len() + keywords.len() + 1);
            values.extend_from_slice(tuple);
            values
        }
        _ if is_inert || ops::is_iterable(iterable) => ops::to_vec(iterable)?,
        _ => fail!(TypeError, "{} argument after * must be an iterable, not {}", title(callee)?, iterable.type_name()),
    };
    call_with_dict(callee, positional, keywords)
}

fn call_with_dict(callee: &Value, positional: Vec<Value>, keywords: Option<&Dict>) -> PyResult {
    let mut arguments = ArgBuffer::with_room(positional, keywords.map_or(0, Dict::len));
    for item in keywords.iter().flat_map(|keywords| keywords.items()) {
        let name = item.key.into_obj().map_err(|_| error!(TypeError, "keywords must be strings"))?;
        arguments.push_keyword(name, item.value);
    }
    arguments.pass(|args| ops::call_args(callee, args))
}

/// `module.function()`
#[cold]
fn title(callee: &Value) -> PyResult<String> {
    let Some(qualname) = ops::find_attr(callee, name!("__qualname__"))? else {
        return Ok(ops::str(callee)?.to_string());
    };
    let module = ops::find_attr(callee, name!("__module__"))?.filter(|module| !module.is_none());
    Ok(match module.map(|module| ops::str(&module)).transpose()? {
        Some(module) if *module != *"builtins" => format!("{module}.{}()", ops::str(&qualname)?),
        _ => format!("{}()", ops::str(&qualname)?),
    })
}
