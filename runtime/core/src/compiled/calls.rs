//! Method calls, and calls whose arguments are not known when compiling.

use super::{Def, Held, Operand};
use crate::exec::Frame;
use crate::exec::arguments::Arguments;
use crate::memory::{ArgBuffer, short_vec};
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::str::intern;
use crate::types::{dict, super_object};

/// `receiver.name`, looked up before the arguments are evaluated.
pub struct Callee<R, const IS_HOT: bool> {
    pub(super) receiver: R,
    pub(super) target: Value,
    pub(super) takes_receiver: bool,
}

impl<R: Held, const IS_HOT: bool> Callee<R, IS_HOT> {
    #[inline(always)]
    pub fn call(self, arguments: impl Arguments) -> PyResult {
        if const { IS_HOT && !cfg!(debug_assertions) } {
            self.pass(arguments, None)
        } else {
            self.pass_out_of_line(arguments, None)
        }
    }

    /// The last arguments go by these names.
    #[inline(always)]
    pub fn call_with(self, arguments: impl Arguments, names: &Obj<Tuple>) -> PyResult {
        self.pass_out_of_line(arguments, Some(names))
    }

    /// [`resolve`](super::resolved::resolve) for a function that the compiler has taken to be bound, or not.
    #[inline(always)]
    pub fn resolved(self, def: &Def, is_bound: bool, written: &'static str) -> Self {
        let is_expected = self.takes_receiver == is_bound && def.made(self.target.identity());
        Callee { target: super::resolved::resolve(self.target, is_expected, written), ..self }
    }

    /// What to call, and its first argument.
    #[inline(always)]
    fn into_parts(self) -> (Value, Option<Value>) {
        (self.target, self.takes_receiver.then(|| self.receiver.into_value()))
    }

    #[inline(always)]
    fn pass(self, arguments: impl Arguments, names: Option<&Obj<Tuple>>) -> PyResult {
        arguments.pass(&self.target, Some((self.receiver, self.takes_receiver)), names)
    }

    #[inline(never)]
    fn pass_out_of_line(self, arguments: impl Arguments, names: Option<&Obj<Tuple>>) -> PyResult {
        self.pass(arguments, names)
    }
}

impl<const IS_HOT: bool> Callee<Value, IS_HOT> {
    /// `callee(class, receiver).name`, which needs no object if the callee is `super`.
    pub(super) fn inherited(callee: &Value, class: Value, receiver: Value, name: &Obj<Str>) -> PyResult<Self> {
        match super_object::plain_method(callee, &class, &receiver, name) {
            Some((target, takes_receiver)) => Ok(Callee { receiver, target, takes_receiver }),
            None => Self::attribute_of(&ops::call(callee, [&class, &receiver])?, name),
        }
    }

    /// Likewise for `callee().name` in a method with this `__class__` cell.
    pub(super) fn inherited_by_cell(
        frame: &Frame,
        callee: &Value,
        cell: &Value,
        receiver: Value,
        name: &Obj<Str>,
    ) -> PyResult<Self> {
        let class = cell.downcast::<Cell>().and_then(|cell| cell.0.get());
        match class.and_then(|class| super_object::plain_method(callee, &class, &receiver, name)) {
            Some((target, takes_receiver)) => Ok(Callee { receiver, target, takes_receiver }),
            None => Self::attribute_of(&crate::intrinsics::call_super(frame, callee, cell, &receiver)?, name),
        }
    }

    fn attribute_of(object: &Value, name: &Obj<Str>) -> PyResult<Self> {
        Ok(Callee { receiver: Value::NONE, target: ops::get_attr(object, name)?, takes_receiver: false })
    }
}

/// What to call for `function(class, receiver).name`, and its first argument. If `is_bare`, `class` is a cell.
#[inline(never)]
pub fn super_method(
    frame: &Frame,
    [function, class, receiver]: &[Value; 3],
    is_bare: bool,
    name: &Obj<Str>,
) -> PyResult<(Value, Option<Value>)> {
    let callee: Callee<_, false> = match is_bare {
        true => Callee::inherited_by_cell(frame, function, class, receiver.clone(), name)?,
        false => Callee::inherited(function, class.clone(), receiver.clone(), name)?,
    };
    Ok(callee.into_parts())
}

pub struct GeneralCall {
    callee: Value,
    arguments: Vec<Value>,
    /// A `*iterable` that is the only positional argument is iterated after the keywords have been evaluated.
    only_star: Option<Value>,
    keywords: Option<Obj<Dict>>,
}

impl GeneralCall {
    pub(super) fn new(callee: Value) -> Self {
        GeneralCall { callee, arguments: Vec::new(), only_star: None, keywords: None }
    }

    pub fn arg(mut self, value: Value) -> Self {
        self.arguments.push(value);
        self
    }

    pub fn star(mut self, iterable: impl Operand) -> PyResult<Self> {
        let iterable = iterable.hold();
        match iterable.value().exact::<Tuple>() {
            Some(tuple) => self.arguments.extend_from_slice(tuple),
            None => self.arguments.append(&mut super::displays::starred(iterable.value())?),
        }
        Ok(self)
    }

    pub fn only_star(self, iterable: Value) -> Self {
        GeneralCall { only_star: Some(iterable), ..self }
    }

    pub fn keyword(mut self, name: &str, value: Value) -> PyResult<Self> {
        add_keyword(&self.callee, self.keywords.get_or_insert_with(Dict::new), &intern::text(name).into(), value)?;
        Ok(self)
    }

    pub fn double_star(mut self, mapping: Value) -> PyResult<Self> {
        if mapping.exact::<Dict>().is_none_or(|dict| !dict.is_empty()) {
            add_keywords(&self.callee, self.keywords.get_or_insert_with(Dict::new), &mapping)?;
        }
        Ok(self)
    }

    pub fn finish(self) -> PyResult {
        let GeneralCall { callee, arguments, only_star, keywords } = self;
        match only_star {
            Some(iterable) => call_spread(&callee, &iterable, keywords.as_ref().map(Handle::as_value)),
            None => call_with_dict(&callee, arguments, keywords.as_deref()),
        }
    }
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
