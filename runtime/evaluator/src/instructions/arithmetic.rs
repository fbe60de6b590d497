//! Operators.

use ophid_runtime::constructs::updates::update_variable;
use ophid_runtime::types::int::Int;

use super::*;
use crate::machine::TEMPORARY;

struct Binary {
    to: Reg,
    op: BinaryOp,
    is_in_place: bool,
    left: Operand,
    right: Operand,
}

pub fn binary(out: &mut Builder, op: BinaryOp, is_in_place: bool, to: Reg, [left, right]: [Operand; 2]) {
    fn run<const OP: u8, const L: Kind, const R: Kind>(at: At<Binary>, m: Machine) -> Exit {
        let Some(result) = fast::binary(BinaryOp::numbered(OP), &m.peek::<L>(&at.left), &m.peek::<R>(&at.right)) else {
            return any(at, m);
        };
        m.give(at, at.next(), at.to, result)
    }
    #[inline(never)]
    fn any(at: At<Binary>, m: Machine) -> Exit {
        m.attempt(at, |at, m| operate(&at, m).map(|()| at.next()))
    }
    macro_rules! by_operator {
        ($($op:ident)*) => {
            match op {
                $(BinaryOp::$op => {
                    by_kind!(left, number L => by_kind!(right, number R => run::<{ BinaryOp::$op as u8 }, L, R>))
                })*
                _ => any,
            }
        };
    }
    let handler = by_operator!(Add Sub Mul TrueDiv FloorDiv Mod LShift RShift And Or Xor);
    out.push(handler, Binary { to, op, is_in_place, left, right });
}

#[inline(always)]
fn operate(&Binary { to, op, is_in_place, ref left, ref right }: &Binary, m: Machine) -> PyResult<()> {
    let (first, second) = (m.peek::<ANY>(left), m.peek::<ANY>(right));
    let are_texts = op == BinaryOp::Add && first.exact::<Str>().is_some() && second.exact::<Str>().is_some();
    let are_integers = first.exact::<Int>().is_some() && (second.exact::<Int>().is_some() || !second.is_heap());
    let result = match left.register().filter(|register| left.kind() == TEMPORARY || *register == to) {
        // Out of its register, the value may have no other reference, and can then change in place.
        Some(register) if (are_texts || are_integers) && !first.is(&second) => {
            let mut value = m.slot(register).unbind();
            if let Err(raised) = update_variable(op, is_in_place, &mut value, &second) {
                m.slot(register).set(value);
                return Err(raised);
            }
            value
        }
        _ if is_in_place => ops::in_place(op, &first, &second)?,
        _ => ops::binary(op, &first, &second)?,
    };
    drop((m.spend::<ANY>(right), m.spend::<ANY>(left)));
    m.slot(to).set(result);
    Ok(())
}

pub fn unary(out: &mut Builder, op: UnaryOp, to: Reg, operand: Operand) {
    fn run(at: At<(UnaryOp, Reg, Operand)>, m: Machine) -> Exit {
        let (op, to, operand) = &*at;
        let Some(result) = fast::unary(*op, &m.peek::<ANY>(operand)) else { return any(at, m) };
        m.give(at, at.next(), *to, result)
    }
    #[inline(never)]
    fn any(at: At<(UnaryOp, Reg, Operand)>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            let (op, to, operand) = &*at;
            let result = ops::unary(*op, &m.take::<ANY>(operand))?;
            m.slot(*to).set(result);
            Ok(at.next())
        })
    }
    out.push(run, (op, to, operand));
}

pub fn compare(out: &mut Builder, op: CompareOp, to: Reg, operands: [Operand; 2]) {
    fn run(at: At<(CompareOp, Reg, [Operand; 2])>, m: Machine) -> Exit {
        let (op, to, [left, right]) = &*at;
        let (Some(left), Some(right)) = (m.peek::<ANY>(left).as_small_int(), m.peek::<ANY>(right).as_small_int())
        else {
            return any(at, m);
        };
        m.give(at, at.next(), *to, op.accepts(left.cmp(&right)).into())
    }
    #[inline(never)]
    fn any(at: At<(CompareOp, Reg, [Operand; 2])>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            let (op, to, [left, right]) = &*at;
            let result = ops::compare(*op, &m.peek::<ANY>(left), &m.peek::<ANY>(right))?;
            drop((m.spend::<ANY>(right), m.spend::<ANY>(left)));
            m.slot(*to).set(result);
            Ok(at.next())
        })
    }
    out.push(run, (op, to, operands));
}
