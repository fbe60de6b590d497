//! `Unpickler`

use std::cell::{Cell, RefCell};

use ophid_runtime::prelude::*;

use super::global::no_persistent_load;
use super::{Dialect, Input, Memo, Source};
use crate::errors::unpickling;
use crate::names::Global;

pub static UNPICKLER: TypeDef = TypeDef::of::<Unpickler>("_pickle.Unpickler")
    .doc("Reads pickles from a binary file.")
    .members(&[methods::MEMBERS])
    .has_dict()
    .subclassable();

#[derive(Trace, Payload)]
#[payload(UNPICKLER)]
struct Unpickler {
    /// `None` until `__init__` has run, and borrowed during `load`.
    source: RefCell<Option<Source>>,
    memo: Obj<Memo>,
    dialect: Cell<Dialect>,
}

fn busy<E>(_: E) -> Raised {
    error!(RuntimeError, "Unpickler object is already used")
}

#[builtins("_pickle.Unpickler")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _args: &[Value], _keywords: Keywords) -> PyResult<Obj<Unpickler>> {
        Obj::with_class(
            class,
            Unpickler { source: RefCell::default(), memo: Obj::new(Memo::default()), dialect: Cell::default() },
        )
    }

    #[def("__init__(self, /, file, *, fix_imports=True, encoding='ASCII', errors='strict', buffers=...)")]
    #[shown_as("($self, /, file, *, fix_imports=True, encoding='ASCII', errors='strict', buffers=())")]
    fn init(
        this: &Obj<Unpickler>,
        file: &Value,
        fix_imports: bool,
        encoding: &Obj<Str>,
        errors: &Obj<Str>,
        buffers: Option<&Value>,
    ) -> PyResult<()> {
        let source = Source::new(Input::of_file(file)?, encoding, errors, buffers)?;
        let old = this.source.try_borrow_mut().map_err(busy)?.replace(source);
        this.dialect.set(Dialect { protocol: 0, fix_imports });
        if old.is_some() {
            this.memo.clear();
        }
        Ok(())
    }

    /// Reads the next pickle.
    #[def("load(self, /)")]
    fn load(this: &Obj<Unpickler>) -> PyResult {
        let owner = this.as_value();
        match &mut *this.source.try_borrow_mut().map_err(busy)? {
            Some(source) => crate::read::load(source, &this.memo, &this.dialect, Some(owner)),
            None => {
                Err(unpickling(format_args!("Unpickler.__init__() was not called by {}.__init__()", owner.type_name())))
            }
        }
    }

    /// Imports what a pickle names. A subclass may restrict that.
    #[def("find_class(self, module_name, global_name, /)")]
    fn find_class(this: &Obj<Unpickler>, module: &Obj<Str>, name: &Obj<Str>) -> PyResult {
        this.dialect.get().find(Global { module: module.clone(), name: name.clone() })
    }

    /// The object that a pickler wrote this in place of. Here always an error.
    #[def("persistent_load(self, pid, /)")]
    fn persistent_load(_this: &Value, _id: &Value) -> PyResult {
        Err(no_persistent_load())
    }

    #[getter("memo")]
    fn memo(this: &Obj<Unpickler>) -> Obj<Memo> {
        this.memo.clone()
    }

    #[setter("memo")]
    fn set_memo(this: &Obj<Unpickler>, memo: Option<&Value>) -> PyResult<()> {
        this.memo.assign(memo.ok_or_else(|| error!(TypeError, "attribute deletion is not supported"))?)
    }
}
