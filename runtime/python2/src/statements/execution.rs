//! `exec`, `eval`, `execfile` and `compile`, and the variables that they see.

use ophid_frontend::{Diagnostic, DiagnosticKind, Mode, bytecode};
use ophid_python2_syntax::{Refusal, Source, locate, lower_with};
use ophid_runtime::buffer::BytesLike;
use ophid_runtime::exec::{Frame, FrameObject, stack, thread};
use ophid_runtime::prelude::*;
use ophid_runtime::types::code::{Code, CodeKind, features};
use ophid_runtime::types::function::Function;
use ophid_runtime::types::{frame, module};

use crate::{builtins, file, text};

/// The flags of `compile`, with the features that they stand for.
const FUTURES: [(i64, u8); 4] = [
    (0x2000, features::DIVISION),
    (0x4000, features::ABSOLUTE_IMPORT),
    (0x1_0000, features::PRINT_FUNCTION),
    (0x2_0000, features::UNICODE_LITERALS),
];
/// Nested scopes, generators and `with`, which are always on, and one for an interactive prompt.
const IDLE_FLAGS: i64 = 0x10 | 0x1000 | 0x8000 | 0x200;
const ONLY_AST: i64 = 0x400;

fn caller() -> PyResult<Obj<FrameObject>> {
    thread::with_frame(|frame| frame.map(Frame::object)).ok_or_else(|| error!(SystemError, "frame does not exist"))
}

fn inherited() -> u8 {
    let code = thread::with_frame(|frame| frame.map(|frame| frame.running_function().code()));
    code.filter(|code| code.is_python2()).map_or(0, |code| code.features)
}

/// `locals()`. A function that has an `exec` keeps further names in a dict.
pub fn locals() -> PyResult {
    let caller = caller()?;
    let locals = frame::locals(&caller)?;
    let is_function = matches!(caller.code().kind, CodeKind::Function(_));
    let Some(variables) = locals.downcast::<Dict>().filter(|_| is_function) else { return Ok(locals) };
    let Some(Ok(names)) = variables.remove_name(name!(".names")).map(Value::into_obj::<Dict>) else {
        return Ok(locals);
    };
    caller.code().variables.iter().filter(|it| !it.is_hidden).for_each(|it| drop(names.remove_name(&it.name)));
    ophid_runtime::types::dict::update(&names, &locals).map(|()| names.into())
}

fn syntax_error(refusal: impl Into<Refusal>, source: &str, filename: &Obj<Str>) -> Raised {
    let Refusal { diagnostic, is_about_names } = refusal.into();
    let class = match diagnostic.kind {
        DiagnosticKind::Syntax | DiagnosticKind::Unsupported => &exc::SyntaxError,
        DiagnosticKind::Indentation => &exc::IndentationError,
        DiagnosticKind::Tab => &exc::TabError,
    };
    let place = locate(source, &diagnostic);
    let line = place.offset.map(|_| text::from_bytes(place.text.as_bytes()));
    let details = Tuple::of([filename.to_value(), place.line.into(), place.offset.into(), line.into()]);
    let message = Value::from(diagnostic.message.as_str());
    let raised = exceptions::raise_with(class, &[message.clone(), details.into()]);
    if let Some(exception) = raised.peek().filter(|_| is_about_names) {
        exception.args.set(Some(Tuple::of([message])));
    }
    crate::errors::settled(raised)
}

/// A warning that the filters make an error of is a `SyntaxError`.
fn warn(warning: Diagnostic, source: &str, filename: &Obj<Str>) -> PyResult<()> {
    let shown = exceptions::warn_at(&exc::SyntaxWarning, &warning.message, filename, locate(source, &warning).line);
    shown.unless(&exc::SyntaxWarning)?.ok_or_else(|| syntax_error(warning, source, filename))
}

fn compile(source: &Source, filename: &Obj<Str>, mode: Mode, features: u8) -> PyResult<Obj<Code>> {
    let mut warnings = Vec::new();
    let lowered = stack::on_system_stack(|| {
        Ok::<_, Refusal>(bytecode::compile(&lower_with(source, mode, features, &mut warnings)?, true)?)
    });
    warnings.into_iter().try_for_each(|warning| warn(warning, &source.text, filename))?;
    ophid_eval::load_owned(&lowered.map_err(|refusal| syntax_error(refusal, &source.text, filename))?, filename)
}

/// For the content of a file.
pub fn compile_file(bytes: &[u8], filename: &Obj<Str>, mode: Mode, features: u8) -> PyResult<Obj<Code>> {
    let source =
        ophid_python2_syntax::decode(bytes).map_err(|bad| syntax_error(bad.diagnostic, &bad.text, filename))?;
    compile(&source, filename, mode, features)
}

