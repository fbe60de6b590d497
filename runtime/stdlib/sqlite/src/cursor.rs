//! `sqlite3.Cursor`: runs statements and hands out their rows.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use ophid_runtime::exec::interrupt;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::STR;

use crate::arguments::Text;
use crate::connection::Connection;
use crate::errors::{self, misuse};
use crate::os::{Database, Datum, Statement};
use crate::values;

pub const PARSE_DECLTYPES: i32 = 1;
pub const PARSE_COLNAMES: i32 = 2;

pub static CURSOR: TypeDef = TypeDef::of::<Cursor>("sqlite3.Cursor")
    .doc("Runs statements, and hands out their rows.")
    .members(&[methods::MEMBERS, attributes::MEMBERS])
    .iterator::<Cursor>()
    .has_weakrefs()
    .subclassable();

#[derive(Trace, Payload)]
#[payload(CURSOR)]
pub struct Cursor {
    /// It stands on the next row. Borrowed while the cursor is at work.
    #[untraced]
    statement: RefCell<Option<Statement>>,
    connection: Slot<Option<Obj<Connection>>>,
    pub description: Slot<Value>,
    /// One for each column, or `None`.
    converters: Slot<Obj<Tuple>>,
    pub row_factory: Slot<Value>,
    row_count: Cell<i64>,
    last_row_id: Cell<Option<i64>>,
    array_size: Cell<u32>,
    is_closed: Cell<bool>,
}

fn converter(name: Option<&str>) -> PyResult<Option<Value>> {
    name.map_or(Ok(None), |name| values::converters().get(&name.to_uppercase().into()))
}

fn size(number: &Value) -> PyResult<u32> {
    let number = ops::index(number)?;
    match IntRef::known(&number) {
        number if number.is_negative() => fail!(ValueError, "Cannot convert negative int"),
        number => (number.to_u64().and_then(|number| number.try_into().ok()))
            .ok_or_else(|| error!(OverflowError, "Python int too large for C uint32_t")),
    }
}

impl Cursor {
    pub fn new(connection: Option<Obj<Connection>>) -> Self {
        Cursor {
            statement: RefCell::default(),
            connection: Slot::new(connection),
            description: Slot::new(Value::NONE),
            converters: Slot::new(Tuple::empty().clone()),
            row_factory: Slot::new(Value::NONE),
            row_count: (-1).into(),
            last_row_id: None.into(),
            array_size: 1.into(),
            is_closed: false.into(),
        }
    }

