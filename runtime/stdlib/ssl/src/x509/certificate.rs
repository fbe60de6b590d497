//! One certificate, and what it says of itself.

use x509_cert::Version;
use x509_cert::der::asn1::{AnyRef, BitStringRef};
use x509_cert::der::oid::db::rfc5280;
use x509_cert::der::oid::{AssociatedOid, ObjectIdentifier};
use x509_cert::der::{self, Decode, Reader, TagMode, TagNumber};
use x509_cert::ext::Extension;
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::ext::pkix::{
    AuthorityKeyIdentifier, CrlDistributionPoints, ExtendedKeyUsage, KeyUsage, KeyUsages, NameConstraints,
    SubjectAltName, SubjectKeyIdentifier,
};

use super::fields::Fields;
use super::key::{Scheme, SignatureError};
use super::{CanonicalName, Signed, extension, extension_named};

const NETSCAPE_TYPE: ObjectIdentifier = ObjectIdentifier::new_unwrap("2.16.840.1.113730.1.1");
const OCSP_NO_CHECK: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.3.6.1.5.5.7.48.1.5");
const PROXY: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.3.6.1.5.5.7.1.14");

/// The blocks of addresses and of autonomous systems of RFC 3779, which would have to nest along the path.
const RESOURCES: [ObjectIdentifier; 2] =
    [ObjectIdentifier::new_unwrap("1.3.6.1.5.5.7.1.7"), ObjectIdentifier::new_unwrap("1.3.6.1.5.5.7.1.8")];

/// Those that may be critical. Policies are among them because Python asks for none, so that any will do.
const UNDERSTOOD: [ObjectIdentifier; 13] = [
    rfc5280::ID_CE_BASIC_CONSTRAINTS,
    rfc5280::ID_CE_CERTIFICATE_POLICIES,
    rfc5280::ID_CE_CRL_DISTRIBUTION_POINTS,
    rfc5280::ID_CE_EXT_KEY_USAGE,
    rfc5280::ID_CE_INHIBIT_ANY_POLICY,
    rfc5280::ID_CE_KEY_USAGE,
    rfc5280::ID_CE_NAME_CONSTRAINTS,
    rfc5280::ID_CE_POLICY_CONSTRAINTS,
    rfc5280::ID_CE_POLICY_MAPPINGS,
    rfc5280::ID_CE_SUBJECT_ALT_NAME,
    NETSCAPE_TYPE,
    OCSP_NO_CHECK,
    PROXY,
];

/// On what grounds a certificate may issue others.
#[derive(Clone, Copy, PartialEq)]
pub enum Authority {
    No,
    /// Its basic constraints say so.
    Declared,
    /// It has none, as was usual before version 3.
    Implied,
    /// Only the extension of Netscape says so.
    Netscape,
}

/// What follows the certificate in a `TRUSTED CERTIFICATE`: the purposes that it is trusted and rejected for.
#[derive(Debug, Default)]
pub struct TrustSettings {
    pub trusted: Option<Vec<ObjectIdentifier>>,
    pub rejected: Vec<ObjectIdentifier>,
}

impl TrustSettings {
    fn decode(bytes: &[u8]) -> der::Result<TrustSettings> {
        AnyRef::from_der(bytes)?.sequence(|reader| {
            let trusted = reader.decode()?;
            let rejected = reader.context_specific(TagNumber(0), TagMode::Implicit)?.unwrap_or_default();
            reader.drain(reader.remaining_len()).map(|()| TrustSettings { trusted, rejected })
        })
    }
}

#[derive(Debug, Default)]
pub struct Extensions {
    /// From the basic constraints, if there are any.
    pub is_authority: Option<bool>,
    pub path_length: Option<u64>,
    pub key_usage: Option<KeyUsage>,
    pub purposes: Option<ExtendedKeyUsage>,
    pub netscape_type: Option<u8>,
    pub key_identifier: Option<SubjectKeyIdentifier>,
    pub issuer_identifier: Option<AuthorityKeyIdentifier>,
    pub alternative_names: Option<SubjectAltName>,
    pub name_constraints: Option<NameConstraints>,
    pub distribution_points: Option<CrlDistributionPoints>,
}

impl Extensions {
    fn decode(all: &[Extension]) -> der::Result<Extensions> {
        // The crate's own type has room only for path lengths up to 255.
        let basic = extension_named::<AnyRef>(all, rfc5280::ID_CE_BASIC_CONSTRAINTS)?;
        let read_basic = |it: AnyRef| it.sequence(|reader| Ok::<_, der::Error>((reader.decode()?, reader.decode()?)));
        let basic: Option<(Option<bool>, Option<u64>)> = basic.map(read_basic).transpose()?;
        let netscape_type = extension_named::<BitStringRef>(all, NETSCAPE_TYPE)?;
        let key_usage = extension::<KeyUsage>(all)?;
        let distribution_points = extension::<CrlDistributionPoints>(all)?;
        let mut points = distribution_points.iter().flat_map(|points| &points.0);
        if key_usage.is_some_and(|usage| usage.0.is_empty())
            || points
                .any(|point| point.distribution_point.is_none() && point.crl_issuer.as_ref().is_none_or(Vec::is_empty))
        {
            return Err(der::ErrorKind::Failed.into());
        }
        Ok(Extensions {
            is_authority: basic.map(|(is_authority, _)| is_authority == Some(true)),
            path_length: basic.and_then(|(_, length)| length),
            key_usage,
            purposes: extension(all)?,
            netscape_type: netscape_type.map(|bits| bits.raw_bytes().first().copied().unwrap_or(0)),
            key_identifier: extension(all)?,
            issuer_identifier: extension(all)?,
            alternative_names: extension(all)?,
            name_constraints: extension(all)?,
            distribution_points,
        })
    }
}

