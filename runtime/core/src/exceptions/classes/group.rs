//! Exception groups, and splitting them.

use super::{allocate, is_sequence};
use crate::exec::stack;
use crate::prelude::*;
use crate::types::str::TextBuffer;

const MESSAGE: u32 = 0;
const EXCEPTIONS: u32 = 1;
/// The `repr` of a sequence that is neither list nor tuple, taken before it could change.
const SEQUENCE_TEXT: u32 = 2;

/// The exceptions directly inside a group. `None` for any other exception.
pub fn members_of(exception: &Obj<Exception>) -> Option<Vec<Obj<Exception>>> {
    let members = exception.field(EXCEPTIONS).filter(|_| is_group(exception.as_value()))?;
    Some(members.downcast::<Tuple>()?.iter().filter_map(|member| member.downcast().cloned()).collect())
}

pub fn is_group(exception: &Value) -> bool {
    exception.is_instance(&exc::BaseExceptionGroup)
}

/// `BaseExceptionGroup(message, exceptions)`
pub fn create(message: Value, exceptions: Value) -> PyResult<Obj<Exception>> {
    members::new(exc::BaseExceptionGroup.class(), &[message, exceptions], Keywords::default())
}

pub type Condition<'a> = &'a dyn Fn(&Value) -> PyResult<bool>;
type Part = Option<Obj<Exception>>;

/// The part that meets the condition and, if it is wanted, the rest. Both keep the nesting of the whole.
pub fn split(whole: &Obj<Exception>, condition: Condition, wants_rest: bool) -> PyResult<(Part, Part)> {
    if condition(whole.as_value())? {
        return Ok((Some(whole.clone()), None));
    }
    let Some(members) = members_of(whole) else { return Ok((None, wants_rest.then(|| whole.clone()))) };
    stack::check(" in exceptiongroup_split_recursive")?;
    let (mut matched, mut rest) = (Vec::new(), Vec::new());
    for member in &members {
        let parts = split(member, condition, wants_rest)?;
        matched.extend(parts.0.map(Value::from));
        rest.extend(parts.1.map(Value::from));
    }
    Ok((part_of(whole, matched)?, part_of(whole, rest)?))
}

/// A group like `whole`, with other members.
fn part_of(whole: &Obj<Exception>, members: Vec<Value>) -> PyResult<Part> {
    if members.is_empty() {
        return Ok(None);
    }
    let derived = ops::call_method(whole.as_value(), name!("derive"), [&members.into()])?;
    let Some(part) = derived.downcast::<Exception>().filter(|_| is_group(&derived)) else {
        fail!(TypeError, "derive must return an instance of BaseExceptionGroup")
    };
    whole.traceback.get().into_iter().for_each(|traceback| part.traceback.set(Some(traceback)));
    part.context.set(whole.context.get());
    part.set_cause(whole.cause.get());
    if let Some(notes) = ops::find_attr(whole.as_value(), name!("__notes__"))?.filter(is_sequence) {
        ops::set_attr(&derived, name!("__notes__"), &ops::to_vec(&notes)?.into())?;
    }
    Ok(Some(part.clone()))
}

/// [`split`] by a function, an exception class or a tuple of classes.
fn split_by(whole: &Obj<Exception>, matcher: &Value, wants_rest: bool) -> PyResult<(Part, Part)> {
    if ops::is_callable(matcher) && matcher.downcast::<Class>().is_none() {
        return split(whole, &|exception| ops::truth(&ops::call(matcher, [exception])?), wants_rest);
    }
    if exceptions::matches(whole.as_value(), matcher).unless(&exc::TypeError)?.is_none() {
        fail!(TypeError, "expected an exception type, a tuple of exception types, or a callable (other than a class)");
    }
    split(whole, &|exception| exceptions::matches(exception, matcher), wants_rest)
}

