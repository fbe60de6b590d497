//! The built-in functions that go through iterables. Most give lists.

use ophid_runtime::memory::{ArgBuffer, try_push, try_vec};
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::{self, IntRef};
use ophid_runtime::types::range::RANGE;
use ophid_runtime::types::str::TextBuffer;
use ophid_runtime::types::{float, iterators};

use crate::{containers, numbers, text};

/// `complaint` takes the position of an argument that is not iterable.
fn start_all(iterables: &[Value], complaint: fn(usize) -> String) -> PyResult<Vec<ops::Iter>> {
    let start = |(index, iterable)| {
        ops::items(iterable).unless(&exc::TypeError)?.ok_or_else(|| error!(TypeError, "{}", complaint(index)))
    };
    iterables.iter().enumerate().map(start).collect()
}

fn range_bound(bound: &Value, role: &str) -> PyResult {
    match IntRef::of(bound) {
        Some(_) => Ok(int::to_exact(bound)),
        None if float::of(bound).is_none() && bound.special(Special::Int).is_some() => int::convert(bound),
        None => fail!(TypeError, "range() integer {role} argument expected, got {}.", bound.type_name()),
    }
}

#[builtins]
pub mod functions {
    use super::*;

    /// A list of integers from start, up to but not including stop.
    #[def("range(start, stop=..., step=1, /)")]
    fn range(first: &Value, stop: Option<&Value>, step: &Value) -> PyResult<Vec<Value>> {
        let (stop, start) = match stop {
            Some(stop) => (range_bound(stop, "end")?, range_bound(first, "start")?),
            None => (range_bound(first, "end")?, 0.into()),
        };
        let bounds = [start, stop, range_bound(step, "step")?];
        if !ops::truth(&bounds[2])? {
            fail!(ValueError, "range() step argument must not be zero");
        }
        let range = ops::call_args(RANGE.class().as_value(), Args::new(&bounds))?;
        let length = ops::len(&range).unless(&exc::OverflowError)?;
        let mut items = try_vec(length.ok_or_else(|| error!(OverflowError, "range() result has too many items"))?)?;
        match (bounds.each_ref().map(Value::as_small_int), bounds.iter().any(numbers::is_long)) {
            ([Some(start), Some(_), Some(step)], _) => {
                items.extend((0..length.unwrap_or(0) as i64).map(|index| Value::from(start + index * step)));
            }
            (_, are_long) => {
                for item in ops::items(&range)? {
                    items.push(if are_long { ops::call(numbers::LONG.class().as_value(), [&item?])? } else { item? });
                }
            }
        }
        Ok(items)
    }

    /// A list of the function's results. A shorter iterable goes on with None, and None as the function makes tuples.
    #[def("map(function, iterable, /, *iterables)")]
    fn map(function: &Value, first: &Value, others: &[Value]) -> PyResult<Vec<Value>> {
        let iterables = [std::slice::from_ref(first), others].concat();
        let mut sources =
            start_all(&iterables, |index| format!("argument {} to map() must support iteration", index + 2))?;
        let mut results = Vec::new();
        if let [only] = &mut sources[..] {
            for item in only {
                try_push(&mut results, if function.is_none() { item? } else { ops::call(function, [&item?])? })?;
            }
            return Ok(results);
        }
        let mut sources: Vec<_> = sources.into_iter().map(Iterator::fuse).collect();
        loop {
            let row = sources.iter_mut().map(|source| source.next().transpose()).collect::<PyResult<Vec<_>>>()?;
            if row.iter().all(Option::is_none) {
                return Ok(results);
            }
            let row: Vec<Value> = row.into_iter().map(Option::unwrap_or_default).collect();
            let result = if function.is_none() {
                Tuple::from_vec(row).into()
            } else {
                ops::call_args(function, Args::new(&row))?
            };
            try_push(&mut results, result)?;
        }
    }

