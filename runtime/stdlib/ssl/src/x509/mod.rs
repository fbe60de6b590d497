//! Certificates and revocation lists, decoded into what verifying them needs. Nothing here knows of Python.

mod certificate;
mod fields;
pub mod key;
mod name;
mod revocation_list;
mod time;

use x509_cert::AlgorithmIdentifier;
use x509_cert::der::asn1::{AnyRef, BitString};
use x509_cert::der::oid::{AssociatedOid, ObjectIdentifier};
use x509_cert::der::{self, Decode, Reader};
use x509_cert::ext::Extension;

pub use certificate::{Authority, Certificate};
pub use name::{CanonicalName, text};
pub use revocation_list::RevocationList;
pub use time::Time;

/// The envelope of a certificate or a revocation list.
#[derive(Debug)]
pub struct Signed {
    pub content: Vec<u8>,
    pub algorithm: AlgorithmIdentifier,
    pub signature: BitString,
}

impl Signed {
    pub fn decode(bytes: &[u8]) -> der::Result<Signed> {
        AnyRef::from_der(bytes)?.sequence(|reader| {
            Ok(Signed {
                content: reader.tlv_bytes()?.to_vec(),
                algorithm: reader.decode()?,
                signature: reader.decode()?,
            })
        })
    }
}

/// An extension may be absent, but not malformed or repeated.
fn extension_named<'a, T>(all: &'a [Extension], identifier: ObjectIdentifier) -> der::Result<Option<T>>
where
    T: Decode<'a, Error = der::Error>,
{
    let mut found = all.iter().filter(|extension| extension.extn_id == identifier);
    match (found.next(), found.next()) {
        (first, None) => first.map(|extension| T::from_der(extension.extn_value.as_bytes())).transpose(),
        _ => Err(der::ErrorKind::Failed.into()),
    }
}

fn extension<'a, T: Decode<'a, Error = der::Error> + AssociatedOid>(all: &'a [Extension]) -> der::Result<Option<T>> {
    extension_named(all, T::OID)
}

pub fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
