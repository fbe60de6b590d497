//! Changed copies of code objects. What describes the code can change, but not what it does.

use super::Code;
use super::placeholder::from_arguments;
use crate::prelude::*;

pub(super) use members::MEMBERS;

const ITERABLE_COROUTINE: i64 = 1 << 8;

const FIXED: &str = "co_argcount co_posonlyargcount co_kwonlyargcount co_nlocals co_stacksize co_flags co_code \
    co_consts co_names co_varnames co_freevars co_cellvars co_linetable co_exceptiontable";

fn wrong_type(attribute: &Obj<Str>, expected: &str, value: &Value) -> Raised {
    error!(TypeError, "replace() argument '{attribute}' must be {expected}, not {}", value.type_name())
}

fn items<'a>(attribute: &Obj<Str>, value: &'a Value) -> PyResult<&'a [Value]> {
    value.downcast::<Tuple>().map(|tuple| tuple.as_slice()).ok_or_else(|| wrong_type(attribute, "tuple", value))
}

fn names(attribute: &Obj<Str>, value: &Value) -> PyResult<Vec<Obj<Str>>> {
    let name = |name: &Value| match name.downcast::<Str>() {
        Some(name) => Ok(crate::types::str::intern::bytes(name.as_bytes())),
        None => fail!(TypeError, "name tuples must contain only strings, not '{}'", name.type_name()),
    };
    items(attribute, value)?.iter().map(name).collect()
}

impl Code {
    /// `self` is a copy of `original`. Tells whether the change is possible.
    fn change(&mut self, original: &Obj<Code>, attribute: &Obj<Str>, value: &Value) -> PyResult<bool> {
        let text = || value.downcast::<Str>().cloned().ok_or_else(|| wrong_type(attribute, "str", value));
        let present = || ops::get_attr(original.as_value(), attribute);
        match attribute.as_str().unwrap_or_default() {
            "co_name" => self.name = text()?,
            "co_qualname" => self.qualname = text()?,
            "co_filename" => self.filename = text()?,
            "co_firstlineno" => {
                let line = u32::try_from(ops::to_i64(value)?);
                self.first_line = line.map_err(|_| error!(ValueError, "co_firstlineno must be a positive integer"))?;
            }
            "co_flags" if (ops::to_i64(value)? ^ self.flags()) & !ITERABLE_COROUTINE == 0 => {
                self.is_iterable_coroutine = ops::to_i64(value)? & ITERABLE_COROUTINE != 0;
            }
            "co_freevars" if items(attribute, value)?.len() == self.free.len() => {
                self.free = names(attribute, value)?.into()
            }
            "co_varnames" | "co_cellvars" => {
                let (old, new) = (names(attribute, &present()?)?, names(attribute, value)?);
                for (variable, before) in self.variables.iter_mut().zip(&original.variables) {
                    if let Some((_, name)) = old.iter().zip(&new).find(|(old, _)| old.is(&before.name)) {
                        variable.name = name.clone();
                    }
                }
                return Ok(old.len() == new.len());
            }
            "co_consts" if let Some(inspector) = self.inspector => {
                let constants = items(attribute, value)?;
                let Some((doc, constants)) = constants.split_at_checked(usize::from(!self.doc().is_none())) else {
                    return Ok(false);
                };
                self.doc = doc.first().filter(|doc| doc.exact::<Str>().is_some()).cloned().unwrap_or_default().into();
                return (inspector.replace_constants)(self, constants);
            }
            other if FIXED.split(' ').any(|fixed| fixed == other) => {
                let present = present().unless(&exc::AttributeError)?;
                return present.map_or(Ok(false), |present| ops::equal(&present, value));
            }
            _ => fail!(TypeError, "replace() got an unexpected keyword argument '{attribute}'"),
        }
        Ok(true)
    }
}

#[builtins("code")]
mod members {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(_: &Value, arguments: &[Value], _: Keywords) -> PyResult {
        from_arguments(arguments).unwrap_or_else(|| {
            fail!(
                NotImplementedError,
                "a compiled program cannot run CPython's bytecode; use compile() or code.replace()"
            )
        })
    }

    /// A copy with other names, another first line, other code inside, or the flag that lets generators be awaited.
    #[def("replace(self, /, **changes)")]
    #[def("__replace__(self, /, **changes)")]
    fn replace(this: &Obj<Code>, changes: Keywords) -> PyResult<Obj<Code>> {
        let mut copy = Code::clone(this);
        for (attribute, value) in changes.iter() {
            if !copy.change(this, attribute, value)? {
                fail!(NotImplementedError, "cannot make this change to {attribute} of compiled code");
            }
        }
        copy.monitored.take();
        if copy.inspector.is_some() {
            // The scopes inside take their file name from whichever copy is run first.
            this.constants()?;
        }
        Ok(Obj::new(copy))
    }
}
