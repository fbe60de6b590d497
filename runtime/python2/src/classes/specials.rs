//! Gives the runtime the special methods of a Python 2 class. Where the method has another name, another result or no
//! fixed place, that is an adapter which finds and calls it.

use std::cell::RefCell;

use ophid_runtime::memory::Locked;
use ophid_runtime::object::{attribute, descriptor, instance};
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::{self, IntRef};
use ophid_runtime::types::iterators;
use ophid_runtime::types::object::{AttributeName, OBJECT};
use ophid_runtime::types::str::intern;

use super::{add_style, call_special, call_special_with, classic, defined, is_classic, lacks, operators, style};
use crate::patch::{self, Wrapper};

/// The adapter that calls the method of this name. One name has one wrapper.
fn adapter(name: &'static str, wrapper: Wrapper) -> Option<Value> {
    static MADE: Locked<RefCell<Vec<(&str, Value)>>> = Locked::new(RefCell::new(Vec::new()));
    let known = MADE.borrow().iter().find(|(known, _)| *known == name).map(|(_, adapter)| adapter.clone());
    known.or_else(|| {
        let adapter = patch::method(&OBJECT, name, intern::text(name).into(), wrapper);
        MADE.borrow_mut().push((name, adapter.clone()));
        Some(adapter)
    })
}

fn spelling(special: Special) -> &'static str {
    special.name().as_str().unwrap_or_default()
}

/// The first definition under the name that its own class's language gives it, and whether that is Python 2.
pub(super) fn search(class: &Class, old: &Obj<Str>, modern: &Obj<Str>) -> Option<(Value, bool)> {
    class.mro().iter().filter_map(Value::downcast::<Class>).find_map(|ancestor| {
        let is_old = ancestor.style.get() != 0;
        let found = ancestor.dict().get_name(if is_old { old } else { modern })?;
        (!classic::is_mask(&found)).then_some((found, is_old))
    })
}

pub fn of(class: &Class, special: Special) -> Option<Value> {
    use Special::*;
    let old = match special {
        Bool => name!("__nonzero__"),
        Next => name!("next"),
        _ => special.name(),
    };
    let (found, is_old) = search(class, old, special.name()).unzip();
    let (is_own, is_dynamic) = (is_old == Some(true), super::is_searched_by_instance(class, old));
    let has_own = |name| search(class, name, name!("")).is_some();
    let plain = OBJECT.class().special(special);

    match special {
        _ if is_own && found.as_ref().is_some_and(Value::is_none) && !is_classic(class) => found,
        New | GetAttribute | SetAttr | Get | Set | Delete if is_classic(class) => of_attributes(class, special, found),
        Repr | Str if is_own || is_dynamic || special == Repr && is_classic(class) => adapter(spelling(special), text),
        Bool if is_own || is_dynamic => adapter("__nonzero__", truth),
        Int | Index if is_own || is_dynamic => adapter(spelling(special), integer),
        Int if found.is_none() && has_own(name!("__trunc__")) => adapter("__int__", integer),
        Exit if is_own || is_dynamic => adapter("__exit__", exit),
        Hash if is_classic(class)
            && (is_dynamic || !is_own && (has_own(name!("__eq__")) || has_own(name!("__cmp__")))) =>
        {
            adapter("__hash__", hash)
        }
        Lt | Le | Eq | Ne | Gt | Ge if is_dynamic => adapter(spelling(special), or_not_implemented),
        // What `object` has would come before `__cmp__`, and would derive `!=` from `==`.
        Lt | Le | Eq | Ne | Gt | Ge
            if found.as_ref().zip(plain.as_ref()).is_some_and(|(found, plain)| found.is(plain)) =>
        {
            let has_rule = [name!("__cmp__"), name!("__coerce__"), name!("__eq__")].into_iter().any(has_own);
            found.filter(|_| !has_rule)
        }
        Iter if is_dynamic => adapter("__iter__", iterate),
        Contains if is_dynamic => adapter("__contains__", contains),
        Len if is_dynamic => adapter("__len__", length),
        Next if is_dynamic => adapter("next", required),
        GetItem | SetItem | DelItem | Call | Enter | Float | Abs | Neg | Pos | Invert if is_dynamic => {
            adapter(spelling(special), required)
        }
        Del if is_classic(class) && class.style.get() & style::OPEN != 0 && found.is_some() => {
            adapter("__del__", required)
        }
        _ if operators::is_binary(special) && is_classic(class) && (is_dynamic || has_own(name!("__coerce__"))) => {
            adapter(spelling(special), operators::coercing)
        }
        _ => found,
    }
}

/// A classic class knows no `__new__` and no `__getattribute__`, and its properties take no assignments.
fn of_attributes(class: &Class, special: Special, found: Option<Value>) -> Option<Value> {
    let has_property = || {
        let order = class.mro();
        let mut ancestors = order.iter().filter_map(super::as_classic);
        ancestors.any(|ancestor| ancestor.dict().items().any(|item| descriptor::has_set(&item.value)))
    };
    match special {
        Special::SetAttr if defined(class, special.name()).is_some() => found,
        Special::SetAttr if has_property() => adapter("__setattr__", store),
        Special::GetAttribute if class.style.get() & style::SHADOWED != 0 => adapter("__getattribute__", load),
        _ => OBJECT.class().special(special),
    }
}

fn receiver<'a>(args: &'a Args) -> &'a Value {
    args.positional().first().unwrap_or(Value::none_ref())
}

fn as_name(data: &Value) -> &Obj<Str> {
    data.downcast().unwrap_or(Str::empty())
}

