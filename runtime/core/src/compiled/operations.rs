//! Python's operations as methods. A function imports them from `inline`, where it spends time, or else from `outline`,
//! whose methods are the same but cost rustc one call each.

use std::mem::forget;

use super::calls::{Callee, GeneralCall};
use super::fusion::{self, Fused, Sink};
use super::loops::Loop;
use super::pairs::Pairs;
use super::places::Place;
use super::slices::Cut;
use super::{Def, Held, Operand, resolved, slow};
use crate::cache::{AttributeCache, Global};
use crate::exec::Frame;
use crate::exec::arguments::Arguments;
use crate::memory::Ref;
use crate::ops::fast::{self, position};
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::slice::Slice;

/// A hit of `fast` means that the operands are not on the heap, and so need no drop.
#[inline(always)]
fn arithmetic<L: Operand, R: Operand>(op: BinaryOp, is_in_place: bool, left: L, right: R) -> PyResult {
    let (left, right) = (left.hold(), right.hold());
    match fast::binary(op, left.value(), right.value()) {
        Some(result) => {
            forget((left, right));
            Ok(result)
        }
        None if is_in_place => slow::in_place(op, left, right),
        None => slow::binary(op, left, right),
    }
}

#[inline(always)]
fn update<R: Operand>(op: BinaryOp, is_in_place: bool, variable: &mut Value, right: R) -> PyResult<()> {
    let right = right.hold();
    if let Some(result) = fast::binary(op, variable, right.value()) {
        forget((std::mem::replace(variable, result), right));
        return Ok(());
    }
    // Through a copy, so that the variable's own address never leaves the function.
    let mut moved = std::mem::take(variable);
    let result = slow::update(op, is_in_place, &mut moved, right);
    forget(std::mem::replace(variable, moved));
    result
}

#[inline(always)]
fn test<L: Operand, R: Operand>(op: CompareOp, left: L, right: R) -> PyResult<bool> {
    let (left, right) = (left.hold(), right.hold());
    let Some(answer) = fast::compare(op, left.value(), right.value(), L::IS_LITERAL || R::IS_LITERAL) else {
        return slow::compare_truth(op, left, right);
    };
    forget((left, right));
    Ok(answer)
}

#[inline(always)]
fn unary(op: UnaryOp, operand: impl Held) -> PyResult {
    let Some(result) = fast::unary(op, operand.value()) else { return slow::unary(op, operand) };
    forget(operand);
    Ok(result)
}

#[inline(always)]
fn truth(value: impl Held) -> PyResult<bool> {
    fast::truth_or(value.value(), Ok, || slow::truth(value.value().borrowed()))
}

#[inline(always)]
fn get_item(object: impl Held, key: impl Held) -> PyResult {
    if let (Some(list), Some(index)) = (object.value().exact::<List>(), key.value().as_small_int())
        && let Some(item) = list.get(position(index, list.len()))
    {
        forget(key);
        return Ok(item);
    }
    slow::get_item(object, key)
}

#[inline(always)]
fn set_item(object: impl Held, key: impl Held, mut value: Value) -> PyResult<()> {
    if let (Some(list), Some(index)) = (object.value().exact::<List>(), key.value().as_small_int()) {
        match list.replace(position(index, list.len()), value) {
            Ok(_) => {
                forget(key);
                return Ok(());
            }
            Err(refused) => value = refused,
        }
    }
    slow::set_item(object, key, value)
}

#[inline(always)]
fn unpack<const N: usize>(iterable: impl Held) -> PyResult<[Value; N]> {
    let copy = |items: &[Value]| <&[Value; N]>::try_from(items).ok().cloned();
    let known = match iterable.value().exact::<Tuple>() {
        Some(tuple) => copy(tuple),
        None => iterable.value().exact::<List>().and_then(|list| list.scan(copy)),
    };
    if let Some(items) = known {
        return Ok(items);
    }
    let mut items = [Value::NONE; N];
    slow::unpack(iterable, &mut items)?;
    Ok(items)
}

/// Lends a copy of the word, so that the address of a variable stays private.
#[inline(always)]
fn lend<R>(operand: impl Operand, read: impl FnOnce(&Value) -> R) -> R {
    read(operand.hold().value())
}

