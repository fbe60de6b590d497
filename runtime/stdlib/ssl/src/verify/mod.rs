//! Validates a certification path (RFC 5280, section 6) with the verdicts of OpenSSL, which CPython's are. So the
//! trusted certificate is judged like the others, and of several faults the one that OpenSSL reports is found first.

mod distrusted;
pub mod host;
mod name_constraints;
pub mod path;
mod refusal;
mod revocation;
mod usage;

use std::sync::Arc;

use host::Host;
use path::Path;
pub use refusal::{Refusal, Verdict, require};
pub use usage::Purpose;

use crate::trust::Trust;
use crate::x509::key::{SecurityLevel, SignatureError};
use crate::x509::{Certificate, Time};

/// The bits of `verify_flags`.
pub mod flag {
    pub const REVOCATION: u64 = 0x4;
    pub const REVOCATION_OF_ISSUERS: u64 = 0x8;
    pub const STRICT: u64 = 0x20;
    pub const ALLOW_PROXIES: u64 = 0x40;
    pub const TRUSTED_FIRST: u64 = 0x8000;
    pub const PARTIAL_CHAIN: u64 = 0x8_0000;
    pub const NO_CHECK_TIME: u64 = 0x20_0000;
    pub const KNOWN: u64 =
        REVOCATION | REVOCATION_OF_ISSUERS | STRICT | ALLOW_PROXIES | TRUSTED_FIRST | PARTIAL_CHAIN | NO_CHECK_TIME;
}

/// What is asked of the other end's certificates.
#[derive(Debug)]
pub struct Policy {
    pub trust: Arc<Trust>,
    pub purpose: Purpose,
    pub flags: u64,
    pub level: SecurityLevel,
    /// What the certificate must be valid for, if that is checked.
    pub host: Option<Host>,
    pub host_flags: u64,
}

impl Policy {
    fn has(&self, flag: u64) -> bool {
        self.flags & flag != 0
    }

    /// `None` if times are not checked.
    fn now(&self) -> Option<Time> {
        (!self.has(flag::NO_CHECK_TIME)).then(Time::now)
    }

    fn check_time(&self, certificate: &Certificate) -> Verdict {
        let Some(now) = self.now() else { return Ok(()) };
        require(certificate.fields.not_before <= now, Refusal::NotYetValid)?;
        require(now < certificate.fields.not_after, Refusal::Expired)
    }

    /// The signature of the last certificate is never checked, so it may be weak.
    fn check_strength(&self, path: &Path) -> Verdict {
        path.certificates.iter().enumerate().try_for_each(|(depth, certificate)| {
            require(self.level.allows(certificate.fields.key.security_bits()), Refusal::WeakAuthorityKey)?;
            require(path.is_last(depth) || self.level.allows(certificate.scheme().security_bits()), Refusal::WeakDigest)
        })
    }

    /// From the trusted end downwards, so that no key is used before it has been vouched for.
    fn check_signatures(&self, path: &Path) -> Verdict {
        for (depth, certificate) in path.certificates.iter().enumerate().rev() {
            match path.certificates.get(depth + 1).map(|issuer| certificate.verify_signature(issuer)) {
                Some(Err(SignatureError::Wrong)) => return Err(Refusal::WrongSignature),
                Some(Err(SignatureError::Unsupported)) => return Err(Refusal::UnsupportedSignature),
                Some(Ok(())) => {}
                None => {
                    let stands_alone = certificate.is_self_signed() || self.has(flag::PARTIAL_CHAIN);
                    require(stands_alone || depth > 0, Refusal::NoIssuerToVerifyWith)?;
                }
            }
            self.check_time(certificate)?;
            require(!distrusted::contains(&certificate.fields.key), Refusal::Rejected)?;
        }
        Ok(())
    }

    /// Gives the path from the leaf to a trusted certificate.
    pub fn verify(&self, leaf: Arc<Certificate>, offered: &[Arc<Certificate>]) -> Verdict<Path> {
        require(self.level.allows(leaf.fields.key.security_bits()), Refusal::WeakLeafKey)?;
        require(!leaf.is_malformed, Refusal::UnknownIssuer)?;
        let (path, verdict) = path::build(self, leaf.clone(), offered);
        verdict?;
        usage::check(self, &path)?;
        self.check_strength(&path)?;
        self.host.as_ref().map_or(Ok(()), |host| host.check(&leaf, self.host_flags))?;
        revocation::check(self, &path)?;
        self.check_signatures(&path)?;
        name_constraints::check(self, &path)?;
        Ok(path)
    }
}
