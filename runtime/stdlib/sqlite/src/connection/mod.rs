//! `sqlite3.Connection`: its state, from opening to closing, and its cursors.

mod extensions;
mod transactions;

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::time::Duration;

use ophid_runtime::exec::thread;
use ophid_runtime::memory::{Hooks, Visitor};
use ophid_runtime::modules::sys;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::STR;

pub use self::transactions::Autocommit;
use crate::arguments::{self, c_int};
use crate::cursor::Cursor;
use crate::errors::{self, misuse};
use crate::os::{Database, Statement};

pub static CONNECTION: TypeDef = TypeDef::of::<Connection>("sqlite3.Connection")
    .doc("A connection to an SQLite database.")
    .members(&[methods::MEMBERS, transactions::methods::MEMBERS, extensions::methods::MEMBERS])
    .fill(|namespace| {
        errors::add_classes(namespace);
        namespace.set_name(name!("__text_signature__"), "(sql, /)".into());
    })
    .subclassable();
static STATEMENT: TypeDef = TypeDef::of::<Prepared>("sqlite3.Statement");

const OPTIONS: [&str; 8] = [
    "database",
    "timeout",
    "detect_types",
    "isolation_level",
    "check_same_thread",
    "factory",
    "cached_statements",
    "uri",
];

#[derive(Trace, Payload)]
#[payload(CONNECTION, hooks)]
pub struct Connection {
    database: RefCell<Option<Owner>>,
    /// The only thread that may use it.
    thread: Cell<Option<u64>>,
    pub detection: Cell<i32>,
    isolation_level: Cell<Option<&'static str>>,
    autocommit: Cell<Autocommit>,
    row_factory: Slot<Value>,
    pub text_factory: Slot<Value>,
}

#[derive(Trace, Payload)]
#[payload(STATEMENT)]
struct Prepared(
    #[untraced]
    #[expect(dead_code, reason = "it is only kept")]
    Statement,
);

/// The one holder of a database that shows its callbacks to the collector.
struct Owner(Rc<Database>);

impl ophid_runtime::memory::Trace for Owner {
    fn trace(&self, visit: &mut Visitor) {
        self.0.callbacks.callables.trace(visit);
    }
}

impl Hooks for Connection {
    fn needs_finalizing(&self) -> bool {
        self.database.borrow().as_ref().is_some_and(|owner| owner.0.is_open())
    }

    fn finalize(this: &Value) {
        // A subclass comes to `__del__`, which it may have overridden.
        if let Some(this) = this.exact::<Connection>() {
            close_at_end(this);
        }
    }
}

fn close_at_end(this: &Obj<Connection>) {
    if this.needs_finalizing() {
        let warn = |shown| exceptions::warn(&exc::ResourceWarning, format!("unclosed database in {shown}"), 1);
        let report =
            |raised| exceptions::report_unraisable(raised, "while finalizing database connection", this.as_value());
        ops::repr(this.as_value()).and_then(warn).unwrap_or_else(report);
        this.close().unwrap_or_else(report);
    }
}

pub fn seconds(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX)
}

impl Connection {
    pub fn check_thread(&self) -> PyResult<()> {
        match (self.thread.get(), thread::identifier()) {
            (Some(owner), current) if owner != current => misuse(&format!(
                "SQLite objects created in a thread can only be used in that same thread. The object was created in \
                 thread id {owner} and this is thread id {current}."
            )),
            _ => Ok(()),
        }
    }

    fn initialised(&self) -> PyResult<Rc<Database>> {
        let database = self.database.borrow().as_ref().map(|owner| owner.0.clone());
        database.map_or_else(|| misuse("Base Connection.__init__ not called."), Ok)
    }

    /// For what any thread may do.
    fn open_database(&self) -> PyResult<Rc<Database>> {
        let database = self.initialised()?;
        if database.is_open() { Ok(database) } else { misuse("Cannot operate on a closed database.") }
    }

    pub fn database(&self) -> PyResult<Rc<Database>> {
        self.check_thread().and_then(|()| self.open_database())
    }

    fn close(&self) -> PyResult<()> {
        let database = self.initialised()?;
        if self.autocommit.get() == Autocommit::Off && database.is_open() && database.is_in_transaction()? {
            database.run(c"ROLLBACK")?;
        }
        database.close()
    }
}