/// `None` if it is no string. `caller` names the function in an error.
fn read_string(source: &Value, filename: &Obj<Str>, mode: Mode, caller: &str) -> PyResult<Option<Source>> {
    let bytes = match source.downcast::<Str>() {
        Some(unicode) if text::is_unicode(source) => unicode.as_bytes().to_vec(),
        None if BytesLike::find(source)?.is_none() => return Ok(None),
        _ => text::to_bytes(source)?,
    };
    let margin = bytes.iter().take_while(|byte| mode == Mode::Eval && b" \t".contains(byte)).count();
    if bytes.contains(&0) {
        fail!(TypeError, "{caller}expected string without null bytes");
    } else if text::is_unicode(source) {
        return Ok(Some(Source::of_text(String::from_utf8_lossy(&bytes[margin..]).into_owned())));
    }
    Source::of_bytes(&bytes[margin..]).map(Some).map_err(|bad| syntax_error(bad.diagnostic, &bad.text, filename))
}

pub struct Namespaces {
    pub globals: Obj<Dict>,
    pub locals: Value,
}

impl Namespaces {
    /// What is left out is the caller's, but given globals also serve as the locals.
    fn new(globals: Option<&Obj<Dict>>, given: Option<&Value>) -> PyResult<Self> {
        Ok(match globals {
            Some(globals) => Self { globals: globals.clone(), locals: given.unwrap_or(globals.as_value()).clone() },
            None => {
                Self { globals: caller()?.function.globals.clone(), locals: given.cloned().map_or_else(locals, Ok)? }
            }
        })
    }

    /// Whatever the program takes away, the code still needs what its statements are lowered to.
    fn builtins(&self) -> PyResult<Obj<Dict>> {
        let named = self.globals.get_or_insert(name!("__builtins__").as_value(), builtins::dict().as_value())?;
        let given = module::globals(&named).or_else(|| named.downcast().cloned()).unwrap_or_else(Dict::new);
        if given.get_name(name!("_py2_div")).is_some() {
            return Ok(given);
        }
        let completed = given.copy();
        for item in builtins::dict().items().filter(|item| item.key.downcast().is_some_and(builtins::is_lowered_to)) {
            completed.insert(&item.key, item.value)?;
        }
        Ok(completed)
    }

    pub fn run(&self, code: Obj<Code>) -> PyResult {
        let takes_namespace = !matches!(code.kind, CodeKind::Function(_)) && code.parameters.count() == 1;
        let body = Value::from(Function::create(code, self.globals.clone(), self.builtins()?, Tuple::empty().clone()));
        if takes_namespace { ops::call(&body, [&self.locals]) } else { ops::call(&body, []) }
    }
}

fn is_mapping(value: &Value) -> bool {
    value.special(Special::GetItem).is_some()
        && value.downcast::<List>().is_none()
        && value.downcast::<Tuple>().is_none()
}

fn read_all(file: &Value) -> PyResult<Vec<u8>> {
    text::to_bytes(&ops::call_method(file, name!("read"), [])?)
}

/// The `exec` statement.
pub fn execute(code: &Value, globals: Option<&Value>, locals: Option<&Value>) -> PyResult<()> {
    let given = |value: &'_ Value| !value.is_none();
    if let Some([code, globals, rest @ ..]) =
        code.downcast::<Tuple>().map(|it| it.as_slice()).filter(|it| it.len() <= 3 && globals.is_none())
    {
        return execute(code, Some(globals).filter(|it| given(it)), rest.first().filter(|it| given(it)));
    }
    let (filename, features) = (name!("<string>"), inherited());
    let code = match code.downcast::<Code>() {
        Some(code) if code.free.is_empty() => code.clone(),
        Some(_) => fail!(TypeError, "code object passed to exec may not contain free variables"),
        None if code.is_instance(&file::FILE) => {
            compile_file(&read_all(code)?, &ops::str(&ops::get_attr(code, name!("name"))?)?, Mode::Exec, features)?
        }
        None => match read_string(code, filename, Mode::Exec, "")? {
            Some(source) => compile(&source, filename, Mode::Exec, features)?,
            None => fail!(TypeError, "exec: arg 1 must be a string, file, or code object"),
        },
    };
    let not_dict = || error!(TypeError, "exec: arg 2 must be a dictionary or None");
    let globals = globals.map(|globals| globals.downcast().ok_or_else(not_dict)).transpose()?;
    if locals.is_some_and(|locals| !is_mapping(locals)) {
        fail!(TypeError, "exec: arg 3 must be a mapping or None");
    }
    Namespaces::new(globals, locals)?.run(code).map(drop)
}

