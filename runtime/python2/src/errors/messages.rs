//! Python 2's wording for the errors that the runtime raises.

use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::function::Function;

use super::{retype, settled};
use crate::classes::{as_classic, is_classic_instance, is_classic_name};

/// The runtime's message, and Python 2's. Each `{}` of the first matches any text, and `{0}` is the first of those.
/// The first row that fits applies.
const WORDINGS: &[(&str, &str)] = &[
    ("division by zero", "integer division or modulo by zero"),
    ("zero to a negative power", "0.0 cannot be raised to a negative power"),
    ("zero to a negative or complex power", "0.0 to a negative or complex power"),
    (
        "cannot access local variable '{}' where it is not associated with a value",
        "local variable '{0}' referenced before assignment",
    ),
    (
        "cannot access free variable '{}' where it is not associated with a value in enclosing scope",
        "free variable '{0}' referenced before assignment in enclosing scope",
    ),
    ("too many values to unpack ({})", "too many values to unpack"),
    ("not enough values to unpack (expected {}, got 1)", "need more than 1 value to unpack"),
    ("not enough values to unpack (expected {}, got {})", "need more than {1} values to unpack"),
    ("cannot unpack non-iterable {} object", "'{0}' object is not iterable"),
    ("can only concatenate str (not \"{}\") to str", "cannot concatenate 'str' and '{0}' objects"),
    ("'{}' object is not subscriptable", "'{0}' object has no attribute '__getitem__'"),
    ("type '{}' is not subscriptable", "'type' object has no attribute '__getitem__'"),
    ("{} indices must be integers or slices, not {}", "{0} indices must be integers, not {1}"),
    ("string indices must be integers, not '{}'", "string indices must be integers, not {0}"),
    ("cannot use '{}' as a {} (unhashable type: '{}')", "unhashable type: '{2}'"),
    ("argument of type '{}' is not a container or iterable", "argument of type '{0}' is not iterable"),
    (
        "{}() got an unexpected keyword argument '{}'. Did you mean '{}'?",
        "{0}() got an unexpected keyword argument '{1}'",
    ),
    ("{}() got multiple values for argument '{}'", "{0}() got multiple values for keyword argument '{1}'"),
    ("{}() takes no arguments", "object() takes no parameters"),
    ("cannot import name '{}' from {}", "cannot import name {0}"),
    ("No module named '{}'{}", "No module named {0}"),
    ("module '{}' has no attribute '{}'{}", "'module' object has no attribute '{1}'"),
    ("partially initialized module {} has no attribute '{}'{}", "'module' object has no attribute '{1}'"),
    (
        "'{}' object has no attribute '{}' and no __dict__ for setting new attributes",
        "'{0}' object has no attribute '{1}'",
    ),
    ("property '{}' of '{}' object has no setter", "can't set attribute"),
    ("property of '{}' object has no setter", "can't set attribute"),
    ("property '{}' of '{}' object has no deleter", "can't delete attribute"),
    ("property '{}' of '{}' object has no getter", "unreadable attribute"),
    ("cannot set '{}' attribute of immutable type '{}'", "can't set attributes of built-in/extension type '{1}'"),
    ("{}() iterable argument is empty", "{0}() arg is an empty sequence"),
    ("could not convert string to float: '{}'", "could not convert string to float: {0}"),
    (
        "{}() argument must be a string, a bytes-like object or a real number, not {}",
        "{0}() argument must be a string or a number, not {1}",
    ),
    ("float() argument must be a string or a real number, not {}", "float() argument must be a string or a number"),
    ("expected a {} input{}", "math domain error"),
    ("expected a number {}", "math domain error"),
    ("expected argument value {}", "math domain error"),
    ("cannot pickle '{}' object", "can't pickle {0} objects"),
    ("must be real number, not {}", "a float is required"),
    ("'float' object cannot be interpreted as an integer", "integer argument expected, got float"),
    ("'{}' object cannot be interpreted as an integer", "an integer is required"),
    ("int too large to convert to float", "long int too large to convert to float"),
    ("cannot fit 'int' into an index-sized integer", "cannot fit 'long' into an index-sized integer"),
    ("list.index(x): x not in list", "x is not in list"),
    ("range object index out of range", "xrange object index out of range"),
    ("range() arg 3 must not be zero", "xrange() arg 3 must not be zero"),
    (
        "Can't instantiate abstract class {} without an implementation for abstract method{} '{}'",
        "Can't instantiate abstract class {0} with abstract methods {2}",
    ),
    (
        "Cannot create a consistent method resolution order (MRO) for bases {}",
        "Cannot create a consistent method resolution\norder (MRO) for bases {0}",
    ),
    ("maximum recursion depth exceeded in comparison", "maximum recursion depth exceeded in cmp"),
];

