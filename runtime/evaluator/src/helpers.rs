//! The operations that bytecode calls by name: the HIR's intrinsics, and what is too rare to have an instruction.

use ophid_runtime::constructs::calls::{add_keyword, add_keywords, call_spread};
use ophid_runtime::constructs::displays::{self, format_field, join_all};
use ophid_runtime::constructs::functions::FunctionParts;
use ophid_runtime::exec::{Frame, thread};
use ophid_runtime::intrinsics;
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
    "list_of" [constants] => displays::list_of(constants),
    "list_extend" [list, iterable] => displays::extend_list(list, iterable).map(|()| list.clone()),
    "list_to_tuple" [list] => Ok(Tuple::from_vec(ops::to_vec(list)?).into()),
    "set" items => set::from_items(items),
    "set_one" [set, item] => set::add(set, item).map(|()| set.clone()),
    "set_star" [set, iterable] => set::update(set, iterable).map(|()| set.clone()),
    "dict" flat => ophid_runtime::types::dict::from_flat(flat),
    "dict_of" [constants] => displays::dict_of(constants),
    "dict_merge" [dict, mapping] => displays::merge_dict(dict, mapping).map(|()| dict.clone()),

    "join" pieces => if let [only] = pieces { Ok(only.clone()) } else { join_all(pieces) },
    "to_str" [value] => ops::str(value).map(Value::from),
    "to_repr" [value] => ops::repr(value).map(Value::from),
    "to_ascii" [value] => ops::ascii(value).map(Value::from),
    "format" [value] => format_field(value, None),
    "format_with" [value, spec] => format_field(value, Some(spec)),
};

macro_rules! intrinsics {
    ($($name:ident($($operand:ident),*))*) => {
        static INTRINSICS: &[(&str, Helper)] = &[$((stringify!($name), |frame, operands| match operands {
            [$($operand),*] => intrinsics::$name(frame, $($operand),*),
            _ => Err(wrong_operands()),
        })),*];
    };
}

ophid_runtime::for_each_intrinsic!(intrinsics);
