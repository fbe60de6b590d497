//! The parser object: its settings and handlers, and the feeding of bytes.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::prelude::*;

use crate::errors::{Problem, Read, Stop};
use crate::input::{Decoder, Source};
use crate::pyexpat::{ERROR, HANDLER_COUNT, Handler, PARSER};
use crate::reader::{Document, Progress, Reader};

#[derive(Trace, Payload)]
#[payload(PARSER)]
pub struct Parser {
    pub handlers: Box<[Slot<Option<Value>>]>,
    /// Makes equal names one object.
    pub names: Option<Obj<Dict>>,
    pub base: Slot<Value>,
    pub settings: Cell<Settings>,
    pub failure: Cell<Option<Problem>>,
    /// Character data that is held back, to be reported in one piece.
    #[untraced]
    pub text: RefCell<String>,
    #[untraced]
    pub source: RefCell<Source>,
    #[untraced]
    pub decoder: RefCell<Decoder>,
    /// Borrowed while it parses. Its only objects are strings.
    #[untraced]
    progress: RefCell<Progress>,
    #[untraced]
    pub document: Rc<Document>,
    /// How much input there was when the last attempt got nowhere.
    stalled_at: Cell<usize>,
}

/// Takes the message without a position, the problem, and its line and column.
type Complain = fn(&str, Problem, (usize, usize)) -> Raised;

#[derive(Clone, Copy, Default)]
pub struct Settings {
    /// Between a namespace and a local name; may be NUL for nothing. Without one, namespaces are not processed.
    pub separator: Option<char>,
    /// Names in a namespace start with `{`.
    pub opens_brace: bool,
    /// Raises something other than `ExpatError`.
    pub complain: Option<Complain>,
    pub is_for_entity: bool,
    pub buffers_text: bool,
    pub buffer_size: usize,
    pub orders_attributes: bool,
    pub omits_defaults: bool,
    pub reports_prefixes: bool,
    pub defers_reparsing: bool,
    pub uses_foreign_dtd: bool,
    /// `DefaultHandler` was set after `DefaultHandlerExpand`.
    pub keeps_references: bool,
    /// Never, unless the document is standalone, or always.
    pub parameter_entities: i64,
}

impl Parser {
    pub fn new(
        encoding: Option<&str>,
        settings: Settings,
        names: Option<Obj<Dict>>,
        progress: Progress,
        document: Rc<Document>,
    ) -> Self {
        let mut decoder = Decoder::default();
        decoder.imposed = encoding.map(Into::into);
        Parser {
            handlers: (0..HANDLER_COUNT).map(|_| Slot::new(None)).collect(),
            names,
            base: Slot::new(Value::NONE),
            settings: settings.into(),
            failure: None.into(),
            text: RefCell::default(),
            source: RefCell::default(),
            decoder: decoder.into(),
            progress: progress.into(),
            document,
            stalled_at: 0.into(),
        }
    }

    pub fn configure(&self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.settings.get();
        change(&mut settings);
        self.settings.set(settings);
    }

    pub fn has(&self, handler: Handler) -> bool {
        self.handlers[handler as usize].is_some()
    }

    /// `None` if the handler is not set.
    pub fn call<const N: usize>(&self, handler: Handler, args: [&Value; N]) -> PyResult<Option<Value>> {
        if self.has(handler) {
            self.flush_text()?;
        }
        self.handlers[handler as usize].get().map(|handler| ops::call(&handler, args)).transpose()
    }

    pub fn name(&self, name: &str) -> PyResult {
        let name = name.into();
        match &self.names {
            Some(names) => names.get_or_insert(&name, &name),
            None => Ok(name),
        }
    }

    fn deliver_text(&self, text: Value) -> PyResult<()> {
        self.handlers[Handler::CharacterData as usize]
            .get()
            .map_or(Ok(()), |handler| ops::call(&handler, [&text]).map(drop))
    }

    pub fn flush_text(&self) -> PyResult<()> {
        if self.text.borrow().is_empty() {
            return Ok(());
        }
        let text = self.text.borrow().as_str().into();
        self.text.borrow_mut().clear();
        self.deliver_text(text)
    }

    pub fn add_text(&self, text: &str) -> PyResult<()> {
        if self.text.borrow().len() + text.len() > self.settings.get().buffer_size {
            self.flush_text()?;
        }
        let Settings { buffers_text, buffer_size, .. } = self.settings.get();
        if !buffers_text || text.len() > buffer_size {
            return self.deliver_text(text.into());
        }
        self.text.borrow_mut().push_str(text);
        Ok(())
    }

    pub fn is_parsing(&self) -> bool {
        self.progress.try_borrow_mut().is_err()
    }

