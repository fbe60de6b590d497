//! The instructions that leave the body, for good or for a while.

use super::*;

pub fn give(out: &mut Builder, value: Operand) {
    fn run<const K: Kind>(at: At<Operand>, m: Machine) -> Exit {
        m.note(at);
        Ok(m.take::<K>(&at)).into()
    }
    out.push(by_kind!(value, K => run::<K>), value);
}

pub struct Suspend {
    /// For what it is resumed with.
    pub to: Reg,
    /// The value is an iterator to run to its end.
    pub is_delegation: bool,
    value: Operand,
}

pub fn suspend(out: &mut Builder, to: Reg, value: Operand, is_delegation: bool) {
    fn run(at: At<Suspend>, m: Machine) -> Exit {
        m.note(at);
        m.suspend(at);
        Ok(m.take::<ANY>(&at.value)).into()
    }
    out.push(run, Suspend { to, is_delegation, value });
}