    /// The items for which the function is true, as a string or a tuple if they come from one, or else as a list.
    #[def("filter(function, iterable, /)")]
    fn filter(function: &Value, iterable: &Value) -> PyResult {
        let is_indexed = iterable.downcast::<Str>().is_some() || iterable.downcast::<Tuple>().is_some();
        let items: Box<dyn Iterator<Item = PyResult>> = match is_indexed {
            true => Box::new((0..ops::len(iterable)?).map(|index| ops::get_item(iterable, &index.into()))),
            false => Box::new(ops::items(iterable)?),
        };
        let mut kept = Vec::new();
        for item in items {
            let item = item?;
            let is_kept = if function.is_none() { ops::truth(&item)? } else { iterators::holds(function, &item)? };
            if is_kept {
                try_push(&mut kept, item)?;
            }
        }
        if iterable.downcast::<Str>().is_none() {
            return Ok(if is_indexed { Tuple::from_vec(kept).into() } else { kept.into() });
        }
        let (mut joined, is_unicode) = (TextBuffer::default(), text::is_unicode(iterable));
        for item in &kept {
            let Some(part) = item.downcast::<Str>().filter(|_| text::is_unicode(item) == is_unicode) else {
                let kind = if is_unicode { "unicode" } else { "str" };
                fail!(TypeError, "can't filter {kind} to {kind}: __getitem__ returned different type")
            };
            joined.try_push_str(part)?;
        }
        Ok(if is_unicode { text::to_unicode(&joined.finish()) } else { joined.into() })
    }

    /// A list of tuples with one item from each iterable, as long as the shortest.
    #[def("zip(*iterables)")]
    fn zip(iterables: &[Value]) -> PyResult<Vec<Value>> {
        let mut sources = start_all(iterables, |index| format!("zip argument #{} must support iteration", index + 1))?;
        let mut rows = Vec::new();
        while !sources.is_empty()
            && let Some(row) = sources.iter_mut().map(Iterator::next).collect::<Option<PyResult<Vec<_>>>>()
        {
            try_push(&mut rows, Tuple::from_vec(row?).into())?;
        }
        Ok(rows)
    }

    /// Combines the items from left to right with a function of two arguments.
    #[def("reduce(function, iterable, initial=..., /)")]
    fn reduce(function: &Value, iterable: &Value, initial: Option<&Value>) -> PyResult {
        let items = start_all(std::slice::from_ref(iterable), |_| "reduce() arg 2 must support iteration".to_owned())?;
        let mut items = initial.cloned().map(Ok).into_iter().chain(items.into_iter().flatten());
        let first =
            items.next().unwrap_or_else(|| fail!(TypeError, "reduce() of empty sequence with no initial value"))?;
        items.try_fold(first, |total, item| ops::call(function, [&total, &item?]))
    }

    /// The start and the items, added from left to right.
    #[def("sum(iterable, start=0, /)")]
    fn sum(iterable: &Value, start: &Value) -> PyResult {
        if start.downcast::<Str>().is_some() {
            fail!(TypeError, "sum() can't sum strings [use ''.join(seq) instead]");
        }
        ops::items(iterable)?.try_fold(start.clone(), |total, item| ops::binary(BinaryOp::Add, &total, &item?))
    }

    /// A new, sorted list of the items.
    #[def("sorted(iterable, cmp=None, key=None, reverse=False)")]
    fn sorted(iterable: &Value, function: Option<&Value>, key: Option<&Value>, reverse: bool) -> PyResult<Vec<Value>> {
        let mut items = ops::to_vec(iterable)?;
        containers::sort(&mut items, function, key, reverse).map(|()| items)
    }

    /// Calls a function with a sequence of arguments and a dict of keyword arguments.
    #[def("apply(function, args=..., kwargs=..., /)")]
    fn apply(function: &Value, positional: Option<&Value>, keywords: Option<&Value>) -> PyResult {
        if let Some(other) = positional.filter(|it| !ops::is_indexed(it)) {
            fail!(TypeError, "apply() arg 2 expected sequence, found {}", other.type_name());
        }
        let mut arguments =
            ArgBuffer::from_parts(&positional.map_or(Ok(Vec::new()), ops::to_vec)?, Keywords::default());
        let not_dict =
            |other: &Value| error!(TypeError, "apply() arg 3 expected dictionary, found {}", other.type_name());
        let keywords = keywords.map(|it| it.downcast::<Dict>().ok_or_else(|| not_dict(it))).transpose()?;
        for item in keywords.into_iter().flat_map(|keywords| keywords.items()) {
            let name = item.key.into_obj().map_err(|_| error!(TypeError, "keywords must be strings"))?;
            arguments.push_keyword(name, item.value);
        }
        arguments.pass(|args| ops::call_args(function, args))
    }
}
