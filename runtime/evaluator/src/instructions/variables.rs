//! Registers, cells and globals.

use ophid_bytecode::FreeId;
use ophid_runtime::cache::Global;
use ophid_runtime::exceptions::{unbound_free, unbound_local};
use ophid_runtime::types::cell::Cell;

use super::*;

struct Assign {
    to: Reg,
    value: Operand,
}

pub fn assign(out: &mut Builder, to: Reg, value: Operand) {
    fn run<const K: Kind>(at: At<Assign>, m: Machine) -> Exit {
        m.give(at, at.next(), at.to, m.take::<K>(&at.value))
    }
    out.push(by_kind!(value, K => run::<K>), Assign { to, value });
}

pub fn clear(out: &mut Builder, register: Reg) {
    out.push(|at: At<Reg>, m| m.give(at, at.next(), *at, Value::UNBOUND), register);
}

pub fn check(out: &mut Builder, variable: Reg) {
    out.push(|at: At<Reg>, m| if m.read(*at).is_unbound() { unbound(at, m, *at) } else { at.next().run(m) }, variable);
}

#[cold]
#[inline(never)]
fn unbound<T>(at: At<T>, m: Machine, register: Reg) -> Exit {
    m.note(at);
    let variable = m.frame().evaluated().and_then(|code| code.variables.get(usize::from(register.0)));
    unbound_local(&variable.map(|variable| variable.name.to_string()).unwrap_or_default()).into()
}

#[inline(always)]
fn content(cell: &Value) -> Option<Value> {
    cell.downcast::<Cell>()?.0.get()
}

pub fn load_cell(out: &mut Builder, to: Reg, cell: Reg) {
    fn run(at: At<(Reg, Reg)>, m: Machine) -> Exit {
        let (to, cell) = *at;
        let Some(value) = content(&m.read(cell)) else { return unbound(at, m, cell) };
        m.give(at, at.next(), to, value)
    }
    out.push(run, (to, cell));
}

struct Free {
    to: Reg,
    free: FreeId,
}

#[inline(always)]
fn cell_of<'a>(at: At<Free>, m: Machine<'a>) -> Option<&'a Value> {
    m.frame().running_function().closure.get(at.free as usize)
}

pub fn load_free(out: &mut Builder, to: Reg, free: FreeId) {
    fn run(at: At<Free>, m: Machine) -> Exit {
        let Some(value) = cell_of(at, m).and_then(content) else { return empty(at, m) };
        m.give(at, at.next(), at.to, value)
    }
    #[cold]
    #[inline(never)]
    fn empty(at: At<Free>, m: Machine) -> Exit {
        m.note(at);
        let name = m.frame().evaluated().and_then(|code| code.free.get(at.free as usize));
        unbound_free(&name.map(ToString::to_string).unwrap_or_default()).into()
    }
    out.push(run, Free { to, free });
}

pub fn free_cell(out: &mut Builder, to: Reg, free: FreeId) {
    out.push(|at, m| m.give(at, at.next(), at.to, cell_of(at, m).cloned().unwrap_or_default()), Free { to, free });
}

pub fn store_cell(out: &mut Builder, cell: Operand, value: Operand) {
    fn run(at: At<[Operand; 2]>, m: Machine) -> Exit {
        let [cell, value] = &*at;
        let old = m.peek::<ANY>(cell).downcast::<Cell>().and_then(|cell| cell.0.replace(Some(m.take::<ANY>(value))));
        m.go_on(at, at.next(), [NOTHING, m.spend::<ANY>(cell), old.unwrap_or_default()])
    }
    out.push(run, [cell, value]);
}

struct LoadGlobal {
    to: Reg,
    global: &'static Global,
}

pub fn load_global(out: &mut Builder, to: Reg, global: &'static Global) {
    fn run(at: At<LoadGlobal>, m: Machine) -> Exit {
        let Some(value) = at.global.load_quickly(m.globals()) else { return any(at, m) };
        m.give(at, at.next(), at.to, value)
    }
    #[inline(never)]
    fn any(at: At<LoadGlobal>, m: Machine) -> Exit {
        m.note(at);
        m.finish(at, at.next(), at.to, at.global.load(m.frame()))
    }
    out.push(run, LoadGlobal { to, global });
}

pub fn store_global(out: &mut Builder, global: &'static Global, value: Operand) {
    fn run(at: At<(&'static Global, Operand)>, m: Machine) -> Exit {
        m.note(at);
        let (global, value) = &*at;
        global.store(m.frame(), m.take::<ANY>(value));
        at.next().run(m)
    }
    out.push(run, (global, value));
}
