//! Calls, which take their arguments straight from the registers.

use ophid_runtime::cache::{Hint, Hinted, Known, NameCache};

use super::*;
use crate::helpers::Helper;
use crate::machine::{FEW, MANY, TEMPORARY, mask_of};
use crate::stream::Variadic;

/// The handler for this many operands with these temporaries, among those that are listed, or else a general one.
macro_rules! by_operands {
    ($operands:expr, $run:ident, $($count:literal: $($mask:literal)*;)*) => {
        match ($operands.len(), mask_of($operands)) {
            $($(($count, $mask) => $run::<$count, $mask>,)*)*
            (_, MANY) => $run::<FEW, MANY>,
            _ => $run::<FEW, 0>,
        }
    };
}

struct Site {
    to: Reg,
    has_keywords: bool,
}

type Call = Variadic<Site>;

#[inline(never)]
fn call<const COUNT: usize, const MASK: u32>(at: At<Call>, m: Machine) -> Exit {
    m.note(at);
    let result = m.gather::<COUNT, MASK, _>(at.operands::<COUNT>(), |operands| {
        let (callee, args) = operands.split(1, at.has_keywords);
        ops::call_from_frame(callee[0].borrowed(), args)
    });
    m.finish(at, at.after::<COUNT>(), at.to, result)
}

fn any_call(operands: &[Operand]) -> Handler<Call> {
    by_operands!(operands, call, 1: 0 1; 2: 0 1 2 3; 3: 0 1 3 5 7; 4: 1 3 5 7 9 11 13 15;)
}

pub fn plain(out: &mut Builder, to: Reg, operands: &[Operand], has_keywords: bool) {
    /// Looks whether the callee is a builtin that needs no call.
    fn first_call(at: At<Call>, m: Machine) -> Exit {
        let operands = at.operands::<FEW>();
        let callee = m.peek::<ANY>(&operands[0]);
        let handler: Handler<Call> = match operands {
            [_, object] if Known::Len.is(&callee) => by_kind!(object, K => length::<K>),
            [_, object] if Known::Type.is(&callee) => by_kind!(object, K => class_of::<K>),
            [_, object, _] if Known::IsInstance.is(&callee) => by_kind!(object, K => is_instance::<K>),
            _ => any_call(operands),
        };
        at.rewrite(handler);
        handler(at, m)
    }
    let may_be_known = !has_keywords && matches!(operands, [callee, _] | [callee, _, _] if callee.kind() == TEMPORARY);
    out.push_variadic(if may_be_known { first_call } else { any_call(operands) }, Site { to, has_keywords }, operands);
}

/// Does the work of a builtin with one or two arguments, if that is still the callee and `work` can.
#[inline(always)]
fn in_place_of<const COUNT: usize, const K: Kind>(
    builtin: Known,
    (at, m): (At<Call>, Machine),
    work: impl FnOnce(&Value, &Value) -> Option<Value>,
) -> Exit {
    let operands = at.operands::<COUNT>();
    let (callee, first, last) = (&operands[0], &operands[1], &operands[COUNT - 1]);
    let is_builtin = builtin.is(&m.peek::<TEMPORARY>(callee));
    let Some(result) = is_builtin.then(|| work(&m.peek::<K>(first), &m.peek::<ANY>(last))).flatten() else {
        return call::<FEW, 0>(at, m);
    };
    // The runtime holds the builtin too.
    std::mem::forget(m.spend::<TEMPORARY>(callee).release_quickly());
    let last = if COUNT > 2 { m.spend::<ANY>(last) } else { NOTHING };
    m.go_on(at, at.after::<COUNT>(), [last, m.spend::<K>(first), m.replace(at.to, result)])
}

fn length<const K: Kind>(at: At<Call>, m: Machine) -> Exit {
    in_place_of::<2, K>(Known::Len, (at, m), |object, _| Value::small_int(fast::len(object)? as i64))
}

fn class_of<const K: Kind>(at: At<Call>, m: Machine) -> Exit {
    in_place_of::<2, K>(Known::Type, (at, m), |object, _| Some(object.class().into()))
}

fn is_instance<const K: Kind>(at: At<Call>, m: Machine) -> Exit {
    in_place_of::<3, K>(Known::IsInstance, (at, m), |object, classes| {
        fast::is_instance(object, classes).map(Value::from)
    })
}

/// The callee and the receiver come first.
pub fn found(out: &mut Builder, to: Reg, operands: &[Operand], has_keywords: bool) {
    fn run<const COUNT: usize, const MASK: u32>(at: At<Call>, m: Machine) -> Exit {
        m.note(at);
        let result = m.gather::<COUNT, MASK, _>(at.operands::<COUNT>(), |operands| {
            let skipped = 1 + usize::from(operands.values()[1].is_unbound());
            let (callee, args) = operands.split(skipped, at.has_keywords);
            ops::call_from_frame(callee[0].borrowed(), args)
        });
        m.finish(at, at.after::<COUNT>(), at.to, result)
    }
    let handler = by_operands!(operands, run, 2: 3; 3: 3 7; 4: 3 7 11 15; 5: 7 11 15 19 23 27 31;);
    out.push_variadic(handler, Site { to, has_keywords }, operands);
}

struct MethodSite {
    to: Reg,
    has_keywords: bool,
    name: &'static NameCache,
    hint: Hint,
    patience: Patience,
}

/// The object comes first.
pub fn method(out: &mut Builder, to: Reg, name: &'static NameCache, operands: &[Operand], has_keywords: bool) {
    fn run<const COUNT: usize, const MASK: u32>(at: At<Variadic<MethodSite>>, m: Machine) -> Exit {
        m.note(at);
        let result = m.gather::<COUNT, MASK, _>(at.operands::<COUNT>(), |operands| {
            let (method, (_, args)) =
                (at.hint.load(Hinted::Method, at.name, &operands.values()[0]), operands.split(0, at.has_keywords));
            match method {
                Some(method) => ops::call_from_frame(method.borrowed(), args),
                None => call_attribute(&at, m, args),
            }
        });
        m.finish(at, at.after::<COUNT>(), at.to, result)
    }
    #[inline(never)]
    fn call_attribute(MethodSite { name, hint, patience, .. }: &MethodSite, m: Machine, mut args: Args) -> PyResult {
        let object = &args.positional()[0];
        if hint.is_stale() || patience.spend() {
            hint.learn(name, object, false);
        }
        let (callee, takes_object) = name
            .method_quickly(object)
            .map_or_else(|| name.method(object.borrowed()), Ok)
            .map_err(|raised| m.blame_part(raised))?;
        if takes_object {
            return ops::call_from_frame(callee.borrowed(), args);
        }
        drop(args.take(0));
        ops::call_from_frame(callee.borrowed(), args.rest())
    }
    let handler = by_operands!(operands, run, 1: 0 1; 2: 0 1; 3: 0 1; 4: 0 1;);
    out.push_variadic(
        handler,
        MethodSite { to, has_keywords, name, hint: Hint::default(), patience: Patience::default() },
        operands,
    );
}

pub fn helper(out: &mut Builder, to: Reg, helper: Helper, operands: &[Operand]) {
    fn run<const COUNT: usize, const MASK: u32>(at: At<Variadic<(Reg, Helper)>>, m: Machine) -> Exit {
        m.note(at);
        let (to, helper) = **at;
        let result =
            m.gather::<COUNT, MASK, _>(at.operands::<COUNT>(), |operands| helper(m.frame(), operands.values()));
        m.finish(at, at.after::<COUNT>(), to, result)
    }
    out.push_variadic(by_operands!(operands, run, 1: 0 1;), (to, helper), operands);
}