#[derive(Debug)]
pub struct Certificate {
    pub bytes: Vec<u8>,
    pub signed: Signed,
    pub fields: Fields,
    pub subject: CanonicalName,
    pub issuer: CanonicalName,
    /// Empty if one is malformed. Such a certificate can be loaded and described, but is part of no path.
    pub extensions: Extensions,
    pub is_malformed: bool,
    pub trust_settings: TrustSettings,
}

impl Certificate {
    pub fn decode(bytes: &[u8]) -> der::Result<Certificate> {
        let signed = Signed::decode(bytes)?;
        let fields = Fields::decode(&signed.content)?;
        let extensions = Extensions::decode(&fields.extensions);
        Ok(Certificate {
            bytes: bytes.to_vec(),
            subject: CanonicalName::of(&fields.subject)?,
            issuer: CanonicalName::of(&fields.issuer)?,
            is_malformed: extensions.is_err(),
            extensions: extensions.unwrap_or_default(),
            trust_settings: TrustSettings::default(),
            signed,
            fields,
        })
    }

    /// The content of a `TRUSTED CERTIFICATE`.
    pub fn decode_with_trust(bytes: &[u8]) -> der::Result<Certificate> {
        let (_, rest) = AnyRef::from_der_partial(bytes)?;
        let trust_settings = if rest.is_empty() { TrustSettings::default() } else { TrustSettings::decode(rest)? };
        Ok(Certificate { trust_settings, ..Certificate::decode(&bytes[..bytes.len() - rest.len()])? })
    }

    /// `None` also if it is malformed.
    pub fn extension<'a, T: Decode<'a, Error = der::Error> + AssociatedOid>(&'a self) -> Option<T> {
        extension(&self.fields.extensions).ok()?
    }

    pub fn has_critical(&self, identifier: ObjectIdentifier) -> bool {
        self.fields.extensions.iter().any(|it| it.critical && it.extn_id == identifier)
    }

    pub fn has_unknown_critical_extension(&self) -> bool {
        self.fields
            .extensions
            .iter()
            .any(|it| it.critical && !UNDERSTOOD.contains(&it.extn_id) || RESOURCES.contains(&it.extn_id))
    }

    pub fn is_proxy(&self) -> bool {
        self.fields.extensions.iter().any(|it| it.extn_id == PROXY)
    }

    pub fn alternative_names(&self) -> &[GeneralName] {
        self.extensions.alternative_names.as_ref().map_or(&[], |names| &names.0)
    }

    pub fn has_dns_name(&self) -> bool {
        self.alternative_names().iter().any(|name| matches!(name, GeneralName::DnsName(_)))
    }

    pub fn common_names(&self) -> impl Iterator<Item = Option<String>> {
        let attributes = self.fields.subject.iter().filter(|it| it.oid == der::oid::db::rfc4519::CN);
        attributes.map(|attribute| super::text(&attribute.value))
    }

    pub fn scheme(&self) -> Scheme {
        Scheme::of(&self.signed.algorithm)
    }

    /// Without the extension, every use is allowed.
    pub fn allows_any(&self, uses: &[KeyUsages]) -> bool {
        self.extensions.key_usage.is_none_or(|usage| uses.iter().any(|it| usage.0.contains(*it)))
    }

    pub fn authority(&self) -> Authority {
        const ANY_NETSCAPE_AUTHORITY: u8 = 0x07;
        match self.extensions.is_authority {
            _ if !self.allows_any(&[KeyUsages::KeyCertSign]) => Authority::No,
            Some(true) => Authority::Declared,
            Some(false) => Authority::No,
            None if self.extensions.key_usage.is_some() => Authority::Implied,
            None if self.fields.version == Version::V1 && self.is_self_signed() => Authority::Implied,
            None if self.extensions.netscape_type.is_some_and(|it| it & ANY_NETSCAPE_AUTHORITY != 0) => {
                Authority::Netscape
            }
            None => Authority::No,
        }
    }

    /// Whether nothing in an authority key identifier rules this certificate out.
    pub fn is_identified_by(&self, identifier: Option<&AuthorityKeyIdentifier>) -> bool {
        let Some(identifier) = identifier else { return true };
        let keys = identifier.key_identifier.as_ref().zip(self.extensions.key_identifier.as_ref());
        let serial = identifier.authority_cert_serial_number.as_ref();
        let issuer = identifier.authority_cert_issuer.iter().flatten().find_map(|name| match name {
            GeneralName::DirectoryName(name) => Some(name),
            _ => None,
        });
        keys.is_none_or(|(wanted, own)| *wanted == own.0)
            && serial.is_none_or(|serial| serial.as_bytes() == self.fields.serial_number.as_bytes())
            && issuer.is_none_or(|name| self.issuer.matches(name))
    }

    /// Going by names, identifiers and the kind of key. The signature is not checked.
    pub fn seems_issuer_of(&self, other: &Certificate) -> bool {
        !(self.is_malformed || other.is_malformed)
            && self.subject == other.issuer
            && self.is_identified_by(other.extensions.issuer_identifier.as_ref())
            && self.fields.key.could_sign_with(&other.fields.algorithm)
    }

    pub fn is_self_issued(&self) -> bool {
        self.subject == self.issuer
    }

    pub fn is_self_signed(&self) -> bool {
        self.seems_issuer_of(self)
    }

    pub fn verify_signature(&self, issuer: &Certificate) -> Result<(), SignatureError> {
        issuer.fields.key.verify_signed(&self.signed, &self.fields.algorithm)
    }
}
