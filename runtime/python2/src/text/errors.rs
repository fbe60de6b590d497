//! The Unicode errors. The runtime keeps bytes and `str` in them, where Python 2 code sees `str` and `unicode`.

use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::call_with;
use super::convert::{self, from_bytes, is_unicode, to_unicode};
use crate::patch;

const OBJECT_FIELD: u32 = 1;

pub(super) fn install() {
    for class in [&exc::UnicodeDecodeError, &exc::UnicodeEncodeError, &exc::UnicodeTranslateError] {
        patch::add(class, object::MEMBERS);
        patch::wrap(class, "__init__", initialize);
        patch::wrap(class, "__str__", |original, args| {
            let message = ops::call_args(original, args)?;
            let text = message.downcast::<Str>().and_then(|text| text.as_str());
            Ok(text.map_or(message.clone(), |text| text.replacen(" character '\\", " character u'\\", 1).into()))
        });
    }
}

fn initialize(original: &Value, args: Args) -> PyResult {
    let mut given = args.positional().to_vec();
    // The object comes before the start, the end and the reason.
    let Some(place @ 1..) = given.len().checked_sub(4) else { return ops::call_args(original, args) };
    if given[0].is_instance(&exc::UnicodeDecodeError) {
        if is_unicode(&given[place]) {
            fail!(TypeError, "argument 2 must be str, not unicode");
        } else if given[place].downcast::<Str>().is_some() {
            given[place] = Bytes::from_vec(convert::to_bytes(&given[place])?).into();
        } else if given[place].downcast::<Bytes>().is_some()
            && let Some(name) = given[1].downcast::<Str>().and_then(|name| short_name(name.as_str()?))
        {
            given[1] = name.into();
        }
    }
    call_with(original, &given, &args)?;
    given[place] = visible(&given[place], given[0].is_instance(&exc::UnicodeDecodeError));
    ops::set_attr(&given[0], name!("args"), Tuple::from_slice(&given[1..]).as_value()).map(Value::from)
}

/// What the decoders of Python 2 call themselves.
fn short_name(encoding: &str) -> Option<&'static str> {
    let names = [("utf-8", "utf8"), ("utf-16", "utf16"), ("utf-32", "utf32")];
    names.into_iter().find(|(start, _)| encoding.starts_with(start)).map(|(_, name)| name)
}

fn visible(object: &Value, is_encoded: bool) -> Value {
    match (object.exact::<Bytes>(), object.exact::<Str>()) {
        (Some(bytes), _) => from_bytes(bytes.as_slice()).into(),
        (_, Some(text)) if !is_encoded => to_unicode(text),
        _ => object.clone(),
    }
}

#[builtins]
mod object {
    use super::*;

    /// The string in which the error lies.
    #[getter("object")]
    fn get(this: &Obj<Exception>) -> Value {
        let object = this.field(OBJECT_FIELD).unwrap_or_default();
        if crate::is_calling() { visible(&object, false) } else { object }
    }

    #[setter("object")]
    fn set(this: &Obj<Exception>, object: Option<&Value>) {
        let encoded =
            object.and_then(convert::as_narrow).filter(|_| this.as_value().is_instance(&exc::UnicodeDecodeError));
        let bytes = encoded.map(|text| Value::from(Bytes::from_slice(&convert::narrow_bytes(text))));
        this.set_field(OBJECT_FIELD, bytes.as_ref().or(object));
    }
}
