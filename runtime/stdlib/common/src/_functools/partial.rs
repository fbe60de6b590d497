//! `functools.partial` and its `Placeholder`.

use ophid_runtime::exec::stack;
use ophid_runtime::memory::{ArgBuffer, short_vec};
use ophid_runtime::object::instance;
use ophid_runtime::prelude::*;
use ophid_runtime::types::class;
use ophid_runtime::types::str::TextBuffer;

pub static PARTIAL: TypeDef = TypeDef::of::<Partial>("functools.partial")
    .doc("A function with some of its arguments given in advance.")
    .members(&[methods::MEMBERS, super::binds_as_method::MEMBERS])
    .has_dict()
    .has_weakrefs()
    .subclassable();

pub static PLACEHOLDER_TYPE: TypeDef = TypeDef::of::<Placeholder>("functools._PlaceholderType")
    .doc("The type of the object that keeps the place of a positional argument in a partial.")
    .members(&[placeholder_methods::MEMBERS]);

/// Up to this many positional arguments are passed on without allocating.
const FEW: usize = 8;

#[derive(Trace, Payload)]
#[payload(PLACEHOLDER_TYPE)]
struct Placeholder;

pub fn placeholder() -> &'static Value {
    static ONLY: Lazy<Value> = Lazy::new();
    ONLY.get(|| Value::new(Placeholder))
}

#[derive(Trace, Payload)]
#[payload(PARTIAL)]
struct Partial {
    function: Slot<Value>,
    positional: Slot<Obj<Tuple>>,
    keywords: Slot<Obj<Dict>>,
}

/// The stored arguments with the first of `more` in their placeholders, as far as those go, and then the rest.
fn merge<'a>(stored: &'a [Value], more: &'a [Value]) -> impl Iterator<Item = &'a Value> {
    let (mut stored, mut more) = (stored.iter(), more.iter());
    std::iter::from_fn(move || match stored.next() {
        Some(open) if open.is(placeholder()) => more.next().or(Some(open)),
        given => given.or_else(|| more.next()),
    })
}

fn refuse_trailing_placeholder(positional: &[Value]) -> PyResult<()> {
    if positional.last().is_some_and(|last| last.is(placeholder())) {
        fail!(TypeError, "trailing Placeholders are not allowed");
    }
    Ok(())
}

fn attributes(partial: &Value) -> Option<Obj<Dict>> {
    instance::dict(partial).filter(|attributes| !attributes.is_empty())
}

/// A partial that does nothing but call its function, so that another can call that directly.
fn transparent(function: &Value) -> Option<&Obj<Partial>> {
    let call = |class: &Class| class.special(Special::Call).map(|method| method.identity());
    function.downcast().filter(|_| call(&function.class()) == call(PARTIAL.class()) && attributes(function).is_none())
}

