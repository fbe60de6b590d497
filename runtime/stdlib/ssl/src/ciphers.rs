//! The cipher suites under OpenSSL's names, and its language for choosing among them.

use ophid_runtime::prelude::*;
use rustls::SupportedCipherSuite;
use rustls::crypto::ring::cipher_suite::*;

use crate::x509::key::SecurityLevel;

#[derive(Clone, Copy, PartialEq)]
pub struct Cipher(pub SupportedCipherSuite);

/// In OpenSSL's order.
pub fn all() -> Vec<Cipher> {
    let suites = [
        TLS13_AES_256_GCM_SHA384,
        TLS13_CHACHA20_POLY1305_SHA256,
        TLS13_AES_128_GCM_SHA256,
        TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384,
        TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
        TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256,
        TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256,
        TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256,
        TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256,
    ];
    suites.map(Cipher).into()
}

impl Cipher {
    fn name(self) -> String {
        let standard = self.0.suite().as_str().unwrap_or_default();
        match standard.strip_prefix("TLS13") {
            Some(rest) => format!("TLS{rest}"),
            None => {
                let short = standard.replace("TLS_", "").replace("WITH_", "").replace("AES_", "AES");
                short.replace("POLY1305_SHA256", "POLY1305").replace('_', "-")
            }
        }
    }

    pub fn protocol(self) -> &'static str {
        if self.0.tls13().is_some() { "TLSv1.3" } else { "TLSv1.2" }
    }

    pub fn bits(self) -> u32 {
        if self.name().contains("128") { 128 } else { 256 }
    }

    fn answers_to(self, word: &str) -> bool {
        let name = self.name();
        match word {
            "ALL" | "HIGH" | "TLSv1.2" | "ECDH" | "ECDHE" | "EECDH" | "kECDHE" | "kEECDH" => true,
            "AES" | "AESGCM" | "FIPS" => name.contains("AES"),
            "aRSA" | "aECDSA" => name.contains(&word[1..]),
            "AES128" | "AES256" | "CHACHA20" | "ECDSA" => name.contains(word),
            _ => name == word || self.0.suite().as_str() == Some(word),
        }
    }

    /// As `cipher()` gives it.
    pub fn summary(self) -> Value {
        (self.name(), self.protocol(), self.bits()).into()
    }

    /// As `get_ciphers()` gives it.
    pub fn describe(self) -> PyResult {
        let (name, protocol, bits) = (self.name(), self.protocol(), self.bits());
        let (exchange, authentication) = match self.0.tls13() {
            Some(_) => ("any", "any"),
            None => ("ECDH", if name.contains("ECDSA") { "ECDSA" } else { "RSA" }),
        };
        let (encryption, symmetric) = match name.contains("AES") {
            true => (format!("AESGCM({bits})"), format!("aes-{bits}-gcm")),
            false => ("CHACHA20/POLY1305(256)".to_owned(), "chacha20-poly1305".to_owned()),
        };
        let line = format!("{name:30} {protocol} Kx={exchange:8} Au={authentication:5} Enc={encryption:22} Mac=AEAD");
        let fields = [
            ("id", (0x300_0000 | u32::from(u16::from(self.0.suite()))).into()),
            ("name", name.into()),
            ("protocol", protocol.into()),
            ("description", line.into()),
            ("strength_bits", bits.into()),
            ("alg_bits", bits.into()),
            ("aead", Value::TRUE),
            ("symmetric", symmetric.into()),
            ("digest", Value::NONE),
            ("kea", if exchange == "any" { "kx-any" } else { "kx-ecdhe" }.into()),
            ("auth", format!("auth-{}", authentication.to_lowercase()).into()),
        ];
        let description = Dict::new();
        fields.into_iter().try_for_each(|(key, value)| description.insert(&key.into(), value))?;
        Ok(description.into())
    }
}

/// The suites that a list leaves, and the security level if it sets one. It governs only TLS 1.2, and gives `None` if it
/// leaves that nothing or has a command that is not known.
pub fn select(list: &str) -> Option<(Vec<Cipher>, Option<SecurityLevel>)> {
    let (mut result, mut candidates): (Vec<_>, Vec<_>) = all().into_iter().partition(|it| it.0.tls13().is_some());
    let (mut chosen, mut level) = (Vec::<Cipher>::new(), None);
    // The word has this meaning only at the start.
    let list = list.strip_prefix("DEFAULT").map_or_else(|| list.to_owned(), |rest| format!("ALL:{rest}"));
    for rule in list.replace('@', ":@").split([':', ',', ' ', ';']) {
        let words = rule.strip_prefix(['!', '-', '+']).unwrap_or(rule);
        let matches = |cipher: &Cipher| words.split('+').all(|word| cipher.answers_to(word));
        match rule.as_bytes() {
            b"@STRENGTH" => chosen.sort_by_key(|cipher| std::cmp::Reverse(cipher.bits())),
            [.., digit @ b'0'..=b'5'] if rule.get(..rule.len() - 1) == Some("@SECLEVEL=") => {
                level = Some(SecurityLevel(digit - b'0'));
            }
            [b'@', ..] => return None,
            [b'!', ..] => [&mut chosen, &mut candidates].into_iter().for_each(|list| list.retain(|it| !matches(it))),
            [b'-', ..] => {
                // If they are added again, they come before those that never were.
                let removed: Vec<_> = chosen.extract_if(.., |cipher| matches(cipher)).collect();
                candidates.splice(..0, removed);
            }
            [b'+', ..] => chosen.sort_by_key(matches),
            _ => chosen.extend(candidates.extract_if(.., |cipher| matches(cipher))),
        }
    }
    result.extend(&chosen);
    (!chosen.is_empty()).then_some((result, level))
}
