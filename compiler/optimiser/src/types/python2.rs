//! What Python 2's builtins and methods give, where that is not what Python 3's do.
//!
//! A guard knows a builtin by identity, so one is named for the object that it is: `xrange` is `range`, and Python 2's own
//! `range` is `__builtin__.range`.

use ophid_frontend::hir::BinaryOp;

use super::calls::Arguments;
use super::library::{self, is_among};
use super::{Kinds, Object, Type, Types};

/// Each is another object than Python 3's builtin of that name.
const REPLACED: &str = "filter getattr input isinstance map range round sorted sum type zip";

pub(super) fn builtin(name: &str) -> Type {
    Object::External(match name {
        "xrange" => "range".into(),
        "bytes" => "str".into(),
        _ if is_among(REPLACED, name) => format!("__builtin__.{name}").into(),
        _ => name.into(),
    })
    .into()
}

pub(super) fn member(path: &str, name: &str) -> Option<Type> {
    Some(match (path, name) {
        ("sys", "maxint") => Kinds::INT.into(),
        ("math", "ceil" | "floor") => Object::External(format!("math.{name}_as_float").into()).into(),
        ("itertools", "ifilter" | "imap" | "izip") => Object::External(name[1..].into()).into(),
        _ => return None,
    })
}

pub(super) fn method(receiver: &Type, name: &str, arguments: &[Type]) -> Type {
    let is_built_in = !receiver.kinds.has(Kinds::DEFINED);
    match name {
        "keys" | "values" | "items" if receiver.kinds.has(Kinds::DICT) => {
            Type::container(Kinds::LIST, library::method(receiver, name, arguments).items())
        }
        "iterkeys" | "itervalues" | "iteritems" | "viewkeys" | "viewvalues" | "viewitems" => {
            library::method(receiver, &name[4..], arguments)
        }
        "has_key" if is_built_in => Kinds::BOOL.into(),
        "encode" if is_built_in => Kinds::STR.into(),
        "decode" if is_built_in => Kinds::OTHER.into(),
        "next" if receiver.kinds.is_only(Kinds::OTHER) => receiver.items(),
        _ => match library::method(receiver, name, arguments) {
            text if text.kinds == Kinds::STR && receiver.kinds.is_only(Kinds::OTHER) => Kinds::OTHER.into(),
            other => other,
        },
    }
}

impl Types<'_> {
    /// `None` if Python 3 would give the same. A `long` and a `unicode` are no plain `int` and `str`, and so are other.
    pub(super) fn call_old_builtin(&mut self, name: &str, arguments: &Arguments) -> Option<Type> {
        Some(match (name, &arguments.positional[..]) {
            ("_py2_div" | "_py2_idiv", [left, right]) => {
                let mut result = self.call_special(left, "__div__", std::slice::from_ref(right));
                result.add(&self.operate(BinaryOp::FloorDiv, left, right));
                self.or_unknown(result)
            }
            ("_py2_slice", [object, bounds @ ..]) => {
                let mut result = self.call_special(object, "__getslice__", bounds);
                result.add(&object.sliced());
                self.or_unknown(result)
            }
            ("_py2_long" | "_py2_unicode" | "long" | "unichr" | "unicode", _) => Kinds::OTHER.into(),
            ("_py2_repr" | "intern" | "oct" | "raw_input", _) => Kinds::STR.into(),
            ("cmp", _) => Kinds::INT.into(),
            ("__builtin__.round" | "time.clock", _) => Kinds::FLOAT.into(),
            ("__builtin__.input", _) => Type::unknown(),
            ("file", _) => self.call_external("open", arguments),
            ("__builtin__.filter", [_, items]) if items.kinds.has(Kinds::STR | Kinds::TUPLE) => items.sliced(),
            ("__builtin__.filter" | "__builtin__.map" | "__builtin__.range" | "__builtin__.zip", _) => {
                Type::container(Kinds::LIST, self.call_external(name.rsplit('.').next()?, arguments).items())
            }
            _ => self.call_external(name.strip_prefix("__builtin__.")?, arguments),
        })
    }
}
