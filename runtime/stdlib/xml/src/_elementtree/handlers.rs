//! Passes what the reader finds on to a parser's target, and to its queue of events.

use ophid_runtime::prelude::*;

use super::builder::Builder;
use super::parser::TreeParser;
use crate::errors::Problem;
use crate::pyexpat::Handler;

/// What a target can be told of. The first six can be queued as events.
#[derive(Clone, Copy)]
pub enum Topic {
    Start,
    End,
    StartNamespace,
    EndNamespace,
    Comment,
    Instruction,
    Text,
    Doctype,
    Close,
}

/// In the order of [`Topic`].
pub const METHODS: [&str; 9] = ["start", "end", "start_ns", "end_ns", "comment", "pi", "data", "doctype", "close"];
pub const EVENTS: [&str; 6] = ["start", "end", "start-ns", "end-ns", "comment", "pi"];

/// In the order of [`entries`].
pub const HANDLERS: [Handler; 9] = [
    Handler::StartElement,
    Handler::EndElement,
    Handler::StartNamespaceDecl,
    Handler::EndNamespaceDecl,
    Handler::Comment,
    Handler::ProcessingInstruction,
    Handler::CharacterData,
    Handler::StartDoctypeDecl,
    Handler::DefaultExpand,
];

impl TreeParser {
    /// Gives `None` if the target has no such method.
    pub fn tell<const N: usize>(&self, topic: Topic, args: [&Value; N]) -> PyResult {
        self.methods.get(topic as usize).filter(|it| !it.is_none()).map_or(Ok(Value::NONE), |it| ops::call(&it, args))
    }

    fn queue(&self, topic: Topic, subject: Value) -> PyResult<()> {
        let Some(event) = self.events.get(topic as usize).filter(|event| !event.is_none()) else { return Ok(()) };
        ops::call(&self.append_event.get(), [&(event, subject).into()]).map(drop)
    }

    fn pass<const N: usize>(&self, topic: Topic, args: [&Value; N]) -> PyResult<()> {
        self.queue(topic, self.tell(topic, args)?)
    }
}

fn or_empty(text: &Value) -> &Value {
    if text.is_none() { Str::empty().as_value() } else { text }
}

#[builtins("XMLParser")]
pub mod entries {
    use super::*;

    #[def("start(self, tag, attributes, /)")]
    fn start(this: &Obj<TreeParser>, tag: &Value, attributes: &Obj<Dict>) -> PyResult<()> {
        match this.target.get().exact::<Builder>() {
            Some(builder) => this.queue(Topic::Start, builder.start(tag, attributes, false)?),
            None => this.pass(Topic::Start, [tag, attributes.as_value()]),
        }
    }

    #[def("end(self, tag, /)")]
    fn end(this: &Obj<TreeParser>, tag: &Value) -> PyResult<()> {
        this.pass(Topic::End, [tag])
    }

    #[def("start_namespace(self, prefix, uri, /)")]
    fn start_namespace(this: &Obj<TreeParser>, prefix: &Value, uri: &Value) -> PyResult<()> {
        let (prefix, uri) = (or_empty(prefix), or_empty(uri));
        this.tell(Topic::StartNamespace, [prefix, uri])?;
        this.queue(Topic::StartNamespace, (prefix.clone(), uri.clone()).into())
    }

    #[def("end_namespace(self, prefix, /)")]
    fn end_namespace(this: &Obj<TreeParser>, prefix: &Value) -> PyResult<()> {
        this.pass(Topic::EndNamespace, [or_empty(prefix)])
    }

    #[def("comment(self, text, /)")]
    fn comment(this: &Obj<TreeParser>, text: &Value) -> PyResult<()> {
        this.pass(Topic::Comment, [text])
    }

    #[def("instruction(self, target, text, /)")]
    fn instruction(this: &Obj<TreeParser>, target: &Value, text: &Value) -> PyResult<()> {
        this.pass(Topic::Instruction, [target, text])
    }

    #[def("text(self, text, /)")]
    fn text(this: &Obj<TreeParser>, text: &Value) -> PyResult {
        this.tell(Topic::Text, [text])
    }

    #[def("doctype(self, name, system_id, public_id, has_subset, /)")]
    fn doctype(this: &Obj<TreeParser>, name: &Value, system_id: &Value, public_id: &Value, _: &Value) -> PyResult {
        let is_wanted = this.methods.get(Topic::Doctype as usize).is_some_and(|method| !method.is_none());
        if !is_wanted && ops::find_attr(this.as_value(), name!("doctype"))?.is_some() {
            let message =
                "The doctype() method of XMLParser is ignored.  Define doctype() method on the TreeBuilder target.";
            exceptions::warn(&exc::RuntimeWarning, message, 1)?;
        }
        this.tell(Topic::Doctype, [name, public_id, system_id])
    }

    /// Of the markup that nothing else takes, only references to undeclared entities matter.
    #[def("markup(self, markup, /)")]
    fn markup(this: &Obj<TreeParser>, markup: &str) -> PyResult {
        let Some(name) = markup.strip_prefix('&').and_then(|rest| rest.strip_suffix(';')) else {
            return Ok(Value::NONE);
        };
        if let Some(text) = this.entities.get().map_or(Ok(None), |entities| entities.get(&name.into()))? {
            return this.tell(Topic::Text, [&text]);
        }
        Err(this.reader()?.error(Problem::UndefinedEntity, Some(&format!("undefined entity {markup:.100}"))))
    }
}
