//! Whether the names in a path are ones that the authorities above may vouch for (RFC 5280, section 4.2.1.10).

use x509_cert::der::oid::ObjectIdentifier;
use x509_cert::der::oid::db::rfc3280;
use x509_cert::der::{Tag, Tagged};
use x509_cert::ext::pkix::NameConstraints;
use x509_cert::ext::pkix::constraints::name::GeneralSubtree;
use x509_cert::ext::pkix::name::GeneralName;

use super::path::Path;
use super::{Policy, Refusal, Verdict, host, require};
use crate::x509::{self, CanonicalName, Certificate};

/// Bounds the work that a certificate can ask for.
const MOST_COMPARISONS: usize = 1 << 20;
/// RFC 9598. Constraints on e-mail addresses apply to it.
const INTERNATIONAL_MAILBOX: ObjectIdentifier = ObjectIdentifier::new_unwrap("1.3.6.1.5.5.7.8.9");

fn strip_domain<'a>(name: &'a str, domain: &str) -> Option<&'a str> {
    let (start, end) = name.split_at_checked(name.len().checked_sub(domain.len())?)?;
    end.eq_ignore_ascii_case(domain).then_some(start)
}

fn is_dns_name_within(name: &str, base: &str) -> bool {
    let is_at_label = |start: &str| start.is_empty() || start.ends_with('.') || base.starts_with('.');
    base.is_empty() || strip_domain(name, base).is_some_and(is_at_label)
}

/// A base names one host, or with a leading dot all the hosts below it.
fn is_host_within(host: &str, base: &str) -> bool {
    strip_domain(host, base).is_some_and(|start| start.is_empty() != base.starts_with('.'))
}

fn is_mailbox_within(address: &str, base: &str) -> Verdict<bool> {
    let (user, host) = address.rsplit_once('@').ok_or(Refusal::MalformedName)?;
    Ok(match base.rsplit_once('@') {
        Some((base_user, base_host)) => {
            (base_user.is_empty() || user == base_user) && host.eq_ignore_ascii_case(base_host)
        }
        None => is_host_within(host, base),
    })
}

fn is_uri_within(uri: &str, base: &str) -> Verdict<bool> {
    let (_, rest) = uri.split_once("://").ok_or(Refusal::MalformedName)?;
    let authority = rest.split(['/', '?', '#']).next().unwrap_or(rest);
    let place = authority.split_once('@').map_or(authority, |(_, place)| place);
    let host = match place.find(']') {
        Some(end) if place.starts_with('[') => &place[..=end],
        _ => place.split(':').next().unwrap_or(place),
    };
    require(!host.is_empty(), Refusal::MalformedName).map(|()| is_host_within(host, base))
}

fn is_address_within(address: &[u8], base: &[u8]) -> Verdict<bool> {
    require(matches!((address.len(), base.len()), (4 | 16, 8 | 32)), Refusal::MalformedName)?;
    let (network, mask) = base.split_at(base.len() / 2);
    Ok(address.len() == mask.len() && (0..mask.len()).all(|at| (address[at] ^ network[at]) & mask[at] == 0))
}

