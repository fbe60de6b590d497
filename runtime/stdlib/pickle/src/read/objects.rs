//! Makes instances, and gives them their state.

use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::object::descriptor::GetSet;
use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::intern;

use super::Reader;
use crate::errors::unpickling;
use crate::{classes, opcode};

pub fn call_with_keywords(callee: &Value, mut arguments: ArgBuffer, keywords: &Dict) -> PyResult {
    for item in keywords.items() {
        let Ok(name) = item.key.into_obj() else { fail!(TypeError, "keywords must be strings") };
        arguments.push_keyword(name, item.value);
    }
    arguments.pass(|arguments| ops::call_args(callee, arguments))
}

fn set_attributes(object: &Value, state: &Dict) -> PyResult<()> {
    let class = object.class();
    // Asking for `__dict__` would move the attributes out of the object, where they are slower to reach.
    let is_direct = classes::is_ordinary(&class)
        && class.lookup(name!("__dict__")).is_some_and(|descriptor| descriptor.downcast::<GetSet>().is_some());
    let mut dict = if is_direct { None } else { Some(ops::get_attr(object, name!("__dict__"))?) };
    for item in state.items() {
        let name = item.key.exact::<Str>().map(intern::object);
        if dict.is_none() && name.as_ref().is_some_and(|name| instance::set(object, name, item.value.clone())) {
            continue;
        }
        let target = dict.map_or_else(|| ops::get_attr(object, name!("__dict__")), Ok)?;
        ops::set_item(&target, &name.map_or(item.key, Value::from), &item.value)?;
        dict = Some(target);
    }
    Ok(())
}

fn set_slots(object: &Value, state: &Dict) -> PyResult<()> {
    state.items().try_for_each(|item| match item.key.downcast::<Str>() {
        Some(name) => ops::set_attr(object, &intern::object(name), &item.value),
        None => fail!(TypeError, "attribute name must be string, not '{}'", item.key.type_name()),
    })
}

impl Reader<'_> {
    pub(super) fn call(&mut self) -> PyResult {
        let [callable, arguments] = self.stack.pop_array()?;
        let Some(arguments) = arguments.downcast::<Tuple>() else { fail!(TypeError, "argument list must be a tuple") };
        ops::call_args(&callable, Args::new(arguments))
    }

    pub(super) fn new_object(&mut self, has_keywords: bool) -> PyResult {
        let keywords = has_keywords.then(|| self.stack.pop()).transpose()?;
        let [class, arguments] = self.stack.pop_array()?;
        let wrong = |role, expected, actual: &Value| {
            let (code, actual) = (if has_keywords { "NEWOBJ_EX" } else { "NEWOBJ" }, actual.type_name());
            unpickling(format_args!("{code} {role} argument must be a {expected}, not {actual}"))
        };
        class.downcast::<Class>().ok_or_else(|| wrong("class", "type", &class))?;
        let arguments = arguments.downcast::<Tuple>().ok_or_else(|| wrong("args", "tuple", &arguments))?;
        let keywords =
            keywords.as_ref().map(|it| it.downcast::<Dict>().ok_or_else(|| wrong("kwargs", "dict", it))).transpose()?;
        let new = ops::get_attr(&class, name!("__new__"))?;
        if arguments.is_empty() && keywords.is_none() {
            return ops::call(&new, [&class]);
        }
        let mut all = ArgBuffer::from_parts(&[class], Keywords::default());
        arguments.iter().for_each(|argument| all.push(argument.clone()));
        match keywords {
            Some(keywords) => call_with_keywords(&new, all, keywords),
            None => all.pass(|all| ops::call_args(&new, all)),
        }
    }

    /// An instance of a classic class of Python 2.
    pub(super) fn old_instance(&mut self, code: u8) -> PyResult {
        let mut arguments = self.stack.marked()?;
        let class = match code {
            opcode::INST => self.global_in_lines()?,
            _ if arguments.is_empty() => return Err(unpickling("unpickling stack underflow")),
            _ => arguments.remove(0),
        };
        if arguments.is_empty()
            && class.downcast::<Class>().is_some()
            && ops::find_attr(&class, name!("__getinitargs__"))?.is_none()
        {
            return ops::call_method(&class, name!("__new__"), [&class]);
        }
        ops::call_args(&class, Args::new(&arguments))
    }

    pub(super) fn build(&mut self) -> PyResult<()> {
        let state = self.stack.pop()?;
        let object = self.stack.top()?;
        if let Some(setter) = ops::find_attr(object, name!("__setstate__"))? {
            return ops::call(&setter, [&state]).map(drop);
        }
        let (attributes, slots) = match state.downcast::<Tuple>().map(|pair| pair.as_slice()) {
            Some([attributes, slots]) => (attributes, Some(slots)),
            _ => (&state, None),
        };
        if !attributes.is_none() {
            set_attributes(
                object,
                attributes.downcast::<Dict>().ok_or_else(|| unpickling("state is not a dictionary"))?,
            )?;
        }
        match slots {
            Some(slots) => {
                set_slots(object, slots.downcast::<Dict>().ok_or_else(|| unpickling("slot state is not a dictionary"))?)
            }
            None => Ok(()),
        }
    }
}
