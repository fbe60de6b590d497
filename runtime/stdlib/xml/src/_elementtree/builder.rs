//! `TreeBuilder`: makes a tree of the starts, texts and ends that it is told of.

use std::cell::Cell;

use ophid_runtime::memory::ListField;
use ophid_runtime::memory::Locked;
use ophid_runtime::prelude::*;

use super::PARSE_ERROR;
use super::children::require_element;
use super::element::Element;

pub static BUILDER: TypeDef = TypeDef::of::<Builder>("xml.etree.ElementTree.TreeBuilder")
    .doc("Makes a tree of elements from calls of start, data and end.")
    .members(&[methods::MEMBERS])
    .subclassable();

/// `ElementTree` supplies them as it is imported.
static COMMENT_FACTORY: Locked<Slot<Option<Value>>> = Locked::new(Slot::new(None));
static INSTRUCTION_FACTORY: Locked<Slot<Option<Value>>> = Locked::new(Slot::new(None));

#[derive(Default, Trace, Payload)]
#[payload(BUILDER)]
pub struct Builder {
    root: Slot<Option<Value>>,
    /// The elements that have started and not ended.
    open: ListField,
    /// The node that the pending text belongs to.
    last: Slot<Option<Value>>,
    is_in_tail: Cell<bool>,
    pending_text: ListField,
    element_factory: Slot<Option<Value>>,
    comments: Asides,
    instructions: Asides,
}

/// What becomes of comments, or of processing instructions.
#[derive(Default, Trace)]
struct Asides {
    factory: Slot<Option<Value>>,
    are_inserted: Cell<bool>,
}

impl Asides {
    fn configure(&self, factory: Option<Value>, are_inserted: bool) {
        self.factory.set(factory);
        self.are_inserted.set(are_inserted);
    }
}

fn join(pieces: Vec<Value>) -> PyResult {
    ops::call_method(Str::empty().as_value(), name!("join"), [&pieces.into()])
}

impl Builder {
    pub fn standard() -> Obj<Builder> {
        let builder = Obj::new(Builder::default());
        methods::init(&builder, None, None, None, false, false);
        builder
    }

    fn flush(&self) -> PyResult<()> {
        let text = match self.pending_text.len() {
            0 => return Ok(()),
            1 => self.pending_text.pop().unwrap_or_default(),
            _ => join(self.pending_text.swap(Vec::new()))?,
        };
        let (node, is_tail) = (self.last.get().unwrap_or_default(), self.is_in_tail.get());
        // There is earlier text if a comment was left out.
        let after = |earlier: Value| if earlier.is_none() { Ok(text) } else { join(vec![earlier, text]) };
        if let Some(element) = node.exact::<Element>() {
            let place = if is_tail { &element.tail } else { &element.text };
            return after(place.get()).map(|text| place.set(text));
        }
        let name = if is_tail { name!("tail") } else { name!("text") };
        ops::set_attr(&node, name, &after(ops::get_attr(&node, name)?)?)
    }

    fn move_to(&self, node: &Value, is_in_tail: bool) {
        self.is_in_tail.set(is_in_tail);
        self.last.set(Some(node.clone()));
    }

    /// `false` if no element is open.
    fn attach(&self, node: &Value) -> PyResult<bool> {
        let Some(parent) = self.open.get(self.open.len().wrapping_sub(1)) else { return Ok(false) };
        match parent.exact::<Element>() {
            Some(parent) => require_element(node).map(|()| parent.children.push(node.clone()))?,
            None => drop(ops::call_method(&parent, name!("append"), [node])?),
        }
        Ok(true)
    }

    /// `None` without a factory.
    fn add_aside<const N: usize>(&self, kind: &Asides, args: [&Value; N]) -> PyResult<Option<Value>> {
        let Some(factory) = kind.factory.get() else { return Ok(None) };
        // Flushing at each that is left out would copy the text so far again and again.
        if kind.are_inserted.get() {
            self.flush()?;
        }
        let node = ops::call(&factory, args)?;
        if kind.are_inserted.get() && self.attach(&node)? {
            self.move_to(&node, true);
        }
        Ok(Some(node))
    }

