//! `_shortcuts`: native versions of the methods that `dataclasses`, `namedtuple`, `enum` and `abc` write in Python.
//!
//! Each function here is given such a method, and must do exactly what its source does, or decline.

use std::rc::Rc;

use ophid_runtime::cache::{NameCache, OwnedGlobals};
use ophid_runtime::call::Builtin;
use ophid_runtime::memory::{recycle, short_vec};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::StoredFields;
use ophid_runtime::types::function::Function;
use ophid_runtime::types::tuple;

pub static MODULE: NativeModule = NativeModule {
    name: "_shortcuts",
    doc: "Speeds up small functions of the standard library.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

fn caches(names: &[Value]) -> PyResult<Vec<Rc<NameCache>>> {
    names.iter().map(|name| ops::str(name).map(|name| NameCache::of(&name))).collect()
}

/// Tests whether a global of a function still means what it does now, which must be a built-in function.
fn builtin_test(function: &Function, name: &str) -> impl Fn(&Function) -> bool + use<> {
    let global = OwnedGlobals::new(&[name]);
    let is_builtin = |found: &Value| {
        found.downcast::<Builtin>().is_some_and(|it| name.ends_with(it.native.name) || it.native.name == "__new__")
    };
    let expected = global.find(0, function).filter(is_builtin);
    move |function| expected.as_ref().is_some_and(|expected| global.find(0, function).is_some_and(|it| it.is(expected)))
}

/// `other.__class__ is self.__class__`
#[inline]
fn have_same_class(this: &Value, other: &Value) -> Option<bool> {
    (this.tells_its_class() && other.tells_its_class()).then(|| other.has_class(&this.class()))
}

#[builtins("_shortcuts")]
mod functions {
    use super::*;

    /// For an `__init__` that stores each of these parameters under its own name, perhaps with `object.__setattr__`.
    #[def("store_fields(function, is_frozen, /, *names)")]
    fn store_fields(function: &Obj<Function>, is_frozen: bool, names: &[Value]) -> PyResult<()> {
        let code = function.code();
        let place =
            |field: Rc<NameCache>| Some((code.variables.iter().position(|it| it.name.is(field.name()))?, field));
        let Some(fields) = caches(names)?.into_iter().map(place).collect::<Option<Vec<_>>>() else { return Ok(()) };
        let names = fields.iter().map(|(place, field)| (*place, field.name().clone())).collect();
        function.add_shortcut_storing(Some(StoredFields { names, is_frozen }), move |function, arguments| {
            let this = arguments.first().filter(|_| function.closes_over_object())?;
            // If it gives up halfway, the function stores the same again.
            for (place, field) in &fields {
                let value = arguments.get(*place)?;
                match is_frozen {
                    true => field.store_plainly_quickly(this, || value.clone())?,
                    false => field.store_quickly(this, || value.clone())?,
                };
            }
            Some(Value::NONE)
        });
        Ok(())
    }

    /// For an `__eq__` that compares these attributes in turn.
    #[def("equal_fields(function, /, *names)")]
    fn equal_fields(function: &Obj<Function>, names: &[Value]) -> PyResult<()> {
        let fields = caches(names)?;
        function.add_shortcut(move |_, arguments| {
            let [this, other] = arguments else { return None };
            if this.is(other) {
                return Some(Value::TRUE);
            } else if !have_same_class(this, other)? {
                return Some(Value::NOT_IMPLEMENTED);
            }
            for field in &fields {
                if !ops::compare_without_code(CompareOp::Eq, &field.load_quickly(this)?, &field.load_quickly(other)?)? {
                    return Some(Value::FALSE);
                }
            }
            Some(Value::TRUE)
        });
        Ok(())
    }

    /// For a method that compares tuples of these attributes.
    #[def("order_fields(function, operator, /, *names)")]
    fn order_fields(function: &Obj<Function>, symbol: &str, names: &[Value]) -> PyResult<()> {
        let op =
            [CompareOp::Lt, CompareOp::Le, CompareOp::Gt, CompareOp::Ge].into_iter().find(|op| op.symbol() == symbol);
        let (op, fields) = (op.ok_or_else(|| error!(ValueError, "unknown operator"))?, caches(names)?);
        function.add_shortcut(move |_, arguments| {
            let [this, other] = arguments else { return None };
            if !have_same_class(this, other)? {
                return Some(Value::NOT_IMPLEMENTED);
            }
            let mut verdict = None;
            // The source reads all of them before it compares any.
            for field in &fields {
                let (left, right) = (field.load_quickly(this)?, field.load_quickly(other)?);
                if verdict.is_none() && !left.is(&right) && !ops::compare_without_code(CompareOp::Eq, &left, &right)? {
                    verdict = Some(ops::compare_without_code(op, &left, &right)?);
                }
            }
            Some(verdict.unwrap_or(op.accepts(std::cmp::Ordering::Equal)).into())
        });
        Ok(())
    }

    /// For a `__hash__` of the tuple of these attributes.
    #[def("hash_fields(function, /, *names)")]
    fn hash_fields(function: &Obj<Function>, names: &[Value]) -> PyResult<()> {
        let (fields, has_hash) = (caches(names)?, builtin_test(function, "hash"));
        function.add_shortcut(move |function, arguments| {
            let (this, mut items) = (arguments.first().filter(|_| has_hash(function))?, short_vec(fields.len()));
            for field in &fields {
                items.push(field.load_quickly(this).filter(|item| ops::hash_without_code(item).is_some())?);
            }
            let hash = tuple::hash(&items).map_err(Raised::catch).ok();
            recycle(items);
            hash.map(Value::from)
        });
        Ok(())
    }

    /// For a `__hash__` of this attribute.
    #[def("hash_field(function, name, /)")]
    fn hash_field(function: &Obj<Function>, name: &Obj<Str>) {
        let (field, has_hash) = (NameCache::of(name), builtin_test(function, "hash"));
        function.add_shortcut(move |function, arguments| {
            ops::hash_without_code(&field.load_quickly(arguments.first().filter(|_| has_hash(function))?)?)
                .map(Value::from)
        });
    }

    /// For a function that returns this attribute.
    #[def("read_field(function, name, /)")]
    fn read_field(function: &Obj<Function>, name: &Obj<Str>) {
        let field = NameCache::of(name);
        function.add_shortcut(move |_, arguments| field.load_quickly(arguments.first()?));
    }

    /// For a `__get__` that calls `self.fget` with an instance.
    #[def("call_getter(function, /)")]
    fn call_getter(function: &Obj<Function>) {
        let getter = NameCache::of(name!("fget"));
        function.add_shortcut(move |_, arguments| {
            let instance = arguments.get(1..2).filter(|instance| !instance[0].is_none())?;
            getter.load_quickly(&arguments[0])?.downcast::<Function>()?.try_shortcut(instance)
        });
    }

    /// For a `__new__` that calls `_tuple_new` with its class and a tuple of its other arguments.
    #[def("make_tuple(function, /)")]
    fn make_tuple(function: &Obj<Function>) {
        let has_new = builtin_test(function, "_tuple_new");
        function.add_shortcut(move |function, arguments| {
            let (class, items) = arguments.split_first().filter(|_| has_new(function))?;
            let class = class.downcast::<Class>().filter(|class| std::ptr::eq(class.def(), &tuple::TUPLE))?;
            Tuple::with_class(class, items).map(Value::from).map_err(Raised::catch).ok()
        });
    }

    /// For an `__instancecheck__` that calls `_abc_instancecheck`.
    #[def("check_instance(function, /)")]
    fn check_instance(function: &Obj<Function>) {
        let (data, has_check) = (NameCache::of(name!("_abc_impl")), builtin_test(function, "_abc_instancecheck"));
        function.add_shortcut(move |function, arguments| {
            let [class, instance] = arguments else { return None };
            let data = (has_check(function) && instance.tells_its_class()).then(|| data.load_quickly(class))??;
            crate::_abc::known_verdict(&data, instance.class().as_value()).map(Value::from)
        });
    }
}