/// Errors of another class in Python 2. The first hole is the name of a class, which must be classic if the flag is set.
const OTHER_CLASSES: &[(&str, bool, &TypeDef, &str)] = &[
    ("object of type '{}' has no len()", true, &exc::AttributeError, "{0} instance has no attribute '__len__'"),
    ("'{}' object is not subscriptable", true, &exc::AttributeError, "{0} instance has no attribute '__getitem__'"),
    (
        "'{}' object does not support item assignment",
        true,
        &exc::AttributeError,
        "{0} instance has no attribute '__setitem__'",
    ),
    (
        "'{}' object does{} support item deletion",
        true,
        &exc::AttributeError,
        "{0} instance has no attribute '__delitem__'",
    ),
    ("'{}' object is not callable", true, &exc::AttributeError, "{0} instance has no __call__ method"),
    ("bad operand type for unary -: '{}'", true, &exc::AttributeError, "{0} instance has no attribute '__neg__'"),
    ("bad operand type for unary +: '{}'", true, &exc::AttributeError, "{0} instance has no attribute '__pos__'"),
    ("bad operand type for unary ~: '{}'", true, &exc::AttributeError, "{0} instance has no attribute '__invert__'"),
    ("bad operand type for abs(): '{}'", true, &exc::AttributeError, "{0} instance has no attribute '__abs__'"),
    ("readonly attribute", false, &exc::TypeError, "readonly attribute"),
    ("'{}' object is not iterable", true, &exc::TypeError, "iteration over non-sequence"),
    ("{}() takes no arguments", true, &exc::TypeError, "this constructor takes no arguments"),
    ("unhashable type: '{}'", true, &exc::TypeError, "unhashable instance"),
    (
        "'{}' object does not support the context manager protocol (missed {} method)",
        false,
        &exc::AttributeError,
        "{1}",
    ),
];

/// The text of each hole, the shortest that lets the next part follow.
fn holes<'a>(pattern: &str, message: &'a str) -> Option<Vec<&'a str>> {
    let mut parts = pattern.split("{}").peekable();
    let (mut rest, mut holes) = (message.strip_prefix(parts.next()?)?, Vec::new());
    while let Some(part) = parts.next() {
        let (hole, after) =
            if parts.peek().is_some() { rest.split_once(part)? } else { (rest.strip_suffix(part)?, "") };
        holes.push(hole);
        rest = after;
    }
    rest.is_empty().then_some(holes)
}

fn fill(template: &str, holes: &[&str]) -> String {
    let mut parts = template.split('{');
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| {
        let (number, rest) = part.split_once('}').unwrap_or_default();
        text + number.parse().ok().and_then(|number: usize| holes.get(number).copied()).unwrap_or_default() + rest
    })
}