#[builtins]
pub mod statements {
    use super::*;

    #[def("_py2_exec(code, globals=None, locals=None, /)")]
    fn exec(code: &Value, globals: Option<&Value>, locals: Option<&Value>) -> PyResult<()> {
        execute(code, globals, locals)
    }

    #[def("_py2_names(names, /)")]
    fn names(_: &Value) -> PyResult {
        locals()
    }
}

#[builtins]
pub mod functions {
    use super::*;

    /// Makes code for `exec` or `eval` from source text.
    #[def("compile(source, filename, mode, flags=0, dont_inherit=False)")]
    fn compile(source: &Value, filename: &Obj<Str>, mode: &str, flags: i64, dont_inherit: bool) -> PyResult<Obj<Code>> {
        if flags & ONLY_AST != 0 {
            fail!(NotImplementedError, "compile() gives no syntax trees of Python 2");
        } else if FUTURES.iter().fold(flags & !IDLE_FLAGS, |flags, (flag, _)| flags & !flag) != 0 {
            fail!(ValueError, "compile(): unrecognised flags");
        } else if filename.as_bytes().contains(&0) || mode.contains('\0') {
            fail!(TypeError, "compile() arguments must be strings without null bytes");
        }
        let mode = match mode {
            "exec" => Mode::Exec,
            "eval" => Mode::Eval,
            "single" => Mode::Single,
            _ => fail!(ValueError, "compile() arg 3 must be 'exec', 'eval' or 'single'"),
        };
        let chosen = FUTURES.iter().filter(|(flag, _)| flags & flag != 0);
        let features = chosen.fold(if dont_inherit { 0 } else { inherited() }, |features, (_, bit)| features | bit);
        let source = read_string(source, filename, Mode::Exec, "compile() ")?;
        let source = source.ok_or_else(|| error!(TypeError, "expected a readable buffer object"))?;
        super::compile(&source, &text::str(filename.as_value())?, mode, features)
    }

    /// The value of an expression, given as text or code, in these namespaces or else in the caller's.
    #[def("eval(source, globals=None, locals=None, /)")]
    fn eval(source: &Value, globals: Option<&Value>, locals: Option<&Value>) -> PyResult {
        if locals.is_some_and(|locals| !is_mapping(locals)) {
            fail!(TypeError, "locals must be a mapping");
        }
        let not_dict = |globals| match is_mapping(globals) {
            true => error!(TypeError, "globals must be a real dict; try eval(expr, {{}}, mapping)"),
            false => error!(TypeError, "globals must be a dict"),
        };
        let globals = globals.map(|globals| globals.downcast().ok_or_else(|| not_dict(globals))).transpose()?;
        let code = match source.downcast::<Code>() {
            Some(code) if code.free.is_empty() => code.clone(),
            Some(_) => fail!(TypeError, "code object passed to eval() may not contain free variables"),
            None => match read_string(source, name!("<string>"), Mode::Eval, "")? {
                Some(source) => super::compile(&source, name!("<string>"), Mode::Eval, inherited())?,
                None => fail!(TypeError, "eval() arg 1 must be a string or code object"),
            },
        };
        Namespaces::new(globals, locals)?.run(code)
    }

    /// Runs the statements in a file, in these namespaces or else in the caller's.
    #[def("execfile(filename, globals=..., locals=None, /)")]
    fn execute_file(filename: &Obj<Str>, globals: Option<&Obj<Dict>>, locals: Option<&Value>) -> PyResult<()> {
        if locals.is_some_and(|locals| !is_mapping(locals)) {
            fail!(TypeError, "locals must be a mapping");
        }
        let bytes = read_all(&ops::call(file::FILE.class().as_value(), [filename.as_value()])?)?;
        Namespaces::new(globals, locals)?.run(compile_file(&bytes, filename, Mode::Exec, inherited())?).map(drop)
    }

    /// Evaluates a line that is read from sys.stdin.
    #[def("input(prompt=..., /)")]
    fn input(prompt: Option<&Value>) -> PyResult {
        let read = builtins::dict().get_name(name!("raw_input")).unwrap_or_default();
        eval(&ops::call_args(&read, Args::new(prompt.cloned().as_slice()))?, None, None)
    }

    /// The caller's variables, as a dict.
    #[def("locals()")]
    fn current() -> PyResult {
        locals()
    }
}