enum Name<'a> {
    Dns(&'a str),
    Mailbox(&'a str),
    Other(&'a GeneralName),
}

impl<'a> Name<'a> {
    fn of(name: &'a GeneralName) -> Name<'a> {
        match name {
            GeneralName::DnsName(name) => Name::Dns(name.as_str()),
            GeneralName::Rfc822Name(address) => Name::Mailbox(address.as_str()),
            other => Name::Other(other),
        }
    }

    /// `None` if the base is of another kind, and so says nothing about this name.
    fn is_within(&self, base: &GeneralName) -> Option<Verdict<bool>> {
        use GeneralName::*;
        let canonical = |name| CanonicalName::of(name).map_err(|_| Refusal::MalformedName);
        Some(match (self, base) {
            (Name::Dns(name), DnsName(base)) => Ok(is_dns_name_within(name, base.as_str())),
            (Name::Mailbox(address), Rfc822Name(base)) => is_mailbox_within(address, base.as_str()),
            (Name::Other(DirectoryName(name)), DirectoryName(base)) => {
                canonical(name).and_then(|name| Ok(name.is_within(&canonical(base)?)))
            }
            (Name::Other(UniformResourceIdentifier(uri)), UniformResourceIdentifier(base)) => {
                is_uri_within(uri.as_str(), base.as_str())
            }
            (Name::Other(IpAddress(address)), IpAddress(base)) => {
                is_address_within(address.as_bytes(), base.as_bytes())
            }
            (Name::Other(OtherName(name)), Rfc822Name(_)) if name.type_id == INTERNATIONAL_MAILBOX => {
                Err(Refusal::UnsupportedConstraintKind)
            }
            (Name::Other(OtherName(name)), OtherName(base)) if name.type_id == base.type_id => {
                Err(Refusal::UnsupportedConstraintKind)
            }
            (Name::Other(EdiPartyName(_)), EdiPartyName(_)) | (Name::Other(RegisteredId(_)), RegisteredId(_)) => {
                Err(Refusal::UnsupportedConstraintKind)
            }
            _ => return None,
        })
    }

    /// `None` if no subtree is of this name's kind.
    fn is_within_any(&self, subtrees: &[GeneralSubtree]) -> Verdict<Option<bool>> {
        let mut answer = None;
        for subtree in subtrees {
            let Some(is_within) = self.is_within(&subtree.base) else { continue };
            require(subtree.minimum == 0 && subtree.maximum.is_none(), Refusal::ConstraintWithDistance)?;
            answer = Some(answer == Some(true) || is_within?);
        }
        Ok(answer)
    }
}

/// A common name is constrained only if it has the form of a host name with a dot in it.
fn looks_like_host(name: &str) -> bool {
    let is_label = |label: &str| {
        !(label.is_empty() || label.starts_with('-') || label.ends_with('-'))
            && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    name.contains('.') && name.split('.').all(is_label)
}

fn check_names(certificate: &Certificate, constraints: &NameConstraints, reads_common_names: bool) -> Verdict {
    let permitted = constraints.permitted_subtrees.as_deref().unwrap_or_default();
    let excluded = constraints.excluded_subtrees.as_deref().unwrap_or_default();
    let check = |name: Name| {
        require(name.is_within_any(permitted)? != Some(false), Refusal::NameNotPermitted)?;
        require(name.is_within_any(excluded)? != Some(true), Refusal::NameExcluded)
    };
    let subject = &certificate.fields.subject;
    let count = subject.iter().count() + certificate.alternative_names().len();
    require(count.saturating_mul(permitted.len() + excluded.len()) <= MOST_COMPARISONS, Refusal::Unspecified)?;
    if !certificate.subject.is_empty() {
        check(Name::of(&GeneralName::DirectoryName(subject.clone())))?;
    }
    for attribute in subject.iter().filter(|it| it.oid == rfc3280::EMAIL_ADDRESS) {
        let address = x509::text(&attribute.value).filter(|_| attribute.value.tag() == Tag::Ia5String);
        check(Name::Mailbox(&address.ok_or(Refusal::MalformedName)?))?;
    }
    certificate.alternative_names().iter().map(Name::of).try_for_each(check)?;
    for name in certificate.common_names().filter(|_| reads_common_names) {
        let name = name.ok_or(Refusal::MalformedName)?;
        let name = name.trim_end_matches('\0');
        require(!name.contains('\0'), Refusal::MalformedName)?;
        if looks_like_host(name) {
            check(Name::Dns(name))?;
        }
    }
    Ok(())
}

pub fn check(policy: &Policy, path: &Path) -> Verdict {
    for (depth, certificate) in path.certificates.iter().enumerate().rev() {
        // An authority may renew its own key under its own name.
        if depth > 0 && certificate.is_self_issued() {
            continue;
        }
        let reads_common_names = depth == 0 && host::reads_common_names(certificate, policy.host_flags);
        let above = path.certificates[depth + 1..].iter().rev();
        for constraints in above.filter_map(|issuer| issuer.extensions.name_constraints.as_ref()) {
            check_names(certificate, constraints, reads_common_names)?;
        }
    }
    Ok(())
}
