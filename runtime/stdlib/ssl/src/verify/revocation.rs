//! Checks a path against the revocation lists that the context holds (RFC 5280, section 6.3). Only a complete list
//! from a certificate's own issuer counts.

use x509_cert::ext::pkix::KeyUsages;
use x509_cert::ext::pkix::crl::dp::DistributionPoint;
use x509_cert::ext::pkix::name::{DistributionPointName, GeneralName};

use super::path::Path;
use super::{Policy, Refusal, Verdict, flag, require};
use crate::x509::{Certificate, RevocationList};

fn is_complete(list: &RevocationList) -> bool {
    !list.is_delta
        && list.scope.as_ref().is_none_or(|scope| {
            let kinds =
                [scope.only_contains_user_certs, scope.only_contains_ca_certs, scope.only_contains_attribute_certs];
            !scope.indirect_crl && scope.only_some_reasons.is_none() && kinds.iter().filter(|it| **it).count() < 2
        })
}

fn is_same_point(first: &DistributionPointName, second: &DistributionPointName) -> bool {
    match (first, second) {
        (DistributionPointName::FullName(first), DistributionPointName::FullName(second)) => {
            first.iter().any(|name| second.contains(name))
        }
        _ => first == second,
    }
}

/// The certificate's distribution point that the list serves.
fn point_served<'a>(list: &RevocationList, certificate: &'a Certificate) -> Option<&'a DistributionPoint> {
    let served = list.scope.as_ref().and_then(|scope| scope.distribution_point.as_ref());
    let is_issuer = |name: &GeneralName| matches!(name, GeneralName::DirectoryName(name) if list.issuer.matches(name));
    certificate.extensions.distribution_points.as_ref()?.0.iter().find(|point| {
        point.crl_issuer.as_ref().is_none_or(|names| names.iter().any(is_issuer))
            && point.distribution_point.as_ref().zip(served).is_none_or(|(own, served)| is_same_point(own, served))
    })
}

fn covers(list: &RevocationList, certificate: &Certificate) -> bool {
    let Some(scope) = &list.scope else { return true };
    let is_authority = certificate.extensions.is_authority == Some(true);
    let is_for_others = if is_authority { scope.only_contains_user_certs } else { scope.only_contains_ca_certs };
    !(is_for_others || scope.only_contains_attribute_certs)
        && (scope.distribution_point.is_none() || point_served(list, certificate).is_some())
}

fn check_time(policy: &Policy, list: &RevocationList) -> Verdict {
    let Some(now) = policy.now() else { return Ok(()) };
    require(list.this_update <= now, Refusal::ListNotYetValid)?;
    require(list.next_update.is_none_or(|next| now < next), Refusal::ListExpired)
}

fn check_one(policy: &Policy, certificate: &Certificate, issuer: &Certificate) -> Verdict {
    let mut lists = policy.trust.lists_of(&certificate.issuer);
    lists.retain(|list| is_complete(list) && issuer.is_identified_by(list.issuer_identifier.as_ref()));
    // The list with the least fault, and among equals the newest.
    let best = lists.iter().rev().max_by_key(|list| {
        let is_current = check_time(policy, list).is_ok();
        (!list.has_unknown_critical_extension, covers(list, certificate), is_current, list.this_update)
    });
    let list = best.ok_or(Refusal::NoList)?;
    require(issuer.allows_any(&[KeyUsages::CRLSign]), Refusal::MayNotSignLists)?;
    require(covers(list, certificate), Refusal::WrongListScope)?;
    check_time(policy, list)?;
    issuer.fields.key.verify_signed(&list.signed, &list.algorithm).map_err(|_| Refusal::WrongListSignature)?;
    require(!list.has_unknown_critical_extension, Refusal::UnknownCriticalListExtension)?;
    require(!list.serial_numbers.contains(certificate.fields.serial_number.as_bytes()), Refusal::Revoked)?;
    // A point that serves only some reasons for revoking leaves the others unchecked.
    require(point_served(list, certificate).is_none_or(|point| point.reasons.is_none()), Refusal::NoList)
}

pub fn check(policy: &Policy, path: &Path) -> Verdict {
    let count = match (policy.has(flag::REVOCATION), policy.has(flag::REVOCATION_OF_ISSUERS)) {
        (false, _) => 0,
        (true, false) => 1,
        (true, true) => path.certificates.len(),
    };
    // A root has nobody to revoke it.
    let mut issued = path.certificates[..count].iter().enumerate().filter(|(_, it)| !it.is_self_signed());
    issued.try_for_each(|(depth, certificate)| {
        check_one(policy, certificate, path.certificates.get(depth + 1).unwrap_or(certificate))
    })
}