macro_rules! operations {
    ($module:ident, $is_hot:literal, $mode:meta) => {
        operations! {
            @with $module, $is_hot, $mode,
            [Add add iadd add_assign, Sub sub isub sub_assign, Mul mul imul mul_assign, MatMul matmul imatmul matmul_assign,
             TrueDiv div idiv div_assign, FloorDiv floor_div ifloor_div floor_div_assign, Mod rem irem rem_assign,
             Pow pow ipow pow_assign, LShift shl ishl shl_assign, RShift shr ishr shr_assign,
             And bit_and ibit_and bit_and_assign, Or bit_or ibit_or bit_or_assign, Xor bit_xor ibit_xor bit_xor_assign],
            [Lt lt, Le le, Eq eq, Ne ne, Gt gt, Ge ge],
            [Neg neg, Pos pos, Invert invert]
        }
    };
    (@with $module:ident, $is_hot:literal, $mode:meta, [$($op:ident $plain:ident $in_place:ident $assign:ident),*],
     [$($comparison:ident $test:ident),*], [$($unary_op:ident $unary:ident),*]) => {
        pub mod $module {
            use super::*;

            impl<T: Operand> Operations for T {}

            #[expect(clippy::wrong_self_convention, reason = "an operand is a temporary, or a borrow already")]
            pub trait Operations: Operand {
                $(
                    #[$mode]
                    fn $plain(self, right: impl Operand) -> PyResult {
                        arithmetic(BinaryOp::$op, false, self, right)
                    }

                    #[$mode]
                    fn $in_place(self, right: impl Operand) -> PyResult {
                        arithmetic(BinaryOp::$op, true, self, right)
                    }
                )*

                $(
                    /// The truth of the comparison.
                    #[$mode]
                    fn $test(self, right: impl Operand) -> PyResult<bool> {
                        test(CompareOp::$comparison, self, right)
                    }
                )*

                $(
                    #[$mode]
                    fn $unary(self) -> PyResult {
                        unary(UnaryOp::$unary_op, self.hold())
                    }
                )*

                /// `self + right`, where `self` comes from the place that gets the sum. A string may then grow in place.
                #[$mode]
                fn sum_for(self, place: impl Place, is_in_place: bool, right: impl Operand) -> PyResult {
                    let left = self.hold().into_value();
                    if left.exact::<Str>().is_some() {
                        return slow::append(place, is_in_place, left, right.hold());
                    }
                    arithmetic(BinaryOp::Add, is_in_place, left, right)
                }

                /// The result of the comparison, which may be any object.
                #[$mode]
                fn compare(self, op: CompareOp, right: impl Operand) -> PyResult {
                    let (left, right) = (self.hold(), right.hold());
                    let Some(answer) = fast::compare(op, left.value(), right.value(), false) else {
                        return slow::compare(op, left, right);
                    };
                    forget((left, right));
                    Ok(answer.into())
                }

                #[$mode]
                fn is_same(self, right: impl Operand) -> bool {
                    self.hold().value().is(right.hold().value())
                }

                #[$mode]
                fn is_in(self, container: impl Operand) -> PyResult<bool> {
                    lend(self, |item| lend(container, |container| ops::contains(container, item)))
                }

                #[$mode]
                fn truth(self) -> PyResult<bool> {
                    truth(self.hold())
                }

                /// The operand, if it ends an `or`.
                #[$mode]
                fn if_true(self) -> PyResult<Option<Value>> {
                    let held = self.hold();
                    Ok(truth(held.value().borrowed())?.then(|| held.into_value()))
                }

                /// The operand, if it ends an `and`.
                #[$mode]
                fn if_false(self) -> PyResult<Option<Value>> {
                    let held = self.hold();
                    Ok((!truth(held.value().borrowed())?).then(|| held.into_value()))
                }

                #[$mode]
                fn attr(self, site: impl AttributeCache) -> PyResult {
                    let object = self.hold();
                    match site.load_quickly(object.value()) {
                        Some(value) => Ok(value),
                        None => slow::attr(site, object),
                    }
                }

                #[$mode]
                fn set_attr(self, site: impl AttributeCache, value: impl Operand) -> PyResult<()> {
                    let object = self.hold();
                    match site.store_quickly(object.value(), value.hold().into_value()) {
                        Ok(()) => Ok(()),
                        Err(value) => site.store(object.value().borrowed(), value),
                    }
                }

                fn del_attr(self, site: impl AttributeCache) -> PyResult<()> {
                    lend(self, |object| ops::del_attr(object, site.name()))
                }

                #[$mode]
                fn item(self, key: impl Operand) -> PyResult {
                    get_item(self.hold(), key.hold())
                }

                #[$mode]
                fn set_item(self, key: impl Operand, value: impl Operand) -> PyResult<()> {
                    set_item(self.hold(), key.hold(), value.hold().into_value())
                }

                #[$mode]
                fn slice(self, [start, stop, step]: [Value; 3]) -> PyResult {
                    Cut::of(self.hold(), Slice { start, stop, step }).map(Cut::into_value)
                }

                /// A slice that is about to be [pasted](Self::paste).
                #[$mode]
                fn cut(self, [start, stop, step]: [Value; 3]) -> PyResult<Cut> {
                    Cut::of(self.hold(), Slice { start, stop, step })
                }

                #[$mode]
                fn paste(self, [start, stop, step]: [Value; 3], cut: Cut) -> PyResult<()> {
                    cut.assign_to(self.hold(), Slice { start, stop, step })
                }

                #[$mode]
                fn set_slice(self, [start, stop, step]: [Value; 3], value: impl Operand) -> PyResult<()> {
                    lend(self, |object| lend(value, |value| ops::set_slice(object, Slice { start, stop, step }, value)))
                }

                #[$mode]
                fn del_item(self, key: impl Operand) -> PyResult<()> {
                    lend(self, |object| lend(key, |key| ops::del_item(object, key)))
                }

                #[$mode]
                fn call(self, arguments: impl Arguments) -> PyResult {
                    arguments.pass::<Ref>(self.hold().value(), None, None)
                }

                /// The last arguments go by these names.
                #[$mode]
                fn call_with(self, arguments: impl Arguments, names: &Obj<Tuple>) -> PyResult {
                    arguments.pass::<Ref>(self.hold().value(), None, Some(names))
                }

                /// See [`resolved::resolve`].
                #[$mode]
                fn resolved(self, def: &Def, written: &'static str) -> Value {
                    let callee = self.hold().into_value();
                    let is_expected = def.made(callee.identity());
                    resolved::resolve(callee, is_expected, written)
                }

                /// For a call with `*` or `**`, or with very many arguments.
                #[$mode]
                fn begin_call(self) -> GeneralCall {
                    GeneralCall::new(self.hold().into_value())
                }

                /// An attribute that is about to be called, and so needs no bound method.
                #[$mode]
                fn method(self, site: impl AttributeCache) -> PyResult<Callee<Self::Held, $is_hot>> {
                    let receiver = self.hold();
                    let (target, takes_receiver) = match site.method_quickly(receiver.value()) {
                        Some(function) => (function, true),
                        None => site.method(receiver.value().borrowed())?,
                    };
                    Ok(Callee { receiver, target, takes_receiver })
                }

                #[$mode]
                fn iterate(self, frame: &Frame) -> PyResult<Loop<'_>> {
                    Loop::over(frame, self.hold().into_value())
                }

                /// For what a generator expression is given.
                #[$mode]
                fn follow(self, frame: &Frame) -> Loop<'_> {
                    Loop::following(frame, self.hold().into_value())
                }

                /// `self(*arguments)` as the iterable of a loop, which spares `range` its object.
                #[$mode]
                fn iterate_call<const N: usize>(self, frame: &Frame, arguments: [Value; N]) -> PyResult<Loop<'_>> {
                    Loop::over_call(frame, self.hold(), arguments)
                }

                /// Likewise where the callee is spelled `enumerate`, and the loop has two targets.
                #[$mode]
                fn enumerate_call<const N: usize>(self, frame: &Frame, arguments: [Value; N]) -> PyResult<Pairs<Loop<'_>>> {
                    Pairs::over_enumerate(frame, self.hold(), arguments)
                }

                /// `self(inner(*arguments))`, where the two are spelled `reversed` and `range`.
                #[$mode]
                fn iterate_reversed<const N: usize>(self, frame: &Frame, inner: Value, arguments: [Value; N]) -> PyResult<Loop<'_>> {
                    Loop::over_reversed(frame, self.hold(), inner, arguments)
                }

                /// `self(generator expression)`, where the callee is spelled as the builtin that `S` stands for.
                #[$mode]
                fn consume<S: Sink, const L: usize>(self, function: Value, iterable: Value, body: impl Fused<S, L>) -> PyResult {
                    fusion::consume(self.hold().value(), function, iterable, body)
                }

                /// `self(inner(keys, values))`, where the two are spelled `dict` and `zip`.
                #[$mode]
                fn call_zipped(self, inner: Value, sequences: [Value; 2]) -> PyResult {
                    lend(self, |outer| fusion::call_zipped(outer, inner, sequences))
                }

                /// `self(class, receiver).name`, about to be called, where the callee is spelled `super`.
                #[$mode]
                fn super_method(self, class: Value, receiver: Value, name: impl AttributeCache) -> PyResult<Callee<Value, $is_hot>> {
                    lend(self, |callee| Callee::inherited(callee, class, receiver, name.name()))
                }

                /// Likewise for `self().name`.
                #[$mode]
                fn bare_super_method(self, frame: &Frame, cell: Value, receiver: Value, name: impl AttributeCache) -> PyResult<Callee<Value, $is_hot>> {
                    lend(self, |callee| Callee::inherited_by_cell(frame, callee, &cell, receiver, name.name()))
                }

                #[$mode]
                fn unpack<const N: usize>(self) -> PyResult<[Value; N]> {
                    unpack(self.hold())
                }

                #[$mode]
                fn unpack_starred<const N: usize>(self, star: usize) -> PyResult<[Value; N]> {
                    let mut items = [Value::NONE; N];
                    lend(self, |iterable| ops::unpack_starred(iterable, &mut items, star))?;
                    Ok(items)
                }

                /// Adds to the list that a comprehension is building.
                #[$mode]
                fn push_item(self, item: Value) -> Value {
                    lend(self, |list| list.downcast::<List>().map(|list| list.push(item)));
                    Value::NONE
                }

                /// A field of an f-string.
                #[$mode]
                fn format(self) -> PyResult {
                    lend(self, |value| ops::format(value, Str::empty())).map(Value::from)
                }

                #[$mode]
                fn format_with(self, spec: impl Operand) -> PyResult {
                    lend(self, |value| ops::format(value, &lend(spec, ops::str)?)).map(Value::from)
                }

                #[$mode]
                fn to_str(self) -> PyResult {
                    lend(self, ops::str).map(Value::from)
                }

                #[$mode]
                fn to_repr(self) -> PyResult {
                    lend(self, ops::repr).map(Value::from)
                }

                #[$mode]
                fn to_ascii(self) -> PyResult {
                    lend(self, ops::ascii).map(Value::from)
                }

                /// The content of one of the function's own cells.
                #[$mode]
                fn cell(self, name: &'static str) -> PyResult {
                    lend(self, |cell| cell.downcast::<Cell>()?.0.get()).ok_or_else(|| exceptions::unbound_local(name))
                }

                /// The content of a cell of an enclosing function.
                #[$mode]
                fn free(self, name: &'static str) -> PyResult {
                    lend(self, |cell| cell.downcast::<Cell>()?.0.get()).ok_or_else(|| exceptions::unbound_free(name))
                }

                #[$mode]
                fn set_cell(self, value: Value) {
                    lend(self, |cell| cell.downcast::<Cell>().map(|cell| cell.0.set(Some(value))));
                }

                #[$mode]
                fn clear_cell(self) {
                    lend(self, |cell| cell.downcast::<Cell>().map(|cell| cell.0.set(None)));
                }
            }

            /// Augmented assignment to a bound variable.
            pub trait Updates {
                $(fn $assign(&mut self, right: impl Operand) -> PyResult<()>;)*

                /// `x = x + right`
                fn rebind_to_sum(&mut self, right: impl Operand) -> PyResult<()>;
            }

            impl Updates for Value {
                $(
                    #[$mode]
                    fn $assign(&mut self, right: impl Operand) -> PyResult<()> {
                        update(BinaryOp::$op, true, self, right)
                    }
                )*

                #[$mode]
                fn rebind_to_sum(&mut self, right: impl Operand) -> PyResult<()> {
                    update(BinaryOp::Add, false, self, right)
                }
            }

            pub trait Globals {
                fn get(&'static self, frame: &Frame) -> PyResult;

                fn set(&'static self, frame: &Frame, value: Value);
            }

            impl Globals for Global {
                #[$mode]
                fn get(&'static self, frame: &Frame) -> PyResult {
                    match self.lend() {
                        Some(value) => Ok(Value::clone(&value)),
                        None if $is_hot => slow::global(self, frame),
                        None => self.load(frame),
                    }
                }

                #[$mode]
                fn set(&'static self, frame: &Frame, value: Value) {
                    self.store(frame, value);
                }
            }
        }
    };
}

// An unoptimised build gains nothing from the copies.
operations!(inline, true, cfg_attr(not(debug_assertions), inline(always)));
operations!(outline, false, inline(never));
