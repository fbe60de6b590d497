//! The built-in functions that consume iterables.

use crate::prelude::*;
use crate::types::complex::Complex;
use crate::types::int::{INT, IntRef};
use crate::types::{float, iterators, list};

/// `min` for `<`, and `max` for `>`. The first of equal items wins.
fn extreme(title: &str, op: CompareOp, args: &[Value], default: Option<&Value>, key: Option<&Value>) -> PyResult {
    let mut best: Option<(Value, Value)> = None;
    let mut consider = |item: Value| {
        let rank = key.map_or_else(|| Ok(item.clone()), |key| ops::call(key, [&item]))?;
        if best.as_ref().map_or(Ok(true), |(_, best)| ops::compare_truth(op, &rank, best))? {
            best = Some((item, rank));
        }
        Ok(())
    };
    match args {
        [] => fail!(TypeError, "{title} expected at least 1 argument, got 0"),
        [iterable] => ops::items(iterable)?.try_for_each(|item| consider(item?))?,
        _ if default.is_some() => {
            fail!(TypeError, "Cannot specify a default for {title}() with multiple positional arguments")
        }
        [first, second] if key.is_none() => {
            return Ok(if ops::compare_truth(op, second, first)? { second } else { first }.clone());
        }
        _ => args.iter().cloned().try_for_each(consider)?,
    }
    let best = best.map(|(item, _)| item).or_else(|| default.cloned());
    best.ok_or_else(|| error!(ValueError, "{title}() iterable argument is empty"))
}

