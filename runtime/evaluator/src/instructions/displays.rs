//! Making tuples, lists and functions, and taking sequences apart.

use ophid_bytecode::{Child, Regs};
use ophid_runtime::memory::{recycle, short_vec_of};

use super::*;
use crate::machine::FEW;
use crate::stream::Variadic;

pub fn tuple(out: &mut Builder, to: Reg, items: &[Operand]) {
    fn run<const COUNT: usize>(at: At<Variadic<Reg>>, m: Machine) -> Exit {
        #[inline(never)]
        fn make<const COUNT: usize>(at: At<Variadic<Reg>>, m: Machine) -> Obj<Tuple> {
            match at.operands::<COUNT>() {
                items if COUNT == FEW => Tuple::from_vec(m.take_all(items)),
                items => Tuple::of::<COUNT>(std::array::from_fn(|index| m.take::<ANY>(&items[index]))),
            }
        }
        m.give(at, at.after::<COUNT>(), **at, make::<COUNT>(at, m).into())
    }
    let handlers: [Handler<_>; _] = [run::<FEW>, run::<1>, run::<2>, run::<3>];
    out.push_variadic(*handlers.get(items.len()).unwrap_or(&handlers[FEW]), to, items);
}

pub fn list(out: &mut Builder, to: Reg, items: &[Operand]) {
    #[inline(never)]
    fn make(at: At<Variadic<Reg>>, m: Machine) -> Value {
        m.take_all(at.operands::<FEW>()).into()
    }
    out.push_variadic(|at, m| m.give(at, at.after::<FEW>(), **at, make(at, m)), to, items);
}

pub fn append(out: &mut Builder, list: Reg, item: Operand) {
    fn run(at: At<(Reg, Operand)>, m: Machine) -> Exit {
        let (list, item) = &*at;
        m.read(*list).downcast::<List>().inspect(|list| list.push(m.take::<ANY>(item)));
        at.next().run(m)
    }
    out.push(run, (list, item));
}

pub fn function(out: &mut Builder, to: Reg, child: Child, closure: &[Operand]) {
    #[inline(never)]
    fn make(at: At<Variadic<(Reg, Child)>>, m: Machine) -> Value {
        let code = &m.program().tables.children[at.1.0 as usize];
        m.frame().evaluated_function(code, Tuple::from_vec(m.take_all(at.operands::<FEW>())))
    }
    out.push_variadic(|at, m| m.give(at, at.after::<FEW>(), at.0, make(at, m)), (to, child), closure);
}

/// The items of a plain tuple of two.
#[inline(always)]
pub fn pair_of(item: &Value) -> Option<[Value; 2]> {
    let [first, second] = item.exact::<Tuple>()?.as_slice() else { return None };
    Some([first.clone(), second.clone()])
}

#[inline(always)]
pub fn unpack_two(iterable: &Value) -> PyResult<[Value; 2]> {
    pair_of(iterable).map(Ok).unwrap_or_else(|| {
        let mut items = [Value::NONE; 2];
        ops::unpack(iterable, &mut items).map(|()| items)
    })
}

pub fn unpack_pair(out: &mut Builder, to: [Reg; 2], iterable: Operand) {
    fn run<const K: Kind>(at: At<([Reg; 2], Operand)>, m: Machine) -> Exit {
        let (to, iterable) = &*at;
        let Some([first, second]) = pair_of(&m.peek::<K>(iterable)) else { return any(at, m) };
        let spent = m.spend::<K>(iterable);
        let (first, second) = (m.replace(to[0], first), m.replace(to[1], second));
        m.go_on(at, at.next(), [first, second, spent])
    }
    #[inline(never)]
    fn any(at: At<([Reg; 2], Operand)>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            let (to, iterable) = &*at;
            let pair = unpack_two(&m.take::<ANY>(iterable))?;
            to.iter().zip(pair).for_each(|(to, item)| m.slot(*to).set(item));
            Ok(at.next())
        })
    }
    out.push(by_kind!(iterable, K => run::<K>), (to, iterable));
}

struct Unpack {
    to: Regs,
    star: Option<u16>,
    iterable: Operand,
}

pub fn unpack(out: &mut Builder, to: Regs, star: Option<u16>, iterable: Operand) {
    fn run(at: At<Unpack>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            let (iterable, slots) = (m.take::<ANY>(&at.iterable), m.slots(at.to));
            if let Some(tuple) = iterable.exact::<Tuple>().filter(|it| at.star.is_none() && it.len() == slots.len()) {
                slots.iter().zip(tuple.iter()).for_each(|(slot, item)| slot.set(item.clone()));
                return Ok(at.next());
            }
            let mut items = short_vec_of(slots.len(), |_| Value::NONE);
            match at.star.filter(|star| *star < at.to.count) {
                Some(star) => ops::unpack_starred(&iterable, &mut items, star.into())?,
                None => ops::unpack(&iterable, &mut items)?,
            }
            slots.iter().zip(items.drain(..)).for_each(|(slot, item)| slot.set(item));
            recycle(items);
            Ok(at.next())
        })
    }
    out.push(run, Unpack { to, star, iterable });
}
