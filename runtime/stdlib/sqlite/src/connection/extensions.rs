//! What a connection offers beyond the DB-API: callbacks, limits, blobs and copies.

use libsqlite3_sys::SQLITE_LIMIT_FUNCTION_ARG;
use ophid_runtime::buffer::BytesLike;
use ophid_runtime::import;
use ophid_runtime::memory::ArgBuffer;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::{Connection, seconds};
use crate::arguments::{CInt, Text, bind_positional, c_int, schema};
use crate::blob::Blob;
use crate::errors::{self, misuse};
use crate::os::{self, FunctionKind, Hook};

fn define(
    connection: &Connection,
    kind: FunctionKind,
    arity_name: &str,
    [name, arity, callable]: [&Value; 3],
) -> PyResult<()> {
    let (Text(name), arity) = (Text::from_arg(name, Place::Attribute("name"))?, c_int(arity)?);
    let database = connection.database()?;
    let limit = database.limit(SQLITE_LIMIT_FUNCTION_ARG, -1)?;
    if !(-1..=limit).contains(&arity) {
        return misuse(&format!("'{arity_name}' must be between -1 and {limit}, not {arity}"));
    }
    database.define_function(&name, arity, kind, callable)
}

#[builtins("sqlite3.Connection")]
pub mod methods {
    use super::*;

    /// Defines an SQL function, given its name, its number of arguments and a callable.
    #[def("create_function(self, /, *args, deterministic=False, **kwargs)")]
    fn create_function(
        this: &Obj<Connection>,
        args: &[Value],
        is_deterministic: bool,
        keywords: Keywords,
    ) -> PyResult<()> {
        let args = bind_positional("create_function", ["name", "narg", "func"], 3, args, keywords)?;
        define(this, FunctionKind::Scalar { is_deterministic }, "narg", args)
    }

    /// Defines an aggregate, given its name, its number of arguments and a class with step and finalize.
    #[def("create_aggregate(self, /, *args, **kwargs)")]
    fn create_aggregate(this: &Obj<Connection>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        let args = bind_positional("create_aggregate", ["name", "n_arg", "aggregate_class"], 3, args, keywords)?;
        define(this, FunctionKind::Aggregate, "n_arg", args)
    }

    /// Defines a window function, from a class with step, inverse, value and finalize. None removes it.
    #[def("create_window_function(self, name, num_params, aggregate_class, /)")]
    fn create_window_function(this: &Obj<Connection>, name: &Value, arity: &Value, class: &Value) -> PyResult<()> {
        define(this, FunctionKind::Window, "num_params", [name, arity, class])
    }

    /// Defines an order of texts. None removes it.
    #[def("create_collation(self, name, callback, /)")]
    fn create_collation(this: &Obj<Connection>, Text(name): Text, compare: &Value) -> PyResult<()> {
        let database = this.database()?;
        if !compare.is_none() && !ops::is_callable(compare) {
            fail!(TypeError, "parameter must be callable");
        }
        database.define_collation(&name, compare)
    }

    /// Sets the callable that allows or denies each access.
    #[def("set_authorizer(self, /, *args, **kwargs)")]
    fn set_authorizer(this: &Obj<Connection>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        let [callable] = bind_positional("set_authorizer", ["authorizer_callback"], 1, args, keywords)?;
        this.database()?.set_hook(Hook::Authorizer, callable)
    }

    /// Sets the callable that is asked, after every n instructions, whether to stop.
    #[def("set_progress_handler(self, /, *args, **kwargs)")]
    fn set_progress_handler(this: &Obj<Connection>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        let [callable, steps] = bind_positional("set_progress_handler", ["progress_handler", "n"], 1, args, keywords)?;
        this.database()?.set_hook(Hook::Progress(c_int(steps)?), callable)
    }

    /// Sets the callable that is given each statement as it starts.
    #[def("set_trace_callback(self, /, *args, **kwargs)")]
    fn set_trace_callback(this: &Obj<Connection>, args: &[Value], keywords: Keywords) -> PyResult<()> {
        let [callable] = bind_positional("set_trace_callback", ["trace_callback"], 1, args, keywords)?;
        this.database()?.set_hook(Hook::Trace, callable)
    }

