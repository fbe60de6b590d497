//! `mappingproxy`

use super::class::generic_alias;
use crate::exec::stack;
use crate::prelude::*;

pub static MAPPING_PROXY: TypeDef = TypeDef::of::<MappingProxy>("mappingproxy")
    .matches_as(Collection::Mapping)
    .doc("A view of a mapping that cannot change it.")
    .members(&[methods::MEMBERS])
    .matches_as(Collection::Mapping);

#[derive(Trace, Payload)]
#[payload(MAPPING_PROXY)]
pub struct MappingProxy(Value);

pub fn view(mapping: Value) -> Value {
    Value::new(MappingProxy(mapping))
}

/// What the proxy shows, for code that could keep it. The dict of a class must only change through the class.
fn exposed(value: &Value) -> Value {
    match value.downcast::<MappingProxy>() {
        Some(proxy) => proxy.0.exact::<Dict>().map_or_else(|| proxy.0.clone(), |dict| dict.copy().into()),
        None => value.clone(),
    }
}

#[builtins("mappingproxy")]
mod methods {
    use super::*;

    #[def("__new__(cls, mapping)")]
    fn new(_: &Value, mapping: &Value) -> PyResult {
        let is_sequence = mapping.downcast::<List>().is_some() || mapping.downcast::<Tuple>().is_some();
        if is_sequence || mapping.special(Special::GetItem).is_none() {
            fail!(TypeError, "mappingproxy() argument must be a mapping, not {}", mapping.type_name());
        }
        Ok(view(mapping.clone()))
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<MappingProxy>, key: &Value) -> PyResult {
        ops::get_item(&this.0, key)
    }

    #[def("__contains__(self, key, /)")]
    fn contains(this: &Obj<MappingProxy>, key: &Value) -> PyResult<bool> {
        ops::contains(&this.0, key)
    }

    #[def("__len__(self, /)")]
    fn len(this: &Obj<MappingProxy>) -> PyResult<usize> {
        ops::len(&this.0)
    }

    #[def("__iter__(self, /)")]
    fn iter(this: &Obj<MappingProxy>) -> PyResult {
        ops::iter(&this.0)
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<MappingProxy>) -> PyResult<i64> {
        ops::hash(&this.0)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<MappingProxy>) -> PyResult<String> {
        Ok(format!("mappingproxy({})", ops::repr(&this.0)?))
    }

    #[def("__str__(self, /)")]
    fn str(this: &Obj<MappingProxy>) -> PyResult<Obj<Str>> {
        ops::str(&this.0)
    }

    #[comparisons]
    fn compare(this: &Value, other: &Value, op: CompareOp) -> PyResult {
        ops::compare(op, &exposed(this), other)
    }

    #[operators(Or)]
    fn merge(left: &Value, right: &Value, op: BinaryOp) -> PyResult {
        stack::check("")?;
        ops::binary(op, &exposed(left), &exposed(right))
    }

    #[def("__ior__(self, value, /)")]
    fn merge_in_place(_: &Value, _: &Value) -> PyResult {
        fail!(TypeError, "'|=' is not supported by mappingproxy; use '|' instead")
    }

    /// The value of the key, or the default if it has none.
    #[def("get(self, key, default=None, /)")]
    fn get(this: &Obj<MappingProxy>, key: &Value, default: &Value) -> PyResult {
        ops::call_method(&this.0, name!("get"), [key, default])
    }

    /// A view of the keys.
    #[def("keys(self, /)")]
    fn keys(this: &Obj<MappingProxy>) -> PyResult {
        ops::call_method(&this.0, name!("keys"), [])
    }

    /// A view of the values.
    #[def("values(self, /)")]
    fn values(this: &Obj<MappingProxy>) -> PyResult {
        ops::call_method(&this.0, name!("values"), [])
    }

    /// A view of the pairs of key and value.
    #[def("items(self, /)")]
    fn items(this: &Obj<MappingProxy>) -> PyResult {
        ops::call_method(&this.0, name!("items"), [])
    }

    /// A shallow copy of the mapping.
    #[def("copy(self, /)")]
    fn copy(this: &Obj<MappingProxy>) -> PyResult {
        ops::call_method(&this.0, name!("copy"), [])
    }

    /// Iterates over the keys, last first.
    #[def("__reversed__(self, /)")]
    fn reversed(this: &Obj<MappingProxy>) -> PyResult {
        ops::call_method(&this.0, name!("__reversed__"), [])
    }

    #[def("__class_getitem__(cls, key, /)")]
    fn class_get_item(class: &Obj<Class>, key: &Value) -> PyResult {
        generic_alias(class, key)
    }
}
