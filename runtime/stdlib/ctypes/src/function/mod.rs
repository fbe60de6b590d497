//! `CFuncPtr`: a pointer to a function, be that C's or Python's.

pub mod argument;
pub mod call;
pub mod callback;
mod directions;
pub mod helpers;
pub mod passing;
pub mod signature;

use std::cell::{OnceCell, RefCell};

use self::callback::Callback;
use self::directions::Directions;
use self::signature::{Parameters, Returns, Signature};
use crate::metaclass::{base_class, handle_of, metaclass};
use crate::os;
use crate::prelude::*;

/// The bits of `_flags_`.
pub mod flag {
    pub const CDECL: i64 = 1;
    pub const PYTHONAPI: i64 = 4;
    pub const USE_ERRNO: i64 = 8;
    /// Has an effect only on Windows.
    pub const USE_LASTERROR: i64 = 16;
}

pub const MOST_ARGUMENTS: usize = 1024;

pub static ARGUMENT_ERROR: TypeDef =
    TypeDef::of::<Exception>("ctypes.ArgumentError").base(&exc::Exception).subclassable();

static FUNCTION_TYPE: TypeDef =
    metaclass("_ctypes.PyCFuncPtrType").doc("The metaclass of function pointers.").members(&[of_class::MEMBERS]);

pub static FUNCTION: TypeDef =
    base_class("_ctypes.CFuncPtr", &FUNCTION_TYPE).doc("The base of function pointers.").members(&[methods::MEMBERS]);

/// What one function has in place of its class's signature, and beside it.
#[derive(Default, Trace)]
pub struct Overrides {
    parameters: RefCell<Option<Parameters>>,
    returns: RefCell<Option<Returns>>,
    error_check: RefCell<Option<Value>>,
    directions: OnceCell<Directions>,
}

fn overrides(this: &Data) -> &Overrides {
    this.overrides.get_or_init(Box::default)
}

fn class_signature(class: &Obj<Class>) -> PyResult<Signature> {
    CType::of(class)?.signature.as_deref().cloned().ok_or_else(|| error!(TypeError, "abstract class"))
}

fn signature(this: &Obj<Data>) -> PyResult<Signature> {
    let (own, Signature { parameters, returns, flags }) = (overrides(this), class_signature(&this.as_value().class())?);
    let (parameters, returns) =
        (own.parameters.borrow().clone().or(parameters), own.returns.borrow().clone().or(returns));
    Ok(Signature { parameters, returns, flags })
}

fn pointing_to(class: &Obj<Class>, code: Address, keep: Value) -> PyResult<Obj<Data>> {
    let function = Data::new(class)?;
    function.part(0, size_of::<Address>())?.point_to(code);
    Data::keep(&function, 0, keep)?;
    Ok(function)
}

fn from_library(class: &Obj<Class>, specification: &[Value], flags: Option<&Value>) -> PyResult<Obj<Data>> {
    let [name, library] = specification else { fail!(TypeError, "illegal func_spec argument") };
    let symbol = match (name.downcast::<Str>(), name.downcast::<Bytes>()) {
        (Some(name), _) => name.to_utf8()?.as_bytes(),
        (_, Some(name)) => name.as_slice(),
        _ if cfg!(windows) && name.as_small_int().is_some() => &[],
        _ => fail!(TypeError, "function name must be string, bytes object or integer"),
    };
    audit("ctypes.dlsym", &[library.clone(), name.clone()])?;
    let code = match name.as_small_int() {
        #[cfg(windows)]
        Some(ordinal) => os::numbered_function(handle_of(library)?, ordinal as u16)?,
        _ => os::symbol(handle_of(library)?, symbol, "function", &exc::AttributeError)?,
    };
    let function = pointing_to(class, code, library.clone())?;
    if let Some(flags) = flags.filter(|flags| !flags.is_none()) {
        let directions = Directions::new(flags)?;
        class_signature(class)?.parameters.map_or(Ok(()), |parameters| directions.check(&parameters.types))?;
        overrides(&function).directions.get_or_init(|| directions);
    }
    Ok(function)
}

