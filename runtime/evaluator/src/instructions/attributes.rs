//! Reading and storing attributes, and finding methods.

use ophid_runtime::cache::{Hint, Hinted, NameCache};
use ophid_runtime::constructs::calls::super_method;

use super::*;
use crate::machine::{FEW, TEMPORARY};

/// An instruction starts with a hint for one shape. If that misses too often, it asks the name's table each time.
struct Access<T> {
    hint: Hint,
    object: Operand,
    name: &'static NameCache,
    patience: Patience,
    rest: T,
}

impl<T> Access<T> {
    fn new(object: Operand, name: &'static NameCache, rest: T) -> Self {
        Access { hint: Hint::default(), object, name, patience: Patience::default(), rest }
    }
}

/// Takes another hint, and the handler that `pick` has for it, or else `by_table` for good. Then runs that.
#[inline(always)]
fn learn<T>(
    (at, m): (At<Access<T>>, Machine),
    is_store: bool,
    by_table: Handler<Access<T>>,
    pick: fn(Hinted) -> Option<Handler<Access<T>>>,
) -> Exit {
    #[inline(never)]
    fn hint(hint: &Hint, name: &NameCache, object: ophid_runtime::memory::Ref, is_store: bool) -> Option<Hinted> {
        hint.learn(name, &object, is_store)
    }
    if !at.hint.is_stale() && !at.patience.spend() {
        at.rewrite(by_table);
    } else if let Some(handler) = hint(&at.hint, at.name, m.peek::<ANY>(&at.object), is_store).and_then(pick) {
        at.rewrite(handler);
    }
    by_table(at, m)
}

/// The kinds of hint, as a handler's parameter.
const HINTS: [Hinted; 4] = [Hinted::Word, Hinted::Constant, Hinted::Entry, Hinted::Method];

pub fn load(out: &mut Builder, to: Reg, object: Operand, name: &'static NameCache) {
    type Load = Access<Reg>;
    fn hinted<const H: usize, const K: Kind>(at: At<Load>, m: Machine) -> Exit {
        let Some(value) = at.hint.load(HINTS[H], at.name, &m.peek::<K>(&at.object)) else { return missed::<K>(at, m) };
        keep::<K>(at, m, value)
    }
    #[inline(never)]
    fn missed<const K: Kind>(at: At<Load>, m: Machine) -> Exit {
        learn((at, m), false, by_table::<K>, |kind| {
            let handlers: [Handler<Load>; _] = [hinted::<0, K>, hinted::<1, K>, hinted::<2, K>];
            handlers.get(HINTS.iter().position(|it| *it == kind)?).copied()
        })
    }
    #[inline(never)]
    fn by_table<const K: Kind>(at: At<Load>, m: Machine) -> Exit {
        let Some(value) = at.name.load_quickly(&m.peek::<K>(&at.object)) else { return any::<K>(at, m) };
        keep::<K>(at, m, value)
    }
    #[inline(never)]
    fn any<const K: Kind>(at: At<Load>, m: Machine) -> Exit {
        m.note(at);
        at.name.load(m.peek::<K>(&at.object)).map_or_else(Exit::from, |value| keep::<K>(at, m, value))
    }
    #[inline(always)]
    fn keep<const K: Kind>(at: At<Load>, m: Machine, value: Value) -> Exit {
        m.go_on(at, at.next(), [NOTHING, m.spend::<K>(&at.object), m.replace(at.rest, value)])
    }
    out.push(by_kind!(object, K => missed::<K>), Access::new(object, name, to));
}

