//! The instructions and cases that cost much more than one further call, kept out of the loop so that it stays small.

use ophid_bytecode::{Op, Reg, Regs, Src};
use ophid_runtime::compiled::outline::*;
use ophid_runtime::compiled::parts::{Manager, unbound_free, unbound_local};
use ophid_runtime::compiled::py;
use ophid_runtime::exec::Frame;
use ophid_runtime::prelude::*;

use crate::registers::Registers;
use crate::run::caught;

#[inline(never)]
pub fn binary(r: Registers, op: BinaryOp, is_in_place: bool, to: Reg, left: Src, right: Src) -> PyResult<()> {
    let right = r.take(right);
    let is_text = |value: &Value| value.exact::<Str>().is_some();
    if op == BinaryOp::Add && left == Src::copy(to) && is_text(&right) && r.peek(left, is_text) {
        // Out of its register, the string may have no other reference, and can then grow in place.
        let mut text = r.slot(to).unbind();
        let result = text.add_assign(right);
        r.set(to, text);
        return result;
    }
    let left = r.take(left);
    let result = if is_in_place { ops::in_place(op, &left, &right) } else { ops::binary(op, &left, &right) }?;
    drop((right, left));
    r.set(to, result);
    Ok(())
}

#[inline(never)]
pub fn compare(r: Registers, op: CompareOp, left: Src, right: Src) -> PyResult<bool> {
    ops::compare_truth(op, &r.take(left), &r.take(right))
}

#[cold]
pub fn unbound(frame: &Frame, register: Reg) -> Raised {
    let (code, index) = (frame.running_function().code(), usize::from(register.0));
    match code.variables.get(index) {
        Some(variable) => unbound_local(&variable.name.to_string()),
        None => unbound_free(&code.free.get(index - code.variables.len()).map(ToString::to_string).unwrap_or_default()),
    }
}

fn unpack(r: Registers, to: Regs, iterable: Src, star: Option<u16>) -> PyResult<()> {
    let (iterable, slots) = (r.take(iterable), r.range(to));
    if let Some(tuple) = iterable.exact::<Tuple>().filter(|tuple| star.is_none() && tuple.len() == slots.len()) {
        slots.iter().zip(tuple.iter()).for_each(|(slot, item)| slot.set(item.clone()));
        return Ok(());
    }
    let mut items = vec![Value::NONE; slots.len()];
    match star.filter(|star| *star < to.count) {
        Some(star) => ops::unpack_starred(&iterable, &mut items, star.into())?,
        None => ops::unpack(&iterable, &mut items)?,
    }
    slots.iter().zip(items).for_each(|(slot, item)| slot.set(item));
    Ok(())
}

#[inline(never)]
pub fn execute(frame: &Frame, r: Registers, op: &Op) -> PyResult<()> {
    match *op {
        Op::Load { to, constant } => r.set(to, r.body.constants[constant.0 as usize].clone()),
        Op::MakeCell { variable } => r.slot(variable).make_cell(),
        Op::Closure { cells } => {
            r.range(cells)
                .iter()
                .zip(frame.running_function().closure.iter())
                .for_each(|(slot, cell)| slot.set(cell.clone()));
        }
        Op::ClearCell { cell } => r.slot(cell).get().clear_cell(),
        Op::DeleteGlobal { name } => frame.delete_global(r.global(name))?,
        Op::LoadName { to, name } => r.set(to, frame.load_name(r.global(name))?),
        Op::StoreName { name, value } => frame.store_name(r.global(name), r.take(value))?,
        Op::DeleteName { name } => frame.delete_name(r.global(name))?,
        Op::DelAttr { object, site } => r.take(object).del_attr(r.site(site))?,
        Op::DelItem { object, key } => r.take(object).del_item(r.take(key))?,
        Op::Slice { to, start, stop, step } => r.set(to, py::slice(r.take(start), r.take(stop), r.take(step))),
        Op::Unary { op, to, operand } => {
            let result = ops::unary(UnaryOp::numbered(op), &r.take(operand))?;
            r.set(to, result);
        }
        Op::Iterate { source, index, iterable } => {
            let iterable = r.take(iterable);
            let is_indexed = iterable.exact::<List>().is_some() || iterable.exact::<Tuple>().is_some();
            r.set(source, if is_indexed { iterable } else { ops::iter(&iterable)? });
            r.set(index, if is_indexed { 0.into() } else { Value::NONE });
        }
        Op::Unpack { to, iterable } => unpack(r, to, iterable, None)?,
        Op::UnpackStarred { to, star, iterable } => unpack(r, to, iterable, Some(star))?,
        Op::Tuple { to, items } => r.set(to, r.consume(items, Tuple::from_slice).into()),
        Op::List { to, items } => r.set(to, r.consume(items, <[Value]>::to_vec).into()),
        Op::Helper { to, helper, operands } => {
            let helper = r.body.helpers[usize::from(helper.0)];
            r.set(to, r.consume(operands, |operands| helper(frame, operands))?);
        }
        Op::Function { to, child, closure } => {
            r.set(
                to,
                frame.function_with_code(&r.body.children[child.0 as usize], r.consume(closure, Tuple::from_slice)),
            );
        }
        Op::EndHandling { saved } => drop(caught(r, saved)),
        Op::Propagate { saved } => caught(r, saved).map_or(Ok(()), |caught| Err(caught.propagate()))?,
        Op::Suppress { saved, answer } => {
            let answer = r.take(answer);
            if r.slot(saved).is_bound() && ops::truth(&answer)? {
                caught(r, saved);
            }
        }
        Op::Exit { to, exit, saved } => r.set(to, Manager(r.take(exit)).call(r.slot(saved).is_bound())?),
        Op::Enter { to, exit, manager, is_async } => {
            let (Manager(method), entered) = Manager::enter(r.take(manager), is_async)?;
            r.set(exit, method);
            r.set(to, entered);
        }
        _ => unreachable!("the loop runs every other instruction"),
    }
    Ok(())
}