    /// One of the connection's limits. Sets it too, unless the new one is negative.
    #[def("setlimit(self, category, limit, /)")]
    fn set_limit(this: &Obj<Connection>, CInt(category): CInt, CInt(limit): CInt) -> PyResult<i32> {
        this.database()?.limit(category, limit)
    }

    /// One of the connection's limits.
    #[def("getlimit(self, category, /)")]
    fn limit(this: &Obj<Connection>, category: CInt) -> PyResult<i32> {
        set_limit(this, category, CInt(-1))
    }

    /// Turns one of the connection's switches on or off.
    #[def("setconfig(self, op, enable=True, /)")]
    fn set_switch(this: &Obj<Connection>, CInt(switch): CInt, is_on: bool) -> PyResult<()> {
        let is_done = this.database()?.configure(switch, Some(is_on))? == is_on;
        if is_done { Ok(()) } else { errors::raise(&errors::OPERATIONAL, "Unable to set config") }
    }

    /// Whether one of the connection's switches is on.
    #[def("getconfig(self, op, /)")]
    fn switch(this: &Obj<Connection>, CInt(switch): CInt) -> PyResult<bool> {
        this.database()?.configure(switch, None)
    }

    /// Opens one value in a table like a file.
    #[def("blobopen(self, table, column, rowid, /, *, readonly=False, name=...)")]
    fn open_blob(
        this: &Obj<Connection>,
        table: Text,
        column: Text,
        row: i64,
        is_read_only: bool,
        name: Option<Text>,
    ) -> PyResult<Obj<Blob>> {
        let handle = os::Blob::open(&this.database()?, [&schema(name), &table.0, &column.0], row, !is_read_only)?;
        Ok(Obj::new(Blob::new(this, handle)))
    }

    /// The bytes that a file of the database would hold.
    #[def("serialize(self, /, *, name=...)")]
    fn serialize(this: &Obj<Connection>, name: Option<Text>) -> PyResult<Obj<Bytes>> {
        let name = schema(name);
        let refuse =
            || errors::raise(&errors::OPERATIONAL, &format!("unable to serialize '{}'", name.to_string_lossy()));
        this.database()?.serialize(&name)?.map_or_else(refuse, Ok)
    }

    /// Replaces the database with one in memory that has these bytes.
    #[def("deserialize(self, data, /, *, name=...)")]
    fn deserialize(this: &Obj<Connection>, data: BytesLike, name: Option<Text>) -> PyResult<()> {
        this.database()?.deserialize(&schema(name), &data.bytes())
    }

    /// Copies the database over that of another connection.
    #[def("backup(self, /, target, *, pages=-1, progress=None, name=..., sleep=...)")]
    fn backup(
        this: &Obj<Connection>,
        target: &Obj<Connection>,
        CInt(pages): CInt,
        progress: Option<&Value>,
        name: Option<Text>,
        pause: Option<f64>,
    ) -> PyResult<()> {
        let (source, destination) = (this.database()?, target.open_database()?);
        if this.is(target) {
            fail!(ValueError, "target cannot be the same connection instance");
        } else if progress.is_some_and(|progress| !ops::is_callable(progress)) {
            fail!(TypeError, "progress argument must be a callable");
        }
        let (pages, pause) = (if pages == 0 { -1 } else { pages }, seconds(pause.unwrap_or(0.25)));
        source.back_up(&schema(name), &destination, pages, pause, |counts| {
            progress.map_or(Ok(()), |progress| ops::call(progress, counts.map(Value::from).each_ref()).map(drop))
        })
    }

    /// An iterator of the statements that would rebuild the database.
    #[def("iterdump(self, /, *, filter=None)")]
    fn dump(this: &Obj<Connection>, filter: &Value) -> PyResult {
        this.open_database()?;
        let dump = ops::get_attr(&import::module("sqlite3.dump")?, name!("_iterdump"))?;
        let mut args = ArgBuffer::default();
        args.push(this.to_value());
        args.push_keyword(name!("filter").clone(), filter.clone());
        args.pass(|args| ops::call_args(&dump, args))
    }
}
