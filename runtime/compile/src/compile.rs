//! `compile`

use ophid_frontend::tree::{self, Refusal};
use ophid_frontend::{Diagnostic, FUTURE_ANNOTATIONS, Mode, Options, bytecode, lower_with};
use ophid_runtime::codecs;
use ophid_runtime::exec::thread;
use ophid_runtime::modules::sys;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::code::Code;

use crate::report::Report;
use crate::{_ast, source};

pub const ONLY_AST: i64 = 1 << 10;
pub const TYPE_COMMENTS: i64 = 1 << 12;
pub const TOP_LEVEL_AWAIT: i64 = 1 << 13;
pub const OPTIMIZED_AST: i64 = 1 << 15 | ONLY_AST;
const DONT_IMPLY_DEDENT: i64 = 1 << 9;
const INCOMPLETE_INPUT: i64 = 1 << 14;
const FUTURES: i64 = 1 << 4 | 0xff << 17;
const KNOWN_FLAGS: i64 =
    FUTURES | DONT_IMPLY_DEDENT | TYPE_COMMENTS | TOP_LEVEL_AWAIT | INCOMPLETE_INPUT | OPTIMIZED_AST;

/// With the future statements of the calling code.
pub fn inherited(mode: Mode) -> Options {
    let future_annotations =
        thread::with_frame(|frame| frame.is_some_and(|frame| frame.running_function().code().future_annotations));
    Options { mode, future_annotations, ..Options::default() }
}

pub struct Request<'a> {
    pub filename: &'a Obj<Str>,
    pub options: Options,
    pub flags: i64,
}

impl Request<'_> {
    pub fn code_from_text(&self, text: &str) -> PyResult<Obj<Code>> {
        let mut warnings = Vec::new();
        let bytes = lower_with(text, self.options, &mut warnings).and_then(|module| bytecode::compile(&module, true));
        ophid_eval::load_owned(&self.report(bytes, &warnings, text)?, self.filename)
    }

    fn tree_from_text(&self, text: &str) -> PyResult {
        let is_type_comment = |comment: &str| comment.trim_start().starts_with("type:");
        if self.flags & TYPE_COMMENTS != 0 && text.split('#').skip(1).any(is_type_comment) {
            fail!(NotImplementedError, "type comments cannot be kept in a syntax tree");
        }
        let mut warnings = Vec::new();
        let root = tree::parse(text, self.options, &mut warnings);
        _ast::to_objects::node(&self.report(root, &warnings, text)?)
    }

    fn code_from_tree(&self, root: &Value) -> PyResult<Obj<Code>> {
        let expected = match self.options.mode {
            Mode::Module | Mode::Exec => "Module",
            Mode::Eval => "Expression",
            Mode::Single => "Interactive",
        };
        let (root, mut warnings) = (_ast::from_objects::root(root, expected)?, Vec::new());
        let module = tree::lower(&root, self.options, &mut warnings).map_err(|refusal| match refusal {
            Refusal::Malformed(message) => error!(ValueError, "{message}"),
            Refusal::Syntax(error) => Report::in_tree(&error).raise(self.filename),
        })?;
        warnings.iter().try_for_each(|warning| Report::in_tree(warning).warn(self.filename))?;
        ophid_eval::load_owned(&self.report(bytecode::compile(&module, true), &[], "")?, self.filename)
    }

    fn report<T>(&self, result: Result<T, Diagnostic>, warnings: &[Diagnostic], text: &str) -> PyResult<T> {
        warnings.iter().try_for_each(|warning| Report::in_text(warning, text).warn(self.filename))?;
        result.map_err(|error| {
            let mut report = Report::in_text(&error, text);
            if self.flags & INCOMPLETE_INPUT != 0 && error.is_for_want_of_input(text) {
                (report.class, report.message) = (&exc::_IncompleteInputError, "incomplete input");
            }
            report.raise(self.filename)
        })
    }
}

fn file_name(path: &Value) -> PyResult<Obj<Str>> {
    let method = path.class().lookup(name!("__fspath__"));
    let path = method.map_or(Ok(path.clone()), |_| ops::call_method(path, name!("__fspath__"), []))?;
    let name = match (path.downcast::<Str>(), path.downcast::<Bytes>()) {
        (Some(text), _) => text.clone(),
        (_, Some(bytes)) => codecs::decode(bytes.as_slice(), "utf-8", "surrogateescape")?,
        _ => fail!(TypeError, "expected str, bytes or os.PathLike object, not {}", path.type_name()),
    };
    if name.as_bytes().contains(&0) {
        fail!(ValueError, "embedded null character");
    }
    Ok(name)
}

fn mode_named(name: &str, flags: i64) -> PyResult<Mode> {
    Ok(match (name, flags & ONLY_AST != 0) {
        ("exec", _) => Mode::Exec,
        ("eval", _) => Mode::Eval,
        ("single", _) => Mode::Single,
        ("func_type", false) => fail!(ValueError, "compile() mode 'func_type' requires flag PyCF_ONLY_AST"),
        ("func_type", true) => fail!(NotImplementedError, "compile() mode 'func_type' is not supported"),
        (_, false) => fail!(ValueError, "compile() mode must be 'exec', 'eval' or 'single'"),
        (_, true) => fail!(ValueError, "compile() mode must be 'exec', 'eval', 'single' or 'func_type'"),
    })
}

#[builtins]
pub mod functions {
    use super::*;

    /// Makes code for `exec` or `eval` from source text or a syntax tree, or a syntax tree from text.
    #[def("compile(source, filename, mode, flags=0, dont_inherit=False, optimize=-1, *, _feature_version=-1)")]
    fn compile(
        source: &Value,
        filename: &Value,
        mode: &Obj<Str>,
        flags: i64,
        dont_inherit: bool,
        optimize: i64,
        _feature_version: i64,
    ) -> PyResult {
        let (filename, mode) = (&file_name(filename)?, mode.to_utf8()?);
        if i32::try_from(flags).is_err() || i32::try_from(optimize).is_err() {
            fail!(OverflowError, "Python int too large to convert to C int");
        } else if flags & !KNOWN_FLAGS != 0 {
            fail!(ValueError, "compile(): unrecognised flags");
        } else if !(-1..=2).contains(&optimize) {
            fail!(ValueError, "compile(): invalid optimize value");
        }
        let mode = mode_named(mode, flags)?;
        let options = Options {
            mode,
            future_annotations: flags & FUTURE_ANNOTATIONS != 0 || !dont_inherit && inherited(mode).future_annotations,
            optimize: optimize.max(0) as u8,
            top_level_await: flags & TOP_LEVEL_AWAIT != 0,
            is_being_typed: flags & DONT_IMPLY_DEDENT != 0,
        };
        sys::audit("compile", &[source.clone(), filename.to_value()])?;
        let (request, wants_tree) = (Request { filename, options, flags }, flags & ONLY_AST != 0);
        if _ast::is_node(source) {
            return if wants_tree { Ok(source.clone()) } else { request.code_from_tree(source).map(Value::from) };
        }
        let Some(text) = source::text(source, filename)? else {
            fail!(TypeError, "compile() arg 1 must be a string, bytes or AST object")
        };
        if wants_tree { request.tree_from_text(&text) } else { request.code_from_text(&text).map(Value::from) }
    }
}
