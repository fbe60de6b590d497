//! A list of revoked certificates (RFC 5280, section 5).

use std::collections::BTreeSet;

use x509_cert::AlgorithmIdentifier;
use x509_cert::certificate::Raw;
use x509_cert::crl::RevokedCert;
use x509_cert::der::asn1::AnyRef;
use x509_cert::der::oid::db::rfc5280;
use x509_cert::der::{self, Decode, Reader, Tag, TagMode, TagNumber};
use x509_cert::ext::pkix::{AuthorityKeyIdentifier, CrlReason, IssuingDistributionPoint};
use x509_cert::ext::{Extension, Extensions};

use super::{CanonicalName, Signed, Time, extension, extension_named};

#[derive(Debug)]
pub struct RevocationList {
    pub signed: Signed,
    pub algorithm: AlgorithmIdentifier,
    pub issuer: CanonicalName,
    pub issuer_identifier: Option<AuthorityKeyIdentifier>,
    pub this_update: Time,
    pub next_update: Option<Time>,
    pub scope: Option<IssuingDistributionPoint>,
    /// Whether it tells only what has changed since another list.
    pub is_delta: bool,
    pub has_unknown_critical_extension: bool,
    pub serial_numbers: BTreeSet<Vec<u8>>,
}

fn entry_extensions(entry: &RevokedCert<Raw>) -> &[Extension] {
    entry.crl_entry_extensions.as_deref().unwrap_or_default()
}

impl RevocationList {
    /// Field by field, since the crate's own type has no room for a list of version 1.
    pub fn decode(bytes: &[u8]) -> der::Result<RevocationList> {
        const UNDERSTOOD: [der::oid::ObjectIdentifier; 2] =
            [rfc5280::ID_CE_ISSUING_DISTRIBUTION_POINT, rfc5280::ID_CE_AUTHORITY_KEY_IDENTIFIER];
        let signed = Signed::decode(bytes)?;
        let content = signed.content.clone();
        AnyRef::from_der(&content)?.sequence(|reader| {
            let _version: Option<u8> = reader.decode()?;
            let (algorithm, issuer) = (reader.decode()?, CanonicalName::of(&reader.decode()?)?);
            let this_update = Time::decode(reader.decode()?)?;
            let has_next = matches!(Tag::peek(reader), Ok(Tag::UtcTime | Tag::GeneralizedTime));
            let next_update = has_next.then(|| Time::decode(reader.decode()?)).transpose()?;
            let entries = reader.decode::<Option<Vec<RevokedCert<Raw>>>>()?.unwrap_or_default();
            let all: Extensions = reader.context_specific(TagNumber(0), TagMode::Explicit)?.unwrap_or_default();
            let revoked = entries
                .iter()
                .filter(|entry| !matches!(extension(entry_extensions(entry)), Ok(Some(CrlReason::RemoveFromCRL))));
            let unknown = all.iter().filter(|it| !UNDERSTOOD.contains(&it.extn_id));
            Ok(RevocationList {
                signed,
                algorithm,
                issuer,
                issuer_identifier: extension(&all)?,
                this_update,
                next_update,
                scope: extension_named(&all, rfc5280::ID_CE_ISSUING_DISTRIBUTION_POINT)?,
                is_delta: all.iter().any(|it| it.extn_id == rfc5280::ID_CE_DELTA_CRL_INDICATOR),
                has_unknown_critical_extension: unknown
                    .chain(entries.iter().flat_map(entry_extensions))
                    .any(|it| it.critical),
                serial_numbers: revoked.map(|entry| entry.serial_number.as_bytes().to_vec()).collect(),
            })
        })
    }
}
