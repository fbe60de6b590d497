//! `object[key]`

use ophid_runtime::types::slice::Slice;

use super::*;

struct Load {
    to: Reg,
    patience: Patience,
    object: Operand,
    key: Operand,
}

/// What an instruction has specialised itself to.
type Container = u8;
const LIST: Container = 0;
const TUPLE: Container = 1;
const DICT: Container = 2;
const TEXT: Container = 3;

pub fn load(out: &mut Builder, to: Reg, object: Operand, key: Operand) {
    fn run<const C: Container, const O: Kind, const K: Kind>(at: At<Load>, m: Machine) -> Exit {
        let Some(item) = item_of::<C>(&m.peek::<O>(&at.object), &m.peek::<K>(&at.key)) else { return any(at, m) };
        let key = if C == DICT { m.spend::<K>(&at.key) } else { NOTHING };
        m.go_on(at, at.next(), [key, m.spend::<O>(&at.object), m.replace(at.to, item)])
    }
    #[inline(never)]
    fn any(at: At<Load>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            at.specialise(&at.patience, m, choose);
            let item = ops::get_item(&m.peek::<ANY>(&at.object), &m.peek::<ANY>(&at.key))?;
            drop((m.spend::<ANY>(&at.key), m.spend::<ANY>(&at.object)));
            m.slot(at.to).set(item);
            Ok(at.next())
        })
    }
    #[cold]
    fn choose(at: At<Load>, m: Machine) -> Option<Handler<Load>> {
        fn indexed<const C: Container>(at: At<Load>) -> Handler<Load> {
            by_kind!(at.object, O => by_kind!(at.key, number K => run::<C, O, K>))
        }
        let object = m.peek::<ANY>(&at.object);
        Some(match object.heap_shape()? {
            shape if shape == Core::List.shape() => indexed::<LIST>(at),
            shape if shape == Core::Tuple.shape() => indexed::<TUPLE>(at),
            shape if shape == Core::Str.shape() => indexed::<TEXT>(at),
            shape if shape == Core::Dict.shape() => by_kind!(at.object, O => by_kind!(at.key, K => run::<DICT, O, K>)),
            _ => return None,
        })
    }
    out.push(any, Load { to, patience: Patience::default(), object, key });
}

#[inline(always)]
fn item_of<const C: Container>(object: &Value, key: &Value) -> Option<Value> {
    let position = |length| Some(fast::position(key.as_small_int()?, length));
    match C {
        LIST => object.exact::<List>().and_then(|list| list.get(position(list.len())?)),
        TUPLE => object.exact::<Tuple>().and_then(|tuple| tuple.get(position(tuple.len())?).cloned()),
        DICT => object.exact::<Dict>()?.get_quickly(key)?,
        _ => object.exact::<Str>().and_then(|text| text.ascii_character(position(text.len())?)),
    }
}

struct Store {
    object: Operand,
    key: Operand,
    value: Operand,
}

pub fn store(out: &mut Builder, object: Operand, key: Operand, value: Operand) {
    fn run<const O: Kind, const V: Kind>(at: At<Store>, m: Machine) -> Exit {
        let (object, key) = (m.peek::<O>(&at.object), m.peek::<ANY>(&at.key));
        let (Some(list), Some(index)) = (object.exact::<List>(), key.as_small_int()) else { return any(at, m) };
        let position = fast::position(index, list.len());
        if position >= list.len() {
            return any(at, m);
        }
        let (Ok(old) | Err(old)) = list.replace(position, m.take::<V>(&at.value));
        m.go_on(at, at.next(), [NOTHING, m.spend::<O>(&at.object), old])
    }
    #[inline(never)]
    fn any(at: At<Store>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            let (object, key, value) = (m.peek::<ANY>(&at.object), m.peek::<ANY>(&at.key), m.take::<ANY>(&at.value));
            match object.exact::<Dict>() {
                Some(dict) => dict.insert(&key, value)?,
                None => ops::set_item(&object, &key, &value)?,
            }
            drop((m.spend::<ANY>(&at.key), m.spend::<ANY>(&at.object)));
            Ok(at.next())
        })
    }
    out.push(by_kind!(object, O => by_kind!(value, V => run::<O, V>)), Store { object, key, value });
}

/// The object, and the three parts of the slice.
pub fn slice(out: &mut Builder, to: Reg, operands: [Operand; 4]) {
    fn run(at: At<(Reg, [Operand; 4])>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            let (to, [object, start, stop, step]) = &*at;
            let slice = Slice { start: m.take::<ANY>(start), stop: m.take::<ANY>(stop), step: m.take::<ANY>(step) };
            let part = ops::get_slice(&m.peek::<ANY>(object), slice)?;
            drop(m.spend::<ANY>(object));
            m.slot(*to).set(part);
            Ok(at.next())
        })
    }
    out.push(run, (to, operands));
}