    /// An element keeps the very dict that it is given.
    pub fn start(&self, tag: &Value, attributes: &Obj<Dict>, keeps_empty_dict: bool) -> PyResult {
        self.flush()?;
        let node = match self.element_factory.get() {
            Some(factory) => ops::call(&factory, [tag, attributes.as_value()])?,
            None => {
                let attributes = (keeps_empty_dict || !attributes.is_empty()).then(|| attributes.clone());
                Element::create(tag.clone(), attributes).into()
            }
        };
        if !self.attach(&node)? {
            if self.root.is_some() {
                return Err(exceptions::raise_with(&PARSE_ERROR, &["multiple elements on top level".into()]));
            }
            self.root.set(Some(node.clone()));
        }
        self.open.push(node.clone());
        self.move_to(&node, false);
        Ok(node)
    }
}

#[builtins("TreeBuilder")]
pub mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Builder>> {
        Obj::with_class(class, Builder::default())
    }

    #[def(
        "__init__(self, /, element_factory=None, *, comment_factory=None, pi_factory=None, \
        insert_comments=False, insert_pis=False)"
    )]
    pub fn init(
        this: &Obj<Builder>,
        elements: Option<&Value>,
        comments: Option<&Value>,
        instructions: Option<&Value>,
        inserts_comments: bool,
        inserts_instructions: bool,
    ) {
        this.element_factory.set(elements.cloned());
        this.comments.configure(comments.cloned().or_else(|| COMMENT_FACTORY.get()), inserts_comments);
        this.instructions.configure(instructions.cloned().or_else(|| INSTRUCTION_FACTORY.get()), inserts_instructions);
    }

    /// Opens an element, and gives it.
    #[def("start(self, tag, attrs, /)")]
    fn start(this: &Obj<Builder>, tag: &Value, attributes: &Obj<Dict>) -> PyResult {
        this.start(tag, attributes, true)
    }

    /// Adds text.
    #[def("data(self, data, /)")]
    fn data(this: &Obj<Builder>, text: &Value) {
        if this.last.is_some() {
            this.pending_text.push(text.clone());
        }
    }

    /// Closes the innermost element, and gives it.
    #[def("end(self, tag, /)")]
    fn end(this: &Obj<Builder>, _: &Value) -> PyResult {
        this.flush()?;
        let Some(node) = this.open.pop() else { fail!(IndexError, "pop from empty stack") };
        this.move_to(&node, true);
        Ok(node)
    }

    /// Makes a comment, and inserts it if comments are kept.
    #[def("comment(self, comment, /)")]
    fn comment(this: &Obj<Builder>, text: &Value) -> PyResult {
        Ok(this.add_aside(&this.comments, [text])?.unwrap_or_else(|| text.clone()))
    }

    /// Makes a processing instruction, and inserts it if those are kept.
    #[def("pi(self, target, text=None, /)")]
    fn instruction(this: &Obj<Builder>, target: &Value, text: &Value) -> PyResult {
        Ok(this.add_aside(&this.instructions, [target, text])?.unwrap_or_else(|| (target.clone(), text.clone()).into()))
    }

    /// The root element.
    #[def("close(self, /)")]
    fn close(this: &Obj<Builder>) -> Option<Value> {
        this.root.get()
    }
}

#[builtins("_elementtree")]
pub mod functions {
    use super::*;

    /// Sets what makes comments and processing instructions by default, and gives the earlier pair.
    #[def("_set_factories(comment_factory, pi_factory, /)")]
    fn set_factories(comments: &Value, instructions: &Value) -> PyResult<(Option<Value>, Option<Value>)> {
        let checked = |factory: &Value, kind: &str| match factory.is_none() {
            false if !ops::is_callable(factory) => {
                fail!(TypeError, "{kind} factory must be callable, not {}", factory.type_name())
            }
            is_none => Ok((!is_none).then(|| factory.clone())),
        };
        let (comments, instructions) = (checked(comments, "Comment")?, checked(instructions, "PI")?);
        Ok((COMMENT_FACTORY.replace(comments), INSTRUCTION_FACTORY.replace(instructions)))
    }
}
