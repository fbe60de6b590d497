//! Finds the one path that is then judged. It goes by names and identifiers, and a later fault leads to no other path.

use std::sync::Arc;

use super::{Policy, Refusal, Verdict, flag};
use crate::x509::Certificate;

/// A leaf, 100 intermediates and a root.
const LONGEST: usize = 102;

#[derive(Clone, Debug)]
pub struct Path {
    /// The leaf is first.
    pub certificates: Vec<Arc<Certificate>>,
    /// How many of the first came from the other end. The rest are from the context.
    pub untrusted: usize,
}

impl Path {
    pub fn is_last(&self, depth: usize) -> bool {
        depth + 1 == self.certificates.len()
    }

    fn last(&self) -> &Arc<Certificate> {
        &self.certificates[self.certificates.len() - 1]
    }

    fn contains(&self, certificate: &Certificate) -> bool {
        self.certificates.iter().any(|it| it.bytes == certificate.bytes)
    }
}

/// The first that is valid now, or else the last to expire.
fn best_issuer<'a>(
    policy: &Policy,
    subject: &Certificate,
    candidates: impl Iterator<Item = &'a Arc<Certificate>>,
) -> Option<Arc<Certificate>> {
    let issuers: Vec<_> = candidates.filter(|it| it.seems_issuer_of(subject)).collect();
    let current = issuers.iter().find(|it| policy.check_time(it).is_ok());
    current.or_else(|| issuers.iter().rev().max_by_key(|it| it.fields.not_after)).map(|it| Arc::clone(it))
}

/// A self-signed certificate has a trusted issuer only in its own copy.
fn trusted_issuer(policy: &Policy, subject: &Certificate) -> Option<Arc<Certificate>> {
    let issuer = best_issuer(policy, subject, policy.trust.certificates_of(&subject.issuer).iter());
    issuer.filter(|issuer| !subject.is_self_signed() || issuer.bytes == subject.bytes)
}

fn extend_with_offered(policy: &Policy, path: &mut Path, offered: &[Arc<Certificate>]) {
    while path.certificates.len() < LONGEST && !path.last().is_self_signed() {
        // As in CPython, clearing `VERIFY_X509_TRUSTED_FIRST` does not change this.
        if trusted_issuer(policy, path.last()).is_some() {
            break;
        }
        let Some(issuer) = best_issuer(policy, path.last(), offered.iter().filter(|it| !path.contains(it))) else {
            break;
        };
        path.certificates.push(issuer);
        path.untrusted += 1;
    }
}

/// Tells whether the path has come to a certificate that may end it.
fn extend_with_trusted(policy: &Policy, path: &mut Path) -> Verdict<bool> {
    while path.certificates.len() < LONGEST {
        let Some(issuer) = trusted_issuer(policy, path.last()) else { break };
        if path.last().is_self_signed() {
            path.certificates.pop();
            path.untrusted -= 1;
        }
        path.certificates.push(issuer.clone());
        match policy.purpose.explicit_trust(&issuer) {
            Some(false) => return Err(Refusal::Rejected),
            Some(true) => return Ok(true),
            None if issuer.is_self_signed() || policy.has(flag::PARTIAL_CHAIN) => return Ok(true),
            None => {}
        }
    }
    Ok(false)
}

/// With `VERIFY_X509_PARTIAL_CHAIN`, the leaf itself may be the trusted certificate.
fn trust_leaf(policy: &Policy, path: &mut Path) -> Verdict<bool> {
    let leaf = &path.certificates[0];
    let copy = policy.trust.certificates_of(&leaf.subject).into_iter().find(|it| it.bytes == leaf.bytes);
    let Some(copy) = copy else { return Ok(false) };
    if policy.purpose.explicit_trust(&copy) == Some(false) {
        return Err(Refusal::Rejected);
    }
    (path.certificates[0], path.untrusted) = (copy, 0);
    Ok(true)
}

fn complete(policy: &Policy, path: &mut Path) -> Verdict {
    if extend_with_trusted(policy, path)? {
        return Ok(());
    }
    let length = path.certificates.len();
    Err(match length {
        LONGEST.. => Refusal::TooLong,
        _ if policy.has(flag::PARTIAL_CHAIN) && trust_leaf(policy, path)? => return Ok(()),
        1 if path.last().is_self_signed() => Refusal::SelfSigned,
        _ if path.last().is_self_signed() => Refusal::UnknownRoot,
        _ if path.untrusted < length => Refusal::TrustedWithoutRoot,
        _ => Refusal::UnknownIssuer,
    })
}

/// The path as far as it goes, and whether it ends in trust.
pub fn build(policy: &Policy, leaf: Arc<Certificate>, offered: &[Arc<Certificate>]) -> (Path, Verdict) {
    let mut path = Path { certificates: vec![leaf], untrusted: 1 };
    extend_with_offered(policy, &mut path, offered);
    let verdict = complete(policy, &mut path);
    (path, verdict)
}
