//! Kinds of argument, and the signatures that warn about how an argument is passed.

use std::ffi::CString;

use ophid_runtime::prelude::*;

/// An argument that C takes as an `int`.
pub struct CInt(pub i32);

impl FromArg<'_> for CInt {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        c_int(value).map(CInt)
    }
}

pub fn c_int(value: &Value) -> PyResult<i32> {
    ophid_runtime::os::c_int(ops::to_i64(value)?)
}

/// A string without NUL.
pub struct Text(pub CString);

impl FromArg<'_> for Text {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        CString::new(<&str>::from_arg(value, place)?)
            .map(Text)
            .map_err(|_| error!(ValueError, "embedded null character"))
    }
}

/// The name of an attached database, or that of the main one.
pub fn schema(name: Option<Text>) -> CString {
    name.map_or_else(|| c"main".into(), |name| name.0)
}

/// Matches arguments to parameters, of which the first `required` must be given.
pub fn bind<'a, const N: usize>(
    function: &str,
    names: [&str; N],
    required: usize,
    args: &'a [Value],
    keywords: Keywords<'a>,
) -> PyResult<[Option<&'a Value>; N]> {
    if args.len() > N {
        fail!(TypeError, "{function}() takes at most {N} arguments ({} given)", args.len());
    }
    let mut bound = std::array::from_fn(|index| args.get(index));
    for (keyword, value) in keywords.iter() {
        match names.iter().position(|name| name.as_bytes() == keyword.as_bytes()) {
            None => fail!(TypeError, "{function}() got an unexpected keyword argument '{keyword}'"),
            Some(index) if index < args.len() => {
                fail!(TypeError, "argument for {function}() given by name ('{keyword}') and position ({})", index + 1)
            }
            Some(index) => bound[index] = Some(value),
        }
    }
    match bound[..required].iter().position(Option::is_none) {
        Some(index) => {
            fail!(TypeError, "{function}() missing required argument '{}' (pos {})", names[index], index + 1)
        }
        None => Ok(bound),
    }
}

/// Binds required parameters, and warns if any of the first `positional` is passed by name.
pub fn bind_positional<'a, const N: usize>(
    method: &str,
    names: [&str; N],
    positional: usize,
    args: &'a [Value],
    keywords: Keywords<'a>,
) -> PyResult<[&'a Value; N]> {
    let bound = bind(method, names, N, args, keywords)?;
    if args.len() < positional {
        let (list, s) = match &names[..positional] {
            [most @ .., last] if positional > 1 => (format!("'{}' and '{last}'", most.join("', '")), "s"),
            _ => (format!("'{}'", names[0]), ""),
        };
        let message = format!(
            "Passing keyword argument{s} {list} to _sqlite3.Connection.{method}() is deprecated. Parameter{s} {list} \
             will become positional-only in Python 3.15."
        );
        exceptions::warn(&exc::DeprecationWarning, message, 1)?;
    }
    Ok(bound.map(|value| value.unwrap_or(Value::none_ref())))
}

/// Warns if the options of a connection are passed by position.
pub fn expect_keywords(function: &str, args: &[Value]) -> PyResult<()> {
    if args.len() <= 1 {
        return Ok(());
    }
    let message = format!(
        "Passing more than 1 positional argument to {function}() is deprecated. Parameters 'timeout', 'detect_types', \
         'isolation_level', 'check_same_thread', 'factory', 'cached_statements' and 'uri' will become keyword-only \
         parameters in Python 3.15."
    );
    exceptions::warn(&exc::DeprecationWarning, message, 1)
}
