//! Python 2 frees no cycle that has an object with `__del__`, and lists those objects in `gc.garbage`.

use ophid_runtime::import;
use ophid_runtime::prelude::*;

pub fn set_aside(garbage: &[Value]) -> Box<dyn FnOnce() -> usize> {
    let has_del = |object: &&Value| object.class().style.get() != 0 && object.special(Special::Del).is_some();
    let mut held: Vec<Value> = garbage.iter().filter(has_del).cloned().collect();
    Box::new(move || {
        // One that only hung on a cycle can go now, and may free others.
        while held.extract_if(.., |object| object.reference_count() == Some(1)).count() > 0 {}
        if !held.is_empty() {
            let list = exceptions::keeping_pending(|| {
                import::module("gc").and_then(|gc| ops::get_attr(&gc, name!("garbage"))).map_err(Raised::catch)
            });
            match list.ok().and_then(|list| list.into_obj::<List>().ok()) {
                Some(list) => list.extend_from_slice(&held),
                None => std::mem::forget(held.clone()),
            }
        }
        held.len()
    })
}
