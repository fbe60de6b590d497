//! `compile`

use ophid_frontend::tree::{self, Refusal};
use ophid_frontend::{Diagnostic, FUTURE_ANNOTATIONS, Mode, Options, bytecode, lower_with};
use ophid_runtime::codecs;
use ophid_runtime::exec::{stack, thread};
use ophid_runtime::modules::sys;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::code::Code;
use ophid_runtime::types::int;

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

/// With the future statements of the calling code, and the limit that `sys` has on digits.
pub fn inherited(mode: Mode) -> Options {
    let future_annotations =
        thread::with_frame(|frame| frame.is_some_and(|frame| frame.running_function().code().has_future_annotations()));
    Options { mode, future_annotations, max_digits: Some(int::MAX_STR_DIGITS.get()), ..Options::default() }
}

pub struct Request<'a> {
    pub filename: &'a Obj<Str>,
    pub options: Options,
    pub flags: i64,
}

impl Request<'_> {
    pub fn code_from_text(&self, text: &str) -> PyResult<Obj<Code>> {
        let mut warnings = Vec::new();
        let bytes = stack::on_system_stack(|| bytecode::compile(&lower_with(text, self.options, &mut warnings)?, true));
        ophid_eval::load_owned(&self.report(bytes, &warnings, text)?, self.filename)
    }

    fn tree_from_text(&self, text: &str) -> PyResult {
        let mut warnings = Vec::new();
        let root = stack::on_system_stack(|| tree::parse(text, self.options, &mut warnings));
        self.objects(self.report(root, &warnings, text)?)
    }

    fn is_optimizing_tree(&self) -> bool {
        self.flags & OPTIMIZED_AST == OPTIMIZED_AST
    }

    fn objects(&self, mut root: tree::Node) -> PyResult {
        if self.is_optimizing_tree() {
            tree::optimize(&mut root, self.options.optimize);
        }
        _ast::to_objects::node(&root)
    }

    fn tree_from_tree(&self, root: &Value) -> PyResult {
        if self.is_optimizing_tree() { self.objects(self.nodes(root)?) } else { Ok(root.clone()) }
    }

    fn nodes(&self, root: &Value) -> PyResult<tree::Node> {
        let expected = match self.options.mode {
            Mode::Module | Mode::Exec => "Module",
            Mode::Eval => "Expression",
            Mode::Single => "Interactive",
        };
        _ast::from_objects::root(root, expected)
    }

    fn code_from_tree(&self, root: &Value) -> PyResult<Obj<Code>> {
        let (root, mut warnings) = (self.nodes(root)?, Vec::new());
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
            let is_ended = self.options.mode != Mode::Exec || text.ends_with('\n');
            let text = [text, if is_ended { "" } else { "\n" }].concat();
            let mut report = Report::in_text(&error, &text);
            if self.flags & INCOMPLETE_INPUT != 0 && error.is_for_want_of_input {
                (report.class, report.message) = (&exc::_IncompleteInputError, "incomplete input");
            }
            report.raise(self.filename)
        })
    }
}

/// The code of a standard module, as a build would have made it.
pub fn module(text: &str, filename: &Obj<Str>) -> PyResult<Obj<Code>> {
    let bytes = stack::on_system_stack(|| bytecode::compile(&ophid_frontend::lower(text)?, false));
    let request = Request { filename, options: Options::default(), flags: 0 };
    ophid_eval::load_owned(&request.report(bytes, &[], text)?, filename)
}

pub fn file_name(path: &Value) -> PyResult<Obj<Str>> {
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

pub fn known_mode(name: &str) -> Option<Mode> {
    match name {
        "exec" => Some(Mode::Exec),
        "eval" => Some(Mode::Eval),
        "single" => Some(Mode::Single),
        _ => None,
    }
}

fn mode_named(name: &str, flags: i64) -> PyResult<Mode> {
    Ok(match (name, flags & ONLY_AST != 0) {
        _ if let Some(mode) = known_mode(name) => mode,
        ("func_type", false) => fail!(ValueError, "compile() mode 'func_type' requires flag PyCF_ONLY_AST"),
        ("func_type", true) => Mode::Eval,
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
        feature_version: i64,
    ) -> PyResult {
        let (filename, mode) = (&file_name(filename)?, mode.to_utf8()?);
        if i32::try_from(flags).is_err() || i32::try_from(optimize).is_err() {
            fail!(OverflowError, "Python int too large to convert to C int");
        } else if flags & !KNOWN_FLAGS != 0 {
            fail!(ValueError, "compile(): unrecognised flags");
        } else if !(-1..=2).contains(&optimize) {
            fail!(ValueError, "compile(): invalid optimize value");
        }
        let (is_signature, mode) = (mode == "func_type", mode_named(mode, flags)?);
        let inherited = inherited(mode);
        let options = Options {
            future_annotations: flags & FUTURE_ANNOTATIONS != 0 || !dont_inherit && inherited.future_annotations,
            optimize: optimize.max(0) as u8,
            top_level_await: flags & TOP_LEVEL_AWAIT != 0,
            type_comments: flags & TYPE_COMMENTS != 0,
            is_being_typed: flags & DONT_IMPLY_DEDENT != 0,
            earlier_version: u8::try_from(feature_version).ok().filter(|&minor| minor < 14 && flags & ONLY_AST != 0),
            ..inherited
        };
        sys::audit("compile", &[source.clone(), filename.to_value()])?;
        let (request, wants_tree) = (Request { filename, options, flags }, flags & ONLY_AST != 0);
        if _ast::is_node(source) {
            return if wants_tree {
                request.tree_from_tree(source)
            } else {
                request.code_from_tree(source).map(Value::from)
            };
        }
        let Some(text) = source::text(source, filename)? else {
            fail!(TypeError, "compile() arg 1 must be a string, bytes or AST object")
        };
        if is_signature {
            return request.objects(request.report(tree::parse_signature(&text), &[], &text)?);
        }
        if wants_tree { request.tree_from_text(&text) } else { request.code_from_text(&text).map(Value::from) }
    }
}