    fn claim(&self) -> PyResult<RefMut<'_, Option<Statement>>> {
        self.statement.try_borrow_mut().or_else(|_| misuse("Recursive use of cursors not allowed."))
    }

    fn connection(&self) -> PyResult<Obj<Connection>> {
        self.connection.get().map_or_else(|| misuse("Base Cursor.__init__ not called."), Ok)
    }

    fn check(&self) -> PyResult<(Obj<Connection>, Rc<Database>)> {
        let connection = self.connection()?;
        if self.is_closed.get() {
            return misuse("Cannot operate on a closed cursor.");
        }
        connection.database().map(|database| (connection, database))
    }

    fn describe(&self, statement: &Statement, detection: i32) -> PyResult<()> {
        let (mut columns, mut converters) = (Vec::new(), Vec::new());
        for index in 0..statement.column_count()? {
            let name = statement.column_name(index)?;
            let (name, tag) = match name.split_once('[') {
                Some((name, rest)) if detection & PARSE_COLNAMES != 0 => {
                    (name.strip_suffix(' ').unwrap_or(name), rest.split_once(']').map(|(tag, _)| tag))
                }
                _ => (name.as_str(), None),
            };
            if detection != 0 {
                let declared = if detection & PARSE_DECLTYPES != 0 { statement.column_type(index)? } else { None };
                let declared = converter(declared.as_ref().and_then(|declared| declared.split([' ', '(']).next()))?;
                converters.push(converter(tag)?.or(declared).into());
            }
            columns.push(Tuple::of::<7>(std::array::from_fn(|part| (part == 0).then_some(name).into())).into());
        }
        self.converters.set(Tuple::from_vec(converters));
        self.description.set((!columns.is_empty()).then(|| Tuple::from_vec(columns)).into());
        Ok(())
    }

    /// Whether there is a row.
    fn step(&self, statement: &mut Statement) -> PyResult<bool> {
        let has_row = statement.step().inspect_err(|_| self.row_count.set(-1))?;
        if !has_row && statement.changes_rows() {
            self.row_count.set(self.row_count.get() + statement.database.changes()?);
        }
        Ok(has_row)
    }

    /// With `is_many`, `parameters` is an iterable of them.
    fn execute(&self, sql: &str, parameters: &Value, is_many: bool) -> PyResult<()> {
        let ((connection, database), mut current) = (self.check()?, self.claim()?);
        let all = is_many.then(|| ops::items(parameters)).transpose()?;
        *current = None;
        self.description.set(Value::NONE);
        self.row_count.set(-1);
        let mut statement = database.prepare(sql)?;
        if is_many && statement.is_read_only()? {
            return misuse("executemany() can only execute DML statements.");
        } else if statement.changes_rows() {
            connection.begin_implicitly(&database)?;
            self.row_count.set(0);
        }
        let bind = |statement: &Statement, parameters: &Value| {
            values::bind(statement, parameters).inspect_err(|_| self.row_count.set(-1))
        };
        if let Some(all) = all {
            for parameters in all {
                interrupt::poll()?;
                bind(&statement, &parameters?)?;
                while self.step(&mut statement)? {}
            }
            return self.describe(&statement, connection.detection.get());
        }
        bind(&statement, parameters)?;
        let has_row = self.step(&mut statement)?;
        self.describe(&statement, connection.detection.get())?;
        self.last_row_id.set(Some(database.last_row_id()?));
        *current = has_row.then_some(statement);
        Ok(())
    }

    fn read_row(&self, statement: &mut Statement, text_factory: &Value) -> PyResult<Obj<Tuple>> {
        let (converters, decodes) = (self.converters.get(), STR.class().is(text_factory));
        let count = statement.column_count()?;
        let mut row = Vec::with_capacity(count);
        for index in 0..count {
            let converter = converters.get(index).filter(|converter| !converter.is_none());
            let (value, factory) = statement.column(index, converter.is_some(), |datum| match datum {
                Datum::Null | Datum::Blob([]) if converter.is_some() => (Ok(Value::NONE), None),
                Datum::Text(text) if !decodes => (Ok(Bytes::from_slice(text).into()), Some(text_factory)),
                Datum::Text(text) => (
                    str::from_utf8(text).map(Value::from).map_err(|_| String::from_utf8_lossy(text).into_owned()),
                    None,
                ),
                _ => (Ok(values::plain(datum).unwrap_or_default()), converter),
            })?;
            row.push(match (value, factory) {
                (Ok(value), None) => value,
                (Ok(value), Some(factory)) => ops::call(factory, [&value])?,
                (Err(text), _) => {
                    let message = format!(
                        "Could not decode to UTF-8 column '{}' with text '{text}'",
                        statement.column_name(index)?
                    );
                    return errors::raise(&errors::OPERATIONAL, &message);
                }
            });
        }
        Ok(Tuple::from_vec(row))
    }
}

impl Iterate for Cursor {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let ((connection, _), mut current) = (this.check()?, this.claim()?);
        let Some(statement) = &mut *current else { return Ok(None) };
        let row = this.read_row(statement, &connection.text_factory.get())?.into();
        let has_more = this.step(statement);
        if !matches!(has_more, Ok(true)) {
            *current = None;
        }
        drop(current);
        let (_, factory) = (has_more?, this.row_factory.get());
        if factory.is_none() { Ok(Some(row)) } else { ops::call(&factory, [this.as_value(), &row]).map(Some) }
    }
}

fn fetch(cursor: &Obj<Cursor>, limit: usize) -> PyResult<Vec<Value>> {
    let mut rows = Vec::new();
    while rows.len() < limit
        && let Some(row) = Cursor::next(cursor)?
    {
        interrupt::poll()?;
        rows.push(row);
    }
    Ok(rows)
}

