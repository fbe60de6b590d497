//! `typing.Union`, such as `int | str`.

use super::alias::Alias;
use super::substitute::Arguments;
use super::type_alias::TypeAlias;
use super::{as_tuple, belong_to_typing, checked_type, spell_all, spelling};
use crate::call::Member;
use crate::prelude::*;
use crate::types::object::equality;
use crate::types::set::Set;

pub static UNION: TypeDef = TypeDef::of::<Union>("typing.Union")
    .doc("A type that stands for any of several others.")
    .members(&[methods::MEMBERS, OR_ANYTHING])
    .fill(belong_to_typing)
    .keyed()
    .has_weakrefs();

/// `|` for a type that makes a union only with other types.
pub const OR: &[Member] = with_types::MEMBERS;
/// `|` for a type that makes a union with whatever an annotation may hold.
pub(super) const OR_ANYTHING: &[Member] = with_anything::MEMBERS;

#[derive(Trace, Payload)]
#[payload(UNION)]
struct Union {
    members: Arguments,
    /// The members, sorted by whether they could be hashed when the union was made.
    hashable: Obj<Set>,
    unhashable: Vec<Value>,
}

/// The tuple of the members, if this is a union.
pub fn members(value: &Value) -> Option<&Obj<Tuple>> {
    value.downcast::<Union>().map(|union| &union.members.items)
}

pub(super) fn is_operand(value: &Value) -> bool {
    value.is_none()
        || value.downcast::<Class>().is_some()
        || value.downcast::<Alias>().is_some()
        || value.downcast::<Union>().is_some()
        || value.downcast::<TypeAlias>().is_some()
}

fn contains(values: &[Value], wanted: &Value) -> PyResult<bool> {
    values.iter().try_fold(false, |found, value| Ok(found || ops::equal(value, wanted)?))
}

/// The union of these types, or the only one among them.
fn join(types: &[Value]) -> PyResult {
    let (mut distinct, hashable, mut unhashable) = (Vec::new(), Set::default(), Vec::new());
    for member in types.iter().flat_map(|each| members(each).map_or(std::slice::from_ref(each), |all| all.as_slice())) {
        let member = checked_type(member, "Union[arg, ...]: each arg must be a type.")?;
        match ops::hash(&member).unless(&exc::Exception)? {
            Some(hash) if !hashable.has_hashed(&member, hash)? => hashable.add_hashed(member.clone(), hash)?,
            None if !contains(&unhashable, &member)? => unhashable.push(member.clone()),
            _ => continue,
        }
        distinct.push(member);
    }
    match &distinct[..] {
        [] => fail!(TypeError, "Cannot take a Union of no types."),
        [only] => Ok(only.clone()),
        _ => {
            let members = Arguments::new(Tuple::from_vec(distinct));
            Ok(Value::new(Union { members, hashable: hashable.freeze(), unhashable }))
        }
    }
}

#[builtins]
mod with_types {
    use super::*;

    #[operators(Or)]
    fn or(left: &Value, right: &Value, _: BinaryOp) -> PyResult {
        if is_operand(left) && is_operand(right) {
            join(&[left.clone(), right.clone()])
        } else {
            Ok(Value::NOT_IMPLEMENTED)
        }
    }
}

#[builtins]
mod with_anything {
    use super::*;

    #[operators(Or)]
    fn or(left: &Value, right: &Value, _: BinaryOp) -> PyResult {
        join(&[left.clone(), right.clone()])
    }
}

#[builtins("typing.Union")]
mod methods {
    use super::*;

    #[def("__class_getitem__(cls, key, /)")]
    fn class_get_item(_: &Value, key: &Value) -> PyResult {
        join(&as_tuple(key))
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Union>, key: &Value) -> PyResult {
        join(&this.members.substitute(this.as_value(), key)?)
    }

    #[def("__repr__(self, /)")]
    fn repr(this: &Obj<Union>) -> PyResult<String> {
        spell_all(&this.members.items, " | ", spelling)
    }

    #[def("__hash__(self, /)")]
    fn hash(this: &Obj<Union>) -> PyResult<i64> {
        this.unhashable.iter().try_for_each(|member| ops::hash(member).map(drop))?;
        if !this.unhashable.is_empty() {
            let (count, s) = (this.unhashable.len(), if this.unhashable.len() > 1 { "s" } else { "" });
            fail!(TypeError, "union contains {count} unhashable element{s}");
        }
        ops::hash(this.hashable.as_value())
    }

    #[comparisons]
    fn compare(this: &Obj<Union>, other: &Value, op: CompareOp) -> PyResult {
        let is_same = |other: &Obj<Union>| {
            let are_alike = this.unhashable.len() == other.unhashable.len()
                && ops::equal(this.hashable.as_value(), other.hashable.as_value())?;
            this.unhashable.iter().try_fold(are_alike, |all, member| Ok(all && contains(&other.unhashable, member)?))
        };
        equality(op, || other.downcast().map(is_same).transpose())
    }

    #[def("__mro_entries__(self, bases, /)")]
    fn refuse_subclass(this: &Obj<Union>, _: &Value) -> PyResult {
        fail!(TypeError, "Cannot subclass {}", repr(this)?)
    }

    #[read_only("__args__")]
    fn arguments(this: &Obj<Union>) -> Obj<Tuple> {
        this.members.items.clone()
    }

    /// The type parameters that occur in the members.
    #[getter("__parameters__")]
    fn parameters(this: &Obj<Union>) -> PyResult<Obj<Tuple>> {
        this.members.parameters()
    }

    #[getter("__origin__")]
    fn origin(this: &Value) -> Obj<Class> {
        this.class()
    }

    #[getter("__name__")]
    #[getter("__qualname__")]
    fn name(_: &Value) -> &'static str {
        "Union"
    }
}
