//! `XMLParser`: feeds a document to the reader on behalf of a target.

use ophid_runtime::memory::ListField;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::str::intern;

use super::PARSE_ERROR;
use super::builder::Builder;
use super::handlers::{EVENTS, HANDLERS, METHODS, Topic, entries};
use crate::errors::Problem;
use crate::parser::{Parser, Settings};
use crate::pyexpat::{VERSION, optional_text};

pub static PARSER: TypeDef = TypeDef::of::<TreeParser>("xml.etree.ElementTree.XMLParser")
    .doc("Parses XML, and tells a target what it finds. The default target builds a tree.")
    .members(&[methods::MEMBERS])
    .subclassable();

const READ_SIZE: i64 = 1 << 16;

#[derive(Default, Trace, Payload)]
#[payload(PARSER)]
pub struct TreeParser {
    /// Empty until `__init__` has run.
    reader: Slot<Option<Obj<Parser>>>,
    pub target: Slot<Value>,
    /// For each [`Topic`], the target's method or `None`.
    pub methods: ListField,
    /// For each [`Topic`], the name under which it is queued or `None`.
    pub events: ListField,
    pub append_event: Slot<Value>,
    pub entities: Slot<Option<Obj<Dict>>>,
}

impl TreeParser {
    pub fn reader(&self) -> PyResult<Obj<Parser>> {
        self.reader.get().ok_or_else(|| error!(ValueError, "XMLParser.__init__() wasn't called"))
    }

    fn idle_reader(&self, method: &str) -> PyResult<Obj<Parser>> {
        let reader = self.reader()?;
        reader.require_idle(method).map(|()| reader)
    }
}

fn complain(summary: &str, problem: Problem, (line, column): (usize, usize)) -> Raised {
    let exception = Exception::new(&PARSE_ERROR, &[format!("{summary}: line {line}, column {column}").into()]);
    let describe = || {
        ops::call_method(exception.as_value(), name!("__init__"), [&exception.args()[0]])?;
        ops::set_attr(exception.as_value(), name!("code"), &(problem as usize).into())?;
        ops::set_attr(exception.as_value(), name!("position"), &(line, column).into())
    };
    describe().err().unwrap_or_else(|| exceptions::raise(exception))
}

/// The handlers are set only meanwhile: they close a cycle, which would keep the tree until the next collection.
fn advance(this: &Obj<TreeParser>, reader: &Parser, is_final: bool) -> PyResult<()> {
    for (handler, entry) in HANDLERS.into_iter().zip(entries::MEMBERS) {
        reader.handlers[handler as usize].set(entry.bound_to(this.as_value()));
    }
    let outcome = reader.feed(is_final);
    HANDLERS.into_iter().for_each(|handler| reader.handlers[handler as usize].set(None));
    outcome
}

fn event_names(wanted: &Value) -> PyResult<Vec<Value>> {
    if !ops::is_iterable(wanted) {
        fail!(TypeError, "events must be a sequence");
    }
    let mut names = vec![Value::NONE; EVENTS.len()];
    for name in ops::to_vec(wanted)? {
        let spelling = match (name.downcast::<Str>(), name.downcast::<Bytes>()) {
            (Some(text), _) => text.to_utf8()?.into(),
            (_, Some(bytes)) => String::from_utf8_lossy(bytes.as_slice()),
            _ => fail!(ValueError, "invalid events sequence"),
        };
        let Some(topic) = EVENTS.iter().position(|event| *event == spelling) else {
            fail!(ValueError, "unknown event '{spelling}'")
        };
        names[topic] = name;
    }
    Ok(names)
}

