//! `_lsprof`, the profiler under `cProfile`. It is a tool of `sys.monitoring` that times each call.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::time::Instant;

use ophid_runtime::call::{Builtin, MethodDescriptor};
use ophid_runtime::modules::{NativeModule, sys};
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::str::intern;
use ophid_runtime::types::tuple::record as records;

pub static MODULE: NativeModule = NativeModule {
    name: "_lsprof",
    doc: "The profiler that cProfile is built on.",
    functions: &[],
    types: &[&PROFILER, &ENTRY, &SUBENTRY],
    init: |_| Ok(()),
};

static PROFILER: TypeDef = TypeDef::of::<Profiler>("_lsprof.Profiler")
    .doc("Counts and times calls, by a timer whose result is in seconds or else in a given unit.")
    .members(&[methods::MEMBERS])
    .subclassable();
static ENTRY: TypeDef = record!(
    ENTRY,
    "_lsprof.profiler_entry",
    ["code", "callcount", "reccallcount", "totaltime", "inlinetime", "calls"],
    []
);
static SUBENTRY: TypeDef = record!(
    SUBENTRY,
    "_lsprof.profiler_subentry",
    ["code", "callcount", "reccallcount", "totaltime", "inlinetime"],
    []
);

/// `sys.monitoring.PROFILER_ID`
const TOOL: i64 = 2;
/// Each event that it takes, and the method that is told of that.
const CALLBACKS: [(&str, &str); 9] = [
    ("PY_START", "_pystart_callback"),
    ("PY_RESUME", "_pystart_callback"),
    ("PY_THROW", "_pythrow_callback"),
    ("PY_RETURN", "_pyreturn_callback"),
    ("PY_YIELD", "_pyreturn_callback"),
    ("PY_UNWIND", "_pyreturn_callback"),
    ("CALL", "_ccall_callback"),
    ("C_RETURN", "_creturn_callback"),
    ("C_RAISE", "_creturn_callback"),
];

/// Times are in the timer's unit.
#[derive(Clone, Copy, Default)]
struct Tally {
    calls: u64,
    recursive_calls: u64,
    total: f64,
    own: f64,
    /// The calls that are under way.
    depth: u32,
}

impl Tally {
    fn end_call(&mut self, total: f64, own: f64) {
        self.depth = self.depth.saturating_sub(1);
        if self.depth == 0 {
            self.total += total
        } else {
            self.recursive_calls += 1
        }
        (self.calls, self.own) = (self.calls + 1, self.own + own);
    }
}

struct Function {
    /// Its code, or a description of a built-in function.
    label: Value,
    tally: Tally,
    callees: BTreeMap<usize, Tally>,
}

struct OpenCall {
    function: usize,
    start: f64,
    in_callees: f64,
}

#[derive(Default)]
struct Statistics {
    functions: Vec<Function>,
    /// The place of each in that list, by the address of its code.
    places: BTreeMap<u64, usize>,
    stack: Vec<OpenCall>,
}

impl Statistics {
    fn call_from_top(&mut self, callee: usize) -> Option<&mut Tally> {
        Some(self.functions[self.stack.last()?.function].callees.entry(callee).or_default())
    }

    fn leave(&mut self, now: f64, has_subcalls: bool) {
        let Some(OpenCall { function, start, in_callees }) = self.stack.pop() else { return };
        let total = now - start;
        self.stack.last_mut().into_iter().for_each(|caller| caller.in_callees += total);
        self.functions[function].tally.end_call(total, total - in_callees);
        has_subcalls
            .then(|| self.call_from_top(function))
            .flatten()
            .into_iter()
            .for_each(|it| it.end_call(total, total - in_callees));
    }
}

#[derive(Default, Trace, Payload)]
#[payload(PROFILER)]
struct Profiler {
    timer: Slot<Option<Value>>,
    /// In seconds. Zero if the timer gives those.
    unit: Cell<f64>,
    is_enabled: Cell<bool>,
    is_in_timer: Cell<bool>,
    has_subcalls: Cell<bool>,
    has_builtins: Cell<bool>,
    #[untraced]
    statistics: RefCell<Statistics>,
}

