//! Describes a compiled function, class body or module, and makes function objects for it.

use std::ops::RangeInclusive;

use super::description::Description;
use crate::exec::Frame;
use crate::import::Source;
use crate::prelude::*;
use crate::types::code::{Code, CodeKind, Entry, Flavor};
use crate::types::function::Function;
use crate::types::str::intern;

/// A [`Description`] and its compiled body. Text costs no relocations, and is read when the code object is made.
pub struct Def {
    source: &'static Source,
    qualname: &'static str,
    lines: (u32, u32),
    entry: Entry,
    kind: CodeKind,
    parameters: &'static str,
    locals: &'static str,
    free: &'static str,
    doc: Option<&'static [u8]>,
    future_annotations: bool,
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
    pub const fn new(source: &'static Source, qualname: &'static str, lines: RangeInclusive<u32>, entry: Entry) -> Def {
        let kind = CodeKind::Function(Flavor::Plain);
        Def {
            source,
            qualname,
            lines: (*lines.start(), *lines.end()),
            entry,
            kind,
            parameters: "",
            locals: "",
            free: "",
            doc: None,
            future_annotations: false,
            code: Lazy::new(),
        }
    }

    options! {
        module() kind = CodeKind::Module;
        /// On a module's body, for all the code in it.
        future_annotations() future_annotations = true;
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
    pub(crate) fn code(&self) -> &Obj<Code> {
        self.code.get(|| {
            let Def { source, qualname, lines, entry, kind, parameters, locals, free, doc, .. } = *self;
            let description = Description { qualname, first_line: lines.0, kind, parameters, locals, free, doc };
            let code = description.to_code(entry, intern::text(&source.filename()));
            Obj::new(Code { lines, future_annotations: source.body.future_annotations, ..code })
        })
    }
}

impl Frame {
    /// What `def` and `lambda` make.
    #[inline]
    pub fn function<const N: usize>(&self, def: &'static Def, closure: [Value; N]) -> Value {
        self.function_with_code(def.code(), Tuple::of(closure))
    }

    pub fn function_with_code(&self, code: &Obj<Code>, closure: Obj<Tuple>) -> Value {
        Function::create(code.clone(), self.globals().clone(), self.running_function().builtins.clone(), closure).into()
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
