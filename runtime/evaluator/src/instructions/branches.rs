//! Jumps forwards, each fused with its test.

use ophid_bytecode::Target;

use super::*;
use crate::machine::VARIABLE;
use crate::stream::Branch;

pub fn pass(out: &mut Builder) {
    out.push(|at: At<()>, m| at.next().run(m), ());
}

pub fn jump(out: &mut Builder, target: Target) {
    out.push_branch(|at, m| at.target().run(m), (), target);
}

/// Each way has an indirect jump of its own, which the processor predicts better than one that they share.
#[inline(always)]
fn branch<T>(at: At<Branch<T>>, m: Machine, is_taken: bool, garbage: [Value; 3]) -> Exit {
    if is_taken { m.go_on(at, at.target(), garbage) } else { m.go_on(at, at.next(), garbage) }
}

pub fn on_truth(out: &mut Builder, when: bool, test: Operand, target: Target) {
    fn run<const WHEN: bool, const K: Kind>(at: At<Branch<Operand>>, m: Machine) -> Exit {
        let value = m.peek::<K>(&at);
        if let Some(truth) = value.as_bool() {
            return branch(at, m, truth == WHEN, [NOTHING; 3]);
        }
        let Some(truth) = fast::truth(&value) else { return any::<WHEN>(at, m) };
        branch(at, m, truth == WHEN, [NOTHING, NOTHING, m.spend::<K>(&at)])
    }
    #[inline(never)]
    fn any<const WHEN: bool>(at: At<Branch<Operand>>, m: Machine) -> Exit {
        m.attempt(at, |at, m| Ok(at.target_if(ops::truth(&m.take::<ANY>(&at))? == WHEN)))
    }
    out.push_branch(by_kind!(test, K => if when { run::<true, K> } else { run::<false, K> }), test, target);
}

struct Pair {
    op: CompareOp,
    when: bool,
    patience: Patience,
    left: Operand,
    right: Operand,
}

type Test = Branch<Pair>;

fn push(out: &mut Builder, handler: Handler<Test>, op: CompareOp, when: bool, operands: [Operand; 2], target: Target) {
    let [left, right] = operands;
    out.push_branch(handler, Pair { op, when, patience: Patience::default(), left, right }, target);
}

#[inline(always)]
fn decide<const L: Kind, const R: Kind>(at: At<Test>, m: Machine, truth: bool) -> Exit {
    branch(at, m, truth == at.when, [NOTHING, m.spend::<R>(&at.right), m.spend::<L>(&at.left)])
}

#[inline(always)]
fn ask(
    at: At<Test>,
    m: Machine,
    test: impl FnOnce(&Value, &Value) -> PyResult<bool>,
) -> PyResult<crate::stream::Cursor> {
    let truth = test(&m.peek::<ANY>(&at.left), &m.peek::<ANY>(&at.right))?;
    drop((m.spend::<ANY>(&at.right), m.spend::<ANY>(&at.left)));
    Ok(at.target_if(truth == at.when))
}

pub fn on_identity(out: &mut Builder, when: bool, operands: [Operand; 2], target: Target) {
    fn run<const L: Kind, const R: Kind>(at: At<Test>, m: Machine) -> Exit {
        decide::<L, R>(at, m, m.peek::<L>(&at.left).is(&m.peek::<R>(&at.right)))
    }
    push(
        out,
        by_kind!(operands[0], L => by_kind!(operands[1], R => run::<L, R>)),
        CompareOp::Eq,
        when,
        operands,
        target,
    );
}

pub fn on_comparison(out: &mut Builder, op: CompareOp, when: bool, operands: [Operand; 2], target: Target) {
    /// Jumps if `OP` holds.
    fn integers<const OP: u8, const R: Kind>(at: At<Test>, m: Machine) -> Exit {
        let (left, right) = (m.peek::<VARIABLE>(&at.left), m.peek::<R>(&at.right));
        if left.as_small_int().is_none() || right.as_small_int().is_none() {
            return any(at, m);
        }
        // The words of small integers are in the order of their values.
        branch(at, m, CompareOp::numbered(OP).test(&left.identity(), &right.identity()), [NOTHING; 3])
    }
    fn numbers(at: At<Test>, m: Machine) -> Exit {
        let Some(order) = fast::order(&m.peek::<ANY>(&at.left), &m.peek::<ANY>(&at.right)) else { return any(at, m) };
        branch(at, m, at.op.accepts(order) == at.when, [NOTHING; 3])
    }
    fn texts<const L: Kind, const R: Kind>(at: At<Test>, m: Machine) -> Exit {
        let Some(is_equal) = fast::equal_texts(&m.peek::<L>(&at.left), &m.peek::<R>(&at.right)) else {
            return any(at, m);
        };
        decide::<L, R>(at, m, is_equal == (at.op == CompareOp::Eq))
    }
    #[inline(never)]
    fn any(at: At<Test>, m: Machine) -> Exit {
        m.attempt(at, |at, m| {
            at.specialise(&at.patience, m, choose);
            ask(at, m, |left, right| ops::compare_truth(at.op, left, right))
        })
    }
    #[cold]
    fn choose(at: At<Test>, m: Machine) -> Option<Handler<Test>> {
        let (left, right) = (m.peek::<ANY>(&at.left), m.peek::<ANY>(&at.right));
        macro_rules! by_operator {
            ($($op:ident $opposite:ident,)*) => {
                match (at.op, at.when) {
                    $((CompareOp::$op, true) | (CompareOp::$opposite, false) => {
                        by_kind!(at.right, number R => integers::<{ CompareOp::$op as u8 }, R>)
                    })*
                }
            };
        }
        Some(if left.as_small_int().and(right.as_small_int()).and(at.left.register()).is_some() {
            by_operator!(Lt Ge, Le Gt, Eq Ne, Ne Eq, Gt Le, Ge Lt,)
        } else if fast::order(&left, &right).is_some() {
            numbers
        } else if at.op.is_equality() && fast::equal_texts(&left, &right).is_some() {
            by_kind!(at.left, L => by_kind!(at.right, R => texts::<L, R>))
        } else {
            return None;
        })
    }
    push(out, any, op, when, operands, target);
}

/// The item, and the container.
pub fn on_membership(out: &mut Builder, when: bool, operands: [Operand; 2], target: Target) {
    fn run<const L: Kind, const R: Kind>(at: At<Test>, m: Machine) -> Exit {
        let Some(truth) = fast::contains(&m.peek::<R>(&at.right), &m.peek::<L>(&at.left)) else { return any(at, m) };
        decide::<L, R>(at, m, truth)
    }
    #[inline(never)]
    fn any(at: At<Test>, m: Machine) -> Exit {
        m.attempt(at, |at, m| ask(at, m, |item, container| ops::contains(container, item)))
    }
    push(
        out,
        by_kind!(operands[0], L => by_kind!(operands[1], R => run::<L, R>)),
        CompareOp::Eq,
        when,
        operands,
        target,
    );
}