#[builtins("_ctypes.PyCFuncPtrType")]
mod of_class {
    use super::*;

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<()> {
        let mut ctype = CType::new(Kind::Function, size_of::<Address>(), align_of::<Address>(), Some("X{}".to_owned()));
        ctype.signature = Some(Box::new(Signature::declared_by(this)?));
        ctype.attach(this).map(drop)
    }
}

#[builtins("_ctypes.CFuncPtr")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, args: &[Value], _: Keywords) -> PyResult<Obj<Data>> {
        let Some(first) = args.first() else { return Data::new(class) };
        let specification = first.downcast::<Tuple>();
        if let Some(specification) = specification.filter(|_| args.len() <= 2) {
            from_library(class, specification, args.get(1))
        } else if args.len() > 1 {
            let most = if specification.is_some() { "at most 2 arguments" } else { "exactly 1 argument" };
            fail!(TypeError, "function takes {most} ({} given)", args.len())
        } else if let Some(address) = IntRef::of(first) {
            pointing_to(class, Address::from_int(address)?, Value::NONE)
        } else if ops::is_callable(first) {
            let (code, callback) = Callback::create(first, &class_signature(class)?)?;
            pointing_to(class, code, callback)
        } else {
            fail!(TypeError, "argument must be callable or integer function address")
        }
    }

    #[def("__call__(self, /, *args, **kwargs)")]
    fn invoke(this: &Obj<Data>, positional: &[Value], keywords: Keywords) -> PyResult {
        let (signature, own) = (signature(this)?, overrides(this));
        let directed = own.directions.get().zip(signature.parameters.as_ref());
        let arguments = match directed {
            Some((directions, parameters)) => directions.bind(&parameters.types, positional, keywords)?,
            None => Tuple::from_slice(positional),
        };
        let result = call::call(this.address().follow(), &signature, &arguments)?;
        if let Some(check) = error_check(this) {
            // Giving the arguments back asks for the usual result.
            let checked = ops::call(&check, [&result, this.as_value(), arguments.as_value()])?;
            if !arguments.is(&checked) {
                return Ok(checked);
            }
        }
        match directed {
            Some((directions, _)) => directions.result(&arguments, result),
            None => Ok(result),
        }
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Value) -> String {
        format!("<{} object at {:#x}>", this.type_name(), this.identity())
    }

    #[def("__bool__(self, /)")]
    fn truth(this: &Obj<Data>) -> bool {
        this.address().follow() != Address::NULL
    }

    /// The types of the parameters.
    #[getter("argtypes")]
    fn parameter_types(this: &Obj<Data>) -> PyResult<Option<Value>> {
        Ok(signature(this)?.parameters.map(|parameters| parameters.declared))
    }

    #[setter("argtypes")]
    fn set_parameter_types(this: &Obj<Data>, types: Option<&Value>) -> PyResult<()> {
        let (own, parameters) =
            (overrides(this), types.filter(|types| !types.is_none()).map(Parameters::new).transpose()?);
        if let Some((directions, parameters)) = own.directions.get().zip(parameters.as_ref()) {
            directions.check(&parameters.types)?;
        }
        own.parameters.replace(parameters);
        Ok(())
    }

    /// The type of the result.
    #[getter("restype")]
    fn result_type(this: &Obj<Data>) -> PyResult<Option<Value>> {
        Ok(signature(this)?.returns.map(|returns| returns.declared))
    }

    #[setter("restype")]
    fn set_result_type(this: &Obj<Data>, declared: Option<&Value>) -> PyResult<()> {
        overrides(this).returns.replace(declared.map(|declared| Returns::new(declared, "restype")).transpose()?);
        Ok(())
    }

    /// Is called with the result, the function and the arguments, and gives the result to use.
    #[getter("errcheck")]
    fn error_check(this: &Obj<Data>) -> Option<Value> {
        overrides(this).error_check.borrow().clone()
    }

    #[setter("errcheck")]
    fn set_error_check(this: &Obj<Data>, check: Option<&Value>) -> PyResult<()> {
        if check.is_some_and(|check| !ops::is_callable(check)) {
            fail!(TypeError, "the errcheck attribute must be callable");
        }
        overrides(this).error_check.replace(check.cloned());
        Ok(())
    }
}