fn has_item_with_truth(iterable: &Value, wanted: bool) -> PyResult<bool> {
    for item in ops::items(iterable)? {
        if ops::truth(&item?)? == wanted {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A sum of floats that keeps what rounding loses, by Neumaier's method.
#[derive(Clone, Copy)]
struct Compensated {
    rounded: f64,
    lost: f64,
}

impl Compensated {
    fn new(start: f64) -> Self {
        Compensated { rounded: start, lost: 0.0 }
    }

    #[inline(always)]
    fn add(&mut self, term: f64) {
        let (large, small) = if self.rounded.abs() >= term.abs() { (self.rounded, term) } else { (term, self.rounded) };
        self.rounded += term;
        self.lost += large - self.rounded + small;
    }

    fn total(self) -> f64 {
        if self.lost != 0.0 && self.lost.is_finite() { self.rounded + self.lost } else { self.rounded }
    }
}

/// A `bool`, or an exact `int` that fits in a word.
#[inline(always)]
fn word(value: &Value) -> Option<i64> {
    let is_plain = || value.as_bool().is_some() || value.class().is(INT.class());
    value.as_small_int().or_else(|| IntRef::of(value).filter(|_| is_plain())?.to_i64())
}

#[inline(always)]
fn exact_float(value: &Value) -> Option<f64> {
    value.as_plain_float().or_else(|| value.exact::<float::Float>().map(|float| float.0))
}

/// Any `int`, as a float.
fn int_term(value: &Value) -> PyResult<Option<f64>> {
    IntRef::of(value).map(|int| ops::to_f64(&int.to_value())).transpose()
}

/// Adds integers, then floats, then complex numbers without boxing the total, each for as long as the items allow.
fn add_all(mut items: ops::Iter, mut total: Value) -> PyResult {
    let add = |total: Value, item: Value| ops::binary(BinaryOp::Add, &total, &item);
    if let Some(mut sum) = word(&total).filter(|_| total.as_bool().is_none()) {
        total = loop {
            let Some(item) = items.next().transpose()? else { return Ok(sum.into()) };
            match word(&item).and_then(|term| sum.checked_add(term)) {
                Some(larger) => sum = larger,
                None => break add(sum.into(), item)?,
            }
        };
    }
    if let Some(mut sum) = exact_float(&total).map(Compensated::new) {
        total = loop {
            let Some(item) = items.next().transpose()? else { return Ok(sum.total().into()) };
            match exact_float(&item).map_or_else(|| int_term(&item), |term| Ok(Some(term)))? {
                Some(term) => sum.add(term),
                None => break add(sum.total().into(), item)?,
            }
        };
    }
    if let Some([mut real, mut imag]) = total.exact::<Complex>().map(|z| [z.real, z.imag].map(Compensated::new)) {
        let join =
            |real: Compensated, imag: Compensated| Value::new(Complex { real: real.total(), imag: imag.total() });
        total = loop {
            let Some(item) = items.next().transpose()? else { return Ok(join(real, imag)) };
            if let Some(term) = item.exact::<Complex>() {
                real.add(term.real);
                imag.add(term.imag);
            } else if let Some(term) = int_term(&item)?.or_else(|| float::of(&item)) {
                real.add(term);
            } else {
                break add(join(real, imag), item)?;
            }
        };
    }
    items.try_fold(total, |total, item| add(total, item?))
}

#[builtins]
pub(super) mod functions {
    use super::*;

    /// The number of items in a container.
    #[def("len(obj, /)")]
    fn len(object: &Value) -> PyResult<usize> {
        ops::len(object)
    }

    /// An iterator over an object, or with a sentinel, over the results of a callable until one equals that.
    #[def("iter(object, sentinel=..., /)")]
    fn iter(object: &Value, sentinel: Option<&Value>) -> PyResult {
        match sentinel {
            None => ops::iter(object),
            Some(sentinel) if ops::is_callable(object) => Ok(iterators::by_calling(object.clone(), sentinel.clone())),
            Some(_) => fail!(TypeError, "iter(v, w): v must be callable"),
        }
    }

    /// The next item of an iterator. At its end, gives the default or raises StopIteration.
    #[def("next(iterator, default=..., /)")]
    fn next(iterator: &Value, default: Option<&Value>) -> PyResult {
        let Some(default) = default else {
            // The method's own StopIteration may carry a value.
            let item = ops::call_special(iterator, Special::Next, [])?;
            return item.ok_or_else(|| error!(TypeError, "'{}' object is not an iterator", iterator.type_name()));
        };
        Ok(ops::next(iterator)?.unwrap_or_else(|| default.clone()))
    }

    /// A new list of the items in ascending order. Takes key and reverse, as list.sort does.
    #[def("sorted(*args, **kwargs)")]
    #[shown_as("(iterable, /, *, key=None, reverse=False)")]
    fn sorted(args: &[Value], keywords: Keywords) -> PyResult<Vec<Value>> {
        let [iterable] = args else { fail!(TypeError, "sorted expected 1 argument, got {}", args.len()) };
        let mut items = ops::to_vec(iterable)?;
        if let Some((name, _)) = keywords.iter().find(|(name, _)| ***name != *"key" && ***name != *"reverse") {
            return Err(crate::call::unexpected_keyword("sort", name, &["key", "reverse"]));
        }
        let reverse = keywords.get("reverse").map_or(Ok(false), ops::truth)?;
        list::sort(&mut items, keywords.get("key").filter(|key| !key.is_none()), reverse)?;
        Ok(items)
    }

    /// min(iterable[, default=...], key=None), or min(first, second, *others, key=None)
    ///
    /// The smallest item of an iterable, or the smallest of several arguments.
    #[def("min(*args, default=..., key=None)")]
    fn min(args: &[Value], default: Option<&Value>, key: Option<&Value>) -> PyResult {
        extreme("min", CompareOp::Lt, args, default, key)
    }

    /// max(iterable[, default=...], key=None), or max(first, second, *others, key=None)
    ///
    /// The largest item of an iterable, or the largest of several arguments.
    #[def("max(*args, default=..., key=None)")]
    fn max(args: &[Value], default: Option<&Value>, key: Option<&Value>) -> PyResult {
        extreme("max", CompareOp::Gt, args, default, key)
    }

    /// The start plus every item.
    #[def("sum(iterable, /, start=0)")]
    fn sum(iterable: &Value, start: &Value) -> PyResult {
        let items = ops::items(iterable)?;
        match start.is_heap().then(|| start.class().def().name()) {
            Some("str") => fail!(TypeError, "sum() can't sum strings [use ''.join(seq) instead]"),
            Some(name @ ("bytes" | "bytearray")) => {
                fail!(TypeError, "sum() can't sum {name} [use b''.join(seq) instead]")
            }
            _ => add_all(items, start.clone()),
        }
    }

    /// Whether some item is true.
    #[def("any(iterable, /)")]
    fn any(iterable: &Value) -> PyResult<bool> {
        has_item_with_truth(iterable, true)
    }

    /// Whether no item is false.
    #[def("all(iterable, /)")]
    fn all(iterable: &Value) -> PyResult<bool> {
        has_item_with_truth(iterable, false).map(|found| !found)
    }
}
