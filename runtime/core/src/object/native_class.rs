//! Makes the class of a built-in type from its definition.

use super::descriptor::{Content, GetSet, SlotMember};
use super::instance;
use super::{ClassSpec, Storage};
use crate::call::{Builtin, Member, MethodDescriptor, Role};
use crate::memory::shapes;
use crate::types::descriptors::StaticMethod;
use crate::types::str::intern;
use crate::{prelude::*, types};

/// Makes the classes whose shapes are fixed. Runs before any other use of the runtime.
pub(crate) fn bootstrap() {
    let defs: [&'static TypeDef; Core::COUNT] = [
        &types::object::OBJECT,
        &types::class::TYPE,
        &types::tuple::TUPLE,
        &types::str::STR,
        &types::dict::DICT,
        &types::list::LIST,
        &types::int::INT,
        &types::int::BOOL,
        &types::float::FLOAT,
        &types::singletons::NONE_TYPE,
        &types::singletons::NOT_IMPLEMENTED_TYPE,
        &types::singletons::ELLIPSIS_TYPE,
        &types::function::FUNCTION,
        &types::method::METHOD,
        &types::builtin::BUILTIN,
        &types::builtin::METHOD_DESCRIPTOR,
        &types::cell::CELL,
        &types::slice::SLICE,
        &types::range::RANGE,
        &types::list::LIST_ITERATOR,
        &types::range::RANGE_ITERATOR,
        &types::generator::GENERATOR,
    ];
    // What every start needs. Growing to that size would leave pages of old copies behind.
    intern::reserve(200);
    super::shape::reserve(64);
    for def in defs {
        shapes::reserve_core(def.core.expect("these are the core types"), def.layout());
    }
    for def in defs {
        def.class();
    }
}

#[cold]
pub(super) fn create(def: &'static TypeDef) -> Obj<Class> {
    let base = (def.core != Some(Core::Object)).then(|| def.base.unwrap_or(&types::object::OBJECT).class());
    let inherited = base.map(|base| base.storage).unwrap_or_default();
    let bases = || base.into_iter().chain(def.second_base.map(TypeDef::class));
    let spec = ClassSpec {
        name: intern::bytes(def.name().as_bytes().rsplit(|byte| *byte == b'.').next().unwrap_or_default()),
        base: base.cloned(),
        bases: Tuple::from_vec(bases().map(Obj::to_value).collect()),
        dict: Dict::new(),
        storage: Storage {
            slots: inherited.slots + def.fields.len() as u32,
            has_dict: inherited.has_dict || def.has_dict,
            has_weakrefs: inherited.has_weakrefs || def.has_weakrefs,
        },
    };
    let class = match def.metaclass {
        Some(metaclass) => Obj::with_def(metaclass, Class::unfinished(spec, def, true)),
        None => Obj::new(Class::unfinished(spec, def, true)),
    };
    let mut mro = vec![class.to_value()];
    for ancestors in bases().map(|base| base.mro()) {
        mro.retain(|earlier| !ancestors.iter().any(|shared| shared.is(earlier)));
        mro.extend_from_slice(&ancestors);
    }
    class.finish(0);
    class.store_mro(Tuple::from_vec(mro));
    class
}

/// Puts the members of a built-in class into its dict.
#[cold]
pub(super) fn fill(def: &'static TypeDef, dict: &Obj<Dict>) {
    let implied = [
        def.next().map_or(&[][..], |_| iterator::MEMBERS),
        def.on_missing.map_or(&[], |_| super::attribute::with_fallback::MEMBERS),
        if def.has_dict && !def.hides_dict { instance::dict_attribute::MEMBERS } else { &[] },
    ];
    let members = || implied.into_iter().chain(def.members.iter().copied()).flatten();
    let add_member = |name: &str, content| {
        let member = SlotMember { owner: def.class().clone(), name: intern::text(name), content };
        dict.set_name(&intern::text(name), Value::new(member));
    };
    for member in members() {
        match member {
            Member::Native(native) => {
                let value = match native.role {
                    Role::Method | Role::ClassMethod => MethodDescriptor::create(native, def),
                    Role::Constructor => Builtin::unbound(native, def.class().to_value()),
                    Role::Function => StaticMethod::wrap(Builtin::unbound(native, def.class().to_value())),
                };
                dict.set_name(&intern::text(native.name), value);
            }
            Member::Getter { name, doc, get } => {
                let set = members().rev().find_map(|other| match other {
                    Member::Setter { name: other, set } if other == name => Some(*set),
                    _ => None,
                });
                dict.set_name(
                    &intern::text(name),
                    Value::new(GetSet { owner: def.class().clone(), name, doc, get: *get, set, foreign: None }),
                );
            }
            &Member::ReadOnly { name, doc, get } => add_member(name, Content::ReadOnly { get, doc }),
            Member::Setter { .. } => {}
        }
    }
    let first_field = def.class().storage.slots - def.fields.len() as u32;
    for (word, name) in (first_field..).zip(def.fields).filter(|(_, name)| !name.is_empty()) {
        add_member(name, Content::Field(word));
    }
    if def.is_unhashable {
        dict.set_name(name!("__hash__"), Value::NONE);
    }
    if dict.get_name(name!("__doc__")).is_none() {
        dict.set_name(name!("__doc__"), def.doc.into());
    }
    if let Some(fill) = def.fill {
        fill(dict);
    }
}

#[builtins]
mod iterator {
    use crate::prelude::*;

    #[def("__iter__(self, /)")]
    fn iter(this: &Value) -> Value {
        this.clone()
    }

    #[def("__next__(self, /)")]
    fn next(this: &Value) -> PyResult {
        let class = this.class();
        let next = std::iter::successors(Some(class.def()), |def| def.base).find_map(|def| def.next_or_stop);
        let item = next.map_or(Ok(None), |next| next(this.borrowed()))?;
        item.ok_or_else(|| exceptions::raise_with(&exc::StopIteration, &[]))
    }
}