#[builtins("XMLParser")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<TreeParser>> {
        Obj::with_class(class, TreeParser::default())
    }

    #[def("__init__(self, /, *, target=None, encoding=None)")]
    fn init(this: &Obj<TreeParser>, target: Option<&Value>, encoding: &Value) -> PyResult<()> {
        let encoding = optional_text(encoding, "XMLParser() argument 'encoding'")?;
        let target = target.cloned().unwrap_or_else(|| Builder::standard().into());
        let find = |name: &&str| ops::find_attr(&target, &intern::text(name)).map(Option::unwrap_or_default);
        this.methods.swap(METHODS.iter().map(find).collect::<PyResult<_>>()?);
        let settings = Settings {
            separator: Some('}'),
            opens_brace: true,
            complain: Some(complain),
            // Any other target could tell that the pieces have been joined.
            buffers_text: target.exact::<Builder>().is_some(),
            buffer_size: usize::MAX,
            defers_reparsing: true,
            ..Settings::default()
        };
        let reader = Parser::new(encoding, settings, Some(Dict::new()), Default::default(), Default::default());
        this.events.swap(Vec::new());
        this.entities.set(Some(Dict::new()));
        this.target.set(target);
        this.reader.set(Some(Obj::new(reader)));
        Ok(())
    }

    /// Parses the next part of the document.
    #[def("feed(self, data, /)")]
    fn feed(this: &Obj<TreeParser>, data: &Value) -> PyResult<()> {
        let reader = this.idle_reader("feed")?;
        reader.accept_object(data)?;
        advance(this, &reader, false)
    }

    /// Parses whatever has been held back for more input.
    #[def("flush(self, /)")]
    fn flush(this: &Obj<TreeParser>) -> PyResult<()> {
        let reader = this.idle_reader("flush")?;
        reader.configure(|settings| settings.defers_reparsing = false);
        let outcome = advance(this, &reader, false);
        reader.configure(|settings| settings.defers_reparsing = true);
        outcome
    }

    /// Ends the document, and gives what the target's close does.
    #[def("close(self, /)")]
    fn close(this: &Obj<TreeParser>) -> PyResult {
        advance(this, &*this.idle_reader("close")?, true)?;
        this.tell(Topic::Close, [])
    }

    /// Parses all that a file holds. Gives the root if the target is a plain TreeBuilder.
    #[def("_parse_whole(self, file, /)")]
    fn parse_whole(this: &Obj<TreeParser>, file: &Value) -> PyResult {
        this.reader()?;
        let read = ops::get_attr(file, name!("read"))?;
        loop {
            let data = ops::call(&read, [&READ_SIZE.into()])?;
            let has_text = data.downcast::<Str>().is_some_and(|text| !text.is_empty());
            if !has_text && data.downcast::<Bytes>().is_none_or(|bytes| bytes.as_slice().is_empty()) {
                break;
            }
            feed(this, &data)?;
        }
        if this.target.get().exact::<Builder>().is_some() {
            return close(this);
        }
        advance(this, &*this.idle_reader("close")?, true).map(|()| Value::NONE)
    }

    /// Has the named kinds of events appended to a queue; by default, the ends of elements.
    #[def("_setevents(self, events_queue, events_to_report=None, /)")]
    fn set_events(this: &Obj<TreeParser>, queue: &Value, wanted: Option<&Value>) -> PyResult<()> {
        this.reader()?;
        if this.target.get().exact::<Builder>().is_none() {
            fail!(TypeError, "event handling only supported for ElementTree.TreeBuilder targets");
        }
        this.append_event.set(ops::get_attr(queue, name!("append"))?);
        this.events.swap(event_names(&wanted.cloned().unwrap_or_else(|| vec!["end".into()].into()))?);
        Ok(())
    }

    #[read_only("entity")]
    fn entities(this: &Obj<TreeParser>) -> Option<Obj<Dict>> {
        this.entities.get()
    }

    #[read_only("target")]
    fn target(this: &Obj<TreeParser>) -> Value {
        this.target.get()
    }

    #[getter("version")]
    fn version(_: &Obj<TreeParser>) -> String {
        format!("Expat {}.{}.{}", VERSION.0, VERSION.1, VERSION.2)
    }
}
