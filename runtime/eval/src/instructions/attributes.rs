//! Reading and storing attributes, and finding methods.

use ophid_runtime::cache::NameCache;
use ophid_runtime::compiled::parts::super_method;

use super::*;
use crate::machine::{FEW, TEMPORARY};

struct Load {
    to: Reg,
    object: Operand,
    name: &'static NameCache,
}

pub fn load(out: &mut Builder, to: Reg, object: Operand, name: &'static NameCache) {
    fn run<const K: Kind>(at: At<Load>, m: Machine) -> Exit {
        let Some(value) = at.name.load_quickly(&m.peek::<K>(&at.object)) else { return any::<K>(at, m) };
        m.go_on(at, at.next(), [NOTHING, m.spend::<K>(&at.object), m.replace(at.to, value)])
    }
    #[inline(never)]
    fn any<const K: Kind>(at: At<Load>, m: Machine) -> Exit {
        m.note(at);
        match at.name.load(m.peek::<K>(&at.object)) {
            Ok(value) => m.go_on(at, at.next(), [NOTHING, m.spend::<K>(&at.object), m.replace(at.to, value)]),
            Err(raised) => raised.into(),
        }
    }
    out.push(by_kind!(object, K => run::<K>), Load { to, object, name });
}

struct Store {
    object: Operand,
    value: Operand,
    name: &'static NameCache,
}

pub fn store(out: &mut Builder, object: Operand, name: &'static NameCache, value: Operand) {
    fn run<const O: Kind, const V: Kind>(at: At<Store>, m: Machine) -> Exit {
        let Some(old) = at.name.store_quickly(&m.peek::<O>(&at.object), || m.take::<V>(&at.value)) else {
            return any(at, m);
        };
        m.go_on(at, at.next(), [NOTHING, m.spend::<O>(&at.object), old])
    }
    #[inline(never)]
    fn any(at: At<Store>, m: Machine) -> Exit {
        m.note(at);
        match at.name.store(m.peek::<ANY>(&at.object), m.take::<ANY>(&at.value)) {
            Ok(()) => m.go_on(at, at.next(), [NOTHING, NOTHING, m.spend::<ANY>(&at.object)]),
            Err(raised) => raised.into(),
        }
    }
    out.push(by_kind!(object, O => by_kind!(value, V => run::<O, V>)), Store { object, value, name });
}

struct Method {
    callee: Reg,
    receiver: Reg,
    object: Operand,
    name: &'static NameCache,
}

pub fn method(out: &mut Builder, [callee, receiver]: [Reg; 2], object: Operand, name: &'static NameCache) {
    fn run<const K: Kind>(at: At<Method>, m: Machine) -> Exit {
        let Some(found) = at.name.method_quickly(&m.peek::<K>(&at.object)) else { return any::<K>(at, m) };
        keep::<K>(at, m, found)
    }
    #[inline(never)]
    fn any<const K: Kind>(at: At<Method>, m: Machine) -> Exit {
        m.note(at);
        match at.name.method(m.peek::<K>(&at.object)) {
            Ok(found) => keep::<K>(at, m, found),
            Err(raised) => raised.into(),
        }
    }
    #[inline(always)]
    fn keep<const K: Kind>(at: At<Method>, m: Machine, (callee, takes_object): (Value, bool)) -> Exit {
        let (receiver, spent) =
            if takes_object { (m.take::<K>(&at.object), NOTHING) } else { (Value::UNBOUND, m.spend::<K>(&at.object)) };
        // New temporaries hold no object.
        std::mem::forget((m.replace(at.callee, callee), m.replace(at.receiver, receiver)));
        m.go_on(at, at.next(), [NOTHING, NOTHING, if K == TEMPORARY { spent } else { NOTHING }])
    }
    out.push(by_kind!(object, K => run::<K>), Method { callee, receiver, object, name });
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
                let operands = operands.values().try_into().expect("there are three");
                super_method(m.frame(), operands, at.is_bare, at.name.name())
            })?;
            m.slot(at.to[0]).set(callee);
            m.slot(at.to[1]).set(receiver.unwrap_or(Value::UNBOUND));
            Ok(at.next())
        })
    }
    out.push(run, Inherited { to, is_bare, operands, name });
}
