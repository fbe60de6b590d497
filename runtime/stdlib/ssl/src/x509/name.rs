//! Distinguished names in the form in which they are compared (RFC 5280, section 7.1).

use ring::digest::{SHA1_FOR_LEGACY_USE_ONLY, digest};
use x509_cert::attr::AttributeTypeAndValue;
use x509_cert::der::asn1::{Any, SetOfVec};
use x509_cert::der::{self, Encode, Tag, Tagged};
use x509_cert::name::Name;

/// The encoding of each part of a name, with its text in UTF-8, in small letters and with single spaces.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CanonicalName(Vec<Vec<u8>>);

/// `None` for a value that is not a well-formed string.
pub fn text(value: &Any) -> Option<String> {
    match value.tag() {
        Tag::Utf8String => String::from_utf8(value.value().to_vec()).ok(),
        Tag::BmpString => match value.value().as_chunks() {
            (units, []) => units.iter().map(|unit| char::from_u32(u16::from_be_bytes(*unit).into())).collect(),
            _ => None,
        },
        Tag::PrintableString | Tag::TeletexString | Tag::Ia5String | Tag::VisibleString | Tag::NumericString => {
            Some(value.value().iter().copied().map(char::from).collect())
        }
        _ => None,
    }
}

fn fold(attribute: &AttributeTypeAndValue) -> der::Result<AttributeTypeAndValue> {
    let text = match (attribute.value.tag(), text(&attribute.value)) {
        (tag @ (Tag::Utf8String | Tag::BmpString), None) => return Err(tag.value_error().into()),
        (Tag::NumericString, _) | (_, None) => return Ok(attribute.clone()),
        (_, Some(text)) => text,
    };
    let words: Vec<&str> = text.split([' ', '\t', '\n', '\x0B', '\x0C', '\r']).filter(|it| !it.is_empty()).collect();
    let value = Any::new(Tag::Utf8String, words.join(" ").to_ascii_lowercase().into_bytes())?;
    Ok(AttributeTypeAndValue { oid: attribute.oid, value })
}

impl CanonicalName {
    pub fn of(name: &Name) -> der::Result<CanonicalName> {
        let parts = name.iter_rdn().filter(|part| !part.is_empty());
        let encoded =
            parts.map(|part| SetOfVec::try_from(part.iter().map(fold).collect::<der::Result<Vec<_>>>()?)?.to_der());
        encoded.collect::<der::Result<_>>().map(CanonicalName)
    }

    pub fn matches(&self, name: &Name) -> bool {
        CanonicalName::of(name).is_ok_and(|name| name == *self)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_within(&self, base: &CanonicalName) -> bool {
        self.0.starts_with(&base.0)
    }

    /// The stem that `openssl rehash` gives to files about this name.
    pub fn file_stem(&self) -> String {
        let hash = digest(&SHA1_FOR_LEGACY_USE_ONLY, &self.0.concat());
        super::hexadecimal(&[3, 2, 1, 0].map(|at| hash.as_ref()[at]))
    }
}