#[builtins("sqlite3.Cursor")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Cursor>> {
        Obj::with_class(class, Cursor::new(None))
    }

    #[def("__init__(self, connection, /)")]
    fn init(this: &Obj<Cursor>, connection: &Obj<Connection>) -> PyResult<()> {
        *this.claim()? = None;
        connection.check_thread()?;
        this.connection.set(Some(connection.clone()));
        this.description.set(Value::NONE);
        this.row_factory.set(Value::NONE);
        this.row_count.set(-1);
        this.last_row_id.set(None);
        this.array_size.set(1);
        Ok(())
    }

    /// Runs one statement.
    #[def("execute(self, sql, parameters=..., /)")]
    fn execute(this: &Obj<Cursor>, sql: &str, parameters: Option<&Value>) -> PyResult<Obj<Cursor>> {
        this.execute(sql, parameters.unwrap_or(Tuple::empty().as_value()), false).map(|()| this.clone())
    }

    /// Runs one statement with each set of parameters.
    #[def("executemany(self, sql, seq_of_parameters, /)")]
    fn execute_many(this: &Obj<Cursor>, sql: &str, parameters: &Value) -> PyResult<Obj<Cursor>> {
        this.execute(sql, parameters, true).map(|()| this.clone())
    }

    /// Runs several statements.
    #[def("executescript(self, sql_script, /)")]
    fn execute_script(this: &Obj<Cursor>, Text(script): Text) -> PyResult<Obj<Cursor>> {
        let (connection, database) = this.check()?;
        database.check_length(script.as_bytes())?;
        connection.commit_implicitly()?;
        database.run(&script).map(|()| this.clone())
    }

    /// The next row, or None.
    #[def("fetchone(self, /)")]
    fn fetch_one(this: &Obj<Cursor>) -> PyResult<Option<Value>> {
        Cursor::next(this)
    }

    /// A list of the next rows; as many as arraysize says, by default.
    #[def("fetchmany(self, /, size=...)")]
    fn fetch_many(this: &Obj<Cursor>, count: Option<&Value>) -> PyResult<Vec<Value>> {
        fetch(this, count.map_or(Ok(this.array_size.get()), size)? as usize)
    }

    /// A list of the rows that are left.
    #[def("fetchall(self, /)")]
    fn fetch_all(this: &Obj<Cursor>) -> PyResult<Vec<Value>> {
        fetch(this, usize::MAX)
    }

    /// Does nothing, as the DB-API allows.
    #[def("setinputsizes(self, sizes, /)")]
    fn set_input_sizes(_: &Value, _: &Value) {}

    /// Does nothing, as the DB-API allows.
    #[def("setoutputsize(self, size, column=None, /)")]
    fn set_output_size(_: &Value, _: &Value, _: &Value) {}

    /// Ends the use of the cursor.
    #[def("close(self, /)")]
    fn close(this: &Obj<Cursor>) -> PyResult<()> {
        let mut current = this.claim()?;
        this.connection()?.database()?;
        *current = None;
        this.is_closed.set(true);
        Ok(())
    }
}

#[builtins]
mod attributes {
    use super::*;

    #[getter("connection")]
    fn connection(this: &Obj<Cursor>) -> Option<Obj<Connection>> {
        this.connection.get()
    }

    #[getter("description")]
    fn description(this: &Obj<Cursor>) -> Value {
        this.description.get()
    }

    #[getter("lastrowid")]
    fn last_row_id(this: &Obj<Cursor>) -> Option<i64> {
        this.last_row_id.get()
    }

    #[getter("rowcount")]
    fn row_count(this: &Obj<Cursor>) -> i64 {
        this.row_count.get()
    }

    #[getter("arraysize")]
    fn array_size(this: &Obj<Cursor>) -> u32 {
        this.array_size.get()
    }

    #[setter("arraysize")]
    fn set_array_size(this: &Obj<Cursor>, count: Option<&Value>) -> PyResult<()> {
        let Some(count) = count else {
            fail!(AttributeError, "attribute 'arraysize' of 'sqlite3.Cursor' objects cannot be deleted")
        };
        size(count).map(|count| this.array_size.set(count))
    }

    #[getter("row_factory")]
    fn row_factory(this: &Obj<Cursor>) -> Value {
        this.row_factory.get()
    }

    #[setter("row_factory")]
    fn set_row_factory(this: &Obj<Cursor>, factory: Option<&Value>) -> PyResult<()> {
        let Some(factory) = factory else { fail!(AttributeError, "cannot delete row_factory attribute") };
        this.row_factory.set(factory.clone());
        Ok(())
    }
}
