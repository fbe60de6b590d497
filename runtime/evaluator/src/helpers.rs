//! The operations that bytecode calls by name: the HIR's intrinsics, and what is too rare to have an instruction.

use ophid_runtime::compiled::outline::Operations;
use ophid_runtime::compiled::parts::{add_keyword, add_keywords, call_spread, dict_from_flat, join_all, starred};
use ophid_runtime::compiled::{FunctionParts, intrinsics, py};
use ophid_runtime::exec::{Frame, thread};
use ophid_runtime::prelude::*;
use ophid_runtime::types::generator::{Awaiting, await_iterator, yield_from_iterator};
use ophid_runtime::types::set;

pub type Helper = fn(&Frame, &[Value]) -> PyResult;

pub fn find(name: &str) -> Option<Helper> {
    OWN.iter().chain(INTRINSICS).find(|(known, _)| *known == name).map(|(_, helper)| *helper)
}

#[cold]
fn wrong_operands() -> Raised {
    error!(SystemError, "bad bytecode")
}

macro_rules! helpers {
    ($frame:ident; $($name:literal $operands:pat => $body:expr,)*) => {
        &[$(($name, |$frame, operands| {
            let _ = $frame;
            #[allow(unreachable_patterns, reason = "some take any number")]
            match operands {
                $operands => $body,
                _ => Err(wrong_operands()),
            }
        })),*]
    };
}

static OWN: &[(&str, Helper)] = helpers! { frame;
    "raise" [exception] => Err(frame.raise(exception.clone())),
    "raise_from" [exception, cause] => Err(frame.raise_from(exception.clone(), cause.clone())),
    "reraise" [] => Err(frame.reraise()),
    "exception" [] => Ok(thread::handled_exception().into()),
    "matches" [classes] => exceptions::matches(&thread::handled_exception().into(), classes).map(Value::from),
    "yield_from" [iterable] => yield_from_iterator(iterable),
    "await" [awaitable] => await_iterator(awaitable, Awaiting::Expression),
    "await_enter" [awaitable] => await_iterator(awaitable, Awaiting::Enter),
    "await_exit" [awaitable] => await_iterator(awaitable, Awaiting::Exit),
    "defaults" [function, values] => Ok(function.clone().defaults(values.clone())),
    "keyword_defaults" [function, values] => Ok(function.clone().keyword_defaults(values.clone())),
    "annotate" [function, annotate] => Ok(function.clone().annotate(annotate.clone())),
    "add_keyword" [callee, keywords, value, name] => {
        add_keyword(callee, keywords.downcast::<Dict>().ok_or_else(wrong_operands)?, name, value.clone())?;
        Ok(keywords.clone())
    },
    "add_keywords" [callee, keywords, mapping] => {
        add_keywords(callee, keywords.downcast::<Dict>().ok_or_else(wrong_operands)?, mapping)?;
        Ok(keywords.clone())
    },
    "call" [callee, iterable, mapping @ ..] => call_spread(callee, iterable, mapping.first()),
    "list_of" [constants] => py::list_of(constants),
    "list_extend" [list, iterable] => {
        list.downcast::<List>().ok_or_else(wrong_operands)?.extend_from_slice(&starred(iterable)?);
        Ok(list.clone())
    },
    "list_to_tuple" [list] => Ok(Tuple::from_vec(ops::to_vec(list)?).into()),
    "set" items => set::from_items(items),
    "set_one" [set, item] => Ok(py::SetItems(set.clone()).one(item.clone())?.into_set()),
    "set_star" [set, iterable] => Ok(py::SetItems(set.clone()).star(iterable.clone())?.into_set()),
    "dict" flat => dict_from_flat(flat),
    "dict_of" [constants] => py::dict_of(constants),
    "dict_merge" [dict, mapping] => Ok(py::DictItems(dict.clone()).double_star(mapping.clone())?.into_dict()),
    "join" pieces => if let [only] = pieces { Ok(only.clone()) } else { join_all(pieces) },
    "to_str" [value] => value.to_str(),
    "to_repr" [value] => value.to_repr(),
    "to_ascii" [value] => value.to_ascii(),
    "format" [value] => value.format(),
    "format_with" [value, spec] => value.format_with(spec),
};

macro_rules! intrinsics {
    ($($name:ident($($operand:ident),*))*) => {
        static INTRINSICS: &[(&str, Helper)] = &[$((stringify!($name), |frame, operands| match operands {
            [$($operand),*] => intrinsics::$name(frame, $($operand),*),
            _ => Err(wrong_operands()),
        })),*];
    };
}

intrinsics! {
    import_name(module, names, level)
    import_from(module, name)
    import_star(module)
    class_builder()
    namespace()
    load_name_or_cell(namespace, name, cell)
    load_name_or_global(namespace, name)
    call_super(callee, class_cell, first)
    assertion_error()
    not_implemented_error()
    display(value)
    iter(iterable)
    list_append(list, item)
    set_add(set, item)
    dict_insert(dict, key, value)
    aiter(iterable)
    anext(iterator)
    stop_async_iteration()
    len(object)
    match_sequence(subject, length, or_more)
    match_mapping(subject, length)
    match_keys(subject, keys)
    match_class(subject, class, positional, names)
    split_exception(exception, class)
    raise_unhandled(original, raised)
    type_parameter(kind, name, bound, constraints, default)
    type_alias(name, parameters, value)
    generic_base(parameters)
    template(strings, fields)
}
