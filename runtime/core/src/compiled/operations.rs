//! Python's operations on any objects. A function imports them from `inline`, where it spends time, or else from
//! `outline`, whose methods are the same but cost rustc one call each.

use std::mem::forget;

use super::calls::{Keywords, Method};
use super::make::{made, values};
use super::{Flow, Known, Lent, Object, Owned, Py, Running, shortcuts, slow};
use crate::cache::{AttributeCache, Global};
use crate::constructs::places::{InAttribute, InCell, InItem, Place};
use crate::constructs::{calls, control, displays};
use crate::exec::arguments::Arguments;
use crate::exec::locals::Local;
use crate::exec::side_exit::called;
use crate::exec::token::Stop;
use crate::exec::{Held, Operand, Shared};
use crate::memory::Ref;
use crate::ops::fast::{self, position};
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::generator::{Awaiting, await_iterator, yield_from_iterator};
use crate::types::set;
use crate::types::slice::{Bounds, Slice};

/// A hit of `fast` means that the operands are not on the heap, and so need no drop.
#[inline(always)]
fn arithmetic(op: BinaryOp, is_in_place: bool, left: impl Held, right: impl Held) -> PyResult {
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
fn update(op: BinaryOp, is_in_place: bool, variable: &Shared, right: impl Held) -> PyResult<()> {
    let Some(result) = variable.0.peek(|left| fast::binary(op, left, right.value())) else {
        return slow::update(op, is_in_place, variable, right);
    };
    forget((variable.0.replace(result), right));
    Ok(())
}

/// `left + right`, where `left` comes from the place that gets the sum. A string may then grow in place.
#[inline(always)]
fn sum_for(place: impl Place, is_in_place: bool, left: impl Operand, right: impl Operand) -> Flow {
    let (left, right) = (left.hold().into_value(), right.hold());
    made(match left.exact::<Str>() {
        Some(_) => slow::append(place, is_in_place, left, right),
        None => arithmetic(BinaryOp::Add, is_in_place, left, right),
    })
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
pub(super) fn unpack<const N: usize>(iterable: impl Held) -> PyResult<[Value; N]> {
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

#[inline(always)]
fn lend<R>(operand: impl Operand, read: impl FnOnce(&Value) -> R) -> R {
    read(operand.hold().value())
}

/// Changes the container that a display is gathering, and gives it back.
#[inline(always)]
fn gather(container: impl Operand, change: impl FnOnce(&Value) -> PyResult<()>) -> Flow {
    let container = container.hold().into_value();
    change(&container)?;
    Ok(Owned::new(container))
}

#[inline(always)]
fn content(cell: &Value) -> Option<Value> {
    cell.downcast::<Cell>()?.0.get()
}

macro_rules! operations {
    ($module:ident, $is_hot:literal, $mode:meta) => {
        operations! {
            @with $module, $is_hot, $mode,
            [Add add iadd add_assign, Sub sub isub sub_assign, Mul mul imul mul_assign,
             MatMul matmul imatmul matmul_assign, TrueDiv div idiv div_assign,
             FloorDiv floor_div ifloor_div floor_div_assign, Mod rem irem rem_assign, Pow pow ipow pow_assign,
             LShift shl ishl shl_assign, RShift shr ishr shr_assign, And bit_and ibit_and bit_and_assign,
             Or bit_or ibit_or bit_or_assign, Xor bit_xor ibit_xor bit_xor_assign],
            [Lt lt, Le le, Eq eq, Ne ne, Gt gt, Ge ge],
            [Neg neg, Pos pos, Invert invert]
        }
    };
    (@with $module:ident, $is_hot:literal, $mode:meta,
     [$($op:ident $plain:ident $in_place:ident $assign:ident),*],
     [$($comparison:ident $test:ident),*],
     [$($unary_op:ident $unary:ident),*]) => {
        pub mod $module {
            use super::*;

            impl<T: Object> Operations for T {}

            #[expect(clippy::wrong_self_convention, reason = "an operand is a temporary, or a borrow already")]
            pub trait Operations: Object {
                $(
                    #[$mode]
                    fn $plain(self, right: impl Operand, _: &mut Py) -> Flow {
                        made(arithmetic(BinaryOp::$op, false, self.hold(), right.hold()))
                    }

                    #[$mode]
                    fn $in_place(self, right: impl Operand, _: &mut Py) -> Flow {
                        made(arithmetic(BinaryOp::$op, true, self.hold(), right.hold()))
                    }
                )*

                $(
                    /// The truth of the comparison.
                    #[$mode]
                    fn $test(self, right: impl Operand, _: &mut Py) -> Flow<bool> {
                        Ok(test(CompareOp::$comparison, self, right)?)
                    }
                )*

                $(
                    #[$mode]
                    fn $unary(self, _: &mut Py) -> Flow {
                        made(unary(UnaryOp::$unary_op, self.hold()))
                    }
                )*

                /// `+`, where both are likely to be strings.
                #[$mode]
                fn add_text(self, right: impl Operand, _: &mut Py) -> Flow {
                    made(slow::add_texts(self.hold(), right.hold()))
                }

                /// `self + right` on its way back into `object.name`.
                #[$mode]
                fn add_in_attr<'a>(self, right: impl Operand, is_in_place: bool, object: impl Lent<'a>, name: impl AttributeCache, _: &mut Py) -> Flow {
                    sum_for(InAttribute(&object.borrowed().0, name.shared()), is_in_place, self, right)
                }

                #[$mode]
                fn add_in_item<'a>(self, right: impl Operand, is_in_place: bool, object: impl Lent<'a>, key: impl Operand, _: &mut Py) -> Flow {
                    lend(key, |key| sum_for(InItem(&object.borrowed().0, key), is_in_place, self, right))
                }

                #[$mode]
                fn add_in_cell<'a>(self, right: impl Operand, is_in_place: bool, cell: impl Lent<'a>, _: &mut Py) -> Flow {
                    sum_for(InCell(&cell.borrowed().0), is_in_place, self, right)
                }

                #[$mode]
                fn add_in_global(self, right: impl Operand, is_in_place: bool, global: &'static Global, _: &mut Py) -> Flow {
                    sum_for(global, is_in_place, self, right)
                }

                /// The result of the comparison, which may be any object.
                #[$mode]
                fn compare(self, op: CompareOp, right: impl Operand, _: &mut Py) -> Flow {
                    let (left, right) = (self.hold(), right.hold());
                    let Some(answer) = fast::compare(op, left.value(), right.value(), false) else {
                        return made(slow::compare(op, left, right));
                    };
                    forget((left, right));
                    Ok(Owned::new(answer.into()))
                }

                /// `==`, where both are likely to be strings.
                #[$mode]
                fn eq_text(self, right: impl Operand, _: &mut Py) -> Flow<bool> {
                    let (left, right) = (self.hold(), right.hold());
                    Ok(fast::equal_texts(left.value(), right.value()).map_or_else(|| slow::compare_truth(CompareOp::Eq, left, right), Ok)?)
                }

                /// Likewise `!=`.
                #[$mode]
                fn ne_text(self, right: impl Operand, _: &mut Py) -> Flow<bool> {
                    let (left, right) = (self.hold(), right.hold());
                    Ok(fast::equal_texts(left.value(), right.value()).map_or_else(|| slow::compare_truth(CompareOp::Ne, left, right), |it| Ok(!it))?)
                }

                #[$mode]
                fn is_same(self, right: impl Operand, _: &mut Py) -> bool {
                    self.hold().value().is(right.hold().value())
                }

                #[$mode]
                fn is_in(self, container: impl Operand, _: &mut Py) -> Flow<bool> {
                    let item = self.hold();
                    Ok(slow::contains(container.hold(), item)?)
                }

                #[$mode]
                fn truth(self, _: &mut Py) -> Flow<bool> {
                    let held = self.hold();
                    let Some(truth) = fast::truth_or(held.value(), Some, || None) else { return Ok(slow::truth(held)?) };
                    forget(held);
                    Ok(truth)
                }

                #[$mode]
                fn attr(self, name: impl AttributeCache, _: &mut Py) -> Flow {
                    let object = self.hold();
                    made(match name.load_quickly(object.value()) {
                        Some(value) => Ok(value),
                        None => slow::attr(name, object),
                    })
                }

                /// [`Self::attr`], where that is likely to be a field of a named tuple.
                #[$mode]
                fn named_attr(self, name: crate::cache::Attribute, _: &mut Py) -> Flow {
                    let object = self.hold();
                    made(match name.known_item(object.value().borrowed()) {
                        Some(item) => Ok(Value::clone(&item)),
                        None => slow::attr(name, object),
                    })
                }

                #[$mode]
                fn set_attr(self, name: impl AttributeCache, value: impl Operand, _: &mut Py) -> Flow<()> {
                    let object = self.hold();
                    Ok(match name.store_quickly(object.value(), value.hold().into_value()) {
                        Ok(()) => Ok(()),
                        Err(value) => name.store(object.value().borrowed(), value),
                    }?)
                }

                fn del_attr(self, name: impl AttributeCache, _: &mut Py) -> Flow<()> {
                    Ok(lend(self, |object| ops::del_attr(object, name.shared().name()))?)
                }

                #[$mode]
                fn item(self, key: impl Operand, _: &mut Py) -> Flow {
                    made(get_item(self.hold(), key.hold()))
                }

                /// [`Self::item`], where the program is likely to have a `__getitem__` for it.
                #[$mode]
                fn item_by_method(self, key: impl Operand, _: &mut Py) -> Flow {
                    made(slow::get_item_by_method(self.hold(), key.hold()))
                }

                #[$mode]
                fn set_item(self, key: impl Operand, value: impl Operand, _: &mut Py) -> Flow<()> {
                    Ok(set_item(self.hold(), key.hold(), value.hold().into_value())?)
                }

                #[$mode]
                fn del_item(self, key: impl Operand, _: &mut Py) -> Flow<()> {
                    Ok(lend(self, |object| lend(key, |key| ops::del_item(object, key)))?)
                }

                #[$mode]
                fn slice(self, start: impl Operand, stop: impl Operand, step: impl Operand, _: &mut Py) -> Flow {
                    let (object, parts) = (self.hold(), [start.hold().into_value(), stop.hold().into_value(), step.hold().into_value()]);
                    if let (Some(list), Some(Bounds { start, stop, step })) = (object.value().exact::<List>(), Bounds::of_small(parts.each_ref())) {
                        forget(parts);
                        return made(slow::slice_of_list(list.borrowed(), start, stop, step));
                    }
                    let [start, stop, step] = parts;
                    made(slow::get_slice(object, start, stop, step))
                }

                #[$mode]
                fn set_slice(self, start: impl Operand, stop: impl Operand, step: impl Operand, value: impl Operand, _: &mut Py) -> Flow<()> {
                    let slice = Slice { start: start.hold().into_value(), stop: stop.hold().into_value(), step: step.hold().into_value() };
                    Ok(lend(self, |object| lend(value, |value| match (object.exact::<List>(), slice.small_bounds()) {
                        (Some(list), Some(Bounds { start, stop, step })) => slow::set_slice_of_list(list.borrowed(), start, stop, step, value.borrowed()),
                        _ => ops::set_slice(object, slice, value),
                    }))?)
                }

                #[$mode]
                fn call(self, arguments: impl Arguments, _: &mut Py) -> Flow {
                    called(arguments.pass::<Ref>(self.hold().value(), None, None))
                }

                /// For a direct call that has found another callee.
                #[cold]
                #[inline(never)]
                fn call_instead(self, arguments: impl Arguments, py: &mut Py) -> Flow {
                    self.call(arguments, py)
                }

                /// The last arguments go by these names.
                #[$mode]
                fn call_with(self, names: &'static Keywords, arguments: impl Arguments, _: &mut Py) -> Flow {
                    called(arguments.pass::<Ref>(self.hold().value(), None, Some(names.get())))
                }

                /// [`Self::call`], where the callee is likely to be this builtin.
                #[$mode]
                fn call_builtin(self, expected: Known, arguments: impl Arguments, _: &mut Py) -> Flow {
                    lend(self, |callee| made(arguments.lend::<Ref>(None, None, |args| shortcuts::call(expected, callee, args))))
                }

                /// `self(*positional, **keywords)`
                #[inline(never)]
                fn call_spread(self, positional: impl Operand, keywords: impl Operand, _: &mut Py) -> Flow {
                    called(lend(self, |callee| lend(positional, |positional| lend(keywords, |keywords| calls::call_spread(callee, positional, Some(keywords))))))
                }

                /// `self(*positional)`
                #[inline(never)]
                fn call_starred(self, positional: impl Operand, _: &mut Py) -> Flow {
                    called(lend(self, |callee| lend(positional, |positional| calls::call_spread(callee, positional, None))))
                }

                /// An attribute that is about to be called, and so needs no bound method.
                #[$mode]
                fn method(self, name: impl AttributeCache, _: &mut Py) -> Flow<Method<Self, $is_hot>> {
                    let (target, takes_receiver) = match name.method_quickly(&self.lend().0) {
                        Some(function) => (function, true),
                        None => name.method(self.lend().0)?,
                    };
                    Ok(Method { receiver: self, target: Owned::new(target), takes_receiver })
                }

                /// `self(class, receiver).name`, about to be called, where the callee is spelled `super`. If it `is_bare`,
                /// `class` is a cell.
                #[$mode]
                fn super_method<R: Object>(self, class: impl Operand, receiver: R, is_bare: bool, name: impl AttributeCache, py: &mut Running) -> Flow<Method<R, $is_hot>> {
                    let (function, class) = (self.hold(), class.hold());
                    let operands = [function.value(), class.value(), &*receiver.lend().0];
                    let (target, takes_receiver) = calls::super_method(py.frame, operands, is_bare, name.shared().name())?;
                    Ok(Method { receiver, target: Owned::new(target), takes_receiver })
                }

                #[$mode]
                fn unpack<const N: usize>(self, _: &mut Py) -> Flow<[Owned; N]> {
                    Ok(unpack(self.hold())?.map(Owned::new))
                }

                #[inline(never)]
                fn unpack_starred<const N: usize>(self, star: usize, _: &mut Py) -> Flow<[Owned; N]> {
                    let mut items = [Value::NONE; N];
                    lend(self, |iterable| ops::unpack_starred(iterable, &mut items, star))?;
                    Ok(items.map(Owned::new))
                }

                /// Adds to the list that a display is gathering, as the next four do to their containers.
                #[inline(never)]
                fn with_items<const N: usize>(self, items: [Owned; N], _: &mut Py) -> Flow {
                    let items = values(items);
                    gather(self, |list| Ok(list.downcast::<List>().into_iter().for_each(|list| list.extend_from_slice(&items))))
                }

                #[inline(never)]
                fn with_starred(self, iterable: impl Operand, _: &mut Py) -> Flow {
                    gather(self, |list| lend(iterable, |iterable| displays::extend_list(list, iterable)))
                }

                #[inline(never)]
                fn with_member(self, item: impl Operand, _: &mut Py) -> Flow {
                    gather(self, |set| lend(item, |item| set::add(set, item)))
                }

                #[inline(never)]
                fn with_members(self, iterable: impl Operand, _: &mut Py) -> Flow {
                    gather(self, |set| lend(iterable, |iterable| set::update(set, iterable)))
                }

                #[inline(never)]
                fn with_pair(self, key: impl Operand, value: impl Operand, _: &mut Py) -> Flow {
                    gather(self, |dict| lend(key, |key| lend(value, |value| ops::set_item(dict, key, value))))
                }

                #[inline(never)]
                fn with_pairs(self, mapping: impl Operand, _: &mut Py) -> Flow {
                    gather(self, |dict| lend(mapping, |mapping| displays::merge_dict(dict, mapping)))
                }

                /// Likewise for the keywords of a call.
                #[inline(never)]
                fn with_keyword<'a>(self, name: impl Operand, value: impl Operand, callee: impl Lent<'a>, _: &mut Py) -> Flow {
                    let value = value.hold().into_value();
                    gather(self, |dict| lend(name, |name| dict.downcast::<Dict>().map_or(Ok(()), |dict| calls::add_keyword(&callee.borrowed().0, dict, name, value))))
                }

                #[inline(never)]
                fn with_keywords<'a>(self, mapping: impl Operand, callee: impl Lent<'a>, _: &mut Py) -> Flow {
                    gather(self, |dict| lend(mapping, |mapping| dict.downcast::<Dict>().map_or(Ok(()), |dict| calls::add_keywords(&callee.borrowed().0, dict, mapping))))
                }

                #[inline(never)]
                fn into_tuple(self, _: &mut Py) -> Flow {
                    made(lend(self, ops::to_vec).and_then(Tuple::try_from_vec).map(Value::from))
                }

                /// A field of an f-string.
                #[inline(never)]
                fn format(self, _: &mut Py) -> Flow {
                    made(lend(self, |value| displays::format_field(value, None)))
                }

                #[inline(never)]
                fn format_with(self, spec: impl Operand, _: &mut Py) -> Flow {
                    made(lend(self, |value| lend(spec, |spec| displays::format_field(value, Some(spec)))))
                }

                #[inline(never)]
                fn to_str(self, _: &mut Py) -> Flow {
                    made(lend(self, ops::str).map(Value::from))
                }

                #[inline(never)]
                fn to_repr(self, _: &mut Py) -> Flow {
                    made(lend(self, ops::repr).map(Value::from))
                }

                #[inline(never)]
                fn to_ascii(self, _: &mut Py) -> Flow {
                    made(lend(self, ops::ascii).map(Value::from))
                }

                /// The content of one of the function's own cells.
                #[$mode]
                fn cell(self, name: &'static str, _: &mut Py) -> Flow {
                    made(lend(self, content).ok_or_else(|| exceptions::unbound_local(name)))
                }

                /// The content of a cell of an enclosing function.
                #[$mode]
                fn free(self, name: &'static str, _: &mut Py) -> Flow {
                    made(lend(self, content).ok_or_else(|| exceptions::unbound_free(name)))
                }

                #[$mode]
                fn set_cell(self, value: impl Operand, _: &mut Py) {
                    lend(self, |cell| cell.downcast::<Cell>().map(|cell| cell.0.set(Some(value.hold().into_value()))));
                }

                #[inline(never)]
                fn clear_cell(self, _: &mut Py) {
                    lend(self, |cell| cell.downcast::<Cell>().map(|cell| cell.0.set(None)));
                }

                #[cold]
                fn raise(self, py: &mut Running) -> Stop {
                    py.frame.raise(self.hold().into_value()).into()
                }

                #[cold]
                fn raise_from(self, cause: impl Operand, py: &mut Running) -> Stop {
                    py.frame.raise_from(self.hold().into_value(), cause.hold().into_value()).into()
                }

                /// Whether the exception that is being handled is of these classes.
                #[inline(never)]
                fn catches(self, py: &mut Running) -> Flow<bool> {
                    Ok(lend(self, |classes| exceptions::matches(&py.exception().into_value(), classes))?)
                }

                /// Starts a `with`, and keeps its `__exit__`.
                #[inline(never)]
                fn enter(self, exit: &mut Local, is_async: bool, _: &mut Py) -> Flow {
                    let (method, entered) = control::enter(self.hold().into_value(), is_async)?;
                    exit.slot().set(method);
                    Ok(Owned::new(entered))
                }

                /// What a `yield from` runs, as the next three are for an `await` and for an `async with`.
                #[$mode]
                fn to_yield_from(self, _: &mut Py) -> Flow {
                    made(lend(self, yield_from_iterator))
                }

                #[$mode]
                fn to_await(self, _: &mut Py) -> Flow {
                    made(lend(self, |awaitable| await_iterator(awaitable, Awaiting::Expression)))
                }

                #[inline(never)]
                fn to_await_enter(self, _: &mut Py) -> Flow {
                    made(lend(self, |awaitable| await_iterator(awaitable, Awaiting::Enter)))
                }

                #[inline(never)]
                fn to_await_exit(self, _: &mut Py) -> Flow {
                    made(lend(self, |awaitable| await_iterator(awaitable, Awaiting::Exit)))
                }
            }

            /// Stores to a variable.
            pub trait Stores {
                fn set(&mut self, value: impl Operand, py: &mut Py);
                fn clear(&mut self, py: &mut Py);
                $(fn $assign(&mut self, right: impl Operand, py: &mut Py) -> Flow<()>;)*
                /// `x = x + right`
                fn rebind_to_sum(&mut self, right: impl Operand, py: &mut Py) -> Flow<()>;

                /// That, or `x += right` if it `is_in_place`, where both are likely to be strings.
                fn append_text(&mut self, right: impl Operand, is_in_place: bool, py: &mut Py) -> Flow<()>;
            }

            impl Stores for Local<'_> {
                #[inline(always)]
                fn set(&mut self, value: impl Operand, _: &mut Py) {
                    #[$mode]
                    fn set(slot: &Shared, value: impl Operand) {
                        slot.set(value.hold().into_value());
                    }
                    set(self.slot(), value);
                }

                #[inline(always)]
                fn clear(&mut self, py: &mut Py) {
                    self.set(Value::UNBOUND, py);
                }

                $(
                    #[inline(always)]
                    fn $assign(&mut self, right: impl Operand, _: &mut Py) -> Flow<()> {
                        #[$mode]
                        fn assign(slot: &Shared, right: impl Operand) -> PyResult<()> {
                            update(BinaryOp::$op, true, slot, right.hold())
                        }
                        Ok(assign(self.slot(), right)?)
                    }
                )*

                #[inline(always)]
                fn append_text(&mut self, right: impl Operand, is_in_place: bool, _: &mut Py) -> Flow<()> {
                    Ok(slow::append_text(is_in_place, self.slot(), right.hold())?)
                }

                #[inline(always)]
                fn rebind_to_sum(&mut self, right: impl Operand, _: &mut Py) -> Flow<()> {
                    #[$mode]
                    fn assign(slot: &Shared, right: impl Operand) -> PyResult<()> {
                        update(BinaryOp::Add, false, slot, right.hold())
                    }
                    Ok(assign(self.slot(), right)?)
                }
            }

            pub trait Globals {
                fn get(&'static self, py: &mut Running) -> Flow;
                fn set(&'static self, value: impl Operand, py: &mut Running);
            }

            impl Globals for Global {
                #[inline(always)]
                fn get(&'static self, py: &mut Running) -> Flow {
                    #[inline(never)]
                    fn load(global: &'static Global, frame: &crate::exec::Frame) -> PyResult {
                        global.load(frame)
                    }
                    if $is_hot && let Some(value) = self.borrow(py) {
                        return Ok(value.own());
                    } else if $is_hot {
                        std::hint::cold_path();
                    }
                    made(load(self, py.frame))
                }

                #[inline(always)]
                fn set(&'static self, value: impl Operand, py: &mut Running) {
                    #[inline(never)]
                    fn store(global: &'static Global, frame: &crate::exec::Frame, value: Value) {
                        global.store(frame, value);
                    }
                    let value = value.hold().into_value();
                    if let Err(value) = if $is_hot { self.replace(value) } else { Err(value) } {
                        store(self, py.frame, value);
                    }
                }
            }
        }
    };
}

// An unoptimised build gains nothing from the copies.
operations!(inline, true, cfg_attr(not(debug_assertions), inline(always)));
operations!(outline, false, inline(never));
