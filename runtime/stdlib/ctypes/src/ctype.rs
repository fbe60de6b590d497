//! What a class knows about the C type that it stands for.

use std::cell::{Cell, RefCell};

use ophid_runtime::object::instance;

use crate::function::signature::Signature;
use crate::metaclass::METACLASS;
use crate::prelude::*;
use crate::types::field::Field;
use crate::types::simple::SIMPLE;

/// The hidden field that the metaclass gives each class.
const FIELD: u32 = 0;

static DESCRIPTION: TypeDef = TypeDef::of::<CType>("_ctypes.StgInfo");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Simple(Scalar),
    Array {
        length: usize,
    },
    /// A structure or a union.
    Record,
    Pointer,
    Function,
}

/// An abstract class has none.
#[derive(Trace, Payload)]
#[payload(DESCRIPTION)]
pub struct CType {
    #[untraced]
    pub kind: Kind,
    pub size: Cell<usize>,
    pub alignment: Cell<usize>,
    /// Of the innermost item, for the buffer protocol. A pointer has none until it has a target.
    pub format: RefCell<Option<String>>,
    /// The lengths of an array and of the arrays within it.
    pub shape: Vec<usize>,
    pub has_pointer: Cell<bool>,
    /// Whether something depends on the layout, so that `_fields_` can no longer be set.
    pub is_final: Cell<bool>,
    /// The class of an array's items, or of what a pointer leads to.
    pub target: Slot<Option<Obj<Class>>>,
    /// Those of the bases come first.
    pub fields: RefCell<Vec<Obj<Field>>>,
    pub signature: Option<Box<Signature>>,
    /// `__pointer_type__`
    pub pointer_type: Slot<Option<Value>>,
}

impl CType {
    pub fn new(kind: Kind, size: usize, alignment: usize, format: Option<String>) -> CType {
        let is_pointer = match kind {
            Kind::Simple(scalar) => scalar.code.is_pointer(),
            other => matches!(other, Kind::Pointer | Kind::Function),
        };
        CType {
            kind,
            size: size.into(),
            alignment: alignment.into(),
            format: format.into(),
            shape: Vec::new(),
            has_pointer: is_pointer.into(),
            is_final: false.into(),
            target: Slot::new(None),
            fields: RefCell::default(),
            signature: None,
            pointer_type: Slot::new(None),
        }
    }

    /// Makes this the description of a class that has none yet.
    pub fn attach(self, class: &Obj<Class>) -> PyResult<Obj<CType>> {
        CType::expect_none(class)?;
        let ctype = Obj::new(self);
        instance::set_field(class.as_value(), FIELD, Some(ctype.to_value()));
        Ok(ctype)
    }

    pub fn expect_none(class: &Obj<Class>) -> PyResult<()> {
        if CType::find(class).is_some() {
            fail!(SystemError, "StgInfo of '{}' is already initialized.", class.message_name());
        }
        Ok(())
    }

    pub fn find(class: &Obj<Class>) -> Option<Obj<CType>> {
        let class = class.as_value();
        instance::field(class, FIELD).filter(|_| class.is_instance(&METACLASS))?.into_obj().ok()
    }

    pub fn of(class: &Obj<Class>) -> PyResult<Obj<CType>> {
        CType::find(class).ok_or_else(|| error!(TypeError, "abstract class"))
    }

    /// For anything that may be a class.
    pub fn of_class(class: &Value) -> Option<Obj<CType>> {
        CType::find(class.downcast()?)
    }

    /// For anything that may be an instance.
    pub fn of_instance(object: &Value) -> Option<Obj<CType>> {
        CType::find(&object.downcast::<Data>()?.as_value().class())
    }

    pub fn scalar(&self) -> Option<Scalar> {
        if let Kind::Simple(scalar) = self.kind { Some(scalar) } else { None }
    }

    pub fn code(&self) -> Option<Code> {
        self.scalar().map(|scalar| scalar.code)
    }

    /// The scalar, if a value of this class is given to Python as a plain object. One of a subclass is not.
    pub fn fundamental(&self, class: &Obj<Class>) -> Option<Scalar> {
        self.scalar().filter(|_| class.base().is_some_and(|base| base.is(SIMPLE.class())))
    }

    pub fn is_array(&self) -> bool {
        matches!(self.kind, Kind::Array { .. })
    }

    /// The code of the items of an array, or of the target of a pointer.
    pub fn target_code(&self) -> Option<Code> {
        CType::find(&self.target.get()?)?.code()
    }

    pub fn format(&self) -> Option<String> {
        self.format.borrow().clone()
    }
}
