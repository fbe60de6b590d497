//! Whether a certificate is for the host that was asked for (RFC 6125, section 6.4).

use std::net::{IpAddr, Ipv4Addr};

use x509_cert::ext::pkix::name::GeneralName;

use super::{Refusal, Verdict, require};
use crate::x509::Certificate;

/// The bits of `_host_flags`.
pub mod flag {
    pub const ALWAYS_CHECK_SUBJECT: u64 = 0x1;
    pub const NO_WILDCARDS: u64 = 0x2;
    pub const NO_PARTIAL_WILDCARDS: u64 = 0x4;
    pub const NEVER_CHECK_SUBJECT: u64 = 0x20;
}

#[derive(Clone, Debug)]
pub enum Host {
    Name(String),
    Address(IpAddr),
}

/// Unlike Rust's parser, OpenSSL's takes leading zeros.
fn decimal_address(text: &str) -> Option<IpAddr> {
    let number = |part: &str| part.parse().ok().filter(|_| !part.starts_with('+'));
    let parts: [u8; 4] = text.split('.').map(number).collect::<Option<Vec<_>>>()?.try_into().ok()?;
    Some(Ipv4Addr::from(parts).into())
}

fn is_label(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
}

/// A wildcard is the whole first label, stands for one label, and has at least two after it.
fn matches_wildcard(pattern: &str, host: &str) -> bool {
    let (Some(domain), Some((label, rest))) = (pattern.strip_prefix("*."), host.split_once('.')) else { return false };
    domain.contains('.')
        && domain.split('.').all(|it| is_label(it) && !it.starts_with('-') && !it.ends_with('-'))
        && (is_label(label) || label == "*")
        && rest.eq_ignore_ascii_case(domain)
}

/// Whether the common names stand for host names.
pub fn reads_common_names(certificate: &Certificate, flags: u64) -> bool {
    flags & flag::NEVER_CHECK_SUBJECT == 0 && (flags & flag::ALWAYS_CHECK_SUBJECT != 0 || !certificate.has_dns_name())
}

impl Host {
    pub fn new(text: &str) -> Host {
        decimal_address(text).or_else(|| text.parse().ok()).map_or_else(|| Host::Name(text.to_owned()), Host::Address)
    }

    pub fn check(&self, certificate: &Certificate, flags: u64) -> Verdict {
        let mut names = certificate.alternative_names().iter();
        match self {
            Host::Address(address) => {
                let wanted = GeneralName::from(*address);
                require(names.any(|name| *name == wanted), Refusal::WrongAddress)
            }
            Host::Name(host) => {
                let matches = |pattern: &str| {
                    pattern.eq_ignore_ascii_case(host)
                        || flags & flag::NO_WILDCARDS == 0 && matches_wildcard(pattern, host)
                };
                let is_listed = names.any(|name| matches!(name, GeneralName::DnsName(name) if matches(name.as_str())));
                let mut common_names = certificate.common_names().map_while(|name| name);
                let is_subject = reads_common_names(certificate, flags) && common_names.any(|name| matches(&name));
                require(is_listed || is_subject, Refusal::WrongHost)
            }
        }
    }
}