#[builtins("partial")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, arguments: &[Value], named: Keywords) -> PyResult<Obj<Partial>> {
        let [function, given @ ..] = arguments else { fail!(TypeError, "type 'partial' takes at least one argument") };
        if !ops::is_callable(function) {
            fail!(TypeError, "the first argument must be callable");
        }
        refuse_trailing_placeholder(given)?;
        if named.iter().any(|(_, value)| value.is(placeholder())) {
            fail!(TypeError, "Placeholder cannot be passed as a keyword argument");
        }
        let (function, stored, keywords) = match transparent(function) {
            Some(inner) => (inner.function.get(), inner.positional.get(), inner.keywords.get().copy()),
            None => (function.clone(), Tuple::empty().clone(), Dict::new()),
        };
        named.iter().try_for_each(|(name, value)| keywords.insert(name.as_value(), value.clone()))?;
        let positional = Slot::new(Tuple::from_vec(merge(&stored, given).cloned().collect()));
        Obj::with_class(class, Partial { function: Slot::new(function), positional, keywords: Slot::new(keywords) })
    }

    #[def("__call__(self, /, *args, **kwargs)")]
    fn call(this: &Obj<Partial>, given: &[Value], named: Keywords) -> PyResult {
        let (function, stored, mut keywords) = (this.function.get(), this.positional.get(), this.keywords.get());
        let (open, count) = (stored.iter().filter(|value| value.is(placeholder())).count(), given.len());
        if count < open {
            fail!(TypeError, "missing positional arguments in 'partial' call; expected at least {open}, got {count}");
        }
        stack::check(" while calling a Python object")?;
        let total = stored.len() + count - open;
        if total <= FEW && keywords.is_empty() && named.is_empty() {
            let mut borrowed = [function.borrowed(); FEW];
            borrowed.iter_mut().zip(merge(&stored, given)).for_each(|(place, value)| *place = value.borrowed());
            return ops::call_args(&function, Args::from_refs(&borrowed[..total]));
        }
        let mut positional = short_vec(total + keywords.len() + named.iter().count() + 1);
        positional.extend(merge(&stored, given).cloned());
        let mut buffer = ArgBuffer::with_room(positional, keywords.len() + named.iter().count());
        if keywords.is_empty() {
            named.iter().for_each(|(name, value)| buffer.push_keyword(name.clone(), value.clone()));
        } else if !named.is_empty() {
            keywords = keywords.copy();
            named.iter().try_for_each(|(name, value)| keywords.insert(name.as_value(), value.clone()))?;
        }
        for item in keywords.items() {
            let Ok(name) = item.key.into_obj() else { fail!(TypeError, "keywords must be strings") };
            buffer.push_keyword(name, item.value);
        }
        buffer.pass(|args| ops::call_args(&function, args))
    }

    /// The function that it calls.
    #[getter("func")]
    fn function(this: &Obj<Partial>) -> Value {
        this.function.get()
    }

    /// The positional arguments that come first.
    #[getter("args")]
    fn positional(this: &Obj<Partial>) -> Obj<Tuple> {
        this.positional.get()
    }

    /// The keyword arguments, which those of a call override.
    #[getter("keywords")]
    fn keywords(this: &Obj<Partial>) -> Obj<Dict> {
        this.keywords.get()
    }

    #[setter("__dict__")]
    fn set_attributes(this: &Value, new: Option<&Value>) -> PyResult<()> {
        let Some(new) = new else { fail!(TypeError, "cannot delete __dict__") };
        let refuse = || error!(TypeError, "__dict__ must be set to a dictionary, not a '{}'", new.type_name());
        instance::replace_dict(this, new.downcast().cloned().ok_or_else(refuse)?);
        Ok(())
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Partial>) -> PyResult {
        let Some(_guard) = ops::ReprGuard::enter(this.as_value()) else { return Ok("...".into()) };
        let (function, positional, keywords) = (this.function.get(), this.positional.get(), this.keywords.get());
        let (mut text, class) = (TextBuffer::default(), this.as_value().class());
        let module = ops::str(&ops::get_attr(class.as_value(), name!("__module__"))?)?;
        write!(text, "{module}.{}({}", class.qualname.get(), ops::repr(&function)?);
        for value in positional.iter() {
            write!(text, ", {}", ops::repr(value)?);
        }
        for item in keywords.items() {
            write!(text, ", {}={}", ops::str(&item.key)?, ops::repr(&item.value)?);
        }
        text.push_text(")");
        Ok(text.into())
    }

    #[def("__reduce__(self, /)")]
    fn reduce(this: &Obj<Partial>) -> (Obj<Class>, Obj<Tuple>, Obj<Tuple>) {
        let (positional, keywords) = (this.positional.get().into(), this.keywords.get().into());
        let state = Tuple::of([this.function.get(), positional, keywords, attributes(this.as_value()).into()]);
        (this.as_value().class(), Tuple::of([this.function.get()]), state)
    }

    #[def("__setstate__(self, state, /)")]
    fn set_state(this: &Obj<Partial>, state: &Value) -> PyResult<()> {
        let invalid = || error!(TypeError, "invalid partial state");
        let [function, positional, keywords, attributes] = state.downcast::<Tuple>().ok_or_else(invalid)?.as_slice()
        else {
            return Err(invalid());
        };
        let dict = |value: &Value| value.downcast().cloned().or_else(|| value.is_none().then(Dict::new));
        let (Some(keywords), Some(attributes)) = (dict(keywords), dict(attributes)) else { return Err(invalid()) };
        let positional = positional.downcast::<Tuple>().filter(|_| ops::is_callable(function)).ok_or_else(invalid)?;
        refuse_trailing_placeholder(positional)?;
        this.function.set(function.clone());
        this.positional.set(positional.as_value().exact().cloned().unwrap_or_else(|| Tuple::from_slice(positional)));
        this.keywords.set(keywords.as_value().exact().cloned().unwrap_or_else(|| keywords.copy()));
        instance::replace_dict(this.as_value(), attributes);
        Ok(())
    }

    /// The type with its parameter, as in partial[int].
    #[def("__class_getitem__(cls, key, /)")]
    fn class_getitem(class: &Obj<Class>, key: &Value) -> PyResult {
        class::generic_alias(class, key)
    }
}

#[builtins("PlaceholderType")]
mod placeholder_methods {
    use super::*;

    #[def("__new__(cls, /)")]
    fn new(_: &Value) -> Value {
        placeholder().clone()
    }

    #[def("__repr__(self, /)")]
    #[def("__reduce__(self, /)")]
    fn name(_: &Value) -> &'static str {
        "Placeholder"
    }
}
