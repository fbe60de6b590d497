//! Whether each certificate of a path may do what it does there: basic constraints, key usage and purpose.

use x509_cert::Version;
use x509_cert::der::oid::ObjectIdentifier;
use x509_cert::der::oid::db::rfc5280;
use x509_cert::ext::pkix::KeyUsages::{CRLSign, DigitalSignature, KeyAgreement, KeyCertSign, KeyEncipherment};

use super::path::Path;
use super::{Policy, Refusal, Verdict, flag, require};
use crate::x509::{Authority, Certificate};

/// Server-gated cryptography, of Netscape and of Microsoft, which stands for a server's purpose in old certificates.
const SERVER_GATED: [ObjectIdentifier; 2] =
    [ObjectIdentifier::new_unwrap("2.16.840.1.113730.4.1"), ObjectIdentifier::new_unwrap("1.3.6.1.4.1.311.10.3.3")];

/// Which end a certificate is to vouch for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Server,
    Client,
}

impl Purpose {
    fn identifier(self) -> ObjectIdentifier {
        match self {
            Purpose::Server => rfc5280::ID_KP_SERVER_AUTH,
            Purpose::Client => rfc5280::ID_KP_CLIENT_AUTH,
        }
    }

    /// What the settings of a `TRUSTED CERTIFICATE` say, if anything.
    pub fn explicit_trust(self, certificate: &Certificate) -> Option<bool> {
        let settings = &certificate.trust_settings;
        let is_named =
            |list: &Vec<_>| list.contains(&self.identifier()) || list.contains(&rfc5280::ANY_EXTENDED_KEY_USAGE);
        if is_named(&settings.rejected) { Some(false) } else { settings.trusted.as_ref().map(is_named) }
    }

    fn suits(self, certificate: &Certificate, is_leaf: bool) -> bool {
        const NETSCAPE_CLIENT: u8 = 0x80;
        const NETSCAPE_SERVER: u8 = 0x40;
        const NETSCAPE_AUTHORITY: u8 = 0x04;
        let extensions = &certificate.extensions;
        let counts = |it: &_| *it == self.identifier() || self == Purpose::Server && SERVER_GATED.contains(it);
        let is_of_type = |wanted| extensions.netscape_type.is_none_or(|bits| bits & wanted != 0);
        extensions.purposes.as_ref().is_none_or(|purposes| purposes.0.iter().any(counts))
            && match self {
                _ if !is_leaf => certificate.authority() != Authority::Netscape || is_of_type(NETSCAPE_AUTHORITY),
                Purpose::Server => {
                    is_of_type(NETSCAPE_SERVER)
                        && certificate.allows_any(&[DigitalSignature, KeyEncipherment, KeyAgreement])
                }
                Purpose::Client => {
                    is_of_type(NETSCAPE_CLIENT) && certificate.allows_any(&[DigitalSignature, KeyAgreement])
                }
            }
    }
}

/// What RFC 5280, section 4, demands of those who issue certificates, and `VERIFY_X509_STRICT` holds them to.
fn check_profile(certificate: &Certificate, is_last: bool) -> Verdict {
    use Refusal::*;
    let extensions = &certificate.extensions;
    let declares = |usage| extensions.key_usage.is_some_and(|it| it.0.contains(usage));
    let (is_authority, names) = (extensions.is_authority == Some(true), extensions.alternative_names.as_ref());
    let (is_nameless, is_version_3) = (certificate.subject.is_empty(), certificate.fields.version == Version::V3);
    let has_length = extensions.path_length.is_some();
    let faults = [
        (has_length && !is_authority, PathLengthWithoutAuthority),
        (has_length && !declares(KeyCertSign), PathLengthWithoutSigning),
        (is_authority && !certificate.has_critical(rfc5280::ID_CE_BASIC_CONSTRAINTS), UncriticalBasicConstraints),
        (is_authority && extensions.key_usage.is_none(), AuthorityWithoutKeyUsage),
        (!is_authority && declares(KeyCertSign), SigningWithoutAuthority),
        (certificate.issuer.is_empty(), EmptyIssuer),
        (is_nameless && (is_authority || declares(CRLSign) || names.is_none()), EmptySubject),
        (is_nameless && !certificate.has_critical(rfc5280::ID_CE_SUBJECT_ALT_NAME), UncriticalAlternativeNames),
        (names.is_some_and(|names| names.0.is_empty()), EmptyAlternativeNames),
        (certificate.signed.algorithm != certificate.fields.algorithm, InconsistentAlgorithm),
        (
            is_version_3
                && !is_last
                && extensions.issuer_identifier.as_ref().is_none_or(|it| it.key_identifier.is_none()),
            NoIssuerIdentifier,
        ),
        (is_version_3 && is_authority && extensions.key_identifier.is_none(), NoKeyIdentifier),
        (!is_version_3 && !certificate.fields.extensions.is_empty(), ExtensionsBeforeVersion3),
    ];
    faults.into_iter().try_for_each(|(is_present, refusal)| require(!is_present, refusal))
}

pub fn check(policy: &Policy, path: &Path) -> Verdict {
    let is_strict = policy.has(flag::STRICT);
    let mut intermediates_below = 0;
    for (depth, certificate) in path.certificates.iter().enumerate() {
        require(!certificate.has_unknown_critical_extension(), Refusal::UnknownCriticalExtension)?;
        let proxy = if policy.has(flag::ALLOW_PROXIES) { Refusal::UnsupportedProxy } else { Refusal::Proxy };
        require(!certificate.is_proxy(), proxy)?;
        let is_in_place = match certificate.authority() {
            Authority::Declared => true,
            Authority::No => depth == 0,
            Authority::Implied | Authority::Netscape => !is_strict && (depth == 0 || path.is_last(depth)),
        };
        require(is_in_place, Refusal::NotAnAuthority)?;
        if is_strict && path.certificates.len() > 1 {
            check_profile(certificate, path.is_last(depth))?;
        }
        let explicit = policy.purpose.explicit_trust(certificate);
        require(explicit.unwrap_or_else(|| policy.purpose.suits(certificate, depth == 0)), Refusal::WrongPurpose)?;
        let limit = certificate.extensions.path_length;
        require(limit.is_none_or(|limit| intermediates_below <= limit), Refusal::PathLengthExceeded)?;
        intermediates_below += u64::from(depth > 0 && !certificate.is_self_issued());
    }
    Ok(())
}