fn monitoring() -> PyResult {
    sys::get("monitoring").ok_or_else(|| error!(RuntimeError, "lost sys.monitoring"))
}

/// Registers the profiler's callbacks, and gives the bits of their events.
fn register(profiler: &Value) -> PyResult<i64> {
    let (monitoring, mut all) = (monitoring()?, 0);
    for (event, method) in CALLBACKS {
        let bit = ops::get_attr(&ops::get_attr(&monitoring, name!("events"))?, &intern::text(event))?;
        let callback = ops::get_attr(profiler, &intern::text(method))?;
        ops::call_method(&monitoring, name!("register_callback"), [&TOOL.into(), &bit, &callback])?;
        all |= ops::to_i64(&bit)?;
    }
    Ok(all)
}

/// What identifies a built-in function or method. `None` for any other callee.
fn native_key(callee: &Value) -> Option<u64> {
    let native = callee
        .downcast::<Builtin>()
        .map(|it| it.native)
        .or(callee.downcast::<MethodDescriptor>().map(|it| it.native))?;
    (!native.is_slot()).then(|| std::ptr::from_ref(native).addr() as u64)
}

fn describe(callee: &Value) -> PyResult {
    let Some(builtin) = callee.downcast::<Builtin>() else { return ops::repr(callee).map(Value::from) };
    let name = builtin.native.name;
    if let Some(method) = builtin.this.class().lookup(&intern::text(name)) {
        return ops::repr(&method).map(Value::from);
    }
    let module = ops::find_attr(callee, name!("__module__"))?.and_then(|module| module.into_obj::<Str>().ok());
    Ok(format!("<built-in method {}{name}>", module.map(|module| format!("{module}.")).unwrap_or_default()).into())
}

impl Profiler {
    fn now(&self) -> f64 {
        static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
        let Some(timer) = self.timer.get() else { return START.elapsed().as_secs_f64() };
        self.is_in_timer.set(true);
        let reading = ops::call(&timer, []);
        self.is_in_timer.set(false);
        let is_whole = self.unit.get() > 0.0;
        let reading =
            reading.and_then(|it| if is_whole { ops::to_i64(&it).map(|it| it as f64) } else { ops::to_f64(&it) });
        reading
            .map_err(|raised| exceptions::report_unraisable(raised, "while calling _lsprof timer", &timer))
            .unwrap_or(0.0)
    }

    fn enter(&self, key: u64, label: impl FnOnce() -> PyResult) -> PyResult<()> {
        let is_known = self.statistics.borrow().places.contains_key(&key);
        let (label, start) = (if is_known { Value::NONE } else { label()? }, self.now());
        let statistics = &mut *self.statistics.borrow_mut();
        let function = *statistics.places.entry(key).or_insert_with(|| {
            statistics.functions.push(Function { label, tally: Tally::default(), callees: BTreeMap::new() });
            statistics.functions.len() - 1
        });
        statistics.functions[function].tally.depth += 1;
        self.has_subcalls
            .get()
            .then(|| statistics.call_from_top(function))
            .flatten()
            .into_iter()
            .for_each(|it| it.depth += 1);
        statistics.stack.push(OpenCall { function, start, in_callees: 0.0 });
        Ok(())
    }

    /// A call that began before the profiler has nothing on the stack when it ends.
    fn leave(&self) {
        if !self.statistics.borrow().stack.is_empty() {
            let now = self.now();
            self.statistics.borrow_mut().leave(now, self.has_subcalls.get());
        }
    }

    fn refuse_in_timer(&self, action: &str) -> PyResult<()> {
        if self.is_in_timer.get() {
            fail!(RuntimeError, "cannot {action} profiler in external timer");
        }
        Ok(())
    }
}

