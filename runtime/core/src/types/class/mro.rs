//! The method resolution order, and the assignment to `__bases__` that changes it.

use super::{TYPE, layout};
use crate::exec::stack;
use crate::prelude::*;

/// `type.mro`: the C3 linearisation.
pub(super) fn linearize(class: &Obj<Class>) -> PyResult<Vec<Value>> {
    let bases = class.bases();
    let mut orders = Vec::new();
    for (index, base) in bases.iter().filter_map(Value::downcast::<Class>).enumerate() {
        if base.mro().is_empty() {
            fail!(TypeError, "Cannot extend an incomplete type '{}'", base.message_name());
        } else if bases[index + 1..].iter().any(|other| base.is(other)) {
            fail!(TypeError, "duplicate base class {}", base.name());
        }
        orders.push(base.dialect().map_or_else(|| base.mro(), |dialect| (dialect.ancestry)(base)));
    }
    let mut merged = vec![class.to_value()];
    if let [only] = &orders[..] {
        merged.extend_from_slice(only);
        return Ok(merged);
    }
    let mut rests: Vec<&[Value]> = orders.iter().chain([&bases]).map(|order| order.as_slice()).collect();
    loop {
        rests.retain(|rest| !rest.is_empty());
        let is_free = |head: &&Value| !rests.iter().any(|rest| rest[1..].iter().any(|later| later.is(head)));
        let Some(next) = rests.iter().map(|&rest| &rest[0]).find(is_free) else { break };
        rests.iter_mut().filter(|rest| rest[0].is(next)).for_each(|rest| *rest = &rest[1..]);
        merged.push(next.clone());
    }
    if rests.is_empty() { Ok(merged) } else { Err(inconsistent(&rests)) }
}

#[cold]
fn inconsistent(rests: &[&[Value]]) -> Raised {
    let is_first = |(index, rest): &(usize, &&[Value])| !rests[..*index].iter().any(|earlier| earlier[0].is(&rest[0]));
    let heads = rests.iter().enumerate().filter(is_first).filter_map(|(_, rest)| rest[0].downcast::<Class>());
    let names: Vec<_> = heads.map(|head| head.name().to_string()).collect();
    error!(TypeError, "Cannot create a consistent method resolution order (MRO) for bases {}", names.join(", "))
}

/// Asks the metaclass for the order.
fn compute(class: &Obj<Class>) -> PyResult<Obj<Tuple>> {
    let metaclass = class.as_value().class();
    let Some(method) = metaclass.lookup(name!("mro")).filter(|_| !metaclass.is(TYPE.class())) else {
        return linearize(class).map(Tuple::from_vec);
    };
    let order = ops::to_vec(&ops::call_unbound(method, Args::new(std::slice::from_ref(class.as_value())))?)?;
    if order.is_empty() {
        fail!(TypeError, "type MRO must not be empty");
    }
    for ancestor in &order {
        let Some(ancestor) = ancestor.downcast::<Class>() else {
            fail!(TypeError, "mro() returned a non-class ('{}')", ancestor.type_name())
        };
        if !layout::extends(class, ancestor) {
            fail!(TypeError, "mro() returned base with unsuitable layout ('{}')", ancestor.message_name());
        }
    }
    Ok(Tuple::from_vec(order))
}

/// Gives the class its order, and returns the one before. `None` if `mro()` has set a newer one by assigning bases.
pub fn update(class: &Obj<Class>) -> PyResult<Option<Obj<Tuple>>> {
    let old = class.mro();
    let new = compute(class)?;
    Ok(class.mro().is(&old).then(|| {
        class.set_mro(new);
        old
    }))
}

fn update_family(class: &Obj<Class>, replaced: &mut Vec<(Obj<Class>, Obj<Tuple>)>) -> PyResult<()> {
    stack::check("")?;
    let Some(old) = update(class)? else { return Ok(()) };
    replaced.push((class.clone(), old));
    class.subclasses().iter().try_for_each(|subclass| update_family(subclass, replaced))
}

/// By `__bases__`, which a custom order need not follow.
fn descends_from(class: &Obj<Class>, ancestor: &Obj<Class>) -> bool {
    let (mut family, mut next) = (vec![ancestor.clone()], 0);
    while let Some(member) = family.get(next) {
        let new: Vec<_> = member.subclasses().into_iter().filter(|new| !family.iter().any(|old| old.is(new))).collect();
        family.extend(new);
        next += 1;
    }
    class.is_subclass(ancestor) || family.iter().any(|member| member.is(class))
}

/// `class.__bases__ = bases`
pub(super) fn assign_bases(class: &Obj<Class>, bases: &Value) -> PyResult<()> {
    let name = class.message_name();
    let Some(bases) = bases.downcast::<Tuple>() else {
        fail!(TypeError, "can only assign tuple to {name}.__bases__, not {}", bases.type_name())
    };
    if bases.is_empty() {
        fail!(TypeError, "can only assign non-empty tuple to {name}.__bases__, not ()");
    }
    for base in bases.iter() {
        let Some(base) = base.downcast::<Class>() else {
            fail!(TypeError, "{name}.__bases__ must be tuple of classes, not '{}'", base.type_name())
        };
        if descends_from(base, class) {
            fail!(TypeError, "a __bases__ item causes an inheritance cycle");
        }
    }
    let base = layout::best_base(bases)?;
    let (old_base, old_bases) = (class.base().unwrap_or_else(|| base.clone()), class.bases());
    layout::check_interchangeable(&old_base, &base, "__bases__")?;
    class.set_bases(base, bases.clone());
    let mut replaced = Vec::new();
    let result = update_family(class, &mut replaced);
    if result.is_err() && class.bases().is(bases) {
        replaced.into_iter().rev().for_each(|(member, old)| member.set_mro(old));
        // `mro()` may have made one of the old bases a subclass meanwhile.
        if !old_bases.iter().filter_map(Value::downcast).any(|base| descends_from(base, class)) {
            class.set_bases(old_base, old_bases);
        }
    }
    result
}
