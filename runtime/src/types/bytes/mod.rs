//! `bytes`

use crate::prelude::*;

pub static BYTES: TypeDef = TypeDef::of::<Bytes>("bytes").subclassable().sequence();

#[derive(Trace, Payload)]
#[payload(BYTES)]
pub struct Bytes(Box<[u8]>);

impl Bytes {
    pub fn from_slice(bytes: &[u8]) -> Obj<Bytes> {
        Obj::new(Bytes(bytes.into()))
    }

    pub fn as_slice(&self) -> &[u8] {
        &self.0
    }
}
