//! `Pickler`

use std::cell::{Cell, RefCell};

use ophid_runtime::prelude::*;

use super::{Hooks, Memo, Settings};
use crate::classes;
use crate::errors::pickling;

pub static PICKLER: TypeDef = TypeDef::of::<Pickler>("_pickle.Pickler")
    .doc("Writes pickles to a binary file, and each object only once.")
    .members(&[methods::MEMBERS])
    .has_dict()
    .subclassable();

#[derive(Trace, Payload)]
#[payload(PICKLER)]
struct Pickler {
    /// `None` until `__init__` has run.
    settings: RefCell<Option<Settings>>,
    memo: Obj<Memo>,
    binary: Cell<i32>,
    fast: Cell<i32>,
    is_running: Cell<bool>,
}

impl Pickler {
    fn check_idle(&self) -> PyResult<()> {
        if self.is_running.get() { fail!(RuntimeError, "Pickler object is already used") } else { Ok(()) }
    }
}

fn set_flag(flag: &Cell<i32>, value: Option<&Value>) -> PyResult<()> {
    let Some(value) = value else { fail!(TypeError, "can't delete numeric/char attribute") };
    flag.set(ops::to_i64(value)? as i32);
    Ok(())
}

#[builtins("_pickle.Pickler")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _args: &[Value], _keywords: Keywords) -> PyResult<Obj<Pickler>> {
        let (settings, binary, fast, is_running) = Default::default();
        Obj::with_class(class, Pickler { settings, memo: Obj::new(Memo::default()), binary, fast, is_running })
    }

    #[def("__init__(self, /, file, protocol=None, fix_imports=True, buffer_callback=None)")]
    fn init(
        this: &Obj<Pickler>,
        file: &Value,
        protocol: Option<i64>,
        fix_imports: bool,
        callback: Option<&Value>,
    ) -> PyResult<()> {
        this.check_idle()?;
        let settings = Settings::new(Some(file), protocol, fix_imports, callback)?;
        this.binary.set(settings.is_binary.into());
        this.fast.set(0);
        if this.settings.replace(Some(settings)).is_some() {
            this.memo.clear();
        }
        Ok(())
    }

    /// Writes the pickle of an object.
    #[def("dump(self, obj, /)")]
    fn dump(this: &Obj<Pickler>, object: &Value) -> PyResult<()> {
        let Some(settings) = this.settings.borrow().clone() else {
            return Err(pickling(format_args!(
                "Pickler.__init__() was not called by {}.__init__()",
                this.as_value().type_name()
            )));
        };
        let settings = Settings { is_binary: this.binary.get() != 0, is_fast: this.fast.get() != 0, ..settings };
        let hooks = Hooks {
            persistent_id: classes::overridden(this.as_value(), &PICKLER, name!("persistent_id"))?,
            reducer_override: ops::find_attr(this.as_value(), name!("reducer_override"))?,
            dispatch_table: ops::find_attr(this.as_value(), name!("dispatch_table"))?,
        };
        this.check_idle()?;
        this.is_running.set(true);
        let written = crate::write::dump(object, &settings, &hooks, &this.memo);
        this.is_running.set(false);
        written.map(drop)
    }

    /// Forgets which objects have been written, so that later pickles hold them again.
    #[def("clear_memo(self, /)")]
    fn clear_memo(this: &Obj<Pickler>) {
        this.memo.clear();
    }

    /// What to write in place of an object that is kept elsewhere. Here always `None`.
    #[def("persistent_id(self, obj, /)")]
    fn persistent_id(_this: &Value, _object: &Value) {}

    #[getter("memo")]
    fn memo(this: &Obj<Pickler>) -> Obj<Memo> {
        this.memo.clone()
    }

    #[setter("memo")]
    fn set_memo(this: &Obj<Pickler>, memo: Option<&Value>) -> PyResult<()> {
        this.memo.assign(memo.ok_or_else(|| error!(TypeError, "attribute deletion is not supported"))?)
    }

    #[getter("bin")]
    fn binary(this: &Obj<Pickler>) -> i32 {
        this.binary.get()
    }

    #[setter("bin")]
    fn set_binary(this: &Obj<Pickler>, value: Option<&Value>) -> PyResult<()> {
        set_flag(&this.binary, value)
    }

    #[getter("fast")]
    fn fast(this: &Obj<Pickler>) -> i32 {
        this.fast.get()
    }

    #[setter("fast")]
    fn set_fast(this: &Obj<Pickler>, value: Option<&Value>) -> PyResult<()> {
        set_flag(&this.fast, value)
    }
}
