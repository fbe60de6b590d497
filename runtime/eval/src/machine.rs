//! The loop, with the instructions that are common enough to be in it.

use ophid_bytecode::{Op, Reg, Regs, Src};
use ophid_runtime::compiled::inline::*;
use ophid_runtime::exec::{Frame, interrupt};
use ophid_runtime::ops::fast;
use ophid_runtime::prelude::*;
use ophid_runtime::types::cell::Cell;

use crate::registers::{Cursor, Registers};
use crate::{rare, run};

/// Why the loop gave a value. A register is for what comes back.
pub enum Stop {
    Return,
    Yield(Reg),
    Delegate(Reg),
}

/// `stop` is left alone for a return.
#[inline(never)]
pub fn execute(frame: &Frame, registers: Registers, saved: &mut Cursor, stop: &mut Stop) -> PyResult {
    let mut cursor = *saved;
    loop {
        match run_until_exception(frame, registers, &mut cursor, stop) {
            Ok(value) => {
                *saved = cursor;
                return Ok(value);
            }
            Err(raised) => cursor = run::unwind(frame, registers, cursor, raised)?,
        }
    }
}

#[inline(always)]
fn quick_binary(r: Registers, op: BinaryOp, left: Src, right: Src) -> Option<Value> {
    r.peek(left, |left| r.peek(right, |right| fast::binary(op, left, right)))
}

#[inline(always)]
fn binary(r: Registers, op: BinaryOp, is_in_place: bool, to: Reg, left: Src, right: Src) -> PyResult<()> {
    let Some(result) = quick_binary(r, op, left, right) else {
        return rare::binary(r, op, is_in_place, to, left, right);
    };
    r.set(to, result);
    Ok(())
}

#[inline(always)]
fn next(r: Registers, source: Reg, index: Reg) -> PyResult<Option<Value>> {
    interrupt::poll()?;
    let item_of = |source: &Value| {
        let position = r.peek(Src::copy(index), Value::as_small_int)?;
        let item = match source.exact::<List>() {
            Some(list) => list.get(position as usize),
            None => source.exact::<Tuple>()?.get(position as usize).cloned(),
        };
        Some((item, position))
    };
    let Some((item, position)) = r.peek(Src::copy(source), item_of) else { return ops::next(&r.slot(source).get()) };
    r.set(index, Value::small_int(position + 1).unwrap_or_default());
    Ok(item)
}

#[inline(always)]
fn run_until_exception(frame: &Frame, r: Registers, cursor: &mut Cursor, stop: &mut Stop) -> PyResult {
    loop {
        let instruction = cursor.advance(r);
        frame.line(instruction.line);
        let mut jump_if = |condition: bool, target| {
            if condition {
                *cursor = r.cursor(target);
            }
        };
        match instruction.op {
            Op::Move { to, value } => r.set(to, r.take(value)),
            Op::Clear { register } => r.set(register, Value::UNBOUND),
            Op::Check { variable } => {
                if r.peek(Src::copy(variable), Value::is_unbound) {
                    return Err(rare::unbound(frame, variable));
                }
            }
            Op::LoadCell { to, cell } => {
                let content = r.peek(Src::copy(cell), |cell| cell.downcast::<Cell>()?.0.get());
                r.set(to, content.ok_or_else(|| rare::unbound(frame, cell))?);
            }
            Op::StoreCell { cell, value } => r.slot(cell).get().set_cell(r.take(value)),
            Op::LoadGlobal { to, name } => r.set(to, r.global(name).get(frame)?),
            Op::StoreGlobal { name, value } => r.global(name).set(frame, r.take(value)),
            Op::Attr { to, object, site } => r.set(to, r.take(object).attr(r.site(site))?),
            Op::SetAttr { object, site, value } => r.take(object).set_attr(r.site(site), r.take(value))?,
            Op::Item { to, object, key } => r.set(to, r.take(object).item(r.take(key))?),
            Op::SetItem { object, key, value } => r.take(object).set_item(r.take(key), r.take(value))?,
            Op::Add { to, left, right } => binary(r, BinaryOp::Add, false, to, left, right)?,
            Op::Sub { to, left, right } => binary(r, BinaryOp::Sub, false, to, left, right)?,
            Op::Mul { to, left, right } => binary(r, BinaryOp::Mul, false, to, left, right)?,
            Op::Binary { op, to, left, right } => binary(r, BinaryOp::numbered(op), false, to, left, right)?,
            Op::AddInPlace { to, left, right } => binary(r, BinaryOp::Add, true, to, left, right)?,
            Op::InPlace { op, to, left, right } => binary(r, BinaryOp::numbered(op), true, to, left, right)?,
            Op::Compare { op, to, left, right } => {
                r.set(to, r.take(left).compare(CompareOp::numbered(op), r.take(right))?)
            }
            Op::Jump { target } => jump_if(true, target),
            Op::Repeat { target } => {
                interrupt::poll()?;
                jump_if(true, target);
            }
            Op::JumpIf { when, test, target } => jump_if(r.take(test).truth()? == when, target),
            Op::JumpIfCompare { op, when, left, right, target } => {
                let op = CompareOp::numbered(op);
                let truth = match (r.peek(left, Value::as_small_int), r.peek(right, Value::as_small_int)) {
                    (Some(left), Some(right)) => op.accepts(left.cmp(&right)),
                    _ => rare::compare(r, op, left, right)?,
                };
                jump_if(truth == when, target);
            }
            Op::JumpIfSame { when, left, right, target } => {
                let is_same = r.peek(left, Value::identity) == r.peek(right, Value::identity);
                r.release(left);
                r.release(right);
                jump_if(is_same == when, target);
            }
            Op::JumpIfIn { when, item, container, target } => {
                jump_if(r.take(item).is_in(r.take(container))? == when, target)
            }
            Op::Next { to, source, index, target } => match next(r, source, index)? {
                Some(item) => {
                    r.set(to, item);
                    jump_if(true, target);
                }
                None => r.set(source, Value::UNBOUND),
            },
            Op::Append { list, item } => {
                let item = r.take(item);
                drop(r.peek(Src::copy(list), |list| match list.downcast::<List>() {
                    Some(list) => {
                        list.push(item);
                        None
                    }
                    None => Some(item),
                }));
            }
            Op::Call { to, callee, arguments, has_keywords } => {
                let result = r.call(&r.take(callee), arguments, has_keywords)?;
                r.set(to, result);
            }
            Op::Method { callee, receiver, object, site } => {
                let (target, first) = r.take(object).method(r.site(site))?.into_parts();
                r.set(callee, target);
                r.set(receiver, first.unwrap_or(Value::UNBOUND));
            }
            Op::CallMethod { to, callee, arguments, has_keywords } => {
                let skipped = u16::from(r.range(arguments).first().is_some_and(|receiver| !receiver.is_bound()));
                let arguments = Regs { first: arguments.first + skipped, count: arguments.count - skipped };
                let result = r.call(&r.take(callee), arguments, has_keywords)?;
                r.set(to, result);
            }
            Op::Return { value } => return Ok(r.take(value)),
            Op::Yield { to, value } => {
                *stop = Stop::Yield(to);
                return Ok(r.take(value));
            }
            Op::Delegate { to, iterator } => {
                *stop = Stop::Delegate(to);
                return Ok(r.take(iterator));
            }
            _ => rare::execute(frame, r, &instruction.op)?,
        }
    }
}