pub fn store(out: &mut Builder, object: Operand, name: &'static NameCache, value: Operand) {
    type Store = Access<Operand>;
    fn hinted<const O: Kind, const V: Kind>(at: At<Store>, m: Machine) -> Exit {
        let Some(old) = at.hint.store(&m.peek::<O>(&at.object), || m.take::<V>(&at.rest)) else {
            return missed::<O, V>(at, m);
        };
        m.go_on(at, at.next(), [NOTHING, m.spend::<O>(&at.object), old])
    }
    #[inline(never)]
    fn missed<const O: Kind, const V: Kind>(at: At<Store>, m: Machine) -> Exit {
        learn((at, m), true, by_table::<O, V>, |_| Some(hinted::<O, V>))
    }
    #[inline(never)]
    fn by_table<const O: Kind, const V: Kind>(at: At<Store>, m: Machine) -> Exit {
        let Some(old) = at.name.store_quickly(&m.peek::<O>(&at.object), || m.take::<V>(&at.rest)) else {
            return any(at, m);
        };
        m.go_on(at, at.next(), [NOTHING, m.spend::<O>(&at.object), old])
    }
    #[inline(never)]
    fn any(at: At<Store>, m: Machine) -> Exit {
        m.note(at);
        match at.name.store(m.peek::<ANY>(&at.object), m.take::<ANY>(&at.rest)) {
            Ok(()) => m.go_on(at, at.next(), [NOTHING, NOTHING, m.spend::<ANY>(&at.object)]),
            Err(raised) => raised.into(),
        }
    }
    out.push(by_kind!(object, O => by_kind!(value, V => missed::<O, V>)), Access::new(object, name, value));
}

/// `to` is for the callee and the receiver.
pub fn method(out: &mut Builder, to: [Reg; 2], object: Operand, name: &'static NameCache) {
    type Method = Access<[Reg; 2]>;
    fn hinted<const H: usize, const K: Kind>(at: At<Method>, m: Machine) -> Exit {
        let Some(callee) = at.hint.load(HINTS[H], at.name, &m.peek::<K>(&at.object)) else { return missed::<K>(at, m) };
        keep::<K>(at, m, (callee, HINTS[H] == Hinted::Method))
    }
    #[inline(never)]
    fn missed<const K: Kind>(at: At<Method>, m: Machine) -> Exit {
        learn((at, m), false, by_table::<K>, |kind| {
            let handlers: [Handler<Method>; _] = [hinted::<0, K>, hinted::<1, K>, hinted::<2, K>, hinted::<3, K>];
            handlers.get(HINTS.iter().position(|it| *it == kind)?).copied()
        })
    }
    #[inline(never)]
    fn by_table<const K: Kind>(at: At<Method>, m: Machine) -> Exit {
        let Some(found) = at.name.method_quickly(&m.peek::<K>(&at.object)) else { return any::<K>(at, m) };
        keep::<K>(at, m, found)
    }
    #[inline(never)]
    fn any<const K: Kind>(at: At<Method>, m: Machine) -> Exit {
        m.note(at);
        at.name.method(m.peek::<K>(&at.object)).map_or_else(Exit::from, |found| keep::<K>(at, m, found))
    }
    #[inline(always)]
    fn keep<const K: Kind>(at: At<Method>, m: Machine, (callee, takes_object): (Value, bool)) -> Exit {
        let (receiver, spent) =
            if takes_object { (m.take::<K>(&at.object), NOTHING) } else { (Value::UNBOUND, m.spend::<K>(&at.object)) };
        // New temporaries hold no object.
        std::mem::forget((m.replace(at.rest[0], callee), m.replace(at.rest[1], receiver)));
        m.go_on(at, at.next(), [NOTHING, NOTHING, if K == TEMPORARY { spent } else { NOTHING }])
    }
    out.push(by_kind!(object, K => missed::<K>), Access::new(object, name, to));
}

struct Inherited {
    to: [Reg; 2],
    is_bare: bool,
    operands: [Operand; 3],
    name: &'static NameCache,
}

pub fn inherited(out: &mut Builder, to: [Reg; 2], operands: [Operand; 3], is_bare: bool, name: &'static NameCache) {
    fn run(at: At<Inherited>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            let (callee, receiver) = m.gather::<FEW, 0, _>(&at.operands, |operands| {
                let operands: &[Value; 3] = operands.values().try_into().expect("there are three");
                let found = super_method(m.frame(), operands.each_ref(), at.is_bare, at.name.name());
                found.map(|(callee, takes_receiver)| (callee, takes_receiver.then(|| operands[2].clone())))
            })?;
            m.slot(at.to[0]).set(callee);
            m.slot(at.to[1]).set(receiver.unwrap_or(Value::UNBOUND));
            Ok(at.next())
        })
    }
    out.push(run, Inherited { to, is_bare, operands, name });
}
