//! `_SimpleCData`: an object that holds one scalar.

use ophid_runtime::call::{Builtin, Member};
use ophid_runtime::types::class;
use ophid_runtime::types::descriptors::ClassMethod;

use crate::metaclass::{base_class, metaclass};
use crate::parameter;
use crate::prelude::*;

static SIMPLE_TYPE: TypeDef =
    metaclass("_ctypes.PyCSimpleType").doc("The metaclass of the fundamental C types.").members(&[of_class::MEMBERS]);

pub static SIMPLE: TypeDef = base_class("_ctypes._SimpleCData", &SIMPLE_TYPE)
    .doc("The base of the fundamental C types.")
    .members(&[methods::MEMBERS]);

fn declared_code(class: &Obj<Class>) -> PyResult<Code> {
    let missing = "class must define a '_type_'";
    let Some(letter) = ops::find_attr(class.as_value(), name!("_type_"))? else {
        fail!(AttributeError, "{missing} attribute")
    };
    let Some(letter) = letter.downcast::<Str>() else { fail!(TypeError, "{missing} string attribute") };
    let &[letter] = letter.as_bytes() else {
        fail!(ValueError, "{missing} attribute which must be a string of length 1")
    };
    Code::ALL.into_iter().find(|code| *code as u8 == letter).ok_or_else(|| {
        let letters = String::from_iter(Code::ALL.map(Code::letter));
        let rule = "which must be\na single character string containing one of the\nsupported types";
        error!(AttributeError, "{missing} attribute {rule}: '{letters}'.")
    })
}

fn describe(class: &Obj<Class>, scalar: Scalar) -> PyResult<Obj<CType>> {
    CType::new(Kind::Simple(scalar), scalar.code.size(), scalar.code.alignment(), Some(scalar.format())).attach(class)
}

/// Makes the class for the other byte order from the same statement, and lets each name both.
fn add_swapped_twin(class: &Obj<Class>, code: Code, namespace: &Obj<Dict>, keywords: Keywords) -> PyResult<()> {
    let (name, namespace) = (Str::from_bytes(&[class.name().as_bytes(), b"_be"].concat()), namespace.copy());
    // The cells belong to the first class.
    namespace.remove_name(name!("__classcell__"));
    namespace.remove_name(name!("__classdictcell__"));
    let twin = class::create(SIMPLE_TYPE.class(), &name, &class.bases(), &namespace, keywords)?;
    let Some(twin) = twin.downcast::<Class>() else { return Ok(()) };
    describe(twin, Scalar { code, is_swapped: true })?;
    for each in [class, twin] {
        each.set_own(name!("__ctype_le__"), Some(class.to_value()));
        each.set_own(name!("__ctype_be__"), Some(twin.to_value()));
    }
    Ok(())
}

fn scalar_of(this: &Obj<Data>) -> PyResult<Scalar> {
    Data::ctype(this)?.scalar().ok_or_else(|| error!(TypeError, "abstract class"))
}

fn is_fundamental(this: &Obj<Data>) -> PyResult<bool> {
    Ok(Data::ctype(this)?.fundamental(&this.as_value().class()).is_some())
}

#[builtins("_ctypes.PyCSimpleType")]
mod of_class {
    use super::*;

    #[def("__init__(self, name, bases, dict, /, **kwargs)")]
    fn init(this: &Obj<Class>, _: &Value, _: &Value, namespace: &Obj<Dict>, keywords: Keywords) -> PyResult<()> {
        let code = declared_code(this)?;
        let ctype = describe(this, Scalar::native(code))?;
        if ctype.fundamental(this).is_some()
            && matches!(code, Code::Text | Code::WideText | Code::Pointer)
            && let [Member::Native(from_param)] = of_pointers::MEMBERS
        {
            this.set_own(name!("from_param"), Some(ClassMethod::wrap(Builtin::unbound(from_param, Value::NONE))));
        }
        if code.has_other_byte_order() && this.as_value().class().is(SIMPLE_TYPE.class()) {
            add_swapped_twin(this, code, namespace, keywords)?;
        }
        Ok(())
    }
}

/// The pointer types have this in their own dicts, where `super()` in a subclass finds it.
#[builtins]
mod of_pointers {
    use super::*;

    /// Converts an object into an argument for a foreign function.
    #[def("from_param(type, value, /)")]
    fn from_param(class: &Obj<Class>, value: &Value) -> PyResult {
        parameter::adapt(class, value)
    }
}

#[builtins("_ctypes._SimpleCData")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Data>> {
        Data::new(class)
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Data>, args: &[Value], _: Keywords) -> PyResult<()> {
        match args {
            [] => Ok(()),
            [value] => set_value(this, Some(value)),
            _ => fail!(TypeError, "__init__ expected at most 1 argument, got {}", args.len()),
        }
    }

    /// The current value.
    #[getter("value")]
    fn value(this: &Obj<Data>) -> PyResult {
        scalar_of(this)?.read(this.address())
    }

    #[setter("value")]
    fn set_value(this: &Obj<Data>, value: Option<&Value>) -> PyResult<()> {
        let Some(value) = value else { fail!(TypeError, "can't delete attribute") };
        Data::keep(this, 0, scalar_of(this)?.write(this.address(), value)?)
    }

    #[def("__bool__(self, /)")]
    fn truth(this: &Obj<Data>) -> PyResult<bool> {
        Ok(scalar_of(this)?.read_raw(this.address()).iter().any(|byte| *byte != 0))
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Data>) -> PyResult<String> {
        let name = this.as_value().type_name();
        if !is_fundamental(this)? {
            return Ok(format!("<{name} object at {:#x}>", this.as_value().identity()));
        }
        Ok(format!("{name}({})", ops::repr(&value(this)?)?))
    }

    /// What a function returns for this output parameter.
    #[def("__ctypes_from_outparam__(self, /)")]
    fn from_output(this: &Obj<Data>) -> PyResult {
        if is_fundamental(this)? { value(this) } else { Ok(this.to_value()) }
    }
}
