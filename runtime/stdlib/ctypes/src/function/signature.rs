//! The declared types of a function's parameters and of its result.

use super::{ARGUMENT_ERROR, MOST_ARGUMENTS, flag};
use crate::prelude::*;

/// `argtypes`
#[derive(Clone, Trace)]
pub struct Parameters {
    /// As the program gave them.
    pub declared: Value,
    pub types: Obj<Tuple>,
    /// The `from_param` of each.
    pub converters: Obj<Tuple>,
}

impl Parameters {
    pub fn new(declared: &Value) -> PyResult<Parameters> {
        let Some(types) = ops::to_vec(declared).unless(&exc::TypeError)? else {
            fail!(TypeError, "_argtypes_ must be a sequence of types")
        };
        if types.len() > MOST_ARGUMENTS {
            let message =
                format_args!("_argtypes_ has too many arguments ({}), maximum is {MOST_ARGUMENTS}", types.len());
            return Err(exceptions::raise_message(&ARGUMENT_ERROR, message));
        }
        let converter = |(number, class): (usize, &Value)| {
            let converter = ops::find_attr(class, name!("from_param"))?;
            converter.ok_or_else(|| error!(TypeError, "item {number} in _argtypes_ has no from_param method"))
        };
        let converters = Tuple::from_vec((1..).zip(&types).map(converter).collect::<PyResult<_>>()?);
        Ok(Parameters { declared: declared.clone(), types: Tuple::from_vec(types), converters })
    }
}

/// `restype`
#[derive(Clone, Trace)]
pub struct Returns {
    /// A C type, `None`, or a callable that is given the `int` which the function returns.
    pub declared: Value,
    /// Its `_check_retval_`.
    pub checker: Option<Value>,
}

impl Returns {
    /// `attribute` is for the message.
    pub fn new(declared: &Value, attribute: &str) -> PyResult<Returns> {
        if !declared.is_none() && !ops::is_callable(declared) {
            fail!(TypeError, "{attribute} must be a type, a callable, or None");
        }
        Ok(Returns { declared: declared.clone(), checker: ops::find_attr(declared, name!("_check_retval_"))? })
    }
}

#[derive(Clone, Default, Trace)]
pub struct Signature {
    pub parameters: Option<Parameters>,
    /// Without this, the function returns an `int`.
    pub returns: Option<Returns>,
    pub flags: i64,
}

impl Signature {
    /// From the attributes that a class of functions has itself.
    pub fn declared_by(class: &Obj<Class>) -> PyResult<Signature> {
        let own = |name| class.dict().get_name(name);
        let Some(flags) = own(name!("_flags_")).and_then(|flags| IntRef::of(&flags)?.to_i64()) else {
            fail!(TypeError, "class must define _flags_ which must be an integer")
        };
        let parameters = own(name!("_argtypes_")).map(|types| Parameters::new(&types)).transpose()?;
        let returns = own(name!("_restype_")).map(|result| Returns::new(&result, "_restype_")).transpose()?;
        Ok(Signature { parameters, returns, flags })
    }

    pub fn manner(&self) -> Manner {
        Manner {
            uses_errno: self.flags & flag::USE_ERRNO != 0,
            #[cfg(windows)]
            uses_last_error: self.flags & flag::USE_LASTERROR != 0,
            uses_python: self.flags & flag::PYTHONAPI != 0,
        }
    }
}

/// What surrounds a call.
#[derive(Clone, Copy, Default)]
pub struct Manner {
    pub uses_errno: bool,
    #[cfg(windows)]
    pub uses_last_error: bool,
    /// The function needs the global lock, and may set an exception.
    pub uses_python: bool,
}
