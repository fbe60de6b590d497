//! The stack of panels, which is in a library of its own.

use std::cell::RefCell;
use std::ffi::{c_int, c_void};
use std::ptr::{NonNull, null_mut};
use std::rc::Rc;

use ophid_runtime::Lazy;

use super::loader::Shared;
use super::window::Pointer;
use super::{ERR, Screen, Short, Window};

type Action = unsafe extern "C" fn(Pointer) -> c_int;
type Link = unsafe extern "C" fn(Pointer) -> Pointer;

table!(Functions {
    new_panel: Link,
    panel_above: Link,
    panel_below: Link,
    del_panel: Action,
    show_panel: Action,
    hide_panel: Action,
    bottom_panel: Action,
    panel_hidden: Action,
    move_panel: unsafe extern "C" fn(Pointer, Short, Short) -> c_int,
    replace_panel: unsafe extern "C" fn(Pointer, Pointer) -> c_int,
    update_panels: extern "C" fn(),
});

#[derive(Clone, Copy)]
pub struct Panels(&'static Functions);

pub struct Panel {
    calls: &'static Functions,
    pointer: NonNull<c_void>,
    window: RefCell<Rc<Window>>,
}

impl Panels {
    /// Fails with the reason.
    pub fn load() -> Result<Self, String> {
        static LOADED: Lazy<Result<Functions, String>> = Lazy::new();
        LOADED.get(|| Functions::load(Shared::open("panelw")?)).as_ref().map(Panels).map_err(String::clone)
    }

    pub fn update(self, _: Screen) {
        (self.0.update_panels)();
    }

    pub fn add(self, window: Rc<Window>) -> Option<Panel> {
        // SAFETY: the panel keeps the window alive.
        let pointer = NonNull::new(unsafe { (self.0.new_panel)(window.pointer()) })?;
        Some(Panel { calls: self.0, pointer, window: window.into() })
    }

    /// The identity of the next panel, or without one to start from, of the first. Zero if there is none.
    pub fn next(self, _: Screen, from: Option<&Panel>, is_upwards: bool) -> usize {
        let next = if is_upwards { self.0.panel_above } else { self.0.panel_below };
        // SAFETY: the panel is alive or null.
        unsafe { next(from.map_or(null_mut(), |panel| panel.pointer.as_ptr())) }.addr()
    }
}

impl Drop for Panel {
    fn drop(&mut self) {
        self.act(self.calls.del_panel);
    }
}

impl Panel {
    fn act(&self, action: Action) -> c_int {
        // SAFETY: the panel is alive, and only `drop` passes the action that frees it.
        unsafe { action(self.pointer.as_ptr()) }
    }

    pub fn identity(&self) -> usize {
        self.pointer.addr().get()
    }

    pub fn raise(&self) -> c_int {
        self.act(self.calls.show_panel)
    }

    pub fn lower(&self) -> c_int {
        self.act(self.calls.bottom_panel)
    }

    pub fn hide(&self) -> c_int {
        self.act(self.calls.hide_panel)
    }

    pub fn is_hidden(&self) -> bool {
        self.act(self.calls.panel_hidden) != 0
    }

    pub fn move_to(&self, y: Short, x: Short) -> c_int {
        // SAFETY: the panel is alive.
        unsafe { (self.calls.move_panel)(self.pointer.as_ptr(), y, x) }
    }

    pub fn replace(&self, window: Rc<Window>) -> c_int {
        // SAFETY: the panel is alive, and keeps whichever window it ends with.
        let status = unsafe { (self.calls.replace_panel)(self.pointer.as_ptr(), window.pointer()) };
        if status != ERR {
            self.window.replace(window);
        }
        status
    }
}