    pub fn require_idle(&self, method: &str) -> PyResult<()> {
        if self.is_parsing() { fail!(RuntimeError, "cannot call {method}() from within a handler") } else { Ok(()) }
    }

    /// Keeps bytes for the next [`Parser::feed`].
    pub fn accept(&self, bytes: &[u8]) {
        let document = &self.document;
        if self.failure.get().is_some() {
            return;
        } else if !self.settings.get().is_for_entity {
            document.size.set(document.size.get() + bytes.len() as u64);
        } else if !document.spend(&document.expansion, bytes.len()) {
            self.failure.set(Some(Problem::Amplification));
        }
        self.decoder.borrow_mut().pending.extend_from_slice(bytes);
    }

    /// Takes a string, whatever encoding that declares, or any bytes.
    pub fn accept_object(&self, data: &Value) -> PyResult<()> {
        if let Some(text) = data.downcast::<Str>() {
            self.accept(text.to_utf8()?.as_bytes());
            self.decoder.borrow_mut().imposed = Some("utf-8".into());
        } else {
            self.accept(&BytesLike::of(data)?.bytes());
        }
        Ok(())
    }

    /// The parser must not be parsing.
    pub fn feed(&self, is_final: bool) -> PyResult<()> {
        let problem = match self.failure.get().map_or_else(|| self.advance(is_final), |problem| problem.at(usize::MAX))
        {
            Ok(()) | Err(Stop::Partial) => {
                self.failure.set(is_final.then_some(Problem::Finished));
                return self.flush_text();
            }
            Err(Stop::Raised(raised)) => {
                self.failure.set(Some(Problem::Finished));
                return Err(raised);
            }
            Err(Stop::Malformed(problem, offset)) => {
                let source = self.source.borrow();
                if offset <= source.text.len() {
                    source.event.set(offset);
                }
                problem
            }
        };
        self.failure.set(Some(problem));
        Err(self.error(problem, None))
    }

    fn advance(&self, is_final: bool) -> Read {
        let Ok(mut progress) = self.progress.try_borrow_mut() else {
            return Err(error!(RuntimeError, "cannot parse from within a handler").into());
        };
        let available = || self.source.borrow().text.len() + self.decoder.borrow().pending.len();
        // Trying a long token again after every small part would take quadratic time.
        let before = available();
        if !is_final && self.settings.get().defers_reparsing && before < 2 * self.stalled_at.get() {
            return Ok(());
        }
        let mut read = |limit, is_final| {
            self.decoder.borrow_mut().decode(limit, &mut self.source.borrow_mut());
            let is_cut = !self.decoder.borrow().pending.is_empty();
            match Reader::new(self, &mut progress).read_source(is_final) {
                Err(Stop::Malformed(Problem::NoElements, offset)) if is_cut => {
                    return Problem::PartialCharacter.at(offset);
                }
                outcome => outcome?,
            }
            self.source.borrow_mut().discard();
            if is_final && is_cut { Problem::PartialCharacter.at(0) } else { Ok(()) }
        };
        if !self.decoder.borrow().has_started {
            let mut position = self.source.borrow().known.get();
            let certain = self.with_decoder(|decoder| decoder.start(&mut position, is_final))?;
            self.source.borrow().known.set(position);
            certain.map_or(Ok(()), |certain| read(certain, false))?;
        }
        if self.decoder.borrow().has_started {
            read(usize::MAX, is_final)?;
        }
        self.stalled_at.set(if available() == before { before } else { 0 });
        Ok(())
    }

    /// For work that may look up a codec, and so run Python code.
    pub fn with_decoder<R>(&self, work: impl FnOnce(&mut Decoder) -> R) -> R {
        let mut decoder = self.decoder.take();
        let result = work(&mut decoder);
        self.decoder.replace(decoder);
        result
    }

    #[cold]
    pub fn error(&self, problem: Problem, message: Option<&str>) -> Raised {
        let position = self.source.borrow().position();
        let (line, column) = (position.line + 1, position.column);
        if let Some(complain) = self.settings.get().complain {
            return complain(message.unwrap_or(problem.message()), problem, (line, column));
        }
        let message =
            message.map_or_else(|| format!("{}: line {line}, column {column}", problem.message()), Into::into);
        let exception = Exception::new(&ERROR, &[message.into()]);
        for (name, number) in [(name!("code"), problem as usize), (name!("offset"), column), (name!("lineno"), line)] {
            if let Err(raised) = ops::set_attr(exception.as_value(), name, &number.into()) {
                return raised;
            }
        }
        exceptions::raise(exception)
    }
}
