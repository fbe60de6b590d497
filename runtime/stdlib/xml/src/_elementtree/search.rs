//! Finds elements by tag and walks trees. Paths are left to `ElementPath`.

use std::cell::RefCell;

use ophid_runtime::exec::interrupt;
use ophid_runtime::import;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use super::element::Element;

static WALK: TypeDef = TypeDef::of::<Walk>("_elementtree._element_iterator").iterator::<Walk>();

/// Goes through a tree in document order, and sees the changes that are made meanwhile.
#[derive(Trace, Payload)]
#[payload(WALK)]
struct Walk {
    /// Until the first step.
    root: Slot<Option<Obj<Element>>>,
    /// Each element that has been entered, with the index of its next child.
    open: RefCell<Vec<(Obj<Element>, usize)>>,
    /// `None` for any.
    tag: Value,
    yields_text: bool,
}

enum Visit {
    Enter(Obj<Element>),
    Leave(Obj<Element>),
}

impl Walk {
    fn start(root: &Obj<Element>, tag: Value, yields_text: bool) -> Obj<Walk> {
        Obj::new(Walk { root: Slot::new(Some(root.clone())), open: RefCell::default(), tag, yields_text })
    }

    fn step(&self) -> Option<Visit> {
        let mut open = self.open.borrow_mut();
        let entered = self.root.take().or_else(|| {
            let (parent, index) = open.last_mut()?;
            *index += 1;
            parent.child(*index - 1)
        });
        match entered {
            Some(element) => {
                open.push((element.clone(), 0));
                Some(Visit::Enter(element))
            }
            None => open.pop().map(|(element, _)| Visit::Leave(element)),
        }
    }
}

/// That of a comment or a processing instruction, whose tag is a function, is no part of the document's.
fn own_text(element: &Element) -> Value {
    let tag = element.tag.get();
    if tag.is_none() || tag.downcast::<Str>().is_some() { element.text.get() } else { Value::NONE }
}

impl Iterate for Walk {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        while let Some(visit) = this.step() {
            let text = match visit {
                Visit::Enter(element) if this.yields_text => own_text(&element),
                Visit::Leave(element) if this.yields_text && !this.open.borrow().is_empty() => element.tail.get(),
                Visit::Enter(element) if this.tag.is_none() || ops::equal(&element.tag.get(), &this.tag)? => {
                    return Ok(Some(element.into()));
                }
                _ => Value::NONE,
            };
            if ops::truth(&text)? {
                return Ok(Some(text));
            }
            // An element can contain itself.
            this.open.borrow_mut().try_reserve(1).map_err(|_| exceptions::memory_error())?;
            interrupt::poll()?;
        }
        Ok(None)
    }
}

fn spelling(tag: &Value) -> Option<&[u8]> {
    tag.downcast::<Str>().map(|text| text.as_bytes()).or_else(|| Some(tag.downcast::<Bytes>()?.as_slice()))
}

fn is_plain_tag(path: &Value, namespaces: &Value) -> bool {
    let Some(path) = spelling(path).filter(|_| namespaces.is_none()) else { return false };
    let mut is_in_namespace = false;
    let is_syntax = |byte: &u8| {
        is_in_namespace = *byte == b'{' || is_in_namespace && *byte != b'}';
        !is_in_namespace && b"/*[@.".contains(byte)
    };
    !path.starts_with(b"{}") && !path.starts_with(b"{*}") && !path.iter().any(is_syntax)
}

fn by_path<const N: usize>(function: &Obj<Str>, args: [&Value; N]) -> PyResult {
    ops::call_method(&import::module("xml.etree.ElementPath")?, function, args)
}

fn tagged<'a>(parent: &'a Element, tag: &'a Value) -> impl Iterator<Item = PyResult<Obj<Element>>> {
    let children = (0..).map_while(|index| parent.child(index));
    children.filter_map(|child| ops::equal(&child.tag.get(), tag).map(|is_equal| is_equal.then_some(child)).transpose())
}

#[builtins("Element")]
pub mod methods {
    use super::*;

    /// The first element that a tag or path selects, or None.
    #[def("find(self, /, path, namespaces=None)")]
    fn find(this: &Obj<Element>, path: &Value, namespaces: &Value) -> PyResult {
        if !is_plain_tag(path, namespaces) {
            return by_path(name!("find"), [this.as_value(), path, namespaces]);
        }
        tagged(this, path).next().transpose().map(Value::from)
    }

    /// The text of the first element that a tag or path selects, or the default.
    #[def("findtext(self, /, path, default=None, namespaces=None)")]
    fn find_text(this: &Obj<Element>, path: &Value, default: &Value, namespaces: &Value) -> PyResult {
        if !is_plain_tag(path, namespaces) {
            return by_path(name!("findtext"), [this.as_value(), path, default, namespaces]);
        }
        Ok(match tagged(this, path).next().transpose()?.map(|found| found.text.get()) {
            Some(text) if text.is_none() => Str::empty().to_value(),
            text => text.unwrap_or_else(|| default.clone()),
        })
    }

    /// A list of the elements that a tag or path selects.
    #[def("findall(self, /, path, namespaces=None)")]
    fn find_all(this: &Obj<Element>, path: &Value, namespaces: &Value) -> PyResult {
        if !is_plain_tag(path, namespaces) {
            return by_path(name!("findall"), [this.as_value(), path, namespaces]);
        }
        tagged(this, path).map(|child| child.map(Value::from)).collect::<PyResult<Vec<_>>>().map(Value::from)
    }

    /// An iterator over the elements that a tag or path selects.
    #[def("iterfind(self, /, path, namespaces=None)")]
    fn find_lazily(this: &Obj<Element>, path: &Value, namespaces: &Value) -> PyResult {
        by_path(name!("iterfind"), [this.as_value(), path, namespaces])
    }

    /// An iterator over this element and all below it, or over those with the tag.
    #[def("iter(self, /, tag=None)")]
    fn elements(this: &Obj<Element>, tag: &Value) -> Value {
        Walk::start(this, if spelling(tag) == Some(b"*") { Value::NONE } else { tag.clone() }, false).into()
    }

    /// An iterator over all the text inside this element.
    #[def("itertext(self, /)")]
    fn texts(this: &Obj<Element>) -> Value {
        Walk::start(this, Value::NONE, true).into()
    }
}
