//! Describes a compiled function, class body or module, and makes function objects for it.

use crate::exec::Frame;
use crate::import::Source;
use crate::modules::builtins;
use crate::prelude::*;
use crate::types::code::{Code, CodeKind, Entry, Flavor, Parameters, Variable};
use crate::types::function::Function;
use crate::types::str::intern;

/// Lists of names are text, separated by ", ", which costs no relocations and is read when the code object is made.
/// `&` before a name marks a cell, and `~` a variable of the compiler's own.
pub struct Def {
    source: &'static Source,
    qualname: &'static str,
    line: u32,
    entry: Entry,
    kind: CodeKind,
    parameters: &'static str,
    locals: &'static str,
    free: &'static str,
    doc: Option<&'static [u8]>,
    code: Lazy<Obj<Code>>,
}

macro_rules! options {
    ($($(#[$doc:meta])* $option:ident($($parameter:ident: $type:ty)?) $field:ident = $value:expr;)*) => {$(
        $(#[$doc])*
        pub const fn $option(mut self, $($parameter: $type)?) -> Self {
            self.$field = $value;
            self
        }
    )*};
}

impl Def {
    pub const fn new(source: &'static Source, qualname: &'static str, line: u32, entry: Entry) -> Def {
        let kind = CodeKind::Function(Flavor::Plain);
        Def { source, qualname, line, entry, kind, parameters: "", locals: "", free: "", doc: None, code: Lazy::new() }
    }

    options! {
        module() kind = CodeKind::Module;
        class() kind = CodeKind::Class;
        generator() kind = CodeKind::Function(Flavor::Generator);
        coroutine() kind = CodeKind::Function(Flavor::Coroutine);
        async_generator() kind = CodeKind::Function(Flavor::AsyncGenerator);
        /// As in Python, without defaults.
        parameters(names: &'static str) parameters = names;
        /// The variables after the parameters.
        locals(names: &'static str) locals = names;
        free(names: &'static str) free = names;
        doc(text: &'static str) doc = Some(text.as_bytes());
        /// In generalised UTF-8.
        doc_with_surrogates(text: &'static [u8]) doc = Some(text);
    }

    #[inline]
    fn code(&self) -> &Obj<Code> {
        self.code.get(|| self.make_code())
    }

    fn make_code(&self) -> Obj<Code> {
        let (parameters, names) = parse_parameters(self.parameters);
        let variable = |name: &str| Variable {
            name: intern::text(name.trim_start_matches(['&', '~'])),
            is_cell: name.starts_with('&'),
            is_hidden: name.trim_start_matches('&').starts_with('~'),
        };
        Obj::new(Code {
            is_iterable_coroutine: false,
            entry: self.entry,
            kind: self.kind,
            parameters,
            name: intern::text(self.qualname.rsplit('.').next().unwrap_or_default()),
            qualname: intern::text(self.qualname),
            filename: intern::text(&self.source.filename()),
            first_line: self.line,
            doc: self.doc.map(Str::from_bytes).into(),
            variables: names.into_iter().chain(self.locals.split_terminator(", ")).map(variable).collect(),
            free: self.free.split_terminator(", ").map(intern::text).collect(),
            source: Some(self.source.text),
        })
    }

    pub(crate) fn run_as_module(&self, globals: &Obj<Dict>) -> PyResult<()> {
        let body =
            Function::create(self.code().clone(), globals.clone(), builtins::dict().clone(), Tuple::empty().clone());
        ops::call(body.as_value(), []).map(drop)
    }
}

/// Also gives the names in the order of their slots.
fn parse_parameters(list: &str) -> (Parameters, Vec<&str>) {
    let (mut parameters, mut names, mut starred, mut is_past_star) =
        (Parameters::default(), Vec::new(), Vec::new(), false);
    for part in list.split_terminator(", ") {
        match part.trim_start_matches('*') {
            "/" => parameters.positional_only = parameters.positional,
            "" => is_past_star = true,
            name if name != part => {
                *if part.starts_with("**") { &mut parameters.star_kwargs } else { &mut parameters.star_args } = true;
                is_past_star = true;
                starred.push(name);
            }
            name => {
                *if is_past_star { &mut parameters.keyword_only } else { &mut parameters.positional } += 1;
                names.push(name);
            }
        }
    }
    names.append(&mut starred);
    (parameters, names)
}

impl Frame {
    /// What `def` and `lambda` make.
    #[inline]
    pub fn function<const N: usize>(&self, def: &'static Def, closure: [Value; N]) -> Value {
        self.make_function(def, Tuple::of(closure))
    }

    fn make_function(&self, def: &'static Def, closure: Obj<Tuple>) -> Value {
        Function::create(def.code().clone(), self.globals().clone(), self.running_function().builtins.clone(), closure)
            .into()
    }
}

/// Completes a function that has just been made.
pub trait FunctionParts {
    /// A tuple.
    fn defaults(self, values: Value) -> Value;

    /// A dict.
    fn keyword_defaults(self, values: Value) -> Value;

    fn annotate(self, function: Value) -> Value;
}

fn complete(function: Value, change: impl FnOnce(&Function)) -> Value {
    if let Some(function) = function.downcast::<Function>() {
        change(function);
    }
    function
}

impl FunctionParts for Value {
    fn defaults(self, values: Value) -> Value {
        complete(self, |function| function.defaults.set(values.into_obj().ok()))
    }

    fn keyword_defaults(self, values: Value) -> Value {
        complete(self, |function| function.keyword_defaults.set(values.into_obj().ok()))
    }

    fn annotate(self, annotate: Value) -> Value {
        complete(self, |function| function.annotate.set(Some(annotate)))
    }
}
