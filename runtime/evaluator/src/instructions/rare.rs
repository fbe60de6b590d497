//! The instructions that cost much more than decoding them, which share one handler.

use ophid_bytecode::Op;
use ophid_runtime::compiled::outline::Operations;
use ophid_runtime::compiled::parts::Manager;
use ophid_runtime::compiled::py;

use super::*;
use crate::run::caught;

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
        Op::ClearCell { cell } => take(cell).clear_cell(),
        Op::DeleteGlobal { name } => frame.delete_global(tables.global(name))?,
        Op::LoadName { to, name } => m.slot(to).set(frame.load_name(tables.global(name))?),
        Op::StoreName { name, value } => frame.store_name(tables.global(name), take(value))?,
        Op::DeleteName { name } => frame.delete_name(tables.global(name))?,
        Op::DelAttr { object, name } => ops::del_attr(&take(object), tables.attribute(name).name())?,
        Op::DelItem { object, key } => ops::del_item(&take(object), &take(key))?,
        Op::Slice { to, start, stop, step } => m.slot(to).set(py::slice(take(start), take(stop), take(step))),
        Op::EndHandling { saved } => drop(caught(m, saved)),
        Op::Propagate { saved } => caught(m, saved).map_or(Ok(()), |caught| Err(caught.propagate()))?,
        Op::Suppress { saved, answer } => {
            let answer = take(answer);
            if m.slot(saved).is_bound() && ops::truth(&answer)? {
                caught(m, saved);
            }
        }
        Op::Exit { to, exit, saved } => m.slot(to).set(Manager(take(exit)).call(m.slot(saved).is_bound())?),
        Op::Enter { to, exit, manager, is_async } => {
            let (Manager(method), entered) = Manager::enter(take(manager), is_async)?;
            m.slot(exit).set(method);
            m.slot(to).set(entered);
        }
        _ => unreachable!("every other instruction has a handler of its own"),
    }
    Ok(())
}
