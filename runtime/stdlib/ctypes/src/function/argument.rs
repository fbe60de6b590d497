//! An argument in the form in which C gets it.

use super::passing::Passing;
use crate::parameter::{self, Parameter};
use crate::prelude::*;
use crate::raw::objects;
use crate::scalar::{Raw, raw_word, word_of};

pub struct Argument {
    pub passing: Passing,
    content: Content,
    /// What must live until the call has ended.
    pub keep: Value,
}

enum Content {
    Scalar(Raw),
    /// A copy of the bytes at this address.
    Record(Address),
    /// The object that is kept.
    Object,
}

impl Argument {
    fn scalar(code: Code, raw: Raw, keep: Value) -> Argument {
        let content = if code == Code::Object { Content::Object } else { Content::Scalar(raw) };
        Argument { passing: Passing::Scalar(code), content, keep }
    }

    fn pointer(address: Address, keep: Value) -> Argument {
        Argument::scalar(Code::Pointer, raw_word(address.0 as u64), keep)
    }

    /// For what `from_param` has given, or an argument without a declared type. `number` counts from one.
    pub fn new(value: &Value, number: usize) -> PyResult<Argument> {
        let encoded = |code: Code| code.encode(value).map(|(raw, keep)| Argument::scalar(code, raw, keep));
        if let Some(parameter) = value.downcast::<Parameter>() {
            Ok(Argument::scalar(parameter.code, parameter.raw, parameter.object.clone()))
        } else if let Some(data) = value.downcast::<Data>() {
            Argument::of_instance(data)
        } else if value.is_none() {
            encoded(Code::Pointer)
        } else if let Some(int) = IntRef::of(value) {
            if int.to_u64().is_none() && int.to_i64().is_none() {
                fail!(OverflowError, "int too long to convert");
            }
            encoded(Code::Int)
        } else if value.downcast::<Bytes>().is_some() {
            encoded(Code::Text)
        } else if value.downcast::<Str>().is_some() {
            encoded(Code::WideText)
        } else if let Some(substitute) = parameter::substitute(value)? {
            Argument::new(&substitute, number)
        } else {
            fail!(TypeError, "Don't know how to convert parameter {number}")
        }
    }

    fn of_instance(data: &Obj<Data>) -> PyResult<Argument> {
        let (ctype, address, keep) = (Data::ctype(data)?, data.address(), data.to_value());
        Ok(match ctype.kind {
            Kind::Simple(Scalar { code: Code::Object, .. }) => match address.follow().non_null() {
                Some(object) => Argument::scalar(Code::Object, Raw::default(), objects::at(object)?),
                None => Argument::pointer(Address::NULL, keep),
            },
            Kind::Simple(Scalar { code, .. }) => Argument::scalar(code, Scalar::native(code).read_raw(address), keep),
            Kind::Array { .. } => Argument::pointer(address, keep),
            Kind::Pointer | Kind::Function => Argument::pointer(address.follow(), keep),
            Kind::Record => {
                let content = Content::Record(data.part(0, ctype.size.get())?);
                Argument { passing: Passing::of(&ctype)?, content, keep }
            }
        })
    }

    /// If it is passed as a `PyObject *`.
    pub fn object(&self) -> Option<&Value> {
        matches!(self.content, Content::Object).then_some(&self.keep)
    }

    /// If it is passed as any other scalar.
    pub fn word(&self) -> Option<u64> {
        if let Content::Scalar(raw) = &self.content { Some(word_of(raw)) } else { None }
    }

    /// Puts its bytes at `place`, unless it is an object.
    pub fn write(&self, place: Address) {
        match &self.content {
            Content::Scalar(raw) => place.write(&raw[..self.passing.size()]),
            Content::Record(source) => place.copy_from(*source, self.passing.size()),
            Content::Object => {}
        }
    }
}
