//! The signed part of a certificate (RFC 5280, section 4.1). It is put together from the crate's types, since its type
//! for the whole refuses early dates and extensions named by a UUID, which OpenSSL takes.

use x509_cert::der::asn1::{AnyRef, BitStringRef, Int, OctetStringRef};
use x509_cert::der::{self, Decode, Reader, Tag, TagMode, TagNumber, Tagged};
use x509_cert::ext::Extension;
use x509_cert::name::Name;
use x509_cert::{AlgorithmIdentifier, Version};

use super::Time;
use super::key::PublicKey;

#[derive(Debug)]
pub struct Fields {
    pub version: Version,
    pub serial_number: Int,
    pub algorithm: AlgorithmIdentifier,
    pub issuer: Name,
    pub not_before: Time,
    pub not_after: Time,
    pub subject: Name,
    pub key: PublicKey,
    pub extensions: Vec<Extension>,
}

/// `None` for one that is not critical, and whose identifier is too large to be any that is known.
fn decode_extension(extension: AnyRef) -> der::Result<Option<Extension>> {
    let (identifier, is_critical) = extension.sequence(|reader| {
        let (identifier, is_critical): (AnyRef, Option<bool>) = (reader.decode()?, reader.decode()?);
        reader.decode::<&OctetStringRef>().map(|_| (identifier, is_critical == Some(true)))
    })?;
    let mut arcs = identifier.value().split_inclusive(|byte| *byte < 0x80);
    let is_well_formed = identifier.tag() == Tag::ObjectIdentifier
        && identifier.value().last().is_some_and(|byte| *byte < 0x80)
        && arcs.all(|arc| arc[0] != 0x80);
    extension.decode_as().map(Some).or_else(|error| if is_well_formed && !is_critical { Ok(None) } else { Err(error) })
}

impl Fields {
    pub fn decode(bytes: &[u8]) -> der::Result<Fields> {
        AnyRef::from_der(bytes)?.sequence(|reader| {
            let version = reader.context_specific(TagNumber(0), TagMode::Explicit)?.unwrap_or_default();
            let (serial_number, algorithm, issuer) = (reader.decode()?, reader.decode()?, reader.decode()?);
            let (not_before, not_after) = reader.sequence(|validity| {
                Ok::<_, der::Error>((Time::decode(validity.decode()?)?, Time::decode(validity.decode()?)?))
            })?;
            let (subject, key) = (reader.decode()?, PublicKey::new(reader.decode()?));
            for unique_identifier in [1, 2] {
                reader.context_specific::<BitStringRef>(TagNumber(unique_identifier), TagMode::Implicit)?;
            }
            let extensions: Option<Vec<AnyRef>> = reader.context_specific(TagNumber(3), TagMode::Explicit)?;
            let extensions = extensions.into_iter().flatten().filter_map(|it| decode_extension(it).transpose());
            let extensions = extensions.collect::<der::Result<_>>()?;
            Ok(Fields { version, serial_number, algorithm, issuer, not_before, not_after, subject, key, extensions })
        })
    }
}