fn required(name: &Value, args: Args) -> PyResult {
    call_special_with(as_name(name), args.lend())?.ok_or_else(|| match as_name(name).as_bytes() {
        b"__call__" => error!(AttributeError, "{} instance has no __call__ method", receiver(&args).type_name()),
        b"next" => error!(TypeError, "instance has no next() method"),
        _ => lacks(receiver(&args), as_name(name)),
    })
}

fn or_not_implemented(name: &Value, args: Args) -> PyResult {
    Ok(call_special_with(as_name(name), args)?.unwrap_or(Value::NOT_IMPLEMENTED))
}

fn text(name: &Value, args: Args) -> PyResult {
    let (name, object) = (as_name(name), receiver(&args));
    match call_special(name, [object])? {
        Some(text) if crate::text::is_unicode(&text) && crate::is_calling() && **name == *"__repr__" => {
            crate::text::str(&text).map(Value::from)
        }
        Some(text) => Ok(text),
        None if **name == *"__str__" => ops::repr(object).map(Value::from),
        None => Ok(format!("<{} instance at {:#x}>", classic::dotted_name(&object.class()), object.identity()).into()),
    }
}

fn truth(name: &Value, args: Args) -> PyResult {
    let object = receiver(&args);
    let answer = call_special(as_name(name), [object])?
        .map_or_else(|| call_special(name!("__len__"), [object]), |it| Ok(Some(it)))?;
    let Some(answer) = answer else { return Ok(Value::TRUE) };
    match (IntRef::of(&answer), super::is_classic_instance(object)) {
        (Some(int), true) if int.is_negative() => fail!(ValueError, "__nonzero__ should return >= 0"),
        (Some(int), _) => Ok((!int.is_zero()).into()),
        (None, true) => fail!(TypeError, "__nonzero__ should return an int"),
        (None, false) => fail!(TypeError, "__nonzero__ should return bool or int, returned {}", answer.type_name()),
    }
}

/// A `long` will do for an `int`.
fn integer(name: &Value, args: Args) -> PyResult {
    let (name, object) = (as_name(name), receiver(&args));
    let result = match call_special(name, [object])? {
        Some(result) => result,
        None if **name == *"__index__" => fail!(TypeError, "object cannot be interpreted as an index"),
        None => {
            let integral =
                call_special(name!("__trunc__"), [object])?.ok_or_else(|| lacks(object, name!("__trunc__")))?;
            let converted = call_special(name, [&integral])?.unwrap_or(integral);
            if IntRef::of(&converted).is_none() {
                fail!(TypeError, "__trunc__ returned non-Integral (type {})", converted.type_name());
            }
            converted
        }
    };
    Ok(if IntRef::of(&result).is_some() { int::to_exact(&result) } else { result })
}

fn exit(name: &Value, args: Args) -> PyResult {
    match args.positional() {
        [manager, _, exception, traceback] if let Some(exception) = exception.downcast() => {
            let seen = crate::errors::visible(exception);
            let arguments = [manager.clone(), seen.class().into(), seen, traceback.clone()];
            required(name, Args::new(&arguments))
        }
        _ => required(name, args),
    }
}

fn hash(name: &Value, args: Args) -> PyResult {
    let object = receiver(&args);
    if let Some(hash) = call_special(as_name(name), [object])? {
        return Ok(hash);
    } else if super::find_special(object, name!("__eq__"))?.is_some()
        || super::find_special(object, name!("__cmp__"))?.is_some()
    {
        fail!(TypeError, "unhashable instance");
    }
    Ok(ops::hash_identity(object).into())
}

fn iterate(name: &Value, args: Args) -> PyResult {
    let object = receiver(&args);
    match call_special(as_name(name), [object])? {
        Some(iterator) => Ok(iterator),
        None if super::find_special(object, name!("__getitem__"))?.is_some() => Ok(iterators::by_index(object.clone())),
        None => fail!(TypeError, "iteration over non-sequence"),
    }
}

fn contains(name: &Value, args: Args) -> PyResult {
    let [container, item] = args.positional() else { return required(name, args) };
    if let Some(answer) = call_special(as_name(name), [container, item])? {
        return Ok(answer);
    }
    let not_iterable = || error!(TypeError, "argument of type 'instance' is not iterable");
    for candidate in ops::items(container).unless(&exc::TypeError)?.ok_or_else(not_iterable)? {
        if ops::equal(item, &candidate?)? {
            return Ok(Value::TRUE);
        }
    }
    Ok(Value::FALSE)
}

/// The runtime's own error, which `list(object)` passes over.
fn length(name: &Value, args: Args) -> PyResult {
    let object = receiver(&args);
    call_special(as_name(name), [object])?
        .ok_or_else(|| error!(TypeError, "object of type '{}' has no len()", object.type_name()))
}

fn store(_: &Value, args: Args) -> PyResult {
    let [object, name, value] = args.positional() else { fail!(TypeError, "expected 2 arguments") };
    let name = AttributeName::from_arg(name, Place::Attribute("__setattr__"))?.0;
    let class = object.class();
    if !matches!(name.as_bytes(), b"__class__" | b"__dict__")
        && class.lookup(name).is_some_and(|it| descriptor::has_set(&it))
    {
        add_style(&class, style::SHADOWED);
        instance::set(object, name, value.clone());
        return Ok(Value::NONE);
    }
    attribute::store_on_instance(object, name, Some(value)).map(Value::from)
}

fn load(_: &Value, args: Args) -> PyResult {
    let [object, name] = args.positional() else { fail!(TypeError, "expected 1 argument") };
    let name = AttributeName::from_arg(name, Place::Attribute("__getattribute__"))?.0;
    let found =
        instance::get(object, name).map_or_else(|| attribute::find_on_instance(object, name), |it| Ok(Some(it)))?;
    found.ok_or_else(|| lacks(object, name))
}