#[builtins("sqlite3.Connection")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Connection>> {
        let connection = Connection {
            database: RefCell::default(),
            thread: None.into(),
            detection: 0.into(),
            isolation_level: None.into(),
            autocommit: Autocommit::Legacy.into(),
            row_factory: Slot::new(Value::NONE),
            text_factory: Slot::new(Value::NONE),
        };
        Obj::with_class(class, connection)
    }

    #[def("__init__(self, /, *args, autocommit=..., **kwargs)")]
    fn init(
        this: &Obj<Connection>,
        args: &[Value],
        autocommit: Option<Autocommit>,
        keywords: Keywords,
    ) -> PyResult<()> {
        let [path, timeout, detection, level, checks_thread, _, cache_size, is_uri] =
            arguments::bind("Connection", OPTIONS, 1, args, keywords)?;
        arguments::expect_keywords("_sqlite3.Connection", args)?;
        let (path, timeout) = (path.unwrap_or(Value::none_ref()), seconds(timeout.map_or(Ok(5.0), ops::to_f64)?));
        let (detection, level) =
            (detection.map_or(Ok(0), c_int)?, level.map_or(Ok(Some("")), transactions::isolation_level)?);
        let (checks_thread, is_uri) =
            (checks_thread.map_or(Ok(true), ops::truth)?, is_uri.map_or(Ok(false), ops::truth)?);
        let cache_size = cache_size.map_or(Ok(128), c_int)?.max(0) as usize;
        sys::audit("sqlite3.connect", std::slice::from_ref(path))?;
        let (path, is_uri) = crate::location::resolve(path, is_uri)?;

        drop(this.database.take());
        let database = Database::open(&path, is_uri, timeout, cache_size)?;
        drop(this.database.replace(Some(Owner(database.clone()))));
        this.thread.set(checks_thread.then(thread::identifier));
        this.detection.set(detection);
        this.isolation_level.set(level);
        this.autocommit.set(autocommit.unwrap_or(Autocommit::Legacy));
        this.row_factory.set(Value::NONE);
        this.text_factory.set(STR.class().to_value());
        sys::audit("sqlite3.connect/handle", &[this.to_value()])?;
        if autocommit == Some(Autocommit::Off) { database.run(c"BEGIN") } else { Ok(()) }
    }

    #[def("__del__(self, /)")]
    fn finalize(this: &Obj<Connection>) {
        close_at_end(this);
    }

    #[def("__call__(self, /, *args)")]
    fn prepare(this: &Obj<Connection>, args: &[Value]) -> PyResult<Obj<Prepared>> {
        let database = this.database()?;
        let Some(sql) = args.first().and_then(Value::downcast::<Str>).filter(|_| args.len() == 1) else {
            fail!(TypeError, "a connection takes one argument, which must be str")
        };
        Ok(Obj::new(Prepared(database.prepare(sql.to_utf8()?)?)))
    }

    /// Closes the database, without committing.
    #[def("close(self, /)")]
    fn close(this: &Obj<Connection>) -> PyResult<()> {
        this.check_thread().and_then(|()| this.close())
    }

    /// A new cursor.
    #[def("cursor(self, /, factory=...)")]
    fn cursor(this: &Obj<Connection>, factory: Option<&Value>) -> PyResult<Obj<Cursor>> {
        this.database()?;
        let cursor = match factory {
            None => Obj::new(Cursor::new(Some(this.clone()))),
            Some(factory) => (ops::call(factory, [this.as_value()])?.into_obj())
                .map_err(|other| error!(TypeError, "factory must return a cursor, not {}", other.type_name()))?,
        };
        if !this.row_factory.get().is_none() {
            cursor.row_factory.set(this.row_factory.get());
        }
        Ok(cursor)
    }

    /// Runs one statement in a new cursor.
    #[def("execute(self, sql, parameters=..., /)")]
    fn execute(this: &Obj<Connection>, sql: &Obj<Str>, parameters: Option<&Value>) -> PyResult {
        let parameters = parameters.unwrap_or(Tuple::empty().as_value());
        ops::call_method(cursor(this, None)?.as_value(), name!("execute"), [sql.as_value(), parameters])
    }

    /// Runs one statement with each set of parameters, in a new cursor.
    #[def("executemany(self, sql, parameters, /)")]
    fn execute_many(this: &Obj<Connection>, sql: &Obj<Str>, parameters: &Value) -> PyResult {
        ops::call_method(cursor(this, None)?.as_value(), name!("executemany"), [sql.as_value(), parameters])
    }

    /// Runs several statements in a new cursor.
    #[def("executescript(self, sql_script, /)")]
    fn execute_script(this: &Obj<Connection>, script: &Value) -> PyResult {
        ops::call_method(cursor(this, None)?.as_value(), name!("executescript"), [script])
    }

    /// Makes the running statements fail. Any thread may call it.
    #[def("interrupt(self, /)")]
    fn interrupt(this: &Obj<Connection>) -> PyResult<()> {
        this.open_database().map(|database| database.interrupt())
    }

    #[getter("total_changes")]
    fn total_changes(this: &Obj<Connection>) -> PyResult<i64> {
        this.open_database()?.total_changes()
    }

    #[getter("row_factory")]
    fn row_factory(this: &Obj<Connection>) -> Value {
        this.row_factory.get()
    }

    #[setter("row_factory")]
    fn set_row_factory(this: &Obj<Connection>, factory: Option<&Value>) -> PyResult<()> {
        let Some(factory) = factory else { fail!(AttributeError, "cannot delete row_factory attribute") };
        this.row_factory.set(factory.clone());
        Ok(())
    }

    #[getter("text_factory")]
    fn text_factory(this: &Obj<Connection>) -> Value {
        this.text_factory.get()
    }

    #[setter("text_factory")]
    fn set_text_factory(this: &Obj<Connection>, factory: Option<&Value>) -> PyResult<()> {
        let Some(factory) = factory else { fail!(AttributeError, "cannot delete text_factory attribute") };
        this.text_factory.set(factory.clone());
        Ok(())
    }
}
