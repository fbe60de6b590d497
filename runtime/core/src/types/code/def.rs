//! Describes a compiled function, class body or module.

use std::cell::Cell;

use super::description::Description;
use super::{Code, CodeKind, Entry, Flavor};
use crate::exec::entry::CompiledEntry;
use crate::import::Source;
use crate::memory::Locked;
use crate::options::options;
use crate::prelude::*;
use crate::types::str::intern;

/// A [`Description`] and its compiled body. Text costs no relocations, and is read when the code object is made.
pub struct Def {
    source: &'static Source,
    qualname: &'static str,
    first_line: u32,
    entry: Entry,
    kind: CodeKind,
    parameters: &'static str,
    locals: &'static str,
    free: &'static str,
    doc: Option<&'static [u8]>,
    features: u8,
    fields: Option<&'static [(&'static str, Stored)]>,
    pub(crate) handlers: &'static [usize],
    bytecode: &'static [u8],
    children: &'static [&'static Def],
    fallback: Lazy<Box<Fallback>>,
    code: Lazy<Obj<Code>>,
    /// The identity of the function that was made last, while that lives unchanged.
    latest: Locked<Cell<u64>>,
    /// Of a module's body: the identity of the globals that all the module's code runs with.
    globals: Locked<Cell<u64>>,
}

/// What an `__init__` stores in an attribute.
#[derive(Clone, Copy)]
pub enum Stored {
    /// Counted without `self`.
    Argument(usize),
    Int(i32),
    Float(f64),
    Bool(bool),
    None,
    /// A new, empty one.
    List,
}

/// The same function for the evaluator, which finishes a call whose guard has failed, and runs one that is traced.
pub(crate) struct Fallback {
    pub code: Obj<Code>,
    pub body: crate::exec::progress::Body,
    pub registers: usize,
    pub exits: Vec<ophid_bytecode::Exit>,
    pub handovers: Vec<ophid_bytecode::Handover>,
}

/// No object is at these addresses.
const NOBODY: u64 = 1;
const SEVERAL: u64 = 3;

impl Def {
    pub const fn new(source: &'static Source, qualname: &'static str, first_line: u32, entry: CompiledEntry) -> Def {
        let entry = crate::exec::entry::as_entry(entry);
        let kind = CodeKind::Function(Flavor::Plain);
        Def {
            source,
            qualname,
            first_line,
            entry,
            kind,
            parameters: "",
            locals: "",
            free: "",
            doc: None,
            features: 0,
            fields: None,
            handlers: &[],
            bytecode: &[],
            children: &[],
            fallback: Lazy::new(),
            code: Lazy::new(),
            latest: Locked::new(Cell::new(NOBODY)),
            globals: Locked::new(Cell::new(NOBODY)),
        }
    }

    /// Stands for the body of a module that is bytecode, but for its [grafts](crate::import::Grafts). It has no code.
    pub const fn of_bytecode(source: &'static Source) -> Def {
        Def::new(source, "<module>", 1, |_, _| unreachable!("nothing makes a function of it"))
    }

    options! {
        module() kind = CodeKind::Module;
        /// On a module's body, for all the code in it.
        features(bits: u8) features = bits;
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
        /// On an `__init__` that only stores attributes, and each argument once: what it stores, in order.
        stores(attributes: &'static [(&'static str, Stored)]) fields = Some(attributes);
        /// The slots that hold the outer exception while a handler runs, innermost first.
        handlers(slots: &'static [usize]) handlers = slots;
        /// An encoded [`ophid_bytecode::Fallback`], and whatever follows it.
        bytecode(bytes: &'static [u8]) bytecode = bytes;
        /// The scopes that the bytecode makes functions of.
        children(defs: &'static [&'static Def]) children = defs;
    }

    pub(crate) fn has_bytecode(&self) -> bool {
        !self.bytecode.is_empty()
    }

    /// That of its bytecode, encoded.
    pub(super) fn header(&self) -> Option<&'static [u8]> {
        ophid_bytecode::Fallback::header_in(self.bytecode).ok()
    }

    pub(super) fn inner_code(&self) -> impl Iterator<Item = Obj<Code>> {
        self.children.iter().map(|child| child.code().clone())
    }

    pub(crate) fn stored_fields(&self) -> Option<&'static [(&'static str, Stored)]> {
        self.fields
    }

    #[inline]
    pub(crate) fn fallback(&'static self) -> PyResult<&'static Fallback> {
        self.fallback.peek().map_or_else(|| self.load_fallback(), |fallback| Ok(fallback))
    }

    #[cold]
    fn load_fallback(&'static self) -> PyResult<&'static Fallback> {
        let missing = || error!(SystemError, "{}() has no bytecode to go on with", self.qualname);
        let evaluator = crate::import::evaluator().ok_or_else(missing)?;
        let ophid_bytecode::Fallback { header, registers, exits, handovers } =
            ophid_bytecode::Fallback::decode(self.bytecode).map_err(|_| missing())?;
        let children = self.inner_code().collect();
        let code = (evaluator.load_fallback)(header, &self.code().filename, children)?;
        Ok(self
            .fallback
            .get(|| Box::new(Fallback { code, body: evaluator.body, registers: registers.into(), exits, handovers })))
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
            let Def { source, qualname, first_line, entry, kind, parameters, locals, free, doc, .. } = *self;
            let description = Description { qualname, first_line, kind, parameters, locals, free, doc };
            let code = description.to_code(entry, intern::text(&source.filename()));
            Obj::new(Code { def: Some(self), features: source.body.features, ..code })
        })
    }
}
