//! The variables of a frame, by name.

use crate::exec::FrameObject;
use crate::prelude::*;
use crate::types::cell::Cell;
use crate::types::code::CodeKind;

/// A variable that Python may see.
pub(super) struct Local {
    pub name: Obj<Str>,
    pub value: Option<Value>,
    home: Home,
}

enum Home {
    Slot(usize),
    Cell(Obj<Cell>),
}

impl Local {
    pub fn assign(&self, frame: &FrameObject, value: Value) {
        match &self.home {
            Home::Slot(index) => frame.set_variable(*index, value),
            Home::Cell(cell) => cell.0.set(Some(value)),
        }
    }
}

/// The value of the variable that has this in its slot.
pub(crate) fn content(slot: &Value, is_cell: bool) -> Option<Value> {
    match slot.downcast::<Cell>().filter(|_| is_cell) {
        Some(cell) => cell.0.get(),
        None => Some(slot.clone()).filter(|value| !value.is_unbound()),
    }
}

/// The mapping that holds the names of a module or a class body. A function has none.
pub(super) fn namespace(frame: &FrameObject) -> Option<Value> {
    match frame.code().kind {
        CodeKind::Module if frame.code().parameters.count() == 0 => Some(frame.function.globals.to_value()),
        CodeKind::Module | CodeKind::Class => content(frame.variables().first()?, false),
        CodeKind::Function(_) => None,
    }
}

/// Each name once. While a comprehension runs, its variables hide the function's own.
pub(super) fn visible(frame: &FrameObject) -> PyResult<Vec<Local>> {
    let code = frame.code();
    let slots = frame.variables();
    let own = code.variables.iter().zip(&slots).enumerate().filter(|(_, (variable, _))| !variable.is_hidden);
    let own = own.map(|(index, (variable, slot))| {
        let cell = slot.downcast::<Cell>().filter(|_| variable.is_cell);
        let home = cell.map_or(Home::Slot(index), |cell| Home::Cell(cell.clone()));
        Local { name: variable.name.clone(), value: content(slot, variable.is_cell), home }
    });
    let has_closure = matches!(code.kind, CodeKind::Function(_)) && !(frame.is_finished() && slots.is_empty());
    let cells = frame.function.closure.iter().filter_map(Value::downcast::<Cell>).filter(|_| has_closure);
    let free = code.free.iter().zip(cells).filter(|(name, _)| !name.as_bytes().starts_with(b"."));
    let free =
        free.map(|(name, cell)| Local { name: name.clone(), value: cell.0.get(), home: Home::Cell(cell.clone()) });
    let mut locals: Vec<Local> = Vec::new();
    for local in own.chain(free) {
        match locals.iter_mut().find(|known| *known.name == *local.name) {
            Some(known) if local.value.is_some() && !code.free.iter().any(|name| name.is(&local.name)) => {
                *known = local
            }
            Some(known) if known.value.is_none() => *known = local,
            Some(_) => {}
            None => locals.push(local),
        }
    }
    Ok(locals)
}

/// The bound variables, and after them the names that were added through `f_locals`.
pub(super) fn snapshot(frame: &FrameObject) -> PyResult<Obj<Dict>> {
    let dict = Dict::new();
    for local in visible(frame)? {
        local.value.into_iter().for_each(|value| dict.set_name(&local.name, value));
    }
    for item in frame.added_locals.get().iter().flat_map(|added| added.items()) {
        dict.insert_hashed(&item.key, item.hash, item.value)?;
    }
    Ok(dict)
}

/// In a module or a class body: the variables of the comprehensions that are running.
pub(super) fn of_comprehensions(frame: &FrameObject, namespace: &Value) -> PyResult<Vec<Local>> {
    let is_of_comprehension = |local: &Local| {
        let is_implicit =
            matches!(local.name.as_str(), Some("__class__" | "__classdict__" | "__conditional_annotations__"));
        !is_implicit && local.value.as_ref().is_some_and(|value| !value.is(namespace))
    };
    let mut running = visible(frame)?;
    running.retain(is_of_comprehension);
    Ok(running)
}

/// `locals()`
pub fn locals(frame: &FrameObject) -> PyResult {
    let Some(namespace) = namespace(frame) else { return snapshot(frame).map(Value::from) };
    let running = of_comprehensions(frame, &namespace)?;
    if running.is_empty() {
        return Ok(namespace);
    }
    let merged = Dict::new();
    running.into_iter().for_each(|local| merged.set_name(&local.name, local.value.unwrap_or_default()));
    Ok(merged.into())
}
