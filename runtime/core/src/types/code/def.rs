//! Describes a compiled function, class body or module.

use std::cell::Cell;
use std::ops::RangeInclusive;

use super::description::Description;
use super::{Code, CodeKind, Entry, Flavor};
use crate::import::Source;
use crate::memory::Locked;
use crate::options::options;
use crate::prelude::*;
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
    fields: Option<&'static str>,
    code: Lazy<Obj<Code>>,
    /// The identity of the function that was made last, while that lives unchanged.
    latest: Locked<Cell<u64>>,
    /// Of a module's body: the identity of the globals that all the module's code runs with.
    globals: Locked<Cell<u64>>,
}

/// No object is at these addresses.
const NOBODY: u64 = 1;
const SEVERAL: u64 = 3;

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
            fields: None,
            code: Lazy::new(),
            latest: Locked::new(Cell::new(NOBODY)),
            globals: Locked::new(Cell::new(NOBODY)),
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
        /// On an `__init__` that has a quick constructor: the attributes that it stores, in order.
        stores(names: &'static str) fields = Some(names);
    }

    pub(crate) fn stored_fields(&self) -> Option<impl Iterator<Item = &'static str>> {
        self.fields.map(super::description::split)
    }

    /// Whether the object is a function with this code and the defaults that the source gives it.
    #[inline(always)]
    pub(crate) fn made(&self, identity: u64) -> bool {
        self.latest.get() == identity
    }

    /// The function has just been made from this.
    #[inline]
    pub(crate) fn own(&self, function: &Value) {
        self.latest.set(function.identity());
    }

    /// The function is about to change or die.
    #[inline]
    pub(crate) fn disown(&self, function: &Value) {
        if self.made(function.identity()) {
            self.latest.set(NOBODY);
        }
    }

    /// A function that was not made by other code of its module is to run this code.
    pub(crate) fn admit(&self, globals: &Obj<Dict>, builtins: &Obj<Dict>) {
        let (known, identity) = (&self.source.body.globals, globals.as_value().identity());
        let is_usual =
            [NOBODY, identity].contains(&known.get()) && builtins.is(crate::modules::builtins::unfinished_dict());
        if known.replace(if is_usual { identity } else { SEVERAL }) != SEVERAL && !is_usual {
            crate::cache::forget_all_globals();
        }
    }

    pub(crate) fn has_sole_globals(&self) -> bool {
        self.source.body.globals.get() != SEVERAL
    }

    #[inline]
    pub(crate) fn code(&'static self) -> &'static Obj<Code> {
        self.code.get(|| {
            let Def { source, qualname, lines, entry, kind, parameters, locals, free, doc, .. } = *self;
            let description = Description { qualname, first_line: lines.0, kind, parameters, locals, free, doc };
            let code = description.to_code(entry, intern::text(&source.filename()));
            Obj::new(Code { lines, def: Some(self), future_annotations: source.body.future_annotations, ..code })
        })
    }
}
