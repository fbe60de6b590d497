//! `except*`

use crate::exceptions::{Traceback, group};
use crate::exec::thread::THREAD;
use crate::exec::{Frame, stack};
use crate::prelude::*;

pub fn split_exception(frame: &Frame, exception: &Value, class: &Value) -> PyResult {
    let matches_whole = exceptions::matches(exception, class)?;
    let classes = class.downcast::<Tuple>().map_or(std::slice::from_ref(class), |tuple| tuple.as_slice());
    if classes.iter().filter_map(Value::downcast::<Class>).any(|each| each.is_subclass(exc::BaseExceptionGroup.class()))
    {
        fail!(TypeError, "catching ExceptionGroup with except* is not allowed. Use except instead.");
    }
    let (matched, rest) = match (matches_whole, group::is_group(exception)) {
        (true, true) => (exception.clone(), Value::NONE),
        (true, false) => {
            let wrapped = group::create("".into(), Tuple::of([exception.clone()]).into())?;
            wrapped.traceback.set(Some(Traceback::create(None, frame.object(), frame.spot())));
            (wrapped.into(), Value::NONE)
        }
        (false, true) => call_split(exception, class)?,
        (false, false) => (Value::NONE, exception.clone()),
    };
    if let Some(matched) = matched.downcast::<Exception>() {
        THREAD.handled.set(Some(matched.clone()));
    }
    Ok((matched, rest).into())
}

fn call_split(group: &Value, class: &Value) -> PyResult<(Value, Value)> {
    let parts = ops::call_method(group, name!("split"), [class])?;
    match parts.exact::<Tuple>().map(|parts| parts.as_slice()) {
        Some([matched, rest, ..]) => Ok((matched.clone(), rest.clone())),
        Some(few) => {
            fail!(TypeError, "{}.split must return a 2-tuple, got tuple of size {}", group.type_name(), few.len())
        }
        None => fail!(TypeError, "{}.split must return a tuple, not {}", group.type_name(), parts.type_name()),
    }
}

pub fn raise_unhandled(_: &Frame, original: &Value, raised: &Value) -> PyResult {
    let mut raised: Vec<Obj<Exception>> =
        ops::to_vec(raised)?.into_iter().filter_map(|each| each.into_obj().ok()).collect();
    if let Some(original) = original.downcast::<Exception>().filter(|_| group::is_group(original)) {
        let mut leaves = Vec::new();
        for again in raised.extract_if(.., |each| history(each) == history(original)) {
            collect_leaves(&again, &mut leaves)?;
        }
        if !leaves.is_empty() {
            leaves.sort_unstable_by_key(Value::identity);
            let is_kept = |leaf: &Value| Ok(leaves.binary_search_by_key(&leaf.identity(), Value::identity).is_ok());
            raised.extend(group::split(original, &is_kept, false)?.0);
        }
        if raised.len() > 1 {
            let members: Vec<Value> = raised.into_iter().map(Value::from).collect();
            raised = vec![group::create("".into(), members.into())?];
        }
    }
    let Some(exception) = raised.into_iter().next() else { return Ok(Value::NONE) };
    let raised = exceptions::restore(exception);
    THREAD.pending_has_entry.set(true);
    Err(raised)
}

/// What a part shares with the group that it was split from, until it is raised anew.
fn history(exception: &Exception) -> [u64; 3] {
    let links: [Value; 3] =
        [exception.traceback.get().into(), exception.cause.get().into(), exception.context.get().into()];
    links.map(|link| link.identity())
}

fn collect_leaves(exception: &Obj<Exception>, leaves: &mut Vec<Value>) -> PyResult<()> {
    let Some(members) = group::members_of(exception) else {
        leaves.push(exception.to_value());
        return Ok(());
    };
    stack::check(" in collect_exception_group_leaf_ids")?;
    members.iter().try_for_each(|member| collect_leaves(member, leaves))
}
