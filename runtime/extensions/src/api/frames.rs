//! Frames, code objects and tracebacks. Cython makes its own, to show its source in a traceback.

use ophid_runtime::exceptions::Traceback;
use ophid_runtime::exec::{FrameObject, thread};
use ophid_runtime::modules::builtins;
use ophid_runtime::types::code::{Code, Flavor, Spot, described, placeholder};
use ophid_runtime::types::frame;
use ophid_runtime::types::function::Function;

use super::{builtin, imported};
use crate::abi::ThreadState;
use crate::prelude::*;

fn current() -> Option<Obj<FrameObject>> {
    thread::with_frame(|frame| frame.map(|frame| frame.object()))
}

fn globals() -> Option<Obj<Dict>> {
    thread::with_frame(|frame| frame.map(|frame| frame.globals().clone()))
}

fn compile(source: &CStr, filename: &str, start: c_int) -> PyResult {
    const FIRST_START: usize = 256;
    let mode = ["single", "exec", "eval"].get((start as usize).wrapping_sub(FIRST_START)).ok_or_else(bad_call)?;
    let source = ophid_runtime::types::bytes::Bytes::from_slice(source.to_bytes()).into();
    ops::call(&builtin(name!("compile"))?, [&source, &filename.into(), &(*mode).into(), &0.into(), &Value::TRUE])
}

fn evaluate(code: &Value, globals: &Value, locals: Option<&Value>) -> PyResult {
    ops::call(&builtin(name!("eval"))?, [code, globals, locals.unwrap_or(globals)])
}

#[exported]
mod functions {
    use super::*;

    fn PyCode_NewEmpty(filename: &str, name: &str, line: c_int) -> PyResult {
        let code = placeholder(name, Str::from_text(filename), line, Flavor::Plain, "", "");
        Ok(Value::new(Code { name: code.qualname.clone(), ..code }))
    }

    fn PyUnstable_Code_NewWithPosOnlyArgs(
        positional: c_int,
        positional_only: c_int,
        keyword_only: c_int,
        _locals: c_int,
        _stack_size: c_int,
        flags: c_int,
        _bytecode: Option<&Object>,
        _constants: Option<&Object>,
        _names: Option<&Object>,
        variables: &Obj<Tuple>,
        _free: Option<&Object>,
        _cells: Option<&Object>,
        filename: &Obj<Str>,
        name: &Obj<Str>,
        qualname: &Obj<Str>,
        line: c_int,
    ) -> PyResult {
        described([positional, positional_only, keyword_only], flags, variables, [filename, name, qualname], line)
    }

    fn PyFrame_New(_: *const c_void, code: &Obj<Code>, globals: &Obj<Dict>, _locals: Option<&Object>) -> PyResult {
        let function =
            Function::create(code.clone(), globals.clone(), builtins::dict().clone(), Tuple::empty().clone());
        Ok(Value::new(FrameObject::finished(function, code.first_line)))
    }

    fn PyTraceBack_Here(object: &Object) -> PyResult<()> {
        let exception = ThreadState::current().exception.peek().map(value_of).transpose()?;
        let (frame, exception) =
            (value_of(object)?.into_obj::<FrameObject>(), exception.and_then(|it| it.into_obj::<Exception>().ok()));
        let (frame, exception) = frame.ok().zip(exception).ok_or_else(bad_call)?;
        let line =
            object.as_frame().map(|mirror| mirror.line.get() as u32).filter(|line| *line != 0).unwrap_or(frame.line());
        exception.traceback.set(Some(Traceback::create(exception.traceback.get(), frame, Spot::on_line(line))));
        Ok(())
    }

    fn PyTraceBack_Print(traceback: &Value, file: &Value) -> PyResult<()> {
        ophid_runtime::io::write_text(file, name!("Traceback (most recent call last):\n"))?;
        ops::call(&imported("traceback", name!("print_tb"))?, [traceback, &Value::NONE, file]).map(drop)
    }

    fn PyEval_GetFrame() -> Lent {
        current().map_or(Lent::NULL, |frame| lend(frame.as_value()))
    }

    fn PyThreadState_GetFrame(_: *const c_void) -> Option<Owned> {
        current().map(|frame| mirror_of(frame.as_value()))
    }

    fn PyEval_GetGlobals() -> Lent {
        globals().map_or(Lent::NULL, |globals| lend(globals.as_value()))
    }

    fn PyEval_GetFrameGlobals() -> Option<Owned> {
        globals().map(|globals| mirror_of(globals.as_value()))
    }

    fn PyEval_GetBuiltins() -> Lent {
        lend(builtins::dict().as_value())
    }

    fn PyEval_GetFrameBuiltins() -> Owned {
        mirror_of(builtins::dict().as_value())
    }

    fn PyEval_GetFrameLocals() -> PyResult<Option<Value>> {
        current().map(|frame| frame::locals(&frame)).transpose()
    }

    fn PyFrame_GetCode(frame: &Obj<FrameObject>) -> PyResult<Obj<Code>> {
        Ok(frame.code())
    }

    fn PyFrame_GetBack(frame: &Obj<FrameObject>) -> PyResult<Option<Value>> {
        Ok(frame.back().map(Value::from))
    }

    fn PyFrame_GetLineNumber(frame: &Obj<FrameObject>) -> PyResult<c_int> {
        Ok(frame.line() as c_int)
    }

    fn PyFrame_GetGlobals(frame: &Obj<FrameObject>) -> PyResult<Obj<Dict>> {
        Ok(frame.function.globals.clone())
    }

    fn PyFrame_GetLocals(frame: &Value) -> PyResult {
        ops::get_attr(frame, name!("f_locals"))
    }

    fn PyCode_GetVarnames(code: &Value) -> PyResult {
        ops::get_attr(code, name!("co_varnames"))
    }

    fn PyGen_GetCode(generator: &Value) -> PyResult {
        ops::get_attr(generator, name!("gi_code"))
    }

    fn Py_CompileString(source: &CStr, filename: &str, start: c_int) -> PyResult {
        compile(source, filename, start)
    }

    fn Py_CompileStringExFlags(
        source: &CStr,
        filename: &str,
        start: c_int,
        flags: Option<&c_int>,
        optimisation: c_int,
    ) -> PyResult {
        if flags.is_some_and(|flags| *flags != 0) || optimisation > 0 {
            fail!(NotImplementedError, "Py_CompileStringExFlags takes no flags in a compiled program");
        }
        compile(source, filename, start)
    }

    fn PyEval_EvalCode(code: &Value, globals: &Value, locals: Option<&Value>) -> PyResult {
        evaluate(code, globals, locals)
    }

    fn PyRun_StringFlags(
        source: &CStr,
        start: c_int,
        globals: &Value,
        locals: Option<&Value>,
        flags: Option<&c_int>,
    ) -> PyResult {
        if flags.is_some_and(|flags| *flags != 0) {
            fail!(NotImplementedError, "PyRun_StringFlags takes no flags in a compiled program");
        }
        evaluate(&compile(source, "<string>", start)?, globals, locals)
    }
}
