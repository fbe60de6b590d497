//! Audit hooks.

use crate::prelude::*;

static HOOKS: Lazy<Obj<List>> = Lazy::new();

/// Tells each hook of an event. One that raises stops the operation.
pub fn audit(event: &str, args: &[Value]) -> PyResult<()> {
    let Some(hooks) = HOOKS.peek() else { return Ok(()) };
    let (event, args) = (Value::from(event), Value::from(Tuple::from_slice(args)));
    hooks.iter().try_for_each(|hook| ops::call(&hook, [&event, &args]).map(drop))
}

#[builtins("sys")]
pub(super) mod members {
    use super::*;

    /// Passes an event to every audit hook.
    #[def("audit(event, /, *args)")]
    fn raise_event(event: &str, args: &[Value]) -> PyResult<()> {
        audit(event, args)
    }

    /// Adds an audit hook, unless an earlier one objects.
    #[def("addaudithook(hook)")]
    fn add_hook(hook: &Value) -> PyResult<()> {
        if audit("sys.addaudithook", &[]).unless(&exc::Exception)?.is_some() {
            HOOKS.get(|| List::from_vec(Vec::new())).push(hook.clone());
        }
        Ok(())
    }
}