/// The class that a call of `class` makes for these members.
fn class_for<'a>(class: &'a Obj<Class>, members: &[Value]) -> PyResult<&'a Obj<Class>> {
    if members.is_empty() {
        fail!(ValueError, "second argument (exceptions) must be a non-empty sequence");
    }
    if let Some(index) = members.iter().position(|member| member.downcast::<Exception>().is_none()) {
        fail!(ValueError, "Item {index} of second argument (exceptions) is not an exception");
    }
    if members.iter().all(|member| member.is_instance(&exc::Exception)) {
        return Ok(if class.is(exc::BaseExceptionGroup.class()) { exc::ExceptionGroup.class() } else { class });
    } else if class.is(exc::ExceptionGroup.class()) {
        fail!(TypeError, "Cannot nest BaseExceptions in an ExceptionGroup");
    } else if class.is_subclass(exc::Exception.class()) {
        fail!(TypeError, "Cannot nest BaseExceptions in '{}'", class.message_name());
    }
    Ok(class)
}

#[builtins("BaseExceptionGroup")]
pub mod members {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    pub(super) fn new(class: &Obj<Class>, args: &[Value], _: Keywords) -> PyResult<Obj<Exception>> {
        let [message, sequence] = args else {
            fail!(TypeError, "BaseExceptionGroup.__new__() takes exactly 2 arguments ({} given)", args.len())
        };
        if message.downcast::<Str>().is_none() {
            let actual = if message.is_none() { "None".to_owned() } else { message.type_name() };
            fail!(TypeError, "BaseExceptionGroup.__new__() argument 1 must be str, not {actual}");
        } else if !is_sequence(sequence) {
            fail!(TypeError, "second argument (exceptions) must be a sequence");
        }
        let is_plain = sequence.downcast::<List>().is_some() || sequence.downcast::<Tuple>().is_some();
        let text = (!is_plain).then(|| ops::repr(sequence)).transpose()?;
        let members = sequence.exact().cloned().map_or_else(|| ops::to_vec(sequence).map(Tuple::from_vec), Ok)?;
        let this = allocate(class_for(class, &members)?, args)?;
        this.set_field(MESSAGE, Some(message));
        this.set_field(EXCEPTIONS, Some(members.as_value()));
        this.set_field(SEQUENCE_TEXT, text.as_ref().map(Handle::as_value));
        Ok(this)
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<Exception>) -> PyResult<TextBuffer> {
        let (mut text, count) = (TextBuffer::default(), members_of(this).map_or(0, |members| members.len()));
        text.push_str(&*ops::str(&message(this).unwrap_or_default())?);
        write!(text, " ({count} sub-exception{})", if count == 1 { "" } else { "s" });
        Ok(text)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Exception>) -> PyResult<String> {
        let members = exceptions(this).unwrap_or_default();
        let members = match (this.field(SEQUENCE_TEXT), this.args().as_slice()) {
            (Some(text), _) => ops::str(&text)?,
            (None, [_, given]) if given.downcast::<List>().is_some() => ops::repr(&ops::to_vec(&members)?.into())?,
            _ => ops::repr(&members)?,
        };
        Ok(format!("{}({}, {members})", this.as_value().class().name(), ops::repr(&message(this).unwrap_or_default())?))
    }

    /// The exception's message.
    #[getter("message")]
    fn message(this: &Obj<Exception>) -> Option<Value> {
        this.field(MESSAGE)
    }

    /// The exceptions in the group.
    #[getter("exceptions")]
    fn exceptions(this: &Obj<Exception>) -> Option<Value> {
        this.field(EXCEPTIONS)
    }

    /// A group with the same message and other exceptions.
    #[def("derive(self, excs, /)")]
    fn derive(this: &Obj<Exception>, exceptions: &Value) -> PyResult<Obj<Exception>> {
        create(message(this).unwrap_or_default(), exceptions.clone())
    }

    /// The part that matches and the rest, each of which may be None.
    #[def("split(self, matcher_value, /)")]
    fn split(this: &Obj<Exception>, matcher: &Value) -> PyResult<(Part, Part)> {
        split_by(this, matcher, true)
    }

    /// The part that matches, or None.
    #[def("subgroup(self, matcher_value, /)")]
    fn subgroup(this: &Obj<Exception>, matcher: &Value) -> PyResult<Part> {
        Ok(split_by(this, matcher, false)?.0)
    }

    /// The class with type arguments.
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        crate::types::class::generic_alias(class, key)
    }
}
