//! `from_param`, which checks an argument against its declared type, and the objects that it and `byref` give.

use ophid_runtime::exec::stack;

use crate::prelude::*;
use crate::scalar::{Raw, raw_word, word_of};

static PARAMETER: TypeDef = TypeDef::of::<Parameter>("_ctypes.CArgObject").members(&[methods::MEMBERS]);

/// A scalar that is ready to be passed.
#[derive(Trace, Payload)]
#[payload(PARAMETER)]
pub struct Parameter {
    #[untraced]
    pub code: Code,
    /// Unused for a Python object, which gets its mirror only when C is called.
    #[untraced]
    pub raw: Raw,
    /// What the scalar points to, or `None`.
    pub object: Value,
}

impl Parameter {
    fn convert(code: Code, value: &Value) -> PyResult {
        let (raw, object) = if code == Code::Object { (Raw::default(), value.clone()) } else { code.encode(value)? };
        Ok(Value::new(Parameter { code, raw, object }))
    }

    fn pointing(code: Code, address: Address, object: &Obj<Data>) -> Value {
        Value::new(Parameter { code, raw: raw_word(address.0 as u64), object: object.to_value() })
    }

    /// `byref`
    pub fn reference(object: &Obj<Data>, offset: i64) -> Value {
        Parameter::pointing(Code::Pointer, object.address().item(offset, 1), object)
    }
}

/// The `_as_parameter_` of an object, for a caller that goes on with that.
pub fn substitute(value: &Value) -> PyResult<Option<Value>> {
    stack::check(" while processing _as_parameter_")?;
    ops::find_attr(value, name!("_as_parameter_"))
}

/// `class.from_param(value)`
pub fn adapt(class: &Obj<Class>, value: &Value) -> PyResult {
    if ops::is_instance(value, class.as_value())? {
        return Ok(value.clone());
    }
    let ctype = CType::of(class)?;
    let refusal = match accept(class, &ctype, value) {
        Ok(adapted) => return Ok(adapted),
        Err(raised) => raised.catch(),
    };
    let Some(substitute) = substitute(value)? else { return Err(exceptions::restore(refusal)) };
    adapt(class, &substitute)
}

/// For a value that is no instance of the class.
fn accept(class: &Obj<Class>, ctype: &CType, value: &Value) -> PyResult {
    let (code, accepted) = match ctype.code() {
        Some(Code::Text) => ("c_char_p", as_text(Code::Text, Code::Char, value)?),
        Some(Code::WideText) => ("c_wchar_p", as_text(Code::WideText, Code::WideChar, value)?),
        Some(Code::Pointer) => ("c_void_p", as_any_pointer(value)?),
        Some(code) => return Parameter::convert(code, value),
        None => return as_compound(class, ctype, value),
    };
    accepted.ok_or_else(|| error!(TypeError, "'{}' object cannot be interpreted as ctypes.{code}", value.type_name()))
}

fn has_items(ctype: &CType) -> bool {
    ctype.is_array() || ctype.kind == Kind::Pointer
}

fn as_text(code: Code, character: Code, value: &Value) -> PyResult<Option<Value>> {
    let is_string =
        if code == Code::Text { value.downcast::<Bytes>().is_some() } else { value.downcast::<Str>().is_some() };
    if is_string {
        return Parameter::convert(code, value).map(Some);
    }
    let points_to_characters = match value.downcast::<Parameter>() {
        Some(parameter) => CType::of_instance(&parameter.object).is_some_and(|ctype| ctype.code() == Some(character)),
        None => CType::of_instance(value).is_some_and(|ctype| ctype.target_code() == Some(character)),
    };
    Ok((value.is_none() || points_to_characters).then(|| value.clone()))
}

fn as_any_pointer(value: &Value) -> PyResult<Option<Value>> {
    if IntRef::of(value).is_some() {
        Parameter::convert(Code::Pointer, value).map(Some)
    } else if value.downcast::<Bytes>().is_some() {
        Parameter::convert(Code::Text, value).map(Some)
    } else if value.downcast::<Str>().is_some() {
        Parameter::convert(Code::WideText, value).map(Some)
    } else if let Some((data, ctype)) = value.downcast::<Data>().zip(CType::of_instance(value)) {
        let stored = |code| Some(Parameter::pointing(code, data.address().follow(), data));
        Ok(match ctype.code() {
            Some(Code::Text | Code::WideText) => stored(Code::WideText),
            _ if ctype.kind == Kind::Function => stored(Code::Pointer),
            _ => has_items(&ctype).then(|| value.clone()),
        })
    } else {
        let is_reference = value.downcast::<Parameter>().is_some_and(|parameter| parameter.code == Code::Pointer);
        Ok((value.is_none() || is_reference).then(|| value.clone()))
    }
}

fn as_compound(class: &Obj<Class>, ctype: &CType, value: &Value) -> PyResult {
    if ctype.kind == Kind::Pointer
        && let Some(adapted) = as_typed_pointer(ctype, value)?
    {
        return Ok(adapted);
    }
    let expected = class.message_name();
    let Some(parameter) = value.downcast::<Parameter>() else {
        fail!(TypeError, "expected {expected} instance instead of {}", value.type_name())
    };
    match ctype.target.get() {
        Some(target) if ops::is_instance(&parameter.object, target.as_value())? => Ok(value.clone()),
        _ => fail!(TypeError, "expected {expected} instance instead of pointer to {}", parameter.object.type_name()),
    }
}

fn as_typed_pointer(ctype: &CType, value: &Value) -> PyResult<Option<Value>> {
    if value.is_none() {
        return Ok(Some(Value::NONE));
    }
    let Some(target) = ctype.target.get() else {
        fail!(TypeError, "cannot convert argument: POINTER _type_ type is not set")
    };
    let Some(data) = value.downcast::<Data>() else { return Ok(None) };
    if ops::is_instance(value, target.as_value())? {
        return Ok(Some(Parameter::reference(data, 0)));
    }
    let Some(item) = Data::ctype(data)?.target.get() else { return Ok(None) };
    Ok(ops::is_subclass(item.as_value(), target.as_value())?.then(|| value.clone()))
}

#[builtins("_ctypes.CArgObject")]
mod methods {
    use super::*;

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Parameter>) -> PyResult<String> {
        let (letter, word) = (this.code.letter(), word_of(&this.raw));
        let content = match this.code {
            Code::Char => match this.raw[0] {
                byte @ b' '..=b'~' if !b"\\'".contains(&byte) => format!("('{}')", char::from(byte)),
                byte => format!("('\\x{byte:02x}')"),
            },
            Code::Text | Code::WideText | Code::Pointer if word == 0 => "(0x(nil))".to_owned(),
            Code::Text | Code::WideText | Code::Pointer => format!("({word:#x})"),
            code if code.is_integer() || matches!(code, Code::Float | Code::Double) => {
                format!("({})", ops::repr(&code.decode(&this.raw)?)?)
            }
            _ => format!("at {:#x}", this.as_value().identity()),
        };
        Ok(format!("<cparam '{letter}' {content}>"))
    }

    /// The object that it points to.
    #[read_only("_obj")]
    fn object(this: &Obj<Parameter>) -> Value {
        this.object.clone()
    }
}
