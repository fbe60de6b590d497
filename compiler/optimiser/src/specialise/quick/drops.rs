//! Guards against dropping an object whose end runs code: a `finally`, a weak reference's callback or `__del__`.
//!
//! A quick loop drops what its variables held only when it ends, and a quick function has no frame and makes its stores
//! all at once. A finaliser could tell, so each gives up rather than run one.

use super::effects::Effects;
use super::functions::ends;
use super::node::{Form, Head, Node};
use super::steps::Step;

/// Gives up if the program could notice when these values lose one reference each.
pub fn unnoticed(values: Vec<Node>) -> Step {
    Step::Check(Node::new(Head::Array, values, Form::Other).attempt("go_unnoticed", [], Form::Other))
}

/// What a store replaces, if anything. `None` if that cannot be told.
fn replaced<'a>(store: &Node<'a>) -> Option<Option<Node<'a>>> {
    let read = match store.head {
        Head::Attempt("put_last" | "put_new" | "put_packed" | "put_reversed") => return Some(None),
        Head::Attempt("put") => return Some(Some(Node::global(store.operands[0].head.clone()))),
        Head::Attempt("put_field" | "prepare_field") => "replaced_field",
        Head::Attempt("put_in_list") => "list_at",
        Head::Attempt("put_at") => "at",
        Head::Attempt("put_key") => "replaced_item",
        _ => return None,
    };
    Some(Some(store.operands[0].clone().read(read, [store.operands[1].clone()])))
}

/// Makes each store give up if it would drop anything at all, which the loop may still be borrowing.
pub fn guard_round(round: &mut Vec<Step>) -> Option<()> {
    for steps in ends(round) {
        let Some(Step::Return { prepared, last, .. }) = steps.last() else { continue };
        let old = prepared.iter().chain(last).map(replaced).collect::<Option<Vec<_>>>()?;
        let guards = old.into_iter().flatten().map(|old| Step::Check(old.attempt("uncounted", [], Form::Other)));
        steps.splice(steps.len() - 1..steps.len() - 1, guards);
    }
    Some(())
}

/// The guard comes after the new values and the result are made, since those often keep an old value alive.
pub fn guard_function<'a>(body: &mut Vec<Step<'a>>, slots: &mut Vec<&'a str>) -> Option<()> {
    for steps in ends(body) {
        let Some(Step::Return { prepared, value, last }) = steps.last_mut() else { continue };
        let (mut before, mut old) = (Vec::new(), Vec::new());
        let mut make_early = |node: &mut Node<'a>, name| {
            if !node.is_trivial() {
                before.push(Step::Let(
                    slots.len(),
                    std::mem::replace(node, Node::leaf(Head::Slot(slots.len()), Form::Owned)),
                ));
                slots.push(name);
            }
        };
        for store in prepared.iter_mut().chain(last) {
            // A quick function that it calls has guards of its own.
            let own = store.descendants().into_iter().filter(|node| !matches!(node.head, Head::Call(_)));
            if Effects::of(own, &[]).writes()
                && let Some(replaced) = replaced(store)?
            {
                old.push(replaced);
                make_early(store.operands.last_mut()?, "new");
            }
        }
        if !old.is_empty() {
            value.iter_mut().for_each(|value| make_early(value, "returned"));
            before.push(unnoticed(old));
            steps.splice(steps.len() - 1..steps.len() - 1, before);
        }
    }
    Some(())
}