/// The messages that depend on more than the runtime's message.
fn by_circumstance(exception: &Obj<Exception>, message: &str) -> Option<String> {
    let class = exception.as_value().class();
    if class.is(exc::AttributeError.class()) && message.contains(" has no attribute ") {
        let (name, object) = (exception.field(0)?.into_obj::<Str>().ok()?, exception.field(1)?);
        return match as_classic(&object) {
            Some(class) => Some(format!("class {} has no attribute '{name}'", class.name())),
            None => is_classic_instance(&object)
                .then(|| format!("{} instance has no attribute '{name}'", object.type_name())),
        };
    } else if class.is(exc::NameError.class()) && message.starts_with("name ") {
        let innermost = std::iter::successors(exception.traceback.get(), |entry| entry.next.get()).last()?;
        let is_function = matches!(innermost.frame.code().kind, ophid_runtime::types::code::CodeKind::Function(_));
        return is_function.then(|| format!("global {message}"));
    }
    let [symbol, left, right] = holes("unsupported operand type(s) for {}: '{}' and '{}'", message)?[..] else {
        return None;
    };
    let [left, right] = [left, right].map(|name| if is_classic_name(name) { "instance" } else { name });
    Some(format!("unsupported operand type(s) for {symbol}: '{left}' and '{right}'"))
}

pub(super) fn reword(exception: &Obj<Exception>) {
    let args = exception.args();
    let [message] = args.as_slice() else { return };
    // The argument of these is no message.
    let is_data =
        [&exc::KeyError, &exc::StopIteration, &exc::SystemExit].iter().any(|def| exception.as_value().is_instance(def));
    let Some(message) = message.exact::<Str>().filter(|_| !is_data).and_then(|message| message.as_str()) else {
        return;
    };

    // A function goes by its name alone.
    let callee = message
        .split_once("() ")
        .map(|(callee, _)| callee)
        .filter(|callee| !callee.contains(' ') && !callee.starts_with("object."));
    let short = callee.and_then(|callee| callee.rfind('.')).map(|dot| &message[dot + 1..]);
    let message = short.unwrap_or(message);

    let of_other_class = || {
        OTHER_CLASSES.iter().find_map(|(pattern, is_classic, def, template)| {
            let holes = holes(pattern, message).filter(|holes| !is_classic || is_classic_name(holes[0]))?;
            Some((Some(*def), fill(template, &holes)))
        })
    };
    let reworded = || WORDINGS.iter().find_map(|(pattern, template)| Some(fill(template, &holes(pattern, message)?)));
    let found = of_other_class()
        .or_else(|| Some((None, by_circumstance(exception, message).or_else(reworded).or(short.map(str::to_owned))?)));
    let Some((def, message)) = found else { return };
    let message = Value::from(message);
    exception.args.set(Some(Tuple::of([message.clone()])));
    if exception.as_value().is_instance(&exc::ImportError) {
        instance::set_field(exception.as_value(), 0, Some(message));
    }
    def.inspect(|def| retype(exception, def));
}

/// For a call that has filled these positional parameters, and has `surplus` arguments to spare.
pub fn wrong_count(function: &Function, filled: &[Value], surplus: usize) -> Raised {
    let (code, defaults) = (function.code(), function.defaults.get());
    let defaults = defaults.as_ref().map_or(&[][..], |defaults| defaults.as_slice());
    let least = filled.len().saturating_sub(defaults.len());
    let is_default = |index: usize, value: &Value| {
        surplus == 0 && (index + defaults.len()).checked_sub(filled.len()).is_some_and(|at| defaults[at].is(value))
    };
    let given =
        surplus + filled.iter().enumerate().filter(|(index, it)| !it.is_unbound() && !is_default(*index, it)).count();
    let takes = match (surplus, defaults.len()) {
        _ if filled.is_empty() && !code.parameters.star_kwargs => "no arguments".to_owned(),
        (0, count) if count > 0 || code.parameters.star_args => format!("at least {}", arguments(least)),
        (_, 0) => format!("exactly {}", arguments(filled.len())),
        _ => format!("at most {}", arguments(filled.len())),
    };
    settled(error!(TypeError, "{}() takes {takes} ({given} given)", code.name))
}

fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