#[builtins("_lsprof.Profiler")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Profiler>> {
        Obj::with_class(class, Profiler::default())
    }

    #[def("__init__(self, /, timer=None, timeunit=0.0, subcalls=True, builtins=True)")]
    fn init(this: &Obj<Profiler>, timer: &Value, unit: f64, has_subcalls: bool, has_builtins: bool) {
        this.timer.set(Some(timer.clone()).filter(|timer| !timer.is_none()));
        this.unit.set(unit);
        this.has_subcalls.set(has_subcalls);
        this.has_builtins.set(has_builtins);
    }

    /// Starts to profile. With subcalls it tells callers apart, and with builtins it times those too.
    #[def("enable(self, /, subcalls=True, builtins=True)")]
    fn enable(this: &Obj<Profiler>, has_subcalls: bool, has_builtins: bool) -> PyResult<()> {
        this.has_subcalls.set(has_subcalls);
        this.has_builtins.set(has_builtins);
        ops::call_method(&monitoring()?, name!("use_tool_id"), [&TOOL.into(), &"cProfile".into()])?;
        ops::call_method(&monitoring()?, name!("set_events"), [&TOOL.into(), &register(this.as_value())?.into()])?;
        this.is_enabled.set(true);
        Ok(())
    }

    /// Stops profiling.
    #[def("disable(self, /)")]
    fn disable(this: &Obj<Profiler>) -> PyResult<()> {
        this.refuse_in_timer("disable")?;
        if this.is_enabled.replace(false) {
            ops::call_method(&monitoring()?, name!("free_tool_id"), [&TOOL.into()])?;
            let open = this.statistics.borrow().stack.len();
            (0..open).for_each(|_| this.leave());
        }
        Ok(())
    }

    /// Forgets what it has found.
    #[def("clear(self, /)")]
    fn clear(this: &Obj<Profiler>) -> PyResult<()> {
        this.refuse_in_timer("clear").map(|()| drop(this.statistics.take()))
    }

    /// A profiler_entry for each function that has been called.
    #[def("getstats(self, /)")]
    fn statistics(this: &Obj<Profiler>) -> PyResult<Vec<Value>> {
        let unit = if this.timer.is_some() && this.unit.get() > 0.0 { this.unit.get() } else { 1.0 };
        let functions = &this.statistics.borrow().functions;
        let fields = |function: &Function, it: &Tally| -> Vec<Value> {
            vec![
                function.label.clone(),
                it.calls.into(),
                it.recursive_calls.into(),
                (it.total * unit).into(),
                (it.own * unit).into(),
            ]
        };
        let entry = |function: &Function| {
            let callee =
                |(callee, tally): (&usize, &Tally)| records::new(&SUBENTRY, &fields(&functions[*callee], tally));
            let callees: Vec<Value> = function.callees.iter().map(callee).collect::<PyResult<_>>()?;
            let callees = if callees.is_empty() { Value::NONE } else { callees.into() };
            records::new(&ENTRY, &[fields(function, &function.tally), vec![callees]].concat())
        };
        functions.iter().filter(|function| function.tally.calls > 0).map(entry).collect()
    }

    #[def("_pystart_callback(self, code, instruction_offset, /)")]
    fn on_start(this: &Obj<Profiler>, code: &Value, _: &Value) -> PyResult<()> {
        this.enter(code.identity(), || Ok(code.clone()))
    }

    #[def("_pythrow_callback(self, code, instruction_offset, exception, /)")]
    fn on_throw(this: &Obj<Profiler>, code: &Value, offset: &Value, _: &Value) -> PyResult<()> {
        on_start(this, code, offset)
    }

    #[def("_pyreturn_callback(self, code, instruction_offset, retval, /)")]
    fn on_return(this: &Obj<Profiler>, _: &Value, _: &Value, _: &Value) {
        this.leave();
    }

    #[def("_ccall_callback(self, code, instruction_offset, callable, self_arg, /)")]
    fn on_call(this: &Obj<Profiler>, _: &Value, _: &Value, callee: &Value, _: &Value) -> PyResult<()> {
        native_key(callee)
            .filter(|_| this.has_builtins.get())
            .map_or(Ok(()), |key| this.enter(key, || describe(callee)))
    }

    #[def("_creturn_callback(self, code, instruction_offset, callable, self_arg, /)")]
    fn on_native_return(this: &Obj<Profiler>, _: &Value, _: &Value, callee: &Value, _: &Value) {
        native_key(callee).filter(|_| this.has_builtins.get()).inspect(|_| this.leave());
    }
}
