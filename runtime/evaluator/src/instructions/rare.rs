//! The instructions that cost much more than decoding them, which share one handler.

use ophid_bytecode::Op;
use ophid_runtime::constructs::control;
use ophid_runtime::types::cell::Cell;
use ophid_runtime::types::slice::Slice;

use super::*;
use crate::run::take_outer;

pub fn any(out: &mut Builder, op: Op) {
    fn unless_idle(at: At<(Reg, Op)>, m: Machine) -> Exit {
        if m.read((*at).0).is_unbound() { at.next().run(m) } else { run(at, m) }
    }
    #[inline(never)]
    fn run(at: At<(Reg, Op)>, m: Machine) -> Exit {
        m.attempt(at, |at, m| execute(m, &at.1).map(|()| at.next()))
    }
    match op {
        Op::EndHandling { saved } | Op::Propagate { saved } => out.push(unless_idle, (saved, op)),
        _ => out.push(run, (Reg(0), op)),
    }
}

#[inline(always)]
fn execute(m: Machine, op: &Op) -> PyResult<()> {
    let (frame, tables) = (m.frame(), &m.program().tables);
    let take = |source| m.take::<ANY>(&tables.operand(source));
    match *op {
        Op::MakeCell { variable } => m.slot(variable).make_cell(),
        Op::ClearCell { cell } => take(cell).downcast::<Cell>().into_iter().for_each(|cell| cell.0.set(None)),
        Op::DeleteGlobal { name } => frame.delete_global(tables.global(name))?,
        Op::LoadName { to, name } => m.slot(to).set(frame.load_name(tables.global(name))?),
        Op::StoreName { name, value } => frame.store_name(tables.global(name), take(value))?,
        Op::DeleteName { name } => frame.delete_name(tables.global(name))?,
        Op::DelAttr { object, name } => ops::del_attr(&take(object), tables.attribute(name).name())?,
        Op::DelItem { object, key } => ops::del_item(&take(object), &take(key))?,
        Op::Slice { to, start, stop, step } => {
            m.slot(to).set(Value::new(Slice { start: take(start), stop: take(stop), step: take(step) }))
        }
        Op::EndHandling { saved } => take_outer(m, saved).into_iter().for_each(control::end_handling),
        Op::Propagate { saved } => take_outer(m, saved).map_or(Ok(()), |outer| Err(control::propagate(outer)))?,
        Op::Suppress { saved, answer } => {
            let answer = take(answer);
            if m.slot(saved).is_bound() && ops::truth(&answer)? {
                control::end_handling(m.slot(saved).unbind());
            }
        }
        Op::Exit { to, exit, saved } => m.slot(to).set(control::exit(take(exit), m.slot(saved).is_bound())?),
        Op::Enter { to, exit, manager, is_async } => {
            let (method, entered) = control::enter(take(manager), is_async)?;
            m.slot(exit).set(method);
            m.slot(to).set(entered);
        }
        _ => unreachable!("every other instruction has a handler of its own"),
    }
    Ok(())
}
