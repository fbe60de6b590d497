//! The built-in functions that consume iterables.

use crate::ops::{End, Sum, WithStop};
use crate::prelude::*;
use crate::types::{iterators, list};

/// `min` for `<`, and `max` for `>`. The first of equal items wins.
/// `None` unless there are some, and all are small integers or plain floats.
fn extreme_number(op: CompareOp, items: &[Value]) -> Option<Value> {
    let better = |best, item| Some(if op.accepts(ops::fast::order(item, best)?) { item } else { best });
    items.iter().try_fold(items.first()?, better).cloned()
}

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
        [iterable]
            if key.is_none()
                && let Some(best) =
                    iterable.exact::<List>().and_then(|list| list.scan(|items| extreme_number(op, items))) =>
        {
            return Ok(best);
        }
        [iterable] => ops::items(iterable)?.try_for_each(|item| consider(item?))?,
        _ if default.is_some() => {
            fail!(TypeError, "Cannot specify a default for {title}() with multiple positional arguments")
        }
        [first, second] if key.is_none() => {
            return Ok(if ops::compare_truth(op, second, first)? { second } else { first }.clone());
        }
        _ if key.is_none()
            && let Some(best) = extreme_number(op, args) =>
        {
            return Ok(best);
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
            return WithStop::next(iterator)?.ok_or_else(|| exceptions::raise_with(&exc::StopIteration, &[]));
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
        let add_up = |items: &[Value]| {
            items.iter().try_fold(start.as_small_int()?, |sum, it| sum.checked_add(it.as_small_int()?))
        };
        let listed = iterable.exact::<List>().and_then(|list| list.scan(add_up));
        if let Some(total) = listed.or_else(|| add_up(iterable.exact::<Tuple>()?)) {
            return Ok(total.into());
        }
        let mut items = ops::items(iterable)?;
        match start.is_heap().then(|| start.class().def().name()) {
            Some("str") => fail!(TypeError, "sum() can't sum strings [use ''.join(seq) instead]"),
            Some(name @ ("bytes" | "bytearray")) => {
                fail!(TypeError, "sum() can't sum {name} [use b''.join(seq) instead]")
            }
            _ => {
                let mut sum = Sum::new(start.clone());
                items.try_for_each(|item| sum.add(item?)).map(|()| sum.total())
            }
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
