//! `_curses_panel`: windows that lie on top of each other.

use ophid_runtime::import;
use ophid_runtime::modules::NativeModule;

use crate::_curses::unavailable;
use crate::prelude::*;
use crate::raw::{self, Panels};
use crate::window::Window;

pub static MODULE: NativeModule = NativeModule {
    name: "_curses_panel",
    doc: "A stack of windows, beneath curses.panel.",
    functions: &[functions::MEMBERS],
    types: &[&PANEL, &ERROR],
    init: |globals| {
        import::module("_curses")?;
        globals.set_name(name!("version"), "2.1".into());
        globals.set_name(name!("__version__"), "2.1".into());
        panels().map(drop)
    },
};

static ERROR: TypeDef = TypeDef::of::<Exception>("_curses_panel.error").base(&exc::Exception).subclassable();
static PANEL: TypeDef = TypeDef::of::<Panel>("_curses_panel.panel")
    .doc("A window's place in the stack, from new_panel.")
    .members(&[methods::MEMBERS])
    .has_weakrefs();

#[derive(Trace, Payload)]
#[payload(PANEL)]
struct Panel {
    /// First, so that it has left the stack when the user's object is finalised.
    #[untraced]
    raw: raw::Panel,
    window: Slot<Value>,
    user_object: Slot<Option<Value>>,
}

fn panels() -> PyResult<Panels> {
    Panels::load().map_err(|reason| unavailable("panelw", &reason))
}

/// A weak reference to the object of each panel, by its identity. A later panel takes over that of a dead one.
fn objects() -> &'static Obj<Dict> {
    static OBJECTS: Lazy<Obj<Dict>> = Lazy::new();
    OBJECTS.get(Dict::new)
}

fn next(from: Option<&raw::Panel>, is_upwards: bool) -> PyResult {
    let identity = panels()?.next(screen()?, from, is_upwards);
    objects().get(&identity.into())?.map_or(Ok(Value::NONE), |reference| ops::call(&reference, []))
}

fn failure(message: &str) -> Raised {
    exceptions::raise_with(&ERROR, &[message.into()])
}

fn check(function: &str, status: i32) -> PyResult<()> {
    if status == ERR { Err(failure(&format!("{function}() returned ERR"))) } else { Ok(()) }
}

#[builtins("panel")]
mod methods {
    use super::*;

    /// The panel above this one, or None.
    #[def("above(self, /)")]
    fn above(this: &Obj<Panel>) -> PyResult {
        next(Some(&this.raw), true)
    }

    /// The panel below this one, or None.
    #[def("below(self, /)")]
    fn below(this: &Obj<Panel>) -> PyResult {
        next(Some(&this.raw), false)
    }

    /// Puts the panel at the top of the stack.
    #[def("top(self, /)")]
    #[def("show(self, /)")]
    fn top(this: &Obj<Panel>) -> PyResult<()> {
        check("top", this.raw.raise())
    }

    /// Puts the panel at the bottom of the stack.
    #[def("bottom(self, /)")]
    fn bottom(this: &Obj<Panel>) -> PyResult<()> {
        check("bottom", this.raw.lower())
    }

    /// Takes the panel out of the stack, until show.
    #[def("hide(self, /)")]
    fn hide(this: &Obj<Panel>) -> PyResult<()> {
        check("hide", this.raw.hide())
    }

    /// Whether the panel is out of the stack.
    #[def("hidden(self, /)")]
    fn hidden(this: &Obj<Panel>) -> bool {
        this.raw.is_hidden()
    }

    /// Moves the panel on the screen.
    #[def("move(self, y, x, /)")]
    fn move_to(this: &Obj<Panel>, y: Short, x: Short) -> PyResult<()> {
        check("move", this.raw.move_to(y, x))
    }

    /// The panel's window.
    #[def("window(self, /)")]
    fn window(this: &Obj<Panel>) -> Value {
        this.window.get()
    }

    /// Gives the panel another window.
    #[def("replace(self, win, /)")]
    fn replace(this: &Obj<Panel>, window: &Obj<Window>) -> PyResult<()> {
        check("replace_panel", this.raw.replace(window.raw.clone())).map(|()| this.window.set(window.to_value()))
    }

    /// Keeps any object with the panel.
    #[def("set_userptr(self, obj, /)")]
    fn set_userptr(this: &Obj<Panel>, object: &Value) {
        this.user_object.set(Some(object.clone()));
    }

    /// The object from set_userptr.
    #[def("userptr(self, /)")]
    fn userptr(this: &Obj<Panel>) -> PyResult {
        this.user_object.get().ok_or_else(|| failure("no userptr set"))
    }
}

#[builtins("_curses_panel")]
mod functions {
    use super::*;

    /// Puts a window at the top of the stack, for as long as the result is kept.
    #[def("new_panel(win, /)")]
    fn new_panel(window: &Obj<Window>) -> PyResult {
        let raw = panels()?.add(window.raw.clone()).ok_or_else(|| failure("curses function returned NULL"))?;
        let identity = raw.identity().into();
        let panel = Obj::new(Panel { raw, window: Slot::new(window.to_value()), user_object: Slot::new(None) }).into();
        objects().insert(&identity, ops::call_method(&import::module("_weakref")?, name!("ref"), [&panel])?)?;
        Ok(panel)
    }

    /// The panel at the top of the stack, or None.
    #[def("top_panel()")]
    fn top_panel() -> PyResult {
        next(None, false)
    }

    /// The panel at the bottom of the stack, or None.
    #[def("bottom_panel()")]
    fn bottom_panel() -> PyResult {
        next(None, true)
    }

    /// Prepares the stack for doupdate.
    #[def("update_panels()")]
    fn update_panels() -> PyResult<()> {
        panels()?.update(screen()?);
        Ok(())
    }
}
